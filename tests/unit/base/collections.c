// Sets and maps against bit masks and arrays.
#include "base/table.h"
#include "base/value.h"

#include <criterion/criterion.h>

static Value set_of_mask(uint64_t mask) {
  Values items = {0};
  for (int bit = 63; bit >= 0; bit--)
    for (int copies = (mask >> bit & 1) ? 1 + bit % 2 : 0; copies; copies--)
      PUSH(&items, value_int(bit));
  return value_set(items.items, items.count);
}

static bool has_mask(Value set, uint64_t mask) {
  size_t index = 0;
  for (int bit = 0; bit < 64; bit++) {
    if (collection_has(set, value_int(bit)) != (mask >> bit & 1)) return false;
    if ((mask >> bit & 1) && collection_item(set, index++).small != bit) return false;
  }
  Value rebuilt = set_of_mask(mask);
  return index == collection_size(set) && value_equal(set, rebuilt) &&
         value_hash(set) == value_hash(rebuilt);
}

Test(set, operations_agree_with_bit_masks) {
  for (uint64_t seed = 1; seed <= 300; seed++) {
    uint64_t a = hash_combine(seed, 1) >> seed % 64, b = hash_combine(seed, 2) >> seed % 61;
    Value x = set_of_mask(a), y = set_of_mask(b);
    cr_assert(has_mask(set_union(x, y), a | b) && has_mask(set_inter(x, y), a & b));
    cr_assert(has_mask(set_minus(x, y), a & ~b) && has_mask(x, a));
    cr_assert_eq(set_is_subset(x, y), !(a & ~b));
    cr_assert(set_is_subset(set_inter(x, y), y));
    cr_assert_eq(value_equal(x, y), a == b);
  }
}

Test(mapping, changes_agree_with_an_array) {
  Value map = value_map(NULL, 0), expected[64] = {0};
  uint64_t keys = 0, state = 1;
  for (int64_t step = 0; step < 1000; step++) {
    state = hash_combine(state, 1);
    int64_t key = (int64_t)(state >> 58);
    bool removes = (state >> 20) % 3 == 0;
    expected[key] = removes ? value_null() : value_int(step);
    keys = removes ? keys & ~(1ULL << key) : keys | 1ULL << key;
    map = removes ? collection_without(map, value_int(key))
                  : mapping_put(map, value_int(key), expected[key]);
    cr_assert(has_mask(mapping_keys(map), keys));
    for (int64_t k = 0; k < 64; k++)
      cr_assert(value_equal(mapping_get(map, value_int(k)), expected[k]));
  }
}

Test(collection, prints_in_the_order_of_types_and_values) {
  Value inner = value_set((Value[]){value_int(2), value_int(1)}, 2);
  Value parts[] = {inner, value_int(0), value_str("a"), value_null(), inner, value_int(7)};
  cr_assert_str_eq(value_show(value_map(parts, 3)), "map([[\"a\", null], [set([1, 2]), 7]])");
  cr_assert_str_eq(value_show(value_set(parts, 6)), "set([null, 0, 7, \"a\", set([1, 2])])");
}

Test(collection, nesting_counts_against_the_limits) {
  Value value = value_null();
  for (int level = 0; level < 30; level++) value = value_map((Value[]){value, value}, 1);
  cr_assert(!value_within_limits(value) && !value_within_limits(VALUE_LIST(value)));
}
