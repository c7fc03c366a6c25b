// What only an analysis can tell of a sound program. Each runs in workers, under a short time
// limit, and gives a sentence and perhaps some text in the language.
#pragma once

#include "lsp/workspace.h"

typedef struct {
  const char *sentence, *code; // either may be NULL
} Section;

// The states in which the statement starts: in the proof if there is one, else in the search for
// bugs.
Section states_before(const Workspace *workspace, const Program *program, const Decl *decl,
                      const Stmt *stmt);
Section inferred_specification(const Workspace *workspace, const Program *program,
                               const Decl *function);
