// The concrete meaning of scalars, and of the actions that use no memory.
#pragma once

#include "models/c/c.h"
#include "models/parts/block_heap.h"

// A byte of a wider value is kept as a fragment, which takes no memory of its own.
HeapCell packed_cell(Value cell);
// What `store` puts in the cell `index`.
HeapCell scalar_cell(const Scalar *scalar, Value value, int64_t index);
// What `load` makes of the cells.
ConcreteResult scalar_value(const Scalar *scalar, const HeapCell *given);

ConcreteResult plain_number(Value value); // as `number`, for what may not be a pointer
ConcreteResult act_on_values(size_t action, const Value *args);
ConcreteResult result_named_error(const char *name); // with no details
