// Bounds on a linear form, by Fourier-Motzkin elimination over the few facts that are linked to it.
// Leaving a row out, for want of room or on overflow, only loosens the answer.
#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/linear.h"
#include "logic/normalize.h"
#include "logic/solve.h"

#include <stdlib.h>

enum { GOAL = ELIMINATED_ATOMS, LIMIT, COLUMNS }; // the columns after the atoms'

// The sum of each coefficient times its atom, the form among them, is at most `at[LIMIT]`.
typedef struct {
  int64_t at[COLUMNS];
  bool strict;
} Row;

typedef struct {
  Normalizer *normalizer;
  Type type;
  size_t atom_count, row_count, relation_count;
  Term atoms[ELIMINATED_ATOMS], relations[ELIMINATED_SUMS];
  Row rows[ELIMINATED_ROWS];
} System;

static uint64_t rows_made;

uint64_t elimination_work(void) { return rows_made; }

static int64_t gcd(int64_t a, int64_t b) {
  while (b) {
    int64_t rest = a % b;
    a = b;
    b = rest;
  }
  return llabs(a);
}

// `*sum += a * b`; false on overflow, or at the one number that has no negation.
static bool add_product(int64_t *sum, int64_t a, int64_t b) {
  int64_t product;
  return !__builtin_mul_overflow(a, b, &product) && !__builtin_add_overflow(*sum, product, sum) &&
         *sum != INT64_MIN;
}

// Divides by the common factor, which on Ints rounds the limit down.
static void add_row(System *system, Row row) {
  INVARIANT(system->type == TYPE_RAT || !row.strict);
  rows_made++;
  int64_t divisor = 0;
  for (size_t i = 0; i < LIMIT && divisor != 1; i++) divisor = gcd(row.at[i], divisor);
  if (!divisor) return;
  if (system->type == TYPE_RAT) divisor = gcd(divisor, row.at[LIMIT]);
  if (divisor > 1) {
    bool rounded_up = row.at[LIMIT] % divisor < 0;
    for (size_t i = 0; i < COLUMNS; i++) row.at[i] /= divisor;
    row.at[LIMIT] -= rounded_up;
  }
  if (system->row_count < ELIMINATED_ROWS) system->rows[system->row_count++] = row;
}

// Adds `sign * value` to a cell. The row so far has been multiplied by `*scale`, which grows to
// clear denominators.
static bool add_cell(Row *row, int64_t *scale, size_t column, Value value, int sign) {
  Value top = value, bottom = value_int(1);
  if (value.type == TYPE_RAT) {
    top = value_numerator(value);
    bottom = value_denominator(value);
  }
  AUDIT(value_sign(bottom) > 0 && *scale > 0);
  int64_t cell = 0;
  if (top.big || bottom.big || !add_product(&cell, top.small, *scale * sign)) return false;
  for (size_t i = 0; bottom.small > 1 && i < COLUMNS; i++)
    if (!add_product(&row->at[i], row->at[i], bottom.small - 1)) return false;
  return add_product(scale, *scale, bottom.small - 1) && add_product(&row->at[column], cell, 1);
}

static bool column_of(System *system, Term atom, size_t *column) {
  AUDIT(atom->type == system->type);
  for (*column = 0; *column < system->atom_count; ++*column)
    if (system->atoms[*column] == atom) return true;
  if (system->atom_count == ELIMINATED_ATOMS) return false;
  system->atoms[system->atom_count++] = atom;
  return true;
}

// The row `sign * (term - goal * form) <= sign * bound`.
static void add_bound(System *system, const Linear *term, int goal, Bound bound, int sign) {
  if (!bound.finite) return;
  Row row = {.strict = bound.strict};
  int64_t scale = 1, coefficient = -(int64_t)goal * sign;
  row.at[GOAL] = coefficient;
  size_t column;
  EACH (monomial, term->monomials)
    if (!column_of(system, monomial->atom, &column) ||
        !add_cell(&row, &scale, column, monomial->coefficient, sign))
      return;
  if (add_cell(&row, &scale, LIMIT, value_sub(bound.value, term->constant), sign))
    add_row(system, row);
}

static void add_range(System *system, Term term, int goal, Interval range) {
  if (term->type != system->type) return;
  Linear linear;
  linear_of(&linear, term);
  add_bound(system, &linear, goal, range.high, 1);
  add_bound(system, &linear, goal, range.low, -1);
}

static void add_literal(System *system, Term literal) {
  Term form;
  Interval range;
  if (literal->kind == TERM_AND)
    for (uint32_t i = 0; i < literal->count; i++) add_literal(system, literal->args[i]);
  else if (interval_of_literal(literal, &form, &range))
    add_range(system, form, 0, range);
}

static void add_relations(System *system, Term atom) {
  const Pc *pc = system->normalizer->pc;
  const Use *use = map_get(pc->relations, atom->id);
  for (int scanned = 0; use && scanned < USES_SCANNED; use = use->earlier, scanned++) {
    size_t seen = 0;
    while (seen < system->relation_count && system->relations[seen] != use->subject) seen++;
    if (seen < system->relation_count || seen == ELIMINATED_SUMS) continue;
    const Entry *entry = entry_of(pc, use->subject);
    if (!entry || entry->value) continue;
    system->relations[system->relation_count++] = use->subject;
    add_range(system, use->subject, 0, entry->range);
  }
}

// Other facts may show that an unknown divisor is positive, or only that it is not zero.
static void add_remainder(System *system, Term atom) {
  Term zero = term_int(0), divisor = atom->args[1];
  bool positive = quickly_holds(system->normalizer, term_lt(zero, divisor));
  if (positive) add_literal(system, term_lt(atom, divisor));
  if (positive || quickly_holds(system->normalizer, term_ne(divisor, zero)))
    add_literal(system, term_le(zero, atom));
}

