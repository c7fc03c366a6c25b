#include "models/parts/block_heap.h"

#include "base/invariant.h"
#include "base/limits.h"
#include "base/tuning.h"
#include "models/parts/results.h"

#include <string.h>

// A zeroed one is an owned cell that holds `null`.
typedef struct {
  HeapCell cell;
  bool absent;
} Slot;

// The slots below `extent` lie in pages, each made at its first write. Any others are `scattered`.
// The heap holds no block that owns nothing.
typedef struct {
  bool freed, bounded;
  Value bound;
  size_t owned, extent;
  Slot **pages;
  Store scattered;
} HeapBlock;

static Value count_value(size_t size) { return value_int((int64_t)size); }
static Value advance(Value offset, size_t by) { return value_add(offset, count_value(by)); }

static bool below(Value nat, size_t limit) { return !nat.big && (uint64_t)nat.small < limit; }

static const HeapCell *cell_at(const HeapBlock *block, Value offset) {
  static const Slot untouched;
  const Slot *slot;
  if (below(offset, block->extent)) {
    const Slot *page = block->pages[offset.small / PAGE_SLOTS];
    slot = page ? &page[offset.small % PAGE_SLOTS] : &untouched;
  } else {
    slot = store_get(&block->scattered, offset);
  }
  return slot && !slot->absent ? &slot->cell : NULL;
}

typedef VEC(Slot *) Pages;

static size_t page_slots(const HeapBlock *block) {
  return block->extent < PAGE_SLOTS ? block->extent : PAGE_SLOTS;
}

static Slot *new_page(BlockHeap *heap, size_t slots) {
  Pages *spare = store_get(&heap->spare_pages, count_value(slots));
  if (!spare || !spare->count) return NEW_ARRAY(Slot, slots);
  return memset(spare->items[--spare->count], 0, slots * sizeof(Slot));
}

static void keep_pages(BlockHeap *heap, const HeapBlock *block) {
  Value slots = count_value(page_slots(block));
  Pages *spare = store_get(&heap->spare_pages, slots);
  if (!spare) store_put(&heap->spare_pages, slots, spare = NEW(Pages));
  for (size_t i = 0; i * PAGE_SLOTS < block->extent; i++)
    if (block->pages[i]) PUSH(spare, block->pages[i]);
}

static Slot *slot_to_write(BlockHeap *heap, HeapBlock *block, Value offset) {
  if (below(offset, block->extent)) {
    Slot **page = &block->pages[offset.small / PAGE_SLOTS];
    if (!*page) *page = new_page(heap, page_slots(block));
    return *page + offset.small % PAGE_SLOTS;
  }
  Slot *slot = store_get(&block->scattered, offset);
  if (!slot) store_put(&block->scattered, offset, slot = BOX(Slot, .absent = true));
  return slot;
}

static HeapBlock *block_to_write(BlockHeap *heap, Value name) {
  HeapBlock *block = store_get(&heap->blocks, name);
  if (!block) store_put(&heap->blocks, name, block = NEW(HeapBlock));
  return block;
}

static void forget_if_empty(BlockHeap *heap, Value name, const HeapBlock *block) {
  INVARIANT(!block->freed || (!block->bounded && !block->owned));
  if (!block->freed && !block->bounded && !block->owned) store_remove(&heap->blocks, name);
}

static bool owns_all_cells(const HeapBlock *block) {
  return block->bounded && value_equal(block->bound, count_value(block->owned));
}

static void create(BlockHeap *heap, Value name, size_t size) {
  Slot **pages = NEW_ARRAY(Slot *, size / PAGE_SLOTS + 1);
  *block_to_write(heap, name) = (HeapBlock){
      .bounded = true, .bound = count_value(size), .owned = size, .extent = size, .pages = pages};
}

ConcreteResult block_heap_new(BlockHeap *heap, Value size, Allocator *allocator) {
  if (!below(size, LIMIT_ALLOCATION + 1))
    return result_abort(format("an allocation has more than %u cells", LIMIT_ALLOCATION));
  Value name;
  if (!store_fresh_key(&heap->blocks, allocator, &name)) return result_address_in_use();
  create(heap, name, (size_t)size.small);
  return result_ok(name);
}

ConcreteResult block_heap_free(BlockHeap *heap, Value name) {
  HeapBlock *block = store_get(&heap->blocks, name);
  if (!block) return RESULT_MISSING("MissingBlock", name);
  if (block->freed) return RESULT_ERROR("UseAfterFree", name);
  if (!block->bounded) return RESULT_MISSING("MissingBound", name);
  if (!owns_all_cells(block)) return RESULT_MISSING("MissingCells", name);
  keep_pages(heap, block);
  *block = (HeapBlock){.freed = true};
  return result_ok(value_null());
}

