// Symbolic memory and facts of the `c` model, in C. A value is called after the parameter or the
// lvalue that holds it at the start: `valid(list->count) && list->count > 3`.
#pragma once

#include "c/wording/lvalues.h"
#include "logic/pc.h"
#include "logic/print.h"

typedef struct Phrasing Phrasing;

// `anti_heap` is what the path of `pc` starts with, as that has solved it.
Phrasing *phrasing_of(const Catalogue *catalogue, const Decl *function, Terms parameters,
                      const Pc *pc, Atoms anti_heap);

Map with_named_variables(const Phrasing *phrasing, Map variables); // by id

const char *anti_heap_in_c(Phrasing *phrasing); // "emp" if it is empty

// Leaves out what C's types say already. What C cannot say is one `…`. "true" if nothing is left.
const char *facts_in_c(Phrasing *phrasing, Terms facts);

// What has changed in the memory `after`, and the result, if that is not NULL. From now on what the
// memory held at the start is `old(…)`.
const char *outcome_in_c(Phrasing *phrasing, Atoms after, Term result);
