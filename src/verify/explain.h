// Failed obligations and symbolic states, in the user's own names.
#pragma once

#include "engine/engine.h"
#include "report/result.h"

Failure explain(const Model *model, const Problem *problem);

// The store, what is owned and the path condition, on one line each.
const char *describe_state(const Model *model, const State *state);
