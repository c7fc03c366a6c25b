// Simplification under a path condition.
#pragma once

#include "logic/facts.h"
#include "logic/list.h"

typedef struct {
  Oracle oracle; // first, so that the oracle's address is the normalizer's
  const Pc *pc;
  // Unfoldings nest `depth` deep. If they pass `limit`, or use up `fuel`, all of them are
  // `abandoned`: a normal form does not depend on where an unfolding happened to stop.
  size_t depth, limit, fuel;
  bool abandoned;
  size_t binders; // quantifiers that `pc` is inside
  Term ignored;   // a universal fact that must not simplify itself
} Normalizer;

Term normalize(Normalizer *normalizer, Term term);
static inline bool quickly_holds(Normalizer *normalizer, Term fact) {
  return term_is_true(normalize(normalizer, fact));
}
// Whether the facts other than the entry itself leave it in normal form.
bool entry_is_normal(const Pc *pc, const Entry *entry);
// A test on which the entry turns, or NULL: an open one, of a conditional or a junction, or else
// the outcome of a `decided` conditional.
Term entry_test(const Pc *pc, const Entry *entry, bool decided);

// For a call with normal arguments: its unfolding, in normal form, or else the call.
Term call_unfold(Normalizer *normalizer, Term call);
// The postcondition of an application whose precondition holds, or else `true`.
Term call_ensures(Normalizer *normalizer, Term application);
bool has_quantified_specification(const Function *function);

// A quantifier with its bounds and its body in normal form; NULL if it is nested too deeply.
Term normalize_forall(Normalizer *normalizer, Term forall);
// The type that universal facts give to a TERM_NTH, or TYPE_ANY.
Type element_type(Normalizer *normalizer, Term element);

// Where a numeric term in normal form lies: by interval arithmetic, and then by eliminating
// variables from the few linear facts that are linked to it.
Interval bounds_by_arithmetic(const Pc *pc, Term term);
Interval bounds_by_elimination(Normalizer *normalizer, Term form);
Interval known_bounds(const Pc *pc, Term form); // by both
