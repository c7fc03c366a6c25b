// List operators, simplified with the help of whatever is known.
#pragma once

#include "logic/theory.h"

Term list_build(const Oracle *oracle, TermKind kind, const Term *args, size_t count);

Term list_join(const Oracle *oracle, const Term *lists, size_t count);
Term list_eq(Term a, Term b);
// The length of a slice or a repetition, unless that would be negative. NULL for any other list.
Term list_extent(Term list);
