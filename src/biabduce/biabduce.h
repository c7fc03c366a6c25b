// The UX driver: bi-abduction, ISL summaries and replayed bugs.
#pragma once

#include "report/result.h"

typedef struct {
  size_t unroll;
  bool deepen;         // `unroll` is only a default, and fuel alone bounds the search
  bool latent;         // report latent bugs too
  bool summarises_all; // also the functions that are cheaper to execute; for tests
  bool specs;          // fill in `specs`
  struct Watch *watch; // for every engine of the analysis; or NULL
  const Decl *alone;   // the one member to analyse, with the summaries of the others; or NULL
  size_t fuel_percent; // of the usual fuel; 0 for just that
} BiabduceOptions;

// Analyses a group of functions, and gives the findings of each member in order, in the region.
// `summaries` is indexed like the program's `decls`. It has the `summary` of every function that
// the group can reach; one is empty if that analysis did not finish. The result depends only on
// the options, the model and the text of the declarations that the group can reach.
Findings *biabduce_group(const Program *program, const Group *group, const Text *summaries,
                         BiabduceOptions options);
