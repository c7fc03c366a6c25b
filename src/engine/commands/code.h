// Program expressions, in which calls and actions may stand: left to right, on every path.
#pragma once

#include "engine/continuation.h"

// Evaluates `expr`, and goes on with `rest` from its values. Faults go to `engine->exits`.
void evaluate_code(Engine *engine, const State *state, const Expr *expr, Continuation rest,
                   Results *out);

// The paths on which the value of a command's test is a Bool. The others raise an error.
Results bool_tests(Engine *engine, const Expr *test, Results values);

// Forks each path on its value, a Bool, and goes on with `rest` from the sides. Their values are
// the constants `true` and `false`.
void fork_paths(Engine *engine, const Expr *test, Results tests, Continuation rest, Results *out);

// An error of the language itself, whose value is `[name]`.
Exit language_error(const char *name, const Expr *expr, Span span);