static void add_division(System *system, Term atom) {
  Term a = atom->args[0], b = atom->args[1];
  Bound least = bounds_by_arithmetic(system->normalizer->pc, b).low;
  if (!least.finite || value_sign(least.value) <= 0) {
    if (atom->kind == TERM_MOD) add_remainder(system, atom);
  } else if (is_constant(b)) {
    Term quotient = term_div(a, b), remainder = term_sub(a, term_mul(b, quotient));
    if (atom->kind == TERM_MOD)
      add_literal(system, term_eq(atom, remainder));
    else
      add_range(system, remainder, 0,
                (Interval){bound_at(value_int(0)), bound_at(value_sub(b->value, value_int(1)))});
  } else if (atom->kind == TERM_MOD) {
    add_literal(system, term_lt(atom, b));
  }
}

// The application whose value or length `atom` is, or NULL.
static Term application_in(Term atom) {
  Term inner = without_coercion(atom->kind == TERM_LEN ? atom->args[0] : atom);
  return inner->kind == TERM_APPLY ? inner : NULL;
}

static bool is_small_division(Term atom) {
  return (atom->kind == TERM_DIV || atom->kind == TERM_MOD) && atom->type == TYPE_INT &&
         node_of(atom)->size <= SMALL_TERM;
}

// What the atom's operator says of it.
static void add_meaning(System *system, Term atom) {
  Term application = application_in(atom);
  if (application) add_literal(system, call_ensures(system->normalizer, application));
  if (is_small_division(atom)) add_division(system, atom);
  if (atom->kind == TERM_LEN && list_extent(atom->args[0]))
    add_literal(system, term_le(list_extent(atom->args[0]), atom));
}

static bool combine(const Row *upper, const Row *lower, size_t column, Row *sum) {
  AUDIT(upper->at[column] > 0 && lower->at[column] < 0);
  *sum = (Row){.strict = upper->strict || lower->strict};
  for (size_t i = 0; i < COLUMNS; i++)
    if (!add_product(&sum->at[i], upper->at[i], -lower->at[column]) ||
        !add_product(&sum->at[i], lower->at[i], upper->at[column]))
      return false;
  INVARIANT(sum->at[column] == 0);
  return true;
}

static void eliminate(System *system, size_t column) {
  Row involved[ELIMINATED_ROWS];
  size_t count = 0, kept = 0;
  for (size_t i = 0; i < system->row_count; i++)
    *(system->rows[i].at[column] ? &involved[count++] : &system->rows[kept++]) = system->rows[i];
  system->row_count = kept;
  Row sum;
  for (size_t i = 0; i < count; i++)
    for (size_t j = 0; involved[i].at[column] > 0 && j < count; j++)
      if (involved[j].at[column] < 0 && combine(&involved[i], &involved[j], column, &sum))
        add_row(system, sum);
}

// The atom whose elimination makes the fewest rows; GOAL if none is left.
static size_t cheapest_column(const System *system) {
  size_t best = GOAL, best_cost = SIZE_MAX;
  for (size_t column = 0; column < system->atom_count; column++) {
    size_t uppers = 0, lowers = 0;
    for (size_t i = 0; i < system->row_count; i++) {
      uppers += system->rows[i].at[column] > 0;
      lowers += system->rows[i].at[column] < 0;
    }
    if (uppers + lowers && uppers * lowers < best_cost) {
      best = column;
      best_cost = uppers * lowers;
    }
  }
  return best;
}

// For a row in which only the form is left. On Ints its coefficient is 1 or -1.
static Interval row_interval(const System *system, const Row *row) {
  int64_t coefficient = row->at[GOAL], limit = row->at[LIMIT];
  INVARIANT(system->type == TYPE_INT ? llabs(coefficient) == 1 : coefficient != 0);
  if (coefficient < 0) limit = -limit;
  Bound bound = {true, row->strict,
                 system->type == TYPE_INT ? value_int(limit)
                                          : value_rat(limit, llabs(coefficient))};
  return coefficient > 0 ? (Interval){.high = bound} : (Interval){.low = bound};
}

static bool may_be_linked(const Pc *pc, Term form) {
  for (uint32_t i = 0; i < (form->kind == TERM_SUM ? form->count : 1); i++) {
    Term atom = monomial_of(form->kind == TERM_SUM ? form->args[i] : form).atom;
    if (application_in(atom) || is_small_division(atom) || map_get(pc->relations, atom->id) ||
        (atom->kind == TERM_LEN && list_extent(atom->args[0])))
      return true;
  }
  return false;
}

Interval bounds_by_elimination(Normalizer *normalizer, Term form) {
  AUDIT(is_number(form->type));
  Interval bounds = {0};
  if (!may_be_linked(normalizer->pc, form) || is_passed_over(form)) return bounds;
  System system;
  system.normalizer = normalizer;
  system.type = form->type;
  system.atom_count = system.row_count = system.relation_count = 0;
  add_range(&system, form, 1, interval_at(number_of(form->type, 0)));
  if (system.row_count != 2) return bounds;
  for (size_t i = 0; i < system.atom_count; i++) {
    add_meaning(&system, system.atoms[i]);
    add_relations(&system, system.atoms[i]);
  }
  if (system.row_count == 2) return bounds;
  for (size_t i = 0; i < system.atom_count; i++)
    add_range(&system, system.atoms[i], 0, bounds_by_arithmetic(normalizer->pc, system.atoms[i]));
  for (size_t column; (column = cheapest_column(&system)) != GOAL;) eliminate(&system, column);
  for (size_t i = 0; i < system.row_count; i++)
    bounds = interval_meet(bounds, row_interval(&system, &system.rows[i]));
  return bounds;
}
