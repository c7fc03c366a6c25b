#include "engine/witness.h"

#include "base/region.h"
#include "base/tuning.h"
#include "concrete/run.h"
#include "engine/assertions/predicate.h"
#include "engine/each/family.h"
#include "logic/solve.h"

static const Instance *oldest_initial(const State *state) {
  const Instance *oldest = NULL;
  for (const Instances *each = state->instances; each; each = each->rest)
    if (each->first->initial) oldest = each->first;
  return oldest;
}

static size_t instance_count(const State *state) {
  size_t count = 0;
  for (const Instances *each = state->instances; each; each = each->rest) count++;
  return count;
}

// A state still to be grounded, and the cost of its unfoldings so far.
typedef struct {
  const State *state;
  size_t size;
} Partial;

States ground(Engine *engine, const State *state, size_t wanted) {
  States grounded = {0};
  VEC(Partial) open = {0};
  // A path that puts two members at one address would have no end of shapes, all infeasible.
  const State *start = holds_families(state) ? learn_apart(engine, state, NULL) : state;
  if (start && (start == state || !is_infeasible(start))) PUSH(&open, (Partial){state, 0});
  size_t choices = 0;
  for (size_t round = 0; open.count && grounded.count < wanted && choices < GROUNDING_BUDGET &&
                         round < GROUNDED_NODES && engine_step(engine);
       round++) {
    Partial *smallest = open.items;
    EACH (each, open)
      if (each->size <= smallest->size) smallest = each;
    Partial next = *smallest;
    *smallest = open.items[--open.count];
    const Instance *instance = oldest_initial(next.state);
    if (!instance) {
      if (!round || !is_infeasible(next.state)) PUSH(&grounded, next.state);
      continue;
    }
    States cases = unfold(engine, next.state, instance, 0);
    choices += cases.count > 1;
    EACH (each, cases) {
      bool grows = cases.count > 1 && instance_count(*each) >= instance_count(next.state);
      PUSH(&open, (Partial){*each, next.size + (grows ? GROWTH_COST : 1)});
    }
  }
  if (open.count && !grounded.count)
    engine_cut(engine, state, "an input needs more unfoldings of its predicates than were made");
  return grounded;
}

const State *with_nodes(Engine *engine, const State *state) {
  for (const Instances *each = state->instances; each; each = each->rest) {
    if (!each->first->initial || each->first->smaller) continue;
    States cases = unfold(engine, state, each->first, 0);
    const State *largest = NULL;
    EACH (one, cases)
      if (!largest || instance_count(*one) > instance_count(largest)) largest = *one;
    if (!largest) return NULL;
    state = largest;
  }
  return state;
}

// The logical variables that stand as open ins, which a heap does not determine.
static void add_open_ins(const Model *model, const Plan *plan, Table *seen, Map *slots) {
  for (; plan && !table_get(seen, (uintptr_t)plan); plan = plan->next) {
    table_put(seen, (uintptr_t)plan, plan);
    for (size_t i = 0; i < plan->branch_count; i++)
      add_open_ins(model, plan->branches[i], seen, slots);
    size_t ins = plan->kind == PLAN_PREDICATE  ? plan->conjunct->decl->ins
                 : plan->kind == PLAN_RESOURCE ? model->resources[plan->conjunct->index].ins
                                               : 0;
    for (size_t i = 0; i < ins; i++)
      if (plan->patterns[i].kind == PATTERN_BIND)
        *slots = map_put(*slots, plan->patterns[i].slot, plan);
  }
}

// The terms that make up an input, in the order in which their values are read back.
typedef struct {
  const Model *model;
  const Decl *function;
  Slots open;
  Atoms atoms;
  size_t allocations;
  Terms wanted, addresses;
} Input;

static void want_bindings(Input *input, size_t spec, Map entry) {
  if (!input->function->specs.count) return;
  Map slots = NULL;
  add_open_ins(input->model, input->function->specs.items[spec].requires.plan, &(Table){0}, &slots);
  MapEntries entries = map_entries(slots);
  EACH (slot, entries) {
    if (!map_get(entry, slot->key)) continue;
    PUSH(&input->open, slot->key);
    PUSH(&input->wanted, map_get(entry, slot->key));
  }
}

static void want_heap(Input *input, const InitialAtom *latest) {
  Atoms atoms;
  OLDEST_FIRST(&atoms, latest, atom);
  EACH (atom, atoms) {
    PUSH(&input->atoms, *atom);
    PUSH(&input->addresses, atom->args[0]);
    for (size_t i = 0; i < resource_arity(input->model, atom->resource); i++)
      PUSH(&input->wanted, atom->args[i]);
  }
}

static void want_allocations(Input *input, const Allocation *latest) {
  Terms addresses;
  OLDEST_FIRST(&addresses, latest, address);
  input->allocations = addresses.count;
  EACH (address, addresses) {
    PUSH(&input->wanted, *address);
    PUSH(&input->addresses, *address);
  }
}

static const char *show_call(const Input *input, const Value **values) {
  Text text = {0};
  text_printf(&text, "%s(", input->function->name);
  for (size_t i = 0; i < input->function->arity; i++) {
    if (i) text_add(&text, ", ");
    value_print(&text, *(*values)++);
  }
  text_add(&text, ")");
  return text_string(&text);
}

static const char *show_bindings(const Input *input, const Value **values) {
  Text text = {0};
  EACH (slot, input->open) {
    text_printf(&text, "%s%s=", text.length ? ", " : "", input->function->slot_names.items[*slot]);
    value_print(&text, *(*values)++);
  }
  return text.length ? text_string(&text) : NULL;
}

// NULL if the resources do not compose.
static const char *show_heap(const Input *input, const Value **values) {
  const ConcreteModel *concrete = input->model->concrete;
  Heap *heap = concrete->empty(input->model);
  EACH (atom, input->atoms) {
    if (!concrete->add(heap, (ConcreteAtom){atom->resource, *values})) return NULL;
    *values += resource_arity(input->model, atom->resource);
  }
  return heap_show(input->model, concrete->inventory(heap));
}

const Witness *witness_showing(const Engine *engine, const State *state, Map entry,
                               Inquiry *inquiry) {
  const Frame *root = state->frame;
  while (root->caller) root = root->caller;
  Input input = {.model = engine->model, .function = root->function};
  for (Slot slot = 0; slot < root->function->arity; slot++)
    PUSH(&input.wanted, map_get(entry, slot));
  want_bindings(&input, root->spec, entry);
  want_heap(&input, state->initial);
  want_allocations(&input, state->allocations);
  Terms chosen = chosen_in_order(state);
  EACH (each, chosen) PUSH(&input.wanted, *each);
  EACH (each, inquiry->terms) PUSH(&input.wanted, *each);
  EACH (each, inquiry->addresses) PUSH(&input.addresses, *each);

  Values solution = {0};
  if (!pc_solve(state->pc, input.wanted, input.addresses, &solution)) return NULL;
  const Value *values = solution.items;
  Witness *witness = NEW(Witness);
  witness->call = show_call(&input, &values);
  witness->bindings = show_bindings(&input, &values);
  witness->heap = show_heap(&input, &values);
  if (!witness->heap) return NULL;
  for (size_t i = 0; i < input.allocations; i++) PUSH(&witness->allocs, value_show(*values++));
  if (chosen.count) witness->inputs = value_show(value_list(values, chosen.count));
  if (inquiry->terms.count) inquiry->values = values + chosen.count;
  return witness;
}

const Witness *witness_of(const Engine *engine, const State *state, Map entry) {
  return witness_showing(engine, state, entry, &(Inquiry){0});
}
