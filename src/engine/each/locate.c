// Takes members out of their families. Whichever index is chosen, the cases together are the state.
#include "engine/each/family.h"

#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/predicate.h"
#include "engine/assertions/produce.h"
#include "logic/budget.h"
#include "logic/store.h"
#include "logic/variables.h"

static bool may_have(const State *state, const Instance *held, Term index) {
  Term has = domain_has(&held->family->domain, index);
  return pc_admits(state->pc, has, EFFORT_BRANCH) != IMPOSSIBLE;
}

// In a state where the index is one of the family's.
static void take_out(Engine *engine, const State *state, const Instance *held, Term index,
                     States *cases) {
  Domain rest = domain_without(held->family->domain, index);
  Effort effort = term_is_true(rest.filter) ? EFFORT_QUICK : EFFORT_BRANCH;
  state = family_narrow(state, held, domain_is_empty(state->pc, &rest, effort) ? NULL : &rest);
  States members = {0};
  produce_member(engine, state, held, member_env(held->family, index, NULL), &members);
  EACH (member, members) states_add(cases, open_instances(engine, *member, false));
}

// A case in which the index is none of the family's. It is not tried there again.
static void leave_in(const State *state, const Instance *held, Term index, States *cases) {
  if (!state) return;
  Domain same = domain_without(held->family->domain, index);
  PUSH(cases, may_have(state, held, index) ? family_narrow(state, held, &same) : state);
}

// An index that may be a hole is that hole in a case of its own, so that its member is found.
static void split_at(Engine *engine, const State *state, const Instance *held, Term index,
                     States *cases) {
  const Domain *domain = &held->family->domain;
  size_t from = cases->count;
  for (size_t i = 0; state && i < domain->holes.count; i++) {
    Term same = term_eq(index, domain->holes.items[i]);
    leave_in(engine_narrow(engine, state, same), held, index, cases);
    state = engine_narrow(engine, state, term_not(same));
  }
  Term spans = domain_spans(domain, index);
  if (state) leave_in(engine_narrow(engine, state, term_not(spans)), held, index, cases);
  if (state) state = engine_narrow(engine, state, spans);
  if (state) take_out(engine, state, held, index, cases);
  states_count_choice(cases, from);
}

typedef struct {
  Engine *engine;
  const State *state;
  const Term *ins;
  size_t count;
  States *cases;
} Seeker;

static bool take_guessed(const Seeker *seeker, const Instance *held, bool surely) {
  const State *state = seeker->state;
  Terms indices = {0};
  guess_indices(state->pc, held->family, seeker->ins, seeker->count, &indices);
  EACH (index, indices) {
    Term spans = domain_spans(&held->family->domain, *index);
    if (!may_have(state, held, *index) || (surely && !pc_entails(state->pc, spans, EFFORT_BRANCH)))
      continue;
    split_at(seeker->engine, state, held, *index, seeker->cases);
    return true;
  }
  return false;
}

static bool take_sure_guess(const Seeker *seeker, const Instance *held) {
  return take_guessed(seeker, held, true);
}

static bool take_any_guess(const Seeker *seeker, const Instance *held) {
  return take_guessed(seeker, held, false);
}

// A few members that may lie at the address come out in turn: a whole block needs all its cells.
static bool take_next_of_few(const Seeker *seeker, const Instance *held) {
  const State *state = seeker->state;
  const Family *family = held->family;
  Terms indices = {0};
  if (!domain_enumerate(state->pc, &family->domain, FEW_MEMBERS, &indices)) return false;
  EACH (index, indices)
    EACH (place, family->places) {
      if (!place->ins) continue;
      Term same = term_eq(domain_at(&family->domain, place->args[0], *index), seeker->ins[0]);
      if (!pc_entails(state->pc, same, EFFORT_QUICK) || !may_have(state, held, *index)) continue;
      split_at(seeker->engine, state, held, *index, seeker->cases);
      return true;
    }
  return false;
}

// Where the path says that some member lies at the address, as `p in ps` does, but not which.
static bool take_unnamed(const Seeker *seeker, const Instance *held) {
  const Domain *domain = &held->family->domain;
  Term address = seeker->ins[0];
  Family family = *held->family;
  family.sought = (Terms){0};
  EACH (old, held->family->sought) PUSH(&family.sought, *old);
  add_once(&family.sought, address);
  if (family.sought.count == held->family->sought.count) return false;
  Domain filled = *domain;
  filled.holes = (Terms){0};
  Terms tried = {0};
  EACH (place, family.places) {
    size_t before = tried.count;
    if (place->ins && mentions(place->args[0], domain->index)) add_once(&tried, place->args[0]);
    if (tried.count == before) continue;
    Term there = term_eq(place->args[0], address), none = domain_forall(&filled, term_not(there));
    if (pc_admits(seeker->state->pc, none, EFFORT_BRANCH) != IMPOSSIBLE) continue;
    Term index = term_fresh(domain->index->type, domain->index->name);
    const State *state = family_add(family_narrow(seeker->state, held, NULL), family, *held);
    state =
        state_assume(state, term_and(domain_spans(domain, index), domain_at(domain, there, index)));
    if (state) split_at(seeker->engine, state, state->instances->first, index, seeker->cases);
    return true;
  }
  return false;
}

