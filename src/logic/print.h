// Terms in source syntax.
#pragma once

#include "base/table.h"
#include "logic/term.h"

// The names given so far, so that a variable keeps one name and no two share it. Starts zeroed.
typedef struct {
  Table by_id, taken;
  bool ascending; // print `0 <= i`, and not `i >= 0`
} Names;

// Prints `term`, which need not be a variable, as `name` from now on. The first name given holds.
void names_bind(Names *names, Term term, const char *name);

// A variable with no name yet is called after its hint, as a logical variable: `#next`, `#next2`.
// The text reads back as an expression that, where all of it is defined, has the term's value.
// Coercions are left out, and it is parenthesised enough to stand beside `**` or `|->` if `operand`
// is set.
void term_print(Text *text, Names *names, Term term, bool operand);
// For people: as above, but cut short with `…` past a few hundred characters.
const char *term_show(Names *names, Term term);
