// The solver. Each query stands alone; Z3 is loaded, and a context made, at the first one.
// For tests, CSEV_SOLVER_FAULT makes queries go wrong: `crash`, `hang`, `memory`, `unknown`, or
// `random:SEED`, which leaves about half of them undecided.
#pragma once

#include "logic/pc.h"

// Whether the facts can hold together. `thorough` spends more on a proof that they cannot.
Possibility smt_check(const Term *facts, size_t count, bool thorough);

// A thorough check of facts for which one that was not thorough has given `earlier`.
Possibility smt_check_further(const Term *facts, size_t count, Possibility earlier);

// As `smt_check`; if that is POSSIBLE, `values` receives one for each of the variables. They are
// only a guess at a solution, unless the facts are free of lists, quantifiers and functions and
// `closely` is set, which costs more.
Possibility smt_guess(Terms facts, Terms variables, bool closely, Value *values);

// `is_hopeless` is asked before the first thorough check that follows much work, and again each
// time that the work has grown several times over. Once it says so, each check makes only its first
// attempt, and is otherwise undecided for `SMT_NOT_TRIED`. This lasts until `smt_reset`, or another
// call; the function may be NULL.
void smt_watch(bool (*is_hopeless)(void *context), void *context);
extern const char SMT_NOT_TRIED[];

// For a search on which no verdict depends. Until `smt_end_hurry`, no query is worth a thorough
// check, each gets the least resources, and all are undecided once `work` has been done.
void smt_hurry(uint64_t work);
void smt_end_hurry(void);
bool smt_is_hurried(void);

// Drops the context; part of `logic_reset`.
void smt_reset(void);

// Counted since `smt_reset`.
typedef struct {
  size_t queries, undecided;
  uint64_t work;    // Z3's own count, which repeats; roughly 3,000 to a millisecond
  size_t transient; // undecided because of the clock or the machine, so that another run may differ
  const char *reason; // for the last undecided query, as a clause; lasts as long as the process
} SmtStatistics;
SmtStatistics smt_statistics(void);
// Takes back what was counted since `earlier`, so that an audit spends no analysis's budget.
void smt_rewind_statistics(SmtStatistics earlier);
