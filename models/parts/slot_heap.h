// Concrete part: a heap in which each address, a Nat, holds one resource, or a part of a
// fractional one. Also the actions of the linear models on it.
#pragma once

#include "models/parts/cells.h"
#include "models/parts/results.h"
#include "models/parts/store.h"

typedef struct {
  size_t resource;
  Value value;
  Value permission; // null if all of it is held
} HeapSlot;

Store *heap_slots(Heap *heap); // of HeapSlots

// Members of a ConcreteModel.
Heap *slot_heap_empty(const Model *model);
bool slot_heap_add(Heap *heap, ConcreteAtom atom);
bool slot_heap_take(Heap *heap, size_t resource, Value *args, bool whole);
ConcreteAtoms slot_heap_inventory(const Heap *heap);
ConcreteResult cell_heap_act(Heap *heap, size_t action, const Value *args, Allocator *allocator);

#define SLOT_HEAP                                                                                  \
  .empty = slot_heap_empty, .add = slot_heap_add, .take = slot_heap_take,                          \
  .inventory = slot_heap_inventory

extern const ConcreteModel cell_heap;
