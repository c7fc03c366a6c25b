// An independent check of what the front end promises about a program that it accepts.
#pragma once

#include "syntax/ast.h"

// The first promise that is broken, or NULL.
const char *audit_program(const Program *program);
