// From the operands of the command line to programs.
#pragma once

#include "cli/options.h"

typedef VEC(Input) Inputs;

// The programs that load and whose model suits the command. The rest is in the diagnostics.
Inputs inputs_load(const Options *options, Report *report);

// For a command that selects nothing: refuses a name of --only that no input declares.
void inputs_check_only(const Options *options, Inputs inputs, Report *report);

// The same name for a file however it was reached.
Symbol source_identity(const Source *source);
