// `consume`: removes what an assertion describes from a state.
//
// In OX it proves each fact, and folds predicates and backtracks over choices as it needs to. It
// unfolds only what is left over. In UX it assumes each fact, abduces what is missing and follows
// every case; it takes a predicate only where the state holds it, since folding is not UX-sound.
#pragma once

#include "engine/expressions/eval.h"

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
  size_t alternative; // of the demand that it met
  // In UX:
  Term assumed;        // all that was assumed on the way
  const Memory *whole; // what is left, with all that has been taken
};
typedef VEC(Match) Matches;

typedef struct {
  const Plan *plan;
  Map env;
  Mode mode;
  bool exact;         // in OX: only droppable memory may be left
  States *unmet;      // in UX: if not NULL, gains the parts of the state in which a fact is false
  size_t alternative; // for the matches
  size_t depth;       // how many `each`es it is an arbitrary member of
} Demand;

// OX: true if the demand is met in every case of the state; `matches` then gains one for each case.
// Otherwise `why` is replaced if this attempt got further than the one that it describes.
// UX: `matches` gains one for each case in which it can be met. False if memory stood in the way of
// a case: two resources overlap, say, or one has been freed.
bool consume(Engine *engine, const State *state, Demand demand, Effort effort, bool among_several,
             Matches *matches, Mismatch *why);
