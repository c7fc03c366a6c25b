// From the report structure to the protocol's diagnostics and code actions.
#pragma once

#include "base/table.h"
#include "lsp/workspace.h"

typedef struct {
  const Workspace *workspace;
  const Document *document;
  json_t *files, *actions; // as check.h describes them
  bool offers_fixes;       // of what is added now
  Table shown;             // by Source
} Publication;

Publication publication_new(const Workspace *workspace, const Document *document);

void add_diagnostic(Publication *publication, const Diagnostic *diagnostic);
void add_failure(Publication *publication, const Input *input, const Failure *failure);
void add_bug(Publication *publication, const ReportedBug *reported);
// An error in another file stops the document's analysis, so it is shown at `place` too, or with
// no place at the start.
void add_obstacle(Publication *publication, Span place, const Diagnostic *error);
