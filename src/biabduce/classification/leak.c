#include "biabduce/classification/leak.h"

#include "base/region.h"

// All that the memory holds under the address of one allocation.
typedef struct {
  const Origin *origin;
  Terms contents;
  bool live, reached;
} Owner;

typedef struct {
  const Pc *pc;
  Table owners; // by the id of the address, in normal form
  Table seen;
  Terms pending;
  Terms selections; // the values that may hold only some of their operands
  bool through_numbers;
} Graph;

static void reach(Graph *graph, Term value) {
  PUSH(&graph->pending, pc_simplify(graph->pc, value));
}

void add_updated(Terms *parts, Term list) {
  Table written = {0};
  for (; list->kind == TERM_UPDATE; list = list->args[0]) {
    if (!table_get(&written, list->args[1]->id)) PUSH(parts, list->args[2]);
    table_put(&written, list->args[1]->id, list);
  }
  for (uint32_t i = 0; list->kind == TERM_LIST && i < list->count; i++)
    if (!table_get(&written, term_int(i)->id)) PUSH(parts, list->args[i]);
  if (list->kind != TERM_LIST) PUSH(parts, list);
}

static void visit(Graph *graph, Term value) {
  if (table_get(&graph->seen, value->id)) return;
  table_put(&graph->seen, value->id, value);
  Owner *owner = (Owner *)table_get(&graph->owners, value->id);
  if (owner) {
    owner->reached = true;
    EACH (content, owner->contents) reach(graph, *content);
  }
  bool selects = value->kind == TERM_ITE || value->kind == TERM_NTH || value->kind == TERM_SLICE ||
                 value->kind == TERM_REPEAT ||
                 (value->kind == TERM_UPDATE && value->args[1]->kind != TERM_CONSTANT);
  if (selects) PUSH(&graph->selections, value);
  switch (value->kind) {
  case TERM_UPDATE: add_updated(&graph->pending, value); break;
  case TERM_LIST:
  case TERM_CONCAT:
  case TERM_UNION:
  case TERM_INTER:
  case TERM_PUT:
  case TERM_ITE:
    for (uint32_t i = 0; i < value->count; i++) PUSH(&graph->pending, value->args[i]);
    break;
  case TERM_AS:
  case TERM_NTH:
  case TERM_SLICE:
  case TERM_SET:
  case TERM_MINUS:
  case TERM_MAP:
  case TERM_REMOVE:
  case TERM_GET:
  case TERM_KEYS:
  case TERM_REPEAT: PUSH(&graph->pending, value->args[0]); break;
  default:
    for (uint32_t i = 0; graph->through_numbers && value->type == TYPE_INT && i < value->count; i++)
      PUSH(&graph->pending, value->args[i]);
  }
}

// Whether the atom holds a list that only a particular input makes empty, so that nothing is lost.
static bool is_emptied(const Model *model, const Pc *pc, Atom atom) {
  Term last = atom.args[resource_arity(model, atom.resource) - 1];
  return model->compiled && last->type == TYPE_LIST && term_len(last)->kind != TERM_CONSTANT &&
         pc_simplify(pc, term_len(last)) == term_int(0);
}

// What lies under any other address existed before, and is a root.
static void add_memory(Graph *graph, const Model *model, const State *state) {
  Atoms atoms = model->symbolic->inventory(state->memory);
  EACH (atom, atoms) {
    const Resource *resource = &model->resources[atom->resource];
    Owner *owner = (Owner *)table_get(&graph->owners, pc_simplify(graph->pc, atom->args[0])->id);
    if (owner) owner->live |= !resource->droppable && !is_emptied(model, graph->pc, *atom);
    for (size_t i = resource->ins; i < resource->ins + resource->outs; i++) {
      if (owner)
        PUSH(&owner->contents, atom->args[i]);
      else
        reach(graph, atom->args[i]);
    }
  }
  for (const Instances *each = state->instances; each; each = each->rest)
    for (size_t i = 0; i < each->first->predicate->arity; i++) reach(graph, each->first->args[i]);
}

static void visit_pending(Graph *graph) {
  while (graph->pending.count) visit(graph, graph->pending.items[--graph->pending.count]);
}

static bool is_lost(const Owner *owner) {
  return owner->live && !owner->reached && !owner->origin->reported;
}

static Origins sweep(Graph *graph, const Model *model, const State *state, Map earlier,
                     const Term *args, size_t count, Term result) {
  Origins leaks = {0};
  Map origins = history_of(state)->origins;
  if (model->collects_garbage || origins == earlier) return leaks;
  graph->through_numbers = model->addresses_in_numbers;
  MapKeys ids = map_differences(origins, earlier);
  Owner *owners = NEW_ARRAY(Owner, ids.count);
  for (size_t i = 0; i < ids.count; i++) {
    owners[i].origin = map_get(origins, ids.items[i]);
    table_put(&graph->owners, pc_simplify(state->pc, owners[i].origin->address)->id, &owners[i]);
  }
  add_memory(graph, model, state);
  reach(graph, result);
  for (size_t i = 0; i < ids.count; i++)
    if (map_get(history_of(state)->kept, ids.items[i])) reach(graph, owners[i].origin->address);
  for (size_t i = 0; i < count; i++) reach(graph, args[i]);
  visit_pending(graph);
  for (size_t i = 0; i < ids.count; i++)
    if (is_lost(&owners[i])) PUSH(&leaks, owners[i].origin);
  return leaks;
}

