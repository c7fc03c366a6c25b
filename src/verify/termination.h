// Termination: one measure for each member of a recursive group, which falls at every call in it.
#pragma once

#include "verify/attempt.h"

typedef struct {
  const Expr *expr; // a `decreases`, or a predicate of the `requires`; or NULL for
  Slot parameter;
} Measure;

// Whether the group has to terminate.
bool needs_measure(const Group *group);

// Finds measures, indexed like the group's members, that fall at each of the descents. If there
// are none, gives NULL, and the problem as `decl` is to report it.
const Measure *find_measures(Engine *engine, const Decl *decl, Descents descents, Problem *problem);

// That a measure, of those that `find_measures` gave, falls from the caller to the callee.
Term value_falls(Engine *engine, const Descent *descent, Measure caller, Measure callee);

// The candidates: the `decreases`, or else each parameter and each predicate of a lemma.
typedef VEC(Measure) Measures;
Measures measures_of(const Decl *decl);

size_t member_index(const Decl *decl);
