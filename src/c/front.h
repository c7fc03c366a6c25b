// The front end for C: from files to a checked program over the `c` model.
#pragma once

#include "syntax/ast.h"
#include "syntax/errors.h"

// A file, and how it is compiled.
typedef struct {
  const char *path;
  Words flags;
} CUnit;
typedef VEC(CUnit) CUnits;

typedef struct {
  CUnits units;
  bool quiet_world; // allocations succeed, input is empty, and what is printed is kept
  bool keeps_going; // a file that does not compile is an error, and the program is the others
} CRequest;

typedef struct {
  const Program *program; // NULL only when there is an error among the diagnostics
  const char *text;       // the same program in CSE
} CProgram;

const Model *c_model(void); // NULL if this build lacks it
bool is_c_file(const char *path);
Words compiler_flags(Words given); // all with which a file is compiled
CProgram c_load(CRequest request, Diagnostics *diagnostics);
// A lowered program prints lists of bytes. This gives the text that they make up.
const char *c_output(const char *printed);
// Whether a run's error is its call of `exit`, with this status.
bool c_exited(Value error, Value *status);
