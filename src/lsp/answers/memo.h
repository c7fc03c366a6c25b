// The results that a document showed at its last check. While a function whose text is the same
// waits for its turn it goes on showing them, so diagnostics do not blink at each keystroke. They
// are in the encoding of the cache, and so move with their declarations.
#pragma once

#include "base/table.h"
#include "work/plan.h"

void memo_add(Text *memo, const WorkPlan *plan, const Unit *unit, Delivery delivery);

Table memo_read(Text memo);
// False if there is none for the unit, or it no longer fits the program.
bool memo_recall(const Table *memo, const WorkPlan *plan, const Unit *unit, Delivery *delivery);
