// The one search over paths, for `bugs`, `biabduce` and counterexamples. It follows one path at a
// time, and keeps the other sides of its choices on a worklist, ordered by what is not yet covered.
#pragma once

#include "engine/engine.h"

typedef struct Explorer Explorer;

typedef struct {
  uint64_t fuel;        // for the whole search
  uint64_t patience;    // for the time since it last reached something new
  size_t horizon;       // the depth of a loop or a recursion up to which paths are kept
  size_t cheap_horizon; // the same while the search has cost little
} Budget;

// Becomes the engine's scheduler.
Explorer *explorer_new(Engine *engine, Budget budget);
void explorer_set_patience(Explorer *explorer, uint64_t patience);
// What it reaches at a distance of CURIOUS_DEPTH is then never new. Call it before `explorer_add`.
void explorer_limit_curiosity(Explorer *explorer,
                              size_t (*distance_of)(const Model *, const Frame *));
// Each step of distance halves the patience that something new gives, and patience runs out also
// between choices, unless the path computes on constants.
void explorer_be_frugal(Explorer *explorer);

// Adds a state from which the body of its function is to be executed.
void explorer_add(Explorer *explorer, const State *start);

// Follows the next path, and leaves in `engine->exits` its end and the faults that branch off it.
// False if the search is over. If paths are then left, `engine->cuts` says why.
bool explorer_next(Explorer *explorer);

// The last state at which that path began a statement.
const State *explorer_latest(const Explorer *explorer);
