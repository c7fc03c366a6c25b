#include "engine/commands/code.h"

#include "base/region.h"
#include "engine/commands/action.h"
#include "engine/commands/call.h"
#include "engine/expressions/eval.h"
#include "engine/merge.h"

static void evaluate(Engine *engine, const State *state, const Expr *expr, Results *out);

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

static void pass_checks(const Eval *eval, const State *state, Term value, Results *out) {
  for (size_t i = 0; state && i < eval->checks.count; i++)
    state = need_defined(eval->engine, state, eval->checks.items[i]);
  if (state) PUSH(out, (Result){state, value});
}

static void evaluate_before(Engine *engine, const State *state, const Expr *expr,
                            Continuation *rest, Results *values) {
  continuation_push(engine, rest);
  evaluate(engine, state, expr, values);
  continuation_pop(engine);
}

void evaluate_code(Engine *engine, const State *state, const Expr *expr, Continuation rest,
                   Results *out) {
  Results values = {0};
  evaluate_before(engine, state, expr, &rest, &values);
  if (values.count > 1) continuation_offer(engine, &rest, &values);
  rest.resume(engine, &rest, values, out);
}

static void apply_operator(Engine *engine, const State *state, const Expr *expr, Term *args,
                           Results *out) {
  Eval eval = eval_in(engine, state, state->store);
  for (size_t i = 0; i < expr->count; i++) args[i] = with_known_type(&eval, args[i]);
  Term value = eval_operator(&eval, expr, args);
  if (engine->driver.operands) state = engine->driver.operands(engine, state, expr, args);
  size_t first_exit = engine->exits.count;
  pass_checks(&eval, state, value, out);
  for (size_t i = first_exit; i < engine->exits.count; i++) engine->exits.items[i].args = args;
}

// Puts a value in a hidden variable, or takes it out.
static Result use_hidden(const State *state, const Expr *expr, const Term *args) {
  State *next = state_copy(state);
  bool keeps = expr->kind == EXPR_KEEP;
  next->store =
      keeps ? map_put(state->store, expr->slot, args[0]) : map_remove(state->store, expr->slot);
  return (Result){next, keeps ? args[0] : map_get(state->store, expr->slot)};
}

static void apply(Engine *engine, const State *state, const Expr *expr, const Operand *last,
                  Results *out) {
  if (!engine_step(engine)) return;
  Term *args = NEW_ARRAY(Term, expr->count);
  for (size_t i = expr->count; last; last = last->earlier) args[--i] = last->value;
  switch (expr->kind) {
  case EXPR_ACTION: execute_action(engine, state, expr, args, out); break;
  case EXPR_CALL: execute_call(engine, state, expr, args, out); break;
  case EXPR_DISPATCH: execute_dispatch(engine, state, expr, args, out); break;
  case EXPR_PRINT: PUSH(out, (Result){state, term_null()}); break;
  case EXPR_KEEP:
  case EXPR_TAKE: PUSH(out, use_hidden(state, expr, args)); break;
  case EXPR_SEQUENCE: PUSH(out, (Result){state, args[expr->count - 1]}); break;
  case EXPR_ANY:
    state = state_choose(state);
    PUSH(out, (Result){state, state->chosen->variable});
    break;
  default: apply_operator(engine, state, expr, args, out);
  }
  engine_count_paths(engine, out->count);
}

static void after_operand(Engine *engine, const Continuation *self, Results values, Results *out);

// Evaluates the operands from `index` on, then applies the operator. It recurses only at a fork.
static void evaluate_operands(Engine *engine, const State *state, const Expr *expr, size_t index,
                              const Operand *done, Results *out) {
  Results values = {0};
  for (; index < expr->count; index++) {
    Continuation rest = {after_operand, .expr = expr, .index = index + 1, .operands = done};
    values.count = 0;
    evaluate_before(engine, state, expr->args[index], &rest, &values);
    if (values.count != 1) {
      continue_with(engine, &rest, values, out);
      return;
    }
    state = values.items->state;
    done = BOX(Operand, values.items->value, done);
  }
  apply(engine, state, expr, done, out);
}

