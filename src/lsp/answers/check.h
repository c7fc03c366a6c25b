// The check of one document: `verify` where there are contracts, and `bugs` elsewhere.
#pragma once

#include "lsp/workspace.h"

// The first byte of each frame that a check sends.
enum {
  // JSON, which replaces the last. `files` has the diagnostics by URI, `actions` the code actions
  // of the document, and `reads` the files of the program, unless that has errors.
  SENDS_REPORT = 'R',
  SENDS_MEMO = 'M', // for the next check of the document; see memo.h
  SENDS_END = 'E',
};

// Sends a report at once, another when the edited functions are done, and more as the rest change.
void check_document(const Workspace *workspace, const Document *document, Text memo, int pipe);

// The last report, or NULL, with a warning that the check went no further.
json_t *unfinished_report(json_t *report, const Document *document, const char *why);
