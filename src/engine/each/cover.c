// Consuming an `each`: first what families supply, then the members that own nothing, and then the
// others one by one. In UX every member is taken by itself, for each small size of the domain.
#include "engine/each/cover.h"

#include "base/region.h"
#include "base/tuning.h"
#include "logic/set.h"
#include "logic/variables.h"

Map wanted_env(const Cover *cover, Term index) {
  const Expr *each = cover->step->conjunct;
  return map_put(env_without(cover->env, each->iteration->body.binds), each->slot, index);
}

// Goes on with the assertion. A taught variable that another conjunct has given is compared.
static bool finish(Consumer *consumer, Cursor cursor, const Cover *cover) {
  const Iteration *iteration = cover->step->conjunct->iteration;
  Term defining = term_bool(true), same = term_bool(true);
  Map env = cover->env;
  for (size_t i = 0; i < iteration->taught.count; i++) {
    Slot slot = iteration->taught.items[i].variable->slot;
    Term value = taught_value(cursor.match.state->pc, cover, i, &defining),
         old = map_get(env, slot);
    if (old) same = term_and(same, term_eq(old, value));
    env = map_put(env, slot, value);
  }
  cursor.match.state = state_assume(cursor.match.state, defining);
  if (!cursor.match.state) return true;
  cursor.match.env = env;
  if (!consume_fact(consumer, &cursor, same, cover->step->conjunct, 0)) return false;
  consume_advance(&cursor);
  return consume_plan(consumer, cover->step->next, cursor);
}

// A member is consumed as the body of a predicate is, and `end_member` follows it.
typedef struct {
  Folding folding;
  Cover cover;
  Term index;
} Member;

static bool take_member(Consumer *consumer, Cursor cursor, Cover cover, Term index) {
  const Folding *outer = cursor.folding;
  Folding folding = {.step = cover.step,
                     .outer = outer,
                     .memory_taken = outer ? outer->memory_taken : cursor.memory_taken,
                     .idle = outer ? outer->idle : 0};
  Member *member = BOX(Member, folding, cover, cover.left.set ? index : term_as(TYPE_INT, index));
  cursor.folding = &member->folding;
  cursor.match.env = wanted_env(&cover, member->index);
  return consume_alternative(consumer, cover.step->conjunct->iteration->body.plan, cursor);
}

// Removes the index to go on with from the singles: one that is surely left, if there is one. Those
// that are surely not go too. NULL if none remains.
static Term next_single(const Pc *pc, Cover *cover) {
  Terms open = {0};
  Term next = NULL;
  EACH (index, cover->singles) {
    Term has = next ? NULL : domain_has(&cover->left, *index);
    if (has && pc_admits(pc, has, cover->effort) == IMPOSSIBLE) continue;
    if (has && pc_entails(pc, has, cover->effort))
      next = *index;
    else
      PUSH(&open, *index);
  }
  cover->singles = open;
  if (next || !open.count) return next;
  cover->singles = (Terms){open.items + 1, open.count - 1, open.count - 1};
  return open.items[0];
}

static bool take_singles(Consumer *consumer, Cursor cursor, Cover cover) {
  Term index = next_single(cursor.match.state->pc, &cover);
  if (!index) return finish(consumer, cursor, &cover);
  Term has = domain_has(&cover.left, index);
  size_t before = consumer->matches->count;
  Cursor with = cursor, without = cursor;
  bool met = !consume_case(consumer, &with, has) || take_member(consumer, with, cover, index);
  if ((met || is_ux(consumer)) && consume_case(consumer, &without, term_not(has)))
    met = take_singles(consumer, without, cover);
  if (!met && !is_ux(consumer)) consumer->matches->count = before;
  return met;
}

bool end_member(Consumer *consumer, Cursor cursor) {
  const Member *member = (const Member *)cursor.folding;
  Cover cover = member->cover;
  const Iteration *iteration = cover.step->conjunct->iteration;
  Element *elements = NEW_ARRAY(Element, iteration->taught.count);
  for (size_t i = 0; i < iteration->taught.count; i++) {
    Term value = map_get(cursor.match.env, iteration->taught.items[i].element);
    elements[i].value = value ? value : term_fresh(TYPE_ANY, "v");
  }
  cover.parts = BOX(Part, .index = member->index, .elements = elements, .earlier = cover.parts);
  if (member->index == cover.left.from)
    cover.left.from = term_add(member->index, term_int(1));
  else
    cover.left = domain_without(cover.left, member->index);
  cursor.folding = cursor.folding->outer;
  cursor.chose_in_fold &= cursor.folding != NULL;
  return take_singles(consumer, cursor, cover);
}