ConcreteResult block_heap_check(const BlockHeap *heap, Value name, Value offset) {
  if (value_sign(offset) < 0) return RESULT_ERROR("OutOfBounds", name, offset);
  const HeapBlock *block = store_get(&heap->blocks, name);
  if (!block) return RESULT_MISSING("MissingBlock", name);
  if (block->freed) return RESULT_ERROR("UseAfterFree", name);
  if (cell_at(block, offset)) return result_ok(value_null());
  if (block->bounded && value_compare(offset, block->bound) >= 0)
    return RESULT_ERROR("OutOfBounds", name, offset);
  return RESULT_MISSING("MissingCell", name, offset);
}

bool block_heap_bound(const BlockHeap *heap, Value name, Value *bound, bool *whole) {
  const HeapBlock *block = store_get(&heap->blocks, name);
  if (!block || !block->bounded) return false;
  *bound = block->bound;
  *whole = owns_all_cells(block);
  return true;
}

Value heap_cell_data(HeapCell cell) {
  return cell.fragment ? VALUE_LIST(cell.value, value_int(cell.index)) : cell.value;
}

static bool is_data(const BlockHeap *heap, const HeapCell *cell) {
  return cell && (!cell->fragment || heap->lists_fragments);
}

const HeapCell *block_heap_get(const BlockHeap *heap, Value name, Value offset) {
  const HeapBlock *block = store_get(&heap->blocks, name);
  return block ? cell_at(block, offset) : NULL;
}

bool block_heap_has_room(const BlockHeap *heap, Value name, Value offset, size_t count) {
  const HeapBlock *block = store_get(&heap->blocks, name);
  if (!block || !count) return true;
  if (block->freed) return false;
  if (block->bounded && value_compare(advance(offset, count), block->bound) > 0) return false;
  for (size_t i = 0; i < count; i++)
    if (cell_at(block, advance(offset, i))) return false;
  return true;
}

void block_heap_set(BlockHeap *heap, Value name, Value offset, HeapCell cell) {
  HeapBlock *block = block_to_write(heap, name);
  INVARIANT(!block->freed && (!block->bounded || value_compare(offset, block->bound) < 0));
  Slot *slot = slot_to_write(heap, block, offset);
  block->owned += slot->absent;
  *slot = (Slot){.cell = cell};
}

void block_heap_remove(BlockHeap *heap, Value name, Value offset, size_t count) {
  HeapBlock *block = block_to_write(heap, name);
  for (size_t i = 0; i < count; i++) {
    Slot *slot = slot_to_write(heap, block, advance(offset, i));
    INVARIANT(!slot->absent);
    slot->absent = true;
  }
  block->owned -= count;
  forget_if_empty(heap, name, block);
}

// Visits the owned cells of a block by rising offset.
typedef struct {
  const HeapBlock *block;
  StoreEntries scattered;
  size_t next;
  Value offset;
  const HeapCell *cell; // NULL past the last
} Cursor;

static void cursor_advance(Cursor *at) {
  size_t extent = at->block->extent;
  for (at->cell = NULL; !at->cell && at->next < extent + at->scattered.count; at->next++) {
    at->offset =
        at->next < extent ? count_value(at->next) : at->scattered.items[at->next - extent].key;
    at->cell = cell_at(at->block, at->offset);
  }
}

static Cursor cursor_begin(const HeapBlock *block) {
  Cursor at = {.block = block, .scattered = store_entries(&block->scattered)};
  cursor_advance(&at);
  return at;
}

static size_t count_cells(const HeapBlock *block) {
  size_t count = 0;
  for (Cursor at = cursor_begin(block); at.cell; cursor_advance(&at)) count++;
  return count;
}

static bool add_data(BlockHeap *heap, Value name, Value offset, const Value *items, size_t count) {
  if (!value_is_nat(offset) || !block_heap_has_room(heap, name, offset, count)) return false;
  for (size_t i = 0; i < count; i++)
    block_heap_set(heap, name, advance(offset, i), (HeapCell){.value = items[i]});
  return true;
}

static bool add_bound(BlockHeap *heap, Value name, Value bound) {
  if (!value_is_nat(bound)) return false;
  HeapBlock *block = block_to_write(heap, name);
  if (block->freed || block->bounded) return false;
  for (Cursor at = cursor_begin(block); at.cell; cursor_advance(&at))
    if (value_compare(at.offset, bound) >= 0) return false;
  block->bounded = true;
  block->bound = bound;
  return true;
}

static bool add_whole(BlockHeap *heap, Value name, Value list) {
  if (list.type != TYPE_LIST || store_get(&heap->blocks, name)) return false;
  create(heap, name, list_length(list));
  for (size_t i = 0; i < list_length(list); i++)
    block_heap_set(heap, name, count_value(i), (HeapCell){.value = list_items(list)[i]});
  return true;
}

