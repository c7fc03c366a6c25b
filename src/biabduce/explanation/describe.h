// Bugs in words, and in the program's own names.
#pragma once

#include "biabduce/explanation/replay.h"

// A path of a function that was lowered from C. This is for people: no program can import it.
InferredSpec spec_in_c(Engine *engine, const Program *program, const Decl *function,
                       const Ending *ending);

Bug describe_bug(Engine *engine, const Decl *function, const Candidate *candidate,
                 const Evidence *evidence, bool definite);
