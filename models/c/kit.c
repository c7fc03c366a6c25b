#include "models/c/addresses.h"
#include "models/c/c.h"
#include "models/parts/block_kit.h"
#include "models/parts/results.h"

enum { SPAN = 11 };

#define ONE_OF(random, ...)                                                                        \
  ((const char *[]){__VA_ARGS__})[random_below(random, COUNT_OF(((const char *[]){__VA_ARGS__})))]

static Value random_type(Random *random) {
  return value_str(ONE_OF(random, "i8", "u8", "i8", "i16", "u16", "i32", "u32", "i64", "u64", "ptr",
                          "ptr", "void"));
}

static Value random_storage(Random *random) {
  return value_str(ONE_OF(random, "heap", "heap", "stack", "global"));
}

static Value random_number(Random *random) {
  static const int64_t numbers[] = {0, 1, 2, -1, -7, 127, 128, 255, 256, -129, 70000, INT64_MAX};
  return value_int(numbers[random_below(random, COUNT_OF(numbers))]);
}

static Value random_scalar(Random *random) {
  if (random_chance(random, 10)) return value_int(BLOCKS_START + BLOCK_STRIDE - 3);
  if (random_chance(random, 70)) return random_number(random);
  if (random_chance(random, 30)) return value_null();
  return VALUE_LIST(random_nat(random, KIT_BLOCKS), random_nat(random, SPAN));
}

// Whole values, the start of one, text, and now and then anything at all.
static Value random_cells(Random *random, size_t count) {
  Values cells = {0};
  while (cells.count < count) {
    size_t shape = random_below(random, 10), width = (size_t)1 << random_below(random, 4);
    Value value = random_scalar(random);
    for (size_t i = 0; i < width && cells.count < count; i++)
      PUSH(&cells, shape < 4   ? VALUE_LIST(value, value_int((int64_t)i))
                   : shape < 6 ? random_number(random)
                   : shape < 8 ? value_int('a')
                   : shape < 9 ? value_null()
                               : random_value(random));
  }
  return value_list(cells.items, count);
}

static Value random_text(Random *random) {
  Values cells = {0};
  for (int64_t i = 0; i < SPAN; i++)
    PUSH(&cells, value_int('a' + (int64_t)random_below(random, 26)));
  return value_list(cells.items, cells.count);
}

static Value random_block_name(Random *random) {
  if (random_chance(random, 80)) return random_nat(random, KIT_BLOCKS);
  if (random_chance(random, 30)) return value_null();
  return VALUE_LIST(value_str(ONE_OF(random, "text", "text", C_ENVIRONMENT)),
                    random_chance(random, 50) ? random_text(random) : random_cells(random, SPAN));
}

static Value random_offset(Random *random) {
  if (random_chance(random, 5)) return value_int(-1);
  return random_chance(random, 50) ? value_int(0) : random_nat(random, SPAN);
}

// Most accesses start at cells that the heap holds, or few would get as far as their bytes.
static void aim(Random *random, ConcreteAtoms held, Value *block, Value *offset) {
  for (int tries = 0; held.count && tries < 4; tries++) {
    ConcreteAtom atom = held.items[random_below(random, held.count)];
    if (atom.resource != BLOCK_ARRAY) continue;
    *block = atom.args[0];
    *offset = value_add(atom.args[1], random_nat(random, random_chance(random, 70) ? 1 : 3));
  }
}

