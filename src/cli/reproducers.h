// `--reproducers`: a C file for each bug of a C program.
#pragma once

#include "report/report.h"

// Names each file in its bug. One that cannot be written is an error in the report.
void write_reproducers(const char *folder, Report *report);
