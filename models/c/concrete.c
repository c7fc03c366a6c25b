#include "models/c/concrete_values.h"
#include "models/c/outside.h"
#include "models/parts/block_heap.h"
#include "models/parts/results.h"

struct Heap {
  BlockHeap blocks;
  Store storage; // of Values
};

static Heap *empty(const Model *model) {
  (void)model;
  return BOX(Heap, .blocks.lists_fragments = true);
}

static bool is_word(Value value, const char *word) { return value_equal(value, value_str(word)); }

static bool is_read_only(Value block) {
  return block.type == TYPE_LIST && list_length(block) == 2 &&
         list_items(block)[1].type == TYPE_LIST;
}

static Value advance(Value offset, int64_t by) { return value_add(offset, value_int(by)); }

// Passes over the addresses that have a Storage.
typedef struct {
  Allocator self, *inner;
  const Heap *heap;
  bool (*unused)(const void *context, Value address);
  const void *context;
} StorageAllocator;

static bool is_unused(const void *context, Value address) {
  const StorageAllocator *allocator = context;
  return !store_get(&allocator->heap->storage, address) &&
         allocator->unused(allocator->context, address);
}

static bool next_unused(Allocator *self, bool (*unused)(const void *context, Value address),
                        const void *context, Value *address) {
  StorageAllocator *allocator = (StorageAllocator *)self;
  allocator->unused = unused;
  allocator->context = context;
  return allocator->inner->next(allocator->inner, is_unused, allocator, address);
}

static ConcreteResult new_block(Heap *heap, Value size, Value storage, Allocator *allocator) {
  if (!value_is_nat(size)) return result_type_error();
  StorageAllocator choosy = {.self = {next_unused}, .inner = allocator, .heap = heap};
  ConcreteResult made = block_heap_new(&heap->blocks, size, &choosy.self);
  if (made.outcome == OUTCOME_OK)
    store_put(&heap->storage, made.value, duplicate(&storage, sizeof storage));
  return made;
}

static ConcreteResult missing_storage(Value block) {
  return RESULT_MISSING("MissingStorage", block);
}

static ConcreteResult free_block(Heap *heap, Value block, Value offset) {
  if (block.type == TYPE_NULL) return result_type_error();
  if (!value_is_nat(block)) return result_named_error("InvalidFree");
  if (!value_equal(offset, value_int(0))) return RESULT_ERROR("InvalidFree", block);
  const Value *storage = store_get(&heap->storage, block);
  if (!storage) return missing_storage(block);
  if (!is_word(*storage, "heap")) return RESULT_ERROR("InvalidFree", block);
  return block_heap_free(&heap->blocks, block);
}

static ConcreteResult size_of(Heap *heap, Value block) {
  Value bound;
  if (block_heap_bound(&heap->blocks, block, &bound, &(bool){0})) return result_ok(bound);
  ConcreteResult first = block_heap_check(&heap->blocks, block, value_int(0));
  return first.outcome == OUTCOME_ERROR ? first : RESULT_MISSING("MissingBound", block);
}

static ConcreteResult is_global(Heap *heap, Value block, Value size) {
  ConcreteResult bound = size_of(heap, block);
  if (bound.outcome != OUTCOME_OK) return bound;
  const Value *storage = store_get(&heap->storage, block);
  if (!storage) return missing_storage(block);
  return result_ok(value_bool(value_equal(bound.value, size) && is_word(*storage, "global")));
}

