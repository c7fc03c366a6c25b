// The commands that load programs. These fill in the report.
#pragma once

#include "cli/options.h"
#include "work/plan.h"

void command_analyse(const Options *options, Report *report); // verify, bugs and biabduce
void command_merge(const Options *options, Report *report);
void command_run(const Options *options, Report *report);

// It writes no report, and gives the exit code that the protocol asks for.
int command_lsp(const Options *options);

WorkOptions work_options(const Options *options, Command analysis);
