#include "syntax/resolution/expand.h"

#include "base/region.h"

Expr *make_expr(Resolver *resolver, ExprKind kind, Span span, size_t count, Expr *const *args) {
  Expr *expr = expr_new(kind, span, count, args);
  decl_add_expr(resolver->decl, expr);
  summarise(expr);
  return expr;
}

Expr *make_literal(Resolver *resolver, Span span, Value value) {
  Expr *literal = make_expr(resolver, EXPR_LITERAL, span, 0, NULL);
  literal->value = value;
  return literal;
}

void rewrite(Expr *expr, ExprKind kind, Exprs args) {
  expr->kind = kind;
  expr->name = NULL;
  expr->index = 0;
  expr->args = duplicate(args.items, args.count * sizeof *args.items);
  expr->count = args.count;
}

static Expr *copy_of(Resolver *resolver, const Expr *expr) {
  if (resolver->too_tall || !resolver_make(resolver, 1, expr->span))
    return make_literal(resolver, expr->span, value_null());
  Expr *copy = duplicate(expr, sizeof *expr);
  decl_add_expr(resolver->decl, copy);
  copy->args = NEW_ARRAY(Expr *, expr->count);
  for (size_t i = 0; i < expr->count; i++) copy->args[i] = copy_of(resolver, expr->args[i]);
  return copy;
}

// The variable is named after the text, for a message that shows it.
Expr *keep_value(Resolver *resolver, Expr **first) {
  Span span = (*first)->span;
  Expr *take = make_expr(resolver, EXPR_TAKE, span, 0, NULL);
  *first = make_expr(resolver, EXPR_KEEP, span, 1, first);
  (*first)->slot = take->slot =
      decl_add_slot(resolver->decl, intern(format("(%s)", excerpt(span))));
  return take;
}

// No expression assigns a variable of the program, so one with no effect can be evaluated twice.
Expr *value_again(Resolver *resolver, Expr **first) {
  return (*first)->has_call ? keep_value(resolver, first) : copy_of(resolver, *first);
}

void expand_chain(Resolver *resolver, Expr *expr) {
  Expr *earlier = expr->args[0], *link = expr->args[1];
  resolve_operand(resolver, earlier);
  if (resolver->too_tall) return;
  Expr *last = earlier->kind == EXPR_AND ? earlier->args[1] : earlier;
  Expr *sides[] = {value_again(resolver, &last->args[1]), link->args[1]};
  resolve_operand(resolver, sides[1]);
  expr->kind = EXPR_AND;
  expr->args[1] = make_expr(resolver, link->kind, link->span, 2, sides);
}

void expand_suffix(Resolver *resolver, Expr *expr) {
  resolve_operand(resolver, expr->args[0]);
  resolve_operand(resolver, expr->args[1]);
  Expr *list = value_again(resolver, &expr->args[0]);
  Expr *args[] = {expr->args[0], expr->args[1],
                  make_expr(resolver, EXPR_LEN, expr->span, 1, &list)};
  rewrite(expr, EXPR_SLICE, (Exprs){args, 3, 3});
}
