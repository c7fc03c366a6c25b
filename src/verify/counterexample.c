#include "verify/counterexample.h"

#include "base/region.h"
#include "base/tuning.h"
#include "concrete/run.h"
#include "engine/assertions/produce.h"
#include "engine/assertions/search.h"
#include "engine/commands/action.h"
#include "engine/expressions/pure.h"
#include "engine/witness.h"
#include "explore/explorer.h"
#include "logic/smt.h"
#include "verify/attempt.h"

#include <string.h>

// The search for inputs that show the failures of one proof.
typedef struct {
  const Program *program;
  Proof *proof;
  Engine *judge;  // matches the ends of paths against the specification
  uint64_t start; // its fuel at the start
  uint64_t fuel;  // that it may spend
  size_t candidates;
  unsigned endless;     // runs that passed their limit, each of which halves it for the others
  const Witness *spare; // it breaks the specification, in a way that no failure names
  Run spare_run;
  bool found;
} Refutation;

static bool is_over(const Refutation *self) {
  if (self->candidates >= CHECKED_INPUTS || fuel_used(self->judge) - self->start > self->fuel)
    return true;
  EACH (failure, self->proof->failures)
    if (!failure->witness) return false;
  return self->found || self->spare;
}

static bool overlaps(Span a, Span b) {
  return a.source == b.source && a.begin < b.end && b.begin < a.end;
}

// How well a failure describes a run: not at all, by its kind or its place, or by both.
static int resemblance(const Failure *failure, const Run *run) {
  bool place = overlaps(failure->span, run->broken_span);
  EACH (span, run->where) place |= overlaps(failure->span, *span);
  if (!strcmp(failure->kind, run->broken_kind)) return 2 + place;
  return place && !strcmp(failure->kind, "Precondition") ? 2 : 0;
}

static void try_witness(Refutation *self, const Witness *witness) {
  self->candidates++;
  if (!witness) return;
  RunOptions options = {.check = true, .max_steps = (uint64_t)CHECKED_STEPS >> self->endless};
  Run run = run_program(self->program, witness, options);
  self->endless += run.contract == CONTRACT_UNDECIDED && options.max_steps > FEWEST_CHECKED_STEPS;
  if (run.contract != CONTRACT_BROKEN) return;
  Failure *best = NULL;
  int best_score = 0;
  EACH (failure, self->proof->failures) {
    int score = resemblance(failure, &run) * 2;
    if (score && !failure->witness) score++;
    if (score > best_score) best = failure, best_score = score;
  }
  if (best && !best->witness) best->witness = witness;
  self->found |= best != NULL;
  if (best || self->spare) return;
  self->spare = witness;
  self->spare_run = run;
}

// That not all of a leftover is empty.
static Term owns_something(const Model *model, const State *left) {
  Term any = term_bool(left->instances || left->anyheap);
  Atoms atoms = model->symbolic->inventory(left->memory);
  EACH (atom, atoms)
    if (!model->resources[atom->resource].droppable)
      any = term_or(any, atom->empty ? term_not(atom->empty) : term_bool(true));
  return any;
}

static const State *narrowed_to(const Model *model, const State *state, const Mismatch *why) {
  state = state_with_pc(state, why->state->pc);
  if (why->leak) state = state_assume(state, owns_something(model, why->state));
  return why->goal ? state_assume(state, term_not(why->goal)) : state;
}

// The part of the exit's path that breaks the specification, or NULL.
static const State *breaking(Engine *engine, const Spec *spec, Map entry, Exit exit) {
  Demand demand;
  if (!exit_demand(spec->requires.expr->owner, spec, entry, &exit, &demand)) return exit.state;
  Matches matches = {0};
  Mismatch why = {0};
  if (consume(engine, exit.state, demand, EFFORT_QUICK, false, &matches, &why)) return NULL;
  why = (Mismatch){0};
  if (consume(engine, exit.state, demand, EFFORT_FULL, false, &matches, &why)) return NULL;
  if (!why.state) return exit.state;
  const State *state = narrowed_to(engine->model, exit.state, &why);
  if (!state || why.leak) return state;
  // The furthest alternative fails here; the others must be made to fail too.
  EACH (hint, why.hints) {
    const State *narrower = engine_narrow(engine, state, term_not(hint->condition));
    if (narrower) state = narrower;
  }
  return state;
}

// The same, found by splitting on what tells the cases of the specification apart. So it tries
// aliasing for which the code has no test. NULL if no case fails.
static const State *breaking_case(Engine *engine, const Spec *spec, Map entry, Exit exit) {
  Demand demand;
  Mismatch why;
  if (!exit_demand(spec->requires.expr->owner, spec, entry, &exit, &demand) ||
      meet(engine, exit.state, &demand, 1, &(Matches){0}, &why) || !why.state)
    return NULL;
  return narrowed_to(engine->model, exit.state, &why);
}

