// Symbolic part: a memory in which each address, a Nat, holds one resource. Such a resource has the
// address as its in, then a permission if it is fractional, and at most one out.
#pragma once

#include "model/model.h"
#include "models/parts/keyed.h"

// What `Model.parameters` points to.
typedef struct {
  Strategy strategy;
} SlotParameters;

typedef struct {
  size_t resource;
  Term value;      // NULL if the resource has no out
  Term permission; // NULL if it is exclusive
} Slot;

// The value merger for `keyed_merge` on maps of Slots.
const void *slot_merge(Term test, const void *a, const void *b);

Keyed slots_map(const Memory *memory); // of Slots
const Memory *slots_memory(Keyed map);
const Memory *slots_set(const Memory *memory, const Entry *entry, const Slot *slot); // NULL removes
// Learns that nothing else is at `address`.
const Memory *slots_add(Step *step, const Memory *memory, Term address, Slot slot);

// As EACH_MATCH, by the model's strategy.
#define EACH_SLOT(match, step, memory, address)                                                    \
  EACH_MATCH(match, step, memory, slots_map(memory), address,                                      \
             ((const SlotParameters *)(step)->model->parameters)->strategy)

// The two rules by which `consume` misses: the address is no Nat; the case has no such resource.
// Each is true if no case is left.
bool slots_miss_address(Step *step, const Memory *memory, Term address);
bool slots_miss_resource(Match *match, const Memory *memory, size_t resource, Term address);

// Members of a SymbolicModel. Fractional resources need those of fractional.h too.
const Memory *slots_empty(const Model *model);
void exclusive_consume(Step *step, const Memory *memory, size_t resource, const Term *ins);
void exclusive_produce(Step *step, const Memory *memory, Atom atom);
Atoms slots_inventory(const Memory *memory);
const Memory *slots_merge(Term test, const Memory *a, const Memory *b);

#define EXCLUSIVE_SLOTS                                                                            \
  .empty = slots_empty, .consume = exclusive_consume, .produce = exclusive_produce,                \
  .inventory = slots_inventory, .merge = slots_merge
