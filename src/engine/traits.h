// What holds of every instance of a predicate: the types of its arguments, and whether it can own
// memory that may not be dropped. Traits hold no term, so they outlive `logic_reset`.
#pragma once

#include "engine/engine.h"

Traits *traits_new(const Program *program);

// Infers the traits of the predicates that `decl` can reach. True if that made any term.
bool traits_prepare(Traits *traits, const Decl *decl);

// `traits` may be NULL, and then knows nothing.
Term traits_fact(const Traits *traits, const Decl *predicate, const Term *args);
bool traits_droppable(const Traits *traits, const Decl *predicate);
