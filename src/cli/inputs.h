// From the operands of the command line to programs.
#pragma once

#include "cli/options.h"

typedef VEC(Input) Inputs;

// The programs that load and whose model suits the command. The rest is in the diagnostics.
Inputs inputs_load(const Options *options, Report *report);

// The same name for a file however it was reached.
Symbol source_identity(const Source *source);
