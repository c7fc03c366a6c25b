// Quantifiers, applications and substitution. A bound variable is a de Bruijn index, so that
// substitution of closed terms can capture nothing.
#include "base/invariant.h"
#include "base/table.h"
#include "base/tuning.h"
#include "logic/linear.h"
#include "logic/set.h"

// Replaces leaves. `depth` counts the quantifiers entered.
typedef struct Rewriter {
  Map replacements;
  const Function *function; // whose parameters become `args`
  const Term *args;
  Term abstracted; // becomes the variable that the outermost quantifier binds
  Term opened;     // takes the place of that variable
  Table done;
} Rewriter;

static Term rewrite_leaf(const Rewriter *rewriter, Term term, uint32_t depth) {
  if (term->kind == TERM_BOUND) {
    uint32_t index = node_of(term)->index;
    INVARIANT(rewriter->opened && index >= depth);
    return index == depth ? rewriter->opened : store_bound_of(term->type, index - 1);
  }
  if (term == rewriter->abstracted) return store_bound_of(term->type, depth);
  for (size_t i = 0; rewriter->function && i < rewriter->function->arity; i++)
    if (rewriter->function->parameters[i] == term) return rewriter->args[i];
  Term replacement = map_get(rewriter->replacements, term->id);
  return replacement ? term_as(term->type, replacement) : term;
}

static bool may_change(const Rewriter *rewriter, Term term, uint32_t depth) {
  const Node *node = node_of(term);
  if (rewriter->opened) return node->loose > depth;
  return node->youngest >= (rewriter->abstracted ? node_of(rewriter->abstracted)->youngest : 1);
}

static Term rewrite(Rewriter *rewriter, Term term, uint32_t depth) {
  if (!may_change(rewriter, term, depth)) return term;
  if (!term->count) return rewrite_leaf(rewriter, term, depth);
  // A small term costs less to rebuild than to remember.
  bool remember = node_of(term)->size > MEMO_NODES;
  uint64_t key = (uint64_t)depth << 32 | term->id;
  Term result = remember ? table_get(&rewriter->done, key) : NULL;
  if (result) return result;
  SCRATCH(args);
  bool changed = false;
  for (uint32_t i = 0; i < term->count && !result; i++) {
    PUSH(&args, rewrite(rewriter, term->args[i], depth + is_body(term, i)));
    changed |= args.items[i] != term->args[i];
    if (term->kind == TERM_ITE && !i && is_constant(args.items[0]))
      result = rewrite(rewriter, term->args[term_is_true(args.items[0]) ? 1 : 2], depth);
  }
  if (!result) result = changed ? term_rebuild(term, args.items) : term;
  AUDIT(term->type == TYPE_ANY || result->type == term->type);
  if (remember) table_put(&rewriter->done, key, result);
  return result;
}

static Term open_body(Term body, Term index) {
  INVARIANT(is_closed(index));
  return rewrite(&(Rewriter){.opened = index}, body, 0);
}

// Drops the conjuncts that only repeat the range, as the definedness of `xs[#i]` does.
static Term without_range(Term from, Term to, Term body) {
  if (!is_closed(from) || !is_closed(to)) return body;
  Term above = term_le(from, store_bound(0)), below = term_lt(store_bound(0), to);
  if (body->kind != TERM_AND) return body == above || body == below ? term_bool(true) : body;
  SCRATCH(kept);
  for (uint32_t i = 0; i < body->count; i++)
    if (body->args[i] != above && body->args[i] != below) PUSH(&kept, body->args[i]);
  return kept.count == body->count ? body : term_all(kept.items, kept.count);
}

static Term quantify(Term from, Term to, Term body) {
  INVARIANT(from->type == TYPE_INT && to->type == TYPE_INT && body->type == TYPE_BOOL);
  Term empty = term_le(to, from);
  body = without_range(from, to, body);
  if (term_is_true(empty) || is_closed(body)) return term_or(empty, body);
  int64_t width;
  // Expanding nested quantifiers multiplies their widths, so only a small body is copied.
  if (!is_closed(from) || !term_to_small(term_sub(to, from), &width) || width > SHORT_LIST ||
      node_of(body)->size > COPIED_NODES)
    return MAKE(TERM_FORALL, TYPE_BOOL, from, to, body);
  Term instances[SHORT_LIST];
  for (int64_t i = 0; i < width; i++) instances[i] = open_body(body, term_add(from, term_int(i)));
  return term_all(instances, (size_t)width);
}

Term term_forall(Term index, Term from, Term to, Term body) {
  INVARIANT(index->kind == TERM_VARIABLE && index->type == TYPE_INT);
  AUDIT(is_closed(body));
  from = term_as(TYPE_INT, from);
  to = term_as(TYPE_INT, to);
  body = rewrite(&(Rewriter){.abstracted = index}, term_as(TYPE_BOOL, body), 0);
  return quantify(from, to, body);
}

static Term quantify_members(Term set, Term body);

// Drops the conjunct that only repeats the set, as the definedness of `m[#k]` does.
static Term without_membership(Term set, Term body) {
  if (!is_closed(set)) return body;
  Term inside = term_has(store_bound_of(TYPE_ANY, 0), set);
  if (body->kind != TERM_AND) return body == inside ? term_bool(true) : body;
  SCRATCH(kept);
  for (uint32_t i = 0; i < body->count; i++)
    if (body->args[i] != inside) PUSH(&kept, body->args[i]);
  return kept.count == body->count ? body : term_all(kept.items, kept.count);
}

