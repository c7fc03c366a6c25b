// Concrete solutions of path conditions, for witnesses.
#pragma once

#include "base/table.h"
#include "logic/pc.h"

// Maps a variable's id to its `const Value *`. Any other variable is null, or its type's default.
typedef Map Assignment;

// A function is null where it is not defined.
// False if the term applies an uninterpreted function, or passes a limit.
bool term_evaluate(Term term, Assignment assignment, Value *value);

// For many evaluations of the same terms. Starts zeroed.
typedef struct {
  uint64_t version; // to be raised when the assignment changes
  size_t steps;     // spent so far
  Table values, opened;
} Evaluator;
bool evaluator_run(Evaluator *evaluator, Term term, Assignment assignment, Value *value);

// Looks for a solution of `pc` with small numbers and short lists, and gives the values that the
// `wanted` terms have in it. It has been checked by evaluation. Each of `addresses` is, where `pc`
// allows, unlike every other number in the solution and in `pc`.
bool pc_solve(const Pc *pc, Terms wanted, Terms addresses, Values *values);

// Decides the facts by evaluation, where that is quick: by a short search for a solution, or by
// trying all values of a few bounded Ints. Either answer is certain; otherwise UNDECIDED.
Possibility decide_by_evaluation(Terms facts);
// The steps of all such decisions so far. Only differences mean anything.
uint64_t evaluation_work(void);
// While this is on, facts about scrambled bits that enumeration leaves open are called POSSIBLE,
// and the solver gives up sooner on a branch.
void decide_hastily(bool on);
bool is_hasty(void);
bool is_passed_over(Term term);  // it is on, and the term has scrambled bits
uint64_t elimination_work(void); // the rows that path conditions have combined, likewise
