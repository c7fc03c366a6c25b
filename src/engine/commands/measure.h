// Measures of termination, as terms.
#pragma once

#include "engine/expressions/eval.h"

// What a list counts as: its length, or its elements at every depth. Each order is well founded
// but their union is not, so one of them serves a whole loop or group.
typedef enum { COUNT_LENGTH, COUNT_SIZE } Counting;

// How one part of a measure has changed. Where neither holds, it may have risen.
typedef struct {
  Term falls, stays;
} Movement;

// A Nat falls to a smaller Int, and a list to a value that counts less.
Movement value_movement(const Pc *pc, Denotation before, Denotation after, Counting counting);
// That some part falls, and all before it stay.
Term falls_lexicographically(const Movement *parts, size_t count);

static inline size_t measure_parts(const Expr *measure) {
  return measure->kind == EXPR_MEASURES ? measure->count : 1;
}
static inline const Expr *measure_part(const Expr *measure, size_t index) {
  return measure->kind == EXPR_MEASURES ? measure->args[index] : measure;
}

// An iteration of a loop, at which its measure has to fall.
typedef struct {
  const State *state; // at its end
  Map before, after;  // the variables at the two tests
} Round;
typedef VEC(Round) Rounds;

// Records a failure unless one counting serves all the rounds.
void require_descents(Engine *engine, const Stmt *loop, Rounds rounds);
