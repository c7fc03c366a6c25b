#include "models/block/block.h"
#include "models/parts/block_kit.h"

enum { SPAN = 4 };

static Values arguments(Random *random, const Model *model, size_t action, ConcreteAtoms held) {
  (void)model, (void)held;
  if (action == ACTION_NEW) return VALUES(random_nat(random, SPAN));
  Value block = random_nat(random, KIT_BLOCKS);
  Value offset = random_chance(random, 5) ? value_int(-1) : random_nat(random, SPAN);
  if (action == ACTION_FREE) return VALUES(block);
  if (action == ACTION_LOOKUP) return VALUES(block, offset);
  return VALUES(block, offset, random_value(random));
}

static Values resource(Random *random, const Model *model, size_t which) {
  (void)model;
  return random_block_resource(random, which, SPAN);
}

static ConcreteAtoms heap(Random *random, const Model *model) {
  (void)model;
  ConcreteAtoms atoms = {0};
  for (int64_t block = 0; block < KIT_BLOCKS; block++)
    if (random_chance(random, 70))
      random_block(random, &atoms, value_int(block), random_below(random, SPAN + 1),
                   random_data_cells);
  return atoms;
}

KIT(model_block, .arguments = arguments, .resource = resource, .heap = heap,
    .misses_by_address = true)
