// The symbolic resources of `cheri`.
#include "models/cheri/symbolic.h"

Keyed cheri_registers(const Memory *memory) { return as_blocks(memory)->beside; }

static const Memory *with_registers(const Memory *memory, Keyed registers) {
  Blocks *blocks = duplicate(memory, sizeof *blocks);
  blocks->beside = registers;
  return (const Memory *)blocks;
}

const Memory *cheri_add_register(Step *step, const Memory *memory, Term number, Term capability) {
  return with_registers(memory, keyed_add(step, cheri_registers(memory), number, capability));
}

static void consume_register(Step *step, const Memory *memory, Term r) {
  Keyed registers = cheri_registers(memory);
  EACH_MATCH(match, step, memory, registers, r, MATCH_ALL) {
    if (match.entry)
      otherwise(&match.step, "Consume-Reg",
                ok(with_registers(memory, keyed_set(registers, match.entry, NULL)),
                   LIST_OF(r, match.entry->value)));
    else
      otherwise(&match.step, "Consume-Miss-Reg", MISSING(memory, "MissingRegister", r));
  }
}

// Whether the ranges, which run on from `offset`, hold the fragments of one capability in order.
static Term in_order(Ranges ranges, Term offset) {
  Term all = term_bool(true);
  EACH (range, ranges)
    all = ALL_OF(all, term_eq(range->values, ranges.items->values),
                 term_eq(range->first, term_sub(range->offset, offset)));
  return all;
}

static void consume_fragments(Step *step, const Memory *memory, size_t resource, const Term *ins) {
  Site site = block_site(step, memory, ins[0]);
  Term count = term_int(resource == CHERI_FRAG ? 1 : CAP_CELLS);
  Removals removals = block_remove(step, site, ins[1], count, WANT_FRAGMENTS);
  EACH (removal, removals) {
    if (!removal->ranges.count) continue; // infeasible, though a quick check did not see it
    Range first = removal->ranges.items[0];
    if (resource == CHERI_FRAG)
      otherwise(&removal->step, "Consume-Frag",
                ok(removal->rest, LIST_OF(ins[0], ins[1], first.values, first.first)));
    else if (!rule(&removal->step, "Consume-CapAt", in_order(removal->ranges, ins[1]),
                   ok(removal->rest, LIST_OF(ins[0], ins[1], first.values))))
      otherwise(&removal->step, "Consume-Miss-CapAt", missing_cell(site, ins[1]));
  }
}

static void consume(Step *step, const Memory *memory, size_t resource, const Term *ins) {
  Term nats[2];
  if (resource < BLOCK_RESOURCE_COUNT)
    block_consume(step, memory, resource, ins);
  else if (!block_ins(step, memory, ins, step->model->resources[resource].ins, nats))
    return;
  else if (resource == CHERI_REG)
    consume_register(step, memory, nats[0]);
  else
    consume_fragments(step, memory, resource, nats);
}

static const Memory *add_fragments(Step *step, const Memory *memory, Atom atom) {
  bool single = atom.resource == CHERI_FRAG;
  Term cells = term_int(CAP_CELLS), first = single ? atom.args[3] : term_int(0);
  learn(step, ALL_OF(term_is_nat(atom.args[1]), term_is_nat(first), term_lt(first, cells)));
  Term capability = cap_learn(step, atom.args[2]);
  Term offset = typed(step, TYPE_INT, atom.args[1]);
  first = typed(step, TYPE_INT, first);
  learn(step,
        term_implies(cap_field(capability, CAP_TAG), term_eq(term_mod(offset, cells), first)));
  return block_add_range(step, memory, atom.args[0],
                         fragment_range(offset, single ? 1 : CAP_CELLS, capability, first));
}

static void produce(Step *step, const Memory *memory, Atom atom) {
  if (atom.resource < BLOCK_RESOURCE_COUNT) {
    block_produce(step, memory, atom);
    return;
  }
  if (!learn(step, term_is_nat(atom.args[0]))) return;
  if (atom.resource == CHERI_REG) {
    Term capability = cap_learn(step, atom.args[1]);
    memory = cheri_add_register(step, memory, typed(step, TYPE_INT, atom.args[0]), capability);
  } else {
    memory = add_fragments(step, memory, atom);
  }
  otherwise(step, "Produce-Capability", ok(memory, term_null()));
}

static void list_fragments(Atoms *atoms, Term block, Range range) {
  int64_t count = 0;
  term_to_small(range.length, &count);
  if (count == CAP_CELLS) {
    PUSH(atoms, ATOM(CHERI_CAP_AT, block, range.offset, range.values));
    return;
  }
  for (int64_t i = 0; i < count; i++) {
    Term offset = term_add(range.offset, term_int(i));
    PUSH(atoms, ATOM(CHERI_FRAG, block, offset, range.values, range_at(range, offset)));
  }
}

// Registers come first, since they name the blocks.
static Atoms inventory(const Memory *memory) {
  Atoms atoms = {0}, blocks = block_inventory(memory, list_fragments);
  Entries registers = keyed_entries(cheri_registers(memory));
  EACH (entry, registers) PUSH(&atoms, ATOM(CHERI_REG, (*entry)->key, (*entry)->value));
  EACH (atom, blocks) PUSH(&atoms, *atom);
  return atoms;
}

static const void *merge_capabilities(Term test, const void *a, const void *b) {
  return block_merge_values(test, a, b);
}

static const Memory *merge(Term test, const Memory *a, const Memory *b) {
  Keyed registers;
  if (!keyed_merge(test, cheri_registers(a), cheri_registers(b), merge_capabilities, &registers))
    return NULL;
  const Memory *merged = block_merge(test, a, b);
  return merged ? with_registers(merged, registers) : NULL;
}

const SymbolicModel cheri_symbolic = {
    .empty = block_empty,
    .act = cheri_act,
    .consume = consume,
    .produce = produce,
    .inventory = inventory,
    .merge = merge,
    .fix = cheri_fix,
    .fix_resource = cheri_fix_resource,
};
