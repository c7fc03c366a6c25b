#include "models/parts/keyed.h"

Entries keyed_entries(Keyed map) {
  Entries entries = {0};
  MapEntries bindings = map_entries(map);
  EACH (binding, bindings) PUSH(&entries, binding->value);
  return entries;
}

static const Entry *first_implied(const Pc *pc, Entries candidates, Term key, Effort effort) {
  EACH (entry, candidates)
    if (pc_entails(pc, term_eq((*entry)->key, key), effort)) return *entry;
  return NULL;
}

// The entry that `key`, a normal form, is known to match. If there is none, `candidates` holds
// those that are not plainly different. The cheapest tests come first.
static const Entry *search(const Step *step, Keyed map, Term key, Entries *candidates) {
  const Entry *hit = map_get(map, key->id);
  if (hit || !map) return hit;
  Entries entries = keyed_entries(map);
  // A key goes stale when one of its variables is solved.
  EACH (entry, entries)
    if (pc_simplify(step->pc, (*entry)->key) == key) return *entry;
  EACH (entry, entries) {
    Term same = pc_simplify(step->pc, term_eq((*entry)->key, key));
    if (term_is_true(same)) return *entry;
    if (!term_is_false(same)) PUSH(candidates, *entry);
  }
  return first_implied(step->pc, *candidates, key, step->effort);
}

const Entry *keyed_find(const Step *step, Keyed map, Term key) {
  Entries candidates = {0};
  return step->pc ? search(step, map, pc_simplify(step->pc, key), &candidates) : NULL;
}

Match match_begin(Step *step, const Memory *memory, Keyed map, Term key, Strategy strategy) {
  Match match = {.outer = step, .memory = memory, .strategy = strategy};
  if (!step->pc) return match;
  match.key = pc_simplify(step->pc, key);
  match.entry = search(step, map, match.key, &match.candidates);
  // With no branching to fall back on, a missed implication would fail the proof.
  if (!match.entry && strategy == MATCH_UNIQUE && step->effort == EFFORT_BRANCH)
    match.entry = first_implied(step->pc, match.candidates, match.key, EFFORT_FULL);
  match.certain = match.entry != NULL;
  return match;
}

static Term next_equality(Match *match) {
  match->entry = match->candidates.items[match->next++];
  return term_eq(match->entry->key, match->key);
}

// Moves to the next entry that may match. False once the cases left are those without a match.
static bool next_alias(Match *match) {
  while (match->next < match->candidates.count && match->outer->pc) {
    // OX reads a miss as "not proved", so there it can stand for the cases given up on.
    if (match->strategy == MATCH_UNIQUE && match->outer->mode == MODE_OX) return false;
    if (match->strategy == MATCH_UNIQUE || (match->strategy == MATCH_CUT && match->aliased)) {
      learn(match->outer, term_not(next_equality(match)));
    } else if (split(match->outer, next_equality(match), &match->step)) {
      match->aliased = match->step.aliased = true;
      return true;
    }
  }
  return false;
}

bool match_next(Match *match) {
  step_end(&match->step, match->memory);
  if (!match->certain) {
    if (next_alias(match)) return true;
    match->entry = NULL;
  }
  match->step = *match->outer;
  match->outer->pc = NULL;
  return match->step.pc != NULL;
}

const Entry *keyed_unique(Step *step, Keyed map, Term key) {
  Match match = match_begin(step, NULL, map, key, MATCH_UNIQUE);
  if (match.certain) return match.entry;
  next_alias(&match);
  return NULL;
}

Keyed keyed_add(Step *step, Keyed map, Term key, const void *value) {
  if (!step->pc) return map;
  key = pc_simplify(step->pc, key);
  step->pc = map_get(map, key->id) ? NULL : pc_assume_apart(step->pc, key, map);
  return map_put(map, key->id, BOX(Entry, key, value));
}

Keyed keyed_set(Keyed map, const Entry *entry, const void *value) {
  uint32_t id = entry->key->id;
  return value ? map_put(map, id, BOX(Entry, entry->key, value)) : map_remove(map, id);
}

bool keyed_merge(Term test, Keyed a, Keyed b,
                 const void *(*merge_values)(Term test, const void *a, const void *b),
                 Keyed *merged) {
  if (map_count(a) != map_count(b)) return false;
  *merged = a;
  MapKeys differences = map_differences(a, b);
  EACH (id, differences) {
    const Entry *left = map_get(a, *id), *right = map_get(b, *id);
    const void *value = left && right ? merge_values(test, left->value, right->value) : NULL;
    if (!value) return false;
    *merged = keyed_set(*merged, left, value);
  }
  return true;
}
