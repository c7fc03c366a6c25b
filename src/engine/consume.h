// `consume` in OX mode: removes what an assertion describes from a state, folding predicates and
// backtracking over choices as it needs to. It unfolds only what is left over.
#pragma once

#include "engine/eval.h"

// The instance that a conjunct took as it stood; NULL if the conjunct was folded.
typedef struct Taken {
  const Expr *conjunct;
  const Instance *instance;
  const struct Taken *earlier;
} Taken;

struct Match {
  const State *origin; // the state that it was taken from
  const State *state;  // what is left
  Map env;             // with the variables that were learned
  const Taken *taken;
  size_t alternative; // the demand that it met
};
typedef VEC(Match) Matches;

typedef struct {
  const Plan *plan;
  Map env;
  bool exact; // only droppable memory may be left
} Demand;

// True if the demand is met in every case of the state; `matches` then gains one for each case.
// Otherwise `why` is replaced if this attempt got further than the one that it describes.
bool consume(Engine *engine, const State *state, Demand demand, Effort effort, bool among_several,
             Matches *matches, Mismatch *why);
