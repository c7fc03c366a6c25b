// The findings of a group's members, as bytes.
#pragma once

#include "biabduce/biabduce.h"

typedef struct {
  Text bytes; // each member's, in order
  bool transient;
} Found;

// As `biabduce_group`. It resets the logic.
Found findings_of_group(const Program *program, const Group *group, const Text *summaries,
                        BiabduceOptions options);
