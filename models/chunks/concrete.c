#include "base/limits.h"
#include "models/chunks/chunks.h"
#include "models/parts/slot_heap.h"

typedef struct {
  Store *cells, *sizes;
  int64_t size; // of the chunk to allocate
} Chunks;

static Value cell_address(Value start, int64_t offset) {
  return value_add(start, value_int(offset));
}

static bool has_room_at(const void *context, Value start) {
  const Chunks *chunks = context;
  for (int64_t i = 0; i < chunks->size; i++)
    if (store_get(chunks->cells, cell_address(start, i))) return false;
  return !store_get(chunks->sizes, start);
}

static ConcreteResult new_chunk(Chunks chunks, Value size, Allocator *allocator) {
  if (!value_is_nat(size) || value_sign(size) == 0) return result_type_error();
  if (size.big || size.small > LIMIT_ALLOCATION)
    return result_abort(format("an allocation is limited to %u cells", LIMIT_ALLOCATION));
  chunks.size = size.small;
  Value start;
  if (!allocator->next(allocator, has_room_at, &chunks, &start)) return result_address_in_use();
  HeapSlot *cells = NEW_ARRAY(HeapSlot, chunks.size);
  store_reserve(chunks.cells, (size_t)chunks.size);
  for (int64_t i = 0; i < chunks.size; i++)
    store_put(chunks.cells, cell_address(start, i), &cells[i]);
  store_put(chunks.sizes, start, BOX(HeapSlot, .value = size));
  return result_ok(start);
}

static ConcreteResult free_chunk(Chunks chunks, Value start) {
  if (!value_is_nat(start)) return result_type_error();
  const HeapSlot *chunk = store_get(chunks.sizes, start);
  if (!chunk) return RESULT_MISSING("MissingMalloc", start);
  int64_t count = 0;
  for (; value_compare(value_int(count), chunk->value) < 0; count++)
    if (!store_get(chunks.cells, cell_address(start, count)))
      return RESULT_MISSING("MissingCell", cell_address(start, count));
  while (count--) store_remove(chunks.cells, cell_address(start, count));
  store_remove(chunks.sizes, start);
  return result_ok(value_null());
}

static ConcreteResult act(Heap *heap, size_t action, const Value *args, Allocator *allocator) {
  Heap *cells = product_heap_side(heap, LEFT);
  Chunks chunks = {heap_slots(cells), heap_slots(product_heap_side(heap, RIGHT)), 0};
  if (action == CELL_NEW) return new_chunk(chunks, args[0], allocator);
  if (action == CELL_FREE) return free_chunk(chunks, args[0]);
  return cell_heap_act(cells, action, args, allocator);
}

static bool add(Heap *heap, ConcreteAtom atom) {
  return (atom.resource == CHUNK_CELL || value_is_nat(atom.args[1])) &&
         product_heap_add(heap, atom);
}

const ConcreteModel chunks_concrete = {product_heap_empty, act, add, product_heap_take,
                                       product_heap_inventory};