static Values arguments(Random *random, const Model *model, size_t action, ConcreteAtoms held) {
  (void)model;
  Value block = random_block_name(random), offset = random_offset(random);
  if (block.type == TYPE_NULL && random_chance(random, 50)) offset = failed_allocation_offset();
  if (value_is_nat(block) && random_chance(random, 70)) aim(random, held, &block, &offset);
  Value count = random_nat(random, 5), number = random_number(random);
  switch (action) {
  case C_ALLOC: return VALUES(count, random_storage(random));
  case C_FREE: return VALUES(block, offset);
  case C_RELEASE:
  case C_SIZE: return VALUES(block);
  case C_GLOBAL: return VALUES(block, random_nat(random, SPAN));
  case C_LOAD: return VALUES(block, offset, random_type(random));
  case C_STORE: return VALUES(block, offset, random_type(random), random_scalar(random));
  case C_READ: return VALUES(block, offset, count);
  case C_WRITE: return VALUES(block, offset, random_cells(random, (size_t)count.small));
  case C_FILL: return VALUES(block, offset, count, number);
  case C_LENGTH: return VALUES(block, offset, random_chance(random, 30) ? count : value_int(99));
  case C_FIND:
    return VALUES(block, offset, count, random_chance(random, 50) ? number : value_int('a'));
  case C_CHOICE:
  case C_PREFER: return VALUES(random_scalar(random), value_int(-1), count);
  case C_GIVEN:
    return VALUES(random_chance(random, 60) ? VALUE_LIST(number) : number, random_type(random));
  case C_CHANGES: return VALUES(random_scalar(random), VALUE_LIST(block), VALUE_LIST(block));
  case C_CALLEE:
  case C_ASSUMED: return VALUES(block, value_str("f"));
  case C_NUMBER:
    if (random_chance(random, 20)) return VALUES(VALUE_LIST(VALUE_LIST(count, offset), count));
    if (random_chance(random, 30)) return VALUES(VALUE_LIST(value_str("function"), offset));
    return VALUES(random_chance(random, 50) ? random_scalar(random) : VALUE_LIST(block, offset));
  case C_INPUT:
  case C_WRAP:
    if (random_chance(random, 20)) return VALUES(VALUE_LIST(block, offset), value_str("ptr"));
    return VALUES(random_scalar(random), random_type(random));
  case C_WITHIN: return VALUES(number, value_int(-1), count, value_str("IntegerOverflow"));
  case C_QUOTIENT:
  case C_REMAINDER: return VALUES(number, random_number(random));
  case C_ADDRESS: return VALUES(block, random_chance(random, 80) ? offset : random_scalar(random));
  case C_SAME:
  case C_DISTANCE:
    return VALUES(block, offset, random_chance(random, 70) ? block : random_block_name(random),
                  count);
  case C_OUTLIVES: return VALUES(block, VALUE_LIST(random_block_name(random), value_null()));
  case C_REAL:
    return VALUES(value_str(ONE_OF(random, "+", "/", "<=>", "<=>", "to-int", "to-int", "of-int",
                                   "to-f32", "pow", "?")),
                  value_str(ONE_OF(random, "f32", "f64", "f80")),
                  random_chance(random, 50) ? count : random_scalar(random), number);
  case C_SPELL:
    return VALUES(VALUE_LIST(value_int('%'), value_int(*ONE_OF(random, "d", "g", "n"))), number);
  case C_STOP: return VALUES(value_str("why"));
  default: return VALUES(random_scalar(random));
  }
}

static Values resource(Random *random, const Model *model, size_t which) {
  (void)model;
  if (which == C_STORAGE) return VALUES(random_nat(random, KIT_BLOCKS), random_storage(random));
  return random_block_resource(random, which, SPAN);
}

static size_t some_cells(Random *random, ConcreteAtoms *atoms, Value block, size_t offset,
                         size_t room) {
  size_t count = random_chance(random, 60) ? room : random_below(random, room + 1);
  PUSH(atoms, CONCRETE_ATOM(BLOCK_ARRAY, block, value_int((int64_t)offset),
                            value_int((int64_t)count), random_cells(random, count)));
  return count;
}

static ConcreteAtoms heap(Random *random, const Model *model) {
  (void)model;
  ConcreteAtoms atoms = {0};
  for (int64_t block = 0; block < KIT_BLOCKS; block++) {
    if (random_chance(random, 75))
      random_block(random, &atoms, value_int(block), random_below(random, SPAN + 1), some_cells);
    if (random_chance(random, 70))
      PUSH(&atoms, CONCRETE_ATOM(C_STORAGE, value_int(block), random_storage(random)));
  }
  return atoms;
}

KIT(model_c, .arguments = arguments, .resource = resource, .heap = heap, .misses_by_address = true,
    .trials = 1500)
