#include "engine/assertions/predicate.h"

#include "base/invariant.h"
#include "base/region.h"
#include "engine/assertions/produce.h"
#include "engine/each/family.h"

static Map body_env(const Instance *instance) {
  const Decl *predicate = instance->predicate;
  Map env = instance->witnesses;
  INVARIANT(predicate->kind == DECL_PREDICATE);
  INVARIANT(!instance->opened || instance->witnesses ||
            !(predicate->arity + predicate->definition.binds.count));
  for (Slot slot = 0; slot < predicate->arity; slot++)
    env = map_put(env, slot, instance->args[slot]);
  return env_complete(env, predicate, predicate->definition.binds);
}

static States produce_body(Engine *engine, const State *state, const Instance *instance, Map env,
                           uint32_t search) {
  INVARIANT(!instance->smaller || instance->generation > 0);
  State *without = state_copy(state);
  without->instances = instances_replace(state->instances, instance, NULL);
  Instance children = {.initial = instance->initial,
                       .root = instance->root,
                       .smaller = true,
                       .search = search,
                       .generation = instance->search == search ? instance->generation + 1 : 1};
  if (instance->family) return unfold_family(engine, without, instance->family, children);
  States cases = {0};
  produce(engine, without, instance->predicate->definition.expr, env, children, &cases);
  return cases;
}

States unfold(Engine *engine, const State *state, const Instance *instance, uint32_t search) {
  State *next = state_copy(state);
  if (instance->predicate->ins > 1)
    next->unfolded = instances_add(state->unfolded, duplicate(instance, sizeof *instance));
  return produce_body(engine, next, instance, body_env(instance), search);
}

States open_instance(Engine *engine, const State *state, const Instance *instance) {
  AUDIT(!instance->opened);
  Instance *opened = duplicate(instance, sizeof *instance);
  opened->opened = true;
  opened->witnesses = body_env(instance);
  const Instances *instances = instances_replace(state->instances, instance, opened);
  States cases = produce_body(engine, state, instance, opened->witnesses, 0);
  EACH (each, cases) {
    State *next = state_copy(state);
    next->pc = (*each)->pc;
    next->choices = (*each)->choices;
    next->instances = instances;
    *each = next;
  }
  return cases;
}

States recall(Engine *engine, const State *state, const Instance *instance, uint32_t search) {
  State *alone = state_copy(state);
  alone->memory = engine->model->symbolic->empty(engine->model);
  alone->instances = instances_add(NULL, instance);
  States cases = produce_body(engine, alone, instance, body_env(instance), search);
  EACH (each, cases) {
    State *next = state_copy(state);
    next->pc = (*each)->pc;
    next->spent = instances_replace(state->spent, instance, NULL);
    for (const Instances *child = (*each)->instances; child; child = child->rest)
      if (!child->first->family) next->spent = instances_add(next->spent, child->first);
    *each = next;
  }
  return cases;
}

static bool clash(Engine *engine, const State *state, const Instance *a, const Instance *b) {
  States cases = unfold(engine, state, a, 0);
  EACH (each, cases) {
    States both = unfold(engine, *each, b, 0);
    EACH (one, both)
      if (!is_infeasible(*one)) return false;
  }
  return !engine->cut;
}

bool has_clashing_instances(Engine *engine, const State *state) {
  Map by_root = NULL;
  for (const Instances *each = state->instances; each; each = each->rest) {
    if (!each->first->predicate->ins) continue;
    uint32_t root = pc_simplify(state->pc, each->first->args[0])->id;
    const Instance *other = map_get(by_root, root);
    if (other && clash(engine, state, other, each->first)) return true;
    by_root = map_put(by_root, root, each->first);
  }
  return false;
}

static const State *open_if_decided(Engine *engine, const State *state, const Instance *instance) {
  States cases = open_instance(engine, state, instance);
  if (cases.count > 1) return state;
  return cases.count ? cases.items[0] : NULL;
}

bool instance_mentions(const Pc *pc, const Instance *instance, Map variables) {
  Map own = NULL;
  for (size_t i = 0; i < instance->predicate->arity; i++)
    own = term_variables(pc_simplify(pc, instance->args[i]), own);
  MapEntries entries = map_entries(own);
  EACH (entry, entries)
    if (map_get(variables, entry->key)) return true;
  return false;
}

const State *open_decided_instances(Engine *engine, const State *state, Term condition,
                                    const Pc *before) {
  if (!state->instances) return state;
  Map variables = term_variables(condition, NULL);
  for (const Instances *each = state->instances; each && state; each = each->rest)
    if (!each->first->opened && instance_mentions(before, each->first, variables))
      state = open_if_decided(engine, state, each->first);
  return state;
}

static bool is_simple(const Decl *predicate) {
  ExprKind kind = predicate->definition.expr->kind;
  return !predicate->group->recursive && kind != EXPR_CASES && kind != EXPR_CONDITIONAL;
}

const State *open_instances(Engine *engine, const State *state, bool all) {
  for (const Instances *each = state->instances; each && state; each = each->rest)
    if (!each->first->opened && (all || is_simple(each->first->predicate)))
      state = open_if_decided(engine, state, each->first);
  return state;
}