static void add_written_members(Term set, Terms *indices) {
  Term items = written_out(set);
  for (size_t i = 0; items && i < items->count; i++) add_once(indices, items->args[i]);
  bool combines = set->kind == TERM_UNION || set->kind == TERM_INTER || set->kind == TERM_MINUS;
  for (size_t i = 0; combines && i < set->count; i++) add_written_members(set->args[i], indices);
}

// The indices at which the state may hold a wanted member outside its families.
static Terms indices_in_memory(const Engine *engine, const State *state, const Cover *cover) {
  Terms indices = {0};
  Places places = held_places(engine, state);
  EACH (place, places) {
    Terms own = {0};
    guess_indices(state->pc, &cover->wanted, place->args, place->ins, &own);
    EACH (index, own) add_once(&indices, *index);
  }
  return indices;
}

// The indices that may be left once the families have been used, the likeliest first.
static Terms likely_singles(const Pc *pc, const Cover *cover, Supplies supplies, Terms in_memory) {
  const Domain *wanted = &cover->wanted.domain;
  Terms indices = {0}, changed = changed_indices(pc, &cover->wanted);
  if (domain_enumerate(pc, wanted, FEW_MEMBERS, &indices)) return indices;
  EACH (supply, supplies) {
    const Domain *held = &supply->held->family->domain;
    EACH (hole, held->holes) add_once(&indices, domain_at(held, supply->back, *hole));
  }
  EACH (index, changed) add_once(&indices, *index);
  EACH (index, in_memory) add_once(&indices, *index);
  if (wanted->set) {
    add_written_members(pc_simplify(pc, wanted->set), &indices);
    return indices;
  }
  add_once(&indices, wanted->from);
  add_once(&indices, term_sub(wanted->to, term_int(1)));
  return indices;
}

// A member that the state holds by itself is none of a family's. That must be learned now, while
// both are there.
static const State *exclude_singles(Engine *engine, const State *state, Supplies supplies,
                                    const Domain *wanted, Terms in_memory) {
  EACH (supply, supplies)
    EACH (index, in_memory)
      if (state && supply->likely &&
          pc_admits(state->pc, domain_has(wanted, *index), EFFORT_QUICK) != IMPOSSIBLE)
        state = exclude_index(engine, state, supply->held, domain_at(wanted, supply->at, *index));
  return state;
}

static Domain beyond_singles(const Cover *cover) {
  Domain rest = cover->left;
  Terms holes = {0};
  EACH (hole, rest.holes) PUSH(&holes, *hole);
  EACH (index, cover->singles) PUSH(&holes, *index);
  rest.holes = holes;
  return rest;
}

// Fails for some member of `lacking`, unless there is none. `why` is what a family fell short of.
static bool lack_members(Consumer *consumer, Cursor cursor, const Cover *cover,
                         const Domain *lacking, Mismatch why) {
  if (domain_is_empty(cursor.match.state->pc, lacking, consumer->effort)) return true;
  Mismatch mismatch = {.inner = cover->step->conjunct, .limit = why.limit};
  if (why.goal) {
    mismatch.goal = domain_forall(lacking, without_twins(why.goal));
    mismatch.inner = why.inner ? why.inner : mismatch.inner;
    mismatch.progress = cursor.folding ? INNER_STEP : NEAR_MISS / 2;
  }
  EACH (place, cover->wanted.places)
    if (!mismatch.address && !why.goal && place->ins) mismatch.address = place->args[0];
  if (!why.goal)
    cursor.match.state = state_assume(cursor.match.state, domain_has(lacking, lacking->index));
  return !cursor.match.state || consume_fails(consumer, &cursor, mismatch);
}

