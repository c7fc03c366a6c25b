// The `c` model: the blocks of `block`, in which each cell is a byte.
//
// A cell holds `null` if it was never written, an Int for a byte that was written alone, or `[v,
// i]` for byte `i` of the wider value `v`. So a value that is read as it was written is never taken
// apart, and a pointer survives a copy byte by byte.
//
// An action takes an address as a block and an offset. The block is a Nat, `null`, or `[name,
// cells]` for a read-only one: that never changes, so it is a value and needs no resource.
#pragma once

#include "model/model.h"
#include "models/parts/block.h"

enum {
  C_ALLOC,
  C_FREE,
  C_RELEASE,
  C_GLOBAL,
  C_SIZE,
  C_LOAD,
  C_STORE,
  C_READ,
  C_WRITE,
  C_FILL,
  C_LENGTH,
  C_FIND,
  // These use no memory.
  C_KNOWN,
  C_NUMBER,
  C_INPUT,
  C_WRAP,
  C_WITHIN,
  C_QUOTIENT,
  C_REMAINDER,
  C_STOP,
  C_ADDRESS,
  C_SAME,
  C_DISTANCE,
  C_OUTLIVES,
  C_REAL,
  C_SPELL,
  // Those of outside.h.
  C_CHOICE,
  C_PREFER,
  C_GIVEN,
  C_CHANGES,
  C_CALLEE,
  C_ASSUMED,
  C_PRIVATE,
  C_ACTION_COUNT
};

enum { C_STORAGE = BLOCK_RESOURCE_COUNT };
enum { WIDEST_SCALAR = 8 };

// A type that `load` and `store` know.
typedef struct {
  const char *name;
  int64_t size;
  bool is_signed, is_pointer;
} Scalar;

const Scalar *scalar_named(Value name); // NULL if it names none
Value scalar_min(const Scalar *scalar);
Value scalar_max(const Scalar *scalar);
Value byte_weight(int64_t index); // 256 to that power

// A null pointer from this offset on came from an allocation that failed.
Value failed_allocation_offset(void);

#define C_NO_SUCH_CHOICE "a value from outside is none that it could be"
#define C_TWO_BLOCKS "pointers into two blocks are ordered or subtracted"
// The read-only block of this name stands for memory that is not: the value of a variable.
#define C_ENVIRONMENT "the environment"
#define C_WRITES_ENVIRONMENT "csev cannot follow a write to a string of the environment"
#define C_NOT_A_BLOCK "memory is used through a pointer that comes from no block"
#define C_NOT_A_SCALAR "the bytes that are read make up no one value"
#define C_NO_REAL_RESULT "csev cannot follow this use of a floating-point value"
#define C_NOT_A_NUMBER "the bits of a pointer are used as a number"

extern const ConcreteModel c_concrete;
extern const SymbolicModel c_symbolic;
