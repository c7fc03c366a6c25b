// Graphviz drawings of the memory at the start and at the end of a run. A drawing that cannot be
// written is an error in the report.
#pragma once

#include "base/table.h"
#include "report/report.h"

// `function-Kind`, then `function-Kind-2`. `taken` counts the uses of each.
const char *fresh_name(Table *taken, const Decl *function, const char *kind);

// One file for each witness of the report, named after its function and its kind.
void draw_witnesses(const char *folder, Report *report);
void draw_run(const char *folder, const Program *program, const Witness *input, Report *report);
