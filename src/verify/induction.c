// Pure functions: termination and the specification, in one well-founded induction. The group's
// own functions stay uninterpreted throughout; all that is known of a call is the induction
// hypothesis, that its specification holds if the measure falls.
#include "verify/attempt.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/search.h"
#include "engine/expressions/pure.h"
#include "verify/termination.h"

// A pure function's body, on arbitrary arguments that satisfy its precondition.
typedef struct {
  const State *state; // NULL if there are none
  Eval eval;
  Denotation value;
  Applications calls; // within its group
} Body;

static Body evaluate_body(Engine *engine, const Decl *decl) {
  INVARIANT(decl->kind == DECL_PURE && decl->group == engine->opaque);
  State *start = state_initial(engine->model, decl, 0);
  Body body = {.eval = eval_in(engine, start, start->store)};
  Term requires = pure_requires(&body.eval, decl);
  start->store = start->entry = body.eval.entry = body.eval.env;
  body.state = state_assume(start, requires);
  if (!body.state) return body;
  Applications all = {0};
  body.eval.pc = body.state->pc;
  body.eval.applications = &all;
  body.value = denote(&body.eval, decl->value);
  body.eval.applications = NULL;
  EACH (each, all)
    if (each->call->decl->group == decl->group) PUSH(&body.calls, *each);
  return body;
}

// The call as a descent from `state`, with in `*requires` that the callee's body is entered.
static Descent descent_of(Engine *engine, const State *state, const Application *call, Eval *callee,
                          Term *requires) {
  *callee = eval_in(engine, state, env_of_arguments(call->call->decl, call->args));
  callee->entry = callee->env;
  *requires = pure_requires(callee, call->call->decl);
  return (Descent){call->call, state, state->entry, callee->env, NULL};
}

static Term hypothesis(Engine *engine, const State *state, const Application *call,
                       const Measure *measures) {
  INVARIANT(call->call->decl->group == call->call->owner->group && measures);
  const Decl *decl = call->call->decl;
  if (!decl->specs.count) return term_bool(true);
  Eval callee;
  Term requires;
  Descent descent = descent_of(engine, state, call, &callee, &requires);
  Term falls = measure_falls(engine, &descent, measures[member_index(call->call->owner)],
                             measures[member_index(decl)]);
  Denotation result = pure_apply(engine, decl, call->args);
  Term fact = term_implies(term_and(requires, falls),
                           term_and(result.defined, pure_ensures(&callee, decl, result.value)));
  for (const Binder *binder = call->binders; binder; binder = binder->outer)
    fact = binder_close(binder, fact);
  return fact;
}

static const State *with_hypotheses(Engine *engine, const Body *body, const Measure *measures) {
  const State *state = body->state;
  EACH (call, body->calls)
    if (state) state = state_assume(state, hypothesis(engine, body->state, call, measures));
  return state;
}

// With `measures`, which must then be the only candidates, a nested call may rest on the
// hypothesis.
static void add_descents(Engine *engine, const Body *body, const Measure *measures,
                         Descents *descents) {
  const State *start = measures ? with_hypotheses(engine, body, measures) : body->state;
  if (!start) return;
  EACH (call, body->calls) {
    Eval callee;
    Term requires;
    Descent descent = descent_of(engine, start, call, &callee, &requires);
    descent.state = state_assume(start, term_and(call->reached, requires));
    if (descent.state) PUSH(descents, descent);
  }
}

// The measures, if there is no choice of them but the counting.
static const Measure *only_measures(const Group *group, Counting counting) {
  Measure *measures = NEW_ARRAY(Measure, group->members.count);
  for (size_t i = 0; i < group->members.count; i++) {
    Measures candidates = measures_of(group->members.items[i]);
    if (candidates.count != 1) return NULL;
    measures[i] = candidates.items[0];
    measures[i].counting = counting;
  }
  return measures;
}

