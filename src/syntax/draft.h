// The front end for an editor, whose texts are unsaved and often half typed.
#pragma once

#include "base/symbol.h"
#include "base/text.h"
#include "syntax/load.h"

// It is read in the place of the file, which need not exist.
typedef struct {
  Symbol file; // as `path_identity` gives it
  Text bytes;
} UnsavedFile;
typedef VEC(UnsavedFile) UnsavedFiles;

// As much of a program as could be read. Unless it is sound, it may lack sources and declarations,
// any declaration may be unresolved, and without a model it has no index.
typedef struct {
  const Program *program;
  bool sound;
  VEC(Span) import_spans; // of the string in each of the program's `imports`
} Draft;

Draft program_draft(const char *path, const LoadOptions *options, UnsavedFiles unsaved,
                    Diagnostics *diagnostics);
