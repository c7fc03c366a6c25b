// Ghost statements. They never raise a program error: what may go wrong is a failed obligation.
#include "engine/commands/command.h"

#include "base/invariant.h"
#include "base/region.h"
#include "engine/assertions/predicate.h"
#include "engine/assertions/search.h"
#include "engine/commands/call.h"
#include "engine/expressions/collections.h"
#include "logic/theory.h"

Results evaluate_ghost_test(Engine *engine, const State *state, const Expr *test) {
  Eval eval = eval_in(engine, state, state->store);
  Denotation value = denote(&eval, test);
  state = require_fact(engine, state, term_and(value.defined, term_is(TYPE_BOOL, value.value)),
                       (Problem){.kind = "Check",
                                 .span = test->span,
                                 .message = "this ghost test may be undefined, or no Bool"});
  Results results = {0};
  if (state) PUSH(&results, (Result){state, term_as(TYPE_BOOL, value.value)});
  return results;
}

static void execute_fold(Engine *engine, const State *state, const Stmt *stmt, const Term *ins,
                         States *out) {
  const Decl *predicate = stmt->expr->decl;
  Demand body = {.plan = predicate->definition.plan, .env = env_of_arguments(predicate, ins)};
  Matches matches = require(engine, state, &body, 1,
                            (Problem){.kind = "Fold",
                                      .span = stmt->span,
                                      .message = "the predicate's body may not hold"});
  EACH (match, matches) {
    Term *args = NEW_ARRAY(Term, predicate->arity);
    for (Slot slot = 0; slot < predicate->arity; slot++) {
      args[slot] = map_get(match->env, slot);
      INVARIANT(args[slot] != NULL); // every case of the plan gives each out
    }
    State *next = state_copy(match->state);
    next->instances = instances_add(next->instances, BOX(Instance, .predicate = predicate,
                                                         .args = args, .witnesses = match->env));
    PUSH(out, next);
  }
}

// The plan of `p(ins; _, …)`. The outs go to the slot of `ret`, which no ghost statement can read.
static const Plan *instance_plan(const Expr *named) {
  const Decl *predicate = named->decl;
  INVARIANT(predicate->kind == DECL_PREDICATE && named->count == predicate->ins);
  Pattern *patterns = NEW_ARRAY(Pattern, predicate->arity);
  for (size_t i = 0; i < predicate->arity; i++)
    patterns[i] = i < predicate->ins
                      ? (Pattern){.kind = PATTERN_KNOWN, .expr = named->args[i]}
                      : (Pattern){.kind = PATTERN_BIND, .slot = named->owner->result_slot};
  return BOX(Plan, .kind = PLAN_PREDICATE, .conjunct = named, .patterns = patterns);
}

// An instance that could only be had by folding is unfolded already.
static void execute_unfold(Engine *engine, const State *state, const Stmt *stmt, States *out) {
  Demand demand = {.plan = instance_plan(stmt->expr), .env = state->store};
  Matches matches = require(
      engine, state, &demand, 1,
      (Problem){.kind = "Unfold", .span = stmt->span, .message = "this instance may not be held"});
  EACH (match, matches) {
    INVARIANT(match->taken && match->taken->conjunct == stmt->expr);
    const Instance *instance = match->taken->instance;
    if (!instance) {
      states_add(out, state_with_pc(match->origin, match->state->pc));
      continue;
    }
    States cases = unfold(engine, match->state, instance, 0);
    EACH (each, cases) PUSH(out, *each);
  }
}

static void execute_check(Engine *engine, const State *state, const Stmt *stmt, States *out) {
  const Assertion *assertion = &stmt->assertions[state->frame->spec];
  Demand demand = {.plan = assertion->plan, .env = env_without(state->store, assertion->binds)};
  Matches matches =
      require(engine, state, &demand, 1,
              (Problem){.kind = "Check", .span = stmt->span, .message = "this check may not hold"});
  EACH (match, matches) {
    State *next = state_copy(match->origin);
    next->pc = match->state->pc;
    next->store = env_complete(match->env, state->frame->function, assertion->binds);
    // What was proved is worth keeping: it is how a user gives the solver a stepping stone.
    const State *kept = next;
    for (const Plan *step = assertion->plan; kept && step; step = step->next) {
      Eval eval = eval_in(engine, kept, kept->store);
      if (step->kind == PLAN_PURE) kept = state_assume(kept, holds(&eval, step->conjunct));
    }
    states_add(out, kept);
  }
}

