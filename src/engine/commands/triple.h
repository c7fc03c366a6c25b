// What a call knows of its callee without its body: a specification, an extern's, or one path of a
// summary. In OX it is read as an SL triple, and in UX as an ISL one.
#pragma once

#include "syntax/ast.h"

typedef VEC(const Expr *) Conjuncts;

typedef struct {
  Outcome outcome; // OUTCOME_OK or OUTCOME_ERROR
  Conjuncts conjuncts;
  Slots binds; // the variables that are its own

  // What an ISL triple does not say, and a report needs.
  const char *kind; // of the error; NULL if only the error value tells
  Conjuncts check;  // with a `kind`: the facts under which the callee's check fails
  bool reported;    // the error is the callee's own bug
  bool adverse;     // the inputs are freed, aliased or otherwise adverse

  // Of a summary:
  Term value;        // the result or the error value; NULL where the conjuncts describe it
  Terms allocations; // the variables that stand for new addresses, in order
  Terms chosen;      // those that stand for the values of `any()`, in order
  const void *notes; // the driver's own
} Postcondition;

typedef struct {
  const Slot *parameters; // NULL if they are the callee's own slots
  const Plan *pre;
  Slots binds; // variables of the precondition, which a case of it may leave open
  Postcondition posts[2];
  size_t post_count;
} Triple;
typedef VEC(Triple) Triples;

// A `.cse` file writes three members of a postcondition as conjuncts that constrain nothing:
// `#kind == "K"`, which the check follows, `#reported == true` and `#adverse == true`.
#define MARK_KIND "#kind"
#define MARK_REPORTED "#reported"
#define MARK_ADVERSE "#adverse"

// The specifications that hold in the mode: plain ones in OX, `under` ones in UX, `exact` in both.
Triples specified_triples(const Decl *function, Mode mode);

// The conjuncts of a separating conjunction, or the assertion itself.
Conjuncts conjuncts_of(const Expr *assertion);

// The part of a precondition that UX cannot consume, or NULL. With `exists`, `\/` or `anyheap`, a
// specification does not say from which of the caller's states a postcondition is reached.
const Expr *hidden_state(const Expr *precondition);
