// Bytes of an object as C names them: `list->items[2].count`, for an offset from `list`.
#pragma once

#include "c/catalogue.h"

// A pointer, as an expression. That to a variable is `&name`.
typedef struct {
  const char *text;
  const Shape *target; // NULL if it is not known
} Handle;

typedef struct {
  const char *text;
  const Shape *shape; // NULL if the bytes are no one member or element, and the text has a cast
  int64_t cast_size;  // of the signed type that it is cast to; 0 if there is none
} Lvalue;

// The scalar of `size` bytes at `delta` bytes from the pointer; of any size, if that is 0. Of a
// union it is the first member that fits.
Lvalue lvalue_at(Handle handle, int64_t delta, int64_t size, bool is_pointer);

// A pointer `delta` bytes on: `p`, `p + 2`, `&p->next` or `(char *)p + 3`.
const char *pointer_at(Handle handle, int64_t delta);

// The text, in brackets if `[` or `->` would take only a part of it.
const char *postfix_operand(const char *text);

// The type in a cast to a scalar of this size, which is 1, 2, 4 or 8.
const char *cast_type(int64_t size, bool is_pointer);