static void try_exit(Refutation *self, Exit exit) {
  Engine *engine = self->judge;
  const Frame *root = exit.state->frame;
  while (root->caller) root = root->caller;
  const Spec *spec = &root->function->specs.items[root->spec];
  Map entry = outermost_entry(exit.state);
  // While predicates are folded, a mismatch may be the engine's own, and narrows nothing.
  if (exit.state->instances && !breaking(engine, spec, entry, exit)) return;
  if (exit.state->instances && is_infeasible(exit.state)) return;
  States shapes = ground(engine, exit.state, SHAPES);
  // Among several instances the smallest shapes leave most empty, and only nodes can be aliased.
  const Instances *instances = exit.state->instances;
  const State *full = instances && instances->rest ? with_nodes(engine, exit.state) : NULL;
  States more = full ? ground(engine, full, 1) : (States){0};
  EACH (shape, more) PUSH(&shapes, *shape);
  EACH (shape, shapes) {
    if (is_over(self)) return;
    exit.state = *shape;
    const State *state = breaking(engine, spec, entry, exit);
    if (!state) continue;
    try_witness(self, witness_of(engine, state, entry));
    if (self->found || self->spare || is_over(self)) continue;
    state = breaking_case(engine, spec, entry, exit);
    if (state) try_witness(self, witness_of(engine, state, entry));
  }
}

// Memory that no few unfoldings reach, such as the far end of a list, is looked for in whole
// shapes.
static void on_branches(Engine *engine, const State *state, const Expr *action, const Term *args,
                        Branches branches, Results *results) {
  bool hidden = false;
  EACH (branch, branches)
    hidden |= state->instances && branch->conclusion.outcome == OUTCOME_MISSING;
  States shapes = hidden ? ground(engine, state, SHAPES) : (States){0};
  states_count_choice(&shapes, 0);
  EACH (shape, shapes) execute_action(engine, *shape, action, args, results);
  if (hidden) return;
  EACH (branch, branches) conclude_action(engine, state, action, args, branch, results);
}

// Once one failure has its witness, the others get only the patience of any search.
static void search_code(Refutation *self, const Engine *prototype) {
  const Decl *decl = self->proof->decl;
  Engine engine = *prototype;
  engine.driver.branches = on_branches;
  engine.max_steps = COUNTEREXAMPLE_STEPS;
  Budget budget = {self->fuel, self->fuel, prototype->unroll, 0};
  Explorer *explorer = explorer_new(&engine, budget);
  for (size_t i = 0; i < decl->specs.count; i++) {
    States starts = produce_precondition(&engine, decl, i);
    EACH (start, starts) explorer_add(explorer, *start);
  }
  while (!is_over(self) && explorer_next(explorer)) {
    EACH (exit, engine.exits)
      if (!is_over(self)) try_exit(self, *exit);
    if (self->found || self->spare) explorer_set_patience(explorer, PATIENCE);
  }
}

static void search_pure(Refutation *self, const Engine *prototype) {
  const Decl *decl = self->proof->decl;
  Engine engine = *prototype;
  const State *state = state_initial(engine.model, decl, 0);
  Eval eval = eval_in(&engine, state, state->store);
  Term requires = pure_requires(&eval, decl);
  Denotation body = denote(&eval, decl->value);
  requires = term_and(requires, pure_requires_any(&eval, decl));
  Term kept = term_and(body.defined, pure_ensures(&eval, decl, body.value));
  state = state_assume(state, term_and(requires, term_not(kept)));
  if (state) try_witness(self, witness_of(&engine, state, state->entry));
}

// A run that breaks the specification shows the first failure to be real, whatever its kind.
static void use_spare(const Refutation *self) {
  Proof *proof = self->proof;
  const Run *run = &self->spare_run;
  Span span = run->where.count ? run->where.items[0] : run->broken_span;
  if (!proof->failures.count)
    PUSH(&proof->failures, (Failure){.kind = run->broken_kind,
                                     .span = span.source ? span : proof->decl->name_span,
                                     .message = run->broken_message});
  else
    PUSH(&proof->failures.items[0].notes,
         (Note){.message = format("the witness shows what follows: %s", run->broken_message)});
  proof->failures.items[0].witness = self->spare;
}

static void refute_within(const Program *program, const Engine *prototype, Proof *proof,
                          uint64_t fuel) {
  bool refutable = !proof->failures.count; // no finite run shows that a measure fails to fall
  EACH (failure, proof->failures) refutable |= strcmp(failure->kind, "Termination") != 0;
  if (!refutable || !proof->decl->specs.count) return;
  Engine tester = *prototype;
  tester.proving = false;
  tester.functions = NEW(Table);
  tester.doubts_specs = true;
  Engine judge = tester;
  Refutation self = {program, proof, &judge, .start = fuel_used(&judge), .fuel = fuel};
  (proof->decl->kind == DECL_PURE ? search_pure : search_code)(&self, &tester);
  if (!self.found && self.spare) use_spare(&self);
}

void find_counterexamples(const Program *program, const Engine *prototype, Proof *proof) {
  refute_within(program, prototype, proof, COUNTEREXAMPLE_FUEL);
}

bool is_plainly_false(const Program *program, const Engine *prototype, const Decl *decl,
                      uint64_t fuel) {
  Proof trial = {.decl = decl};
  SmtStatistics before = smt_statistics();
  smt_hurry(fuel / FUEL_PER_SOLVER_UNIT);
  refute_within(program, prototype, &trial, fuel);
  smt_end_hurry();
  SmtStatistics after = smt_statistics();
  after.undecided = before.undecided; // these say nothing of the proof that is under way
  after.reason = before.reason;
  smt_rewind_statistics(after);
  return trial.failures.count > 0;
}
