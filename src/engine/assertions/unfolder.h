// The inside of the search, which search.c and advice.c share.
#pragma once

#include "engine/assertions/advice.h"
#include "engine/assertions/search.h"

// What a search that applies lemmas shares with the searches for their preconditions.
struct Induction {
  size_t lemmas, attempts;
  bool spent;    // a budget kept it from a lemma
  bool folded;   // `consume` has tried a lemma
  Advices tried; // on the way to the present state
};

typedef struct {
  Engine *engine;
  Goal *goal;
  Induction *induction; // NULL if it applies no lemma
  size_t max_attempts;
  uint32_t id;
  bool quick;
  bool named; // it has taken a list apart, which it does once: each try is costly for the solver
  size_t attempts;
  Mismatch *why;
  size_t undecided;
  size_t first_step, last_step;
  bool wary; // a case was infeasible in a way that took effort to see, so others may be too
} Unfolder;

typedef struct {
  Goal goal;
  Engine *engine;
  const Demand *demands;
  size_t count;
  Matches *matches;
} DemandGoal;

bool attempt_demands(Goal *goal, const State *state, Effort effort, Mismatch *why);

Unfolder unfolder_new(Engine *engine, Goal *goal, bool quick, Induction *induction, Mismatch *why);
// `depth` is the splits that are left. `forced`: no move so far has split the state.
bool solve_goal(Unfolder *unfolder, const State *state, unsigned depth, bool forced);
bool solve_from_start(Unfolder *unfolder, const State *state);

// advice.c

size_t count_needs(const Engine *engine);
// Of the needs from index `from` on, which one attempt has added, keeps those worth advice.
void sift_needs(Advisor *advisor, size_t from, bool met, Effort effort, const Mismatch *why);
// Shows the advisor those needs, and stops the engine if it has come to wish for lemmas.
bool waits_for_lemmas(Engine *engine, size_t from);
// Follows each piece of advice on those needs, until one leads to the goal.
bool solve_by_lemma(Unfolder *unfolder, const State *state, size_t from, unsigned depth);
