// Writing to the standard streams and to the files of --report.
#pragma once

#include "cli/options.h"

// Each gives `code`, or EXIT_USAGE after saying what could not be written.
ExitCode output_report(const Options *options, const Report *report, ExitCode code);
ExitCode output_text(Text text, ExitCode code);
