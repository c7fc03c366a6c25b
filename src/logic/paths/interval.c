#include "logic/interval.h"

#include "base/invariant.h"
#include "logic/linear.h"
#include "logic/theory.h"

// Whether `a` excludes all that `b` does; `side` is 1 for lower bounds and -1 for upper ones.
static bool as_tight(Bound a, Bound b, int side) {
  if (!a.finite || !b.finite) return !b.finite;
  int order = value_compare(a.value, b.value) * side;
  return order > 0 || (!order && (a.strict || !b.strict));
}

Interval interval_meet(Interval a, Interval b) {
  return (Interval){as_tight(a.low, b.low, 1) ? a.low : b.low,
                    as_tight(a.high, b.high, -1) ? a.high : b.high};
}

bool interval_includes(Interval whole, Interval part) {
  return as_tight(part.low, whole.low, 1) && as_tight(part.high, whole.high, -1);
}

static Interval hull(Interval a, Interval b) {
  return (Interval){as_tight(a.low, b.low, 1) ? b.low : a.low,
                    as_tight(a.high, b.high, -1) ? b.high : a.high};
}

static bool is_bounded(Interval interval) { return interval.low.finite && interval.high.finite; }

bool interval_is_empty(Interval interval) {
  if (!is_bounded(interval)) return false;
  int order = value_compare(interval.low.value, interval.high.value);
  return order > 0 || (!order && (interval.low.strict || interval.high.strict));
}

bool interval_is_point(Interval interval) {
  return is_bounded(interval) && !interval.low.strict && !interval.high.strict &&
         value_equal(interval.low.value, interval.high.value);
}

static bool bound_has_type(Bound bound, Type type) {
  return !bound.finite || (bound.value.type == type && (type == TYPE_RAT || !bound.strict));
}

bool interval_has_type(Interval interval, Type type) {
  return is_number(type) && bound_has_type(interval.low, type) &&
         bound_has_type(interval.high, type);
}

bool interval_of_literal(Term literal, Term *form, Interval *interval) {
  bool negated = literal->kind == TERM_NOT;
  Term atom = negated ? literal->args[0] : literal;
  if (atom->kind != TERM_LE &&
      (atom->kind != TERM_EQ || negated || !is_number(atom->args[0]->type)))
    return false;
  bool reversed = is_constant(atom->args[0]);
  *form = atom->args[reversed];
  INVARIANT(is_constant(atom->args[!reversed]) && !is_constant(*form));
  Bound bound = bound_at(atom->args[!reversed]->value);
  if (negated && (*form)->type == TYPE_INT)
    bound.value = value_add(bound.value, value_int(1));
  else
    bound.strict = negated;
  *interval = atom->kind == TERM_EQ ? (Interval){bound, bound}
              : reversed != negated ? (Interval){.low = bound}
                                    : (Interval){.high = bound};
  AUDIT(interval_has_type(*interval, (*form)->type));
  return true;
}

Term interval_fact(Term term, Interval interval) {
  INVARIANT(interval_has_type(interval, term->type));
  Bound low = interval.low, high = interval.high;
  if (interval_is_point(interval)) return term_eq(term, term_constant(low.value));
  Term fact = term_bool(true);
  if (low.finite) fact = (low.strict ? term_lt : term_le)(term_constant(low.value), term);
  if (!high.finite) return fact;
  return term_and(fact, (high.strict ? term_lt : term_le)(term, term_constant(high.value)));
}

static Bound add_bounds(Bound a, Bound b) {
  if (!a.finite || !b.finite) return (Bound){0};
  return (Bound){true, a.strict || b.strict, value_add(a.value, b.value)};
}

// A bound that grows too large is dropped.
static Bound scale_bound(Bound bound, Value factor) {
  if (!bound.finite) return bound;
  bound.value = value_mul(bound.value, factor);
  return value_within_limits(bound.value) ? bound : (Bound){0};
}

static Interval scale(Interval interval, Value factor) {
  if (!value_sign(factor)) return interval_at(factor);
  Bound low = scale_bound(interval.low, factor), high = scale_bound(interval.high, factor);
  return value_sign(factor) > 0 ? (Interval){low, high} : (Interval){high, low};
}

static bool is_nonnegative(Interval interval) {
  return interval.low.finite && value_sign(interval.low.value) >= 0;
}

static bool is_positive(Interval interval) {
  return is_nonnegative(interval) && (interval.low.strict || value_sign(interval.low.value));
}

// A strict bound of `a` is treated as if it were not strict, which only widens the result.
static Interval multiply(Interval a, Interval b, Type type) {
  AUDIT(interval_has_type(a, type) && interval_has_type(b, type));
  if (interval_is_empty(a) || interval_is_empty(b)) return interval_is_empty(a) ? a : b;
  if (is_positive(a) && is_positive(b)) {
    Bound low = scale_bound(bound_at(a.low.value), b.low.value);
    low.strict = a.low.strict || b.low.strict;
    return (Interval){low, a.high.finite ? scale_bound(b.high, a.high.value) : a.high};
  }
  if (is_bounded(a)) return hull(scale(b, a.low.value), scale(b, a.high.value));
  if (is_bounded(b)) return multiply(b, a, type);
  if (is_nonnegative(a) && is_nonnegative(b))
    return (Interval){.low = scale_bound(bound_at(a.low.value), b.low.value)};
  if (!a.low.finite && a.high.finite && value_sign(a.high.value) <= 0) {
    Value minus = number_of(type, -1);
    return scale(multiply(b, scale(a, minus), type), minus);
  }
  return (Interval){0};
}

