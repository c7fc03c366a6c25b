// What dot.c and dot_c.c share.
#pragma once

#include "concrete/run.h"

#define FAULT_COLOR "\"#c62828\""
#define FAULT_FILL "\"#ffcdd2\""
#define HEAD_FILL "\"#e3eaf3\""
#define TABLE_START                                                                                \
  "[label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"4\">\n"

// For a label in Graphviz's HTML, where a backslash is special too.
const char *dot_label(const char *string);

// The nodes and edges of the memory at the start or the end of the run. `name` starts their names.
void draw_c_memory(Text *text, const char *name, const Program *program, const Run *run,
                   bool at_start);
