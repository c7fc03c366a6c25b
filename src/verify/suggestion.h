// Facts that make a failed proof go through, once they stand in its invariants or its precondition.
#pragma once

#include "verify/discovery.h"
#include "verify/explain.h"

typedef struct {
  const QuickFix *fix; // NULL if nothing was found
  size_t facts;
} Suggestion;

// Adds `first` to a copy of the function, then what that copy lacks, and so on, until one is
// proved. Terms made before the call are forgotten.
Suggestion suggest_facts(const Program *program, Verdicts *verdicts, const Engine *prototype,
                         const Decl *function, Remedy first);
