#include "engine/engine.h"

#include "base/limits.h"
#include "base/region.h"
#include "base/region_floor.h"
#include "base/tuning.h"
#include "engine/assertions/predicate.h"
#include "logic/smt.h"
#include "logic/solve.h"

#include <string.h>

void paths_add(Results *paths, const State *state) {
  if (state) PUSH(paths, (Result){state, NULL});
}

Results one_path(const State *state) { return (Results){BOX(Result, state, NULL), 1, 1}; }

void results_count_choice(Results *results, size_t from) {
  for (size_t i = from; results->count - from > 1 && i < results->count; i++) {
    State *next = state_copy(results->items[i].state);
    next->choices++;
    results->items[i].state = next;
  }
}

Engine engine_new(const Model *model, Mode mode, size_t unroll) {
  return (Engine){.model = model,
                  .mode = mode,
                  .unroll = unroll,
                  .max_steps = LIMIT_SYMBOLIC_STEPS,
                  .max_depth = LIMIT_SYMBOLIC_DEPTH,
                  .max_bytes = (size_t)LIMIT_REGION_BYTES / 8 * 7,
                  .functions = NEW(Table),
                  .stack = (uintptr_t)__builtin_frame_address(0)};
}

static void record_cut(Engine *engine, const char *why) {
  if (!engine->cut) engine->cut = why;
  if (engine->proving) return;
  EACH (known, engine->cuts)
    if (!strcmp(*known, why)) return;
  PUSH(&engine->cuts, why);
}

void engine_stop(Engine *engine, const char *why) {
  if (engine->stopped) return;
  record_cut(engine, why);
  engine->cut = why;
  engine->stopped = true;
}

// The stack grows downwards. A quarter of it is left for the traversals of terms.
static bool is_stack_low(const Engine *engine) {
  intptr_t used = (intptr_t)(engine->stack - (uintptr_t)__builtin_frame_address(0));
  return used > (intptr_t)LIMIT_STACK_BYTES / 4 * 3;
}

uint64_t fuel_used(const Engine *engine) {
  SmtStatistics solver = smt_statistics();
  // The arithmetic of machines raises many questions that are answered short of the solver.
  uint64_t arithmetic = engine->model->compiled ? (evaluation_work() + elimination_work()) / 2 : 0;
  return arithmetic + engine->steps * FUEL_PER_STEP + logic_work() +
         solver.queries * FUEL_PER_QUERY + solver.work * FUEL_PER_SOLVER_UNIT +
         solver.undecided * FUEL_PER_UNDECIDED;
}

bool engine_step(Engine *engine) {
  if (++engine->steps > engine->max_steps)
    engine_stop(engine, format("it takes more than %zu symbolic steps", engine->max_steps));
  else if (engine->max_fuel && fuel_used(engine) > engine->max_fuel)
    engine_stop(engine, "the fuel ran out");
  else if (region_bytes_above_floor() > engine->max_bytes)
    engine_stop(engine, "its paths take more memory than the limit");
  else if (is_stack_low(engine))
    engine_stop(engine, "its calls or its predicates nest more deeply than the stack allows");
  return !engine->stopped;
}

void engine_count_paths(Engine *engine, size_t paths) {
  if (engine->max_paths && paths > engine->max_paths)
    engine_stop(engine, format("it has more than %zu paths", engine->max_paths));
}

void engine_cut(Engine *engine, const State *state, const char *why) {
  if (!engine->proving || (!engine->cut && !is_infeasible(state))) record_cut(engine, why);
}

Possibility engine_admits(const Engine *engine, const Pc *pc, Term fact, Effort effort) {
  return effort == EFFORT_FULL ? pc_admits_sparingly(pc, fact, engine->spared)
                               : pc_admits(pc, fact, effort);
}

const State *engine_narrow(Engine *engine, const State *state, Term guard) {
  if (term_is_true(guard)) return state;
  Possibility answer = pc_admits(state->pc, guard, EFFORT_BRANCH);
  if (answer == IMPOSSIBLE) return NULL;
  if (answer == UNDECIDED && engine->mode == MODE_UX) {
    engine->undecided++;
    return NULL;
  }
  return state_assume(state, guard);
}

static const State *decided(Engine *engine, const State *side, Decision decision) {
  State *next = state_copy(side);
  decision.earlier = side->decisions;
  decision.depth = side->decisions ? side->decisions->depth + 1 : 1;
  next->decisions = duplicate(&decision, sizeof decision);
  next->choices++;
  return open_decided_instances(engine, next, decision.condition, decision.before);
}

static Fork fork_on(Engine *engine, const State *state, Term condition, const Expr *test,
                    bool ghost) {
  condition = pc_simplify(state->pc, condition);
  if (term_is_true(condition)) return (Fork){state, NULL};
  if (term_is_false(condition)) return (Fork){NULL, state};
  Fork fork = {engine_narrow(engine, state, condition),
               engine_narrow(engine, state, term_not(condition))};
  if (!fork.then || !fork.otherwise) return fork;
  Decision decision = {.test = test, .condition = condition, .ghost = ghost, .before = state->pc};
  fork.otherwise = decided(engine, fork.otherwise, decision);
  decision.taken = true;
  fork.then = decided(engine, fork.then, decision);
  if (!fork.then != !fork.otherwise) { // a predicate ruled one side out: there was no choice
    const State **side = fork.then ? &fork.then : &fork.otherwise;
    State *only = state_copy(*side);
    only->choices = state->choices;
    *side = only;
  }
  return fork;
}

Fork engine_fork(Engine *engine, const State *state, Term condition, const Expr *test, bool ghost) {
  Fork fork = fork_on(engine, state, condition, test, ghost);
  if (!engine->driver.tested) return fork;
  if (fork.then) fork.then = engine->driver.tested(engine, fork.then, test, condition, true);
  if (fork.otherwise)
    fork.otherwise = engine->driver.tested(engine, fork.otherwise, test, condition, false);
  return fork;
}

const State *engine_check(Engine *engine, const State *state, Term holds, Exit fault) {
  fault.operands = holds;
  holds = pc_simplify(state->pc, holds);
  if (term_is_true(holds)) return state;
  fault.outcome = OUTCOME_ERROR;
  fault.before = state->pc;
  fault.guard = term_not(holds);
  fault.state = engine_narrow(engine, state, fault.guard);
  if (!fault.state) return state_assume(state, holds);
  PUSH(&engine->exits, fault);
  return engine_narrow(engine, state, holds);
}

Span outermost_span(const State *state, Span span) {
  return state->frame->call ? state->frame->outermost->span : span;
}

const char *abort_reason(const Branch *branch) {
  Value why;
  bool said = branch->conclusion.outcome == OUTCOME_ABORT &&
              term_to_value(branch->conclusion.value, &why) && why.type == TYPE_STR;
  return said ? why.string : "the memory model gave no answer";
}

const char *undecided_because(Possibility answer) {
  return answer == UNDECIDED ? smt_statistics().reason : NULL;
}
