// Open addressing with linear probing; at most half of the slots are in use.
#include "models/parts/store.h"

#include "base/invariant.h"
#include "base/region.h"

#include <stdlib.h>
#include <string.h>

static size_t home(const Store *store, Value key) {
  return (size_t)value_hash(key) & (store->capacity - 1);
}

// The slot that holds `key`, or else the free one where it belongs.
static StoreEntry *slot_for(const Store *store, Value key) {
  size_t at = home(store, key);
  while (store->slots[at].value && !value_equal(store->slots[at].key, key))
    at = (at + 1) & (store->capacity - 1);
  return &store->slots[at];
}

void store_reserve(Store *store, size_t more) {
  Store old = *store;
  while (store->capacity < 2 * (store->count + more))
    store->capacity = store->capacity ? 2 * store->capacity : 4;
  if (store->capacity == old.capacity) return;
  store->slots = NEW_ARRAY(StoreEntry, store->capacity);
  for (size_t i = 0; i < old.capacity; i++)
    if (old.slots[i].value) *slot_for(store, old.slots[i].key) = old.slots[i];
}

void *store_get(const Store *store, Value key) {
  return store->count ? slot_for(store, key)->value : NULL;
}

void store_put(Store *store, Value key, void *value) {
  INVARIANT(value);
  store_reserve(store, 1);
  StoreEntry *slot = slot_for(store, key);
  store->count += !slot->value;
  *slot = (StoreEntry){key, value};
}

// Closes the hole by moving later entries back, so that removals leave no tombstones.
void store_remove(Store *store, Value key) {
  if (!store_get(store, key)) return;
  size_t mask = store->capacity - 1, hole = (size_t)(slot_for(store, key) - store->slots);
  for (size_t at = (hole + 1) & mask; store->slots[at].value; at = (at + 1) & mask) {
    if (((at - home(store, store->slots[at].key)) & mask) < ((at - hole) & mask)) continue;
    store->slots[hole] = store->slots[at];
    hole = at;
  }
  store->slots[hole].value = NULL;
  store->count--;
}

static int entry_order(const void *a, const void *b) {
  return value_order(((const StoreEntry *)a)->key, ((const StoreEntry *)b)->key);
}

StoreEntries store_entries(const Store *store) {
  StoreEntries entries = {NEW_ARRAY(StoreEntry, store->count), 0, store->count};
  for (size_t i = 0; i < store->capacity; i++)
    if (store->slots[i].value) entries.items[entries.count++] = store->slots[i];
  INVARIANT(entries.count == store->count && 2 * store->count <= store->capacity);
  qsort(entries.items, entries.count, sizeof *entries.items, entry_order);
  return entries;
}

static bool is_no_key(const void *store, Value key) { return !store_get(store, key); }

bool store_fresh_key(const Store *store, Allocator *allocator, Value *key) {
  return allocator->next(allocator, is_no_key, store, key);
}
