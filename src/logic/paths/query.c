// Questions to a path condition: first by assuming and a few case splits, then by the solver.
#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/apart.h"
#include "logic/budget.h"
#include "logic/conjuncts.h"
#include "logic/normalize.h"
#include "logic/plain.h"
#include "logic/smt.h"
#include "logic/solve.h"

// The subjects and keys that `pc` has gained since `before`.
static Terms changes(const Pc *before, const Pc *pc) {
  Terms roots = {0};
  MapKeys entries = map_differences(before->entries, pc->entries);
  MapKeys keys = map_differences(before->apart, pc->apart);
  EACH (id, entries) {
    const Entry *entry = map_get(pc->entries, *id);
    if (entry && !is_solution(entry)) PUSH(&roots, entry->subject);
  }
  EACH (id, keys) {
    const Apart *record = map_get(pc->apart, *id);
    if (record) PUSH(&roots, record->normal);
  }
  return roots;
}

typedef enum { REFUTED, PLAIN, OPEN } Finding;

// The facts whose cases are tried: the new ones, those linked to them too, or all.
typedef enum { SCOPE_NEW, SCOPE_LINKED, SCOPE_ALL } Scope;

// Tries to refute a path condition by cases, with at most `splits` more splits.
typedef struct {
  const Pc *before;
  Scope scope;
  int splits;
} Splitter;

static Slice in_scope(const Splitter *splitter, const Pc *pc) {
  if (splitter->scope == SCOPE_ALL) return slice_of_all(pc);
  Terms roots = changes(splitter->before, pc);
  if (splitter->scope == SCOPE_LINKED) return slice_around(pc, roots, PLAIN_ENTRIES);
  Slice slice = {0};
  EACH (root, roots)
    if (entry_of(pc, *root)) PUSH(&slice.entries, entry_of(pc, *root));
  return slice;
}

static Finding explore(Splitter *splitter, const Pc *pc) {
  if (!pc) return REFUTED;
  Slice slice = in_scope(splitter, pc);
  if (splitter->scope != SCOPE_NEW && is_plainly_possible(pc, slice, splitter->scope == SCOPE_ALL))
    return PLAIN;
  Term test = NULL;
  for (size_t i = 0; i < slice.entries.count && !test; i++)
    if (node_of(slice.entries.items[i]->subject)->size <= COPIED_NODES)
      test = entry_test(pc, slice.entries.items[i], false);
  if (!test || --splitter->splits < 0) return OPEN;
  INVARIANT(test->type == TYPE_BOOL && is_closed(test));
  Finding finding = explore(splitter, pc_assume(pc, test));
  return finding == REFUTED ? explore(splitter, pc_assume(pc, term_not(test))) : finding;
}

static Possibility ask_solver(const Pc *pc, Slice slice, bool thorough) {
  static const Possibility answers[] = {IMPOSSIBLE, POSSIBLE, UNDECIDED};
  Terms facts = slice_facts(slice);
  if (slice.keys.count > SOLVER_KEYS) slice.keys.count = SOLVER_KEYS;
  apart_disequalities(pc, slice.keys, &facts);
  if (!facts.count) return POSSIBLE;
  thorough &= !smt_is_hurried();
  sort_by_id(facts.items, facts.count);
  uint32_t query = term_list(facts.items, facts.count)->id;
  const Possibility *answer = memo_get(MEMO_ANSWER, query, thorough);
  if (answer) return *answer;
  const Possibility *lean = thorough ? memo_get(MEMO_ANSWER, query, false) : NULL;
  Possibility found = lean && *lean == IMPOSSIBLE ? IMPOSSIBLE : decide_by_evaluation(facts);
  if (found == UNDECIDED)
    found = lean ? smt_check_further(facts.items, facts.count, *lean)
                 : smt_check(facts.items, facts.count, thorough);
  memo_put(MEMO_ANSWER, query, thorough, &answers[found]);
  return found;
}

static Slice linked(const Pc *before, const Pc *pc) {
  return slice_around(pc, changes(before, pc), SIZE_MAX);
}

static Possibility admits_on_all_facts(const Pc *before, const Pc *pc, bool thorough) {
  Finding finding = explore(&(Splitter){before, SCOPE_ALL, QUICK_SPLITS}, pc);
  if (finding != OPEN) return finding == PLAIN ? POSSIBLE : IMPOSSIBLE;
  Slice all = slice_of_all(pc);
  bool crowded = all.keys.count > SOLVER_KEYS;
  if (crowded) all.keys = linked(before, pc).keys;
  Possibility answer = ask_solver(pc, all, thorough);
  if (crowded && answer == POSSIBLE)
    budget_met("there are more addresses than the solver is told to be distinct");
  return answer;
}

