// Concrete part: C-like blocks of cells. Blocks and offsets are Nats unless a comment says not.
#pragma once

#include "models/parts/block.h"
#include "models/parts/store.h"

// Holds `value` as data, or fragment `index` of it. A zeroed one holds the data `null`.
typedef struct {
  Value value;
  bool fragment;
  uint8_t index;
} HeapCell;

// A zeroed one is empty.
typedef struct {
  Store blocks;
  bool lists_fragments; // to resources, a fragment is the data `[value, index]`
  Store spare_pages;    // those of freed blocks, by their number of cells
} BlockHeap;

// Gives a fresh block of `size` cells, in time that hardly depends on `size`.
ConcreteResult block_heap_new(BlockHeap *heap, Value size, Allocator *allocator);
ConcreteResult block_heap_free(BlockHeap *heap, Value name);
// The fault that an access to a cell raises, or `null`. The offset is any Int.
ConcreteResult block_heap_check(const BlockHeap *heap, Value name, Value offset);

// False if the bound is not owned. `whole` says whether every cell is.
bool block_heap_bound(const BlockHeap *heap, Value name, Value *bound, bool *whole);

Value heap_cell_data(HeapCell cell); // a fragment as `[value, index]`
const HeapCell *block_heap_get(const BlockHeap *heap, Value name, Value offset); // or NULL
bool block_heap_has_room(const BlockHeap *heap, Value name, Value offset, size_t count);
// The cell is owned, or there is room for it.
void block_heap_set(BlockHeap *heap, Value name, Value offset, HeapCell cell);
void block_heap_remove(BlockHeap *heap, Value name, Value offset, size_t count); // owned cells

// `add` and `take` for the resources of block.h, whose arguments may be ill-typed.
bool block_heap_add(BlockHeap *heap, ConcreteAtom atom);
bool block_heap_take(BlockHeap *heap, size_t resource, Value *args);

// Lists the `count` consecutive fragments of one value that start with `first`, at `offset`.
typedef void ListHeapFragments(ConcreteAtoms *atoms, Value name, Value offset, HeapCell first,
                               size_t count);
// `fragments` may be NULL if no cell holds one.
ConcreteAtoms block_heap_inventory(const BlockHeap *heap, ListHeapFragments *fragments);
