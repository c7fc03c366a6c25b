#include "models/c/outside.h"

#include "base/table.h"
#include "base/tuning.h"
#include "models/c/addresses.h"
#include "models/c/symbolic.h"
#include "models/parts/block_items.h"

static bool may_pick(const Step *step, Term term) {
  return step->mode == MODE_UX && term->kind == TERM_VARIABLE && term->type == TYPE_ANY;
}

static Term lies_between(const Term *args) {
  return ALL_OF(term_is(TYPE_INT, args[0]), term_is(TYPE_INT, args[1]), term_is(TYPE_INT, args[2]),
                term_le(term_as(TYPE_INT, args[1]), term_as(TYPE_INT, args[0])),
                term_le(term_as(TYPE_INT, args[0]), term_as(TYPE_INT, args[2])));
}

static void choose(Step *step, const Memory *memory, const Term *args) {
  if (may_pick(step, args[0]))
    learn(step, lies_between(args));
  else
    rule(step, "C-Abort-Choice", term_not(lies_between(args)), aborted(memory, C_NO_SUCH_CHOICE));
  otherwise(step, "C-Choice", ok(memory, typed(step, TYPE_INT, args[0])));
}

static void prefer(Step *step, const Memory *memory, const Term *args) {
  Term number = args[0]->type == TYPE_BOOL ? term_ite(args[0], term_int(1), term_int(0)) : args[0];
  Term wish = lies_between((Term[]){number, args[1], args[2]});
  if (step->mode == MODE_UX && pc_admits(step->pc, wish, step->effort) == POSSIBLE)
    learn(step, wish);
  otherwise(step, "C-Prefer", ok(memory, term_null()));
}

// Cells of which nothing is known. The first `load` gives them a type.
static Term open_cells(Step *step, Term count) {
  int64_t number;
  if (!term_to_small(count, &number) || number < 0 || number > LITERAL_WIDTH) {
    Term list = term_fresh(TYPE_LIST, "vs");
    learn(step, term_eq(term_len(list), count));
    return list;
  }
  Term cells[LITERAL_WIDTH];
  for (int64_t i = 0; i < number; i++) cells[i] = term_fresh(TYPE_ANY, "v");
  return term_list(cells, (size_t)number);
}

// `type` names a scalar, or is the size of a record.
static Term open_value(Step *step, Term type) {
  if (type->type == TYPE_INT) return open_cells(step, type);
  const Scalar *scalar = type->kind == TERM_CONSTANT ? scalar_named(type->value) : NULL;
  if (!scalar) return term_fresh(TYPE_ANY, "v");
  Term range, value = input_value(scalar, &range);
  learn(step, range);
  return value;
}

// The value comes in a list, so that it is a variable of its own, and none that a bug may choose.
static void give(Step *step, const Memory *memory, Term boxed, Term type) {
  if (may_pick(step, boxed)) {
    Term value = open_value(step, type);
    learn(step, term_eq(boxed, LIST_OF(value)));
    otherwise(step, "C-Given-Open", ok(memory, value));
    return;
  }
  Term list = term_as(TYPE_LIST, boxed);
  rule(step, "C-Given", term_and(term_is(TYPE_LIST, boxed), term_eq(term_len(list), term_int(1))),
       ok(memory, term_nth(list, term_int(0))));
  otherwise(step, "C-Abort-Given", aborted(memory, C_NO_SUCH_CHOICE));
}

// The blocks that a function with no body can write.
typedef struct {
  const Pc *pc;
  const Memory *memory;
  Table written, followed; // by the id of a block's key, or of a term in some cell
  VEC(Block) blocks;
  Terms pending; // lists of cells and their parts, in which there may be pointers
} Exposure;

static bool is_pair(Term term) { return term->kind == TERM_LIST && term->count == 2; }

// A pointer has an offset, and a byte of it an index.
static bool is_placed(Term term) { return is_pair(term) && term->args[1]->type == TYPE_INT; }

static void expose_block(Exposure *self, Term name, bool writes, bool follows) {
  if (is_pair(name) && follows) PUSH(&self->pending, name->args[1]);
  if (name->type != TYPE_INT) return;
  Block block = site_find(self->pc, EFFORT_QUICK, self->memory, name).block;
  if (writes && !table_get(&self->written, block.key->id)) {
    table_put(&self->written, block.key->id, block.key);
    PUSH(&self->blocks, block);
  }
  if (follows)
    EACH (range, block.ranges) PUSH(&self->pending, range->values);
}

