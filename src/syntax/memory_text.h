// Memory in messages, in the struct and field names that a function uses.
#pragma once

#include "syntax/ast.h"

// A resource, with the text of each of its ins and outs.
typedef struct {
  size_t resource;
  const char *const *args;
} AtomText;
typedef VEC(AtomText) AtomTexts;
typedef VEC(const char *) ConjunctTexts;

enum { NAMED_ATOMS = 256 }; // more are not searched for records, which takes quadratic time

// Memory has no tags, so an atom is printed as the model writes it wherever the program does not
// show which struct it belongs to.
ConjunctTexts memory_text(const Model *model, const Decl *function, AtomTexts atoms);
