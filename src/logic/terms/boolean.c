// Types, connectives, conditionals and equality.
#include "logic/boolean.h"

#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/linear.h"
#include "logic/theory.h"

static Term into_branches(Memo memo, Term (*operation)(Type, Term), Type type, Term ite) {
  INVARIANT(ite->kind == TERM_ITE && ite->type == TYPE_ANY);
  Term known = memo_get(memo, ite->id, type);
  if (known) return known;
  Term then = operation(type, ite->args[1]);
  return memo_put(memo, ite->id, type, term_ite(ite->args[0], then, operation(type, ite->args[2])));
}

Term term_is(Type type, Term term) {
  if (type == TYPE_ANY) return term_bool(true);
  if (term->type != TYPE_ANY) return term_bool(term->type == type);
  if (!logic_has_type(type)) return term_bool(false);
  if (term->kind == TERM_ITE) return into_branches(MEMO_IS, term_is, type, term);
  struct TermNode shape = {
      .kind = TERM_IS, .type = TYPE_BOOL, .count = 1, .tested = type, .args = &term};
  return store_intern(&shape, false);
}

Term term_is_nat(Term term) {
  Term typed = term_is(TYPE_INT, term);
  return term_and(typed, term_le(term_int(0), term_as(TYPE_INT, term)));
}

Term term_as(Type type, Term term) {
  if (type == term->type || type == TYPE_ANY) return term;
  if (term->type != TYPE_ANY || type == TYPE_NULL) return term_constant(default_of(type));
  if (term->kind == TERM_ITE) return into_branches(MEMO_AS, term_as, type, term);
  return MAKE(TERM_AS, type, term);
}

Term term_not(Term a) {
  a = term_as(TYPE_BOOL, a);
  if (is_constant(a)) return term_bool(!a->value.boolean);
  return a->kind == TERM_NOT ? a->args[0] : MAKE(TERM_NOT, TYPE_BOOL, a);
}

static TermKind dual(TermKind kind) { return kind == TERM_AND ? TERM_OR : TERM_AND; }

size_t junction_width(TermKind kind, Term term) {
  AUDIT(kind == TERM_AND || kind == TERM_OR);
  if (term->kind == TERM_NOT) return term->args[0]->kind == dual(kind) ? term->args[0]->count : 0;
  return term->kind == kind ? term->count : 0;
}

Term junction_operand(Term term, size_t i) {
  AUDIT(i < junction_width(TERM_AND, term) + junction_width(TERM_OR, term));
  return term->kind == TERM_NOT ? term_not(term->args[0]->args[i]) : term->args[i];
}

static bool among(Terms sorted, Term term) {
  size_t low = 0, high = sorted.count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (sorted.items[middle]->id < term->id)
      low = middle + 1;
    else
      high = middle;
  }
  return low < sorted.count && sorted.items[low] == term;
}

static Term junction(TermKind kind, const Term *terms, size_t count);

// What is left of `operand`, a junction of the other kind, beside its `siblings`:
// `a && (!a || b)` is `a && b`, and `a && (a || b)` is `a`.
static Term absorb(TermKind kind, Term operand, Terms siblings) {
  size_t width = junction_width(dual(kind), operand);
  if (!width || width > SPLICED_WIDTH) return operand;
  SCRATCH(kept);
  for (size_t i = 0; i < width; i++) {
    Term inner = junction_operand(operand, i);
    if (among(siblings, inner)) return term_bool(kind == TERM_AND);
    if (!among(siblings, term_not(inner))) PUSH(&kept, inner);
  }
  return kept.count == width ? operand : junction(dual(kind), kept.items, kept.count);
}

// False if an operand decides the junction.
static bool gather(TermKind kind, Term term, Terms *operands) {
  if (is_constant(term)) return term->value.boolean == (kind == TERM_AND);
  size_t width = junction_width(kind, term);
  if (!width || width > SPLICED_WIDTH)
    PUSH(operands, term);
  else
    for (size_t i = 0; i < width; i++) PUSH(operands, junction_operand(term, i));
  return true;
}

