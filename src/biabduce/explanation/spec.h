// Paths as `under` specifications, and the parts of an assertion in the program's own names.
#pragma once

#include "biabduce/abduction/explore.h"
#include "biabduce/abduction/path.h"
#include "logic/print.h"
#include "syntax/memory_text.h"

// Fills in the specifications of the findings, and says so if a path had to be left out.
void export_specs(Analysis *analysis, const Exploration *found, Findings *findings);

// The function's parameters under their own names, and other variables after the locals that held
// them on the path. The marks are taken.
Names program_names(const Decl *function, Terms parameters, const State *state);
// Adds `conjunct` to a separating conjunction.
void add_conjunct(Text *text, const char *conjunct);
AtomText atom_text(const Model *model, Atom atom, const char *(*show)(Names *, Term), Names *names);
