// Unfolding a predicate instance, and opening one: learning what its body says while it stays
// folded. Both name the body's variables once, so that they agree with each other.
#pragma once

#include "engine/engine.h"

// One state for each case that is not plainly infeasible. `search` marks the new instances as
// found by that automatic search, or is 0.
States unfold(Engine *engine, const State *state, const Instance *instance, uint32_t search);
States open_instance(Engine *engine, const State *state, const Instance *instance);
// Opens one of `state->spent`, whose memory may have changed since: only its facts are learned.
States recall(Engine *engine, const State *state, const Instance *instance, uint32_t search);

// Whether two instances with the same first in cannot both be held.
bool has_clashing_instances(Engine *engine, const State *state);

// These open without splitting the state, and give NULL if it turns out to be infeasible.

// Opens the instances whose case the test of `condition`, made under `before`, has decided.
const State *open_decided_instances(Engine *engine, const State *state, Term condition,
                                    const Pc *before);
// Opens the instances that have one feasible case: all of them, or only those of predicates that
// are not recursive and have no other.
const State *open_instances(Engine *engine, const State *state, bool all);

// Whether an argument of the instance has one of `variables`, as given by `term_variables`.
bool instance_mentions(const Pc *pc, const Instance *instance, Map variables);