static void after_operand(Engine *engine, const Continuation *self, Results values, Results *out) {
  EACH (each, values)
    if (!engine->stopped)
      evaluate_operands(engine, each->state, self->expr, self->index,
                        BOX(Operand, each->value, self->operands), out);
}

// The operands of `&&`, `||` and `==>`, and the test of `? :`, must be Bools.
static void need_bools(Engine *engine, const Continuation *self, Results values, Results *out) {
  EACH (each, values) {
    Check check = {term_is(TYPE_BOOL, each->value), "ExprEval", self->expr};
    const State *next = need_defined(engine, each->state, check);
    if (next) PUSH(out, (Result){next, term_as(TYPE_BOOL, each->value)});
  }
}

Results bool_tests(Engine *engine, const Expr *test, Results values) {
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

void fork_paths(Engine *engine, const Expr *test, Results tests, Continuation rest, Results *out) {
  Results sides = {0};
  EACH (each, tests) {
    Fork fork = engine_fork(engine, each->state, each->value, test, rest.ghost);
    if (fork.then) PUSH(&sides, (Result){fork.then, term_bool(true)});
    if (fork.otherwise) PUSH(&sides, (Result){fork.otherwise, term_bool(false)});
  }
  continue_with(engine, &rest, sides, out);
}

static void evaluate_sides(Engine *engine, const Continuation *self, Results sides, Results *out) {
  const Expr *expr = self->expr;
  size_t from = out->count;
  EACH (side, sides) {
    bool taken = term_is_true(side->value);
    if (expr->kind == EXPR_CONDITIONAL)
      evaluate(engine, side->state, expr->args[taken ? 1 : 2], out);
    else if (taken == (expr->kind != EXPR_OR))
      evaluate_code(engine, side->state, expr->args[1], (Continuation){need_bools, .expr = expr},
                    out);
    else
      PUSH(out, (Result){side->state, term_bool(expr->kind != EXPR_AND)});
  }
  if (engine->merging) merge_results(engine, out, from);
}

static void short_circuit(Engine *engine, const Continuation *self, Results values, Results *out) {
  Results tests = {0};
  need_bools(engine, self, values, &tests);
  fork_paths(engine, self->expr->args[0], tests, (Continuation){evaluate_sides, .expr = self->expr},
             out);
}

// `is` is false where its operand is undefined, but does not catch the errors of calls. The exits
// from index `from` on are those of the operand.
static void test_types(Engine *engine, const Continuation *self, size_t from, Results values,
                       Results *out) {
  EACH (each, values) PUSH(out, (Result){each->state, eval_type_test(self->expr, each->value)});
  size_t kept = from;
  for (size_t i = from; i < engine->exits.count; i++) {
    Exit exit = engine->exits.items[i];
    if (exit.undefined && exit.state->frame == self->frame)
      PUSH(out, (Result){exit.state, term_bool(false)});
    else
      engine->exits.items[kept++] = exit;
  }
  engine->exits.count = kept;
}

static void resume_type_test(Engine *engine, const Continuation *self, Results values,
                             Results *out) {
  test_types(engine, self, 0, values, out);
}

static void evaluate_type_test(Engine *engine, const State *state, const Expr *expr, Results *out) {
  Continuation rest = {resume_type_test, .expr = expr, .frame = state->frame};
  size_t from = engine->exits.count;
  Results values = {0};
  evaluate_before(engine, state, expr->args[0], &rest, &values);
  test_types(engine, &rest, from, values, out);
}

static void evaluate(Engine *engine, const State *state, const Expr *expr, Results *out) {
  if (!expr->has_call && !(engine->driver.stepwise && engine->driver.stepwise(engine, expr))) {
    Eval eval = eval_in(engine, state, state->store);
    Term value = eval_expr(&eval, expr);
    pass_checks(&eval, state, value, out);
    return;
  }
  switch (expr->kind) {
  case EXPR_AND:
  case EXPR_OR:
  case EXPR_IMPLIES:
  case EXPR_CONDITIONAL:
    evaluate_code(engine, state, expr->args[0], (Continuation){short_circuit, .expr = expr}, out);
    break;
  case EXPR_IS: evaluate_type_test(engine, state, expr, out); break;
  default: evaluate_operands(engine, state, expr, 0, NULL, out);
  }
}
