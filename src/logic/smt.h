// The solver. Each query stands alone; Z3 is loaded, and a context made, at the first one.
// For tests, CSEV_SOLVER_FAULT makes queries go wrong: `crash`, `hang`, `memory`, `unknown`, or
// `random:SEED`, which leaves about half of them undecided.
#pragma once

#include "logic/pc.h"

// Whether the facts can hold together. `thorough` spends more on a proof that they cannot.
Possibility smt_check(const Term *facts, size_t count, bool thorough);

// As above; if that is POSSIBLE, `values` receives one for each of the variables. They are only a
// guess at a solution, unless the facts are free of lists, quantifiers and functions and
// `closely` is set, which costs more.
Possibility smt_guess(Terms facts, Terms variables, bool closely, Value *values);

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
