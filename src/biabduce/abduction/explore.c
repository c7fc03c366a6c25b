#include "biabduce/abduction/explore.h"

#include "base/region.h"
#include "base/tuning.h"
#include "biabduce/abduction/calls.h"
#include "biabduce/abduction/observe.h"
#include "biabduce/classification/driver.h"
#include "engine/assertions/produce.h"
#include "explore/explorer.h"
#include "logic/smt.h"

#include <string.h>

static const Driver ABDUCING = {.call = choose_call,
                                .returned = note_return,
                                .uses = begin_use,
                                .used = end_use,
                                .branches = abduce_branches,
                                .abduces = allow_fix,
                                .aliases = allow_alias,
                                .stepwise = is_stepwise,
                                .operands = note_operands,
                                .tested = note_test,
                                .completed = note_statement,
                                .merge_notes = merge_histories};

bool is_main(const Decl *function) { return !strcmp(function->name, "main"); }

Terms parameters_of(const Decl *function, Map entry) {
  Terms parameters = {0};
  for (Slot slot = 0; slot < function->arity; slot++) PUSH(&parameters, map_get(entry, slot));
  return parameters;
}

static void add_start(Explorer *explorer, const State *start, const Spec *spec) {
  const Decl *function = start->frame->function;
  History history = {.spec = spec, .strict = spec ? !spec->has_fails : is_main(function)};
  Terms parameters = parameters_of(function, start->entry);
  EACH (each, parameters) history.parameters = map_put(history.parameters, (*each)->id, *each);
  State *state = state_copy(start);
  state->notes = duplicate(&history, sizeof history);
  explorer_add(explorer, state);
}

// From each `requires`, and from an empty memory if a specification has none.
static void add_starts(Explorer *explorer, Engine *engine, const Decl *function) {
  bool unconstrained = !function->specs.count;
  for (size_t i = 0; i < function->specs.count; i++) {
    const Spec *spec = &function->specs.items[i];
    unconstrained |= !spec->has_requires;
    States starts = spec->has_requires ? produce_precondition(engine, function, i) : (States){0};
    EACH (start, starts) add_start(explorer, *start, spec);
  }
  if (unconstrained) add_start(explorer, state_initial(engine->model, function, 0), NULL);
}

// The search from adverse inputs meets the other paths again, and does not collect those.
static bool is_wanted(const Abducer *abducer, const History *history) {
  if (abducer->route && history->followed != abducer->route->steps.count) return false;
  return !abducer->adverse || history->adverse || history->was_adverse;
}

// A path on which the solver gave up leaves the function undecided, unless it lies past `--unroll`.
// A compiled program has too many such paths for that, in its hashes and masks.
static void note_undecided(Engine *engine, const State *latest, Exploration *found) {
  if (!engine->undecided) return;
  engine->undecided = 0;
  if (engine->model->compiled)
    engine_cut(engine, latest, format("a path was dropped, as %s", smt_statistics().reason));
  else if (latest->deepest <= abducer_of(engine)->analysis->options.unroll)
    found->undecided |= !abducer_of(engine)->adverse;
  else
    engine_cut(engine, latest, format("a long path was dropped, as %s", smt_statistics().reason));
}

// A search in which any fault would be reported is worth more patience, and so is one that the
// user has bounded.
static uint64_t patience_for(const Abducer *abducer, const Exploration *found) {
  if (abducer->route || abducer->adverse) return PATIENCE;
  if (abducer->analysis->program->model->compiled && abducer->analysis->options.deepen)
    return is_main(found->function) ? COMPILED_FUEL : PATIENCE;
  bool closed = found->role != ROLE_ORDINARY || is_main(found->function);
  return closed || !abducer->analysis->options.deepen ? DRIVER_PATIENCE : PATIENCE;
}

// Code that only follows pointers does nothing new past the default bound. Adverse inputs may make
// a list a cycle, so their search gets little more than the plain one took.
static Budget budget_for(const Abducer *abducer, const Exploration *found) {
  const Route *route = abducer->route;
  const Analysis *analysis = abducer->analysis;
  Budget budget = {analysis->fuel, patience_for(abducer, found), analysis->options.unroll, 0};
  if (analysis->reach.counts && analysis->options.deepen) {
    if (analysis->reach.constant + 2 > budget.horizon)
      budget.horizon = analysis->reach.constant + 2;
    budget.cheap_horizon = CHEAP_HORIZON;
  }
  if (abducer->adverse) budget.fuel = found->fuel + ADVERSE_FUEL;
  if (route && analysis->program->model->compiled) budget.fuel += PATIENCE;
  if (route)
    budget.horizon = route->whole ? SIZE_MAX : route->fault->state->deepest + budget.horizon;
  return budget;
}

