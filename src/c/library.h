// The C library, which is written in CSE in library/. A program gets only what it uses.
#pragma once

#include "base/table.h"
#include "base/text.h"
#include "base/vec.h"

#include <stdbool.h>

#define LIBRARY_PREFIX "libc_"

typedef struct {
  Table functions; // by name, without the prefix
  Text used;       // the text of those in use
} Library;

Library library_open(void);
// False if it has no such function of that many parameters. Otherwise that is now in use.
bool library_use(Library *library, const char *name, size_t arity);
// False if it has such a function, whose parameters do not start as `kinds` says: with `o` for the
// offset of a pointer, and `n` for any other.
bool library_fits(const Library *library, const char *name, const char *kinds);
bool library_is_used(const Library *library, const char *name);
