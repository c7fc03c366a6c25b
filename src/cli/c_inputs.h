// The C program of a command: the files that it names, or those of its compilation database.
#pragma once

#include "cli/options.h"

// Adds it to the inputs, if it loads. With a database, `files` only narrow the report.
void add_c_program(const Options *options, Strings files, InputList *inputs, Report *report);
