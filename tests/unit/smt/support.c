#include "support.h"

#include "base/region.h"

static Function *reverse, *sum, *zigzag, *count;

Term tail_of(Term xs) { return term_slice(xs, N(1), term_len(xs)); }

Term in_range(Term xs, Term index) {
  return term_and(term_le(N(0), index), term_lt(index, term_len(xs)));
}

Term all_ints(Term xs) {
  INT(i);
  return term_forall(i, N(0), term_len(xs), term_is(TYPE_INT, term_nth(xs, i)));
}

Term sorted(Term xs) {
  INT(i);
  INT(j);
  Term ordered = term_le(term_nth(xs, i), term_nth(xs, j));
  return term_forall(i, N(0), term_len(xs), term_forall(j, i, term_len(xs), ordered));
}

Term reversed(Term xs) { return term_apply(reverse, &xs); }
Term total(Term xs) { return term_apply(sum, &xs); }
Term alternating(Term xs) { return term_apply(zigzag, &xs); }
Term occurrences(Term item, Term xs) { return term_apply(count, (Term[]){item, xs}); }

// Its last parameter is a list, and it is defined for every list.
static Function *on_lists(const char *name, const Term *parameters, size_t arity) {
  Term is_list = term_is(TYPE_LIST, parameters[arity - 1]);
  return BOX(Function, intern(name), arity, duplicate(parameters, arity * sizeof(Term)),
             .domain = is_list, .requires = is_list);
}

void reset_terms(void) {
  logic_reset();
  ANY(xs);
  ANY(v);
  Term empty = term_eq(term_len(xs), N(0)), head = term_nth(xs, N(0)), tail = tail_of(xs);

  reverse = on_lists("rev", &xs, 1);
  reverse->body = term_ite(empty, NIL, term_concat(reversed(tail), LIST_OF(head)));
  reverse->ensures =
      term_and(term_is(TYPE_LIST, reversed(xs)), term_eq(term_len(reversed(xs)), term_len(xs)));

  sum = on_lists("sum", &xs, 1);
  sum->body = term_ite(empty, N(0), term_add(head, total(tail)));
  sum->ensures = term_is(TYPE_INT, total(xs));

  zigzag = on_lists("alternating", &xs, 1);
  zigzag->body = term_ite(empty, N(0), term_sub(head, alternating(tail)));
  zigzag->ensures = term_is(TYPE_INT, alternating(xs));

  count = on_lists("count", (Term[]){v, xs}, 2);
  Term one = term_ite(term_eq(head, v), N(1), N(0));
  count->body = term_ite(empty, N(0), term_add(one, occurrences(v, tail)));
  count->ensures = term_is_nat(occurrences(v, xs));
}
