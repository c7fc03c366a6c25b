#include "support.h"

#include "base/region.h"

TestSuite(witnesses, .init = reset_terms);

static Terms terms(const Term *items, size_t count) {
  Terms all = {0};
  for (size_t i = 0; i < count; i++) PUSH(&all, items[i]);
  return all;
}
#define TERMS(...) terms(TERM_ARRAY(__VA_ARGS__))

// The values of `wanted`, which holds all the variables, in a solution of `fact`.
static const Value *solution(Term fact, Terms wanted, Terms addresses) {
  Values values;
  cr_assert(pc_solve(pc_assume(pc_true(), fact), wanted, addresses, &values));
  Assignment assignment = NULL;
  for (size_t i = 0; i < wanted.count; i++)
    assignment = map_put(assignment, wanted.items[i]->id, &values.items[i]);
  Value truth;
  cr_assert(term_evaluate(fact, assignment, &truth) && truth.boolean);
  return values.items;
}
#define SOLVE(fact, ...) solution(fact, TERMS(__VA_ARGS__), (Terms){0})

Test(witnesses, plain_conditions_need_no_solver) {
  ANY(x);
  ANY(y);
  ANY(unused);
  LIST(vs);
  INT(n);
  Term fact = ALL_OF(term_is_nat(x), term_lt(N(2), x), term_ne(y, term_null()), term_lt(x, n),
                     term_eq(term_len(vs), n));
  const Value *values = SOLVE(fact, x, y, unused, vs, n);
  cr_expect_eq(values[2].type, TYPE_NULL);
  cr_expect_leq(values[4].small, 5);
  cr_expect_eq(smt_statistics().queries, 0);
}

Test(witnesses, numbers) {
  INT(x);
  INT(y);
  cr_expect_eq(SOLVE(term_eq(term_add(term_mul(N(3), x), N(7)), N(1000000)), x)[0].small, 333331);
  SOLVE(ALL_OF(term_eq(term_mul(x, y), N(35)), term_lt(N(1), x), term_lt(x, y)), x, y);
  Term q = term_fresh(TYPE_RAT, "q");
  SOLVE(term_and(term_lt(term_constant(value_rat(1, 4)), q),
                 term_lt(q, term_constant(value_rat(1, 3)))),
        q);
}

Test(witnesses, strings) {
  ANY(a);
  ANY(b);
  ANY(c);
  SOLVE(ALL_OF(term_is(TYPE_STR, a), term_is(TYPE_STR, c), term_eq(a, b), term_ne(a, c),
               term_ne(b, term_str(""))),
        a, b, c);
}

Test(witnesses, sorted_lists) {
  LIST(xs);
  INT(key);
  Term fact = ALL_OF(all_ints(xs), sorted(xs), term_lt(N(4), term_len(xs)), term_member(key, xs),
                     term_lt(term_nth(xs, N(0)), key), term_lt(key, term_nth(xs, N(3))));
  cr_expect_leq(list_length(SOLVE(fact, xs, key)[0]), 8);
}

Test(witnesses, recursive_functions) {
  LIST(vs);
  cr_expect_leq(list_length(SOLVE(term_ne(reversed(vs), vs), vs)[0]), 3);
  SOLVE(ALL_OF(all_ints(vs), term_eq(total(vs), N(100)), term_eq(occurrences(N(7), vs), N(4))), vs);
}

Test(witnesses, nested_lists) {
  LIST(rows);
  INT(i);
  Term row = term_nth(rows, i);
  Term shaped = term_forall(i, N(0), term_len(rows), term_eq(term_len(row), term_add(i, N(1))));
  SOLVE(term_and(shaped, term_lt(N(2), term_len(rows))), rows);
}

Test(witnesses, deeply_shared_terms_stay_cheap) {
  Terms inputs = TERMS(term_fresh(TYPE_INT, "first"));
  Term greatest = inputs.items[0];
  while (inputs.count < 60) {
    INT(next);
    greatest = term_ite(term_lt(greatest, next), next, greatest);
    PUSH(&inputs, next);
  }
  const Pc *pc = pc_assume(pc_true(), term_eq(greatest, N(5)));
  size_t before = region_bytes_in_use();
  Values values;
  cr_assert(pc_solve(pc, TERMS(greatest), (Terms){0}, &values));
  cr_expect_eq(values.items[0].small, 5);
  cr_expect_lt(region_bytes_in_use() - before, 8U << 20);
}

Test(witnesses, addresses_are_unlike_other_numbers) {
  INT(a);
  INT(b);
  INT(x);
  const Value *values = solution(term_eq(term_mul(N(2), x), N(200)), TERMS(a, b, x), TERMS(a, b));
  cr_expect(values[0].small != values[1].small && values[0].small != 100 && values[1].small != 100);
}

Test(witnesses, addresses_obey_the_facts) {
  INT(a);
  INT(b);
  solution(term_eq(a, N(7)), TERMS(a, b), TERMS(a, b));
  solution(term_eq(a, b), TERMS(a, b), TERMS(a, b));
  solution(ALL_OF(term_le(N(0), b), term_lt(b, a), term_lt(a, N(9))), TERMS(a, b), TERMS(a, b));
}

Test(witnesses, keys_assumed_apart_differ) {
  const Pc *pc = pc_true();
  Terms keys = {0};
  Map others = NULL;
  while (keys.count < 20) {
    INT(key);
    pc = pc_assume_apart(pc, key, others);
    others = map_put(others, key->id, key);
    PUSH(&keys, key);
  }
  Values values;
  cr_assert(pc_solve(pc, keys, (Terms){0}, &values));
  for (size_t i = 0; i < keys.count; i++)
    for (size_t j = 0; j < i; j++) cr_expect_not(value_equal(values.items[i], values.items[j]));
}

Test(witnesses, none_where_none_exists) {
  LIST(vs);
  Term fact = term_ne(reversed(reversed(vs)), vs);
  cr_expect_not(pc_solve(pc_assume(pc_true(), fact), TERMS(vs), (Terms){0}, &(Values){0}));
}
