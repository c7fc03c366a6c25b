// What must be answered without the solver, and at what sizes.
#include "base/region.h"
#include "logic/print.h"
#include "logic/smt.h"
#include "naive.h"

#include <criterion/criterion.h>
#include <string.h>

static Term i, j, k, n, xs, ys, zs, u, v, w, b, p, q, nil, zero, one;

static void start(void) {
  begin(0);
  Term *names[] = {&i, &j, &k, &n, &xs, &ys, &zs, &u, &v, &w, &b, &p, &q};
  for (size_t at = 0; at < COUNT_OF(names); at++) *names[at] = variables[at];
  nil = term_list(NULL, 0);
  zero = term_int(0);
  one = term_int(1);
}

TestSuite(quick, .init = start);

static Term tail(Term list) { return term_slice(list, one, term_len(list)); }
static Term rev(Term list) { return term_apply(&reverse, &list); }

static const Pc *assume_all(const Term *facts, size_t count) {
  const Pc *pc = pc_true();
  for (size_t at = 0; at < count; at++) pc = pc_assume(pc, facts[at]);
  return pc;
}
#define GIVEN(...) assume_all(TERM_ARRAY(__VA_ARGS__))
#define SAME(a, b) cr_assert(a == b, "%s is not %s", show(a), show(b))
#define PROVES(pc, fact)                                                                           \
  cr_assert((pc) && pc_entails(pc, fact, EFFORT_QUICK), "left with %s", show(pc_simplify(pc, fact)))
#define PRINTS(term, text) cr_assert_str_eq(show(term), text)

Test(quick, constants_are_recognised_after_a_reset) {
  logic_reset();
  cr_assert(term_is_true(term_constant(value_bool(true))));
  cr_assert(term_is_false(term_constant(value_bool(false))));
}

Test(quick, polynomials_are_canonical) {
  Term next = term_add(n, one), two = term_int(2);
  SAME(term_mul(n, next), term_add(term_mul(n, n), n));
  SAME(term_lt(term_mul(two, i), term_int(5)), term_le(i, two));
  SAME(term_eq(term_mul(two, i), one), term_bool(false));
  const Pc *pc = GIVEN(term_eq(term_mul(two, k), term_mul(n, term_sub(n, one))));
  PROVES(pc, term_eq(term_mul(two, term_add(n, k)), term_mul(n, next)));
}

Test(quick, lists_cancel) {
  Term list = term_cons(v, xs);
  SAME(term_nth(list, zero), v);
  SAME(tail(list), xs);
  SAME(tail(tail(xs)), term_slice(xs, term_int(2), term_len(xs)));
  SAME(term_eq(list, nil), term_bool(false));
  SAME(term_eq(term_concat(list, zs), term_cons(w, term_concat(ys, zs))),
       term_and(term_eq(v, w), term_eq(xs, ys)));
  const Pc *pc = GIVEN(term_ne(xs, nil));
  PROVES(pc, term_lt(term_len(tail(xs)), term_len(xs)));
  PROVES(pc, term_eq(term_cons(term_nth(xs, zero), tail(xs)), xs));
}

Test(quick, arrays_use_bounds) {
  const Pc *pc = GIVEN(term_le(zero, i), term_lt(i, j), term_lt(j, n), term_eq(n, term_len(xs)));
  PROVES(pc, term_eq(term_nth(term_update(xs, i, v), i), v));
  PROVES(pc, term_eq(term_nth(term_update(xs, i, v), j), term_nth(xs, j)));
  PROVES(pc, term_eq(term_concat(term_slice(xs, zero, i), term_slice(xs, i, n)), xs));
  Term middle = term_div(term_add(i, j), term_int(2));
  PROVES(pc, term_and(term_le(i, middle), term_lt(middle, j)));
  cr_assert_not(pc_entails(pc, term_lt(i, middle), EFFORT_QUICK));
}

Test(quick, disequalities_tighten_and_disjunctions_propagate) {
  PROVES(GIVEN(term_ne(i, n), term_le(i, n)), term_lt(i, n));
  SAME(pc_simplify(GIVEN(term_or(term_lt(i, zero), term_eq(u, one)), term_le(one, i)), u), one);
  PROVES(GIVEN(term_eq(k, term_ite(term_lt(i, j), j, i))), term_and(term_le(i, k), term_le(j, k)));
  PROVES(GIVEN(term_lt(p, q), term_le(q, term_constant(value_rat(1, 2)))),
         term_lt(term_add(p, p), term_constant(value_rat(1, 1))));
}

