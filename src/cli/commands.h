// The commands that load programs. Each fills in the report.
#pragma once

#include "cli/options.h"

void command_analyse(const Options *options, Report *report); // verify, bugs and biabduce
void command_merge(const Options *options, Report *report);
void command_run(const Options *options, Report *report);
