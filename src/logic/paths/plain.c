#include "logic/plain.h"

#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/linear.h"
#include "logic/normalize.h"

typedef struct {
  const Pc *pc;
  bool strictly;
  bool elements; // of lists count as free: no universal fact is there to constrain them
} Judge;

static bool is_loose(const Judge *judge, Term atom);

// Whether the atom can take any value that its own bounds allow.
static bool is_free(const Judge *judge, Term atom) {
  const Term *args = atom->args;
  switch (atom->kind) {
  case TERM_VARIABLE: return true;
  case TERM_LEN: return is_free(judge, args[0]);
  case TERM_NTH: return judge->elements && is_free(judge, args[0]);
  case TERM_MOD: return !judge->strictly && is_constant(args[1]) && is_loose(judge, args[0]);
  case TERM_AS:
    return !judge->strictly && is_free(judge, args[0]) &&
           !entry_of(judge->pc, term_is(atom->type, args[0]));
  default: return false;
  }
}

// A sum of free atoms. On Ints the coefficients are 1 or -1, for which elimination is exact enough.
static bool is_plain_sum(const Judge *judge, Term term) {
  Linear sum;
  linear_of(&sum, term);
  EACH (monomial, sum.monomials)
    if (!is_free(judge, monomial->atom) ||
        (sum.type == TYPE_INT && !is_unit(monomial->coefficient)))
      return false;
  return true;
}

static bool is_unrelated(const Judge *judge, Term atom) {
  return is_free(judge, atom) && !map_get(judge->pc->relations, atom->id);
}

// Whether the atom can take infinitely many values, whatever the others are.
static bool is_loose(const Judge *judge, Term atom) {
  if (!is_unrelated(judge, atom) || atom->type == TYPE_BOOL) return false;
  if (atom->type != TYPE_INT) return true;
  Interval bounds = bounds_by_arithmetic(judge->pc, atom);
  return !bounds.low.finite || !bounds.high.finite;
}

static bool is_plain_disequality(const Judge *judge, Term a, Term b) {
  INVARIANT(a->type == b->type);
  if (!is_number(a->type))
    return (is_free(judge, a) || is_ground(a)) && (is_free(judge, b) || is_ground(b));
  if (!is_plain_sum(judge, a)) return false;
  if (!judge->strictly || is_unrelated(judge, a)) return true;
  for (uint32_t i = 0; a->kind == TERM_SUM && i < a->count; i++)
    if (is_loose(judge, monomial_of(a->args[i]).atom)) return true;
  return false;
}

// For a false conjunction: whether it is `x == constant`, on a variable of no known type.
static bool is_plain_inequation(const Judge *judge, Term conjunction) {
  Term test = conjunction->args[0], equation = conjunction->args[1];
  if (conjunction->count != 2 || test->kind != TERM_IS || equation->kind != TERM_EQ) return false;
  bool constant_first = is_ground(equation->args[0]);
  return is_free(judge, test->args[0]) && is_ground(equation->args[!constant_first]) &&
         without_coercion(equation->args[constant_first]) == test->args[0];
}

static bool is_plain_entry(const Judge *judge, const Entry *entry) {
  Term subject = entry->subject, value = entry->value;
  if (!value) return is_plain_sum(judge, subject);
  switch (subject->kind) {
  case TERM_IS: return is_free(judge, subject->args[0]);
  case TERM_EQ:
    return term_is_false(value) && is_plain_disequality(judge, subject->args[0], subject->args[1]);
  case TERM_AND: return is_plain_inequation(judge, subject);
  case TERM_LEN: return is_free(judge, subject) && is_plain_sum(judge, value);
  case TERM_FORALL: return !judge->strictly && term_is_true(value);
  case TERM_DEFINED: return !judge->strictly;
  default:
    if (is_free(judge, subject))
      return is_typing(entry) ||
             (is_number(value->type) ? is_plain_sum(judge, value)
                                     : is_ground(value) || is_free(judge, value));
    return !judge->strictly && without_coercion(subject)->kind == TERM_APPLY &&
           (is_typing(entry) || subject->type == TYPE_LIST);
  }
}

static bool is_plain_key(const Judge *judge, Term key) {
  bool offset = key->kind == TERM_SUM && key->count == 2 && is_constant(key->args[1]);
  return is_ground(key) || is_loose(judge, offset ? key->args[0] : key);
}

bool is_plainly_possible(const Pc *pc, Slice slice, bool strictly) {
  Judge judge = {pc, strictly, !strictly};
  EACH (entry, slice.entries) judge.elements &= !is_quantifier((*entry)->subject);
  size_t relations = 0;
  EACH (entry, slice.entries) {
    relations += (*entry)->subject->kind == TERM_SUM;
    if (relations > PLAIN_SUMS || !is_plain_entry(&judge, *entry)) return false;
  }
  EACH (key, slice.keys)
    if (strictly && !is_plain_key(&judge, *key)) return false;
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
