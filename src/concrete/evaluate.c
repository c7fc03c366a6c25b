#include "concrete/evaluate.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "concrete/match.h"

bool is_lazy(const Expr *expr) {
  return expr->kind == EXPR_AND || expr->kind == EXPR_OR || expr->kind == EXPR_IMPLIES ||
         expr->kind == EXPR_CONDITIONAL;
}

const Expr *select_operand(const Expr *expr, Value *test) {
  INVARIANT(is_lazy(expr) && test->type == TYPE_BOOL);
  if (expr->kind == EXPR_CONDITIONAL) return expr->args[test->boolean ? 1 : 2];
  if (test->boolean != (expr->kind == EXPR_OR)) return expr->args[1];
  test->boolean = expr->kind != EXPR_AND;
  return NULL;
}

static bool evaluate_lazy(Evaluator *evaluator, const Expr *expr, Value *slots, Value *result) {
  if (!evaluate(evaluator, expr->args[0], slots, result) ||
      !require_bool(evaluator, expr->args[0], *result))
    return false;
  const Expr *operand = select_operand(expr, result);
  if (!operand) return true;
  if (expr->kind == EXPR_CONDITIONAL) return evaluate(evaluator, operand, slots, result);
  return evaluate(evaluator, operand, slots, result) && require_bool(evaluator, operand, *result);
}

// Gives false in place of an undefined value.
static bool evaluate_or_false(Evaluator *evaluator, const Expr *expr, Value *slots, Value *result) {
  if (evaluate(evaluator, expr, slots, result)) return true;
  *result = value_bool(false);
  return !evaluator->over_limit;
}

// The Ints from `from` up to `to`; or, if there is a collection, its items at those indices.
typedef struct {
  Value from, to, collection;
} Domain;

static bool evaluate_domain(Evaluator *evaluator, const Expr *binder, Value *slots,
                            Domain *domain) {
  if (binds_a_range(binder))
    return evaluate(evaluator, binder->args[0], slots, &domain->from) &&
           evaluate(evaluator, binder->args[1], slots, &domain->to) &&
           ((domain->from.type == TYPE_INT && domain->to.type == TYPE_INT) ||
            undefined(evaluator, binder, "ExprEval", "its bounds are not Ints"));
  if (!evaluate(evaluator, binder->args[0], slots, &domain->collection)) return false;
  if (!is_collection(domain->collection.type))
    return undefined(evaluator, binder, "ExprEval", "it ranges over no collection");
  domain->from = value_int(0);
  domain->to = value_int((int64_t)collection_size(domain->collection));
  return true;
}

static bool evaluate_quantifier(Evaluator *evaluator, const Expr *expr, Value *slots,
                                Value *result) {
  Domain domain = {0};
  if (!evaluate_domain(evaluator, expr, slots, &domain)) return false;
  bool universal = expr->kind == EXPR_FORALL;
  for (Value index = domain.from; value_compare(index, domain.to) < 0;
       index = value_add(index, value_int(1))) {
    slots[expr->slot] =
        binds_a_range(expr) ? index : collection_item(domain.collection, (size_t)index.small);
    if (!spend_steps(evaluator, 1) || (index.big && !memory_is_left(evaluator)) ||
        !evaluate_or_false(evaluator, binder_body(expr), slots, result))
      return false;
    if ((result->type == TYPE_BOOL && result->boolean) != universal) {
      *result = value_bool(!universal);
      return true;
    }
  }
  *result = value_bool(universal);
  return true;
}

bool evaluate_pure_call(Evaluator *evaluator, const Expr *call, const Value *args, Value *result) {
  const Decl *function = call->decl;
  INVARIANT(function->kind == DECL_PURE);
  if (!spend_steps(evaluator, 1) || !stack_is_left(evaluator) || !memory_is_left(evaluator))
    return false;
  Value few[FEW_SLOTS];
  size_t count = function->slot_names.count;
  Value *slots = count <= FEW_SLOTS ? few : NEW_ARRAY(Value, count);
  fill_slots(slots, function, args, function->arity);
  if (function->specs.count) {
    Truth admitted = holds_without_memory(evaluator, function, slots);
    if (admitted == TRUTH_UNDECIDED) return false;
    if (admitted == TRUTH_FALSE)
      return undefined(evaluator, call, "ExprEval", "its precondition does not hold");
  }
  return evaluate(evaluator, function->value, slots, result);
}

static bool evaluate_strict(Evaluator *evaluator, const Expr *expr, Value *slots, Value *result) {
  Value few[FEW_OPERANDS];
  Value *operands = expr->count <= FEW_OPERANDS ? few : NEW_ARRAY(Value, expr->count);
  for (size_t i = 0; i < expr->count; i++)
    if (!evaluate(evaluator, expr->args[i], slots, &operands[i])) {
      *result = value_bool(false);
      return expr->kind == EXPR_IS && !evaluator->over_limit;
    }
  if (expr->kind == EXPR_PURE_CALL) return evaluate_pure_call(evaluator, expr, operands, result);
  return apply_operator(evaluator, expr, operands, result);
}

// As an operand of `? :` or `==>`, a conjunction of facts is a Bool.
static bool evaluate_star(Evaluator *evaluator, const Expr *expr, Value *slots, Value *result) {
  *result = value_bool(true);
  for (size_t i = 0; i < expr->count && result->boolean; i++)
    if (!evaluate(evaluator, expr->args[i], slots, result) ||
        !require_bool(evaluator, expr->args[i], *result))
      return false;
  return true;
}

bool evaluate(Evaluator *evaluator, const Expr *expr, Value *slots, Value *result) {
  switch (expr->kind) {
  case EXPR_LITERAL: *result = expr->value; return true;
  case EXPR_VARIABLE:
  case EXPR_RESULT:
  case EXPR_OLD: *result = slots[expr->slot]; return true;
  case EXPR_LOGICAL:
    // Where the case that holds does not name it: in a pure function's body it is null by
    // definition, and in a contract it may be anything, null included.
    *result = is_bound(slots[expr->slot]) ? slots[expr->slot] : value_null();
    return true;
  case EXPR_FORALL:
  case EXPR_EXISTS_IN: return evaluate_quantifier(evaluator, expr, slots, result);
  case EXPR_EMP:
  case EXPR_STAR: return evaluate_star(evaluator, expr, slots, result);
  default:
    return is_lazy(expr) ? evaluate_lazy(evaluator, expr, slots, result)
                         : evaluate_strict(evaluator, expr, slots, result);
  }
}
