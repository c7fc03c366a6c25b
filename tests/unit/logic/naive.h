// Random expressions, and an evaluator for them and for terms that shares nothing with the
// simplifier. An expression is a tree of term nodes that no constructor has seen.
#pragma once

#include "logic/pc.h"

#include <criterion/criterion.h>
#include <inttypes.h>

enum { VARIABLES = 14 };

typedef struct {
  Value values[VARIABLES];
} World;

extern Term variables[VARIABLES];
extern Function reverse, total, has; // of a list; of a list's Ints; membership

// Releases the region, and starts again with new variables and functions.
void begin(uint64_t seed);
int64_t draw(int64_t count); // from 0 up to `count`

Term random_expression(Type type, int depth);
World random_world(void);

Term build(Term expression); // through the constructors
Value value_in(Term term, const World *world);
bool holds_in(Term term, const World *world);
const char *show(Term term);
const char *show_world(const World *world);

// How many seeds a property is tried on: `usual`, times $CSEV_TRIALS if that is set.
uint64_t trials(uint64_t usual);

// Criterion reports every assertion to its runner, which is too slow for millions of them.
#define REQUIRE(condition, pattern, ...)                                                           \
  do {                                                                                             \
    if (!(condition)) cr_assert_fail("seed %" PRIu64 ": " pattern, seed, __VA_ARGS__);             \
  } while (0)

// From `first` on, TYPE_ANY included. Sets and maps have tests of their own.
static inline Type draw_type(Type first) {
  Type type = (Type)(first + draw(TYPE_SET + 1 - first));
  return type == TYPE_SET ? TYPE_ANY : type;
}
