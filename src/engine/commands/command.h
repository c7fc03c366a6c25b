// Commands. Each takes a state to the paths that complete it, whose values are NULL. Returns and
// faults go to `engine->exits`, and `break` and `continue` to `engine->jumps`.
#pragma once

#include "engine/engine.h"

// Runs the body of the function or lemma of `state->frame`. Every path ends in an exit.
void execute_body(Engine *engine, const State *state);

void execute_block(Engine *engine, const Block *block, bool ghost, Results paths, Results *out);

void execute_loop(Engine *engine, const State *state, const Stmt *loop, Results *out);
// While a test is forked on: the state before its loop, if it is the first test of one; else NULL.
const State *loop_entry(const Engine *engine, const Expr *test);

// `fold`, `unfold`, `apply`, `check` and `check … by`.
void execute_ghost(Engine *engine, const State *state, const Stmt *stmt, States *out);
// The test of a ghost `if`, which must be proved to be a Bool.
Results evaluate_ghost_test(Engine *engine, const State *state, const Expr *test);
