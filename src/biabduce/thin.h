// Choosing the paths to keep when there are too many.
#pragma once

#include "biabduce/history.h"

// Keeps at most `width`, in order: the first and the last, which took every test the same way; then
// paths with an outcome of a test that no other has; then paths with other values; then a spread of
// the rest. Adverse paths have a quota of their own. Their values may be NULL.
void thin_results(Engine *engine, Results *results, size_t from, size_t width);
void thin_states(Engine *engine, States *states, size_t width);
