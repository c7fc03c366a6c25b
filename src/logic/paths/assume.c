// Adding facts. An entry that a new one may simplify is taken out and assumed again, so that no
// fact is ever simplified by itself.
#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "logic/apart.h"
#include "logic/audit.h"
#include "logic/boolean.h"
#include "logic/linear.h"
#include "logic/normalize.h"

typedef struct {
  Pc *pc;
  Terms pending;            // facts that are not in `pc`; the last is taken first
  VEC(const Apart *) moved; // keys that are not filed
  Terms woken;
  size_t displacing_rewrites;
  bool contradictory;
} Work;

static void retract(Work *work, Term subject) {
  const Entry *entry = entry_of(work->pc, subject);
  if (!entry || is_solution(entry)) return;
  PUSH(&work->pending, entry_fact(entry));
  facts_remove(work->pc, subject);
}

static void displace(Work *work, Term subject) {
  Pc *pc = work->pc;
  retract(work, subject);
  const Apart *record = map_get(pc->apart, subject->id);
  if (record) pc->apart = map_remove(pc->apart, subject->id);
  for (; record; record = record->next) PUSH(&work->moved, record);
}

// Assumes an entry again if other facts now simplify it. If the entry itself helped to decide one
// of its tests, that outcome is assumed too, or it would be lost. The result may still not be
// normal, so no entry is woken more than twice.
static void wake(Work *work, Term subject) {
  const Entry *entry = entry_of(work->pc, subject);
  size_t times = 0;
  EACH (woken, work->woken) times += *woken == subject;
  if (!entry || times == 2 || work->woken.count == WAKINGS || entry_is_normal(work->pc, entry))
    return;
  Term outcome = entry_test(work->pc, entry, true);
  PUSH(&work->woken, subject);
  retract(work, subject);
  if (outcome) PUSH(&work->pending, outcome);
}

static void wake_watchers(Work *work, Term changed) {
  const Use *use = map_get(work->pc->watchers, node_of(changed)->youngest);
  for (int scanned = 0; use && scanned < USES_SCANNED; use = use->earlier, scanned++)
    if (use->subject != changed) wake(work, use->subject);
}

static void rewrite_to(Work *work, Term subject, Term value) {
  INVARIANT(is_rewritable(subject) && subject != value);
  Pc *pc = work->pc;
  const Use *use = map_get(pc->uses, subject->id);
  if (use) pc->uses = map_remove(pc->uses, subject->id);
  work->displacing_rewrites += use && subject->kind != TERM_VARIABLE;
  for (; use; use = use->earlier) displace(work, use->subject);
  displace(work, subject);
  if (subject->kind == TERM_LEN) PUSH(&work->pending, term_le(term_int(0), value));
  facts_put(pc, (Entry){.subject = subject, .value = value});
}

static void record_truth(Work *work, Term atom, bool truth) {
  INVARIANT(atom->type == TYPE_BOOL);
  if (is_rewritable(atom)) {
    rewrite_to(work, atom, term_bool(truth));
    return;
  }
  const Entry *entry = entry_of(work->pc, atom);
  if (entry) {
    work->contradictory = entry->value != term_bool(truth);
    return;
  }
  facts_put(work->pc, (Entry){.subject = atom, .value = term_bool(truth)});
  wake_watchers(work, atom);
  Terms lists = atom->kind == TERM_FORALL && truth ? typed_lists(atom) : (Terms){0};
  EACH (list, lists)
    if (node_of(*list)->youngest != node_of(atom)->youngest) {
      facts_touch(work->pc, *list);
      wake_watchers(work, *list);
    }
}

// Whether an equation between the two should replace `a` rather than `b`: a variable before any
// other term, and then the younger.
static bool replaces_first(Term a, Term b) {
  bool variable = a->kind == TERM_VARIABLE;
  if (variable != (b->kind == TERM_VARIABLE)) return variable;
  uint32_t x = node_of(a)->youngest, y = node_of(b)->youngest;
  return x != y ? x > y : a->id > b->id;
}

static bool may_solve_for(const Work *work, Term subject, Term value) {
  return (subject->kind == TERM_VARIABLE || work->displacing_rewrites < DISPLACING_REWRITES) &&
         may_rewrite(subject, value);
}

