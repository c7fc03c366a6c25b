// Memory actions, lifted from the model to states.
#pragma once

#include "engine/engine.h"

// Unfolds predicates before it lets anything be missing. Faults go to `engine->exits`.
void execute_action(Engine *engine, const State *state, const Expr *action, const Term *args,
                    Results *results);

// What `execute_action` does with a branch that the driver leaves to it.
void conclude_action(Engine *engine, const State *state, const Expr *action, const Term *args,
                     const Branch *branch, Results *results);
