// Writes a lemma as source text. Each is by induction on one instance, the subject. Its body has
// the text of the predicate's cases, and applies the lemma to the instances in them.
#pragma once

#include "induction/shape.h"

// A parameter of the lemma, and what the recursive call on a child gives it.
typedef struct {
  const char *name;
  size_t slot;      // the child's argument there, or NO_PARAMETER for `text` alone
  const char *text; // with a `slot`: NULL, or a count or contents to go before that argument
} Passed;

typedef struct {
  const Program *program;
  const Shape *shape; // of the subject
  const char **names; // of the subject's variables, by slot
  const char *name;
  Phrases taken; // names that were made up
  VEC(Passed) parameters;
  Phrases guards; // conjuncts of the precondition that come before the subject
  Phrases requires, ensures;
  const char *only_if; // the test under which it takes an inductive step, or NULL
  const char *twin;    // another instance to unfold with the subject, with its ins alone; or NULL
  bool first_child;    // it is applied to no other child
} Draft;

// The subject's arguments are its parameters so far, under the names that the predicate gives them.
Draft draft_new(const Program *program, const Shape *shape);
// A logical variable like `hint` that neither the predicate nor the draft has yet.
const char *draft_logical(Draft *draft, const char *hint);
// New logical variables for all that the shape's definition names, by slot.
const char **draft_logicals(Draft *draft, const Shape *shape);
// Adds a parameter, which recursive calls pass on as it is.
const char *draft_parameter(Draft *draft, const char *hint);

const char *draft_text(const Draft *draft);

// The count or the contents of two runs of nodes, one after the other.
const char *combined(const Parameter *parameter, const char *front, const char *back);
