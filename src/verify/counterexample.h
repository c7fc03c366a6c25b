// Counterexamples: bounded symbolic execution from the precondition, with calls and loops simply
// executed. It abduces nothing, and only a checked concrete run turns a candidate into a witness.
#pragma once

#include "engine/engine.h"
#include "report/result.h"

// Gives the proof's failures their witnesses. A proof that has none yet gains the failure that a
// witness shows.
void find_counterexamples(const Program *program, const Engine *prototype, Proof *proof);

// Whether a short search finds a run that breaks the specification.
bool is_plainly_false(const Program *program, const Engine *prototype, const Decl *decl,
                      uint64_t fuel);
