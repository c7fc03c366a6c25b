#include "logic/theory.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"

Term theory_apply(TermKind kind, const Term *args, size_t count) {
  const Theory *theory = theory_of_kind(kind);
  INVARIANT(theory != NULL);
  if (kind == TERM_LIST) return term_list(args, count); // it needs no copy of its operands
  SCRATCH(typed);
  for (size_t i = 0; i < count; i++)
    PUSH(&typed, term_as(operand_type(&theory->operators[kind], i), args[i]));
  return theory->build(NULL, kind, typed.items, count);
}

Term theory_resolve(const Oracle *oracle, Term term) {
  if (!has_trait(term->kind, OPERATOR_CHOICE | OPERATOR_CONDITIONAL)) return term;
  return theory_of_kind(term->kind)->build(oracle, term->kind, term->args, term->count);
}

static bool is_value(Term term, Value *value) {
  return is_ground(term) && term_to_value(term, value) && value_within_limits(*value);
}

Term theory_fold(TermKind kind, const Term *args, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (!is_ground(args[i])) return NULL;
  Value *values = NEW_ARRAY(Value, count), value;
  for (size_t i = 0; i < count; i++)
    if (!is_value(args[i], &values[i])) return NULL;
  bool folded = theory_of_kind(kind)->evaluate(kind, values, count, &(size_t){0}, &value);
  return folded ? term_constant(value) : NULL;
}

Term theory_fold_equation(Term a, Term b) {
  Value x, y;
  return is_value(a, &x) && is_value(b, &y) ? term_bool(value_equal(x, y)) : NULL;
}

bool spend_evaluation(size_t *steps, size_t more) {
  *steps += more;
  return *steps <= EVALUATION_STEPS;
}
