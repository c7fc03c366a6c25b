#include "base/limits.h"
#include "base/map.h"
#include "base/region.h"
#include "base/region_floor.h"
#include "base/symbol.h"
#include "base/table.h"
#include "base/text.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

Test(region, memory_is_zeroed_again_after_a_release) {
  allocate(3);
  size_t before = region_bytes_in_use();
  RegionMark mark = region_mark();
  for (size_t size = 1; size < (8U << 20); size *= 3) {
    char *bytes = allocate(size);
    cr_assert_eq((uintptr_t)bytes % 8, 0);
    memset(bytes, 1, size);
  }
  region_release(mark);
  cr_assert_eq(region_bytes_in_use(), before);
  for (size_t size = 1; size < (8U << 20); size *= 3)
    cr_assert_null(memchr(allocate(size), 1, size));
}

static void exit_with_seven(void) { _Exit(7); }

Test(region, passing_the_limit_calls_the_handler, .exit_code = 7) {
  region_on_exhaustion(exit_with_seven);
  allocate_uninitialised(LIMIT_REGION_BYTES / 2);
  allocate_uninitialised((LIMIT_REGION_BYTES / 2) + 8);
}

Test(region, what_is_below_the_floor_counts_against_no_limit) {
  RegionMark mark = region_mark();
  allocate_uninitialised(LIMIT_REGION_BYTES / 2);
  region_set_floor();
  cr_assert_eq(region_bytes_above_floor(), 0);
  allocate_uninitialised((LIMIT_REGION_BYTES / 2) + 8);
  cr_assert_gt(region_bytes_above_floor(), LIMIT_REGION_BYTES / 2);
  region_release(mark);
  allocate(8);
  cr_assert_eq(region_bytes_above_floor(), 8);
}

enum { KEYS = 64 };

// Rising, and spread over all 32 bits.
static uint32_t key_at(size_t index) {
  return index < KEYS / 2 ? (uint32_t)(index * index)
                          : UINT32_MAX >> (KEYS - 1 - index) / 2 ^ !(index % 2);
}

typedef struct {
  Map map;
  const void *values[KEYS];
} Mirror;

static void check_mirror(const Mirror *mirror, const Mirror *other) {
  MapEntries entries = map_entries(mirror->map);
  MapKeys differences = map_differences(mirror->map, other->map);
  size_t present = 0;
  size_t different = 0;
  for (size_t i = 0; i < KEYS; i++) {
    bool right = map_get(mirror->map, key_at(i)) == mirror->values[i];
    if (mirror->values[i])
      right = right && present < entries.count && entries.items[present++].key == key_at(i);
    if (mirror->values[i] != other->values[i])
      right = right && different < differences.count && differences.items[different++] == key_at(i);
    if (!right) cr_assert_fail("wrong at key %u", key_at(i));
  }
  cr_assert(present == map_count(mirror->map) && different == differences.count);
}

Test(map, agrees_with_an_array_and_keeps_old_versions) {
  static Mirror versions[2000];
  uint64_t random = 1;
  for (size_t i = 1; i < COUNT_OF(versions); i++) {
    random = hash_combine(random, i);
    Mirror *next = &versions[i];
    *next = versions[i - 1 - ((random >> 40) % (i < 3 ? i : 3))];
    size_t index = (random >> 8) % KEYS;
    next->values[index] = random % 3 ? &versions[random % 3] : NULL;
    next->map = next->values[index] ? map_put(next->map, key_at(index), next->values[index])
                                    : map_remove(next->map, key_at(index));
    check_mirror(next, &versions[(random >> 20) % i]);
    check_mirror(&versions[(random >> 20) % i], next);
  }
}

Test(table, keeps_the_last_value_of_each_key) {
  static const char values[2];
  Table table = {0};
  cr_assert_null(table_get(&table, 0));
  for (uint64_t round = 0; round < 2; round++)
    for (uint64_t i = 0; i < 1000; i++) table_put(&table, i << 40, &values[round]);
  cr_assert_eq(table.count, 1000);
  for (uint64_t i = 0; i < 1000; i++)
    cr_assert(table_get(&table, i << 40) == &values[1] && !table_get(&table, (i << 40) + 1));
}

Test(symbol, equal_text_is_one_pointer_across_releases) {
  RegionMark mark = region_mark();
  Symbol first = intern(format("name%d", 7));
  for (int i = 0; i < 5000; i++) intern(format("name%d", i));
  region_release(mark);
  cr_assert_eq(intern_bytes("name77", 5), first);
  cr_assert_str_eq(first, "name7");
}

Test(text, grows_and_stays_terminated) {
  Text text = {0};
  cr_assert_str_eq(text_string(&text), "");
  text_printf(&text, "%1000d", 1);
  text_add(&text, "x");
  cr_assert_eq(strlen(text_string(&text)), 1001);
  cr_assert_str_eq(text_string(&text) + 998, " 1x");
}

Test(text, suggests_only_near_words) {
  const char *const words[] = {"lookup", "mutate", "free", "x"};
  cr_assert_str_eq(nearest_word("lokup", words, 4), "lookup");
  cr_assert_str_eq(nearest_word("fere", words, 4), "free");
  cr_assert_str_eq(nearest_word("X", words, 4), "x");
  cr_assert_null(nearest_word("y", words, 4));
  cr_assert_null(nearest_word("length", words, 4));
}