static bool is_intricate(Slice slice) {
  Terms facts = slice_facts(slice);
  EACH (fact, facts)
    if (node_of(*fact)->contains & (CONTAINS_QUANTIFIER | CONTAINS_CALL)) return true;
  return false;
}

// `after` has the fact that is asked about, and `pc` has not.
static Possibility admits_in_full(const Pc *pc, const Pc *after, bool *spared) {
  if (!spared || !is_intricate(slice_of_all(after))) return admits_on_all_facts(pc, after, true);
  Slice near = linked(pc, after);
  if (is_intricate(near)) return admits_on_all_facts(pc, after, true);
  Possibility answer = ask_solver(after, near, true);
  if (answer == IMPOSSIBLE || admits_on_all_facts(pc, pc, false) == IMPOSSIBLE) return IMPOSSIBLE;
  *spared = true;
  return answer;
}

static Possibility admits(const Pc *pc, Term fact, Effort effort, bool splits, bool *spared);

// The solver does far better on each conjunct of a goal than on all at once, and the first that
// fails spares it the others.
static Possibility admits_a_failure(const Pc *pc, Terms conjuncts, bool *spared) {
  EACH (conjunct, conjuncts) {
    Possibility answer = admits(pc, term_not(*conjunct), EFFORT_FULL, false, spared);
    if (answer != IMPOSSIBLE) return answer;
  }
  return IMPOSSIBLE;
}

static Possibility admits(const Pc *pc, Term fact, Effort effort, bool splits, bool *spared) {
  if (!pc) return IMPOSSIBLE;
  Term normal = pc_simplify(pc, fact);
  if (effort != EFFORT_FULL && has_unconstrained_variable(pc, normal)) return POSSIBLE;
  const Pc *after = pc_assume(pc, fact);
  if (!after) return IMPOSSIBLE;
  if (after == pc) return effort == EFFORT_FULL ? admits_in_full(pc, pc, spared) : POSSIBLE;
  bool quick =
      effort == EFFORT_QUICK || (effort == EFFORT_BRANCH && node_of(normal)->size > BRANCH_NODES);
  Splitter splitter = {pc, quick ? SCOPE_NEW : SCOPE_LINKED, quick ? QUICK_SPLITS : BRANCH_SPLITS};
  Finding finding = explore(&splitter, after);
  if (finding == REFUTED) return IMPOSSIBLE;
  Possibility answer =
      quick || finding == PLAIN ? POSSIBLE : ask_solver(after, linked(pc, after), false);
  if (answer == IMPOSSIBLE || effort != EFFORT_FULL) return answer;
  Terms conjuncts = splits && finding != PLAIN ? goal_conjuncts(term_not(normal)) : (Terms){0};
  return conjuncts.count > 1 ? admits_a_failure(pc, conjuncts, spared)
                             : admits_in_full(pc, after, spared);
}

Possibility pc_admits(const Pc *pc, Term fact, Effort effort) {
  return admits(pc, fact, effort, true, NULL);
}

Possibility pc_admits_sparingly(const Pc *pc, Term fact, bool *spared) {
  return admits(pc, fact, EFFORT_FULL, true, spared);
}

bool pc_is_plainly_impossible(const Pc *pc) {
  return pc_admits_sparingly(pc, term_bool(true), &(bool){false}) == IMPOSSIBLE;
}

bool pc_entails(const Pc *pc, Term fact, Effort effort) {
  return pc_admits(pc, term_not(fact), effort) == IMPOSSIBLE;
}

bool pc_fixes(const Pc *pc, Term term, Effort effort, int64_t *number) {
  term = pc_simplify(pc, term);
  if (!pc || term->type != TYPE_INT || is_constant(term)) return term_to_small(term, number);
  Interval known = known_bounds(pc, term);
  if (!known.low.finite || !known.high.finite || known.low.value.big ||
      value_compare(value_sub(known.high.value, known.low.value), value_int(FIXED_VALUES)) >= 0)
    return false;
  for (Value candidate = known.low.value; value_compare(candidate, known.high.value) <= 0;
       candidate = value_add(candidate, value_int(1))) {
    Term value = term_constant(candidate);
    if (pc_entails(pc, term_eq(term, value), effort)) return term_to_small(value, number);
  }
  return false;
}