// The fault of an access to `count` cells, or `null`. A known bound is checked before any cell.
static ConcreteResult check(Heap *heap, Value block, Value offset, Value count, bool writes) {
  if (!value_sign(count)) return result_ok(value_null());
  if (block.type == TYPE_NULL)
    return value_compare(offset, failed_allocation_offset()) < 0
               ? result_type_error()
               : result_named_error("UncheckedAllocation");
  bool fixed = is_read_only(block);
  if (!fixed && !value_is_nat(block)) return result_abort(C_NOT_A_BLOCK);
  Value name = fixed ? list_items(block)[0] : block;
  if (fixed && writes)
    return value_equal(name, value_str(C_ENVIRONMENT)) ? result_abort(C_WRITES_ENVIRONMENT)
                                                       : result_named_error("ReadOnlyWrite");
  if (value_sign(offset) < 0) return RESULT_ERROR("OutOfBounds", name, offset);
  Value size = value_int(fixed ? (int64_t)list_length(list_items(block)[1]) : 0);
  Value end = value_add(offset, count);
  bool whole = fixed, bounded = fixed || block_heap_bound(&heap->blocks, block, &size, &whole);
  if (bounded && offset.big &&
      value_compare(value_mod(end, byte_weight(WIDEST_SCALAR)), size) <= 0 &&
      value_compare(value_mod(offset, byte_weight(WIDEST_SCALAR)), size) < 0)
    return result_abort("an address wraps around into its block");
  if (bounded && value_compare(end, size) > 0)
    return RESULT_ERROR("OutOfBounds", name, value_compare(offset, size) < 0 ? size : offset);
  for (Value at = offset; !whole && value_compare(at, end) < 0; at = advance(at, 1)) {
    ConcreteResult cell = block_heap_check(&heap->blocks, block, at);
    if (cell.outcome != OUTCOME_OK) return cell;
  }
  return result_ok(value_null());
}

static HeapCell cell_of(const Heap *heap, Value block, Value offset) {
  if (block.type == TYPE_LIST) return packed_cell(list_items(list_items(block)[1])[offset.small]);
  return *block_heap_get(&heap->blocks, block, offset);
}

static ConcreteResult load(Heap *heap, Value block, Value offset, const Scalar *scalar) {
  ConcreteResult checked = check(heap, block, offset, value_int(scalar->size), false);
  if (checked.outcome != OUTCOME_OK) return checked;
  HeapCell cells[WIDEST_SCALAR];
  for (int64_t i = 0; i < scalar->size; i++) cells[i] = cell_of(heap, block, advance(offset, i));
  return scalar_value(scalar, cells);
}

static ConcreteResult read_cells(Heap *heap, Value block, Value offset, Value count) {
  ConcreteResult checked = check(heap, block, offset, count, false);
  if (checked.outcome != OUTCOME_OK) return checked;
  Values cells = {0};
  for (int64_t i = 0; i < count.small; i++)
    PUSH(&cells, heap_cell_data(cell_of(heap, block, advance(offset, i))));
  return result_ok(value_list(cells.items, cells.count));
}

// A `stride` of 0 repeats one cell.
static ConcreteResult write_cells(Heap *heap, const Value *address, Value count, const Value *cells,
                                  int64_t stride) {
  ConcreteResult checked = check(heap, address[0], address[1], count, true);
  for (int64_t i = 0; checked.outcome == OUTCOME_OK && i < count.small; i++)
    block_heap_set(&heap->blocks, address[0], advance(address[1], i),
                   packed_cell(cells[i * stride]));
  return checked;
}

static ConcreteResult store(Heap *heap, const Value *address, const Scalar *scalar, Value value) {
  ConcreteResult checked = check(heap, address[0], address[1], value_int(scalar->size), true);
  for (int64_t i = 0; checked.outcome == OUTCOME_OK && i < scalar->size; i++)
    block_heap_set(&heap->blocks, address[0], advance(address[1], i),
                   scalar_cell(scalar, value, i));
  return checked;
}

