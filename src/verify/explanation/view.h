// A symbolic state in the user's own names.
#pragma once

#include "engine/engine.h"
#include "logic/print.h"
#include "report/result.h"

typedef struct {
  const Model *model;
  const Decl *function;
  const Pc *pc;
  Names names;
  Map shifts; // a variable of the engine, in terms of a variable of the program
  // The names given to values that the program calls `_`, and those of them that must stay.
  Strings blanks, mentioned;
} View;

// `on_entry`: a parameter's name stands for its value on entry, as in a specification.
View view_of(const Model *model, const State *state, bool on_entry);

const char *view_term(View *view, Term term);
// The term as it is, where the path would simplify it away; comparisons ascend, as `0 <= i`.
const char *view_fact(View *view, Term fact);
// A `_` of the program reads `_`, unless it stands twice here or an earlier text has named it.
const char *view_owned(View *view, const State *state, bool leaks_only);
// Whether each variable of the term has been given a name, by the program or by an earlier text.
bool view_knows(const View *view, Term term);
// Whether the term holds the value of a `_` that no text has shown, and so nothing could identify.
bool view_has_stray_blank(const View *view, Term term);
