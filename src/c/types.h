// C's types, as far as the lowering tells them apart.
#pragma once

#include "c/clang.h"

#include <stdint.h>

// Holds every value of 64 bits, and sums of those. The region aligns no further than 8.
__extension__ typedef __int128 Wide __attribute__((aligned(8)));

typedef enum {
  SORT_VOID,
  SORT_INTEGER,
  SORT_FLOAT, // whose value is its bits
  SORT_POINTER,
  SORT_RECORD,
  SORT_ARRAY,
  SORT_FUNCTION,
  SORT_OTHER,
} Sort;

typedef struct {
  Sort sort;
  int64_t size; // negative if it is not known
  bool is_signed, is_bool;
  CXType whole, target; // canonical; the target of a pointer, or the element of an array
} CType;

CType object_type(CXType type);
// An array or a function becomes a pointer. libclang gives a parameter that was so adjusted, and
// every expression of its type, the type as it was written.
CType value_type(CXType type);
CType pointer_to(CXType target);
CType integer_type(int64_t size, bool is_signed);
CType promoted(CType type);
bool is_scalar(CType type);

// Stands for any bound of a type of 128 bits, whose ranges are not followed that far.
#define UNBOUNDED ((Wide)1 << 100)

Wide type_min(CType type);
Wide type_max(CType type);
const char *least_text(CType type); // exact, also in 128 bits
const char *most_text(CType type);
const char *scalar_name(CType type); // as `load` takes it, in quotes
const char *wide_text(Wide number);

// Where a member lies in its record.
typedef struct {
  CType type;
  int64_t bit_offset;
  int width;         // of a bit-field, or 0
  uint8_t beside[2]; // the bits of its first and last byte that other bit-fields have
} Member;

Member member_at(CXCursor field);
// With the bits that are `beside` it, which only a write to an unwritten byte needs.
Member member_among(Cursors fields, size_t index);
// The indices that lead to the field through anonymous members, innermost first. Empty if none do.
typedef VEC(size_t) FieldPath;
FieldPath field_path(CXType record, CXCursor field);

// What the compiler makes of a constant expression. A float becomes its bits.
bool evaluate_constant(CXCursor expression, CType type, Wide *number);
