// Commands. Each takes a state to the states that complete it; returns and faults go to
// `engine->exits`.
#pragma once

#include "engine/engine.h"

// Runs the body of the function or lemma of `state->frame`. Every path ends in an exit.
void execute_body(Engine *engine, const State *state);

// Replaces `*states` by those that complete the block.
void execute_block(Engine *engine, Block block, bool ghost, States *states);

void execute_loop(Engine *engine, const State *state, const Stmt *loop, States *out);

// `fold`, `unfold`, `apply` and `check`.
void execute_ghost(Engine *engine, const State *state, const Stmt *stmt, States *out);
// The test of a ghost `if`, which must be proved to be a Bool.
Results evaluate_ghost_test(Engine *engine, const State *state, const Expr *test);

// That a measure has fallen: a Nat to a smaller Int, or a list to a shorter one.
Term measure_falls(Term before, Term after);