static ConcreteResult string_length(Heap *heap, Value block, Value offset, Value most,
                                    Value sought) {
  if (sought.type != TYPE_INT) return result_type_error();
  sought = value_mod(sought, byte_weight(1));
  const Scalar *byte = scalar_named(value_str("u8"));
  for (int64_t count = 0; value_compare(value_int(count), most) < 0; count++) {
    ConcreteResult cell = load(heap, block, advance(offset, count), byte);
    if (cell.outcome == OUTCOME_OK) cell = plain_number(cell.value);
    if (cell.outcome != OUTCOME_OK) return cell;
    if (value_equal(cell.value, sought)) return result_ok(value_int(count));
  }
  return result_ok(most);
}

static ConcreteResult access_cells(Heap *heap, size_t action, const Value *args) {
  const Scalar *scalar = action <= C_STORE ? scalar_named(args[2]) : NULL;
  bool fit = action == C_WRITE   ? args[2].type == TYPE_LIST
             : action <= C_STORE ? scalar != NULL
                                 : value_is_nat(args[2]);
  if (!fit || args[1].type != TYPE_INT) return result_type_error();
  switch (action) {
  case C_LOAD: return load(heap, args[0], args[1], scalar);
  case C_STORE: return store(heap, args, scalar, args[3]);
  case C_READ: return read_cells(heap, args[0], args[1], args[2]);
  case C_WRITE:
    return write_cells(heap, args, value_int((int64_t)list_length(args[2])), list_items(args[2]),
                       1);
  case C_FILL: return write_cells(heap, args, args[2], &args[3], 0);
  case C_FIND: return string_length(heap, args[0], args[1], args[2], args[3]);
  default: return string_length(heap, args[0], args[1], args[2], value_int(0));
  }
}

static ConcreteResult act_on_block(Heap *heap, size_t action, const Value *args) {
  if (action >= C_LOAD) return access_cells(heap, action, args);
  if (action == C_FREE) return free_block(heap, args[0], args[1]);
  if (!value_is_nat(args[0])) return result_type_error();
  if (action == C_RELEASE) return block_heap_free(&heap->blocks, args[0]);
  return action == C_SIZE ? size_of(heap, args[0]) : is_global(heap, args[0], args[1]);
}

static ConcreteResult act(Heap *heap, size_t action, const Value *args, Allocator *allocator) {
  if (meets_outside(action)) return meet_outside_concretely(action, args);
  if (action >= C_KNOWN) return act_on_values(action, args);
  if (action == C_ALLOC) return new_block(heap, args[0], args[1], allocator);
  ConcreteResult result = act_on_block(heap, action, args);
  if (result.outcome != OUTCOME_ERROR || !is_word(list_items(result.value)[0], "UseAfterFree"))
    return result;
  const Value *storage = store_get(&heap->storage, args[0]);
  if (!storage) return missing_storage(args[0]);
  return is_word(*storage, "stack") ? RESULT_ERROR("UseAfterScope", args[0]) : result;
}

static bool add(Heap *heap, ConcreteAtom atom) {
  if (atom.resource != C_STORAGE) return block_heap_add(&heap->blocks, atom);
  if (!value_is_nat(atom.args[0]) || store_get(&heap->storage, atom.args[0])) return false;
  store_put(&heap->storage, atom.args[0], duplicate(&atom.args[1], sizeof(Value)));
  return true;
}

static bool take(Heap *heap, size_t resource, Value *args, bool whole) {
  (void)whole;
  if (resource != C_STORAGE) return block_heap_take(&heap->blocks, resource, args);
  const Value *storage = store_get(&heap->storage, args[0]);
  if (!storage) return false;
  args[1] = *storage;
  store_remove(&heap->storage, args[0]);
  return true;
}

static ConcreteAtoms inventory(const Heap *heap) {
  ConcreteAtoms atoms = block_heap_inventory(&heap->blocks, NULL);
  StoreEntries entries = store_entries(&heap->storage);
  EACH (entry, entries) PUSH(&atoms, CONCRETE_ATOM(C_STORAGE, entry->key, *(Value *)entry->value));
  return atoms;
}

const ConcreteModel c_concrete = {empty, act, add, take, inventory};
