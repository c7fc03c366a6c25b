// Facts that are so simple that they have a solution unless assuming them found a contradiction.
// This only saves calls of the solver: no proof rests on it.
#pragma once

#include "logic/facts.h"

// `strictly`, the answer is certain. Otherwise it is very likely, and ignores what definitions of
// functions and universal facts imply of bounds.
bool is_plainly_possible(const Pc *pc, Slice slice, bool strictly);

// Whether a comparison in normal form can be met by choosing a variable that no fact mentions.
bool has_unconstrained_variable(const Pc *pc, Term literal);
