#include "engine/commands/call.h"

#include "base/invariant.h"
#include "base/region.h"
#include "engine/assertions/predicate.h"
#include "engine/assertions/produce.h"
#include "engine/assertions/search.h"
#include "engine/commands/command.h"
#include "engine/continuation.h"
#include "engine/merge.h"

// A specification tells the kind of its error only if it fixes the error value's first element.
static const char *specified_kind(const State *state, Term error) {
  Value name;
  Term first = pc_simplify(state->pc, term_nth(error, term_int(0)));
  return term_to_value(first, &name) && name.type == TYPE_STR ? name.string : "Fail";
}

// Gives the postcondition's own variables, and its result, fresh values.
static const State *bind_post(Use *use, const State *state) {
  const Postcondition *post = use->post;
  const Decl *callee = use->call->expr->decl;
  Map env = env_complete(use->match->env, callee, use->triple->binds);
  EACH (old, post->allocations) {
    State *next = state_copy(state);
    next->allocations = BOX(Allocation, term_fresh(TYPE_INT, (*old)->name), state->allocations);
    env = map_put(env, (*old)->id, next->allocations->address);
    state = next;
  }
  EACH (old, post->chosen) {
    state = state_choose(state);
    env = map_put(env, (*old)->id, state->chosen->variable);
  }
  if (post->value) {
    use->value = term_substitute(post->value, env);
  } else {
    const char *name = post->outcome == OUTCOME_OK ? callee->name : "error";
    use->value = callee->kind == DECL_LEMMA ? term_null() : term_fresh(TYPE_ANY, name);
    env = map_put(env, callee->result_slot, use->value);
  }
  use->env = env_complete(env_without(env, post->binds), callee, post->binds);
  return state;
}

// In UX the facts are narrowed on, so that a path that they rule out ends here.
static States produce_conjuncts(Engine *engine, const State *state, Conjuncts conjuncts, Map env) {
  States now = {0};
  PUSH(&now, state);
  EACH (conjunct, conjuncts) {
    States next = {0};
    EACH (each, now) {
      Eval eval = eval_in(engine, *each, env);
      if (engine->mode == MODE_UX && !(*conjunct)->spatial)
        states_add(&next, engine_narrow(engine, *each, holds(&eval, *conjunct)));
      else
        produce(engine, *each, *conjunct, env, (Instance){0}, &next);
    }
    now = next;
  }
  return now;
}

static Exit error_of(Engine *engine, const Use *use, const State *state) {
  const Postcondition *post = use->post;
  Eval eval = eval_in(engine, state, use->env);
  Term guard = term_bool(true);
  EACH (fact, post->check) guard = term_and(guard, holds(&eval, *fact));
  return (Exit){.outcome = OUTCOME_ERROR,
                .state = engine_narrow(engine, state, guard),
                .value = use->value,
                .span = use->call->expr->span,
                .kind = post->kind ? post->kind : specified_kind(state, use->value),
                .expr = use->call->expr,
                .before = state->pc,
                .guard = guard,
                .operands = guard,
                .of_triple = true};
}

static void produce_post(Engine *engine, Use use, Results *out) {
  const Driver *driver = &engine->driver;
  const State *state = driver->uses ? driver->uses(engine, &use) : use.match->state;
  if (!state) return;
  state = bind_post(&use, state);
  States states = produce_conjuncts(engine, state, use.post->conjuncts, use.env);
  EACH (each, states) {
    Exit end = {.outcome = OUTCOME_OK, open_instances(engine, *each, false), use.value};
    if (end.state && use.post->outcome != OUTCOME_OK) end = error_of(engine, &use, end.state);
    if (end.state && driver->used) driver->used(engine, &use, &end);
    if (end.state && end.outcome == OUTCOME_OK)
      PUSH(out, (Result){end.state, end.value});
    else if (end.state)
      PUSH(&engine->exits, end);
  }
}

Demand triple_demand(const Engine *engine, const Call *call, const Triple *triple) {
  Demand demand = {.plan = triple->pre, .mode = engine->mode};
  for (Slot i = 0; i < call->expr->count; i++)
    demand.env = map_put(demand.env, triple->parameters ? triple->parameters[i] : i, call->args[i]);
  return demand;
}

static Matches consume_preconditions(Engine *engine, const Call *call, Triples triples) {
  Demand *demands = NEW_ARRAY(Demand, triples.count);
  for (size_t i = 0; i < triples.count; i++) {
    demands[i] = triple_demand(engine, call, &triples.items[i]);
    demands[i].alternative = i;
  }
  if (engine->mode == MODE_OX) {
    const char *message = format(triples.count > 1 ? "no precondition of `%s` is sure to hold"
                                                   : "the precondition of `%s` may not hold",
                                 call->expr->decl->name);
    return require(engine, call->state, demands, triples.count,
                   (Problem){.kind = "Precondition", .span = call->expr->span, .message = message});
  }
  Matches matches = {0};
  for (size_t i = 0; i < triples.count; i++)
    consume(engine, call->state, demands[i], EFFORT_BRANCH, false, &matches, &(Mismatch){0});
  return matches;
}

