#include "support.h"

TestSuite(proofs, .init = reset_terms);

// The goal follows from the facts, and does not from all but the first of them.
static void needs_first(Term goal, const Term *facts, size_t count) {
  cr_expect_eq(CHECK(term_all(facts, count), term_not(goal)), IMPOSSIBLE);
  cr_expect_eq(CHECK(term_all(facts + 1, count - 1), term_not(goal)), POSSIBLE);
}
#define PROVES(goal, ...) needs_first(goal, TERM_ARRAY(__VA_ARGS__))

Test(proofs, values_have_one_type) {
  ANY(x);
  ANY(y);
  PROVES(term_eq(x, y), term_is(TYPE_INT, x), term_is(TYPE_INT, y), term_le(x, y), term_le(y, x));
  PROVES(term_ne(x, term_str("b")), term_eq(x, term_str("a")));
  PROVES(term_is(TYPE_LIST, x), term_lt(N(0), term_len(x)));
}

Test(proofs, division_is_total) {
  INT(a);
  INT(b);
  PROVES(term_eq(term_mod(a, b), a), term_eq(b, N(0)));
  PROVES(term_eq(term_div(a, b), N(0)), term_eq(b, N(0)));
  PROVES(term_lt(term_mod(a, b), b), term_lt(N(0), b));
  PROVES(term_eq(term_add(term_mul(b, term_div(a, b)), term_mod(a, b)), N(5)), term_eq(a, N(5)));
}

Test(proofs, facts_reach_the_parts_of_a_list_and_back) {
  LIST(a);
  LIST(b);
  INT(k);
  PROVES(all_ints(term_concat(a, b)), all_ints(a), all_ints(b));
  PROVES(all_ints(b), all_ints(term_concat(a, b)));
  PROVES(all_ints(tail_of(a)), all_ints(a));
  PROVES(all_ints(term_update(a, k, N(3))), all_ints(a));
  PROVES(sorted(b), sorted(term_concat(a, b)));
}

Test(proofs, lists_with_the_same_elements_are_equal) {
  LIST(a);
  INT(k);
  Term rejoined = term_update(term_update(a, k, N(0)), N(0), term_nth(a, N(0)));
  PROVES(term_eq(rejoined, a), term_eq(term_nth(a, k), N(0)));
  PROVES(term_eq(reversed(rejoined), reversed(a)), term_eq(term_nth(a, k), N(0)));
}

Test(proofs, membership) {
  LIST(a);
  INT(k);
  ANY(v);
  PROVES(term_member(term_nth(a, k), a), in_range(a, k));
  PROVES(term_is(TYPE_INT, v), all_ints(a), term_member(v, a));
  PROVES(term_member(v, a), term_ne(v, N(1)), term_member(v, term_update(a, k, N(1))));
}

Test(proofs, a_quantifier_that_feeds_itself_stops) {
  LIST(xs);
  INT(i);
  Term parent = term_nth(xs, term_div(term_sub(i, N(1)), N(2)));
  Term heap = term_forall(i, N(1), term_len(xs), term_le(parent, term_nth(xs, i)));
  PROVES(term_le(term_nth(xs, N(0)), term_nth(xs, N(4))), term_lt(N(4), term_len(xs)), heap);
}

Test(proofs, a_quantifier_without_elements_is_instantiated) {
  INT(n);
  INT(d);
  INT(i);
  Term prime = term_forall(i, N(2), n, term_ne(term_mod(n, i), N(0)));
  PROVES(term_ne(term_mod(n, d), N(0)), prime, term_le(N(2), d), term_lt(d, n));
}

Test(proofs, functions_unfold) {
  LIST(xs);
  ANY(v);
  PROVES(term_eq(total(term_cons(v, xs)), N(7)), term_eq(total(xs), N(4)), term_eq(v, N(3)));
  Term digits = LIST_OF(v, N(2), N(3), N(4), N(5), N(6));
  PROVES(term_eq(reversed(digits), LIST_OF(N(6), N(5), N(4), N(3), N(2), N(1))), term_eq(v, N(1)));
}

Test(proofs, sums_split_at_joins_slices_and_updates) {
  LIST(a);
  LIST(b);
  INT(k);
  PROVES(term_eq(total(term_concat(a, b)), total(a)), term_eq(total(b), N(0)));
  Term longer = total(term_slice(a, N(0), term_add(k, N(1))));
  PROVES(term_eq(longer, term_add(total(term_slice(a, N(0), k)), N(5))),
         term_eq(term_nth(a, k), N(5)));
  PROVES(term_eq(total(term_update(a, k, N(0))), total(a)), term_eq(term_nth(a, k), N(0)));
  PROVES(term_eq(reversed(term_concat(a, b)), term_concat(b, reversed(a))),
         term_eq(reversed(b), b));
}

Test(proofs, a_law_that_is_false_is_not_used) {
  LIST(a);
  LIST(b);
  Term parts = term_add(alternating(a), alternating(b));
  cr_expect_neq(CHECK(term_ne(alternating(term_concat(a, b)), parts)), IMPOSSIBLE);
}

static Term same_counts(Term xs, Term ys) {
  INT(i);
  Term item = term_nth(xs, i);
  return term_forall(i, N(0), term_len(xs), term_eq(occurrences(item, xs), occurrences(item, ys)));
}

Test(proofs, quantifiers_over_values_apply_to_members) {
  LIST(a);
  LIST(b);
  ANY(v);
  PROVES(term_eq(occurrences(v, a), occurrences(v, b)), term_member(v, a), same_counts(a, b));
}

Test(proofs, multiples_of_one_number_are_apart) {
  INT(q);
  INT(r);
  INT(b);
  PROVES(term_eq(term_div(term_add(term_mul(q, b), r), b), q), term_lt(r, b), term_le(N(0), r));
}
