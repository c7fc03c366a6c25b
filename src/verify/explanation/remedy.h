// The fact to add to an invariant or a precondition, for what a failure lacks.
#pragma once

#include "verify/explain.h"
#include "verify/explanation/lack.h"

// A guess, which only another proof can confirm. `state` is that of the problem.
Remedy remedy_for(const Model *model, const Problem *problem, const State *state, const Lack *lack);
