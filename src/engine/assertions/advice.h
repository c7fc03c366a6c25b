// How the search asks for lemmas. An advisor only suggests which proved lemma to apply, and to
// what; the search consumes its precondition and produces its postcondition, as `apply` does. So
// bad advice costs time, and never a wrong verdict.
#pragma once

#include "engine/engine.h"

// What an attempt could not find: an instance, the memory at an address, or else a fact.
typedef struct {
  const State *state; // what was left by then
  const Plan *step;   // the PLAN_PREDICATE that wanted the instance, or NULL
  Map env;            // in which `step` is read
  const Term *ins;    // of the instance, with NULL for those that are open
  Term address;       // the first of those, or where memory is absent; NULL for a fact
  uint64_t conjunct;  // of the whole assertion
  Term goal;          // the fact
  bool in_fold;       // `step` stands in a lemma or in a recursive predicate
  bool of_predicate;  // the address is where an instance is wanted
  bool passed;        // the instance was found, and a later conjunct failed
} Need;

// Lemmas that take the same arguments, of which each case of the state has to meet one.
typedef struct {
  Decls lemmas;
  const Term *args;
  bool subject_held; // the instance that is their measure is held as it stands
} Advice;
typedef VEC(Advice) Advices;

typedef struct Induction Induction;

struct Advisor {
  // Adds what may meet the need. It may note lemmas that it would like to have proved.
  void (*advise)(Advisor *advisor, Engine *engine, const Need *need, Advices *out);
  // The same, for lemmas whose postcondition has the instance that a step wants. `consume` tries
  // these as further cases of the predicate.
  void (*derive)(Advisor *advisor, Engine *engine, const Need *need, Advices *out);
  Induction *induction; // of the attempt under way; NULL if that applies no lemma
  // Its lemmas need addresses to differ, which the first node of an instance shows of all at once.
  bool wants_nodes;
  bool has_lemmas;
  bool has_wishes; // so a search that fails stops the engine, for the proof to start again
  // Optional, and asked before that stop: whether no lemma can help, so that the proof goes on.
  bool (*is_futile)(void *context);
  // Optional, and asked by a search that has grown long: whether an input breaks the specification.
  bool (*is_refuted)(void *context);
  void *context;
  VEC(Need) needs; // of the searches under way
  Decls applied;   // by the searches that succeeded, with repeats
};

// What the advisor derives, within the budget of the attempt under way.
Advices advised_folds(Engine *engine, const Need *need);