bool block_heap_add(BlockHeap *heap, ConcreteAtom atom) {
  const Value *args = atom.args;
  if (!value_is_nat(args[0])) return false;
  switch (atom.resource) {
  case BLOCK_CELL: return add_data(heap, args[0], args[1], &args[2], 1);
  case BLOCK_BOUND: return add_bound(heap, args[0], args[1]);
  case BLOCK_ARRAY:
    return args[3].type == TYPE_LIST && value_equal(args[2], count_value(list_length(args[3]))) &&
           add_data(heap, args[0], args[1], list_items(args[3]), list_length(args[3]));
  case BLOCK_WHOLE: return add_whole(heap, args[0], args[1]);
  default:
    if (store_get(&heap->blocks, args[0])) return false;
    block_to_write(heap, args[0])->freed = true;
    return true;
  }
}

static bool take_data(BlockHeap *heap, Value name, Value offset, Value length, Value *list) {
  if (!value_is_nat(offset) || !value_is_nat(length) || length.big) return false;
  Values items = {0};
  while (items.count < (size_t)length.small) {
    const HeapCell *cell = block_heap_get(heap, name, advance(offset, items.count));
    if (!is_data(heap, cell)) return false;
    PUSH(&items, heap_cell_data(*cell));
  }
  block_heap_remove(heap, name, offset, items.count);
  *list = value_list(items.items, items.count);
  return true;
}

bool block_heap_take(BlockHeap *heap, size_t resource, Value *args) {
  Value name = args[0], list;
  if (!value_is_nat(name)) return false;
  if (resource == BLOCK_ARRAY) return take_data(heap, name, args[1], args[2], &args[3]);
  HeapBlock *block = store_get(&heap->blocks, name);
  if (!block) return false;
  switch (resource) {
  case BLOCK_CELL:
    if (!take_data(heap, name, args[1], value_int(1), &list)) return false;
    args[2] = list_items(list)[0];
    return true;
  case BLOCK_BOUND:
    if (!block->bounded) return false;
    args[1] = block->bound;
    break;
  case BLOCK_WHOLE:
    if (!block->bounded || !take_data(heap, name, value_int(0), block->bound, &args[1]))
      return false;
    break;
  default:
    if (!block->freed) return false;
  }
  block->bounded = block->freed = false;
  forget_if_empty(heap, name, block);
  return true;
}

// Whether the cursor is at the cell that follows `count` others from `first`, and is of their kind.
static bool continues(const BlockHeap *heap, const Cursor *at, Value offset, HeapCell first,
                      size_t count) {
  const HeapCell *cell = at->cell;
  if (!cell || is_data(heap, cell) != is_data(heap, &first)) return false;
  if (!value_equal(at->offset, advance(offset, count))) return false;
  return is_data(heap, cell) ||
         (cell->index == first.index + count && value_equal(cell->value, first.value));
}

// Lists a block that owns all of its cells as one resource, if they all hold data.
static bool list_whole(const BlockHeap *heap, ConcreteAtoms *atoms, Value name,
                       const HeapBlock *block) {
  if (!owns_all_cells(block)) return false;
  Value *items = NEW_ARRAY(Value, block->owned);
  for (size_t i = 0; i < block->owned; i++) {
    const HeapCell *cell = cell_at(block, count_value(i));
    if (!is_data(heap, cell)) return false;
    items[i] = heap_cell_data(*cell);
  }
  PUSH(atoms, CONCRETE_ATOM(BLOCK_WHOLE, name, value_list(items, block->owned)));
  return true;
}

static void list_block(const BlockHeap *heap, ConcreteAtoms *atoms, Value name,
                       const HeapBlock *block, ListHeapFragments *fragments) {
  INVARIANT(block->freed || block->bounded || block->owned);
  AUDIT(count_cells(block) == block->owned);
  if (list_whole(heap, atoms, name, block)) return;
  if (block->freed) PUSH(atoms, CONCRETE_ATOM(BLOCK_FREED, name));
  if (block->bounded) PUSH(atoms, CONCRETE_ATOM(BLOCK_BOUND, name, block->bound));
  for (Cursor at = cursor_begin(block); at.cell;) {
    Value offset = at.offset;
    HeapCell first = *at.cell;
    Values run = {0};
    for (; continues(heap, &at, offset, first, run.count); cursor_advance(&at))
      PUSH(&run, heap_cell_data(*at.cell));
    if (!is_data(heap, &first))
      fragments(atoms, name, offset, first, run.count);
    else if (run.count == 1)
      PUSH(atoms, CONCRETE_ATOM(BLOCK_CELL, name, offset, heap_cell_data(first)));
    else
      PUSH(atoms, CONCRETE_ATOM(BLOCK_ARRAY, name, offset, count_value(run.count),
                                value_list(run.items, run.count)));
  }
}

ConcreteAtoms block_heap_inventory(const BlockHeap *heap, ListHeapFragments *fragments) {
  ConcreteAtoms atoms = {0};
  StoreEntries blocks = store_entries(&heap->blocks);
  EACH (block, blocks) list_block(heap, &atoms, block->key, block->value, fragments);
  return atoms;
}
