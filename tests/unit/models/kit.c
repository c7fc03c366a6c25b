#include "tests/unit/models/laws.h"

#include <criterion/criterion.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_TRIALS = 600, LONGEST_COUNTEREXAMPLE = 8000, BYTES_BETWEEN_RESETS = 32 << 20 };

static Generators *registered;

void kit_register(Generators *generators) {
  Generators **place = &registered;
  while (*place && strcmp((*place)->model->name, generators->model->name) < 0)
    place = &(*place)->next;
  generators->next = *place;
  *place = generators;
}

const Generators *kit_models(void) { return registered; }

const Generators *kit_model(const char *name) {
  const Generators *generators = registered;
  while (generators && strcmp(generators->model->name, name) != 0) generators = generators->next;
  return generators;
}

// SplitMix64.
size_t random_below(Random *random, size_t bound) {
  uint64_t bits = random->state += 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
  return (bits ^ (bits >> 31)) % bound;
}

bool random_chance(Random *random, size_t percent) { return random_below(random, 100) < percent; }

Value random_nat(Random *random, size_t bound) {
  return value_int((int64_t)random_below(random, bound));
}

Value random_value(Random *random) {
  switch (random_below(random, 8)) {
  case 0: return value_null();
  case 1: return value_bool(random_chance(random, 50));
  case 2: return value_rat((int64_t)random_below(random, 4), 2);
  case 3: return value_str(random_chance(random, 50) ? "a" : "b");
  case 4: return list_repeat(random_nat(random, 2), random_below(random, 3));
  case 5: return value_int(-1);
  default: return random_nat(random, 4);
  }
}

void refute(Trial *trial, const char *pattern, ...) {
  if (trial->refuted) return;
  char *message = allocate(LONGEST_COUNTEREXAMPLE);
  va_list arguments;
  va_start(arguments, pattern);
  vsnprintf(message, LONGEST_COUNTEREXAMPLE, pattern, arguments);
  va_end(arguments);
  trial->refuted = message;
}

Tally *tally_of(Coverage *coverage, const char *name) {
  for (size_t i = 0; i < coverage->count; i++)
    if (!strcmp(coverage->rules[i].name, name)) return &coverage->rules[i];
  cr_assert_lt(coverage->count, MOST_RULES);
  coverage->rules[coverage->count].name = intern(name);
  return &coverage->rules[coverage->count++];
}

static uint64_t setting(const char *name, uint64_t fallback) {
  const char *text = getenv(name);
  return text ? strtoull(text, NULL, 10) : fallback;
}

Trial kit_try(const Generators *generators, Law *law, Mode mode, Coverage *coverage) {
  Trial trial = {generators, generators->model, mode, .random = {2 * setting("KIT_SEED", 1) + mode},
                 .coverage = coverage};
  size_t trials = generators->trials ? generators->trials : DEFAULT_TRIALS;
  trials *= setting("KIT_SCALE", 1);
  RegionMark mark = region_mark();
  size_t start = region_bytes_in_use();
  logic_reset();
  for (size_t i = 0; i < trials; i++) {
    law(&trial);
    if (trial.refuted) break;
    // A reset costs the solver its context, so it waits until there is much to release.
    if (i + 1 < trials && region_bytes_in_use() - start < BYTES_BETWEEN_RESETS) continue;
    region_release(mark);
    logic_reset();
  }
  return trial;
}
