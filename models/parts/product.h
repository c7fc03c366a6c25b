// Part for both sides: the product of two models, whose memories never constrain each other. The
// left one's resources come first in the product's table. The product supplies its own actions.
#pragma once

#include "model/model.h"

enum { LEFT, RIGHT, SIDE_COUNT };

// What `Model.parameters` points to.
typedef struct {
  const Model *sides[SIDE_COUNT];
} Product;

Heap *product_heap_side(Heap *heap, size_t side);

// Members of a ConcreteModel.
Heap *product_heap_empty(const Model *model);
bool product_heap_add(Heap *heap, ConcreteAtom atom);
bool product_heap_take(Heap *heap, size_t resource, Value *args, bool whole);
ConcreteAtoms product_heap_inventory(const Heap *heap);

const Memory *product_side(const Memory *memory, size_t side);
const Memory *product_with(const Memory *memory, size_t side, const Memory *replacement);
// Runs one of a side's own actions.
void product_act(Step *step, const Memory *memory, size_t side, size_t action, const Term *args);

// Members of a SymbolicModel.
const Memory *product_empty(const Model *model);
void product_consume(Step *step, const Memory *memory, size_t resource, const Term *ins);
void product_produce(Step *step, const Memory *memory, Atom atom);
Atoms product_inventory(const Memory *memory);
const Memory *product_merge(Term test, const Memory *a, const Memory *b);
