// The call graph and its strongly connected components.
#pragma once

#include "syntax/ast.h"
#include "syntax/errors.h"

// Fills in `calls`, `group` and `groups` from what each declaration uses. A group comes after all
// that it uses, of any sort. Refuses the contract of a pure function that depends on itself.
void find_groups(Program *program, Errors *errors);
