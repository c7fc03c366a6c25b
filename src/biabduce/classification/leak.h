// Leaks, as far as the terms of a symbolic state show them. Only an input can confirm one.
#pragma once

#include "biabduce/abduction/history.h"

typedef VEC(const Origin *) Origins;

// At the return of a call with these arguments: the live allocations, other than the `earlier`
// ones and those reported, that nothing can reach. A value that may hold an address reaches it.
Origins find_leaks(const Model *model, const State *state, Map earlier, const Term *args,
                   size_t count, Term result);

// A leak, and the part of the path on which it happens.
typedef struct {
  Term part;
  const Origin *origin;
} Loss;
typedef VEC(Loss) Losses;

// At the end of the function under analysis. Also tries the extreme values of the indices, counts
// and merged tests on which it depends whether a value holds an address.
Losses find_losses(const Model *model, const State *state, Terms args, Term result);
// Adds what an updated list may still hold: its items, or the list that was first updated. An item
// that a later update has plainly overwritten is gone.
void add_updated(Terms *parts, Term list);

const State *mark_reported(const State *state, const Origin *origin);
// No allocation that the value reaches now is ever lost, nor is what that comes to reach.
const State *mark_kept(const Model *model, const State *state, Term value);