// The hypotheses under which the descents are made are those of the counting that must serve them.
static Ranking rank_by(Engine *engine, const Group *group, const Body *bodies, Counting counting) {
  const Measure *given = only_measures(group, counting);
  Descents descents = {0};
  for (size_t i = 0; i < group->members.count; i++)
    add_descents(engine, &bodies[i], given, &descents);
  Ranking ranking = find_measures_by(engine, group, descents, counting);
  if (!ranking.blamed && given) ranking.measures = given;
  return ranking;
}

// There is a body for each member.
static Ranking rank(Engine *engine, const Group *group, const Body *bodies) {
  Ranking by_length = rank_by(engine, group, bodies, COUNT_LENGTH);
  if (!by_length.blamed) return by_length;
  Ranking by_size = rank_by(engine, group, bodies, COUNT_SIZE);
  return by_size.blamed ? by_length : by_size;
}

static void make_opaque(Engine *engine, const Group *group) {
  engine->functions = NEW(Table);
  engine->opaque = group;
}

Ranking rank_pure_group(Engine *engine, const Group *group) {
  make_opaque(engine, group);
  Body *bodies = NEW_ARRAY(Body, group->members.count);
  for (size_t i = 0; i < group->members.count; i++)
    bodies[i] = evaluate_body(engine, group->members.items[i]);
  return rank(engine, group, bodies);
}

static bool prove_termination(Engine *engine, const Decl *decl, const Ranking *shared, Body *body,
                              Attempt *attempt) {
  INVARIANT((shared != NULL) == (decl->group->members.count > 1));
  Ranking ranking = shared ? *shared : rank(engine, decl->group, body);
  if (ranking.blamed) {
    Descents own = {0};
    add_descents(engine, body, shared ? NULL : only_measures(decl->group, COUNT_LENGTH), &own);
    PUSH(&attempt->problems, no_measure(&ranking, decl, own));
  } else if (ranking.measures) {
    body->state = with_hypotheses(engine, body, ranking.measures);
  }
  return !ranking.blamed;
}

// A conditional body is proved case by case, which keeps the goals small.
static void prove_result(Engine *engine, const Decl *decl, const Body *body, const State *state,
                         Term value, unsigned splits) {
  if (!state) return;
  value = pc_simplify(state->pc, value);
  if (value->kind == TERM_ITE && splits) {
    Term test = value->args[0];
    prove_result(engine, decl, body, state_assume(state, test), value->args[1], splits - 1);
    prove_result(engine, decl, body, state_assume(state, term_not(test)), value->args[2],
                 splits - 1);
    return;
  }
  state = require_fact(engine, state, body->value.defined,
                       (Problem){.kind = "Postcondition",
                                 .span = decl->value->span,
                                 .message = "the body may be undefined where `requires` holds"});
  if (!state) return;
  Eval eval = body->eval;
  eval.pc = state->pc;
  state = state_assume(state, pure_requires_any(&eval, decl));
  if (!state) return;
  require_fact(engine, state, pure_ensures(&eval, decl, value),
               (Problem){.kind = "Postcondition",
                         .span = decl->specs.items[0].ensures.expr->span,
                         .message = "the postcondition may not hold"});
}

Attempt attempt_pure(const Engine *prototype, const Decl *decl, const Ranking *shared) {
  Engine engine = *prototype;
  make_opaque(&engine, decl->group);
  Attempt attempt = {.paths = 1};
  Body body = evaluate_body(&engine, decl);
  bool vacuous = decl->specs.count && (!body.state || pc_is_plainly_impossible(body.state->pc));
  if (vacuous) PUSH(&attempt.warnings, vacuous_precondition(decl, decl->specs.items));
  if (decl->group->recursive && !prove_termination(&engine, decl, shared, &body, &attempt))
    return attempt;
  if (decl->specs.count)
    prove_result(&engine, decl, &body, body.state, body.value.value, QUICK_DEPTH);
  EACH (problem, engine.problems) PUSH(&attempt.problems, *problem);
  INVARIANT(!engine.stopped || engine.cut);
  attempt.cut = engine.cut;
  return attempt;
}
