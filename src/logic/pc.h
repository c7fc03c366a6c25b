// Path conditions: persistent conjunctions of Bool terms, which answer most questions themselves.
// They keep variables in solved form, and know types, bounds and disequalities.
#pragma once

#include "logic/term.h"

typedef struct Pc Pc;

typedef enum {
  EFFORT_QUICK,  // never asks the solver
  EFFORT_BRANCH, // asks it, on the facts that bear on the question, unless the answer looks plain
  EFFORT_FULL,   // always asks it before giving up, on all the facts
} Effort;

// Only IMPOSSIBLE is a proof. POSSIBLE means that no contradiction was found, and UNDECIDED that
// the solver ran out of resources while it looked.
typedef enum { IMPOSSIBLE, POSSIBLE, UNDECIDED } Possibility;

const Pc *pc_true(void);
// NULL, here and below, is a path condition found to be contradictory; it is accepted as input too.
const Pc *pc_assume(const Pc *pc, Term fact);

// Assumes that `key` differs from every term whose id is a key of `others`, in time independent of
// their number. Each of those was itself the `key` of an earlier call on this path.
const Pc *pc_assume_apart(const Pc *pc, Term key, Map others);

// The normal form: a term that equals `term` wherever `pc` holds. A variable whose type is known
// becomes a term of that type, and a Bool term that is quickly decided becomes a constant.
Term pc_simplify(const Pc *pc, Term term);

Possibility pc_admits(const Pc *pc, Term fact, Effort effort);
// The solver's later attempts are slow to give up on quantifiers and calls. This is the full
// effort, but it makes only the first attempt on those that do not bear on the fact, and then sets
// `*spared`. If `spared` is NULL it spares nothing.
Possibility pc_admits_sparingly(const Pc *pc, Term fact, bool *spared);
// For a warning: it spares what it can.
bool pc_is_plainly_impossible(const Pc *pc);
bool pc_entails(const Pc *pc, Term fact, Effort effort);

// The Int that `term` must be, if `pc` fixes one.
bool pc_fixes(const Pc *pc, Term term, Effort effort, int64_t *number);

// `a` extends `base` with `test` and more, and `b` with its negation and more. Gives their
// disjunction, or NULL if that would lose information.
const Pc *pc_merge(const Pc *base, Term test, const Pc *a, const Pc *b);

// Facts in normal form whose conjunction, with the solved variables and what was assumed apart, is
// `pc`. A solved variable occurs in none of them: `pc_simplify` gives its value.
Terms pc_facts(const Pc *pc);
// The disequalities that `pc_assume_apart` gave, in normal form. Quadratic.
Terms pc_apart_facts(const Pc *pc);
