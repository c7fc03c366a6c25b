// The inside of `conjecture`, which joins.c, cuts.c and conjecture.c share.
#pragma once

#include "induction/conjecture.h"

typedef struct {
  const Program *program;
  const Shape *subject, *target;
  const char **names; // of the subject's variables
  Draft draft;
  Conjecture result;
} Writer;

// Some of the subject's nodes, by the subject's slots. NULL stands for what is not known.
typedef struct {
  const char **args; // its ROLE_ENDs are not read
  const char **ends; // of the cursors
} Stretch;

// Adds the draft as a lemma, named after the subject, `verb` and, if it is another, the target.
void finish(Writer *writer, Draft draft, const char *verb);
// Adds a parameter.
const char *supplied(Writer *writer, const char *hint, Supply supply);

const char *length_text(const Writer *writer);
// Of the node at an index, in a subject that has a stride.
const char *address_at(const Writer *writer, const char *index);
// Where a cursor of the subject stops, or NULL.
const char *end_of(const Writer *writer, size_t cursor);
// What the stretch gives a parameter of the target, or NULL.
const char *target_argument(const Writer *writer, Stretch stretch, size_t index);
// The stretch as an instance of the target, with new variables for what it does not give.
const char *as_target(Writer *writer, Stretch stretch);
// One case with no node but its own: its child, if it has one, is empty.
const char *lone_case(const Shape *shape, const Case *one, const char *const *names);
// What the shape says of two neighbours, for a cursor that has a `next_across_gap`.
void add_gap(const Shape *shape, size_t cursor, const char *end, const char *start, Phrases *facts);

// joins.c
void write_prepend(Writer *writer);
void write_join(Writer *writer, const Decl *back);
void write_convert(Writer *writer);

// cuts.c
void write_peel(Writer *writer);
void write_cut(Writer *writer);