Origins find_leaks(const Model *model, const State *state, Map earlier, const Term *args,
                   size_t count, Term result) {
  return sweep(&(Graph){.pc = state->pc}, model, state, earlier, args, count, result);
}

static bool names_live_allocation(const Graph *graph, Term value) {
  MapEntries variables = map_entries(term_variables(value, NULL));
  EACH (variable, variables) {
    const Owner *owner = table_get(&graph->owners, variable->key);
    if (owner && owner->live) return true;
  }
  return false;
}

// The conditions under which an update overwrites an item that is no constant.
static void add_overwritten(Terms *cases, Term index, Term list) {
  for (; list->kind == TERM_UPDATE; list = list->args[0])
    PUSH(cases, term_eq(index, list->args[1]));
  for (uint32_t i = 0; list->kind == TERM_LIST && i < list->count; i++)
    if (list->args[i]->kind != TERM_CONSTANT) PUSH(cases, term_eq(index, term_int(i)));
}

// The conditions under which a selection leaves out the most.
static void add_extremes(Terms *cases, Term selection) {
  const Term *args = selection->args;
  switch (selection->kind) {
  case TERM_ITE:
    PUSH(cases, args[0]);
    PUSH(cases, term_not(args[0]));
    break;
  case TERM_NTH:
    PUSH(cases, term_eq(args[1], term_int(0)));
    PUSH(cases, term_eq(term_add(args[1], term_int(1)), term_len(args[0])));
    break;
  case TERM_UPDATE: add_overwritten(cases, args[1], args[0]); break;
  case TERM_SLICE: PUSH(cases, term_eq(args[1], args[2])); break;
  default: PUSH(cases, term_eq(args[1], term_int(0))); break;
  }
}

Losses find_losses(const Model *model, const State *state, Terms args, Term result) {
  Graph graph = {.pc = state->pc};
  Origins leaks = sweep(&graph, model, state, NULL, args.items, args.count, result);
  Losses losses = {0};
  Table lost = {0};
  EACH (leak, leaks) {
    PUSH(&losses, (Loss){term_bool(true), *leak});
    table_put(&lost, (*leak)->address->id, *leak);
  }
  Terms cases = {0};
  EACH (selection, graph.selections)
    if (names_live_allocation(&graph, *selection)) add_extremes(&cases, *selection);
  Table tried = {0};
  EACH (each, cases) {
    if (table_get(&tried, (*each)->id)) continue;
    table_put(&tried, (*each)->id, *each);
    const State *part = state_assume(state, *each);
    if (!part) continue;
    leaks = sweep(&(Graph){.pc = part->pc}, model, part, NULL, args.items, args.count, result);
    EACH (leak, leaks) {
      if (table_get(&lost, (*leak)->address->id)) continue;
      if (pc_admits(state->pc, *each, EFFORT_BRANCH) != POSSIBLE) break;
      PUSH(&losses, (Loss){*each, *leak});
      table_put(&lost, (*leak)->address->id, *leak);
    }
  }
  return losses;
}

// Here older memory is no root, but leads on as an allocation does.
const State *mark_kept(const Model *model, const State *state, Term value) {
  if (!history_of(state)->origins || !value->count) return state;
  Graph graph = {.pc = state->pc, .through_numbers = model->addresses_in_numbers};
  Atoms atoms = model->symbolic->inventory(state->memory);
  EACH (atom, atoms) {
    const Resource *resource = &model->resources[atom->resource];
    uint32_t id = pc_simplify(state->pc, atom->args[0])->id;
    Owner *owner = (Owner *)table_get(&graph.owners, id);
    if (!owner) table_put(&graph.owners, id, owner = NEW(Owner));
    for (size_t i = 0; i < resource->outs; i++)
      PUSH(&owner->contents, atom->args[resource->ins + i]);
  }
  reach(&graph, value);
  visit_pending(&graph);
  MapEntries origins = map_entries(history_of(state)->origins);
  History *history = history_edit(&state);
  EACH (each, origins) {
    const Origin *origin = each->value;
    const Owner *owner = table_get(&graph.owners, pc_simplify(state->pc, origin->address)->id);
    if (owner && owner->reached) history->kept = map_put(history->kept, each->key, origin);
  }
  return state;
}

const State *mark_reported(const State *state, const Origin *origin) {
  Origin marked = *origin;
  marked.reported = true;
  return history_allocate(state, marked);
}
