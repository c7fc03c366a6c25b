// Concrete block memory at sizes and offsets that the law kit does not draw.
#include "base/limits.h"
#include "models/parts/block_heap.h"
#include "models/parts/results.h"

#include <criterion/criterion.h>

static bool always_seven(Allocator *self, bool (*unused)(const void *, Value), const void *context,
                         Value *address) {
  (void)self;
  *address = value_int(7);
  return unused(context, *address);
}

static Allocator seven = {always_seven};

Test(block_heap, the_largest_block_is_cheap) {
  BlockHeap heap = {0};
  size_t before = region_bytes_in_use();
  Value block = block_heap_new(&heap, value_int(LIMIT_ALLOCATION), &seven).value;
  Value last = value_int(LIMIT_ALLOCATION - 1);
  block_heap_set(&heap, block, last, (HeapCell){.value = value_int(5)});
  cr_assert_lt(region_bytes_in_use() - before, LIMIT_ALLOCATION);
  cr_assert(value_equal(block_heap_get(&heap, block, last)->value, value_int(5)));
  cr_assert_eq(block_heap_get(&heap, block, value_int(1000))->value.type, TYPE_NULL);
  cr_assert_eq(block_heap_check(&heap, block, value_int(LIMIT_ALLOCATION)).outcome, OUTCOME_ERROR);
  cr_assert_eq(block_heap_free(&heap, block).outcome, OUTCOME_OK);
}

Test(block_heap, a_larger_block_aborts) {
  BlockHeap heap = {0};
  Value huge;
  cr_assert(value_parse_number("100000000000000000000000", &huge));
  cr_assert_eq(block_heap_new(&heap, huge, &seven).outcome, OUTCOME_ABORT);
  cr_assert_eq(block_heap_new(&heap, value_int(LIMIT_ALLOCATION + 1), &seven).outcome,
               OUTCOME_ABORT);
  cr_assert_eq(block_heap_inventory(&heap, NULL).count, 0);
}

Test(block_heap, a_range_may_cross_the_largest_small_offset) {
  BlockHeap heap = {0};
  Value block = value_int(1), offset = value_int(INT64_MAX);
  Value values = VALUE_LIST(value_int(1), value_int(2));
  cr_assert(block_heap_add(&heap, CONCRETE_ATOM(BLOCK_ARRAY, block, offset, value_int(2), values)));
  cr_assert_not(block_heap_add(&heap, CONCRETE_ATOM(BLOCK_BOUND, block, offset)));
  ConcreteAtoms atoms = block_heap_inventory(&heap, NULL);
  cr_assert_eq(atoms.count, 1);
  cr_assert(value_equal(atoms.items[0].args[3], values));
  Value second[] = {block, value_add(offset, value_int(1)), value_null()};
  cr_assert(block_heap_take(&heap, BLOCK_CELL, second));
  cr_assert(value_equal(second[2], value_int(2)));
}
