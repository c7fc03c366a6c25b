// One path through a function as an ISL triple, in terms of its parameters and its anti-heap alone.
// Its conjuncts are facts, each an EXPR_TERM, and resources whose arguments are such.
#pragma once

#include "biabduce/abduction/history.h"
#include "biabduce/abduction/inputs.h"
#include "engine/commands/triple.h"

// The `notes` of its postcondition: what a caller's history needs of the path.
typedef struct {
  Terms parameters;
  Terms leaked; // the allocations that are reported as leaks
  VEC(Comparison) comparisons;
  Term tested;   // a list of the inputs that it tested, in the calls that had returned by its end
  Term operands; // of its fault
  bool no_round; // one of its loops ran no round
} PathNotes;

// False if the anti-heap cannot be put in order: the ins of each resource must be known from what
// comes before it. The exit's state holds no predicate. With no `exit->before`, the check is all
// that the path says of its inputs.
bool triple_of_path(const Model *model, const Exit *exit, Terms parameters, Triple *triple);

// The parts of such a triple.
Triple path_triple(const Model *model, Conjuncts precondition, Postcondition post);
Conjuncts precondition_of(const Triple *triple);
Expr *term_conjunct(Term term);
Expr *atom_conjunct(size_t resource, const Term *args, size_t count);
Term conjunct_terms(const Expr *atom); // its arguments, as a list
