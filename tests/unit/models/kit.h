// What a model supplies, in a file of its folder whose name ends in `kit.c`, to be tested against
// the paper's laws. The generators give concrete values only. The kit makes them symbolic, adds
// ill-typed ones, and varies which of them are equal, so draw addresses from a handful.
#pragma once

#include "base/region.h"
#include "model/model.h"

typedef struct {
  uint64_t state;
} Random;

size_t random_below(Random *random, size_t bound);
bool random_chance(Random *random, size_t percent);
Value random_nat(Random *random, size_t bound);
Value random_value(Random *random); // small, and of any type

typedef struct Generators {
  const Model *model;
  const char *file;
  // The arguments of an action, for a heap made of `held`.
  Values (*arguments)(Random *random, const Model *model, size_t action, ConcreteAtoms held);
  // The ins, then the outs, of a resource.
  Values (*resource)(Random *random, const Model *model, size_t resource);
  // Resources that make an interesting heap; those that do not compose are skipped. If NULL, the
  // kit draws a few from `resource`.
  ConcreteAtoms (*heap)(Random *random, const Model *model);
  // Where this is set, a symbolic miss need only agree on its first detail, not on its name.
  bool misses_by_address;
  size_t trials; // of each law; zero for the default
  struct Generators *next;
} Generators;

void kit_register(Generators *generators);

#define KIT(subject, ...)                                                                          \
  extern const Model subject;                                                                      \
  __attribute__((constructor)) static void register_##subject(void) {                              \
    static Generators generators = {.model = &(subject), .file = __FILE__, __VA_ARGS__};           \
    kit_register(&generators);                                                                     \
  }

static inline Values values_of(const Value *items, size_t count) {
  return (Values){duplicate(items, count * sizeof *items), count, count};
}
#define VALUES(...)                                                                                \
  values_of((const Value[]){__VA_ARGS__}, COUNT_OF(((const Value[]){__VA_ARGS__})))
