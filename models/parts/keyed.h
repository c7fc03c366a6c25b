// Symbolic part: a persistent map whose keys are terms that the path condition keeps distinct.
#pragma once

#include "base/region.h"
#include "model/symbolic.h"

typedef struct {
  Term key; // in normal form when it was added
  const void *value;
} Entry;
typedef VEC(const Entry *) Entries;

typedef Map Keyed; // from the id of a key to its Entry; NULL is empty

// What to do when no entry's key is known to equal the one sought.
typedef enum {
  MATCH_ALL,    // branch over every entry that may match
  MATCH_UNIQUE, // in OX, act as if none matched; in UX, drop the cases in which one does
  MATCH_CUT,    // follow the first that may match, and drop the others
} Strategy;

typedef struct {
  Step step;          // the current case, which the loop's body covers with rules
  const Entry *entry; // what matches in that case, or NULL if nothing does
  // The rest is private.
  Step rest;         // the cases still to come in which `sought` has the normal form `key`
  VEC(Step) waiting; // those in which a choice within it goes another way
  const Memory *memory;
  Keyed map;
  Term sought, key;
  Strategy strategy;
  Entries candidates;
  size_t next, choices;
  bool certain, aliased;
} Match;

// Runs its body once for each case of `step`, the one with no match last, and so covers them all.
// Cases that the body leaves uncovered abort with `memory`. The body
// may `continue`, but must not `break` or `return`.
#define EACH_MATCH(match, step, memory, map, key, strategy)                                        \
  for (Match match = match_begin(step, memory, map, key, strategy); match_next(&(match));)

Match match_begin(Step *step, const Memory *memory, Keyed map, Term key, Strategy strategy);
bool match_next(Match *match);

// The entry whose key is known to equal `key`, or NULL. It never branches.
const Entry *keyed_find(const Step *step, Keyed map, Term key);

// The one case of MATCH_UNIQUE, for rules that look up many keys in turn.
const Entry *keyed_unique(Step *step, Keyed map, Term key);

// Adds an entry, and learns that its key differs from all others: `step->pc` may become NULL.
Keyed keyed_add(Step *step, Keyed map, Term key, const void *value);
Keyed keyed_set(Keyed map, const Entry *entry, const void *value); // NULL removes the entry

Entries keyed_entries(Keyed map); // oldest key first

// Merges two maps with the same keys, value by value. False if the keys differ, or `merge_values`
// gives NULL.
bool keyed_merge(Term test, Keyed a, Keyed b,
                 const void *(*merge_values)(Term test, const void *a, const void *b),
                 Keyed *merged);

#define ATOM(resource, ...)                                                                        \
  ((Atom){resource, duplicate((const Term[]){__VA_ARGS__}, sizeof((const Term[]){__VA_ARGS__})),   \
          NULL})

static inline Fix fix_of(Atom atom, bool adverse) {
  return (Fix){.atoms = {duplicate(&atom, sizeof atom), 1, 1}, .adverse = adverse};
}
