// What a recursive function's definition shows of its result: its sign, its length, or
// that it joins its lists. Only the solver uses it, so it is worked out when a query needs it.
#pragma once

#include "logic/term.h"

typedef struct Estimate {
  Type type; // of the function's results
  bool made;
  Term claim;       // optional; over the parameters, and true wherever the function is defined
  Term same_length; // optional: a parameter that the claim says is as long as the result
} Estimate;

// Makes the estimate of each function that the facts apply, directly or through another.
void estimate_calls(const Term *facts, size_t count);
