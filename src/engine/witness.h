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

// More to ask of the solution that gives an input.
typedef struct {
  Terms terms;
  Terms addresses;     // to be kept unlike other numbers, where the path allows that
  const Value *values; // of `terms`, once there is an input
} Inquiry;
const Witness *witness_showing(const Engine *engine, const State *state, Map entry,
                               Inquiry *inquiry);
