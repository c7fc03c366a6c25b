// The representation of values, shared by the files that implement value.h.
#pragma once

#include "base/value.h"

#include <gmp.h>

#define SATURATED ((uint64_t)1 << 62) // the greatest size that is counted

// A big Int uses `size` and `limbs`, as GMP does. A Rat is in lowest terms, with a positive
// denominator.
typedef struct Number {
  Value numerator, denominator;
  mp_size_t size;
  mp_limb_t limbs[];
} Number;

// Slots from `low` up to `high` belong to some list and never change. The others are free to be
// claimed by a list that ends next to them.
typedef struct {
  Value *low, *high, *end;
  Value slots[];
} ListBuffer;

typedef struct {
  uint64_t size;  // elements at every level; saturates
  uint64_t depth; // of the deepest element; 0 if none is a collection
  size_t deepest; // how many elements have that depth
} ListShape;

typedef struct ValueList {
  const Value *items;
  size_t length;
  ListBuffer *buffer;
  ListShape shape;
} ValueList;

// Keys rise from left to right, and the heights of the two sides differ by at most one. The rest
// describes the whole subtree, as a ListShape does.
typedef struct ValueTree {
  const struct ValueTree *left, *right;
  Value key, value;
  size_t count;
  uint64_t size;
  uint32_t depth, height;
} ValueTree;

uint64_t collection_depth(Value collection);

uint64_t number_size(Value number);
bool number_within_limits(Value number);
uint64_t number_hash(Value number);
void number_print(Text *text, Value number);
