// Termination: one measure for each member of a recursive group, which falls at every call in it.
#pragma once

#include "engine/commands/measure.h"
#include "verify/attempt.h"

typedef struct {
  const Expr *expr; // a `decreases`, or a predicate of the `requires`; or NULL for
  Slot parameter;
  Counting counting; // the same for all members
} Measure;

// Whether the group has to terminate.
bool needs_measure(const Group *group);

// The outcome of the search for measures. It holds no term.
typedef struct {
  const Measure *measures; // indexed like the group's members; NULL if none fall, or none need to
  const Expr *blamed;      // a call at which no measure falls, or NULL
  size_t occurrence;       // which of that call's descents it is
  const char *limit;       // what cut the search short, if anything did
} Ranking;

// Finds measures that fall at each of the descents.
Ranking find_measures(Engine *engine, const Group *group, Descents descents);
// The same under one counting.
Ranking find_measures_by(Engine *engine, const Group *group, Descents descents, Counting counting);
// A ranking that blames a call, as `decl` is to report it. `own` are the descents of `decl`.
Problem no_measure(const Ranking *ranking, const Decl *decl, Descents own);

// That a measure, of those that `find_measures` gave, falls from the caller to the callee.
Term measure_falls(Engine *engine, const Descent *descent, Measure caller, Measure callee);

// The candidates: the `decreases`, or else each parameter and each predicate of a lemma.
typedef VEC(Measure) Measures;
Measures measures_of(const Decl *decl);

size_t member_index(const Decl *decl);

// induction.c

// The measures of a group of pure functions. It makes the group opaque in `engine`.
Ranking rank_pure_group(Engine *engine, const Group *group);
// `prototype` is a fresh engine. `shared` is the ranking of a group of several, and otherwise NULL.
Attempt attempt_pure(const Engine *prototype, const Decl *decl, const Ranking *shared);
