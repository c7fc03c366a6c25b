// Bugs of a compiled program that its maintainer would dismiss, since they need a structure or a
// function outside to behave as none does. They are latent.
#pragma once

#include "biabduce/abduction/history.h"

// Whether the path needs code outside the program to answer one question in two ways, at two
// places.
bool needs_two_answers(const State *state);

// Whether a loop that only the input's memory keeps going has run past a block of a fixed size.
bool outruns_by_memory(const Exit *fault);

// How many tests the path makes on the input's memory. The fewer there are, the less its witness
// risks a structure that the program never builds.
size_t memory_tests(const State *state);

// Whether the fault needs an input, or a lack of memory, that the program has ruled out. It is on
// the `part` of its path, and `others` are the paths that are bound to have it too.
bool is_ruled_out(const Model *model, const Exit *fault, Term part, States others);
