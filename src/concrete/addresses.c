#include "concrete/addresses.h"

#include "base/region.h"
#include "base/tuning.h"

static bool next_address(Allocator *self, bool (*unused)(const void *context, Value address),
                         const void *context, Value *address) {
  Addresses *addresses = (Addresses *)self;
  if (addresses->handed_out < addresses->prescribed.count) {
    *address = addresses->prescribed.items[addresses->handed_out];
    addresses->clashed = !unused(context, *address);
    if (addresses->clashed) return false;
    addresses->handed_out++;
  } else {
    do {
      addresses->last += RUN_STRIDE;
      *address = value_int(addresses->last);
    } while (table_get(&addresses->avoided, (uint64_t)addresses->last) ||
             !unused(context, *address));
  }
  PUSH(&addresses->recent, *address);
  return true;
}

Addresses addresses_new(Values prescribed) {
  Addresses addresses = {{next_address}, prescribed, .last = RUN_ADDRESS - RUN_STRIDE};
  addresses_avoid(&addresses, prescribed.items, prescribed.count);
  return addresses;
}

static void avoid(Addresses *addresses, Value value) {
  for (size_t i = 0; i < value_width(value); i++) avoid(addresses, value_part(value, i));
  if (value.type == TYPE_INT && !value.big && value.small >= RUN_ADDRESS)
    table_put(&addresses->avoided, (uint64_t)value.small, addresses);
}

void addresses_avoid(Addresses *addresses, const Value *values, size_t count) {
  for (const Value *value = values; count--; value++) avoid(addresses, *value);
}

// All that the heap holds under one address.
typedef struct Owner {
  Value address;
  ConcreteAtoms atoms;
  bool live, reached;
  struct Owner *same_hash;
} Owner;

typedef struct {
  Table owners;
  VEC(const Owner *) pending; // reached, and not yet looked into
} Reachability;

static Owner *find_owner(const Reachability *graph, Value address) {
  Owner *owner = (Owner *)table_get(&graph->owners, value_hash(address));
  while (owner && !value_equal(owner->address, address)) owner = owner->same_hash;
  return owner;
}

static void add_atom(Reachability *graph, const Model *model, ConcreteAtom atom) {
  Owner *owner = find_owner(graph, atom.args[0]);
  if (!owner) {
    uint64_t hash = value_hash(atom.args[0]);
    owner = BOX(Owner, atom.args[0], .same_hash = (Owner *)table_get(&graph->owners, hash));
    table_put(&graph->owners, hash, owner);
  }
  PUSH(&owner->atoms, atom);
  owner->live |= !model->resources[atom.resource].droppable;
}

static void reach(Reachability *graph, const Value *values, size_t count) {
  for (const Value *value = values; count--; value++) {
    Owner *owner = value->type == TYPE_INT ? find_owner(graph, *value) : NULL;
    for (size_t i = 0; i < value_width(*value); i++)
      reach(graph, (Value[]){value_part(*value, i)}, 1);
    if (owner && !owner->reached) {
      owner->reached = true;
      PUSH(&graph->pending, owner);
    }
  }
}

void keep_leaks(const Model *model, const Value *args, size_t arity, Run *run) {
  Reachability graph = {0};
  EACH (atom, run->heap) add_atom(&graph, model, *atom);
  reach(&graph, &run->value, 1);
  reach(&graph, args, arity);
  EACH (atom, run->initial_heap) reach(&graph, atom->args, 1);
  while (graph.pending.count) {
    const Owner *owner = graph.pending.items[--graph.pending.count];
    EACH (atom, owner->atoms) {
      const Resource *resource = &model->resources[atom->resource];
      reach(&graph, atom->args + resource->ins, resource->outs);
    }
  }
  // An address that was used again belongs to its last allocation.
  size_t first = run->leaks.count;
  for (size_t i = run->leaks.count; i--;) {
    Owner *owner = find_owner(&graph, run->leaks.items[i].address);
    if (owner && owner->live && !owner->reached) {
      owner->live = false;
      run->leaks.items[--first] = run->leaks.items[i];
    }
  }
  run->leaks.items += first;
  run->leaks.count -= first;
  run->leaks.capacity -= first;
}
