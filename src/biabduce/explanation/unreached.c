// Reachability is decided on values, in the solution that gives the input. Where that reaches the
// allocation, the way by which it does is ruled out and the path is solved again.
#include "biabduce/explanation/unreached.h"

#include "base/region.h"
#include "base/tuning.h"
#include "biabduce/abduction/explore.h"
#include "biabduce/classification/leak.h"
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
// the leak first, and for each atom its address and then what it holds.
typedef struct {
  Inquiry inquiry;
  size_t roots;
  VEC(size_t) holds; // how many terms each atom holds
  Term live;         // that the leak owns something
} Snapshot;

// Adds the values, with each list whose term shows its items taken apart: its own value may be far
// larger than that term. Gives how many terms it added.
static size_t add_leaves(Terms *leaves, const Pc *pc, const Term *values, size_t count) {
  size_t before = leaves->count;
  Terms pending = {0};
  Table seen = {0};
  for (size_t i = 0; i < count; i++) PUSH(&pending, pc_simplify(pc, values[i]));
  while (pending.count) {
    Term term = pending.items[--pending.count];
    if (table_get(&seen, term->id)) continue;
    table_put(&seen, term->id, term);
    if (term->kind == TERM_UPDATE)
      add_updated(&pending, term);
    else if (term->kind == TERM_REPEAT)
      PUSH(leaves, term_ite(term_lt(term_int(0), term->args[1]), term->args[0], term_null()));
    else if (term->kind == TERM_LIST || term->kind == TERM_CONCAT)
      for (uint32_t i = 0; i < term->count; i++) PUSH(&pending, term->args[i]);
    else
      PUSH(leaves, term);
  }
  return leaves->count - before;
}

static Terms roots_of(const Candidate *candidate, const State *state) {
  Terms roots = parameters_of(state->frame->function, candidate->ending->entry);
  PUSH(&roots, candidate->ending->exit.value);
  for (const InitialAtom *each = state->initial; each; each = each->earlier)
    PUSH(&roots, each->atom.args[0]);
  for (const Instances *each = state->instances; each; each = each->rest)
    for (size_t i = 0; i < each->first->predicate->arity; i++) PUSH(&roots, each->first->args[i]);
  return roots;
}

// What the leak itself holds cannot be the first to reach it.
static Snapshot take_snapshot(const Model *model, const Candidate *candidate, const Memory *memory,
                              const State *state) {
  Snapshot snapshot = {.live = term_bool(false)};
  Terms roots = roots_of(candidate, state), *terms = &snapshot.inquiry.terms;
  snapshot.roots = add_leaves(terms, state->pc, roots.items, roots.count);
  Term leak = pc_simplify(state->pc, candidate->leak->address);
  PUSH(&snapshot.inquiry.addresses, leak);
  MapEntries origins = map_entries(history_of(state)->origins);
  EACH (origin, origins)
    PUSH(&snapshot.inquiry.addresses, ((const Origin *)origin->value)->address);
  EACH (address, snapshot.inquiry.addresses) PUSH(terms, *address);
  Atoms atoms = model->symbolic->inventory(memory);
  EACH (atom, atoms) {
    const Resource *resource = &model->resources[atom->resource];
    if (pc_simplify(state->pc, atom->args[0]) != leak) {
      PUSH(terms, atom->args[0]);
      size_t count = add_leaves(terms, state->pc, atom->args + resource->ins, resource->outs);
      PUSH(&snapshot.holds, count);
    } else if (!resource->droppable) {
      snapshot.live = atom->empty ? term_or(snapshot.live, term_not(atom->empty)) : term_bool(true);
    }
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
static Graph graph_of(const Snapshot *snapshot) {
  Graph graph = {0};
  const Term *terms = snapshot->inquiry.terms.items;
  const Value *values = snapshot->inquiry.values;
  size_t i = 0;
  for (; i < snapshot->roots; i++) PUSH(&graph.pending, BOX(Held, terms[i], values[i], NULL));
  for (; i < snapshot->roots + snapshot->inquiry.addresses.count; i++) {
    if (owner_at(&graph, values[i])) continue;
    uint64_t hash = value_hash(values[i]);
    Owner *next = (Owner *)table_get(&graph.owners, hash);
    table_put(&graph.owners, hash, BOX(Owner, {terms[i], values[i], NULL}, .same_hash = next));
  }
  EACH (count, snapshot->holds) {
    Owner *owner = owner_at(&graph, values[i++]);
    for (size_t end = i + *count; i < end; i++) {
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
static Term way_to_leak(const Snapshot *snapshot) {
  Graph graph = graph_of(snapshot);
  for (size_t i = 0; i < graph.pending.count; i++)
    reach(&graph, graph.pending.items[i], graph.pending.items[i]->value);
  const Owner *owner = owner_at(&graph, snapshot->inquiry.values[snapshot->roots]);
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
  *state = state_assume(*state, snapshot.live);
  for (size_t tries = 0; *state && tries < WAYS_TO_A_LEAK; tries++) {
    const Witness *input =
        witness_showing(engine, *state, candidate->ending->entry, &snapshot.inquiry);
    Term way = input ? way_to_leak(&snapshot) : NULL;
    if (!way) return input;
    *state = state_assume(*state, term_not(way));
  }
  if (*state && !is_infeasible(*state))
    engine_cut(engine, *state, "memory that seemed lost was reached on each input that was tried");
  *state = NULL;
  return NULL;
}