Test(quick, reversal_keeps_its_invariant) {
  const Pc *pc = GIVEN(term_eq(rev(xs), term_concat(rev(ys), zs)));
  Term rest = term_fresh(TYPE_LIST, "rest");
  PROVES(pc_assume(pc, term_eq(ys, term_cons(v, rest))),
         term_eq(rev(xs), term_concat(rev(rest), term_cons(v, zs))));
  PROVES(pc_assume(pc, term_eq(ys, nil)), term_eq(zs, rev(xs)));
  PROVES(pc, ALL_OF(term_defined(&reverse, &xs), term_is(TYPE_LIST, rev(xs))));
  SAME(pc_simplify(pc_true(), rev(LIST_OF(u, v, w))), LIST_OF(w, v, u));
}

Test(quick, unfolding_does_not_stop_midway) {
  const Pc *pc = GIVEN(term_le(term_int(1000), term_len(xs)));
  SAME(pc_simplify(pc, rev(xs)), term_as(TYPE_LIST, rev(xs)));
}

Test(quick, a_recursive_test_is_not_followed_for_ever) {
  Function countdown = {.name = "countdown", .arity = 1, .parameters = &w};
  Term less = term_sub(w, one), more = term_and(term_lt(zero, w), term_apply(&countdown, &less));
  countdown.body = term_ite(more, u, v);
  countdown.domain = term_is(TYPE_INT, w);
  SAME(pc_simplify(pc_true(), term_apply(&countdown, &n)), term_apply(&countdown, &n));
}

Test(quick, facts_with_no_variable_are_kept) {
  Term squares = term_forall(i, zero, term_int(100), term_ne(term_mul(i, i), term_int(50)));
  cr_assert_null(GIVEN(squares, term_not(squares)));
}

Test(quick, a_value_has_one_of_six_types) {
  const Pc *pc = pc_true();
  for (Type type = TYPE_NULL; type < TYPE_LIST; type++)
    pc = pc_assume(pc, term_not(term_is(type, u)));
  PROVES(pc, term_is(TYPE_LIST, u));
}

Test(quick, long_literals_are_values) {
  Value expected = value_list(NULL, 0), value;
  Term list = nil;
  for (int64_t step = 0; step < 5000; step++) {
    expected = list_cons(value_int(step), expected);
    list = term_cons(term_int(step), list);
  }
  cr_assert(term_to_value(list, &value) && value_equal(value, expected));
  SAME(term_eq(list, term_constant(expected)), term_bool(true));
  SAME(term_nth(list, term_int(4000)), term_int(999));
  cr_assert_not(term_to_value(term_cons(u, list), &value));
}

Test(quick, quantifiers_are_alpha_canonical) {
  Term body = term_le(term_nth(xs, i), k), forall = term_forall(i, zero, n, body);
  SAME(term_forall(j, zero, n, term_le(term_nth(xs, j), k)), forall);
  SAME(term_open(forall, i), body);
  Term moved = term_substitute(forall, map_put(NULL, k->id, i));
  SAME(term_open(moved, j), term_le(term_nth(xs, j), i));
}

Test(quick, quantifiers_simplify_within_their_range) {
  Term element = term_nth(xs, i), typed = term_is(TYPE_INT, element), length = term_len(xs);
  const Pc *pc = GIVEN(term_forall(i, zero, length, typed), term_le(zero, j), term_lt(j, n),
                       term_le(n, length));
  PROVES(pc, term_is(TYPE_INT, term_nth(term_update(xs, k, one), j)));
  cr_assert_not(pc_entails(pc, term_is(TYPE_INT, term_nth(xs, n)), EFFORT_QUICK));
  Term small = term_le(element, k), guarded = ALL_OF(term_lt(i, length), typed, small);
  SAME(pc_simplify(pc, term_forall(i, j, n, guarded)), term_forall(i, j, n, small));
}

Test(quick, merged_branches_keep_their_bounds) {
  const Pc *pc = pc_true();
  Term sum = zero;
  for (int step = 0; step < 200; step++) {
    Term test = term_lt(zero, term_fresh(TYPE_INT, "a"));
    cr_assert_eq(pc_admits(pc, test, EFFORT_BRANCH), POSSIBLE);
    cr_assert_eq(pc_merge(pc, test, pc_assume(pc, test), pc_assume(pc, term_not(test))), pc);
    sum = term_ite(test, term_add(sum, one), sum);
  }
  PROVES(pc, term_and(term_le(zero, sum), term_le(sum, term_int(200))));
  cr_assert_not(pc_entails(pc, term_le(sum, term_int(199)), EFFORT_QUICK));
  cr_assert_eq(smt_statistics().queries, 0);
}

Test(quick, maxima_and_magnitudes_are_bounded) {
  Term greatest = zero, magnitudes = zero;
  for (int step = 0; step < 100; step++) {
    Term a = term_fresh(TYPE_INT, "a");
    greatest = term_ite(term_lt(greatest, a), a, greatest);
    magnitudes = term_add(magnitudes, term_ite(term_lt(a, zero), term_neg(a), a));
  }
  PROVES(pc_true(), term_and(term_le(zero, greatest), term_le(zero, magnitudes)));
}