// For terms of one type, which are no numbers. False if neither side can be replaced.
static bool solve(Work *work, Term a, Term b) {
  INVARIANT(a->type == b->type && !is_number(a->type));
  Term first = replaces_first(a, b) ? a : b, second = first == a ? b : a;
  if (may_solve_for(work, first, second))
    rewrite_to(work, first, second);
  else if (may_solve_for(work, second, first))
    rewrite_to(work, second, first);
  else
    return false;
  return true;
}

static bool solve_linear(Work *work, Term form, Value total) {
  INVARIANT(total.type == form->type);
  if (form->kind == TERM_LEN && !value_sign(total) &&
      solve(work, form->args[0], term_list(NULL, 0)))
    return true;
  Linear linear;
  linear_of(&linear, form);
  const Monomial *pivot = NULL;
  EACH (monomial, linear.monomials)
    if ((!pivot || replaces_first(monomial->atom, pivot->atom)) && is_pivot(&linear, monomial))
      pivot = monomial;
  if (!pivot) return false;
  AUDIT(form->type == TYPE_RAT || is_unit(pivot->coefficient));
  Term excess = term_sub(form, term_constant(total));
  Term value = term_sub(pivot->atom, term_div(excess, term_constant(pivot->coefficient)));
  // Numbers past the limit are not multiplied out, and then the pivot does not cancel.
  if (!may_solve_for(work, pivot->atom, value)) return false;
  rewrite_to(work, pivot->atom, value);
  return true;
}

// If a disequality excludes the bound itself, it is assumed again, which tightens the bound.
static void retract_edge(Work *work, Term form, Bound bound) {
  if (!bound.finite || bound.strict) return;
  Term equation = term_eq(form, term_constant(bound.value));
  if (equation->kind == TERM_EQ) retract(work, equation);
}

static void assume_range(Work *work, Term form, Interval range) {
  AUDIT(!is_constant(form) && !interval_is_empty(range));
  Interval known = interval_meet(known_bounds(work->pc, form), range);
  if (interval_is_empty(known)) {
    work->contradictory = true;
    return;
  }
  if (interval_is_point(known)) {
    if (solve_linear(work, form, known.low.value)) return;
    range = known;
  }
  const Entry *entry = entry_of(work->pc, form);
  if (entry && entry->value) {
    record_truth(work, interval_fact(form, range), true);
    return;
  }
  if (work->pc->has_disequality) {
    retract_edge(work, form, range.low);
    retract_edge(work, form, range.high);
  }
  facts_put(work->pc,
            (Entry){.subject = form, .range = entry ? interval_meet(entry->range, range) : range});
  wake_watchers(work, form);
}

static bool is_edge(Bound bound, Term constant) {
  return bound.finite && value_equal(bound.value, constant->value);
}

static void assume_different(Work *work, Term equation) {
  INVARIANT(equation->kind == TERM_EQ);
  Term a = equation->args[0], b = equation->args[1];
  if (a->type == TYPE_BOOL && solve(work, a, term_not(b))) return;
  if (is_number(a->type)) {
    Interval known = known_bounds(work->pc, a);
    if (is_edge(known.low, b) || is_edge(known.high, b)) {
      PUSH(&work->pending, is_edge(known.low, b) ? term_lt(b, a) : term_lt(a, b));
      return;
    }
    work->pc->has_disequality = true;
  }
  record_truth(work, equation, false);
}

static void assume_equal(Work *work, Term equation) {
  INVARIANT(equation->kind == TERM_EQ && !is_number(equation->args[0]->type));
  Term a = equation->args[0], b = equation->args[1];
  if (solve(work, a, b)) return;
  if (a->type == TYPE_LIST) {
    Term length = term_len(a);
    PUSH(&work->pending, term_eq(length, term_len(b)));
  }
  record_truth(work, equation, true);
}

static void assume_type(Work *work, Term term, Type type) {
  INVARIANT(term->type == TYPE_ANY && type != TYPE_ANY);
  rewrite_to(work, term,
             term->kind == TERM_VARIABLE ? store_twin(type, term) : term_as(type, term));
}

