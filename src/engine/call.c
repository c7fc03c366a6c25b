#include "engine/call.h"

#include "base/region.h"
#include "engine/command.h"
#include "engine/merge.h"
#include "engine/produce.h"
#include "engine/search.h"

// A specification tells the kind of its error only if it fixes the error value's first element.
static const char *specified_kind(const State *state, Term error) {
  Value name;
  Term first = pc_simplify(state->pc, term_nth(error, term_int(0)));
  return term_to_value(first, &name) && name.type == TYPE_STR ? name.string : "Fail";
}

static States produce_post(Engine *engine, const State *state, const Decl *callee,
                           const Assertion *post, Map env, Term value) {
  States states = {0};
  env = map_put(env, callee->result_slot, value);
  produce_assertion(engine, state, post, &env, &states);
  return states;
}

// `env` is as the precondition left it.
static void produce_outcomes(Engine *engine, const State *state, const Expr *call, const Spec *spec,
                             Map env, Results *results) {
  const Decl *callee = call->decl;
  env = env_complete(env, callee, spec->requires.binds);
  Term value = callee->kind == DECL_LEMMA ? term_null() : term_fresh(TYPE_ANY, callee->name);
  States returned = produce_post(engine, state, callee, &spec->ensures, env, value);
  EACH (each, returned) PUSH(results, (Result){*each, value});
  if (!spec->has_fails) return;
  Term error = term_fresh(TYPE_ANY, "error");
  States failed = produce_post(engine, state, callee, &spec->fails, env, error);
  EACH (each, failed)
    PUSH(&engine->exits, (Exit){.outcome = OUTCOME_ERROR,
                                .state = *each,
                                .value = error,
                                .span = call->span,
                                .kind = specified_kind(*each, error),
                                .expr = call,
                                .before = state->pc,
                                .guard = term_bool(true)});
}

static void call_by_specification(Engine *engine, const State *state, const Expr *call,
                                  const Term *args, Results *results) {
  const Decl *callee = call->decl;
  Demand *demands = NEW_ARRAY(Demand, callee->specs.count);
  const Spec **specs = NEW_ARRAY(const Spec *, callee->specs.count);
  Map env = env_of_arguments(callee, args);
  size_t count = 0;
  EACH (spec, callee->specs) {
    if (spec->kind == SPEC_UNDER) continue;
    specs[count] = spec;
    demands[count++] = (Demand){.plan = spec->requires.plan, .env = env};
  }
  Problem problem = {.kind = count ? "Precondition" : "MissingSpec", .span = call->span};
  if (!count) {
    problem.message = format("`%s` has only `under` specifications, which prove nothing about "
                             "all of its runs",
                             callee->name);
    require_fact(engine, state, term_bool(false), problem);
    return;
  }
  problem.message = format(count > 1 ? "no precondition of `%s` is sure to hold"
                                     : "the precondition of `%s` may not hold",
                           callee->name);
  Matches matches = require(engine, state, demands, count, problem);
  EACH (match, matches) {
    if (engine->driver.specified_call) engine->driver.specified_call(engine, call, match);
    produce_outcomes(engine, match->state, call, specs[match->alternative], match->env, results);
  }
}

static const Frame *callee_frame(const State *state, const Expr *call) {
  const Frame *caller = state->frame;
  bool recursive = call->decl->group == caller->function->group;
  return BOX(Frame, .function = call->decl, .call = call, .caller = caller,
             .depth = caller->depth + 1, .choices = state->choices,
             .spent = recursive ? caller->spent + (state->choices != caller->choices) : 0);
}

// Turns the returns among the exits from index `from` on into results in the caller.
static void collect_returns(Engine *engine, const State *caller, size_t from, Results *results) {
  size_t kept = from, first = results->count;
  for (size_t i = from; i < engine->exits.count; i++) {
    Exit *exit = &engine->exits.items[i];
    if (exit->outcome != OUTCOME_OK) {
      engine->exits.items[kept++] = *exit;
      continue;
    }
    State *next = state_copy(exit->state);
    next->store = caller->store;
    next->entry = caller->entry;
    next->frame = caller->frame;
    next->loop_mark = caller->loop_mark;
    next->loop_spent = caller->loop_spent;
    PUSH(results, (Result){next, exit->value});
  }
  engine->exits.count = kept;
  if (engine->merging) merge_results(engine, results, first);
}

void call_in_place(Engine *engine, const State *state, const Expr *call, const Term *args,
                   Results *results) {
  const Frame *frame = callee_frame(state, call);
  if (frame->spent > engine->unroll || frame->depth > engine->max_depth) {
    engine_cut(engine, state, format("calls of `%s` nest too deeply", call->decl->name));
    return;
  }
  State *inside = state_copy(state);
  inside->store = inside->entry = env_of_arguments(call->decl, args);
  inside->frame = frame;
  size_t from = engine->exits.count;
  execute_body(engine, inside);
  collect_returns(engine, state, from, results);
}

void call_default(Engine *engine, const State *state, const Expr *call, const Term *args,
                  Results *results) {
  const Decl *callee = call->decl;
  if (engine->proving && callee->specs.count)
    call_by_specification(engine, state, call, args, results);
  else if (engine->proving && callee->group->recursive)
    require_fact(
        engine, state, term_bool(false),
        (Problem){.kind = "MissingSpec",
                  .span = call->span,
                  .message = format("`%s` is recursive, so a proof needs its specification",
                                    callee->name)});
  else if (callee->kind == DECL_EXTERN)
    engine_cut(engine, state, format("`%s` has no body", callee->name));
  else
    call_in_place(engine, state, call, args, results);
}
