// No sequence of CHERI actions gives a tagged capability with more bounds or permissions than one
// that it came from.
#include "base/region.h"
#include "models/cheri/cheri.h"
#include "models/parts/results.h"

#include <criterion/criterion.h>

extern const Model model_cheri;

enum { RUNS = 400, STEPS = 150, BLOCK_SIZE = 4 * CAP_CELLS };

typedef struct {
  Allocator allocator;
  int64_t next_address;
  uint64_t seed;
  Heap *heap;
  Values registers, loaded;
  Values roots; // the tagged capabilities that the run was given
} Trial;

static size_t draw(Trial *trial, size_t bound) {
  trial->seed = trial->seed * 6364136223846793005U + 1442695040888963407U;
  return (size_t)(trial->seed >> 33) % bound;
}

static bool next_address(Allocator *self, bool (*unused)(const void *, Value), const void *context,
                         Value *address) {
  do *address = value_int(((Trial *)self)->next_address++);
  while (!unused(context, *address));
  return true;
}

static Value field(Value capability, size_t index) { return list_items(capability)[index]; }

static bool within(Value child, Value parent) {
  if (!field(child, CAP_TAG).boolean) return true;
  for (size_t i = 0; i < PERM_COUNT; i++)
    if (field(field(child, CAP_PERMS), i).boolean && !field(field(parent, CAP_PERMS), i).boolean)
      return false;
  int64_t base = field(child, CAP_BASE).small, parent_base = field(parent, CAP_BASE).small;
  return field(parent, CAP_TAG).boolean &&
         value_equal(field(child, CAP_BLOCK), field(parent, CAP_BLOCK)) && parent_base <= base &&
         base + field(child, CAP_LENGTH).small <= parent_base + field(parent, CAP_LENGTH).small;
}

static bool within_some(Value child, Values parents) {
  EACH (parent, parents)
    if (within(child, *parent)) return true;
  return false;
}

static Value capability_in(Trial *trial, Value r) {
  Value args[] = {r, value_null()};
  cr_assert(cheri_concrete.take(trial->heap, CHERI_REG, args, false));
  cr_assert(cheri_concrete.add(trial->heap, (ConcreteAtom){CHERI_REG, args}));
  return args[1];
}

static Value capability(int64_t base, int64_t length, bool may_store_cap) {
  Value yes = value_bool(true);
  return VALUE_LIST(value_int(0), value_int(base), value_int(base), value_int(length),
                    VALUE_LIST(yes, yes, yes, value_bool(may_store_cap)), yes);
}

// Neither root reaches all of the block with all permissions, and its last cells spell out a
// capability that does.
static Trial begin(uint64_t seed) {
  Trial trial = {.allocator = {next_address}, .seed = seed};
  trial.heap = cheri_concrete.empty(&model_cheri);
  Value cells[BLOCK_SIZE] = {0};
  for (int64_t i = 0; i < CAP_CELLS; i++)
    cells[BLOCK_SIZE - CAP_CELLS + i] =
        VALUE_LIST(value_str("frag"), capability(0, BLOCK_SIZE, true), value_int(i));
  cr_assert(cheri_concrete.add(
      trial.heap, CONCRETE_ATOM(BLOCK_WHOLE, value_int(0), value_list(cells, BLOCK_SIZE))));
  PUSH(&trial.roots, capability(CAP_CELLS, BLOCK_SIZE - CAP_CELLS, true));
  PUSH(&trial.roots, capability(0, BLOCK_SIZE / 2, false));
  EACH (root, trial.roots) {
    Value r = value_int((int64_t)trial.registers.count);
    cr_assert(cheri_concrete.add(trial.heap, CONCRETE_ATOM(CHERI_REG, r, *root)));
    PUSH(&trial.registers, r);
  }
  return trial;
}

static Value pick(Trial *trial, Values values) {
  return values.count ? values.items[draw(trial, values.count)] : value_null();
}

static Value operand(Trial *trial, size_t action) {
  switch (action) {
  case CHERI_STORE: return pick(trial, trial->loaded);
  case CHERI_STORE_CAP: return pick(trial, trial->registers);
  case CHERI_PERMS_CLEAR: return value_str(cheri_permission_names[draw(trial, PERM_COUNT)]);
  default:
    return value_int((int64_t)(draw(trial, 4) ? CAP_CELLS * draw(trial, 5) : draw(trial, 70)));
  }
}

// Counts the tagged capabilities that came out of memory.
static size_t run_trial(uint64_t seed) {
  static const size_t actions[] = {CHERI_LOAD,      CHERI_STORE,      CHERI_LOAD_CAP,
                                   CHERI_LOAD_CAP,  CHERI_STORE_CAP,  CHERI_STORE_CAP,
                                   CHERI_ADDR_SET,  CHERI_ADDR_SET,   CHERI_BOUNDS_SET,
                                   CHERI_TAG_CLEAR, CHERI_PERMS_CLEAR};
  Trial trial = begin(seed);
  Values stored = {0};
  size_t reloaded = 0;
  for (size_t step = 0; step < STEPS; step++) {
    size_t action = actions[draw(&trial, COUNT_OF(actions))];
    Value source = pick(&trial, trial.registers), args[] = {source, operand(&trial, action)};
    ConcreteResult result = cheri_concrete.act(trial.heap, action, args, &trial.allocator);
    if (result.outcome != OUTCOME_OK || action == CHERI_STORE) continue;
    if (action == CHERI_LOAD) {
      PUSH(&trial.loaded, result.value);
    } else if (action == CHERI_STORE_CAP) {
      PUSH(&stored, capability_in(&trial, args[1]));
    } else {
      Value made = capability_in(&trial, result.value);
      bool tagged = field(made, CAP_TAG).boolean;
      if (action == CHERI_LOAD_CAP) {
        cr_assert(!tagged || within_some(made, stored), "loaded %s", value_show(made));
        reloaded += tagged;
      } else {
        cr_assert(within(made, capability_in(&trial, source)), "derived %s", value_show(made));
      }
      cr_assert(within_some(made, trial.roots), "forged %s", value_show(made));
      PUSH(&trial.registers, result.value);
    }
  }
  return reloaded;
}

Test(cheri, capabilities_are_monotonic) {
  size_t reloaded = 0;
  for (uint64_t seed = 1; seed <= RUNS; seed++) {
    RegionMark mark = region_mark();
    reloaded += run_trial(seed);
    region_release(mark);
  }
  cr_assert_gt(reloaded, RUNS, "too few runs took a capability through memory");
}

Test(cheri, the_order_tells_a_wider_capability) {
  cr_assert(within(capability(16, 16, false), capability(0, 32, true)));
  cr_assert_not(within(capability(16, 17, true), capability(0, 32, true)));
  cr_assert_not(within(capability(0, 16, true), capability(1, 32, true)));
  cr_assert_not(within(capability(0, 32, true), capability(0, 32, false)));
}
