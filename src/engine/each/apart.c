// What follows from a family being separate. The model says it, when it is given members that are
// supposed to share an address; so nothing is concluded of fractions, or of members that own
// nothing.
#include "engine/each/family.h"

#include "base/tuning.h"
#include "engine/assertions/predicate.h"
#include "engine/assertions/search.h"
#include "logic/budget.h"

// Whether `fact` is impossible, once the predicates at the address have been unfolded.
static bool refutes(Engine *engine, const State *state, Term fact, Term address, size_t depth) {
  if (pc_admits(state->pc, fact, EFFORT_BRANCH) == IMPOSSIBLE) return true;
  const State *supposing = state_assume(state, fact);
  if (!supposing) return true;
  const Instance *holder = address ? instance_at(supposing, address) : NULL;
  if (holder && !depth) budget_met("a member of an `each` is unfolded only a few levels deep");
  if (!holder || !depth) return false;
  States cases = unfold(engine, state, holder, 0);
  EACH (each, cases)
    if (!refutes(engine, *each, fact, address, depth - 1)) return false;
  return true;
}

// Each state with the member at the index as well, in the case that there is one.
static States with_member(Engine *engine, States states, const Instance *held, Term index) {
  States all = {0};
  EACH (each, states) {
    const State *state = state_assume(*each, domain_has(&held->family->domain, index));
    if (state) produce_member(engine, state, held, member_env(held->family, index, NULL), &all);
  }
  return all;
}

static States only(const State *state) {
  States states = {0};
  PUSH(&states, state);
  return states;
}

static bool all_refute(Engine *engine, States states, Term fact, Term address) {
  EACH (each, states)
    if (!refutes(engine, *each, fact, address, APART_UNFOLDINGS)) return false;
  return !engine->stopped;
}

// The places that the index alone decides, each once.
static Places indexed_places(const Family *family) {
  Places places = {0};
  Terms seen = {0};
  EACH (place, family->places) {
    Place fixed = *place;
    Term index = family->domain.index;
    fixed.ins = 0;
    while (fixed.ins < place->ins && !mentions(term_list(place->args, fixed.ins), index))
      fixed.ins++;
    Term ins = term_list(place->args, fixed.ins);
    size_t before = seen.count;
    if (mentions(ins, index) && is_older(domain_at(&family->domain, ins, term_int(0)), index))
      add_once(&seen, ins);
    if (seen.count > before) PUSH(&places, fixed);
  }
  return places;
}

static Term ins_at(const Family *family, const Place *place, Term index) {
  return domain_at(&family->domain, term_list(place->args, place->ins), index);
}

const State *exclude_index(Engine *engine, const State *state, const Instance *held, Term index) {
  const Family *family = held->family;
  Term has = domain_has(&family->domain, index);
  if (pc_admits(state->pc, has, EFFORT_BRANCH) == IMPOSSIBLE) return state;
  Places places = indexed_places(family);
  Term address = places.count ? ins_at(family, places.items, index)->args[0] : NULL;
  States cases = with_member(engine, only(state), held, index);
  return all_refute(engine, cases, term_bool(true), address) ? state_assume(state, term_not(has))
                                                             : state;
}

// A domain's indices under a new name.
static Domain renamed(const Domain *domain) {
  Domain copy = *domain;
  copy.index = term_fresh(domain->index->type, domain->index->name);
  copy.filter = domain_at(domain, domain->filter, copy.index);
  return copy;
}

static const State *apart_from_place(Engine *engine, const State *state, const Instance *held,
                                     const Place *other) {
  const Family *family = held->family;
  Terms indices = {0};
  guess_indices(state->pc, family, other->args, other->ins, &indices);
  EACH (index, indices)
    if (state) state = exclude_index(engine, state, held, *index);
  Places places = indices.count ? (Places){0} : indexed_places(family);
  EACH (place, places) {
    if (!state || other->ins < place->ins) continue;
    Domain domain = renamed(&family->domain);
    Term same = term_eq(ins_at(family, place, domain.index), term_list(other->args, place->ins));
    if (all_refute(engine, with_member(engine, only(state), held, domain.index), same,
                   other->args[0]))
      state = state_assume(state, domain_forall(&domain, term_not(same)));
  }
  return state;
}

static const State *apart_from_family(Engine *engine, const State *state, const Instance *a,
                                      const Instance *b) {
  Places first = indexed_places(a->family), second = indexed_places(b->family);
  if (!first.count || !second.count || first.items->ins != second.items->ins) return state;
  Domain outer = renamed(&a->family->domain), inner = renamed(&b->family->domain);
  Term ins = ins_at(a->family, first.items, outer.index);
  Term same = term_eq(ins, ins_at(b->family, second.items, inner.index));
  Term differ = a == b ? term_ne(outer.index, inner.index) : term_bool(true);
  const State *two = state_assume(state, differ);
  if (!two || pc_admits(two->pc, same, EFFORT_QUICK) == IMPOSSIBLE) return state;
  States both = with_member(engine, with_member(engine, only(two), a, outer.index), b, inner.index);
  if (!all_refute(engine, both, same, ins->args[0])) return state;
  Term apart = term_not(term_and(differ, same));
  return state_assume(state, domain_forall(&outer, domain_forall(&inner, apart)));
}

static bool is_about_many(Term term, Table *seen) {
  if (!term->count || table_get(seen, term->id)) return false;
  table_put(seen, term->id, term);
  bool many = term->kind == TERM_FORALL || term->kind == TERM_EVERY || term->kind == TERM_MEMBER ||
              term->kind == TERM_SET || term->kind == TERM_COUNT;
  for (size_t i = 0; i < term->count && !many; i++) many = is_about_many(term->args[i], seen);
  return many;
}

// That two sets are disjoint is cheap. Any other fact about pairs has quadratically many instances.
static bool is_worth_pairing(const Instance *a, const Instance *b, Term goal) {
  return (a != b && a->family->domain.set && b->family->domain.set) ||
         (goal && is_about_many(goal, &(Table){0}));
}

const State *learn_apart(Engine *engine, const State *state, Term goal) {
  Places others = held_places(engine, state);
  for (const Instances *each = state->instances; each; each = each->rest) {
    if (!each->first->family) continue;
    EACH (other, others)
      if (state) state = apart_from_place(engine, state, each->first, other);
    for (const Instances *later = each; later && state; later = later->rest)
      if (later->first->family && is_worth_pairing(each->first, later->first, goal))
        state = apart_from_family(engine, state, each->first, later->first);
  }
  return state;
}
