// Compiler flags: those of a build's command that bear on what its source means.
#pragma once

#include "syntax/errors.h"

// The words of a POSIX shell's command, with no expansion. False if a quote is left open.
bool split_command(const char *command, Words *words);

// Puts the words of each `@file` in its place. NULL, or why one cannot be read.
const char *expand_responses(Words *words, const char *folder);

// Whether the command compiles the file as C.
bool compiles_as_c(Words words, const char *file);

// Macros, include paths, the dialect and the layout of types. All else is dropped: outputs,
// warnings, optimisation, plugins, and what only gcc knows. Paths become absolute.
Words meaningful_flags(Words words, const char *folder);
