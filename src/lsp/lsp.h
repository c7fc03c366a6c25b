// The language server: LSP 3.17 over standard input and output.
//
// The server itself only keeps texts and passes messages on. Each check of a document, and each
// question about one, is a forked child, which sees the texts as they were at the fork. So to
// cancel is to kill, a crash costs one answer, and the memory of an analysis ends with it.
#pragma once

#include "syntax/load.h"
#include "work/plan.h"

typedef struct {
  LoadOptions load;
  Strings load_words;
  WorkOptions work[COMMAND_BIABDUCE + 1]; // by command
  Strings ignore;                         // kinds of bugs
  // The program of a saved C file. Its faults go in the report.
  InputList (*load_c)(const void *context, const char *path, Report *report);
  const void *context;
} ServerOptions;

// Gives the exit code: 0 after `shutdown`, and 1 if the client leaves without that.
int lsp_serve(const ServerOptions *options);
