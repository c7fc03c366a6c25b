// Questions that evaluation answers sooner than the solver. Most guards of branches can hold, and
// a solution is seldom far from that of the guard before.
#include "base/tuning.h"
#include "logic/solve_problem.h"
#include "logic/store.h"

static uint64_t steps_taken;
static bool hasty;

uint64_t evaluation_work(void) { return steps_taken; }

void decide_hastily(bool on) { hasty = on; }
bool is_hasty(void) { return hasty; }

// Whether it mixes bits as a hash does, which the solver seldom sees through.
static bool is_scrambled(Term term, int divisions, Table *seen) {
  if (!(node_of(term)->contains & CONTAINS_NONLINEAR)) return false;
  divisions += term->kind == TERM_DIV || term->kind == TERM_MOD;
  if (term->kind == TERM_BIT_AND || divisions > NESTED_DIVISIONS) return true;
  uint64_t key = hash_combine(term->id, (uint64_t)divisions);
  if (table_get(seen, key)) return false;
  table_put(seen, key, term);
  for (uint32_t i = 0; i < term->count; i++)
    if (is_scrambled(term->args[i], divisions, seen)) return true;
  return false;
}

bool is_passed_over(Term term) { return hasty && is_scrambled(term, 0, &(Table){0}); }

static unsigned contents(Terms facts) {
  unsigned contains = 0;
  EACH (fact, facts) contains |= node_of(*fact)->contains;
  return contains;
}

static bool has_nearby_solution(Problem *problem, bool hard) {
  EACH (unknown, problem->unknowns) {
    const Value *last = memo_get(MEMO_SOLUTION, (*unknown)->variable->id, 0);
    if (last) problem_set(problem, *unknown, *last);
  }
  size_t steps = QUICK_REPAIR_STEPS + QUICK_REPAIR_PER_FACT * problem->facts.count;
  bool solved = solve_by_repair_within(problem, steps / 2) ||
                (hard && solve_by_scanning(problem, SCAN_STEPS)) ||
                solve_by_restarts_within(problem, steps / 2);
  if (!solved) return false;
  EACH (unknown, problem->unknowns)
    memo_put(MEMO_SOLUTION, (*unknown)->variable->id, 0, &(*unknown)->value);
  return true;
}

Possibility decide_by_evaluation(Terms facts) {
  // Calls and quantifiers may take long to evaluate, and facts that have them are mostly refuted.
  unsigned contains = contents(facts);
  if (contains & (CONTAINS_CALL | CONTAINS_QUANTIFIER)) return UNDECIDED;
  Problem problem = {0};
  EACH (fact, facts) problem_add(&problem, *fact);
  Possibility answer = decide_by_enumeration(&problem, SCAN_STEPS);
  EACH (fact, facts)
    if (answer == UNDECIDED && is_passed_over(*fact)) answer = POSSIBLE;
  if (answer == UNDECIDED && has_nearby_solution(&problem, contains & CONTAINS_NONLINEAR))
    answer = POSSIBLE;
  steps_taken += problem.evaluator.steps;
  return answer;
}
