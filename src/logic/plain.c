#include "logic/plain.h"

#include "logic/linear.h"
#include "logic/normalize.h"

enum { MAX_RELATIONS = 8 }; // that elimination is trusted to have checked in full

static bool is_free(Term atom) {
  return (atom->kind == TERM_LEN ? atom->args[0] : atom)->kind == TERM_VARIABLE;
}

// A sum of free atoms. On Ints the coefficients are 1 or -1, for which elimination is exact enough.
static bool is_plain_sum(Term term) {
  Linear sum;
  linear_of(&sum, term);
  EACH (monomial, sum.monomials)
    if (!is_free(monomial->atom) || (sum.type == TYPE_INT && !is_unit(monomial->coefficient)))
      return false;
  return true;
}

static bool is_unrelated(const Pc *pc, Term atom) {
  return is_free(atom) && !map_get(pc->relations, atom->id);
}

// Whether the atom can take infinitely many values, whatever the others are.
static bool is_loose(const Pc *pc, Term atom) {
  if (!is_unrelated(pc, atom) || atom->type == TYPE_BOOL) return false;
  if (atom->type != TYPE_INT) return true;
  Interval bounds = bounds_by_arithmetic(pc, atom);
  return !bounds.low.finite || !bounds.high.finite;
}

static bool is_plain_disequality(const Pc *pc, Term a, Term b, bool strictly) {
  if (!is_number(a->type)) return (is_free(a) || is_ground(a)) && (is_free(b) || is_ground(b));
  if (!is_plain_sum(a)) return false;
  if (!strictly || is_unrelated(pc, a)) return true;
  for (uint32_t i = 0; a->kind == TERM_SUM && i < a->count; i++)
    if (is_loose(pc, monomial_of(a->args[i]).atom)) return true;
  return false;
}

// For a false conjunction: whether it is `x == constant`, on a variable of no known type.
static bool is_plain_inequation(Term conjunction) {
  Term test = conjunction->args[0], equation = conjunction->args[1];
  if (conjunction->count != 2 || test->kind != TERM_IS || equation->kind != TERM_EQ) return false;
  bool constant_first = is_ground(equation->args[0]);
  return is_free(test->args[0]) && is_ground(equation->args[!constant_first]) &&
         without_coercion(equation->args[constant_first]) == test->args[0];
}

static bool is_plain_entry(const Pc *pc, const Entry *entry, bool strictly) {
  Term subject = entry->subject, value = entry->value;
  if (!value) return is_plain_sum(subject);
  switch (subject->kind) {
  case TERM_IS: return is_free(subject->args[0]);
  case TERM_EQ:
    return term_is_false(value) &&
           is_plain_disequality(pc, subject->args[0], subject->args[1], strictly);
  case TERM_AND: return is_plain_inequation(subject);
  case TERM_LEN: return is_free(subject) && is_plain_sum(value);
  case TERM_FORALL: return !strictly && term_is_true(value);
  case TERM_DEFINED: return !strictly;
  default:
    return !strictly && without_coercion(subject)->kind == TERM_APPLY &&
           (is_typing(entry) || subject->type == TYPE_LIST);
  }
}

static bool is_plain_key(const Pc *pc, Term key) {
  bool offset = key->kind == TERM_SUM && key->count == 2 && is_constant(key->args[1]);
  return is_ground(key) || is_loose(pc, offset ? key->args[0] : key);
}

bool is_plainly_possible(const Pc *pc, Slice slice, bool strictly) {
  size_t relations = 0;
  EACH (entry, slice.entries) {
    relations += (*entry)->subject->kind == TERM_SUM;
    if (relations > MAX_RELATIONS || !is_plain_entry(pc, *entry, strictly)) return false;
  }
  EACH (key, slice.keys)
    if (strictly && !is_plain_key(pc, *key)) return false;
  return true;
}

bool has_unconstrained_variable(const Pc *pc, Term literal) {
  Term form;
  Interval range;
  if (!interval_of_literal(literal->kind == TERM_NOT ? literal->args[0] : literal, &form, &range))
    return false;
  Linear sum;
  linear_of(&sum, form);
  EACH (monomial, sum.monomials) {
    Term atom = monomial->atom;
    if (atom->kind == TERM_VARIABLE && !entry_of(pc, atom) && !map_get(pc->uses, atom->id) &&
        !map_get(pc->apart, atom->id) && is_pivot(&sum, monomial))
      return true;
  }
  return false;
}
