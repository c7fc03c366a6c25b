// Calls: by specification, or by executing the callee in place.
#pragma once

#include "engine/engine.h"

// A proof uses the callee's specifications if it has any. Otherwise the callee is executed in
// place, and a path that reaches an extern ends.
void call_default(Engine *engine, const State *state, const Expr *call, const Term *args,
                  Results *results);

// A recursive call after a choice of path counts against the unrolling bound.
void call_in_place(Engine *engine, const State *state, const Expr *call, const Term *args,
                   Results *results);