// A term that has none of the other types has the last.
static void exclude_type(Work *work, Term test) {
  record_truth(work, test, false);
  Term left = term_bool(false);
  for (Type type = TYPE_NULL; type < TYPE_ANY; type++) {
    if (!logic_has_type(type)) continue;
    Term other = term_is(type, test->args[0]);
    const Entry *entry = entry_of(work->pc, other);
    INVARIANT(!entry || term_is_false(entry->value)); // a test that holds is kept as a coercion
    if (entry) continue;
    if (!is_constant(left)) return;
    left = other;
  }
  PUSH(&work->pending, left);
}

// Type tests go last, to be taken first.
static bool split_conjunction(Work *work, Term fact) {
  size_t width = junction_width(TERM_AND, fact);
  for (int typing = 0; typing < 2; typing++)
    for (size_t i = width; i--;) {
      Term conjunct = junction_operand(fact, i);
      if ((conjunct->kind == TERM_IS) == typing) PUSH(&work->pending, conjunct);
    }
  return width;
}

static void assume_literal(Work *work, Term fact) {
  INVARIANT(fact->type == TYPE_BOOL && !work->contradictory);
  AUDIT(!junction_width(TERM_AND, fact));
  bool truth = fact->kind != TERM_NOT;
  Term atom = truth ? fact : fact->args[0], form;
  Interval range;
  if (is_constant(fact))
    work->contradictory = term_is_false(fact);
  else if (interval_of_literal(fact, &form, &range))
    assume_range(work, form, range);
  else if (atom->kind == TERM_EQ)
    (truth ? assume_equal : assume_different)(work, atom);
  else if (atom->kind == TERM_IS && truth)
    assume_type(work, atom->args[0], atom->tested);
  else if (atom->kind == TERM_IS)
    exclude_type(work, atom);
  else
    record_truth(work, atom, truth);
}

static const Pc *finish(Work *work) {
  while (work->pending.count && !work->contradictory) {
    Term fact = work->pending.items[--work->pending.count];
    if (split_conjunction(work, fact)) continue;
    fact = pc_simplify(work->pc, fact);
    if (!split_conjunction(work, fact)) assume_literal(work, fact);
  }
  EACH (record, work->moved)
    if (!work->contradictory)
      work->contradictory = !apart_file(work->pc, **record, pc_simplify(work->pc, (*record)->key));
  if (work->contradictory) audit_refutation(work->pc->assumed);
  AUDIT(work->contradictory || is_in_solved_form(work->pc));
  return work->contradictory ? NULL : work->pc;
}

static Pc *extend(const Pc *pc, Assumed assumed) {
  Pc *next = duplicate(pc, sizeof *pc);
  assumed.earlier = pc->assumed;
  next->assumed = duplicate(&assumed, sizeof assumed);
  next->last_fact = NULL;
  return next;
}

const Pc *pc_assume(const Pc *pc, Term fact) {
  if (!pc) return NULL;
  INVARIANT(is_closed(fact));
  if (pc->last_fact == fact) return pc->last_result;
  Term given = term_as(TYPE_BOOL, fact), normal = pc_simplify(pc, given);
  if (is_constant(normal)) {
    bool truth = term_is_true(normal);
    audit_refutation(&(Assumed){.term = truth ? term_not(given) : given, .earlier = pc->assumed});
    return truth ? pc : NULL;
  }
  SCRATCH(pending);
  PUSH(&pending, normal);
  const Pc *result =
      finish(&(Work){.pc = extend(pc, (Assumed){.term = given}), .pending = pending});
  ((Pc *)pc)->last_fact = fact;
  ((Pc *)pc)->last_result = result;
  return result;
}

const Pc *pc_assume_apart(const Pc *pc, Term key, Map others) {
  if (!pc) return NULL;
  INVARIANT(is_closed(key));
  Term normal = pc_simplify(pc, key);
  Pc *next = extend(pc, (Assumed){.term = key, .apart = true, .others = others});
  if (!map_get(pc->keys, key->id)) next->keys = map_put(pc->keys, key->id, key);
  if (apart_file(next, (Apart){.key = key, .others = others}, normal)) return next;
  audit_refutation(next->assumed);
  return NULL;
}
