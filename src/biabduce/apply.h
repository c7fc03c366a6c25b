// Calls by summary: UX `consume` of each path's anti-heap, then `produce` of its final memory.
#pragma once

#include "biabduce/summary.h"

typedef enum {
  COVERS_ALL,  // every run of the callee from this state follows one of the paths
  COVERS_SOME, // the memory fits, and some runs that return follow one
  COVERS_TOO_LITTLE,
} Coverage;

Coverage summary_coverage(Engine *engine, const State *state, const Summary *summary,
                          const Term *args);

void apply_summary(Engine *engine, const State *state, const Summary *summary, const Expr *call,
                   const Term *args, Results *results);
