// Where the null of a fault in a C program may have come from.
#pragma once

#include "concrete/run.h"

// Adds a note for each of the last calls in which the outside world gave such a null: a failed
// allocation, or else the library or a function with no body.
void tell_nulls(Notes *notes, const Program *program, const Witness *input, const Run *run);
