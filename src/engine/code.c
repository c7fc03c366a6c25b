#include "engine/code.h"

#include "base/region.h"
#include "engine/action.h"
#include "engine/call.h"
#include "engine/eval.h"
#include "engine/merge.h"

// A path on which some operands have been evaluated.
typedef struct {
  const State *state;
  Term *args;
} Operands;
typedef VEC(Operands) OperandPaths;

Exit language_error(const char *name, const Expr *expr, Span span) {
  return (Exit){.value = LIST_OF(term_str(name)), .kind = name, .expr = expr, .span = span};
}

static const State *need_defined(Engine *engine, const State *state, Check check) {
  if (term_is_true(check.holds)) return state;
  Exit fault = language_error("ExprEval", check.expr, check.expr->span);
  fault.kind = check.kind;
  fault.undefined = true;
  return engine_check(engine, state, check.holds, fault);
}

static void pass_checks(const Eval *eval, const State *state, Term value, Results *results) {
  for (size_t i = 0; state && i < eval->checks.count; i++)
    state = need_defined(eval->engine, state, eval->checks.items[i]);
  if (state) PUSH(results, (Result){state, value});
}

static OperandPaths evaluate_operands(Engine *engine, const State *state, const Expr *expr) {
  OperandPaths paths = {0};
  Results values = {0};
  PUSH(&paths, (Operands){state, NEW_ARRAY(Term, expr->count)});
  for (size_t i = 0; i < expr->count; i++) {
    size_t kept = 0, count = paths.count;
    for (size_t k = 0; k < count; k++) {
      Operands path = paths.items[k];
      values.count = 0;
      evaluate_code(engine, path.state, expr->args[i], &values);
      EACH (value, values) {
        bool first = value == values.items;
        Operands next = {value->state,
                         first ? path.args : duplicate(path.args, expr->count * sizeof(Term))};
        next.args[i] = value->value;
        if (first)
          paths.items[kept++] = next;
        else
          PUSH(&paths, next);
      }
    }
    for (size_t k = count; k < paths.count; k++) paths.items[kept++] = paths.items[k];
    paths.count = kept;
    engine_count_paths(engine, kept);
  }
  return paths;
}

static void evaluate_strict(Engine *engine, const State *state, const Expr *expr,
                            Results *results) {
  OperandPaths paths = evaluate_operands(engine, state, expr);
  EACH (path, paths) {
    if (!engine_step(engine)) return;
    if (expr->kind == EXPR_ACTION) {
      execute_action(engine, path->state, expr, path->args, results);
    } else if (expr->kind == EXPR_CALL) {
      (engine->driver.call ? engine->driver.call : call_default)(engine, path->state, expr,
                                                                 path->args, results);
    } else {
      Eval eval = eval_in(engine, path->state, path->state->store);
      for (size_t i = 0; i < expr->count; i++)
        if (path->args[i]->type == TYPE_ANY) path->args[i] = pc_simplify(eval.pc, path->args[i]);
      Term value = eval_operator(&eval, expr, path->args);
      if (engine->driver.operands)
        path->state = engine->driver.operands(engine, path->state, expr, path->args);
      pass_checks(&eval, path->state, value, results);
    }
  }
}

// Evaluates an operand of `user` that must be a Bool.
static void evaluate_bool(Engine *engine, const State *state, const Expr *expr, const Expr *user,
                          Results *results) {
  Results values = {0};
  evaluate_code(engine, state, expr, &values);
  EACH (each, values) {
    const State *next = need_defined(engine, each->state,
                                     (Check){term_is(TYPE_BOOL, each->value), "ExprEval", user});
    if (next) PUSH(results, (Result){next, term_as(TYPE_BOOL, each->value)});
  }
}

// Goes on from one outcome of the first operand.
static void evaluate_side(Engine *engine, const State *state, const Expr *expr, bool taken,
                          Results *results) {
  if (!state) return;
  if (expr->kind == EXPR_CONDITIONAL)
    evaluate_code(engine, state, expr->args[taken ? 1 : 2], results);
  else if (taken == (expr->kind != EXPR_OR))
    evaluate_bool(engine, state, expr->args[1], expr, results);
  else
    PUSH(results, (Result){state, term_bool(expr->kind != EXPR_AND)});
}

static void evaluate_short_circuit(Engine *engine, const State *state, const Expr *expr,
                                   Results *results) {
  Results tests = {0};
  evaluate_bool(engine, state, expr->args[0], expr, &tests);
  EACH (test, tests) {
    size_t from = results->count;
    Fork fork = engine_fork(engine, test->state, test->value, expr->args[0], false);
    evaluate_side(engine, fork.then, expr, true, results);
    evaluate_side(engine, fork.otherwise, expr, false, results);
    if (engine->merging) merge_results(engine, results, from);
  }
}

// `is` is false where its operand is undefined, but does not catch the errors of calls.
static void evaluate_type_test(Engine *engine, const State *state, const Expr *expr,
                               Results *results) {
  size_t first = results->count, kept = engine->exits.count;
  evaluate_code(engine, state, expr->args[0], results);
  for (size_t i = first; i < results->count; i++)
    results->items[i].value = eval_type_test(expr, results->items[i].value);
  for (size_t i = kept; i < engine->exits.count; i++) {
    Exit exit = engine->exits.items[i];
    if (exit.undefined && exit.state->frame == state->frame)
      PUSH(results, (Result){exit.state, term_bool(false)});
    else
      engine->exits.items[kept++] = exit;
  }
  engine->exits.count = kept;
}

void evaluate_code(Engine *engine, const State *state, const Expr *expr, Results *results) {
  if (!expr->has_call && !(engine->driver.stepwise && engine->driver.stepwise(engine, expr))) {
    Eval eval = eval_in(engine, state, state->store);
    Term value = eval_expr(&eval, expr);
    pass_checks(&eval, state, value, results);
    return;
  }
  switch (expr->kind) {
  case EXPR_AND:
  case EXPR_OR:
  case EXPR_IMPLIES:
  case EXPR_CONDITIONAL: evaluate_short_circuit(engine, state, expr, results); break;
  case EXPR_IS: evaluate_type_test(engine, state, expr, results); break;
  default: evaluate_strict(engine, state, expr, results);
  }
}

Results evaluate_test(Engine *engine, const State *state, const Expr *test) {
  Results values = {0};
  evaluate_code(engine, state, test, &values);
  size_t kept = 0;
  EACH (each, values) {
    const State *next = each->state;
    if (each->value->type != TYPE_BOOL)
      next = engine_check(engine, next, term_is(TYPE_BOOL, each->value),
                          language_error("Type", test, test->span));
    if (next) values.items[kept++] = (Result){next, term_as(TYPE_BOOL, each->value)};
  }
  values.count = kept;
  return values;
}
