#include "engine/state.h"

#include "base/region.h"

State *state_initial(const Model *model, const Decl *function, size_t spec) {
  State *state = NEW(State);
  state->pc = pc_true();
  state->memory = model->symbolic->empty(model);
  for (Slot slot = 0; slot < function->arity; slot++)
    state->store =
        map_put(state->store, slot, term_fresh(TYPE_ANY, function->slot_names.items[slot]));
  state->entry = state->store;
  state->frame = BOX(Frame, .function = function, .spec = spec);
  return state;
}

State *state_copy(const State *state) { return duplicate(state, sizeof *state); }

const State *state_choose(const State *state) {
  State *next = state_copy(state);
  next->chosen = BOX(Chosen, term_fresh(TYPE_ANY, "input"), state->chosen);
  return next;
}

Terms chosen_in_order(const State *state) {
  Terms variables;
  OLDEST_FIRST(&variables, state->chosen, variable);
  return variables;
}

const State *state_with_pc(const State *state, const Pc *pc) {
  if (!pc) return NULL;
  if (pc == state->pc) return state;
  State *next = state_copy(state);
  next->pc = pc;
  return next;
}

const State *state_assume(const State *state, Term fact) {
  return term_is_true(fact) ? state : state_with_pc(state, pc_assume(state->pc, fact));
}

bool is_infeasible(const State *state) {
  return pc_admits(state->pc, term_bool(true), EFFORT_FULL) == IMPOSSIBLE;
}

Map outermost_entry(const State *state) {
  while (state->frame->from) state = state->frame->from;
  return state->entry;
}

static const Allocation *allocations_after(const Allocation *earlier, const Allocation *latest) {
  if (!latest) return earlier;
  return BOX(Allocation, latest->address, allocations_after(earlier, latest->earlier));
}

State *state_after(const State *state, const Branch *branch) {
  State *next = state_copy(state);
  next->pc = branch->pc;
  next->memory = branch->conclusion.memory;
  next->allocations = allocations_after(state->allocations, branch->allocations);
  return next;
}

const Instances *instances_add(const Instances *list, const Instance *instance) {
  return BOX(Instances, instance, list);
}

const Instances *instances_replace(const Instances *list, const Instance *instance,
                                   const Instance *replacement) {
  if (!list) return NULL;
  if (list->first == instance)
    return replacement ? instances_add(list->rest, replacement) : list->rest;
  return instances_add(instances_replace(list->rest, instance, replacement), list->first);
}

void states_add(States *states, const State *state) {
  if (state) PUSH(states, state);
}

void states_count_choice(States *states, size_t from) {
  if (states->count - from < 2) return;
  for (size_t i = from; i < states->count; i++) {
    State *next = state_copy(states->items[i]);
    next->choices++;
    states->items[i] = next;
  }
}
