#include "base/limits.h"
#include "base/region.h"
#include "base/table.h"
#include "base/value.h"

#include <criterion/criterion.h>

static Value number(const char *digits) {
  Value value;
  cr_assert(value_parse_number(digits, &value), "%s", digits);
  return value;
}

static bool same(Value a, Value b) { return value_equal(a, b) && value_hash(a) == value_hash(b); }

Test(number, laws_hold_around_the_edge_of_a_word) {
  const char *const edges[] = {"0",
                               "1",
                               "2",
                               "7",
                               "4294967296",
                               "9223372036854775807",
                               "9223372036854775808",
                               "9223372036854775809",
                               "18446744073709551615",
                               "18446744073709551616",
                               "85070591730234615865843651857942052863",
                               "85070591730234615865843651857942052864",
                               "170141183460469231731687303715884105728",
                               "340282366920938463463374607431768211456"};
  for (size_t i = 0; i < 2 * COUNT_OF(edges); i++)
    for (size_t j = 0; j < 2 * COUNT_OF(edges); j++) {
      Value a = number(format("%s%s", i % 2 ? "-" : "", edges[i / 2]));
      Value b = number(format("%s%s", j % 2 ? "-" : "", edges[j / 2]));
      cr_assert(same(value_sub(value_add(a, b), b), a));
      cr_assert_eq(value_compare(a, b), value_sign(value_sub(a, b)));
      cr_assert(same(number(value_show(a)), a));
      if (value_sign(b) == 0) continue;
      Value remainder = value_mod(a, b);
      cr_assert(same(value_add(value_mul(value_div(a, b), b), remainder), a));
      cr_assert(value_is_nat(remainder));
      cr_assert_lt(value_compare(remainder, value_sign(b) < 0 ? value_neg(b) : b), 0);
      Value ratio = value_div(value_to_rat(a), value_to_rat(b));
      cr_assert(same(value_mul(ratio, value_to_rat(b)), value_to_rat(a)));
      cr_assert_gt(value_sign(value_denominator(ratio)), 0);
    }
}

Test(number, rats_print_as_source) {
  cr_assert_str_eq(value_show(number("-0.050")), "-0.05");
  cr_assert_str_eq(value_show(number("6/2")), "3.0");
  cr_assert_str_eq(value_show(value_rat(2, -6)), "-1.0 / 3.0");
  cr_assert_str_eq(value_show(value_add(value_rat(1, 3), value_rat(1, 6))), "0.5");
  cr_assert_not(value_equal(number("1"), number("1.0")));
}

Test(number, malformed_digits_are_refused) {
  const char *const bad[] = {"", "-", "1.", ".5", "1/0", "1/-2", "1.2.3", "1x", " 1"};
  Value value;
  for (size_t i = 0; i < COUNT_OF(bad); i++)
    cr_assert_not(value_parse_number(bad[i], &value), "%s", bad[i]);
  cr_assert_not(value_parse_number(format("1%0*d", (int)LIMIT_NUMBER_BITS / 3, 0), &value));
}

Test(value, prints_strings_with_escapes) {
  cr_assert_str_eq(value_show(VALUE_LIST(value_str("a\"\\\n\t"), value_null(), value_bool(true))),
                   "[\"a\\\"\\\\\\n\\t\", null, true]");
}

Test(list, sharing_a_buffer_changes_no_earlier_list) {
  enum { COUNT = 1500 };
  static Value lists[COUNT];
  static Value copies[COUNT];
  lists[0] = copies[0] = VALUE_LIST(value_int(0));
  uint64_t random = 1;
  for (size_t i = 1; i < COUNT; i++) {
    random = hash_combine(random, i);
    Value a = lists[i - 1 - ((random >> 32) % (i < 2 ? i : 2))];
    Value item = random % 5 ? value_int((int64_t)i) : VALUE_LIST(value_int(1), value_int(2));
    size_t length = list_length(a);
    size_t choice = (random >> 16) % 4;
    if (choice == 0 && length > 1)
      lists[i] = list_slice(a, random % 2, length - ((random >> 1) % 2));
    else if (choice == 1)
      lists[i] = list_cons(item, a);
    else
      lists[i] = list_concat(a, VALUE_LIST(item));
    copies[i] = value_list(list_items(lists[i]), list_length(lists[i]));
  }
  for (size_t i = 0; i < COUNT; i++)
    cr_assert(same(lists[i], copies[i]) && value_size(lists[i]) == value_size(copies[i]));
}

Test(list, adding_at_both_ends_takes_linear_space) {
  Value list = value_list(NULL, 0);
  for (int64_t i = 0; i < 100000; i++)
    list = list_concat(list_cons(value_int(-i), list), VALUE_LIST(value_int(i)));
  cr_assert_eq(list_items(list)[0].small, -99999);
  cr_assert_eq(list_items(list)[199999].small, 99999);
  cr_assert_lt(region_bytes_in_use(), 64U << 20);
}

Test(list, limits_count_depth_and_shared_elements) {
  Value deep = value_null();
  for (size_t i = 0; i < LIMIT_NESTING; i++) deep = VALUE_LIST(deep);
  cr_assert(value_within_limits(deep));
  Value deeper = VALUE_LIST(deep, VALUE_LIST(value_null()), value_null());
  cr_assert_not(value_within_limits(deeper));
  cr_assert(value_within_limits(list_slice(deeper, 1, 3)));

  Value shared = value_null();
  for (size_t i = 0; i < 100; i++) shared = VALUE_LIST(shared, shared);
  cr_assert_not(value_within_limits(shared));
}
