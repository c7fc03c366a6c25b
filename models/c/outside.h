// The actions through which a program meets what is outside it. None of them changes the memory.
// Each hands back a value of `any()`, or does nothing; in UX it also picks which values to follow.
#pragma once

#include "models/c/c.h"

static inline bool meets_outside(size_t action) {
  return action >= C_CHOICE && action <= C_PRIVATE;
}

ConcreteResult meet_outside_concretely(size_t action, const Value *args);
void meet_outside(Step *step, const Memory *memory, size_t action, const Term *args);
