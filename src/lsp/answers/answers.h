// The requests that need a program. Each is answered in a child of the server.
#pragma once

#include "lsp/workspace.h"

typedef struct {
  const Workspace *workspace;
  const Document *document; // unless it is about the workspace
  Point point;              // if it is about one
  const json_t *params;
} Question;

// Gives the result, or NULL for `null`.
typedef json_t *Answer(const Question *question);

Answer answer_hover, answer_definition, answer_references, answer_completion, answer_outline,
    answer_symbols;
