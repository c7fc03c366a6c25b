// A large program must not use up the memory of its own analyses.
#pragma once

#include <stddef.h>

// What the region now holds counts against no limit, until it is released.
void region_set_floor(void);
// So many more bytes count against no limit, until the floor is set or a mark is released.
void region_raise_floor(size_t bytes);
size_t region_bytes_above_floor(void);