static Term junction(TermKind kind, const Term *terms, size_t count) {
  Term decided = term_bool(kind == TERM_OR);
  SCRATCH(operands);
  for (size_t i = 0; i < count; i++)
    if (!gather(kind, term_as(TYPE_BOOL, terms[i]), &operands)) return decided;
  sort_by_id(operands.items, operands.count);
  size_t distinct = 0;
  EACH (operand, operands)
    if (!distinct || operands.items[distinct - 1] != *operand)
      operands.items[distinct++] = *operand;
  operands.count = distinct;
  if (distinct < 2) return distinct ? operands.items[0] : term_not(decided);
  SCRATCH(reduced);
  bool changed = false;
  EACH (operand, operands) {
    if ((*operand)->kind == TERM_NOT && among(operands, (*operand)->args[0])) return decided;
    // An operand is reduced only by smaller ones, so no two of them justify each other.
    PUSH(&reduced, absorb(kind, *operand, operands));
    changed |= reduced.items[reduced.count - 1] != *operand;
  }
  if (changed) return junction(kind, reduced.items, reduced.count);
  return store_make(kind, TYPE_BOOL, operands.items, operands.count);
}

Term term_all(const Term *terms, size_t count) { return junction(TERM_AND, terms, count); }
Term term_any(const Term *terms, size_t count) { return junction(TERM_OR, terms, count); }

Term term_and(Term a, Term b) {
  if (term_is_true(a)) return term_as(TYPE_BOOL, b);
  return term_is_true(b) ? term_as(TYPE_BOOL, a) : ALL_OF(a, b);
}

Term term_or(Term a, Term b) { return ANY_OF(a, b); }
Term term_implies(Term a, Term b) { return term_or(term_not(a), b); }

static Term boolean_ite(Term test, Term then, Term otherwise) {
  if (term_is_true(then) || then == test) return term_or(test, otherwise);
  if (term_is_false(then)) return term_and(term_not(test), otherwise);
  if (term_is_true(otherwise)) return term_implies(test, then);
  if (term_is_false(otherwise) || otherwise == test) return term_and(test, then);
  return MAKE(TERM_ITE, TYPE_BOOL, test, then, otherwise);
}

Term term_ite(Term test, Term then, Term otherwise) {
  test = term_as(TYPE_BOOL, test);
  if (is_constant(test)) return test->value.boolean ? then : otherwise;
  if (test->kind == TERM_NOT) return term_ite(test->args[0], otherwise, then);
  if (then->kind == TERM_ITE && then->args[0] == test) then = then->args[1];
  if (otherwise->kind == TERM_ITE && otherwise->args[0] == test) otherwise = otherwise->args[2];
  if (then == otherwise) return then;
  Type type = then->type == otherwise->type ? then->type : TYPE_ANY;
  if (type == TYPE_BOOL) return boolean_ite(test, then, otherwise);
  if (is_number(type)) return number_ite(test, then, otherwise);
  return MAKE(TERM_ITE, type, test, then, otherwise);
}

Term plain_eq(Term a, Term b) {
  return a->id < b->id ? MAKE(TERM_EQ, TYPE_BOOL, a, b) : MAKE(TERM_EQ, TYPE_BOOL, b, a);
}

static Term boolean_eq(Term a, Term b) {
  if (is_constant(b)) return b->value.boolean ? a : term_not(a);
  if (a->kind == TERM_NOT) return term_ne(a->args[0], b);
  if (b->kind == TERM_NOT) return term_ne(a, b->args[0]);
  return plain_eq(a, b);
}

static Term string_eq(Term a, Term b) {
  INVARIANT(!is_constant(a) || is_constant(b));
  if (is_constant(a)) return term_bool(false);
  if (is_constant(b) && is_choice_of_constants(a)) {
    Term then = term_eq(a->args[1], b);
    return term_ite(a->args[0], then, term_eq(a->args[2], b));
  }
  return plain_eq(a, b);
}

Term term_eq(Term a, Term b) {
  if (a == b) return term_bool(true);
  if (a->type != b->type) {
    if (b->type == TYPE_ANY) return term_eq(b, a);
    if (a->type != TYPE_ANY) return term_bool(false);
    Term typed = term_is(b->type, a);
    return term_and(typed, term_eq(term_as(b->type, a), b));
  }
  if (is_constant(a) && !is_constant(b)) return term_eq(b, a);
  switch (a->type) {
  case TYPE_BOOL: return boolean_eq(a, b);
  case TYPE_INT:
  case TYPE_RAT: return number_eq(a, b);
  case TYPE_STR: return string_eq(a, b);
  case TYPE_ANY: return plain_eq(a, b);
  default: return theory_of_type(a->type)->equal(a, b);
  }
}

Term term_ne(Term a, Term b) { return term_not(term_eq(a, b)); }
