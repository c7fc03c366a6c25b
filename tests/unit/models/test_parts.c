// What the laws leave open: which cases a strategy follows, and how the parts scale.
#include "models/parts/keyed.h"
#include "models/parts/store.h"
#include "tests/unit/models/kit.h"

#include <criterion/criterion.h>

TestSuite(parts, .init = logic_reset);

Test(parts, a_store_agrees_with_an_array) {
  enum { KEYS = 200 };
  Random random = {1};
  Store store = {0};
  bool present[KEYS] = {0};
  for (size_t round = 0; round < 20000; round++) {
    size_t key = random_below(&random, KEYS);
    cr_assert_eq(store_get(&store, value_int((int64_t)key)), present[key] ? &present[key] : NULL);
    present[key] = random_chance(&random, 50);
    if (present[key])
      store_put(&store, value_int((int64_t)key), &present[key]);
    else
      store_remove(&store, value_int((int64_t)key));
  }
  StoreEntries entries = store_entries(&store);
  size_t listed = 0;
  for (int64_t key = 0; key < KEYS; key++)
    if (present[key]) cr_assert_eq(entries.items[listed++].key.small, key);
  cr_assert_eq(listed, entries.count);
}

// The cases of looking `key` up among the keys 1 and 2: a digit for a match, `-` for none, and `?`
// after a supposed alias.
static const char *cases(Mode mode, Strategy strategy, Term key, Term fact) {
  Step step = step_begin(NULL, mode, EFFORT_BRANCH, pc_true(), NEW(Branches));
  Keyed map = keyed_add(&step, NULL, term_int(1), "1");
  map = keyed_add(&step, map, term_int(2), "2");
  learn(&step, fact);
  Text text = {0};
  EACH_MATCH(match, &step, NULL, map, key, strategy) {
    text_printf(&text, "%s%s", match.entry ? (const char *)match.entry->value : "-",
                match.step.aliased ? "?" : "");
    otherwise(&match.step, "Case", ok(NULL, key));
  }
  cr_assert_null(step.pc);
  return text_string(&text);
}

Test(parts, strategies_follow_their_cases) {
  Term x = term_fresh(TYPE_INT, "x"), anything = term_bool(true);
  Term positive = term_le(term_int(1), x); // makes 1 the older key
  Term either = term_and(positive, term_le(x, term_int(2)));
  cr_expect_str_eq(cases(MODE_OX, MATCH_ALL, x, anything), "1?2?-");
  cr_expect_str_eq(cases(MODE_OX, MATCH_ALL, x, either), "1?2?");
  cr_expect_str_eq(cases(MODE_UX, MATCH_CUT, x, anything), "1?-");
  cr_expect_str_eq(cases(MODE_OX, MATCH_UNIQUE, x, either), "-");
  cr_expect_str_eq(cases(MODE_UX, MATCH_UNIQUE, x, either), "");
  for (Strategy strategy = MATCH_ALL; strategy <= MATCH_CUT; strategy++)
    cr_expect_str_eq(cases(MODE_OX, strategy, x, term_and(either, term_lt(term_int(1), x))), "2");
}

Test(parts, a_conditional_key_is_neither_an_alias_nor_ambiguous) {
  Term key = term_ite(term_fresh(TYPE_BOOL, "b"), term_int(1), term_int(2));
  cr_expect_str_eq(cases(MODE_OX, MATCH_UNIQUE, key, term_bool(true)), "12");
  for (Strategy strategy = MATCH_ALL; strategy <= MATCH_CUT; strategy++)
    cr_expect_str_eq(cases(MODE_UX, strategy, key, term_bool(true)), "12");
}

Test(parts, a_body_that_leaves_a_case_aborts) {
  Step step = step_begin(NULL, MODE_OX, EFFORT_BRANCH, pc_true(), NEW(Branches));
  EACH_MATCH(match, &step, NULL, NULL, term_int(1), MATCH_ALL) {
    rule(&match.step, "Half", term_fresh(TYPE_BOOL, "b"), ok(NULL, term_null()));
  }
  cr_assert_eq(step.branches->count, 2);
  cr_expect_eq(step.branches->items[1].conclusion.outcome, OUTCOME_ABORT);
}

static size_t bytes_for_cells(size_t count) {
  size_t before = region_bytes_in_use();
  Step step = step_begin(NULL, MODE_OX, EFFORT_BRANCH, pc_true(), NULL);
  Terms keys = {0};
  Keyed map = NULL;
  for (size_t i = 0; i < count; i++) {
    PUSH(&keys, allocate_address(&step, "l"));
    map = keyed_add(&step, map, keys.items[i], "cell");
  }
  EACH (key, keys) map = keyed_set(map, keyed_find(&step, map, *key), NULL);
  cr_assert_null(map);
  return region_bytes_in_use() - before;
}

Test(parts, ten_times_the_cells_cost_about_ten_times_as_much) {
  cr_expect_lt(bytes_for_cells(10000), 20 * bytes_for_cells(1000));
}
