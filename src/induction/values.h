// Induction over lists and numbers, for a lemma about pure functions that has no body: the same
// contract, with a body that recurses as one of those functions does.
#pragma once

#include "induction/cases.h"

// One lemma for each parameter that such a function takes apart. They have the parameters of
// `decl`. There are none for any other kind of declaration.
Phrases value_inductions(const Program *program, const Decl *decl);
