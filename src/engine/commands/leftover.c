#include "engine/commands/leftover.h"

#include "base/invariant.h"
#include "base/tuning.h"
#include "engine/assertions/predicate.h"
#include "engine/assertions/traits.h"
#include "engine/each/family.h"
#include "logic/budget.h"

bool atom_may_leak(const Model *model, const Pc *pc, Atom atom, Effort effort) {
  INVARIANT(atom.resource < model->resource_count);
  return !model->resources[atom.resource].droppable &&
         !(atom.empty && pc_entails(pc, atom.empty, effort));
}

static bool is_discharged(Engine *engine, const State *state, Effort effort, uint32_t search) {
  bool leaks = state->anyheap;
  Atoms atoms = engine->model->symbolic->inventory(state->memory);
  EACH (atom, atoms) leaks = leaks || atom_may_leak(engine->model, state->pc, *atom, effort);
  const Instances *each = state->instances;
  while (each && !each->first->family && traits_droppable(engine->traits, each->first->predicate))
    each = each->rest;
  bool too_deep =
      each && each->first->search == search && each->first->generation >= LEFTOVER_DEPTH;
  if (leaks || too_deep) {
    if (effort != EFFORT_FULL) return false;
    if (engine_admits(engine, state->pc, term_bool(true), effort) == IMPOSSIBLE) return true;
    if (!leaks) budget_met("a predicate that is left over is unfolded only a few levels deep");
    return false;
  }
  if (!each) return true;
  const Instance *first = each->first;
  States cases =
      first->family ? any_member(engine, state, first) : unfold(engine, state, first, search);
  if (first->family) PUSH(&cases, family_narrow(state, first, NULL));
  EACH (one, cases)
    if (!is_discharged(engine, *one, effort, search)) return false;
  return true;
}

bool only_droppable(Engine *engine, const State *state, Effort effort) {
  return engine->model->collects_garbage ||
         is_discharged(engine, state, effort, ++engine->searches);
}

static bool is_newer(const State *state, const Allocation *earlier, Term address) {
  for (const Allocation *each = state->allocations; each && each != earlier; each = each->earlier)
    if (each->address == address) return true;
  return false;
}

const State *drop_temporaries(const Engine *engine, const State *state, const Allocation *earlier) {
  if (state->allocations == earlier) return state;
  const Model *model = engine->model;
  State *next = state_copy(state);
  next->allocations = earlier;
  Atoms atoms = model->symbolic->inventory(state->memory);
  EACH (atom, atoms) {
    if (!model->resources[atom->resource].droppable || !is_newer(state, earlier, atom->args[0]))
      continue;
    Branches branches = {0};
    Step step = step_begin(model, MODE_OX, EFFORT_QUICK, state->pc, &branches);
    model->symbolic->consume(&step, next->memory, atom->resource, atom->args);
    step_end(&step, next->memory);
    if (branches.count == 1 && branches.items->conclusion.outcome == OUTCOME_OK)
      next->memory = branches.items->conclusion.memory;
  }
  return next;
}
