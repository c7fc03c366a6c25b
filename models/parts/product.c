#include "models/parts/product.h"

#include "base/region.h"

struct Heap {
  const Product *product;
  Heap *sides[SIDE_COUNT];
};

struct Memory {
  const Product *product;
  const Memory *sides[SIDE_COUNT];
};

static size_t first_resource(const Product *product, size_t side) {
  return side == LEFT ? 0 : product->sides[LEFT]->resource_count;
}

// The side that a resource of the product belongs to; `*resource` becomes its index there.
static size_t locate(const Product *product, size_t *resource) {
  size_t side = *resource < first_resource(product, RIGHT) ? LEFT : RIGHT;
  *resource -= first_resource(product, side);
  return side;
}

Heap *product_heap_side(Heap *heap, size_t side) { return heap->sides[side]; }

Heap *product_heap_empty(const Model *model) {
  Heap *heap = BOX(Heap, .product = model->parameters);
  for (size_t side = 0; side < SIDE_COUNT; side++) {
    const Model *factor = heap->product->sides[side];
    heap->sides[side] = factor->concrete->empty(factor);
  }
  return heap;
}

bool product_heap_add(Heap *heap, ConcreteAtom atom) {
  size_t side = locate(heap->product, &atom.resource);
  return heap->product->sides[side]->concrete->add(heap->sides[side], atom);
}

bool product_heap_take(Heap *heap, size_t resource, Value *args, bool whole) {
  size_t side = locate(heap->product, &resource);
  return heap->product->sides[side]->concrete->take(heap->sides[side], resource, args, whole);
}

ConcreteAtoms product_heap_inventory(const Heap *heap) {
  ConcreteAtoms all = {0};
  for (size_t side = 0; side < SIDE_COUNT; side++) {
    ConcreteAtoms atoms = heap->product->sides[side]->concrete->inventory(heap->sides[side]);
    EACH (atom, atoms)
      PUSH(&all, (ConcreteAtom){atom->resource + first_resource(heap->product, side), atom->args});
  }
  return all;
}

const Memory *product_side(const Memory *memory, size_t side) { return memory->sides[side]; }

const Memory *product_with(const Memory *memory, size_t side, const Memory *replacement) {
  Memory *changed = duplicate(memory, sizeof *memory);
  changed->sides[side] = replacement;
  return changed;
}

const Memory *product_empty(const Model *model) {
  Memory *memory = BOX(Memory, .product = model->parameters);
  for (size_t side = 0; side < SIDE_COUNT; side++) {
    const Model *factor = memory->product->sides[side];
    memory->sides[side] = factor->symbolic->empty(factor);
  }
  return memory;
}

// A step of one side's model, with branches of its own.
static Step enter(const Step *step, const Memory *memory, size_t side) {
  Step inside = *step;
  inside.model = memory->product->sides[side];
  inside.branches = NEW(Branches);
  return inside;
}

// Hands the side's branches, and the cases that it left, back to the product's step.
static void leave(Step *step, const Memory *memory, size_t side, const Step *inside) {
  EACH (branch, *inside->branches) {
    branch->conclusion.memory = product_with(memory, side, branch->conclusion.memory);
    PUSH(step->branches, *branch);
  }
  step->pc = inside->pc;
}

void product_act(Step *step, const Memory *memory, size_t side, size_t action, const Term *args) {
  Step inside = enter(step, memory, side);
  inside.model->symbolic->act(&inside, memory->sides[side], action, args);
  leave(step, memory, side, &inside);
}

void product_consume(Step *step, const Memory *memory, size_t resource, const Term *ins) {
  size_t side = locate(memory->product, &resource);
  Step inside = enter(step, memory, side);
  inside.model->symbolic->consume(&inside, memory->sides[side], resource, ins);
  leave(step, memory, side, &inside);
}

void product_produce(Step *step, const Memory *memory, Atom atom) {
  size_t side = locate(memory->product, &atom.resource);
  Step inside = enter(step, memory, side);
  inside.model->symbolic->produce(&inside, memory->sides[side], atom);
  leave(step, memory, side, &inside);
}

Atoms product_inventory(const Memory *memory) {
  Atoms all = {0};
  for (size_t side = 0; side < SIDE_COUNT; side++) {
    Atoms atoms = memory->product->sides[side]->symbolic->inventory(memory->sides[side]);
    EACH (atom, atoms) {
      atom->resource += first_resource(memory->product, side);
      PUSH(&all, *atom);
    }
  }
  return all;
}

const Memory *product_merge(Term test, const Memory *a, const Memory *b) {
  Memory *merged = BOX(Memory, .product = a->product);
  for (size_t side = 0; side < SIDE_COUNT; side++) {
    const SymbolicModel *factor = a->product->sides[side]->symbolic;
    merged->sides[side] =
        factor->merge ? factor->merge(test, a->sides[side], b->sides[side]) : NULL;
    if (!merged->sides[side]) return NULL;
  }
  return merged;
}
