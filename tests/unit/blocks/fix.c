// A fix abduces only what the memory lacks, and one is enough.
#include "logic/print.h"
#include "models/block/block.h"
#include "models/parts/block.h"
#include "models/parts/keyed.h"

#include <criterion/criterion.h>

extern const Model model_block;

typedef struct {
  const Pc *pc;
  const Memory *memory;
} State;

static Step begin(State state) {
  return step_begin(&model_block, MODE_UX, EFFORT_BRANCH, state.pc, NEW(Branches));
}

static State empty_state(void) {
  logic_reset();
  return (State){pc_true(), block_symbolic.empty(&model_block)};
}

static State produce(State state, Atom atom) {
  Step step = begin(state);
  block_symbolic.produce(&step, state.memory, atom);
  cr_assert_eq(step.branches->count, 1);
  return (State){step.branches->items->pc, step.branches->items->conclusion.memory};
}

static State apply(const Branch *missed, Fix fix) {
  State state = {missed->pc, missed->conclusion.memory};
  if (fix.condition) state.pc = pc_assume(state.pc, fix.condition);
  EACH (atom, fix.atoms) state = produce(state, *atom);
  return state;
}

static const Branch *sole(Step step, Outcome outcome) {
  cr_assert_eq(step.branches->count, 1);
  cr_assert_eq(step.branches->items->conclusion.outcome, outcome);
  return step.branches->items;
}

static const Branch *consume(State state, size_t resource, const Term *ins, Outcome outcome) {
  Step step = begin(state);
  block_symbolic.consume(&step, state.memory, resource, ins);
  return sole(step, outcome);
}

static const Branch *free_block(State state, Term block, Outcome outcome) {
  Step step = begin(state);
  block_symbolic.act(&step, state.memory, ACTION_FREE, &block);
  return sole(step, outcome);
}

// The offset and the length of each abduced range.
static const char *layout(Fix fix) {
  Text text = {0};
  Names names = {0};
  EACH (atom, fix.atoms)
    if (atom->resource != BLOCK_BOUND)
      text_printf(&text, "(%s, %s)", term_show(&names, atom->args[1]),
                  atom->resource == BLOCK_CELL ? "1" : term_show(&names, atom->args[2]));
  return text_string(&text);
}

static Atom cell(Term block, Term offset) { return ATOM(BLOCK_CELL, block, offset, term_null()); }

Test(block_fix, an_array_is_abduced_around_the_cells_that_are_held) {
  State state = empty_state();
  Term block = term_fresh(TYPE_INT, "b");
  static const int64_t held[] = {5, 0, 1, 3, 9};
  for (size_t i = 0; i < COUNT_OF(held); i++)
    state = produce(state, cell(block, term_int(held[i])));
  const Term ins[] = {block, term_int(1), term_int(7)};
  const Branch *missed = consume(state, BLOCK_ARRAY, ins, OUTCOME_MISSING);
  Fixes fixes = block_symbolic.fix_resource(&model_block, missed, BLOCK_ARRAY, ins);
  cr_assert_eq(fixes.count, 1);
  cr_assert_str_eq(layout(fixes.items[0]), "(2, 1)(4, 1)(6, 2)");
  consume(apply(missed, fixes.items[0]), BLOCK_ARRAY, ins, OUTCOME_OK);
}

Test(block_fix, free_abduces_each_order_of_two_cells) {
  State state = empty_state();
  Term block = term_fresh(TYPE_INT, "b");
  state = produce(state, cell(block, term_fresh(TYPE_INT, "i")));
  state = produce(state, cell(block, term_fresh(TYPE_INT, "j")));
  const Branch *missed = free_block(state, block, OUTCOME_MISSING);
  Fixes fixes = block_symbolic.fix(&model_block, missed, ACTION_FREE, &block);
  cr_assert_eq(fixes.count, 2);
  EACH (fix, fixes) {
    cr_assert_not(fix->adverse);
    free_block(apply(missed, *fix), block, OUTCOME_OK);
  }
}

Test(block_fix, nothing_mends_an_address_that_is_no_nat) {
  State state = empty_state();
  const Term ins[] = {term_str("b"), term_int(0)};
  const Branch *missed = consume(state, BLOCK_CELL, ins, OUTCOME_MISSING);
  cr_assert_eq(block_symbolic.fix_resource(&model_block, missed, BLOCK_CELL, ins).count, 0);
}
