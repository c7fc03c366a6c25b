// Numbers and bytes, as C spells them. All of it is safe on a terminal.
#pragma once

#include "c/wording/memory.h"

uint64_t low_bits(Value number);
// The low `size` bytes of an Int as a constant of the type; as a signed one, if `shape` is NULL.
const char *number_text(Value number, int64_t size, const Shape *shape);
const char *literal_text(const char *bytes, size_t length);
const char *read_only_text(const CBlock *block); // as a string literal

// A call of `memset` or `memcpy` that writes, from `address` on, the single bytes that start with
// piece `first`. `*count` is their number; it is 1, and there is no call, for a wider piece.
const char *bytes_call(const char *address, Pieces pieces, size_t first, size_t *count);
