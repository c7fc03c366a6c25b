// Floating point, on the host's own arithmetic. A value is the Nat that has its bits.
#pragma once

#include "model/concrete.h"

typedef enum {
  REAL_UNKNOWN,
  REAL_COMPUTES, // a float
  REAL_DECIDES,  // an Int: the order of two floats, or the whole part of one
} RealOperation;

// What `real(operation, type, a, b)` does, and the number of bits in a float that it gives.
RealOperation real_operation(Value operation, Value type, uint32_t *bits);
// The result of `real` on those four arguments. It is `null` if there is none.
Value real_result(const Value *args);

// The bytes that `printf` writes for one conversion of a number, or `null` if it is no such.
Value spelt_number(Value conversion, Value number);
