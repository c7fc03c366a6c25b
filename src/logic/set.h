// The normal forms of sets and maps, as theory.h asks for them.
#pragma once

#include "logic/theory.h"

Term set_build(const Oracle *oracle, TermKind kind, const Term *args, size_t count);
Term set_literal(const Term *items, size_t count);
Term set_eq(Term a, Term b);

Term map_build(const Oracle *oracle, TermKind kind, const Term *args, size_t count);
Term map_literal(const Term *parts, size_t count);
Term map_eq(Term a, Term b);

// The TERM_LIST that a set or a map is written out as, or NULL.
static inline Term written_out(Term collection) {
  bool of_list = collection->kind == TERM_SET || collection->kind == TERM_MAP;
  return of_list && collection->args[0]->kind == TERM_LIST ? collection->args[0] : NULL;
}

static inline bool is_written_empty(Term collection) {
  return written_out(collection) && !written_out(collection)->count;
}
