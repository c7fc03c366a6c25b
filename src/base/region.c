#include "base/region.h"

#include "base/invariant.h"
#include "base/limits.h"
#include "base/region_floor.h"
#include "base/scratch.h"
#include "base/tuning.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(address, size) ((void)0)
#endif

#define HUGE_PAGE ((size_t)2 << 20)
#define CHUNK_BYTES (HUGE_PAGE - sizeof(Chunk))

typedef struct Chunk {
  struct Chunk *previous;
  size_t below; // the capacity of all earlier chunks
  size_t capacity;
  char bytes[];
} Chunk;

static struct {
  Chunk *top;
  size_t used, capacity; // of `top`
  Chunk *spare;          // released chunks of the standard size
  size_t spare_count;
  size_t requested, floor;
  void (*handler)(void);
  bool in_scratch;
  RegionMark other; // the top of the region that is not selected
} region;

void region_on_exhaustion(void (*handler)(void)) { region.handler = handler; }

_Noreturn void region_exhausted(void) {
  if (region.handler) region.handler();
  (void)fprintf(stderr, "csev: out of memory (the limit is %u MiB)\n", LIMIT_REGION_BYTES >> 20);
  exit(3);
}

// Page faults cost more than all other work on a large program, so chunks are whole huge pages.
// The first is left to small pages, which a short run need not clear.
static Chunk *map_chunk(size_t capacity) {
  size_t size = sizeof(Chunk) + capacity;
  char *start =
      mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) region_exhausted();
  size_t skipped = (0 - (uintptr_t)start) % HUGE_PAGE;
  if (skipped) munmap(start, skipped);
  munmap(start + skipped + size, HUGE_PAGE - skipped);
  Chunk *chunk = (Chunk *)(start + skipped);
  madvise(chunk, size, region.top ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
  ASAN_POISON_MEMORY_REGION(chunk->bytes, capacity);
  return chunk;
}

static void push_chunk(size_t size) {
  size_t capacity = (sizeof(Chunk) + size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE - sizeof(Chunk);
  size_t below = region.top ? region.top->below + region.capacity : 0;
  if (below + capacity > LIMIT_REGION_BYTES + region.floor) region_exhausted();
  Chunk *chunk = region.spare;
  if (chunk && capacity == CHUNK_BYTES) {
    region.spare = chunk->previous;
    INVARIANT(region.spare_count > 0);
    region.spare_count--;
  } else {
    chunk = map_chunk(capacity);
  }
  INVARIANT(size <= capacity && (uintptr_t)chunk % HUGE_PAGE == 0);
  *chunk = (Chunk){region.top, below, capacity};
  region.top = chunk;
  region.used = 0;
  region.capacity = capacity;
}

static void pop_chunk(void) {
  Chunk *chunk = region.top;
  INVARIANT(chunk != NULL);
  region.top = chunk->previous;
  if (chunk->capacity != CHUNK_BYTES || region.spare_count == SPARE_CHUNKS) {
    ASAN_UNPOISON_MEMORY_REGION(chunk->bytes, chunk->capacity);
    munmap(chunk, sizeof(Chunk) + chunk->capacity);
    return;
  }
  ASAN_POISON_MEMORY_REGION(chunk->bytes, chunk->capacity);
  chunk->previous = region.spare;
  region.spare = chunk;
  region.spare_count++;
}

static size_t aligned(size_t size) { return (size + 7) & ~(size_t)7; }

static void *take(size_t size) {
  char *bytes = region.top->bytes + region.used;
  region.used += aligned(size);
  region.requested += aligned(size);
  ASAN_UNPOISON_MEMORY_REGION(bytes, size);
  return bytes;
}

__attribute__((noinline)) static void *take_from_new_chunk(size_t size) {
  if (size > LIMIT_REGION_BYTES) region_exhausted();
  push_chunk(aligned(size));
  return take(size);
}

// The room that is left is a multiple of 8, and is 0 where there is no chunk.
void *allocate_uninitialised(size_t size) {
  return size < region.capacity - region.used ? take(size) : take_from_new_chunk(size);
}

void *allocate(size_t size) { return memset(allocate_uninitialised(size), 0, size); }

void *duplicate(const void *bytes, size_t size) {
  void *copy = allocate_uninitialised(size);
  return size ? memcpy(copy, bytes, size) : copy;
}

RegionMark region_mark(void) { return (RegionMark){region.top, region.used}; }

void region_release(RegionMark mark) {
  // Marks are released in the reverse order of their taking.
  INVARIANT(region.top != mark.chunk || mark.used <= region.used);
  while (region.top != mark.chunk) pop_chunk();
  region.used = mark.used;
  region.capacity = region.top ? region.top->capacity : 0;
  if (region.floor > region_bytes_in_use()) region_set_floor();
  if (region.top)
    ASAN_POISON_MEMORY_REGION(region.top->bytes + region.used, region.capacity - region.used);
}

bool scratch_select(bool scratch) {
  if (scratch == region.in_scratch) return scratch;
  RegionMark left = region_mark();
  region.top = region.other.chunk;
  region.used = region.other.used;
  region.capacity = region.top ? region.top->capacity : 0;
  region.other = left;
  region.in_scratch = scratch;
  return !scratch;
}

void scratch_begin(void) {
  INVARIANT(!region.in_scratch);
  scratch_select(true);
}

void scratch_end(void) {
  INVARIANT(region.in_scratch);
  while (region.top) pop_chunk();
  region.used = 0;
  scratch_select(false);
}

void region_raise_floor(size_t bytes) { region.floor += bytes; }

void region_set_floor(void) { region.floor = region_bytes_in_use(); }

size_t region_bytes_above_floor(void) { return region_bytes_in_use() - region.floor; }

size_t region_bytes_requested(void) { return region.requested; }

size_t region_bytes_in_use(void) { return region.top ? region.top->below + region.used : 0; }
