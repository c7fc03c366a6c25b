// Pointers as numbers. Block `b` starts at `BLOCKS_START + b * BLOCK_STRIDE`, so arithmetic on an
// address stays linear, and a division finds the block again. The stride is a multiple of 16 and of
// no higher power of two, since a program may count on that alignment and on no more.
//
// A function or a read-only block has its place below those, by its hash. No number leads back.
#pragma once

#include "base/value.h"

#define BLOCK_REACH ((int64_t)1 << 23) // of an offset, either way; no run has a larger block
#define BLOCK_STRIDE (2 * BLOCK_REACH + 16)
#define NUMBERED_BLOCKS ((int64_t)1 << 30)
#define LOW_BLOCKS ((int64_t)1 << 21) // whose addresses have 47 bits, as the machine's do
#define HASHED_START ((int64_t)1 << 44)
#define BLOCKS_START ((int64_t)1 << 46)

#define C_NO_ADDRESS "csev cannot follow this address as a number"

static inline int64_t hashed_address(Value block) {
  return HASHED_START + (int64_t)(value_hash(block) % LOW_BLOCKS) * BLOCK_STRIDE;
}

// The numbers that belong to the blocks from `start` on lie from the first to below the second.
static inline int64_t first_address(int64_t start) { return start - BLOCK_REACH; }
static inline int64_t end_of_addresses(int64_t start) {
  return first_address(start) +
         (start == BLOCKS_START ? NUMBERED_BLOCKS : LOW_BLOCKS) * BLOCK_STRIDE;
}
