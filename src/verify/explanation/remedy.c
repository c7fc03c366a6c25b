#include "verify/explanation/remedy.h"

#include "logic/store.h"

#include <string.h>

static bool shares_a_variable(Term term, Map variables) {
  MapEntries own = map_entries(term_variables(term, NULL));
  EACH (entry, own)
    if (map_get(variables, term_origin(entry->value)->id)) return true;
  return false;
}

static Map origins_of(Term term) {
  Map origins = NULL;
  MapEntries variables = map_entries(term_variables(term, NULL));
  EACH (entry, variables) origins = map_put(origins, term_origin(entry->value)->id, entry->value);
  return origins;
}

// The last loop before `place` whose invariant is all that is known of a variable of the fact.
static const Stmt *forgetful_loop(const State *state, Span place, Term fact) {
  Map variables = origins_of(fact);
  MapEntries entry = map_entries(state->entry);
  EACH (each, entry) {
    MapEntries known = map_entries(origins_of(pc_simplify(state->pc, each->value)));
    EACH (variable, known) variables = map_remove(variables, variable->key);
  }
  const Stmt *found = NULL;
  EACH (each, state->frame->function->stmts) {
    const Stmt *loop = *each;
    if (loop->kind != STMT_WHILE || !loop->assertions || loop->span.begin > place.begin) continue;
    const Slots lists[] = {loop->targets, loop->assertions[state->frame->spec].binds};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
      EACH (slot, lists[i]) {
        Term value = map_get(state->store, *slot);
        if (value && shares_a_variable(pc_simplify(state->pc, value), variables)) found = loop;
      }
  }
  return found;
}

// On leaving a loop, its test has given one half of an equation.
static Term open_half(const Pc *pc, Term fact) {
  if (fact->kind != TERM_EQ || fact->args[0]->type != TYPE_INT) return fact;
  for (size_t i = 0; i < 2; i++)
    if (pc_entails(pc, term_le(fact->args[i], fact->args[!i]), EFFORT_QUICK))
      return term_le(fact->args[!i], fact->args[i]);
  return fact;
}

// After a `for`, its counter equals its end. Only a fact about the counter can hold throughout.
static Map preferring_counter(const State *state, const Stmt *loop) {
  Map store = state->store;
  Term counter = loop->range ? map_get(store, loop_counter(loop)) : NULL;
  if (!counter) return store;
  MapEntries entries = map_entries(store);
  EACH (entry, entries)
    if (entry->key != loop_counter(loop) &&
        pc_simplify(state->pc, entry->value) == pc_simplify(state->pc, counter))
      store = map_remove(store, entry->key);
  return store;
}

Remedy remedy_for(const Model *model, const Problem *problem, const State *state,
                  const Lack *lack) {
  if (!lack->fact || state->frame->caller) return (Remedy){0};
  if (problem->mismatch && problem->mismatch->limit) return (Remedy){0};
  Term fact = pc_simplify(state->pc, lack->quantified ? lack->for_all : lack->fact);
  if (is_constant(fact)) return (Remedy){0};
  Remedy remedy = {.loop = forgetful_loop(state, problem->span, fact), .spec = state->frame->spec};
  if (remedy.loop && !strcmp(problem->kind, "InvariantStep") &&
      remedy.loop->span.begin == problem->span.begin)
    return (Remedy){0}; // the fact is about the next iteration, and is in the invariant already
  if (remedy.loop) fact = open_half(state->pc, fact);
  State named = *state;
  named.store = remedy.loop ? preferring_counter(state, remedy.loop) : state->entry;
  View view = view_of(model, &named, false);
  if (view_knows(&view, fact)) remedy.fact = view_fact(&view, fact);
  return remedy;
}
