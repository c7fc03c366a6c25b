// What the rest of this layer needs of the connectives.
#pragma once

#include "logic/store.h"

// How many operands `term` has when read as a TERM_AND or a TERM_OR, perhaps by De Morgan's laws;
// zero if it is no such junction.
size_t junction_width(TermKind kind, Term term);
Term junction_operand(Term term, size_t i);

Term plain_eq(Term a, Term b); // a TERM_EQ, with no simplification

// Comparing such a term with a constant leaves only its test.
static inline bool is_choice_of_constants(Term term) {
  return term->kind == TERM_ITE && is_constant(term->args[1]) && is_constant(term->args[2]);
}
