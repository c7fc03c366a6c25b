#include "models/parts/block_kit.h"

#include "models/parts/results.h"

static Value random_list(Random *random, size_t length) {
  Values items = {0};
  while (items.count < length) PUSH(&items, random_value(random));
  return value_list(items.items, length);
}

Values random_block_resource(Random *random, size_t resource, size_t span) {
  Value block = random_nat(random, KIT_BLOCKS), offset = random_nat(random, span);
  size_t length = random_below(random, 4);
  switch (resource) {
  case BLOCK_CELL: return VALUES(block, offset, random_value(random));
  case BLOCK_BOUND: return VALUES(block, random_nat(random, span + 1));
  case BLOCK_ARRAY:
    return VALUES(block, offset, value_int((int64_t)length), random_list(random, length));
  case BLOCK_WHOLE: return VALUES(block, random_list(random, length));
  default: return VALUES(block);
  }
}

size_t random_data_cells(Random *random, ConcreteAtoms *atoms, Value block, size_t offset,
                         size_t room) {
  Value at = value_int((int64_t)offset);
  if (random_chance(random, 30)) {
    PUSH(atoms, CONCRETE_ATOM(BLOCK_CELL, block, at, random_value(random)));
    return 1;
  }
  size_t length = random_chance(random, 40) ? room : random_below(random, room + 1);
  Value values = random_list(random, length);
  PUSH(atoms, CONCRETE_ATOM(BLOCK_ARRAY, block, at, value_int((int64_t)length), values));
  return length;
}

void random_block(Random *random, ConcreteAtoms *atoms, Value block, size_t size,
                  RandomCells *cells) {
  size_t shape = random_below(random, 10);
  if (shape == 0) {
    PUSH(atoms, CONCRETE_ATOM(BLOCK_FREED, block));
  } else if (shape <= 2) {
    PUSH(atoms, CONCRETE_ATOM(BLOCK_WHOLE, block, random_list(random, size)));
  } else {
    if (random_chance(random, 65))
      PUSH(atoms, CONCRETE_ATOM(BLOCK_BOUND, block, value_int((int64_t)size)));
    for (size_t offset = 0; offset < size;)
      offset += random_chance(random, 10) ? 1 : cells(random, atoms, block, offset, size - offset);
  }
}
