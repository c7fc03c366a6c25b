// Writing to the standard streams and to the files of --report.
#pragma once

#include "cli/options.h"

// Each gives `code`, or EXIT_USAGE after saying what could not be written. A file of --report
// that fails becomes a diagnostic of the report.
ExitCode output_report(const Options *options, Report *report, ExitCode code);
ExitCode output_text(Text text, ExitCode code);
