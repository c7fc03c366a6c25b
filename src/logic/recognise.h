// Pure functions that mean what an operator of a theory does. The solver knows far more of the
// operator than unfolding the function would tell it.
#pragma once

#include "logic/term.h"

// `*domain` and `*body` are about to become those of the function. If they count a value in a list,
// or test for a permutation by such counts, this replaces them by equal ones that call nothing.
bool recognise_function(const Function *function, Term *domain, Term *body);
