// compile_commands.json, in which a build lists how it compiles each file.
#pragma once

#include "c/front.h"
#include "report/report.h"

// The C files that it lists, each with the flags of its first entry. `path` is the file or its
// folder. An entry that makes no sense is an error in the report, and the rest are still given.
CUnits database_read(const char *path, Report *report);
