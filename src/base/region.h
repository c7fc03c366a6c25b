// The process's one stack-like arena. The program is allocated first; each analysis takes a mark,
// allocates freely, and releases the mark. Nothing is freed singly.
#pragma once

#include <stddef.h>
#include <string.h>

typedef struct {
  void *chunk;
  size_t used;
} RegionMark;

// Zeroed and 8-byte aligned. Never NULL: running out calls the exhaustion handler.
__attribute__((returns_nonnull, malloc)) void *allocate(size_t size);
__attribute__((returns_nonnull, malloc)) void *allocate_uninitialised(size_t size);
__attribute__((returns_nonnull)) void *duplicate(const void *bytes, size_t size);

// The compiler fills an object of a known size in place, with no call.
#define NEW(Type) ((Type *)memset(allocate_uninitialised(sizeof(Type)), 0, sizeof(Type)))
#define NEW_ARRAY(Type, count) ((Type *)allocate(sizeof(Type) * (size_t)(count)))
#define BOX(Type, ...)                                                                             \
  ((Type *)memcpy(allocate_uninitialised(sizeof(Type)), &(Type){__VA_ARGS__}, sizeof(Type)))

// A container made before a mark must not grow between that mark and its release.
RegionMark region_mark(void);
void region_release(RegionMark mark);
size_t region_bytes_in_use(void);
// All that has been asked for, released or not. It grows by the same amount on every run of the
// same work, and so can measure that.
size_t region_bytes_requested(void);

// Called when the system has no memory or the region would pass LIMIT_REGION_BYTES; it must not
// return. The default prints a message and exits with 3.
void region_on_exhaustion(void (*handler)(void));
_Noreturn void region_exhausted(void);
