// Failed obligations and symbolic states, in the user's own names.
#pragma once

#include "engine/engine.h"
#include "report/result.h"

// A fact that would meet an obligation, and where it could be stated.
typedef struct {
  const char *fact; // in source syntax; NULL if there is none
  const Stmt *loop; // in its invariant; or NULL, in the `requires`
  size_t spec;
} Remedy;

typedef struct {
  Failure failure;
  Remedy remedy;
  Term fact;    // that it lacks, or NULL
  Term subject; // the value whose type or length is not known, if that is what it lacks; or NULL
} Explanation;

// Where `explain` puts the failure, which costs no query.
Span place_of_problem(const Problem *problem);
Explanation explain(const Engine *prototype, const Problem *problem);
// Whether `later` only fails again for want of what `first` lacks.
bool follows_from(const Explanation *later, const Explanation *first);

// The store, what is owned and the path condition, on one line each.
const char *describe_state(const Model *model, const State *state);
