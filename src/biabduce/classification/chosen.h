// Faults that the values of `any()` cause. A bug may choose those, but not the inputs.
#pragma once

#include "biabduce/abduction/history.h"

// Whether the check is about such values, and some of them fail it whatever the inputs on its path.
bool fails_by_choice(const Model *model, const Exit *fault);

// Whether such values, and nothing else, decided the turn.
bool is_decided_by_any(const Turn *turn, const State *state);

Map chosen_variables(const State *state); // by id