void call_by_triples(Engine *engine, const Call *call, Triples triples, Results *out) {
  size_t from = out->count;
  Matches matches = consume_preconditions(engine, call, triples);
  EACH (match, matches) {
    const Triple *triple = &triples.items[match->alternative];
    for (size_t i = 0; i < triple->post_count; i++)
      produce_post(engine, (Use){call, triple, &triple->posts[i], .match = match}, out);
  }
  if (engine->mode == MODE_UX) results_count_choice(out, from);
}

static const Frame *callee_frame(const Call *call) {
  const State *state = call->state;
  const Frame *caller = state->frame;
  const Expr *expr = call->expr;
  bool recursive = expr->decl->group == caller->function->group;
  return BOX(Frame, .function = expr->decl, .call = expr, .caller = caller, .from = state,
             .args = call->args, .outermost = caller->call ? caller->outermost : expr,
             .depth = caller->depth + 1, .choices = state->choices,
             .spent = recursive ? caller->spent + (state->choices != caller->choices) : 0);
}

static Result back_in_caller(Engine *engine, const Exit *exit) {
  const Frame *frame = exit->state->frame;
  State *next = state_copy(exit->state);
  next->store = frame->from->store;
  next->entry = frame->from->entry;
  next->frame = frame->caller;
  next->loop_mark = frame->from->loop_mark;
  next->loop_spent = frame->from->loop_spent;
  Result result = {next, exit->value};
  return engine->driver.returned ? engine->driver.returned(engine, frame, result) : result;
}

// Turns the returns among the exits from index `from` on into results in the caller.
static void collect_returns(Engine *engine, const Frame *frame, size_t from, Results *out) {
  size_t kept = from, first = out->count;
  for (size_t i = from; i < engine->exits.count; i++) {
    const Exit *exit = &engine->exits.items[i];
    INVARIANT(exit->outcome != OUTCOME_OK || exit->state->frame == frame);
    if (exit->outcome == OUTCOME_OK)
      PUSH(out, back_in_caller(engine, exit));
    else
      engine->exits.items[kept++] = *exit;
  }
  engine->exits.count = kept;
  if (engine->merging) merge_results(engine, out, first);
}

static void resume_call(Engine *engine, const Continuation *self, Results paths, Results *out) {
  INVARIANT(!paths.count);
  collect_returns(engine, self->frame, 0, out);
}

void call_in_place(Engine *engine, const Call *call, Results *out) {
  const Frame *frame = callee_frame(call);
  const char *name = frame->function->name;
  if (frame->spent > engine->unroll) {
    engine_cut(engine, call->state,
               format("calls of `%s` nest more than %zu deep (--unroll)", name, engine->unroll));
    return;
  }
  if (frame->depth > engine->max_depth) {
    engine_cut(engine, call->state, format("calls of `%s` nest too deeply", name));
    return;
  }
  State *inside = state_copy(call->state);
  inside->store = inside->entry = env_of_arguments(frame->function, call->args);
  inside->frame = frame;
  if (frame->spent > inside->deepest) inside->deepest = frame->spent;
  size_t from = engine->exits.count;
  Continuation rest = {resume_call, .expr = call->expr, .frame = frame};
  continuation_push(engine, &rest);
  execute_body(engine, inside);
  continuation_pop(engine);
  collect_returns(engine, frame, from, out);
}

static void lack_specification(Engine *engine, const Call *call, const char *why) {
  const char *message = format("`%s` %s", call->expr->decl->name, why);
  require_fact(engine, call->state, term_bool(false),
               (Problem){.kind = "MissingSpec", .span = call->expr->span, .message = message});
}

void call_default(Engine *engine, const State *state, const Expr *call, const Term *args,
                  Results *out) {
  const Decl *callee = call->decl;
  Call self = {state, call, args};
  Triples triples = engine->proving ? specified_triples(callee, MODE_OX) : (Triples){0};
  if (triples.count)
    call_by_triples(engine, &self, triples, out);
  else if (engine->proving && callee->specs.count)
    lack_specification(
        engine, &self,
        "has only `under` specifications, which prove nothing about all of its runs");
  else if (engine->proving && callee->group->recursive)
    lack_specification(engine, &self, "is recursive, so a proof needs its specification");
  else if (callee->kind == DECL_EXTERN)
    engine_cut(engine, state, format("`%s` has no body", callee->name));
  else
    call_in_place(engine, &self, out);
}

void execute_call(Engine *engine, const State *state, const Expr *call, const Term *args,
                  Results *out) {
  (engine->driver.call ? engine->driver.call : call_default)(engine, state, call, args, out);
}
