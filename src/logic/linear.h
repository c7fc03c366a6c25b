// Numeric terms as linear combinations of atoms. An atom is any other term, such as a product of
// variables, or a sum too wide to copy at each addition.
#pragma once

#include "logic/store.h"

enum { SUM_WIDTH = 48 };

typedef struct {
  Term atom;
  Value coefficient; // not zero
} Monomial;

// Lives on the stack, and is not copied. Monomials are in order of their atoms' ids.
typedef struct {
  Type type;
  Value constant;
  VEC(Monomial) monomials;
  Monomial room[SUM_WIDTH + 8];
} Linear;

static inline bool is_number(Type type) { return type == TYPE_INT || type == TYPE_RAT; }
static inline Value number_of(Type type, int64_t number) {
  return type == TYPE_RAT ? value_rat(number, 1) : (Value){.type = TYPE_INT, .small = number};
}
static inline bool number_is(Value value, int64_t number) {
  if (value.type == TYPE_INT) return !value.big && value.small == number;
  return value_equal(value, value_rat(number, 1));
}

static inline bool is_unit(Value value) { return number_is(value, 1) || number_is(value, -1); }

void linear_start(Linear *linear, Type type); // zero
void linear_of(Linear *linear, Term term);
void linear_add(Linear *linear, Term term, Value factor);
void linear_add_atom(Linear *linear, Term atom, Value coefficient);
Term linear_term(const Linear *linear);

bool is_narrow_sum(Term term); // one that is spliced into others: see SUM_WIDTH
// An operand of a TERM_SUM that is not its constant.
Monomial monomial_of(Term term);
// Splits a sum with no constant into `*positive - *negative`, with positive coefficients.
void linear_sides(Term form, Term *positive, Term *negative);
// The sum of the monomials that have `factor`, an atom, each with that factor taken out once.
Term coefficient_of(Term sum, Term factor);

Type common_type(Term a, Term b); // that an arithmetic operator works on

// Both operands are Ints, or both Rats.
Term number_eq(Term a, Term b);
Term number_ite(Term test, Term then, Term otherwise);
// `form == total` without its remainders, if it says that two numbers a constant apart have the
// same one: `(i + 2) % n == i % n` says that `n` divides 2. Otherwise NULL.
Term remainders_eq(const Linear *form, Value total);
Term number_sum(const Term *terms, size_t count);
