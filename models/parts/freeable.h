// Symbolic part: the actions of the linear models, on slots that hold a cell or `Freed`.
#pragma once

#include "models/parts/cells.h"
#include "models/parts/slots.h"

// The rules for a case that finds nothing, or `Freed`. True if it is such a case.
bool freeable_faults(Match *match, const Memory *memory, Term address);

void freeable_act(Step *step, const Memory *memory, size_t action, const Term *args);
Fixes freeable_fix(const Model *model, const Branch *missed, size_t action, const Term *args);

// Exclusive cells with these actions.
extern const SymbolicModel freeable_cells;
