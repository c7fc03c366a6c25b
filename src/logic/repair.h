// What a theory needs of the local search for witnesses.
#pragma once

#include "logic/term.h"

typedef struct Repairer Repairer;

// The value that a term has now, or its type's default if it has none.
Value repair_current(const Repairer *repairer, Term term);
// Proposes moves that may give `term` the value `target`.
void repair_want(Repairer *repairer, Term term, Value target);
// Proposes moves that may give `term` another value than `value`, which it has now.
void repair_want_other(Repairer *repairer, Term term, Value value);
// The same for a size or a length, which an operator reads off `collection`.
void repair_want_size(Repairer *repairer, Term collection, Value size);

// Whether a collection that large is worth building.
bool repair_allows_size(Value size);
