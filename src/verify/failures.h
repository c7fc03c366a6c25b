// The failures of a proof: each place once, and each cause once.
#pragma once

#include "verify/attempt.h"
#include "verify/explain.h"
#include "verify/suggestion.h"

typedef struct {
  bool definite; // some failure is more than the solver's giving up
  Remedy remedy; // of the first failure
} Failed;

Failed add_failures(const Engine *prototype, const Attempt *attempt, Proof *proof);
// Offers the suggestion at the first failure. If it is one fact, that is the cause of them all.
void add_suggestion(Proof *proof, Suggestion suggestion);