static Interval quotient(Interval a, Interval b) {
  AUDIT(interval_has_type(a, TYPE_INT) && interval_has_type(b, TYPE_INT));
  if (interval_is_empty(a) || interval_is_empty(b)) return interval_is_empty(a) ? a : b;
  if (!is_positive(b)) return (Interval){0};
  if (!interval_is_point(b) && !is_nonnegative(a)) return (Interval){0};
  INVARIANT(!b.low.strict && (!b.high.finite || value_sign(b.high.value) > 0));
  if (a.high.finite) a.high.value = value_div(a.high.value, b.low.value);
  if (a.low.finite)
    a.low.value = b.high.finite ? value_div(a.low.value, b.high.value) : value_int(0);
  return a;
}

static Interval remainder_of(Interval a, Interval b) {
  AUDIT(interval_has_type(a, TYPE_INT) && interval_has_type(b, TYPE_INT));
  if (interval_is_empty(a) || interval_is_empty(b)) return interval_is_empty(a) ? a : b;
  Interval range = {.low = bound_at(value_int(0))};
  if (is_nonnegative(a)) range.high = a.high;
  if (!is_positive(b)) b = scale(b, value_int(-1));
  if (!is_positive(b)) return is_nonnegative(a) ? range : (Interval){0};
  return interval_meet(range, (Interval){.high = add_bounds(b.high, bound_at(value_int(-1)))});
}

// An operand that is not negative bounds the result.
static Interval masked_by(Interval mask) {
  return is_nonnegative(mask) ? (Interval){bound_at(value_int(0)), mask.high} : (Interval){0};
}

static Interval add(Interval a, Interval b) {
  return (Interval){add_bounds(a.low, b.low), add_bounds(a.high, b.high)};
}

// A branch is taken only where `test` holds, which bounds maxima and absolute values.
static Interval branch_interval(Term test, Term branch, IntervalOf operand, const void *context) {
  Interval bounds = operand(context, branch), range;
  Term form;
  if (is_constant(branch) || !interval_of_literal(test, &form, &range) ||
      form->type != branch->type)
    return bounds;
  Term less = term_sub(branch, form), more = term_add(branch, form);
  bounds = interval_meet(bounds, add(operand(context, less), range));
  return interval_meet(bounds,
                       add(operand(context, more), scale(range, number_of(form->type, -1))));
}

// The atom without its factor, or NULL if it has no such factor.
static Term cofactor(Term atom, Term factor) {
  if (atom == factor) return term_constant(number_of(atom->type, 1));
  if (atom->kind != TERM_MUL || is_constant(atom->args[0])) return NULL;
  return atom->args[0] == factor ? atom->args[1] : atom->args[1] == factor ? atom->args[0] : NULL;
}

// `sum` divided by `factor`, or NULL if some operand is no multiple of it.
static Term divide_all(Term sum, Term factor) {
  Linear rest;
  linear_start(&rest, sum->type);
  for (uint32_t i = 0; i < sum->count; i++) {
    Monomial monomial = monomial_of(sum->args[i]);
    Term other = cofactor(monomial.atom, factor);
    if (!other) return NULL;
    linear_add(&rest, other, monomial.coefficient);
  }
  return linear_term(&rest);
}

// Multiplying out hides signs: `q - q * r` is positive where `q * (1 - r)` plainly is.
static Interval sum_interval(Term sum, IntervalOf operand, const void *context) {
  Interval bounds = operand(context, sum->args[0]);
  for (uint32_t i = 1; i < sum->count && (bounds.low.finite || bounds.high.finite); i++)
    bounds = add(bounds, operand(context, sum->args[i]));
  Term last = monomial_of(sum->args[sum->count - 1]).atom;
  for (uint32_t i = 0; last->kind == TERM_MUL && i < 2; i++) {
    Term factor = last->args[i], rest = divide_all(sum, factor);
    if (rest)
      bounds = interval_meet(bounds,
                             multiply(operand(context, factor), operand(context, rest), sum->type));
  }
  return bounds;
}

Interval interval_of_operator(Term term, IntervalOf operand, const void *context) {
  AUDIT(is_number(term->type));
  Interval natural = {.low = bound_at(number_of(term->type, 0))};
  const Term *args = term->args;
  if (has_trait(term->kind, OPERATOR_NATURAL)) return natural;
  switch (term->kind) {
  case TERM_CONSTANT: return interval_at(term->value);
  case TERM_ITE: {
    Interval then = branch_interval(args[0], args[1], operand, context);
    return hull(then, branch_interval(term_not(args[0]), args[2], operand, context));
  }
  case TERM_SUM: return sum_interval(term, operand, context);
  case TERM_MUL: {
    if (is_constant(args[0])) return scale(operand(context, args[1]), args[0]->value);
    Interval product = multiply(operand(context, args[0]), operand(context, args[1]), term->type);
    return args[0] == args[1] ? interval_meet(product, natural) : product;
  }
  case TERM_DIV:
    if (term->type != TYPE_INT) return (Interval){0};
    return quotient(operand(context, args[0]), operand(context, args[1]));
  case TERM_MOD: return remainder_of(operand(context, args[0]), operand(context, args[1]));
  case TERM_BIT_AND:
    return interval_meet(masked_by(operand(context, args[0])),
                         masked_by(operand(context, args[1])));
  case TERM_POWER: return (Interval){.low = bound_at(value_int(1))};
  default: return (Interval){0};
  }
}
