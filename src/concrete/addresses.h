// The addresses that a run's allocations return, and which of them it can no longer reach.
#pragma once

#include "base/table.h"
#include "concrete/run.h"

typedef struct {
  Allocator allocator; // first, so that the two convert
  Values prescribed;
  size_t handed_out; // of `prescribed`
  bool clashed;      // the next one was in use
  Table avoided;     // the numbers of the input
  int64_t last;      // the last address that it chose by itself
  Values recent;     // returned since this was last emptied
} Addresses;

Addresses addresses_new(Values prescribed);
void addresses_avoid(Addresses *addresses, const Value *values, size_t count);

// `run->leaks` lists every allocation of a run that returned. This keeps those that leaked.
void keep_leaks(const Model *model, const Value *args, size_t arity, Run *run);
