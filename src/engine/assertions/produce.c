#include "engine/assertions/produce.h"

#include "base/region.h"
#include "engine/assertions/predicate.h"
#include "engine/assertions/traits.h"
#include "engine/each/family.h"

typedef struct {
  Engine *engine;
  Map env;
  Instance pattern;
} Producer;

static void produce_expr(const Producer *producer, const State *state, const Expr *expr,
                         States *out);

static const Term *simplified(const Pc *pc, const Term *terms, size_t count) {
  Term *result = NEW_ARRAY(Term, count);
  for (size_t i = 0; i < count; i++) result[i] = pc_simplify(pc, terms[i]);
  return result;
}

static Branches produce_branches(const Engine *engine, const State *state, Atom atom,
                                 Effort effort) {
  Branches branches = {0};
  Step step = step_begin(engine->model, engine->mode, effort, state->pc, &branches);
  engine->model->symbolic->produce(&step, state->memory, atom);
  step_end(&step, state->memory);
  return branches;
}

static void produce_atom(Engine *engine, const State *state, Atom atom, bool initial, States *out) {
  atom.args = simplified(state->pc, atom.args, resource_arity(engine->model, atom.resource));
  Branches branches = produce_branches(engine, state, atom, EFFORT_QUICK);
  if (branches.count > 1 || (branches.count && branches.items->conclusion.outcome != OUTCOME_OK))
    branches = produce_branches(engine, state, atom, EFFORT_BRANCH);
  EACH (branch, branches) {
    State *next = state_after(state, branch);
    if (initial) next->initial = BOX(InitialAtom, atom, state->initial);
    if (branch->conclusion.outcome == OUTCOME_OK)
      PUSH(out, next);
    else
      engine_cut(engine, next, abort_reason(branch));
  }
}

States produce_atoms(Engine *engine, const State *state, Atoms atoms, bool initial) {
  States now = {0};
  states_add(&now, state);
  EACH (atom, atoms) {
    States next = {0};
    EACH (each, now) produce_atom(engine, *each, *atom, initial, &next);
    now = next;
  }
  return now;
}

static void produce_instance(const Producer *producer, const State *state, const Expr *expr,
                             const Term *args, States *out) {
  state = state_assume(state, traits_fact(producer->engine->traits, expr->decl, args));
  if (!state) return;
  Instance *instance = duplicate(&producer->pattern, sizeof *instance);
  instance->predicate = expr->decl;
  instance->args = args;
  if (instance->initial && !instance->root) instance->root = expr;
  State *next = state_copy(state);
  next->instances = instances_add(state->instances, instance);
  PUSH(out, next);
}

static void produce_owning(const Producer *producer, const State *state, const Expr *expr,
                           States *out) {
  Eval eval = eval_in(producer->engine, state, producer->env);
  Term defined;
  const Term *args = denote_operands(&eval, expr, expr->count, &defined);
  state = state_assume(state, defined);
  if (!state) return;
  if (expr->kind == EXPR_PREDICATE)
    produce_instance(producer, state, expr, args, out);
  else
    produce_atom(producer->engine, state, (Atom){.resource = expr->index, .args = args},
                 producer->pattern.initial, out);
}

static void produce_star(const Producer *producer, const State *state, const Expr *expr,
                         States *out) {
  States now = {0}, next = {0};
  PUSH(&now, state);
  for (size_t i = 0; i < expr->count; i++) {
    States *into = i + 1 < expr->count ? &next : out;
    EACH (each, now) produce_expr(producer, *each, expr->args[i], into);
    States spare = now;
    now = next;
    next = spare;
    next.count = 0;
  }
}

static void produce_conditional(const Producer *producer, const State *state, const Expr *expr,
                                States *out) {
  Eval eval = eval_in(producer->engine, state, producer->env);
  Denotation test = denote(&eval, expr->args[0]);
  state = state_assume(state, term_and(test.defined, term_is(TYPE_BOOL, test.value)));
  if (!state) return;
  Term condition = pc_simplify(state->pc, term_as(TYPE_BOOL, test.value));
  const State *then = engine_narrow(producer->engine, state, condition);
  const State *otherwise = engine_narrow(producer->engine, state, term_not(condition));
  if (then) produce_expr(producer, then, expr->args[1], out);
  if (otherwise && expr->kind == EXPR_CONDITIONAL)
    produce_expr(producer, otherwise, expr->args[2], out);
  else
    states_add(out, otherwise);
}

static void produce_expr(const Producer *producer, const State *state, const Expr *expr,
                         States *out) {
  if (!engine_step(producer->engine)) return;
  if (expr->kind == EXPR_STAR) {
    produce_star(producer, state, expr, out);
  } else if (!expr->spatial) {
    Eval eval = eval_in(producer->engine, state, producer->env);
    states_add(out, state_assume(state, holds(&eval, expr)));
  } else if (expr->kind == EXPR_CASES || expr->kind == EXPR_EXISTS) {
    for (size_t i = 0; i < expr->count; i++) produce_expr(producer, state, expr->args[i], out);
  } else if (expr->kind == EXPR_RESOURCE || expr->kind == EXPR_PREDICATE) {
    produce_owning(producer, state, expr, out);
  } else if (expr->kind == EXPR_EACH) {
    Eval eval = eval_in(producer->engine, state, producer->env);
    produce_each(&eval, state, expr, producer->pattern, out);
  } else if (expr->kind == EXPR_ANYHEAP) {
    State *next = state_copy(state);
    next->anyheap = true;
    PUSH(out, next);
  } else {
    produce_conditional(producer, state, expr, out);
  }
}

void produce(Engine *engine, const State *state, const Expr *assertion, Map env, Instance pattern,
             States *out) {
  size_t from = out->count;
  produce_expr(&(Producer){engine, env, pattern}, state, assertion, out);
  states_count_choice(out, from);
}

static void produce_and_open(Engine *engine, const State *state, const Expr *assertion, Map env,
                             bool initial, States *out) {
  States cases = {0};
  produce(engine, state, assertion, env, (Instance){.initial = initial}, &cases);
  EACH (each, cases) states_add(out, open_instances(engine, *each, initial));
}

void produce_assertion(Engine *engine, const State *state, const Assertion *assertion, Map *env,
                       States *out) {
  if (assertion->binds.count)
    *env =
        env_complete(env_without(*env, assertion->binds), assertion->expr->owner, assertion->binds);
  produce_and_open(engine, state, assertion->expr, *env, false, out);
}

States produce_precondition(Engine *engine, const Decl *function, size_t spec) {
  const Assertion *requires = &function->specs.items[spec].requires;
  State *state = state_initial(engine->model, function, spec);
  state->store = state->entry = env_complete(state->store, function, requires->binds);
  States states = {0};
  produce_and_open(engine, state, requires->expr, state->store, true, &states);
  return states;
}

void produce_owned(Engine *engine, const State *state, const State *part, States *out) {
  State *start = state_copy(state);
  start->anyheap |= part->anyheap;
  for (const Instances *each = part->instances; each; each = each->rest)
    start->instances = instances_add(start->instances, each->first);
  States all =
      produce_atoms(engine, start, engine->model->symbolic->inventory(part->memory), false);
  EACH (each, all) PUSH(out, *each);
}