// A route is followed whatever `--unroll` says, since some path has taken it. Only a path on which
// every error is definite follows aliases without being adverse.
static Engine engine_for(Abducer *abducer, const Decl *function) {
  Engine engine = analysis_engine(abducer->analysis);
  engine.driver = ABDUCING;
  engine.context = abducer;
  if (abducer->route) engine.unroll = SIZE_MAX;
  if (!abducer->adverse && !function->specs.count && (!is_main(function) || engine.model->compiled))
    engine.skipped_alias = &abducer->skipped_alias;
  return engine;
}

// Whether the exit is a later fault of the action that the route's fault finds null.
static bool passes_null_check(const Abducer *abducer, const Exit *exit) {
  const Exit *fault = abducer->route ? abducer->route->fault : NULL;
  return fault && abducer->analysis->program->model->compiled && exit->expr == fault->expr &&
         !strcmp(fault->kind, "NullDereference") && strcmp(exit->kind, fault->kind) != 0;
}

static void collect(const Abducer *abducer, const Exit *exit, Exploration *found) {
  if (exit->outcome == OUTCOME_OK || passes_null_check(abducer, exit))
    route_watch(abducer->route, exit->state,
                frame_of_check(abducer->analysis->program->model, exit->state), SIZE_MAX);
  if (is_wanted(abducer, history_of(exit->state)))
    PUSH(&found->endings, (Ending){*exit, outermost_entry(exit->state)});
}

// The library has had no search of its own, so it is as near as its caller.
static size_t distance_of(const Model *model, const Frame *frame) {
  size_t depth = 0;
  for (; frame->call; frame = frame->caller) depth += !is_library(model, frame->function);
  return depth;
}

// Whether the environment has chosen so many numbers that the path is likely to read a text. Few
// functions do, and what they read takes long to reach its use. A 0 or a 1 says only whether a call
// succeeded.
static bool reads_text(const State *state) {
  size_t numbers = 0;
  for (const Chosen *each = state->chosen; each; each = each->earlier) {
    Term value = pc_simplify(state->pc, each->variable);
    numbers += value->type == TYPE_INT && value != term_int(0) && value != term_int(1);
  }
  return numbers > CHEAP_HORIZON;
}

static void search(Abducer *abducer, Exploration *found) {
  Engine engine = engine_for(abducer, found->function);
  uint64_t start = fuel_used(&engine);
  Explorer *explorer = explorer_new(&engine, budget_for(abducer, found));
  if (engine.model->compiled) explorer_limit_curiosity(explorer, distance_of);
  if (engine.model->compiled && !abducer->route) explorer_be_frugal(explorer);
  RoleSigns signs = {0};
  bool patient = false;
  add_starts(explorer, &engine, found->function);
  for (size_t steps = 0; explorer_next(explorer); steps = engine.steps) {
    EACH (exit, engine.exits) collect(abducer, exit, found);
    if (abducer->route && abducer->route->passed) break;
    note_undecided(&engine, explorer_latest(explorer), found);
    if (abducer->adverse || abducer->route) continue;
    if (!engine.model->compiled)
      EACH (exit, engine.exits) note_role_signs(&signs, exit);
    if (engine.steps - steps > found->longest) found->longest = engine.steps - steps;
    found->steps = engine.steps;
    found->role = role_of(signs);
    patient = patient || (engine.model->compiled && reads_text(explorer_latest(explorer)));
    uint64_t patience = patience_for(abducer, found);
    explorer_set_patience(explorer, patient && patience < COMPILED_FUEL ? COMPILED_FUEL : patience);
  }
  found->stopped = engine.stopped;
  found->fuel += fuel_used(&engine) - start;
  EACH (why, engine.cuts) PUSH(&found->cuts, *why);
}

Exploration explore(Analysis *analysis, const Decl *function, Route *route) {
  Exploration found = {.function = function};
  if (is_library(analysis->program->model, function) || function->span.source->internal)
    return found;
  Abducer plain = {.analysis = analysis, .route = route};
  search(&plain, &found);
  found.missed = plain.missed;
  found.inquires = plain.inquires;
  found.exhaustive = !found.cuts.count && !found.undecided;
  // A compiled program seems to test for aliases all the time, and a second search is dear.
  plain.tests_adversity &= !analysis->program->model->compiled;
  bool wanted = route
                    ? route->whole && plain.tests_adversity
                    : plain.tests_adversity || analysis->options.latent || analysis->options.specs;
  if (wanted) search(&(Abducer){.analysis = analysis, .route = route, .adverse = true}, &found);
  return found;
}

bool is_worth_summarising(const Analysis *analysis, const Exploration *found) {
  const Model *model = analysis->program->model;
  return (found->longest > SUMMARY_WORTH && !model->compiled) ||
         (analysis->options.summarises_all && !is_library(model, found->function));
}
