// Pure functions as terms. One that is not recursive is expanded where it is used.
#pragma once

#include "engine/expressions/eval.h"

Denotation pure_apply(Engine *engine, const Decl *decl, const Term *args);
// The type of each member's results, or TYPE_ANY. The engine is fresh, and of no use afterwards.
const Type *pure_result_types(Engine *engine, const Group *group);

// That the function's `requires` holds of the arguments in `eval->env`, to which it adds the
// logical variables as the body and the measure see them: each has its value in the first case that
// holds, or null if that case does not name it. What `eval` gives afterwards is right only where
// the result holds.
Term pure_requires(Eval *eval, const Decl *function);
// The same for arbitrary values that the `requires` allows, for all of which the specification has
// to hold. It makes fresh variables, so it is no part of a definition.
Term pure_requires_any(Eval *eval, const Decl *function);
// That its `ensures` holds of `result`, in the environment that one of the two left.
Term pure_ensures(const Eval *eval, const Decl *function, Term result);
