// Keys that are pairwise different, kept in linear space: each remembers, as a persistent map, the
// keys that it was assumed to differ from.
#pragma once

#include "logic/facts.h"

// The keys that have one normal form.
typedef struct Apart {
  Term normal, key;
  Map others;
  const struct Apart *again; // an earlier assumption on the same key
  const struct Apart *next;  // another key
} Apart;

// Files `record`, whose `next` is ignored, under `normal`. False if a key there differs from it.
bool apart_file(Pc *pc, Apart record, Term normal);

// For a TERM_EQ in normal form: whether its sides are keys that differ.
bool apart_refutes(const Pc *pc, Term equation);

// Adds the disequalities between the keys, which are in normal form.
void apart_disequalities(const Pc *pc, Terms keys, Terms *facts);
