// What a postcondition or an invariant leaves over, and whether that is a leak.
#pragma once

#include "engine/engine.h"

// Whether a resource may own memory that is not droppable.
bool atom_may_leak(const Model *model, const Pc *pc, Atom atom, Effort effort);

// Whether all that the state owns is droppable, in every case of its predicates.
bool only_droppable(Engine *engine, const State *state, Effort effort);

// Forgets the allocations made since `earlier`, and what is droppable of their memory, so that a
// branch that cleaned up after itself can be merged. That loses information, as only a proof may.
const State *drop_temporaries(const Engine *engine, const State *state, const Allocation *earlier);
