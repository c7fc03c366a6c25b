// The execution of commands. Calls nest on stacks of its own, not on the C stack.
#pragma once

#include "concrete/addresses.h"

// Runs the EXPR_CALL `call` on `args` and `heap`. Fills in the outcome of `run` and its events, and
// with `find_leaks` lists every allocation under `leaks`.
void interpret(const Model *model, const Expr *call, const Value *args, Heap *heap,
               Addresses *addresses, RunOptions options, Run *run);
