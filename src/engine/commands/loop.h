// What the two ways of executing a loop share: loop.c unrolls, and loop_proof.c proves.
#pragma once

#include "engine/engine.h"

// The paths through a test and, where it holds, the body.
typedef struct {
  Results leaving;   // by the test or by a `break`
  Results repeating; // back at the test
} Pass;

Pass pass_once(Engine *engine, const State *head, const Stmt *loop);

// Executes a loop by its invariant or its contract.
void prove_loop(Engine *engine, const State *state, const Stmt *loop, Results *out);
