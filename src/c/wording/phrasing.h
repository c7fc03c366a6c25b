// What facts.c and holdings.c share.
#pragma once

#include "c/wording/facts.h"

// A pointer that has a name.
typedef struct {
  Term block, offset;
  Handle handle;
} Pointer;

// What a variable stands for. A letter is each character of a string.
typedef struct {
  enum { MEANS_NUMBER, MEANS_BLOCK, MEANS_OFFSET, MEANS_LETTER } role;
  const char *text;   // of all but a number, that of the pointer
  const Shape *shape; // of a number, or NULL
  Term variable;
  bool in_memory;
  int64_t cast_size; // as in an Lvalue
} Meaning;

struct Phrasing {
  const Catalogue *catalogue;
  const Named *function;
  VEC(Pointer) pointers;
  VEC(Meaning) meanings;
  Table held; // by the text of an lvalue: its first value
  bool after; // the outcome is being described
  Words valid, said;
};

Term plain_term(Term term);
const Meaning *meaning_in_c(const Phrasing *phrasing, Term term); // or NULL
const char *meaning_text(const Phrasing *phrasing, const Meaning *meaning);
const char *number_in_c(const Phrasing *phrasing, Term term); // NULL if C cannot say it
const char *conjunction(Words parts, const char *empty);
