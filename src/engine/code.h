// Program expressions, in which calls and actions may stand: left to right, on every path.
#pragma once

#include "engine/engine.h"

// Faults go to `engine->exits`.
void evaluate_code(Engine *engine, const State *state, const Expr *expr, Results *results);

// The same for the test of a command, which must be a Bool.
Results evaluate_test(Engine *engine, const State *state, const Expr *test);

// An error of the language itself, whose value is `[name]`.
Exit language_error(const char *name, const Expr *expr, Span span);
