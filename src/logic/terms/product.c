// Products, quotients and remainders.
#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/budget.h"
#include "logic/linear.h"

// Counts no further than the limit needs: a product that is left alone may share its factors.
static void gather_factors(Term term, Terms *factors) {
  if (factors->count > PRODUCT_DEGREE) return;
  if (term->kind != TERM_MUL || is_constant(term->args[0])) {
    PUSH(factors, term);
    return;
  }
  gather_factors(term->args[0], factors);
  gather_factors(term->args[1], factors);
}

static Term plain_product(Term a, Term b) {
  INVARIANT(a->type == b->type);
  bool in_order = is_constant(a) != is_constant(b) ? is_constant(a) : a->id <= b->id;
  return in_order ? MAKE(TERM_MUL, a->type, a, b) : MAKE(TERM_MUL, a->type, b, a);
}

// The factors of both, in order of id, nested to the right.
static Term multiply_atoms(Term a, Term b) {
  INVARIANT(!is_constant(a) && !is_constant(b));
  SCRATCH(factors);
  gather_factors(a, &factors);
  gather_factors(b, &factors);
  if (factors.count > PRODUCT_DEGREE) return plain_product(a, b);
  sort_by_id(factors.items, factors.count);
  Term product = factors.items[factors.count - 1];
  for (size_t i = factors.count - 1; i--;)
    product = MAKE(TERM_MUL, a->type, factors.items[i], product);
  return product;
}

static bool within_limits(const Linear *linear) {
  EACH (monomial, linear->monomials)
    if (!value_within_limits(monomial->coefficient)) return false;
  return value_within_limits(linear->constant);
}

Term term_mul(Term a, Term b) {
  Type type = common_type(a, b);
  a = term_as(type, a);
  b = term_as(type, b);
  Linear x, y, product;
  linear_of(&x, a);
  linear_of(&y, b);
  size_t monomials = x.monomials.count * y.monomials.count;
  if (monomials > SUM_WIDTH || (monomials && node_of(a)->size + node_of(b)->size > COPIED_NODES))
    return plain_product(a, b);
  linear_start(&product, type);
  linear_add(&product, b, x.constant);
  EACH (left, x.monomials) {
    linear_add_atom(&product, left->atom, value_mul(left->coefficient, y.constant));
    EACH (right, y.monomials)
      linear_add_atom(&product, multiply_atoms(left->atom, right->atom),
                      value_mul(left->coefficient, right->coefficient));
  }
  return within_limits(&product) ? linear_term(&product) : plain_product(a, b);
}

// NULL if the product has no such factor.
static Term without_factor(Term product, Term factor) {
  if (product == factor) return term_constant(number_of(factor->type, 1));
  for (size_t i = 0; product->kind == TERM_MUL && i < 2; i++) {
    Term rest =
        node_of(product)->size <= PRODUCT_NODES ? without_factor(product->args[i], factor) : NULL;
    if (rest) return term_mul(rest, product->args[!i]);
  }
  return NULL;
}

Term coefficient_of(Term sum, Term factor) {
  Linear whole, result;
  linear_of(&whole, sum);
  linear_start(&result, sum->type);
  EACH (monomial, whole.monomials) {
    Term rest = without_factor(monomial->atom, factor);
    if (rest) linear_add(&result, rest, monomial->coefficient);
  }
  return linear_term(&result);
}

// Writes `dividend` as `divisor * quotient + rest`, moving what it can to the quotient. The rest
// has the dividend's remainder.
static Term divide_out(Term dividend, Value divisor, Linear *quotient) {
  INVARIANT(dividend->type == TYPE_INT && divisor.type == TYPE_INT);
  Linear whole, rest;
  linear_of(&whole, dividend);
  linear_start(quotient, TYPE_INT);
  linear_start(&rest, TYPE_INT);
  quotient->constant = value_div(whole.constant, divisor);
  rest.constant = value_mod(whole.constant, divisor);
  EACH (monomial, whole.monomials) {
    if (value_sign(value_mod(monomial->coefficient, divisor)))
      linear_add_atom(&rest, monomial->atom, monomial->coefficient);
    else
      linear_add_atom(quotient, monomial->atom, value_div(monomial->coefficient, divisor));
  }
  return linear_term(&rest);
}

static bool is_zero(Term term) { return is_constant(term) && !value_sign(term->value); }

