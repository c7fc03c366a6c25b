// A bug of a C program as a C file that shows it, with no need to trust csev.
#pragma once

#include "report/result.h"

// The text of the file that is to lie at `path`, which ends in `.c`. The bug has been replayed.
Text reproducer_text(const Program *program, const Bug *bug, const char *path);
