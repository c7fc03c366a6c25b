// Warnings of specifications that are legal, and do not say what they seem to.
#pragma once

#include "syntax/ast.h"

// Of the program's own file. An imported one gets them when it is checked itself.
void warn_of_doubts(const Program *program, Diagnostics *diagnostics);
