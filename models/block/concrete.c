#include "models/block/block.h"
#include "models/parts/block_heap.h"
#include "models/parts/results.h"

static Heap *empty(const Model *model) {
  (void)model;
  return (Heap *)NEW(BlockHeap);
}

static ConcreteResult act(Heap *opaque, size_t action, const Value *args, Allocator *allocator) {
  BlockHeap *heap = (BlockHeap *)opaque;
  if (!value_is_nat(args[0])) return result_type_error();
  if (action == ACTION_NEW) return block_heap_new(heap, args[0], allocator);
  if (action == ACTION_FREE) return block_heap_free(heap, args[0]);
  if (args[1].type != TYPE_INT) return result_type_error();
  ConcreteResult checked = block_heap_check(heap, args[0], args[1]);
  if (checked.outcome != OUTCOME_OK) return checked;
  if (action == ACTION_LOOKUP) return result_ok(block_heap_get(heap, args[0], args[1])->value);
  block_heap_set(heap, args[0], args[1], (HeapCell){.value = args[2]});
  return result_ok(value_null());
}

static bool add(Heap *heap, ConcreteAtom atom) { return block_heap_add((BlockHeap *)heap, atom); }

static bool take(Heap *heap, size_t resource, Value *args, bool whole) {
  (void)whole;
  return block_heap_take((BlockHeap *)heap, resource, args);
}

static ConcreteAtoms inventory(const Heap *heap) {
  return block_heap_inventory((const BlockHeap *)heap, NULL);
}

const ConcreteModel block_concrete = {empty, act, add, take, inventory};
