// Satisfaction of an assertion by a concrete heap: its plan is followed, with backtracking.
#pragma once

#include "concrete/evaluate.h"

typedef enum { TRUTH_FALSE, TRUTH_TRUE, TRUTH_UNDECIDED } Truth;

// The variables of `decl`: the first `count` hold `args`, and the others are unbound.
Value *new_slots(const Decl *decl, const Value *args, size_t count);
void fill_slots(Value *slots, const Decl *decl, const Value *args, size_t count);
static inline bool is_bound(Value slot) { return slot.type != TYPE_ANY; }
void unbind(Value *slots, Slots which);

typedef struct Match {
  Evaluator *evaluator;
  const Model *model;
  Heap *heap;
  // Called for each way of matching, while the slots are bound and `heap` is what is left over.
  // True ends the search.
  bool (*accept)(struct Match *match);
  void *context;

  size_t absorbers;      // how many `anyheap`s the present match holds
  const char *undecided; // why a way of matching was given up, or NULL
  const Expr *failed;    // the assertion's own conjunct at which the longest attempt failed

  size_t taken, progress, best_progress; // resources and own conjuncts matched so far
  size_t repeats_allowed;
  bool repeats_matter;
  VEC(Value *) trail; // the slots that were bound, in order
} Match;

// Whether `accept` ended the search. The heap is restored; the slots are too, unless it did.
Truth match_assertion(Match *match, const Assertion *assertion, Value *slots);

// Whether the precondition of a pure function holds; if so, its variables are bound.
Truth holds_without_memory(Evaluator *evaluator, const Decl *function, Value *slots);