Term term_div(Term a, Term b) {
  Type type = common_type(a, b);
  a = term_as(type, a);
  b = term_as(type, b);
  if (is_zero(a) || is_zero(b)) return term_constant(number_of(type, 0));
  if (!is_constant(b)) return MAKE(TERM_DIV, type, a, b);
  if (type == TYPE_RAT) return term_mul(a, term_constant(value_div(value_rat(1, 1), b->value)));
  Linear quotient;
  Term rest = divide_out(a, b->value, &quotient);
  if (!is_constant(rest)) linear_add_atom(&quotient, MAKE(TERM_DIV, type, rest, b), value_int(1));
  return linear_term(&quotient);
}

// Sees through conditionals and wide sums, for as long as `*budget` lasts.
static bool is_multiple(Term term, Value divisor, int *budget) {
  if (is_constant(term)) return !value_sign(value_mod(term->value, divisor));
  if (--*budget < 0) {
    budget_met("a dividend is too large to be searched for its factors");
    return false;
  }
  if (term->kind == TERM_MUL)
    return is_multiple(term->args[0], divisor, budget) ||
           is_multiple(term->args[1], divisor, budget);
  if (term->kind != TERM_SUM && term->kind != TERM_ITE) return false;
  for (uint32_t i = term->kind == TERM_ITE; i < term->count; i++)
    if (!is_multiple(term->args[i], divisor, budget)) return false;
  return true;
}

Term term_mod(Term a, Term b) {
  a = term_as(TYPE_INT, a);
  b = term_as(TYPE_INT, b);
  if (is_zero(a) || is_zero(b)) return a;
  if (a == b) return term_int(0);
  if (is_constant(b)) {
    Linear quotient;
    a = divide_out(a, b->value, &quotient);
    if (is_constant(a)) return a;
    if (is_multiple(a, b->value, &(int){PRODUCT_NODES})) return term_int(0);
  }
  return a->kind == TERM_MOD && a->args[1] == b ? a : MAKE(TERM_MOD, TYPE_INT, a, b);
}

// The dividend with each remainder by `divisor` replaced by its own dividend: a congruent number.
static Term unreduced(Term dividend, Term divisor) {
  Linear sum, congruent;
  linear_of(&sum, dividend);
  linear_start(&congruent, TYPE_INT);
  congruent.constant = sum.constant;
  EACH (monomial, sum.monomials) {
    Term atom = monomial->atom;
    bool reduced = atom->kind == TERM_MOD && atom->args[1] == divisor;
    bool opened = reduced && node_of(atom)->size <= COPIED_NODES;
    linear_add(&congruent, opened ? unreduced(atom->args[0], divisor) : atom,
               monomial->coefficient);
  }
  return linear_term(&congruent);
}

// `number` less the multiple of `divisor` that takes most of the divisor's first atom out of it.
static Term less_multiple(Term number, Term divisor) {
  Linear sum, step;
  linear_of(&sum, number);
  linear_of(&step, divisor);
  if (!step.monomials.count) return number;
  Monomial first = step.monomials.items[0];
  EACH (monomial, sum.monomials) {
    if (monomial->atom != first.atom) continue;
    linear_add(&sum, divisor, value_neg(value_div(monomial->coefficient, first.coefficient)));
    return linear_term(&sum);
  }
  return number;
}

// Whether `divisor` divides `number`, which is not negative. Only zero is a multiple of zero.
static Term divides(Term divisor, int64_t number) {
  INVARIANT(number >= 0 && number <= RESIDUES);
  if (!number) return term_bool(true);
  SCRATCH(cases);
  for (int64_t factor = 1; factor <= number; factor++) {
    if (number % factor) continue;
    PUSH(&cases, term_eq(divisor, term_int(factor)));
    PUSH(&cases, term_eq(divisor, term_int(-factor)));
  }
  return term_any(cases.items, cases.count);
}

Term remainders_eq(const Linear *form, Value total) {
  if (form->monomials.count != 2 || value_sign(total)) return NULL;
  Monomial x = form->monomials.items[0], y = form->monomials.items[1];
  if (x.atom->kind != TERM_MOD || y.atom->kind != TERM_MOD || x.atom->args[1] != y.atom->args[1] ||
      value_sign(value_add(x.coefficient, y.coefficient)))
    return NULL;
  Term divisor = x.atom->args[1];
  Term distance = less_multiple(unreduced(term_sub(x.atom, y.atom), divisor), divisor);
  int64_t steps;
  if (!term_to_small(distance, &steps) || steps < -RESIDUES || steps > RESIDUES) return NULL;
  return divides(divisor, steps < 0 ? -steps : steps);
}
