// Runs of a program that was lowered from C, as C has them.
#pragma once

#include "concrete/run.h"

// The same input in C, if that runs as `run` did; otherwise the witness itself.
const Witness *witness_in_c(const Program *program, const Witness *witness, const Run *run);

// The input as the lowered program takes it. If it is not in C, it is left alone, and `*problem`,
// unless that is NULL, says why not.
Witness lowered_witness(const Program *program, Witness input, const char **problem);

// The memory at the end of a run, and the value that it returned.
void run_in_c(const Program *program, const Run *run, const char **heap, const char **value);
