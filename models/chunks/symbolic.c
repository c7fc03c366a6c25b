#include "models/chunks/chunks.h"
#include "models/parts/slots.h"

enum { MOST_CELLS = 1 << 16 }; // each is a chunk of its own

static Conclusion size_not_fixed(const Memory *memory) {
  return aborted(memory, "the chunks model needs the size of an allocation to be fixed by the "
                         "state, and at most 65536");
}

static bool fixes_size(const Step *step, Term size, int64_t *count) {
  Effort effort = step->effort == EFFORT_QUICK ? EFFORT_QUICK : EFFORT_FULL;
  return pc_fixes(step->pc, term_as(TYPE_INT, size), effort, count) && *count <= MOST_CELLS;
}

static const Memory *with_sides(const Memory *memory, const Memory *cells, const Memory *sizes) {
  return product_with(product_with(memory, LEFT, cells), RIGHT, sizes);
}

static void new_chunk(Step *step, const Memory *memory, Term size) {
  Term positive = term_and(term_is(TYPE_INT, size), term_le(term_int(1), term_as(TYPE_INT, size)));
  if (rule(step, "Malloc-Err-Type", term_not(positive), type_error(memory))) return;
  int64_t count;
  if (!fixes_size(step, size, &count)) {
    otherwise(step, "Malloc-Abort", size_not_fixed(memory));
    return;
  }
  Term start = allocate_address(step, "l");
  const Memory *cells = product_side(memory, LEFT);
  for (int64_t i = 0; i < count; i++)
    cells = slots_add(step, cells, term_add(start, term_int(i)), (Slot){.value = term_null()});
  const Memory *sizes =
      slots_add(step, product_side(memory, RIGHT), start, (Slot){.value = term_int(count)});
  otherwise(step, "Malloc", ok(with_sides(memory, cells, sizes), start));
}

static void release(Step *step, const Memory *memory, const Entry *chunk, Term start) {
  const Memory *cells = product_side(memory, LEFT), *sizes = product_side(memory, RIGHT);
  int64_t count;
  if (!fixes_size(step, ((const Slot *)chunk->value)->value, &count)) {
    otherwise(step, "Release-Abort", size_not_fixed(memory));
    return;
  }
  for (int64_t i = 0; i < count; i++) {
    Term address = term_add(start, term_int(i));
    const Entry *cell = keyed_unique(step, slots_map(cells), address);
    if (!cell) {
      otherwise(step, "Release-Miss-Cell", MISSING(memory, "MissingCell", address));
      return;
    }
    cells = slots_set(cells, cell, NULL);
  }
  memory = with_sides(memory, cells, slots_set(sizes, chunk, NULL));
  otherwise(step, "Release", ok(memory, term_null()));
}

static void free_chunk(Step *step, const Memory *memory, Term start) {
  if (rule(step, "Release-Err-Type", term_not(term_is_nat(start)), type_error(memory))) return;
  EACH_MATCH(match, step, memory, slots_map(product_side(memory, RIGHT)), start, MATCH_UNIQUE) {
    if (match.entry)
      release(&match.step, memory, match.entry, start);
    else
      otherwise(&match.step, "Release-Miss-Malloc", MISSING(memory, "MissingMalloc", start));
  }
}

static void act(Step *step, const Memory *memory, size_t action, const Term *args) {
  if (action == CELL_NEW)
    new_chunk(step, memory, args[0]);
  else if (action == CELL_FREE)
    free_chunk(step, memory, args[0]);
  else
    product_act(step, memory, LEFT, action, args);
}

static void produce(Step *step, const Memory *memory, Atom atom) {
  if (atom.resource == CHUNK_CELL || learn(step, term_is_nat(atom.args[1])))
    product_produce(step, memory, atom);
}

const SymbolicModel chunks_symbolic = {
    .empty = product_empty,
    .act = act,
    .consume = product_consume,
    .produce = produce,
    .inventory = product_inventory,
    .merge = product_merge,
};
