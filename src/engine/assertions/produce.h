// `produce`: adds what an assertion describes to a state.
#pragma once

#include "engine/expressions/eval.h"

// Adds to `out` one state for each case. Every variable of `assertion` has a value in `env`.
// Each predicate instance is a copy of `pattern`; if that has no root but `initial` is set, the
// instance is its own root.
void produce(Engine *engine, const State *state, const Expr *assertion, Map env, Instance pattern,
             States *out);

// With `initial`, the atoms are also recorded as memory that the function started with. `state` may
// be NULL.
States produce_atoms(Engine *engine, const State *state, Atoms atoms, bool initial);

// Produces an invariant, whose own variables are made fresh in `*env`, and
// learns what its simple predicates say.
void produce_assertion(Engine *engine, const State *state, const Assertion *assertion, Map *env,
                       States *out);

// The states in which a function starts under one of its specifications.
States produce_precondition(Engine *engine, const Decl *function, size_t spec);

// Adds the memory and the predicates of `part` to `state`.
void produce_owned(Engine *engine, const State *state, const State *part, States *out);