Test(quick, shares_of_a_fraction_are_positive) {
  Term none = term_constant(value_rat(0, 1)), whole = term_constant(value_rat(1, 1));
  const Pc *pc = GIVEN(term_lt(none, p), term_le(p, whole), term_lt(none, q), term_lt(q, whole));
  PROVES(pc, term_lt(none, term_mul(p, q)));
  PROVES(pc, term_lt(none, term_mul(p, term_sub(whole, q))));
}

Test(quick, alignment_carries_over_offsets) {
  Term width = term_int(16);
  const Pc *pc = GIVEN(term_eq(term_mod(i, width), zero));
  SAME(pc_simplify(pc, term_mod(term_add(i, term_int(24)), width)), term_int(8));
}

Test(quick, many_keys_take_linear_space) {
  const Pc *pc = pc_true();
  Map keys = NULL;
  Term key = NULL;
  for (int step = 0; step < 10000; step++) {
    key = step ? term_fresh(TYPE_ANY, "p") : u;
    pc = pc_assume_apart(pc_assume(pc, term_is_nat(key)), key, keys);
    keys = map_put(keys, key->id, key);
  }
  PROVES(pc, term_ne(u, key));
  cr_assert_null(pc_assume_apart(pc_assume(pc, term_eq(w, key)), w, keys));
  PROVES(pc_assume(pc, term_eq(u, term_add(i, j))), term_ne(term_sub(key, j), i));
  cr_assert_eq(pc_admits(pc, term_eq(v, key), EFFORT_BRANCH), POSSIBLE);
  cr_assert_eq(pc_admits(pc, term_bool(true), EFFORT_FULL), POSSIBLE);
  cr_assert_eq(smt_statistics().queries, 0);
  cr_assert_lt(region_bytes_in_use(), 100U << 20);
}

Test(quick, long_chains_take_linear_space) {
  Term sum = zero, list = nil, all = b;
  for (int step = 0; step < 50000; step++) {
    Term fresh = term_fresh(TYPE_INT, "a");
    sum = term_add(sum, fresh);
    list = term_cons(fresh, list);
    all = term_and(all, term_le(zero, fresh));
  }
  SAME(term_len(list), term_int(50000));
  cr_assert_lt(region_bytes_in_use(), 250U << 20);
}

Test(quick, tall_terms_have_bounds) {
  Term tall = i;
  for (int step = 0; step < 4000; step++) tall = term_add(term_mul(tall, j), one);
  PROVES(GIVEN(term_le(zero, i), term_le(zero, j)), term_lt(zero, tall));
}

Test(quick, doubling_stays_small) {
  Term number = term_int(3), power = i, list = xs, nest = u, other = v;
  for (int step = 0; step < 200; step++) {
    number = term_mul(number, number);
    power = term_mul(power, term_add(power, one));
    list = term_concat(list, list);
    nest = LIST_OF(nest, nest);
    other = LIST_OF(other, other);
  }
  SAME(term_eq(nest, other), term_eq(u, v));
  const Pc *pc = GIVEN(term_eq(xs, nil), term_eq(i, zero));
  SAME(pc_simplify(pc, list), nil);
  SAME(pc_simplify(pc, power), zero);
  cr_assert_lt(strlen(show(nest)), 400);
  cr_assert_lt(region_bytes_in_use(), 20U << 20);
}

Test(quick, terms_print_as_source) {
  PRINTS(term_ne(u, term_null()), "#u != null");
  PRINTS(term_ne(u, term_int(5)), "#u != 5");
  PRINTS(term_lt(i, n), "#i < #n");
  PRINTS(term_lt(n, i), "#n < #i");
  PRINTS(term_le(zero, i), "#i >= 0");
  PRINTS(term_sub(n, term_add(i, one)), "#n - #i - 1");
  PRINTS(term_is_nat(u), "#u is Nat");
  PRINTS(term_not(term_is_nat(u)), "!(#u is Nat)");
  PRINTS(term_eq(u, term_add(i, j)), "#u == #i + #j");
  PRINTS(term_ite(term_is(TYPE_INT, u), term_lt(u, v), term_lt(term_as(TYPE_RAT, u), v)),
         "#u < #v");
  PRINTS(term_eq(u, term_cons(v, xs)), "#u == #v :: #xs");
  PRINTS(term_ne(tail(xs), ys), "#ys != tail(#xs)");
  PRINTS(term_ne(u, nil), "#u != []");
  PRINTS(term_mul(i, term_div(j, k)), "#i * (#j / #k)");
  PRINTS(term_not(term_forall(j, zero, n, term_eq(term_nth(xs, j), v))),
         "exists (#i in 0..#n) #v != #xs[#i]");
  PRINTS(LIST_OF(u, pc_simplify(GIVEN(term_is_nat(u)), u), term_fresh(TYPE_ANY, "u")),
         "[#u, #u, #u2]");
}
