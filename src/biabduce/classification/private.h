// Private functions: those that nothing outside the program can call. A bug of one that needs a
// particular input is judged in its callers, which may never give it that input.
#pragma once

#include "biabduce/classification/demands.h"

// Whether it has an action of ACTION_ROLE_PRIVATE.
bool is_private(const Model *model, const Decl *function);

// For a bug on the `part` of a path. `others` are the paths that are bound to have it too.
bool needs_particular_input(const State *path, Term part, States others);
