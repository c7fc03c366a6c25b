// What a recursive function's definition shows of its result: its sign, its length, or
// that it joins its lists.
#pragma once

#include "logic/term.h"

// Fills in `estimate` and `same_length`, for a function whose results have the type.
void estimate_function(Function *function, Type type);
