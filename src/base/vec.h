// Growable arrays in the region. A zeroed one is empty.
#pragma once

#include <stddef.h>

#define VEC(Type)                                                                                  \
  struct {                                                                                         \
    Type *items;                                                                                   \
    size_t count, capacity;                                                                        \
  }

// A copy of `items` with room for more; updates `*capacity`.
__attribute__((returns_nonnull)) void *vec_grow(const void *items, size_t *capacity,
                                                size_t item_size);

// `vec` is a pointer, evaluated more than once; the item is evaluated first.
#define PUSH(vec, ...)                                                                             \
  do {                                                                                             \
    __typeof__(*(vec)->items) pushed_ = __VA_ARGS__;                                               \
    if ((vec)->count == (vec)->capacity)                                                           \
      (vec)->items = vec_grow((vec)->items, &(vec)->capacity, sizeof pushed_);                     \
    (vec)->items[(vec)->count++] = pushed_;                                                        \
  } while (0)

// Points `item` at each element in turn. The vector must not grow meanwhile.
#define EACH(item, vec)                                                                            \
  for (__typeof__(*(vec).items) *item = (vec).items;                                               \
       (vec).count && item != (vec).items + (vec).count; item++)

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
