// Pure functions as terms. One that is not recursive is expanded where it is used.
#pragma once

#include "engine/eval.h"

Denotation pure_apply(Engine *engine, const Decl *decl, const Term *args);

// That the function's `requires` holds of the arguments in `eval->env`, to which it adds the
// logical variables that it learns.
Term pure_requires(Eval *eval, const Decl *function);
// That its `ensures` holds of `result`, in the environment that `pure_requires` left.
Term pure_ensures(const Eval *eval, const Decl *function, Term result);
