// A second region, for work that leaves much garbage and adds a little to what lasts.
#pragma once

#include <stdbool.h>

// Between the two, allocations are in the scratch region. The second releases them all.
void scratch_begin(void);
void scratch_end(void);

// Sends allocations to the scratch region or to the ordinary one. Gives where they went before.
bool scratch_select(bool scratch);

// The statement allocates in the ordinary region. It must not jump out.
#define LASTING(...)                                                                               \
  do {                                                                                             \
    bool was_scratch_ = scratch_select(false);                                                     \
    __VA_ARGS__;                                                                                   \
    scratch_select(was_scratch_);                                                                  \
  } while (0)