static bool take_as_run(const Seeker *seeker, const Instance *held) {
  return roll_run(seeker->engine, seeker->state, held, seeker->ins[0], seeker->cases);
}

static bool take_from_any(const Seeker *seeker, bool (*take)(const Seeker *, const Instance *)) {
  for (const Instances *each = seeker->state->instances; each; each = each->rest)
    if (each->first->family && take(seeker, each->first)) return true;
  return false;
}

bool take_out_at(Engine *engine, const State *state, const Term *ins, size_t count, bool surely,
                 States *cases) {
  if (!count || !ins[0] || !holds_families(state) || !engine_step(engine)) return false;
  Seeker seeker = {engine, state, ins, count, cases};
  if (take_from_any(&seeker, take_sure_guess) || take_from_any(&seeker, take_next_of_few))
    return true;
  return !surely && (take_from_any(&seeker, take_any_guess) ||
                     take_from_any(&seeker, take_unnamed) || take_from_any(&seeker, take_as_run));
}

// An instance that `before` did not hold, and that starts at the address or may well hold it.
static const Instance *new_holder(const State *before, const State *state, Term address,
                                  const Decl *wanted) {
  const Instance *holder = NULL;
  Map variables = term_variables(pc_simplify(state->pc, address), NULL);
  for (const Instances *each = state->instances; each; each = each->rest) {
    const Instance *instance = each->first;
    const Decl *predicate = instance->predicate;
    if (!predicate->ins || is_held(before, instance)) continue;
    if (predicate == wanted) return NULL;
    if (term_is_true(
            pc_simplify(state->pc, term_eq(instance->args[0], without_coercion(address)))) ||
        (!holder && !predicate->group->recursive &&
         instance_mentions(state->pc, instance, variables)))
      holder = instance;
  }
  return holder;
}

States unfold_members(Engine *engine, const State *before, States cases, Term address,
                      const Decl *wanted) {
  for (size_t depth = 0; depth <= APART_UNFOLDINGS; depth++) {
    States next = {0};
    EACH (each, cases) {
      const Instance *holder = new_holder(before, *each, address, wanted);
      if (holder && depth == APART_UNFOLDINGS) {
        budget_met("a member of an `each` is unfolded only a few levels deep");
        holder = NULL;
      }
      States inner = holder ? unfold(engine, *each, holder, 0) : (States){each, 1, 1};
      EACH (one, inner) PUSH(&next, *one);
    }
    cases = next;
  }
  return cases;
}

const State *with_member_at(Engine *engine, const State *state, Term address) {
  for (const Instances *each = state->instances; each; each = each->rest) {
    const Family *family = each->first->family;
    Places places = family ? family->places : (Places){0};
    EACH (place, places) {
      if (place->ins < 2 || place->expr->kind != EXPR_RESOURCE) continue;
      Term same = term_eq(place->args[0], address);
      if (!pc_entails(state->pc, same, EFFORT_QUICK)) continue;
      Term *args = NEW_ARRAY(Term, place->expr->count);
      for (size_t i = 0; i < place->expr->count; i++)
        args[i] = i ? term_fresh(TYPE_ANY, NULL) : address;
      Atoms atoms = {0};
      PUSH(&atoms, (Atom){.resource = place->expr->index, .args = args});
      States cases = produce_atoms(engine, state, atoms, false);
      if (cases.count) return cases.items[0];
    }
  }
  return NULL;
}

// Adds the indices at which `term` reads a table, or asks a set, that has one of `variables`.
static void add_named(Term term, Map variables, Table *seen, Terms *indices) {
  if (!term->count || table_get(seen, term->id)) return;
  table_put(seen, term->id, term);
  bool reads = term->kind == TERM_NTH || term->kind == TERM_GET;
  if ((reads || term->kind == TERM_HAS) && is_closed(term->args[reads]) &&
      mentions_any(term->args[!reads], variables))
    add_once(indices, term->args[reads]);
  for (size_t i = 0; i < term->count; i++) add_named(term->args[i], variables, seen, indices);
}

bool take_out_named(Engine *engine, const State *state, Term fact, States *cases) {
  for (const Instances *each = state->instances; each; each = each->rest) {
    const Instance *held = each->first;
    if (!held->family) continue;
    Terms indices = {0};
    add_named(fact, origin_variables(pc_simplify(state->pc, held->args[0]), NULL), &(Table){0},
              &indices);
    MapEntries variables =
        map_entries(held->family->domain.set ? term_variables(fact, NULL) : NULL);
    EACH (variable, variables)
      if (pc_entails(state->pc, domain_spans(&held->family->domain, variable->value), EFFORT_QUICK))
        add_once(&indices, variable->value);
    EACH (named, indices) {
      Term index = without_twins(*named);
      if (!may_have(state, held, index)) continue;
      if (held->family->domain.holes.count >= NAMED_MEMBERS) {
        budget_met("only a few members of an `each` are taken out for the sake of a fact");
        break;
      }
      split_at(engine, state, held, index, cases);
      return true;
    }
  }
  return false;
}
