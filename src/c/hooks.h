// Allocator hooks: the fields and globals that a program somewhere sets to `malloc`, `calloc`,
// `realloc` or `free`, or to another hook. Those of one name and type count as one.
#pragma once

#include "base/table.h"
#include "c/clang.h"

typedef struct {
  Table sources; // by a place's key: what it is set to, each another key or a function's name
} Hooks;

// To be shown each assignment, declaration and list of initialisers. It ignores other cursors.
void hooks_survey(Hooks *hooks, CXCursor cursor, Cursors children);

// The allocator that the expression is a hook for, or NULL.
Symbol hooked_function(const Hooks *hooks, CXCursor expression);

// The variable, field or function that an expression for a pointer to a function names, if any.
CXCursor named_callee(CXCursor expression);