// These take an arbitrary index and an arbitrary value. A list's member is at the one, and a set's
// or a map's is the other.
static Term arbitrary_member(Eval *eval, const Expr *expr, Term collection, const Term *args) {
  (void)eval, (void)expr;
  return collection->type == TYPE_LIST ? term_nth(collection, args[0]) : args[1];
}

static Term is_member(Eval *eval, const Expr *expr, Term collection, const Term *args) {
  (void)eval, (void)expr;
  if (collection->type != TYPE_LIST)
    return theory_of_type(collection->type)->contains(args[1], collection);
  return term_and(term_le(term_int(0), args[0]), term_lt(args[0], term_len(collection)));
}

// Gives the variable an arbitrary value in `eval->env`. The result says that the value lies in the
// quantifier's domain, where that is defined.
static Term bind_instance(Eval *eval, const Expr *forall) {
  Term first = eval_expr(eval, forall->args[0]), index = term_fresh(TYPE_INT, forall->name);
  if (binds_a_range(forall)) {
    Term from = term_as(TYPE_INT, first), to = term_as(TYPE_INT, eval_expr(eval, forall->args[1]));
    eval->env = map_put(eval->env, forall->slot, index);
    return term_and(term_le(from, index), term_lt(index, to));
  }
  const Term args[] = {index, term_fresh(TYPE_ANY, forall->name)};
  eval->env = map_put(eval->env, forall->slot,
                      eval_by_type(eval, forall, ANY_COLLECTION, first, args, arbitrary_member));
  return eval_by_type(eval, forall, ANY_COLLECTION, first, args, is_member);
}

// The state in which the variable of a `forall` is an arbitrary instance; NULL if there is none.
static const State *with_instance(Engine *engine, const State *state, const Expr *forall) {
  Eval eval = eval_in(engine, state, state->store);
  state = require_fact(engine, state, denote(&eval, forall).defined,
                       (Problem){.kind = "Check",
                                 .span = forall->span,
                                 .message = "what this ranges over may be undefined"});
  if (!state) return NULL;
  eval = eval_in(engine, state, state->store);
  Term within = bind_instance(&eval, forall);
  State *next = state_copy(state);
  next->store = eval.env;
  return state_assume(next, within);
}

// The block runs on a copy of the state, and all that comes back from it is the conclusion.
static void execute_check_by(Engine *engine, const State *state, const Stmt *stmt, States *out) {
  Eval eval = eval_in(engine, state, state->store);
  const State *start = state;
  const Expr *claim = stmt->expr;
  for (; start && claim->kind == EXPR_FORALL; claim = binder_body(claim))
    start = with_instance(engine, start, claim);
  Results ends = {0};
  if (start) execute_block(engine, &stmt->body, true, one_path(start), &ends);
  EACH (end, ends) {
    Demand demand = {BOX(Plan, PLAN_PURE, .conjunct = claim), .env = end->state->store};
    require(engine, end->state, &demand, 1,
            (Problem){.kind = "Check",
                      .span = stmt->span,
                      .message = "this check may not hold after its block"});
  }
  states_add(out, state_assume(state, holds(&eval, stmt->expr)));
}

void execute_ghost(Engine *engine, const State *state, const Stmt *stmt, States *out) {
  if (stmt->kind == STMT_CHECK || stmt->kind == STMT_CHECK_BY) {
    (stmt->kind == STMT_CHECK ? execute_check : execute_check_by)(engine, state, stmt, out);
    return;
  }
  Eval eval = eval_in(engine, state, state->store);
  Term defined;
  const Term *args = denote_operands(&eval, stmt->expr, stmt->expr->count, &defined);
  state = require_fact(
      engine, state, defined,
      (Problem){.kind = "Check", .span = stmt->span, .message = "an argument may be undefined"});
  if (!state) return;
  if (stmt->kind == STMT_FOLD) {
    execute_fold(engine, state, stmt, args, out);
  } else if (stmt->kind == STMT_UNFOLD) {
    execute_unfold(engine, state, stmt, out);
  } else {
    INVARIANT(stmt->kind == STMT_APPLY && stmt->expr->decl->kind == DECL_LEMMA);
    Results results = {0};
    call_default(engine, state, stmt->expr, args, &results);
    EACH (result, results) PUSH(out, result->state);
  }
}
