// Concrete part: a mutable map from values to non-null pointers. A zeroed one is empty.
#pragma once

#include "model/concrete.h"

typedef struct {
  Value key;
  void *value;
} StoreEntry;
typedef VEC(StoreEntry) StoreEntries;

typedef struct {
  StoreEntry *slots;
  size_t count, capacity;
} Store;

void *store_get(const Store *store, Value key); // NULL if absent
void store_put(Store *store, Value key, void *value);
void store_reserve(Store *store, size_t more); // spares the copies of growing step by step
void store_remove(Store *store, Value key);
// By rising key: numbers by size, strings by their bytes, lists lexicographically.
StoreEntries store_entries(const Store *store);

// Asks the allocator for an address that is no key. False if it prescribes one that is.
bool store_fresh_key(const Store *store, Allocator *allocator, Value *key);
