#include "biabduce/leak.h"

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
} Graph;

static void reach(Graph *graph, Term value) {
  PUSH(&graph->pending, pc_simplify(graph->pc, value));
}

// An element that a later update has plainly overwritten is gone.
static void reach_updates(Graph *graph, Term list) {
  Table written = {0};
  for (; list->kind == TERM_UPDATE; list = list->args[0]) {
    if (!table_get(&written, list->args[1]->id)) PUSH(&graph->pending, list->args[2]);
    table_put(&written, list->args[1]->id, list);
  }
  for (uint32_t i = 0; list->kind == TERM_LIST && i < list->count; i++)
    if (!table_get(&written, term_int(i)->id)) PUSH(&graph->pending, list->args[i]);
  if (list->kind != TERM_LIST) PUSH(&graph->pending, list);
}

static void visit(Graph *graph, Term value) {
  if (table_get(&graph->seen, value->id)) return;
  table_put(&graph->seen, value->id, value);
  Owner *owner = (Owner *)table_get(&graph->owners, value->id);
  if (owner) {
    owner->reached = true;
    EACH (content, owner->contents) reach(graph, *content);
  }
  switch (value->kind) {
  case TERM_UPDATE: reach_updates(graph, value); break;
  case TERM_LIST:
  case TERM_CONCAT:
  case TERM_ITE:
    for (uint32_t i = 0; i < value->count; i++) PUSH(&graph->pending, value->args[i]);
    break;
  case TERM_AS:
  case TERM_NTH:
  case TERM_SLICE:
  case TERM_REPEAT: PUSH(&graph->pending, value->args[0]); break;
  default: break;
  }
}

// What lies under any other address existed before, and is a root.
static void add_memory(Graph *graph, const Model *model, const State *state) {
  Atoms atoms = model->symbolic->inventory(state->memory);
  EACH (atom, atoms) {
    const Resource *resource = &model->resources[atom->resource];
    Owner *owner = (Owner *)table_get(&graph->owners, pc_simplify(graph->pc, atom->args[0])->id);
    if (owner) owner->live |= !resource->droppable;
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

Origins find_leaks(const Model *model, const State *state, Map earlier, const Term *args,
                   size_t count, Term result) {
  Origins leaks = {0};
  Map origins = history_of(state)->origins;
  if (model->collects_garbage || origins == earlier) return leaks;
  Graph graph = {.pc = state->pc};
  MapKeys ids = map_differences(origins, earlier);
  Owner *owners = NEW_ARRAY(Owner, ids.count);
  for (size_t i = 0; i < ids.count; i++) {
    owners[i].origin = map_get(origins, ids.items[i]);
    table_put(&graph.owners, pc_simplify(state->pc, owners[i].origin->address)->id, &owners[i]);
  }
  add_memory(&graph, model, state);
  reach(&graph, result);
  for (size_t i = 0; i < count; i++) reach(&graph, args[i]);
  while (graph.pending.count) visit(&graph, graph.pending.items[--graph.pending.count]);
  for (size_t i = 0; i < ids.count; i++)
    if (owners[i].live && !owners[i].reached && !owners[i].origin->reported)
      PUSH(&leaks, owners[i].origin);
  return leaks;
}

const State *mark_reported(const State *state, const Origin *origin) {
  Origin marked = *origin;
  marked.reported = true;
  return history_allocate(state, marked);
}
