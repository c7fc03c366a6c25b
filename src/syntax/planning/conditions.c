#include "syntax/planning/conditions.h"

Premise branch_premise(const Expr *branching, size_t branch) {
  if (branching->kind == EXPR_CASES) return (Premise){branching->args[branch], true};
  return (Premise){branching->args[0], branch == 0};
}

static bool is_same(const Expr *a, const Expr *b) {
  if (a->kind != b->kind || a->slot != b->slot || a->decl != b->decl || a->type != b->type ||
      a->natural != b->natural || !same_elements(a, b) || a->count != b->count ||
      !value_equal(a->value, b->value))
    return false;
  for (size_t i = 0; i < a->count; i++)
    if (!is_same(a->args[i], b->args[i])) return false;
  return true;
}

// A premise about `left == right`, `left < right`, or a Bool `left` of another form.
typedef struct {
  ExprKind kind;
  const Expr *left, *right;
  bool truth;
} Literal;

// Each rewriting keeps where the expression is defined.
static Literal literal_of(const Expr *expr, bool truth) {
  for (; expr->kind == EXPR_NOT; expr = expr->args[0]) truth = !truth;
  Expr *const *sides = expr->args;
  switch (expr->kind) {
  case EXPR_EQ:
  case EXPR_LT: return (Literal){expr->kind, sides[0], sides[1], truth};
  case EXPR_NE: return (Literal){EXPR_EQ, sides[0], sides[1], !truth};
  case EXPR_GE: return (Literal){EXPR_LT, sides[0], sides[1], !truth};
  case EXPR_GT: return (Literal){EXPR_LT, sides[1], sides[0], truth};
  case EXPR_LE: return (Literal){EXPR_LT, sides[1], sides[0], !truth};
  default: return (Literal){expr->kind, expr, expr, truth};
  }
}

static bool same_subject(Literal a, Literal b) {
  if (a.kind != b.kind) return false;
  if (is_same(a.left, b.left)) return a.left == a.right || is_same(a.right, b.right);
  return a.kind == EXPR_EQ && is_same(a.left, b.right) && is_same(a.right, b.left);
}

static bool decides_test(Premise premise, Literal test, bool *outcome) {
  const Expr *expr = premise.expr;
  Literal known = literal_of(expr, premise.truth);
  *outcome = known.truth == test.truth;
  if (same_subject(known, test)) return true;
  bool of_each_operand =
      premise.truth ? expr->kind == EXPR_STAR || expr->kind == EXPR_AND || expr->kind == EXPR_EXISTS
                    : expr->kind == EXPR_OR;
  for (size_t i = 0; of_each_operand && i < expr->count; i++)
    if (decides_test((Premise){expr->args[i], premise.truth}, test, outcome)) return true;
  return false;
}

bool premise_decides(Premise premise, const Expr *conjunct, const Expr **rest) {
  ExprKind kind = conjunct->kind;
  bool outcome = false;
  if ((kind != EXPR_IMPLIES && kind != EXPR_CONDITIONAL && kind != EXPR_OR) ||
      !decides_test(premise, literal_of(conjunct->args[0], true), &outcome))
    return false;
  size_t operand = outcome == (kind != EXPR_OR) ? 1 : 2;
  *rest = operand < conjunct->count ? conjunct->args[operand] : NULL;
  return true;
}
