// The kit can fail: it refutes what the paper says is unsound, and faults planted in `linear`.
#include "models/parts/freeable.h"
#include "models/parts/slot_heap.h"
#include "tests/unit/models/laws.h"

#include <criterion/criterion.h>
#include <string.h>

static const Generators *built(const char *name) {
  if (!kit_model(name)) cr_skip_test("%s is not in this build", name);
  return kit_model(name);
}

static void expect_refuted(const Generators *generators, Law *law, Mode mode, const char *words) {
  Trial trial = kit_try(generators, law, mode, NULL);
  cr_assert_not_null(trial.refuted);
  cr_expect_not_null(strstr(trial.refuted, words), "%s", trial.refuted);
}

Test(refutes, ox_soundness_of_linear_cut) {
  expect_refuted(built("linear-cut"), law_actions, MODE_OX, "no branch covers it");
  expect_refuted(built("linear-cut"), law_consume, MODE_OX, "no branch covers it");
}

Test(refutes, ux_frame_of_linear_ox) {
  expect_refuted(built("linear-ox"), law_frame, MODE_UX, "free");
}

Test(refutes, ux_frame_of_chunks) { expect_refuted(built("chunks"), law_frame, MODE_UX, "free"); }

// The search for a counterexample runs these two in UX.
Test(refutes, nothing_else_of_the_ox_only_models) {
  const char *const names[] = {"linear-ox", "chunks"};
  Law *const laws[] = {law_actions, law_consume, law_produce};
  for (size_t i = 0; i < COUNT_OF(names); i++)
    for (size_t j = 0; j < COUNT_OF(laws); j++) {
      Trial trial = kit_try(built(names[i]), laws[j], MODE_UX, NULL);
      cr_expect_null(trial.refuted, "%s: %s", names[i], trial.refuted);
    }
}

// A copy of `linear` in which to plant a fault.
typedef struct {
  Generators generators;
  Model model;
  SymbolicModel symbolic;
  ConcreteModel concrete;
} Mutant;

static Mutant *mutant(void) {
  const Generators *linear = built("linear");
  Mutant *copy = BOX(Mutant, *linear, *linear->model, freeable_cells, cell_heap);
  copy->generators.model = &copy->model;
  copy->model.symbolic = &copy->symbolic;
  copy->model.concrete = &copy->concrete;
  return copy;
}

// Wrong only where an address that is no constant turns out to be that of a freed cell.
static void act_with_wrong_rule(Step *step, const Memory *memory, size_t action, const Term *args) {
  Entries entries = keyed_entries(slots_map(memory));
  EACH (entry, entries)
    if (action == CELL_LOOKUP && args[0]->kind != TERM_CONSTANT &&
        ((const Slot *)(*entry)->value)->resource == RESOURCE_FREED)
      rule(step, "Planted", term_eq(args[0], (*entry)->key), ok(memory, term_null()));
  if (step->pc) freeable_act(step, memory, action, args);
}

Test(refutes, a_planted_wrong_rule) {
  Mutant *planted = mutant();
  planted->symbolic.act = act_with_wrong_rule;
  expect_refuted(&planted->generators, law_actions, MODE_OX, "the rule Planted");
  expect_refuted(&planted->generators, law_actions, MODE_UX, "the rule Planted");
}

static void act_with_lucky_address(Step *step, const Memory *memory, size_t action,
                                   const Term *args) {
  freeable_act(step, memory, action, args);
  EACH (branch, *step->branches)
    if (action == CELL_NEW)
      branch->pc = pc_assume(branch->pc, term_ne(branch->conclusion.value, term_int(0)));
}

Test(refutes, an_allocation_that_avoids_an_unused_address) {
  Mutant *planted = mutant();
  planted->symbolic.act = act_with_lucky_address;
  expect_refuted(&planted->generators, law_actions, MODE_OX, "new");
}

static void consume_and_keep(Step *step, const Memory *memory, size_t resource, const Term *ins) {
  exclusive_consume(step, memory, resource, ins);
  EACH (branch, *step->branches) branch->conclusion.memory = memory;
}

Test(refutes, a_consume_that_removes_nothing) {
  Mutant *planted = mutant();
  planted->symbolic.consume = consume_and_keep;
  expect_refuted(&planted->generators, law_consume, MODE_OX, "the rule Consume");
}

static void produce_and_forget(Step *step, const Memory *memory, Atom atom) {
  const Pc *before = step->pc;
  exclusive_produce(step, memory, atom);
  EACH (branch, *step->branches) branch->pc = before;
}

Test(refutes, a_produce_that_forgets_disjointness_in_ux_only) {
  Mutant *planted = mutant();
  planted->symbolic.produce = produce_and_forget;
  expect_refuted(&planted->generators, law_produce, MODE_UX, "produc");
  cr_expect_null(kit_try(&planted->generators, law_produce, MODE_OX, NULL).refuted);
}

static bool add_over(Heap *heap, ConcreteAtom atom) {
  store_remove(heap_slots(heap), atom.args[0]);
  return slot_heap_add(heap, atom);
}

Test(refutes, a_composition_that_overwrites) {
  Mutant *planted = mutant();
  planted->concrete.add = add_over;
  expect_refuted(&planted->generators, law_pcm, MODE_OX, "|->");
}

static const Memory *merge_to_first(Term test, const Memory *a, const Memory *b) {
  return slots_merge(test, a, b) ? a : NULL;
}

Test(refutes, a_merge_that_ignores_its_test) {
  Mutant *planted = mutant();
  planted->symbolic.merge = merge_to_first;
  expect_refuted(&planted->generators, law_merge, MODE_OX, "merging");
}

static Fixes fix_nothing(const Model *model, const Branch *missed, size_t action,
                         const Term *args) {
  Fixes fixes = freeable_fix(model, missed, action, args);
  EACH (fix, fixes) fix->atoms.count = 0;
  return fixes;
}

Test(refutes, a_fix_that_does_not_help) {
  Mutant *planted = mutant();
  planted->symbolic.fix = fix_nothing;
  expect_refuted(&planted->generators, law_fix, MODE_UX, "still misses");
}
