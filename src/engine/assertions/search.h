// Automatic unfolding: when a goal fails, opens or unfolds a predicate, or splits a case, and tries
// again in every case. These moves only add knowledge, so none is ever taken back; a budget ends
// the search. Where the engine has an advisor, it also applies lemmas (advice.h).
#pragma once

#include "engine/assertions/consume.h"

typedef struct Goal {
  // Adds its results if it succeeds; otherwise it adds none, and fills in `why`.
  bool (*attempt)(struct Goal *goal, const State *state, Effort effort, Mismatch *why);
  size_t *results; // their number, so that they can be taken back
  Term about;      // guides the search, besides the mismatch; or NULL
} Goal;

bool search(Engine *engine, Goal *goal, const State *state, Mismatch *why);

// The instance whose first in is `address`, or NULL.
const Instance *instance_at(const State *state, Term address);

// Proves a Bool term.
bool prove(Engine *engine, const State *state, Term fact, Mismatch *why);

// Proves that the path is infeasible, starting from what `about` mentions.
bool refute(Engine *engine, const State *state, Term about, Mismatch *why);

// Consumes the first of the demands that can be met, case by case.
bool meet(Engine *engine, const State *state, const Demand *demands, size_t count, Matches *matches,
          Mismatch *why);

// Obligations: the first of the demands that can be met is consumed, case by case. A failure is
// recorded as `problem`, and is a Leak if memory is left over. Where only a fact is lacking, the
// path goes on as if it held, to meet its other failures.
Matches require(Engine *engine, const State *state, const Demand *demands, size_t count,
                Problem problem);
const State *require_fact(Engine *engine, const State *state, Term fact, Problem problem);
void record_problem(Engine *engine, const State *state, Problem problem, const Mismatch *why);
