#include "logic/normalize.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "logic/apart.h"
#include "logic/linear.h"

static bool holds(const Oracle *oracle, Term fact) {
  return quickly_holds((Normalizer *)oracle, fact);
}

static Normalizer normalizer_for(const Pc *pc) {
  return (Normalizer){.oracle = {holds}, .pc = pc, .fuel = NORMAL_UNFOLDINGS};
}

// Interval arithmetic has large frames. A tall term that is met deep down is `deferred`: the
// descent is given up, and starts again once that term's bounds are cached.
typedef struct {
  const Pc *pc;
  size_t depth;
  Term *deferred;
} Descent;

static Interval bounds_below(const void *context, Term term) {
  const Descent *descent = context;
  const Pc *pc = descent->pc;
  Node *node = node_of(term);
  if (node->bounded_at == pc->version) return *node->interval;
  if (!*descent->deferred && descent->depth >= BOUNDS_DEPTH && node->height > BOUNDS_DEPTH)
    *descent->deferred = term;
  if (*descent->deferred) return (Interval){0};
  Descent deeper = {pc, descent->depth + 1, descent->deferred};
  Interval bounds = interval_of_operator(term, bounds_below, &deeper);
  const Entry *entry = is_constant(term) ? NULL : entry_of(pc, term);
  if (entry && !entry->value) bounds = interval_meet(bounds, entry->range);
  AUDIT(interval_has_type(bounds, term->type));
  if (node->size > MEMO_NODES && !*descent->deferred) {
    if (!node->interval) node->interval = NEW(Interval);
    *node->interval = bounds;
    node->bounded_at = pc->version;
  }
  return bounds;
}

Interval bounds_by_arithmetic(const Pc *pc, Term term) {
  SCRATCH(waiting);
  for (;;) {
    Term deferred = NULL;
    Interval bounds = bounds_below(&(Descent){pc, 0, &deferred}, term);
    if (!deferred && !waiting.count) return bounds;
    if (deferred) PUSH(&waiting, term);
    term = deferred ? deferred : waiting.items[--waiting.count];
  }
}

Interval known_bounds(const Pc *pc, Term form) {
  Normalizer normalizer = normalizer_for(pc);
  Interval bounds = bounds_by_arithmetic(pc, form);
  return interval_meet(bounds, bounds_by_elimination(&normalizer, form));
}

// A constant, if `known` lies inside or outside what the comparison allows; else NULL.
static Term compare_with(Interval known, Term comparison) {
  Term form;
  Interval allowed;
  if (!interval_of_literal(comparison, &form, &allowed)) UNREACHABLE();
  if (interval_is_empty(interval_meet(known, allowed))) return term_bool(false);
  if (comparison->kind == TERM_EQ) return interval_is_point(known) ? term_bool(true) : NULL;
  return interval_includes(allowed, known) ? term_bool(true) : NULL;
}

static Term decide_comparison(Normalizer *normalizer, Term comparison) {
  Term form = comparison->args[is_constant(comparison->args[0])];
  Interval known = bounds_by_arithmetic(normalizer->pc, form);
  Term decided = compare_with(known, comparison);
  if (decided) return decided;
  decided = compare_with(interval_meet(known, bounds_by_elimination(normalizer, form)), comparison);
  return decided ? decided : comparison;
}

static Term decide_equation(Normalizer *normalizer, Term equation) {
  Term a = equation->args[0], b = equation->args[1];
  if (apart_refutes(normalizer->pc, equation)) return term_bool(false);
  if (is_number(a->type)) return decide_comparison(normalizer, equation);
  if (a->type != TYPE_LIST) return equation;
  Term length = term_len(a);
  return quickly_holds(normalizer, term_ne(length, term_len(b))) ? term_bool(false) : equation;
}

// `(a + k) % b`, for constants `k` and `b`, if `a % b` is known; else NULL.
static Term shifted_remainder(Normalizer *normalizer, Term sum, Term b) {
  Term k = sum->kind == TERM_SUM ? sum->args[sum->count - 1] : sum;
  if (!is_constant(k) || !is_constant(b)) return NULL;
  Term known = normalize(normalizer, term_mod(term_sub(sum, k), b));
  return is_constant(known) ? term_mod(term_add(known, k), b) : NULL;
}

static Term resolve_division(Normalizer *normalizer, Term term) {
  Term a = term->args[0], b = term->args[1];
  Term shifted = term->kind == TERM_MOD ? shifted_remainder(normalizer, a, b) : NULL;
  if (shifted) return shifted;
  // If `0 <= a < b`, the remainder is `a` and the quotient zero.
  if (term->type != TYPE_INT || !quickly_holds(normalizer, term_le(term_int(0), a)) ||
      !quickly_holds(normalizer, term_lt(a, b)))
    return term;
  return term->kind == TERM_MOD ? a : term_int(0);
}

// What the facts, other than an entry for the term itself, make of a term with normal operands.
static Term resolve(Normalizer *normalizer, Term term) {
  switch (term->kind) {
  case TERM_LE: return decide_comparison(normalizer, term);
  case TERM_EQ: return decide_equation(normalizer, term);
  case TERM_DIV:
  case TERM_MOD: return resolve_division(normalizer, term);
  case TERM_APPLY:
  case TERM_DEFINED: return call_unfold(normalizer, term);
  default: return theory_resolve(&normalizer->oracle, term);
  }
}

// The type that a specification or a universal fact gives to the term, or TYPE_ANY.
static Type implied_type(Normalizer *normalizer, Term term) {
  if (term->kind == TERM_APPLY) return tested_type(call_ensures(normalizer, term), term);
  return term->kind == TERM_NTH && is_closed(term) ? element_type(normalizer, term) : TYPE_ANY;
}

