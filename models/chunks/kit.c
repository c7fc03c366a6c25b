#include "models/chunks/chunks.h"
#include "models/parts/cells_kit.h"

// Chunks that may overlap, each with most of its cells.
static ConcreteAtoms heap(Random *random, const Model *model) {
  (void)model;
  ConcreteAtoms atoms = {0};
  for (size_t left = random_below(random, 3); left; left--) {
    Value start = random_nat(random, 4), size = random_nat(random, 4);
    PUSH(&atoms, (ConcreteAtom){CHUNK_MALLOC, VALUES(start, size).items});
    for (int64_t i = 0; i < size.small; i++) {
      Values cell = VALUES(value_int(start.small + i), random_value(random));
      if (random_chance(random, 75)) PUSH(&atoms, (ConcreteAtom){CHUNK_CELL, cell.items});
    }
  }
  return atoms;
}

KIT(model_chunks, .arguments = cell_arguments, .resource = cell_resource, .heap = heap,
    .trials = 1500)
