// From the operands of the command line to programs.
#pragma once

#include "cli/options.h"
#include "syntax/load.h"

// The programs that load and whose model suits the command. The rest is in the diagnostics.
InputList inputs_load(const Options *options, Report *report);

LoadOptions inputs_load_options(const Options *options);
Strings inputs_load_words(const Options *options); // the same, as `csev run` takes them

// For a command that selects nothing: refuses a name of --only that no input declares.
void inputs_check_only(const Options *options, InputList inputs, Report *report);