static Term normalize_top(Normalizer *normalizer, Term term) {
  const Entry *entry = entry_of(normalizer->pc, term);
  if (entry && entry->value && !is_typing(entry)) return normalize(normalizer, entry->value);
  if (entry && interval_is_point(entry->range)) return term_constant(entry->range.low.value);
  Term resolved = resolve(normalizer, term);
  // The term that replaces it keeps the type that the facts gave it.
  Type type = entry && entry->value ? entry->value->type : TYPE_ANY;
  if (resolved != term) return normalize(normalizer, term_as(type, resolved));
  if (type == TYPE_ANY) type = implied_type(normalizer, term);
  return type == TYPE_ANY ? term : normalize_top(normalizer, term_as(type, term));
}

static Term normalize_variable(Normalizer *normalizer, Term variable) {
  Term origin = node_of(variable)->origin;
  AUDIT(!origin || (origin->type == TYPE_ANY && !node_of(origin)->origin));
  const Entry *entry = origin ? entry_of(normalizer->pc, origin) : NULL;
  // A twin from a path that was merged away, or from another one.
  if (origin && (!entry || entry->value != variable))
    return normalize(normalizer, term_as(variable->type, origin));
  entry = entry_of(normalizer->pc, variable);
  return entry && entry->value ? normalize(normalizer, entry->value) : variable;
}

// The term over normal operands. It skips those that an earlier one makes irrelevant.
static Term normalize_operands(Normalizer *normalizer, Term term) {
  Term quantifier = term->kind == TERM_FORALL ? normalize_forall(normalizer, term) : NULL;
  if (quantifier) return quantifier;
  SCRATCH(args);
  bool changed = false;
  for (uint32_t i = 0; i < term->count; i++) {
    Term arg = normalize(normalizer, term->args[i]);
    if (is_constant(arg) && term->kind == TERM_ITE && !i)
      return term->args[term_is_true(arg) ? 1 : 2];
    if (term->kind == TERM_AND ? term_is_false(arg) : term->kind == TERM_OR && term_is_true(arg))
      return arg;
    if (!changed && arg == term->args[i]) continue;
    for (size_t same = args.count; same < i; same++) PUSH(&args, term->args[same]);
    PUSH(&args, arg);
    changed = true;
  }
  return changed ? term_rebuild(term, args.items) : term;
}

Term normalize(Normalizer *normalizer, Term term) {
  Node *node = node_of(term);
  const Version *version = normalizer->pc->version, *last = node->simplified_at;
  store_count_work();
  if (last == version) return node->simplified;
  bool literal = term->kind == TERM_LIST ? is_ground(term) : is_constant(term);
  if (literal || normalizer->abandoned) return term;
  // A large term that was normal in a nearby version is not traversed again.
  if (node->size > SMALL_TERM && last && node->simplified == term &&
      unaffected(term, last, version)) {
    if (version->depth > last->depth + 8) node->simplified_at = version;
    return term;
  }
  // Until it is done the term stands for itself, which ends any cycle of rewrites.
  node->simplified_at = version;
  node->simplified = term;
  Term normal;
  if (term->kind == TERM_VARIABLE) {
    normal = normalize_variable(normalizer, term);
  } else {
    normal = normalize_operands(normalizer, term);
    bool settled = normal == term || (term->kind == TERM_FORALL && normal->kind == TERM_FORALL);
    normal = (settled ? normalize_top : normalize)(normalizer, normal);
  }
  INVARIANT(term->type == TYPE_ANY || normal->type == term->type);
  INVARIANT(node_of(normal)->loose <= node->loose);
  node->simplified_at = normalizer->abandoned ? NULL : version;
  node->simplified = normal;
  return normal;
}

Term pc_simplify(const Pc *pc, Term term) {
  if (!pc) return term;
  Normalizer normalizer = normalizer_for(pc);
  Term normal = normalize(&normalizer, term);
  INVARIANT(!normalizer.depth && !normalizer.binders && !normalizer.abandoned);
  return normal;
}

bool entry_is_normal(const Pc *pc, const Entry *entry) {
  Normalizer normalizer = normalizer_for(pc);
  Term subject = entry->subject, value = entry->value;
  normalizer.ignored = subject;
  if (value && !is_typing(entry) && normalize(&normalizer, value) != value) return false;
  subject = without_coercion(subject);
  if (normalize_operands(&normalizer, subject) != subject) return false;
  return resolve(&normalizer, subject) == subject;
}

static Term find_test(const Pc *pc, Term term, bool decided, int *budget) {
  if (!(node_of(term)->contains & CONTAINS_CHOICE) || is_quantifier(term) || --*budget < 0)
    return NULL;
  bool junction = term->kind == TERM_AND || term->kind == TERM_OR;
  uint32_t tests = term->kind == TERM_ITE ? 1 : junction && !decided ? term->count : 0;
  for (uint32_t i = 0; i < tests; i++) {
    Term test = term->args[i], normal = pc_simplify(pc, test);
    if (is_constant(normal) == decided) return term_is_false(normal) ? term_not(test) : test;
  }
  for (uint32_t i = 0; i < term->count; i++) {
    Term test = find_test(pc, term->args[i], decided, budget);
    if (test) return test;
  }
  return NULL;
}

Term entry_test(const Pc *pc, const Entry *entry, bool decided) {
  int budget = SMALL_TERM;
  Term test = find_test(pc, entry->subject, decided, &budget);
  return test || !entry->value ? test : find_test(pc, entry->value, decided, &budget);
}
