// Mutable hash tables from 64-bit keys to non-null pointers, in the region. A zeroed one is empty.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
  struct TableSlot *slots;
  size_t count, capacity;
} Table;

const void *table_get(const Table *table, uint64_t key); // NULL if absent
void table_put(Table *table, uint64_t key, const void *value);

// Fast, and not collision-resistant.
uint64_t hash_bytes(const void *bytes, size_t size);
static inline uint64_t hash_combine(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
  return hash ^ (hash >> 29);
}
