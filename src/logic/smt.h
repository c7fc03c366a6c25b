// The solver. Each query stands alone; Z3 is loaded, and a context made, at the first one.
#pragma once

#include "logic/pc.h"

// Whether the facts can hold together. `thorough` spends more on a proof that they cannot.
Possibility smt_check(const Term *facts, size_t count, bool thorough);

// Drops the context; part of `logic_reset`.
void smt_reset(void);

// Counted since `smt_reset`.
typedef struct {
  size_t queries, undecided;
} SmtStatistics;
SmtStatistics smt_statistics(void);
