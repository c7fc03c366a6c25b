// Shorthands for the terms of these tests.
#pragma once

#include "logic/smt.h"
#include "logic/solve.h"

#include <criterion/criterion.h>

#define N(number) term_int(number)
#define INT(name) Term name = term_fresh(TYPE_INT, #name)
#define LIST(name) Term name = term_fresh(TYPE_LIST, #name)
#define ANY(name) Term name = term_fresh(TYPE_ANY, #name)
#define NIL term_list(NULL, 0)
#define CHECK(...) smt_check(TERM_ARRAY(__VA_ARGS__), true)

Term tail_of(Term xs);
Term in_range(Term xs, Term index);
Term all_ints(Term xs);
Term sorted(Term xs);

// Applications of recursive functions, made anew for each call of `reset_terms`.
void reset_terms(void);
Term reversed(Term xs);
Term total(Term xs);
Term alternating(Term xs); // first - second + third ...: like a sum, but with no law for joins
Term occurrences(Term item, Term xs);