// A conjunct for each operand of a union, or for each item of a short literal; else NULL.
static Term by_parts(Term set, Term body) {
  Term items = is_closed(set) ? written_out(set) : NULL, parts = items ? items : set;
  bool splits = items ? items->count <= SHORT_LIST : set->kind == TERM_UNION;
  if (!splits || (parts->count && node_of(body)->size > COPIED_NODES)) return NULL;
  SCRATCH(conjuncts);
  for (uint32_t i = 0; i < parts->count; i++)
    PUSH(&conjuncts,
         items ? open_body(body, items->args[i]) : quantify_members(set->args[i], body));
  return term_all(conjuncts.items, conjuncts.count);
}

static Term quantify_members(Term set, Term body) {
  INVARIANT(set->type == TYPE_SET && body->type == TYPE_BOOL);
  body = without_membership(set, body);
  if (is_closed(body)) return term_or(term_eq(set, empty_of(TYPE_SET)), body);
  Term split = by_parts(set, body);
  return split ? split : MAKE(TERM_EVERY, TYPE_BOOL, set, body);
}

Term term_every(Term member, Term set, Term body) {
  INVARIANT(member->kind == TERM_VARIABLE && member->type == TYPE_ANY);
  AUDIT(is_closed(body));
  set = term_as(TYPE_SET, set);
  body = rewrite(&(Rewriter){.abstracted = member}, term_as(TYPE_BOOL, body), 0);
  return quantify_members(set, body);
}

Term term_open(Term forall, Term index) {
  INVARIANT(is_quantifier(forall));
  return open_body(forall->args[forall->count - 1], term_as(binder_type(forall), index));
}

static Term call(TermKind kind, Type type, const Function *function, const Term *args) {
  struct TermNode shape = {.kind = kind,
                           .type = type,
                           .count = (uint32_t)function->arity,
                           .function = function,
                           .args = args};
  return store_intern(&shape, false);
}

Term term_apply(const Function *function, const Term *args) {
  Value constants;
  if (function->compute && term_to_value(term_list(args, function->arity), &constants))
    return term_constant(function->compute(list_items(constants)));
  return call(TERM_APPLY, TYPE_ANY, function, args);
}

Term term_defined(const Function *function, const Term *args) {
  return call(TERM_DEFINED, TYPE_BOOL, function, args);
}

Term term_rebuild(Term term, const Term *args) {
  switch (term->kind) {
  case TERM_CONSTANT:
  case TERM_VARIABLE:
  case TERM_BOUND: break;
  case TERM_IS: return term_is(term->tested, args[0]);
  case TERM_AS: return term_as(term->type, args[0]);
  case TERM_NOT: return term_not(args[0]);
  case TERM_AND: return term_all(args, term->count);
  case TERM_OR: return term_any(args, term->count);
  case TERM_ITE: return term_ite(args[0], args[1], args[2]);
  case TERM_EQ: return term_eq(args[0], args[1]);
  case TERM_LE: return term_le(args[0], args[1]);
  case TERM_SUM: return number_sum(args, term->count);
  case TERM_MUL: return term_mul(args[0], args[1]);
  case TERM_DIV: return term_div(args[0], args[1]);
  case TERM_MOD: return term_mod(args[0], args[1]);
  case TERM_BIT_AND: return term_bit_and(args[0], args[1]);
  case TERM_POWER: return term_power(args[0]);
  case TERM_EVERY: return quantify_members(args[0], args[1]);
  case TERM_FORALL: return quantify(args[0], args[1], args[2]);
  case TERM_APPLY: return term_apply(term->function, args);
  case TERM_DEFINED: return term_defined(term->function, args);
  default: return theory_apply(term->kind, args, term->count);
  }
  return term;
}

Term term_substitute(Term term, Map replacements) {
  return replacements ? rewrite(&(Rewriter){.replacements = replacements}, term, 0) : term;
}

Term function_instance(const Function *function, Term term, const Term *args) {
  Term application = term_apply(function, args);
  INVARIANT(is_closed(application));
  Term known = memo_get(MEMO_INSTANCE, term->id, application->id);
  if (known) return known;
  return memo_put(MEMO_INSTANCE, term->id, application->id,
                  rewrite(&(Rewriter){.function = function, .args = args}, term, 0));
}

static Map add_variables(Term term, Map variables, uint32_t visit) {
  if (!node_of(term)->youngest || node_of(term)->visit == visit) return variables;
  node_of(term)->visit = visit;
  if (term->kind == TERM_VARIABLE && !map_get(variables, term->id))
    return map_put(variables, term->id, term);
  for (uint32_t i = 0; i < term->count; i++)
    variables = add_variables(term->args[i], variables, visit);
  return variables;
}

Map term_variables(Term term, Map variables) {
  return add_variables(term, variables, store_new_visit());
}

static bool is_parameter(const void *context, MapEntry variable) {
  const Function *function = context;
  for (size_t i = 0; i < function->arity; i++)
    if (function->parameters[i] == variable.value) return true;
  return false;
}

bool is_over_parameters(const Function *function, Term term) {
  return !term || map_all(term_variables(term, NULL), is_parameter, function);
}
