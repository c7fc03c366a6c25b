// The OX driver: proofs of SL specifications, lemmas and pure functions.
#pragma once

#include "report/logbook.h"

typedef struct {
  size_t unroll;
  const char *trace; // the name of a function whose states are wanted, or NULL
} VerifyOptions;

// What proofs of one program share. It outlives the region marks taken after its creation.
typedef struct Verifier Verifier;
Verifier *verifier_new(const Program *program, VerifyOptions options);

// Whether `verify` reports on it.
bool is_obligation(const Decl *decl);

// Proves one obligation, supposing all others. The result lies in the region, and depends only on
// the options, the model and the text of `proof_inputs(decl)`.
Proof verify_decl(Verifier *verifier, const Decl *decl);
// The same for the declaration of the logbook, which it keeps up to date.
Proof verify_logged(Verifier *verifier, Logbook *logbook);

// Attempts the proof of a function or a lemma only for what `watch` sees of it. Gives why some path
// may have ended early, or NULL.
struct Watch;
const char *verify_watched(Verifier *verifier, const Decl *decl, struct Watch *watch);

// A declaration whose text a proof reads: its contract alone, or all of it.
typedef struct {
  const Decl *decl;
  bool whole;
} ProofInput;
typedef VEC(ProofInput) ProofInputs;
// A proof that fails also runs code, to find a witness: with `failed`, that code is included.
ProofInputs proof_inputs(const Decl *decl, bool failed);

// Discharges the suppositions. `proofs` is indexed like the program's `decls`, with NULL for what
// was not attempted. Fills in `assumes`, and withdraws what rests on an unproved pure function.
void verify_settle(const Program *program, Proof **proofs);
