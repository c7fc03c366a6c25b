// Conjectures about recursive predicates, as the text of lemmas. They depend on the definitions
// alone, so that one proof serves every use.
#pragma once

#include "induction/draft.h"

typedef enum {
  SCHEME_PREPEND, // a node and the subject, which grows at its far end, make a longer one
  SCHEME_JOIN,    // the subject and a `back` that starts where it ends make a `target`
  SCHEME_CONVERT, // the subject alone is a `target`
  SCHEME_PEEL,    // the subject is a base case, or a `target` and the node at its far end
  SCHEME_CUT,     // the subject is a `target` of a given length, and the rest
  SCHEME_SHARE,   // the subject is two with smaller permissions
  SCHEME_GATHER,  // the subject and another over the same nodes add up their permissions
} Scheme;

typedef struct {
  Scheme scheme;
  const Shape *subject, *target;
  const Decl *back; // in a join: the target's predicate, or another of its group
} Topic;

// The proof of a conjecture may use those of a lower level, so none rests on itself.
enum { TOP_LEVEL = 4 };
unsigned topic_level(Topic topic);

// How a parameter of the lemma follows from the instances that are held and wanted.
typedef enum {
  FROM_NOTHING, // it is null
  FROM_HELD,    // it is the argument `held`
  FROM_WANTED,  // it is the argument `wanted`
  FROM_LENGTH,  // or its length
  FROM_EXCESS,  // or what that has beyond the argument `held`
} Origin;

typedef struct {
  Origin origin;
  size_t wanted, held;
} Supply;

typedef struct {
  Phrases lemmas;       // alternatives with the same parameters; none if the scheme does not fit
  bool first_only;      // the first that is proved makes the others useless
  VEC(Supply) supplies; // one for each parameter
} Conjecture;

// The names of the lemmas are not among the program's.
Conjecture conjecture(const Program *program, Topic topic);
