// Patterns: each takes a value apart, and gives the condition under which that is right.
#include "base/invariant.h"
#include "engine/expressions/eval.h"

static Term match_list(Eval *eval, const Pattern *pattern, Term list) {
  Term all = term_eq(term_len(list), term_int((int64_t)pattern->count));
  for (size_t i = 0; i < pattern->count; i++)
    all = term_and(all,
                   match_pattern(eval, &pattern->parts[i], term_nth(list, term_int((int64_t)i))));
  return all;
}

static Term match_cons(Eval *eval, const Pattern *pattern, Term list) {
  INVARIANT(pattern->count == 2);
  Term length = term_len(list);
  Term head = match_pattern(eval, &pattern->parts[0], term_nth(list, term_int(0)));
  Term tail = match_pattern(eval, &pattern->parts[1], term_slice(list, term_int(1), length));
  return ALL_OF(term_lt(term_int(0), length), head, tail);
}

static Term match_concat(Eval *eval, const Pattern *pattern, Term list) {
  INVARIANT((pattern->kind == PATTERN_BEFORE || pattern->kind == PATTERN_AFTER) &&
            pattern->count == 1);
  Denotation known = denote(eval, pattern->expr);
  Term length = term_len(list), size = term_len(known.value);
  bool known_first = pattern->kind == PATTERN_AFTER;
  Term middle = known_first ? size : term_sub(length, size);
  Term front = term_slice(list, term_int(0), middle), back = term_slice(list, middle, length);
  Term rest = match_pattern(eval, &pattern->parts[0], known_first ? back : front);
  return ALL_OF(known.defined, term_le(size, length),
                term_eq(known.value, known_first ? front : back), rest);
}

static Term undo_offset(PatternKind kind, Type type, Term value, Term offset) {
  value = term_as(type, value);
  offset = term_as(type, offset);
  return kind == PATTERN_PLUS ? term_sub(value, offset) : term_add(value, offset);
}

static Term match_offset(Eval *eval, const Pattern *pattern, Term value) {
  INVARIANT(pattern->count == 1);
  Denotation known = denote(eval, pattern->expr);
  Term ints = term_and(term_is(TYPE_INT, value), term_is(TYPE_INT, known.value));
  Term rats = term_and(term_is(TYPE_RAT, value), term_is(TYPE_RAT, known.value));
  Term as_int = undo_offset(pattern->kind, TYPE_INT, value, known.value);
  Term as_rat = undo_offset(pattern->kind, TYPE_RAT, value, known.value);
  Term part = term_is_false(rats)   ? as_int
              : term_is_false(ints) ? as_rat
                                    : term_ite(ints, as_int, as_rat);
  return ALL_OF(known.defined, term_or(ints, rats), match_pattern(eval, &pattern->parts[0], part));
}

Term match_pattern(Eval *eval, const Pattern *pattern, Term value) {
  INVARIANT(value != NULL);
  if (pattern->kind == PATTERN_BIND) {
    Type type = pattern->expr && pattern->expr->term ? pattern->expr->term->type : TYPE_ANY;
    eval->env = map_put(eval->env, pattern->slot, type == TYPE_ANY ? value : term_as(type, value));
    return type == TYPE_ANY ? term_bool(true) : term_is(type, value);
  }
  if (pattern->kind == PATTERN_KNOWN) {
    Denotation known = denote(eval, pattern->expr);
    return term_and(known.defined, term_eq(known.value, value));
  }
  value = pc_simplify(eval->pc, value);
  if (pattern->kind == PATTERN_PLUS || pattern->kind == PATTERN_MINUS)
    return match_offset(eval, pattern, value);
  Term list = term_as(TYPE_LIST, value);
  Term parts = pattern->kind == PATTERN_LIST   ? match_list(eval, pattern, list)
               : pattern->kind == PATTERN_CONS ? match_cons(eval, pattern, list)
                                               : match_concat(eval, pattern, list);
  return term_and(term_is(TYPE_LIST, value), parts);
}
