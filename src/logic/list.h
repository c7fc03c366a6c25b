// List operators, simplified with the help of whatever is known.
#pragma once

#include "logic/store.h"

// Says whether a Bool term certainly holds. The NULL oracle knows only `true`.
typedef struct Oracle {
  bool (*holds)(const struct Oracle *oracle, Term fact);
} Oracle;

static inline bool oracle_holds(const Oracle *oracle, Term fact) {
  return is_constant(fact) ? fact->value.boolean : oracle && oracle->holds(oracle, fact);
}

// A term that equals `term`, a list operator, wherever the oracle is right.
Term list_resolve(const Oracle *oracle, Term term);

Term list_join(const Oracle *oracle, const Term *lists, size_t count);
Term list_eq(Term a, Term b);
// The length of a slice or a repetition, unless that would be negative. NULL for any other list.
Term list_extent(Term list);
