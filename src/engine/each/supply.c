// Chooses the families that supply an `each`, and the part of its domain that each of them does.
#include "engine/each/cover.h"

#include "base/tuning.h"
#include "logic/budget.h"
#include "logic/store.h"

// Only the wanted index itself, or a shift or a reflection of a range's, is known to be one-to-one.
static bool invert(const Domain *wanted, const Domain *held, Supply *supply) {
  Term index = wanted->index;
  supply->back = held->index;
  if (without_coercion(supply->at) == index) supply->at = index;
  if (supply->at == index) return true;
  if (wanted->set || supply->at->type != TYPE_INT) return false;
  Term offset = term_sub(supply->at, index), sum = term_add(supply->at, index);
  Term own = term_as(TYPE_INT, held->index);
  supply->back = is_older(offset, index) ? term_sub(own, offset)
                 : is_older(sum, index)  ? term_sub(sum, own)
                                         : NULL;
  return supply->back != NULL;
}

static void add_likely(const State *state, const Cover *cover, const Instance *held,
                       Supplies *out) {
  Terms indices = {0};
  EACH (place, cover->wanted.places)
    guess_indices(state->pc, held->family, place->args, place->ins, &indices);
  EACH (at, indices) {
    Supply supply = {held, *at, .likely = true};
    if (invert(&cover->wanted.domain, &held->family->domain, &supply)) PUSH(out, supply);
  }
}

Supplies supplies_of(const State *state, const Cover *cover) {
  Supplies likely = {0}, others = {0};
  for (const Instances *each = state->instances; each; each = each->rest) {
    const Family *family = each->first->family;
    size_t before = likely.count;
    if (family) add_likely(state, cover, each->first, &likely);
    if (family && likely.count == before)
      PUSH(&others, (Supply){each->first, cover->wanted.domain.index, family->domain.index, false});
  }
  EACH (other, others) PUSH(&likely, *other);
  return likely;
}

Terms changed_indices(const Pc *pc, const Family *family) {
  Terms indices = {0};
  EACH (value, family->captured) add_changed_indices(pc_simplify(pc, *value), &indices);
  return indices;
}

// The part that a family can supply, but for the members that it has in another form.
static Domain supplied_part(const Pc *pc, const Cover *cover, Domain part, const Supply *supply) {
  Term has = domain_has(&supply->held->family->domain, supply->at);
  if (!pc_entails(pc_assume(pc, domain_has(&part, part.index)), has, EFFORT_QUICK))
    part = domain_where(part, has);
  Terms held = changed_indices(pc, supply->held->family),
        wanted = changed_indices(pc, &cover->wanted);
  size_t shared = held.count;
  EACH (index, wanted) add_once(&held, *index);
  for (size_t i = shared; i < held.count; i++) part = domain_without(part, held.items[i]);
  return part;
}

// Adds the other likely families that have members for the part, which shrinks to what all have.
static void join_supplies(const State *state, const Cover *cover, Supplies all, Supplies *group,
                          Domain *part) {
  EACH (other, all) {
    bool apart = other->likely && is_held(state, other->held);
    EACH (joined, *group) apart &= joined->held != other->held;
    Domain common = apart ? supplied_part(state->pc, cover, *part, other) : *part;
    if (!apart || is_empty(state, cover, &common)) continue;
    PUSH(group, *other);
    *part = common;
  }
}

// `*why` gains the failure of a family that was likely to fit.
static const State *take_from_family(const Consumer *consumer, const State *state, Cover *cover,
                                     Supplies all, const Supply *supply, Mismatch *why) {
  Domain part = supplied_part(state->pc, cover, cover->left, supply);
  if (!is_held(state, supply->held) || is_empty(state, cover, &part)) return NULL;
  Supplies group = {0};
  PUSH(&group, *supply);
  Domain common = part;
  if (supply->likely) join_supplies(state, cover, all, &group, &common);
  Mismatch own = {0};
  const State *rest = NULL;
  if (group.count > 1) {
    Consumer quick = *consumer;
    quick.effort = EFFORT_QUICK;
    rest =
        take_pointwise(&quick, state, cover, part, (Supplies){group.items, 1, 1}, &(Mismatch){0});
    if (!rest) rest = take_pointwise(consumer, state, cover, common, group, &own);
  } else {
    rest = take_pointwise(consumer, state, cover, part, group, &own);
  }
  if (!rest && supply->likely && !why->state) *why = own;
  return rest;
}

// Each success may leave a new family, so the supplies are looked for again.
const State *take_from_families(const Consumer *consumer, const State *state, Cover *cover,
                                bool likely, Mismatch *why) {
  for (size_t round = 0; round < SUPPLIED_PARTS && !is_empty(state, cover, &cover->left); round++) {
    Supplies all = supplies_of(state, cover);
    const State *rest = NULL;
    EACH (supply, all)
      if (!rest && supply->likely == likely)
        rest = take_from_family(consumer, state, cover, all, supply, why);
    if (!rest) return state;
    state = rest;
  }
  if (!is_empty(state, cover, &cover->left))
    budget_met("an `each` is put together from only a few others");
  return state;
}
