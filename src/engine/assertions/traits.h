// What holds of every instance of a predicate: the types of its arguments, and whether it can own
// memory that may not be dropped. Also the result types of mutually recursive pure functions, which
// are too costly to infer in each proof. Traits hold no term, so they outlive `logic_reset`.
#pragma once

#include "engine/engine.h"

Traits *traits_new(const Program *program);

// Infers the traits of what `decl` can reach. True if that made or forgot any term.
bool traits_prepare(Traits *traits, const Decl *decl);

// `traits` may be NULL, and then knows nothing.
Term traits_fact(const Traits *traits, const Decl *predicate, const Term *args);
bool traits_are_inferred(const Traits *traits, const Decl *decl);
Type traits_result_type(const Traits *traits, const Decl *function); // which are inferred
bool traits_droppable(const Traits *traits, const Decl *predicate);
