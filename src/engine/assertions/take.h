// The resource step of `consume` in UX: where a resource is missing, the model's fixes join both
// the state and the anti-heap, and the step is taken again.
#pragma once

#include "engine/engine.h"

// Part of the way through consuming an assertion. What is abduced must lie apart from `whole`.
typedef struct {
  const State *rest;
  const Memory *whole; // the rest, with all that has been taken
  const Term *args;    // of the resource taken last
} Taking;
typedef VEC(Taking) Takings;

// Adds a Taking for each case in which the resource can be had. False if some case that supposes
// nothing adverse is not among them.
bool take_or_abduce(Engine *engine, Taking from, size_t resource, const Term *ins, Takings *out);

// Whether an address may be none of those that the state holds. If not, that it is one of them
// supposes nothing of the inputs.
bool may_be_new(Branches branches);
