// From a symbolic path to an input that follows it.
#pragma once

#include "engine/engine.h"
#include "report/result.h"

// Up to `wanted` ways of unfolding every predicate that the function started with, small ones
// first.
States ground(Engine *engine, const State *state, size_t wanted);
// The state in which each instance of the precondition has its largest case, or NULL.
const State *with_nodes(Engine *engine, const State *state);

// An input for the outermost function that follows the path of `state`, which has been grounded;
// or NULL. `entry` is that function's store on entry. Only a run can confirm it.
const Witness *witness_of(const Engine *engine, const State *state, Map entry);
// Also gives the values that `terms` have in the same solution.
const Witness *witness_showing(const Engine *engine, const State *state, Map entry, Terms terms,
                               const Value **shown);
