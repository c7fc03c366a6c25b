// Inputs on which an allocation is out of reach. Terms do not show all that reaches one: a path may
// put its address into an unknown list, or make it so small that a counter equals it.
#pragma once

#include "biabduce/explanation/replay.h"

// An input for the path of `*state` on which nothing reaches the leak of the candidate at the end,
// when the memory is `memory`; or NULL. `*state` becomes the part of the path that was solved last,
// or NULL if none is left.
const Witness *losing_witness(Engine *engine, const Candidate *candidate, const Memory *memory,
                              const State **state);
