// A forked child that sends frames to the server through a pipe.
#pragma once

#include "lsp/protocol/buffer.h"

#include <sys/types.h>

typedef struct {
  pid_t pid; // 0 if none is running
  int pipe;
  Buffer received;
} Child;

// Makes the server the heir of the workers of the children that it kills, so that none is left a
// zombie where process 1 reaps nothing.
void children_adopt(void);
// Collects those that have ended. Gives whether any are left.
bool children_reap(void);

// As `fork`: true in the child, which writes to `child->pipe` and ends with `_exit`. If the system
// refuses, the server finds `child->pid` 0.
bool child_fork(Child *child);
// Kills it, with its workers, and drops what it has sent.
void child_stop(Child *child);
