// Reachability is decided on values, in the solution that gives the input. Where that reaches the
// allocation, the way by which it does is ruled out and the path is solved again.
#include "biabduce/explanation/unreached.h"

#include "base/region.h"
#include "base/tuning.h"
#include "biabduce/abduction/explore.h"
#include "engine/witness.h"

typedef struct Owner Owner;

// A term of the final state, with its value in the solution.
typedef struct {
  Term term;
  Value value;
  const Owner *within; // NULL for a root
} Held;
typedef VEC(Held) Holdings;

struct Owner {
  Held address;
  Holdings contents;
  const Held *reached_by;
  Owner *same_hash;
};

// The terms that decide what is reached: the roots, the addresses of all allocations with that of
// the leak first, and for each atom its address and then its outs.
typedef struct {
  Terms terms;
  size_t roots, allocations;
  VEC(size_t) outs;
} Snapshot;

static void add_roots(Terms *roots, const Candidate *candidate, const State *state) {
  *roots = parameters_of(state->frame->function, candidate->ending->entry);
  PUSH(roots, candidate->ending->exit.value);
  for (const InitialAtom *each = state->initial; each; each = each->earlier)
    PUSH(roots, each->atom.args[0]);
  for (const Instances *each = state->instances; each; each = each->rest)
    for (size_t i = 0; i < each->first->predicate->arity; i++) PUSH(roots, each->first->args[i]);
}

// What the leak itself holds cannot be the first to reach it, and may be too long to evaluate.
static Snapshot take_snapshot(const Model *model, const Candidate *candidate, const Memory *memory,
                              const State *state) {
  Snapshot snapshot = {0};
  add_roots(&snapshot.terms, candidate, state);
  snapshot.roots = snapshot.terms.count;
  Term leak = pc_simplify(state->pc, candidate->leak->address);
  PUSH(&snapshot.terms, leak);
  MapEntries origins = map_entries(history_of(state)->origins);
  EACH (origin, origins) PUSH(&snapshot.terms, ((const Origin *)origin->value)->address);
  snapshot.allocations = 1 + origins.count;
  Atoms atoms = model->symbolic->inventory(memory);
  EACH (atom, atoms) {
    if (pc_simplify(state->pc, atom->args[0]) == leak) continue;
    const Resource *resource = &model->resources[atom->resource];
    PUSH(&snapshot.outs, resource->outs);
    PUSH(&snapshot.terms, atom->args[0]);
    for (size_t i = 0; i < resource->outs; i++)
      PUSH(&snapshot.terms, atom->args[resource->ins + i]);
  }
  return snapshot;
}

typedef struct {
  Table owners; // by the hash of the address
  VEC(const Held *) pending;
} Graph;

static Owner *owner_at(const Graph *graph, Value address) {
  Owner *owner = (Owner *)table_get(&graph->owners, value_hash(address));
  while (owner && !value_equal(owner->address.value, address)) owner = owner->same_hash;
  return owner;
}

// Memory that belongs to no allocation existed before, and is a root.
static Graph graph_of(const Snapshot *snapshot, const Value *values) {
  Graph graph = {0};
  const Term *terms = snapshot->terms.items;
  size_t i = 0;
  for (; i < snapshot->roots; i++) PUSH(&graph.pending, BOX(Held, terms[i], values[i], NULL));
  for (; i < snapshot->roots + snapshot->allocations; i++) {
    if (owner_at(&graph, values[i])) continue;
    uint64_t hash = value_hash(values[i]);
    Owner *next = (Owner *)table_get(&graph.owners, hash);
    table_put(&graph.owners, hash, BOX(Owner, {terms[i], values[i], NULL}, .same_hash = next));
  }
  EACH (outs, snapshot->outs) {
    Owner *owner = owner_at(&graph, values[i++]);
    for (size_t end = i + *outs; i < end; i++) {
      if (owner)
        PUSH(&owner->contents, (Held){terms[i], values[i], owner});
      else
        PUSH(&graph.pending, BOX(Held, terms[i], values[i], NULL));
    }
  }
  return graph;
}

static void reach(Graph *graph, const Held *held, Value part) {
  for (size_t i = 0; i < value_width(part); i++) reach(graph, held, value_part(part, i));
  Owner *owner = is_collection(part.type) ? NULL : owner_at(graph, part);
  if (!owner || owner->reached_by) return;
  owner->reached_by = held;
  EACH (content, owner->contents) PUSH(&graph->pending, content);
}

static bool holds_value(Value whole, Value value) {
  bool found = value_equal(whole, value);
  for (size_t i = 0; !found && i < value_width(whole); i++)
    found = holds_value(value_part(whole, i), value);
  return found;
}

// A fact of the solution, in which `term` has `value`. Wherever it is true, `term` holds the
// address.
static Term holding(Term term, Value value, const Held *address) {
  if (!is_collection(value.type)) return term_eq(term, address->term);
  size_t i = 0;
  while (!holds_value(value_part(value, i), address->value)) i++;
  Value part = value_part(value, i);
  Term typed = term_is(value.type, term), index = term_int((int64_t)i);
  if (value.type == TYPE_LIST && !is_collection(part.type))
    return term_and(typed, term_member(address->term, term));
  if (value.type == TYPE_LIST)
    return ALL_OF(typed, term_lt(index, term_len(term)),
                  holding(term_nth(term, index), part, address));
  bool is_key = value.type == TYPE_SET || i % 2 == 0;
  Term keys = value.type == TYPE_SET ? term : term_keys(term);
  if (is_key && !is_collection(part.type)) return term_and(typed, term_has(address->term, keys));
  Term key = term_constant(is_key ? part : value_part(value, i - 1));
  return ALL_OF(typed, term_has(key, keys),
                holding(is_key ? key : term_get(term, key), part, address));
}

// The fact by which the solution reaches the leak, or NULL if it does not.
static Term way_to_leak(const Snapshot *snapshot, const Value *values) {
  Graph graph = graph_of(snapshot, values);
  for (size_t i = 0; i < graph.pending.count; i++)
    reach(&graph, graph.pending.items[i], graph.pending.items[i]->value);
  const Owner *owner = owner_at(&graph, values[snapshot->roots]);
  if (!owner->reached_by) return NULL;
  Term way = term_bool(true);
  for (; owner; owner = owner->reached_by->within)
    way =
        term_and(way, holding(owner->reached_by->term, owner->reached_by->value, &owner->address));
  return way;
}

const Witness *losing_witness(Engine *engine, const Candidate *candidate, const Memory *memory,
                              const State **state) {
  Snapshot snapshot = take_snapshot(engine->model, candidate, memory, *state);
  for (size_t tries = 0; tries < WAYS_TO_A_LEAK; tries++) {
    const Value *values;
    const Witness *input =
        witness_showing(engine, *state, candidate->ending->entry, snapshot.terms, &values);
    Term way = input ? way_to_leak(&snapshot, values) : NULL;
    if (!way) return input;
    *state = state_assume(*state, term_not(way));
    if (!*state) return NULL;
  }
  if (!is_infeasible(*state))
    engine_cut(engine, *state, "memory that seemed lost was reached on each input that was tried");
  *state = NULL;
  return NULL;
}
