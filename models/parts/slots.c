#include "models/parts/slots.h"

struct Memory {
  Keyed map;
};

Keyed slots_map(const Memory *memory) { return memory->map; }

const Memory *slots_memory(Keyed map) { return BOX(Memory, map); }

const Memory *slots_empty(const Model *model) {
  (void)model;
  return slots_memory(NULL);
}

const Memory *slots_set(const Memory *memory, const Entry *entry, const Slot *slot) {
  return slots_memory(keyed_set(memory->map, entry, slot ? duplicate(slot, sizeof *slot) : NULL));
}

const Memory *slots_add(Step *step, const Memory *memory, Term address, Slot slot) {
  return slots_memory(keyed_add(step, memory->map, address, duplicate(&slot, sizeof slot)));
}

static Conclusion not_held(const Memory *memory, Term address) {
  return MISSING(memory, "MissingCell", address);
}

bool slots_miss_address(Step *step, const Memory *memory, Term address) {
  return rule(step, "Consume-Miss-Type", term_not(term_is_nat(address)), not_held(memory, address));
}

bool slots_miss_resource(Match *match, const Memory *memory, size_t resource, Term address) {
  if (match->entry && ((const Slot *)match->entry->value)->resource == resource) return false;
  otherwise(&match->step, "Consume-Miss", not_held(memory, address));
  return true;
}

void exclusive_consume(Step *step, const Memory *memory, size_t resource, const Term *ins) {
  if (slots_miss_address(step, memory, ins[0])) return;
  EACH_SLOT(match, step, memory, ins[0]) {
    if (slots_miss_resource(&match, memory, resource, ins[0])) continue;
    const Slot *slot = match.entry->value;
    Term args = slot->value ? LIST_OF(ins[0], slot->value) : LIST_OF(ins[0]);
    otherwise(&match.step, "Consume", ok(slots_set(memory, match.entry, NULL), args));
  }
}

void exclusive_produce(Step *step, const Memory *memory, Atom atom) {
  Term value = step->model->resources[atom.resource].outs ? atom.args[1] : NULL;
  learn(step, term_is_nat(atom.args[0]));
  memory = slots_add(step, memory, atom.args[0], (Slot){atom.resource, value, NULL});
  otherwise(step, "Produce", ok(memory, term_null()));
}

Atoms slots_inventory(const Memory *memory) {
  Atoms atoms = {0};
  Entries entries = keyed_entries(memory->map);
  EACH (entry, entries) {
    const Slot *slot = (*entry)->value;
    PUSH(&atoms, slot->permission
                     ? ATOM(slot->resource, (*entry)->key, slot->permission, slot->value)
                     : ATOM(slot->resource, (*entry)->key, slot->value));
  }
  return atoms;
}

const void *slot_merge(Term test, const void *a, const void *b) {
  const Slot *left = a, *right = b;
  if (left->resource != right->resource) return NULL;
  return BOX(Slot, left->resource, left->value ? term_ite(test, left->value, right->value) : NULL,
             left->permission ? term_ite(test, left->permission, right->permission) : NULL);
}

const Memory *slots_merge(Term test, const Memory *a, const Memory *b) {
  Keyed map;
  return keyed_merge(test, a->map, b->map, slot_merge, &map) ? slots_memory(map) : NULL;
}
