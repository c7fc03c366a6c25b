// Sums and comparisons in canonical form.
#include "logic/linear.h"

#include "base/invariant.h"
#include "logic/boolean.h"
#include "logic/list.h"

#include <string.h>

void linear_start(Linear *linear, Type type) {
  INVARIANT(is_number(type));
  linear->type = type;
  linear->constant = number_of(type, 0);
  linear->monomials.items = linear->room;
  linear->monomials.count = 0;
  linear->monomials.capacity = COUNT_OF(linear->room);
}

// How many monomials have an atom that is no younger. Mostly that is all of them.
static size_t place_of(const Linear *linear, Term atom) {
  const Monomial *items = linear->monomials.items;
  size_t low = 0, high = linear->monomials.count;
  if (!high || items[high - 1].atom->id <= atom->id) return high;
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    if (items[middle].atom->id <= atom->id)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

void linear_add_atom(Linear *linear, Term atom, Value coefficient) {
  INVARIANT(atom->type == linear->type && coefficient.type == linear->type);
  AUDIT(!is_constant(atom));
  size_t count = linear->monomials.count, at = place_of(linear, atom);
  if (at && linear->monomials.items[at - 1].atom == atom) {
    Monomial *same = &linear->monomials.items[at - 1];
    same->coefficient = value_add(same->coefficient, coefficient);
    if (value_sign(same->coefficient)) return;
    memmove(same, same + 1, (count - at) * sizeof *same);
    linear->monomials.count--;
  } else if (value_sign(coefficient)) {
    PUSH(&linear->monomials, (Monomial){atom, coefficient});
    Monomial *place = &linear->monomials.items[at];
    if (at < count) memmove(place + 1, place, (count - at) * sizeof *place);
    *place = (Monomial){atom, coefficient};
  }
}

bool is_narrow_sum(Term term) {
  if (term->kind != TERM_SUM) return false;
  return term->count - is_constant(term->args[term->count - 1]) <= SUM_WIDTH;
}

// A product that would pass the limit on numbers is left as it was written, and is an atom.
static bool is_scaled_atom(Term term) {
  if (term->kind != TERM_MUL || !is_constant(term->args[0])) return false;
  Term rest = term->args[1];
  return !is_constant(rest) && !is_narrow_sum(rest) && !is_scaled_atom(rest);
}

Monomial monomial_of(Term term) {
  if (is_scaled_atom(term)) return (Monomial){term->args[1], term->args[0]->value};
  return (Monomial){term, number_of(term->type, 1)};
}

void linear_add(Linear *linear, Term term, Value factor) {
  AUDIT(term->type == linear->type && factor.type == linear->type);
  if (is_constant(term))
    linear->constant = value_add(linear->constant, value_mul(term->value, factor));
  else if (is_narrow_sum(term))
    for (uint32_t i = 0; i < term->count; i++) linear_add(linear, term->args[i], factor);
  else if (is_scaled_atom(term))
    linear_add_atom(linear, term->args[1], value_mul(term->args[0]->value, factor));
  else
    linear_add_atom(linear, term, factor);
}

void linear_of(Linear *linear, Term term) {
  linear_start(linear, term->type);
  linear_add(linear, term, number_of(term->type, 1));
}

static Term monomial_term(Monomial monomial) {
  AUDIT(value_sign(monomial.coefficient) != 0);
  if (number_is(monomial.coefficient, 1)) return monomial.atom;
  return MAKE(TERM_MUL, monomial.atom->type, term_constant(monomial.coefficient), monomial.atom);
}

Term linear_term(const Linear *linear) {
  Term room[COUNT_OF(linear->room)];
  Terms operands = {room, 0, COUNT_OF(room)};
  EACH (monomial, linear->monomials) PUSH(&operands, monomial_term(*monomial));
  if (!operands.count || value_sign(linear->constant))
    PUSH(&operands, term_constant(linear->constant));
  if (operands.count == 1) return operands.items[0];
  return store_make(TERM_SUM, linear->type, operands.items, operands.count);
}

static Term side(const Linear *linear, int sign) {
  Linear part;
  linear_start(&part, linear->type);
  EACH (monomial, linear->monomials)
    if (value_sign(monomial->coefficient) == sign)
      linear_add_atom(&part, monomial->atom,
                      sign < 0 ? value_neg(monomial->coefficient) : monomial->coefficient);
  return linear_term(&part);
}

void linear_sides(Term form, Term *positive, Term *negative) {
  Linear linear;
  linear_of(&linear, form);
  AUDIT(value_sign(linear.constant) == 0);
  *positive = side(&linear, 1);
  *negative = side(&linear, -1);
}

Type common_type(Term a, Term b) {
  return a->type == TYPE_RAT || b->type == TYPE_RAT ? TYPE_RAT : TYPE_INT;
}

// `a + sign * b`
static void combine(Linear *linear, Term a, Term b, int sign) {
  Type type = common_type(a, b);
  linear_of(linear, term_as(type, a));
  linear_add(linear, term_as(type, b), number_of(type, sign));
}

Term term_add(Term a, Term b) {
  Linear sum;
  combine(&sum, a, b, 1);
  return linear_term(&sum);
}

Term term_sub(Term a, Term b) {
  Linear difference;
  combine(&difference, a, b, -1);
  return linear_term(&difference);
}

Term term_neg(Term a) { return term_sub(term_constant(number_of(common_type(a, a), 0)), a); }

Term number_sum(const Term *terms, size_t count) {
  INVARIANT(count > 0);
  Linear sum;
  linear_of(&sum, terms[0]);
  for (size_t i = 1; i < count; i++) linear_add(&sum, terms[i], number_of(sum.type, 1));
  return linear_term(&sum);
}

static void find_shared(const Linear *a, const Linear *b, Linear *shared) {
  linear_start(shared, a->type);
  size_t j = 0;
  EACH (x, a->monomials) {
    while (j < b->monomials.count && b->monomials.items[j].atom->id < x->atom->id) j++;
    if (j < b->monomials.count && b->monomials.items[j].atom == x->atom &&
        value_equal(b->monomials.items[j].coefficient, x->coefficient))
      linear_add_atom(shared, x->atom, x->coefficient);
  }
}

// As `linear_of`, but a wide sum is taken apart too.
static void spread(Linear *linear, Term term) {
  linear_start(linear, term->type);
  bool sum = term->kind == TERM_SUM;
  for (uint32_t i = 0; i < (sum ? term->count : 1); i++)
    linear_add(linear, sum ? term->args[i] : term, number_of(term->type, 1));
}

// What the two branches share stays outside: `c ? s + 1 : s` is `s + (c ? 1 : 0)`.
Term number_ite(Term test, Term then, Term otherwise) {
  INVARIANT(then->type == otherwise->type && then != otherwise);
  Linear a, b, shared;
  linear_of(&a, then);
  linear_of(&b, otherwise);
  find_shared(&a, &b, &shared);
  if (!shared.monomials.count) { // a branch may have just grown wide
    spread(&a, then);
    spread(&b, otherwise);
    find_shared(&a, &b, &shared);
  }
  if (!shared.monomials.count) return MAKE(TERM_ITE, a.type, test, then, otherwise);
  EACH (x, shared.monomials) {
    linear_add_atom(&a, x->atom, value_neg(x->coefficient));
    linear_add_atom(&b, x->atom, value_neg(x->coefficient));
  }
  then = linear_term(&a);
  linear_add(&shared, term_ite(test, then, linear_term(&b)), number_of(a.type, 1));
  return linear_term(&shared);
}

// Takes the constant out of `linear`, and divides the rest so that its first coefficient is
// positive and, on Ints, all are coprime (on Rats, the first is one). Gives the divisor.
static Value make_primitive(Linear *linear) {
  INVARIANT(linear->monomials.count > 0);
  Value divisor = linear->monomials.items[0].coefficient;
  linear->constant = number_of(linear->type, 0);
  if (linear->type == TYPE_INT && !is_unit(divisor)) {
    int sign = value_sign(divisor);
    EACH (monomial, linear->monomials) divisor = value_gcd(divisor, monomial->coefficient);
    if (value_sign(divisor) != sign) divisor = value_neg(divisor);
  }
  if (!number_is(divisor, 1))
    EACH (monomial, linear->monomials)
      monomial->coefficient = value_div(monomial->coefficient, divisor);
  AUDIT(value_sign(linear->monomials.items[0].coefficient) > 0);
  return divisor;
}

// Whether a primitive form is a sum of lengths, and so not negative.
static bool counts_elements(const Linear *form) {
  EACH (monomial, form->monomials)
    if (monomial->atom->kind != TERM_LEN || value_sign(monomial->coefficient) < 0) return false;
  return true;
}

static Term compare_branches(Term (*compare)(Term, Term), Term ite, Term constant) {
  INVARIANT(is_choice_of_constants(ite) && is_constant(constant));
  Term then = compare(ite->args[1], constant);
  return term_ite(ite->args[0], then, compare(ite->args[2], constant));
}

// The length of a slice or a repetition is `max(0, extent)`. This gives the extent, or NULL if
// `form` is no such length.
static Term unclamped(Term form) {
  return form->kind == TERM_LEN ? list_extent(form->args[0]) : NULL;
}

static Term form_at_most(Term form, Term bound) {
  if (unclamped(form)) return term_le(unclamped(form), bound);
  if (is_choice_of_constants(form)) return compare_branches(term_le, form, bound);
  return MAKE(TERM_LE, TYPE_BOOL, form, bound);
}

static Term at_most(const Linear *form, Value bound) {
  AUDIT(!value_sign(form->constant) && bound.type == form->type);
  if (value_sign(bound) <= 0 && counts_elements(form)) {
    if (value_sign(bound)) return term_bool(false);
    SCRATCH(empties);
    EACH (monomial, form->monomials) PUSH(&empties, form_at_most(monomial->atom, term_int(0)));
    return term_all(empties.items, empties.count);
  }
  Term left = linear_term(form);
  return form_at_most(left, term_constant(bound));
}

Term term_le(Term a, Term b) {
  Linear form;
  combine(&form, a, b, -1);
  if (!form.monomials.count) return term_bool(value_sign(form.constant) <= 0);
  Value bound = value_neg(form.constant), divisor = make_primitive(&form);
  if (value_sign(divisor) > 0) return at_most(&form, value_div(bound, divisor));
  if (form.type == TYPE_RAT) {
    Term right = linear_term(&form);
    return MAKE(TERM_LE, TYPE_BOOL, term_constant(value_div(bound, divisor)), right);
  }
  // -form <= k, for k rounded down, is !(form <= -k - 1).
  Value k = value_div(bound, value_neg(divisor));
  return term_not(at_most(&form, value_sub(value_int(-1), k)));
}

Term term_lt(Term a, Term b) { return term_not(term_le(b, a)); }

Term number_eq(Term a, Term b) {
  INVARIANT(is_number(a->type) && a->type == b->type);
  Linear form;
  combine(&form, a, b, -1);
  if (!form.monomials.count) return term_bool(!value_sign(form.constant));
  Value total = value_neg(form.constant), divisor = make_primitive(&form);
  if (form.type == TYPE_INT && value_sign(value_mod(total, divisor))) return term_bool(false);
  total = value_div(total, divisor);
  if (value_sign(total) <= 0 && counts_elements(&form)) return at_most(&form, total);
  Term divisibility = remainders_eq(&form, total);
  if (divisibility) return divisibility;
  Term left = linear_term(&form), right = term_constant(total);
  if (unclamped(left)) return term_eq(unclamped(left), right);
  if (is_choice_of_constants(left)) return compare_branches(term_eq, left, right);
  return MAKE(TERM_EQ, TYPE_BOOL, left, right);
}
