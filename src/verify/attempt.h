// The symbolic execution of a function or a lemma against its specifications (the paper's
// verifyOX), and what any attempt at a proof gives.
#pragma once

#include "engine/assertions/consume.h"
#include "report/result.h"

// A call within a recursive group, at which a measure has to fall.
typedef struct {
  const Expr *call;
  const State *state; // before anything that the call promises
  Map before, after;  // the variables of the caller on entry, and of the callee
  const Taken *taken;
} Descent;
typedef VEC(Descent) Descents;

typedef struct {
  VEC(Problem) problems;
  const char *cut; // why some path was not followed, if one was not
  Descents descents;
  Diagnostics warnings;
  Notes trace;
  size_t paths;
} Attempt;

// `prototype` is a fresh engine, of which each attempt takes a copy.
Attempt attempt_code(const Engine *prototype, const Decl *decl, bool tracing);

// What a path that leaves the function has to satisfy. False if it is not allowed at all.
bool exit_demand(const Decl *decl, const Spec *spec, Map entry, const Exit *exit, Demand *demand);

Diagnostic vacuous_precondition(const Decl *decl, const Spec *spec);
