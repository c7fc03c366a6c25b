// Leaks, as far as a symbolic state shows them.
#pragma once

#include "biabduce/history.h"

typedef VEC(const Origin *) Origins;

// At the return of a call with these arguments: the live allocations, other than the `earlier`
// ones and those reported, that nothing can reach. A value that may hold an address reaches it.
Origins find_leaks(const Model *model, const State *state, Map earlier, const Term *args,
                   size_t count, Term result);

const State *mark_reported(const State *state, const Origin *origin);