static void expose(Exposure *self, Term block, bool writes, bool follows) {
  Terms names = alternatives(pc_simplify(self->pc, block));
  EACH (name, names) expose_block(self, *name, writes, follows);
}

// The value may be a pointer, or the variable arguments that a `va_list` holds.
static void follow_value(Exposure *self, Term value) {
  Terms values = alternatives(value);
  EACH (each, values) {
    if (is_placed(*each) && !is_placed((*each)->args[0])) {
      expose(self, (*each)->args[0], true, true);
      continue;
    }
    for (uint32_t i = 0; (*each)->kind == TERM_LIST && i < (*each)->count; i++)
      if (is_placed((*each)->args[i])) expose(self, (*each)->args[i]->args[0], true, true);
  }
}

// An address is a constant if its block is, and otherwise holds a multiple of the block.
static void follow_number(Exposure *self, Term number) {
  int64_t address, first = first_address(BLOCKS_START);
  if (term_to_small(number, &address) && address >= first)
    expose(self, term_int((address - first) / BLOCK_STRIDE), true, true);
  else if (number->kind == TERM_MUL && number->args[0] == term_int(BLOCK_STRIDE))
    expose(self, number->args[1], true, true);
}

static void follow(Exposure *self, Term part) {
  if (part->type == TYPE_INT) follow_number(self, part);
  if (!part->count || table_get(&self->followed, part->id)) return;
  table_put(&self->followed, part->id, part);
  if (is_placed(part) && part->args[0]->type >= TYPE_LIST) follow_value(self, part->args[0]);
  for (uint32_t i = 0; i < part->count; i++)
    if (part->args[i]->type >= TYPE_INT) PUSH(&self->pending, part->args[i]);
}

// A write `[block, offset, cells]` for each range that is owned of the `written` blocks, and of
// those that can be reached from the contents of the `followed` ones.
static Term all_changes(Step *step, const Memory *memory, Term written, Term followed) {
  Exposure exposure = {.pc = step->pc, .memory = memory};
  for (uint32_t i = 0; written->kind == TERM_LIST && i < written->count; i++)
    expose(&exposure, written->args[i], true, false);
  for (uint32_t i = 0; followed->kind == TERM_LIST && i < followed->count; i++)
    expose(&exposure, followed->args[i], false, true);
  while (exposure.pending.count)
    follow(&exposure, exposure.pending.items[--exposure.pending.count]);
  Terms changes = {0};
  EACH (block, exposure.blocks)
    EACH (range, block->ranges)
      PUSH(&changes, LIST_OF(block->key, range->offset, open_cells(step, range->length)));
  return term_list(changes.items, changes.count);
}

static void list_changes(Step *step, const Memory *memory, const Term *args) {
  Term changes = may_pick(step, args[0]) ? all_changes(step, memory, args[1], args[2]) : args[0];
  learn(step, term_eq(args[0], changes));
  otherwise(step, "C-Changes", ok(memory, changes));
}

// The program's own choice among functions is split here, so that each case has one callee.
static void settle_callee(Step *step, const Memory *memory, Term pointer, Term usual) {
  if (rule(step, "C-Err-Callee", term_is(TYPE_NULL, pointer), type_error(memory))) return;
  Terms candidates = alternatives(pointer);
  EACH (candidate, candidates) {
    Step inside;
    if (!split(step, selects(pointer, *candidate), &inside)) continue;
    if (may_pick(step, *candidate)) learn(&inside, term_eq(*candidate, usual));
    if (inside.pc) otherwise(&inside, "C-Callee", ok(memory, pc_simplify(inside.pc, *candidate)));
  }
}

void meet_outside(Step *step, const Memory *memory, size_t action, const Term *args) {
  switch (action) {
  case C_CHOICE: choose(step, memory, args); break;
  case C_PREFER: prefer(step, memory, args); break;
  case C_GIVEN: give(step, memory, args[0], args[1]); break;
  case C_CHANGES: list_changes(step, memory, args); break;
  case C_CALLEE: settle_callee(step, memory, args[0], args[1]); break;
  default: otherwise(step, "C-Note", ok(memory, term_null())); break;
  }
}