// Leaves only singles: the rest comes from families that were not likely, or owns nothing.
static bool take_all_but_singles(Consumer *consumer, Cursor *cursor, Cover *cover, Mismatch why) {
  const State *state = cursor->match.state;
  Domain rest = beyond_singles(cover);
  if (is_empty(state, cover, &rest)) return true;
  const State *unrolled = unroll_runs(consumer->engine, state, &cover->wanted);
  if (unrolled != state) {
    cursor->match.state = state = take_from_families(consumer, unrolled, cover, true, &why);
    rest = beyond_singles(cover);
    if (is_empty(state, cover, &rest)) return true;
  }
  const State *taken =
      take_pointwise(consumer, state, cover, cover->left, (Supplies){0}, &(Mismatch){0});
  if (!taken) {
    cursor->match.state = state = take_from_families(consumer, state, cover, false, &why);
    rest = beyond_singles(cover);
    if (is_empty(state, cover, &rest)) return true;
    taken = take_pointwise(consumer, state, cover, rest, (Supplies){0}, &(Mismatch){0});
  }
  if (taken) cursor->match.state = taken;
  return taken || lack_members(consumer, *cursor, cover, &rest, why);
}

// Takes the members that a guard leaves empty, so that no family is used up for them.
static const State *take_unguarded(const Consumer *consumer, const State *state, Cover *cover) {
  Eval eval = eval_in(consumer->engine, state, NULL);
  Term guard = family_guard(&eval, &cover->wanted);
  if (!guard) return state;
  Domain part = domain_where(cover->left, term_not(guard));
  const State *rest = take_pointwise(consumer, state, cover, part, (Supplies){0}, &(Mismatch){0});
  return rest ? rest : state;
}

static bool prove_each(Consumer *consumer, Cursor cursor, Cover cover) {
  Engine *engine = consumer->engine;
  const State *state = cursor.match.state;
  Supplies supplies = supplies_of(state, &cover);
  Terms in_memory = indices_in_memory(engine, state, &cover);
  state = exclude_singles(engine, state, supplies, &cover.left, in_memory);
  if (!state) return true;
  state = take_unguarded(consumer, state, &cover);
  const Part *empty = cover.parts;
  Mismatch why = {0};
  cursor.match.state = take_from_families(consumer, state, &cover, true, &why);
  cursor.memory_taken += cover.parts != empty;
  if (is_empty(cursor.match.state, &cover, &cover.left)) return finish(consumer, cursor, &cover);
  cover.singles = likely_singles(state->pc, &cover, supplies, in_memory);
  return take_all_but_singles(consumer, &cursor, &cover, why) &&
         take_singles(consumer, cursor, cover);
}

// That the domain has `size` indices, which are added to `indices`.
static Term has_size(const Domain *domain, size_t size, Terms *indices) {
  for (size_t i = 0; i < size; i++)
    PUSH(indices, domain->set ? term_fresh(TYPE_ANY, domain->index->name)
                              : term_add(domain->from, term_int((int64_t)i)));
  Term count = term_int((int64_t)size);
  if (!domain->set) return (size ? term_eq : term_le)(term_sub(domain->to, domain->from), count);
  Term written = term_set(term_list(indices->items, size));
  return term_and(term_eq(domain->set, written), term_eq(term_size(written), count));
}

// In UX, a domain that the path has not fixed is followed only for its smallest sizes.
static bool assume_each(Consumer *consumer, Cursor cursor, Cover cover) {
  const Domain *domain = &cover.wanted.domain;
  if (domain_enumerate(cursor.match.state->pc, domain, FEW_MEMBERS, &cover.singles))
    return take_singles(consumer, cursor, cover);
  for (size_t size = 0; size <= ABDUCED_MEMBERS; size++) {
    Cursor sized = cursor;
    cover.singles = (Terms){0};
    if (consume_case(consumer, &sized, has_size(domain, size, &cover.singles)))
      take_singles(consumer, sized, cover);
  }
  consumer->obstructed = true;
  engine_cut(consumer->engine, cursor.match.state,
             format("an `each` of `%s` is followed for at most %d members, unless their number is "
                    "known and at most %d",
                    cover.step->conjunct->owner->name, ABDUCED_MEMBERS, FEW_MEMBERS));
  return false;
}

bool take_each(Consumer *consumer, const Plan *step, Cursor cursor) {
  Eval eval = eval_in(consumer->engine, cursor.match.state, cursor.match.env);
  EACH (taught, step->conjunct->iteration->taught)
    eval.env = map_remove(eval.env, taught->variable->slot);
  Term defined;
  Cover cover = {step, family_of(&eval, step->conjunct, &defined), .env = cursor.match.env};
  cover.left = cover.wanted.domain;
  cover.effort = holds_families(cursor.match.state) ? EFFORT_BRANCH : matching_effort(consumer);
  if (!consume_fact(consumer, &cursor, defined, step->conjunct, 0)) return false;
  return (is_ux(consumer) ? assume_each : prove_each)(consumer, cursor, cover);
}
