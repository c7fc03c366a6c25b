// Functions and lemmas: produce the precondition, execute the body, and consume a postcondition at
// each exit.
#include "verify/attempt.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/advice.h"
#include "engine/assertions/predicate.h"
#include "engine/assertions/produce.h"
#include "engine/assertions/search.h"
#include "engine/commands/call.h"
#include "engine/commands/command.h"
#include "verify/trace.h"

typedef struct {
  Attempt attempt;
  size_t max_paths;
  bool tracing;
  Trace trace;
  bool stopped;
} Prover;

static void on_join(Engine *engine, const Stmt *stmt, Results paths) {
  Prover *prover = engine->context;
  if (prover->tracing) trace_statement(&prover->trace, engine, stmt, paths);
}

// Each triple has one postcondition for a return, so that stands for the call.
static const State *on_use(Engine *engine, const Use *use) {
  const Expr *call = use->call->expr;
  const Match *match = use->match;
  if (call->decl->group == call->owner->group && use->post->outcome == OUTCOME_OK) {
    const State *state = state_with_pc(match->origin, match->state->pc);
    Prover *prover = engine->context;
    PUSH(&prover->attempt.descents, (Descent){call, state, state->entry, match->env, match->taken});
  }
  return match->state;
}

bool exit_demand(const Decl *decl, const Spec *spec, Map entry, const Exit *exit, Demand *demand) {
  bool returns = exit->outcome == OUTCOME_OK;
  if (!returns && (exit->outcome != OUTCOME_ERROR || !spec->has_fails)) return false;
  const Assertion *post = returns ? &spec->ensures : &spec->fails;
  Map env = map_put(env_without(entry, post->binds), decl->result_slot, exit->value);
  *demand = (Demand){post->plan, env, .exact = returns};
  return true;
}

// A fault is a failure unless its path is infeasible. Showing that may take unfolding a predicate.
static void require_unreachable(Engine *engine, const Exit *exit) {
  Mismatch why;
  if (refute(engine, exit->state, exit->guard, &why)) return;
  why.goal = NULL;
  record_problem(engine, exit->state,
                 (Problem){.kind = exit->kind, .span = exit->span, .fault = exit}, &why);
}

static void check_exit(Engine *engine, const Decl *decl, const Spec *spec, Map entry,
                       const Exit *exit) {
  INVARIANT(exit->state != NULL && exit->outcome != OUTCOME_ABORT);
  logbook_enter(engine->logbook, exit->span);
  Demand demand;
  if (!exit_demand(decl, spec, entry, exit, &demand)) {
    require_unreachable(engine, exit);
    return;
  }
  Problem problem = {.kind = exit->kind, .span = exit->span, .fault = exit};
  if (exit->outcome == OUTCOME_OK)
    problem = (Problem){.kind = "Postcondition",
                        .span = exit->span,
                        .at_conjunct = true,
                        .on_entry = true,
                        .message = "the postcondition may not hold"};
  require(engine, exit->state, &demand, 1, problem);
}

// Unfolds each of the precondition's own instances once, and all that are not recursive.
static bool may_be_satisfiable(Engine *engine, const State *state) {
  const Instances *each = state->instances;
  while (each && each->first->smaller && each->first->predicate->group->recursive)
    each = each->rest;
  if (!each) return !pc_is_plainly_impossible(state->pc);
  if (!engine_step(engine)) return true;
  States cases = unfold(engine, state, each->first, 0);
  EACH (one, cases)
    if (may_be_satisfiable(engine, *one)) return true;
  return engine->cut != NULL;
}

static bool is_vacuous(const Engine *prototype, States starts) {
  Engine engine = *prototype;
  engine.max_steps = engine.steps + ADVICE_STEPS;
  EACH (start, starts)
    if (may_be_satisfiable(&engine, *start)) return false;
  return true;
}

Diagnostic vacuous_precondition(const Decl *decl, const Spec *spec) {
  return (Diagnostic){SEVERITY_WARNING, "VacuousPrecondition", spec->requires.expr->span,
                      format("no state satisfies this precondition of `%s`, so its proof says "
                             "nothing",
                             decl->name),
                      NULL};
}

static Prover prove_spec(const Engine *prototype, const Decl *decl, size_t index, bool merging,
                         Prover prover) {
  INVARIANT(index < decl->specs.count && prototype->proving && prototype->mode == MODE_OX);
  const Spec *spec = &decl->specs.items[index];
  Engine engine = *prototype;
  engine.merging = merging;
  if (engine.logbook && engine.logbook->decl != decl) engine.logbook = NULL;
  if (engine.logbook) engine.logbook->used = 0;
  engine.max_paths = prover.max_paths;
  engine.context = &prover;
  engine.driver = (Driver){.join = on_join, .uses = on_use};
  States starts = produce_precondition(&engine, decl, index);
  EACH (start, starts) {
    engine.exits = (Exits){0};
    prover.trace.exits = 0;
    execute_body(&engine, *start);
    prover.attempt.paths += engine.exits.count;
    EACH (exit, engine.exits)
      if (!engine.stopped) check_exit(&engine, decl, spec, (*start)->entry, exit);
  }
  EACH (problem, engine.problems) PUSH(&prover.attempt.problems, *problem);
  prover.attempt.trace = prover.trace.notes;
  prover.attempt.cut = engine.cut;
  prover.stopped = engine.stopped;
  INVARIANT(!engine.stopped || engine.cut);
  INVARIANT(!engine.undecided); // a proof drops no branch
  if (!engine.cut && is_vacuous(&engine, starts))
    PUSH(&prover.attempt.warnings, vacuous_precondition(decl, spec));
  return prover;
}

// Separate paths are the easiest to prove and to explain, so they are merged only if there are
// many. If that proof fails, they are tried apart once more, as merging can hide a match.
static Attempt attempt_spec(const Engine *prototype, const Decl *decl, size_t index, bool tracing) {
  Prover apart = prove_spec(prototype, decl, index, false,
                            (Prover){.max_paths = FEW_PATHS, .tracing = tracing});
  if (!apart.stopped || (prototype->advisor && prototype->advisor->has_wishes))
    return apart.attempt;
  Prover merged = prove_spec(prototype, decl, index, true,
                             (Prover){.max_paths = TOO_MANY_PATHS, .tracing = tracing});
  if (!merged.attempt.problems.count) return merged.attempt;
  apart = prove_spec(prototype, decl, index, false,
                     (Prover){.max_paths = MANY_PATHS, .tracing = tracing});
  return apart.stopped ? merged.attempt : apart.attempt;
}

Attempt attempt_code(const Engine *prototype, const Decl *decl, bool tracing) {
  INVARIANT(decl->kind == DECL_FUNCTION || decl->kind == DECL_LEMMA);
  Attempt all = attempt_spec(prototype, decl, 0, tracing);
  for (size_t i = 1; i < decl->specs.count; i++) {
    Attempt one = attempt_spec(prototype, decl, i, tracing);
    EACH (each, one.problems) PUSH(&all.problems, *each);
    EACH (each, one.descents) PUSH(&all.descents, *each);
    EACH (each, one.warnings) PUSH(&all.warnings, *each);
    EACH (each, one.trace) PUSH(&all.trace, *each);
    all.paths += one.paths;
    if (!all.cut) all.cut = one.cut;
  }
  return all;
}
