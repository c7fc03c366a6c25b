// Splits a goal into parts that are each easier to prove.
#pragma once

#include "logic/term.h"

// Terms whose conjunction is `goal`. It looks under quantifiers, and into one side of an
// implication. There is just one if it cannot be split, or would have too many.
Terms goal_conjuncts(Term goal);
