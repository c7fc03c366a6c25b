#include "models/cheri/cheri.h"
#include "models/parts/block_kit.h"
#include "models/parts/results.h"

enum { REGISTERS = 3, SPAN = 2 * CAP_CELLS };

static Value number(size_t n) { return value_int((int64_t)n); }

static Value random_offset(Random *random) {
  if (random_chance(random, 25)) return random_nat(random, SPAN + 1);
  return number(random_chance(random, 75) ? 0 : CAP_CELLS);
}

// Mostly one that passes the checks of an access.
static Value random_capability(Random *random) {
  Value perms[PERM_COUNT];
  for (size_t i = 0; i < PERM_COUNT; i++) perms[i] = value_bool(random_chance(random, 90));
  Value block = random_nat(random, 2), addr = random_offset(random);
  Value base = number(random_chance(random, 10));
  Value length = random_chance(random, 85) ? number(SPAN + 1) : random_nat(random, SPAN);
  return VALUE_LIST(block, addr, base, length, value_list(perms, PERM_COUNT),
                    value_bool(random_chance(random, 85)));
}

// One capability, with its first few fragments as they were stored and the others as data. Now and
// then a fragment has a tag of its own, or the wrong index.
static void add_worn_capability(Random *random, ConcreteAtoms *atoms, Value block, size_t offset) {
  Value capability = random_capability(random);
  size_t stored = random_below(random, 4);
  Values data = {0};
  for (size_t i = 0; i < CAP_CELLS; i++) {
    Value held = capability, index = number(random_chance(random, 2) ? 0 : i);
    if (random_chance(random, 10)) held = list_update(held, CAP_TAG, value_bool(false));
    if (i < stored)
      PUSH(atoms, CONCRETE_ATOM(CHERI_FRAG, block, number(offset + i), held, index));
    else
      PUSH(&data, VALUE_LIST(value_str("frag"), held, index));
  }
  PUSH(atoms, CONCRETE_ATOM(BLOCK_ARRAY, block, number(offset + stored), number(data.count),
                            value_list(data.items, data.count)));
}

static size_t random_cells(Random *random, ConcreteAtoms *atoms, Value block, size_t offset,
                           size_t room) {
  if (room >= CAP_CELLS && offset % CAP_CELLS == 0 && random_chance(random, 60)) {
    if (random_chance(random, 15))
      add_worn_capability(random, atoms, block, offset);
    else
      PUSH(atoms, CONCRETE_ATOM(CHERI_CAP_AT, block, number(offset), random_capability(random)));
    return CAP_CELLS;
  }
  if (random_chance(random, 85)) return random_data_cells(random, atoms, block, offset, room);
  PUSH(atoms, CONCRETE_ATOM(CHERI_FRAG, block, number(offset), random_capability(random),
                            number(offset % CAP_CELLS)));
  return 1;
}

static ConcreteAtoms heap(Random *random, const Model *model) {
  (void)model;
  static const size_t sizes[] = {2, CAP_CELLS, CAP_CELLS, SPAN};
  ConcreteAtoms atoms = {0};
  for (size_t r = 0; r < REGISTERS; r++)
    if (random_chance(random, 80))
      PUSH(&atoms, CONCRETE_ATOM(CHERI_REG, number(r), random_capability(random)));
  // Two neighbours, so that 16 fragments in a row may belong to different capabilities.
  bool table = random_chance(random, 25);
  for (size_t offset = 0; table && offset < SPAN; offset += CAP_CELLS)
    PUSH(&atoms, CONCRETE_ATOM(CHERI_CAP_AT, number(0), number(offset), random_capability(random)));
  for (size_t block = table; block < 2; block++)
    if (random_chance(random, 85))
      random_block(random, &atoms, number(block), sizes[random_below(random, COUNT_OF(sizes))],
                   random_cells);
  return atoms;
}

static Values arguments(Random *random, const Model *model, size_t action, ConcreteAtoms held) {
  (void)model, (void)held;
  Value r = random_nat(random, REGISTERS);
  switch (action) {
  case CHERI_STORE: return VALUES(r, random_value(random));
  case CHERI_STORE_CAP: return VALUES(r, random_nat(random, REGISTERS));
  case CHERI_ADDR_SET:
  case CHERI_BOUNDS_SET: return VALUES(r, random_nat(random, SPAN + 2));
  case CHERI_PERMS_CLEAR:
    return VALUES(r, value_str(cheri_permission_names[random_below(random, PERM_COUNT)]));
  default: return VALUES(r);
  }
}

static Values resource(Random *random, const Model *model, size_t which) {
  (void)model;
  if (which < BLOCK_RESOURCE_COUNT)
    return random_block_resource(random, which, random_chance(random, 50) ? 3 : SPAN);
  Value capability = random_capability(random);
  if (which == CHERI_REG) return VALUES(random_nat(random, REGISTERS + 1), capability);
  Value block = random_nat(random, KIT_BLOCKS), offset = random_offset(random);
  if (which == CHERI_CAP_AT)
    return random_chance(random, 50) ? VALUES(number(0), random_nat(random, CAP_CELLS), capability)
                                     : VALUES(block, offset, capability);
  size_t index = random_chance(random, 80) ? (size_t)offset.small % CAP_CELLS
                                           : random_below(random, CAP_CELLS + 1);
  return VALUES(block, offset, capability, number(index));
}

KIT(model_cheri, .arguments = arguments, .resource = resource, .heap = heap,
    .misses_by_address = true)
