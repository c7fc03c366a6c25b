// Constants: their checks, and their values in place of their names.
#include "base/region.h"
#include "syntax/load.h"
#include "syntax/resolution/resolve.h"

static bool check_constant(Resolver *resolver, Constant *constant, Span use);

// Adds the size and the height of a part that lies `depth` levels down.
static bool measure(Resolver *resolver, Constant *whole, size_t size, size_t depth) {
  whole->size += size;
  if (depth > whole->height) whole->height = depth;
  if (whole->size <= LIMIT_TREE_NODES && whole->height <= LIMIT_TREE_HEIGHT) return true;
  refuse(resolver->errors, "Limit", whole->name_span,
         "`%s` is too large, with the constants in it written out", whole->name);
  return false;
}

static bool check_name(Resolver *resolver, Constant *whole, const Expr *name, size_t depth) {
  Constant *named = constant_named(resolver->program, name->name);
  if (named)
    return check_constant(resolver, named, name->span) &&
           measure(resolver, whole, named->size, depth + named->height);
  refuse(resolver->errors, "UnknownName", name->span, "unknown constant `%s`", name->name);
  return false;
}

static bool check_value(Resolver *resolver, Constant *whole, const Expr *expr, size_t depth) {
  bool is_operator = (expr->kind >= EXPR_LIST && expr->kind < EXPR_FORALL) ||
                     expr->kind == EXPR_CHAIN || expr->kind == EXPR_SUFFIX;
  if (!is_operator && expr->kind != EXPR_LITERAL && expr->kind != EXPR_VARIABLE) {
    refuse(
        resolver->errors, "Misplaced", expr->span,
        "a constant is made of literals, operators and other constants, and `%s` is none of them",
        excerpt(expr->span));
    return false;
  }
  if (!resolver_descend(resolver, expr->span)) return false;
  bool sound = expr->kind == EXPR_VARIABLE ? check_name(resolver, whole, expr, depth)
                                           : measure(resolver, whole, 1, depth);
  for (size_t i = 0; sound && i < expr->count; i++)
    sound = check_value(resolver, whole, expr->args[i], depth + 1);
  resolver->height--;
  return sound;
}

static bool check_constant(Resolver *resolver, Constant *constant, Span use) {
  if (constant->status == CONSTANT_OPEN)
    refuse(resolver->errors, "Circular", use, "the constant `%s` depends on itself",
           constant->name);
  if (constant->status == CONSTANT_UNCHECKED) {
    constant->status = CONSTANT_OPEN;
    bool sound = check_value(resolver, constant, constant->value, 1);
    constant->status = sound ? CONSTANT_SOUND : CONSTANT_REFUSED;
  }
  return constant->status == CONSTANT_SOUND;
}

void check_constants(Resolver *resolver) {
  EACH (constant, resolver->program->constants)
    check_constant(resolver, *constant, (*constant)->name_span);
}

static Expr *written_out(const Program *program, const Expr *expr, Span span) {
  while (expr->kind == EXPR_VARIABLE) expr = constant_named(program, expr->name)->value;
  Expr *copy = duplicate(expr, sizeof *expr);
  copy->span = span;
  copy->args = NEW_ARRAY(Expr *, expr->count);
  for (size_t i = 0; i < expr->count; i++)
    copy->args[i] = written_out(program, expr->args[i], span);
  return copy;
}

void expand_constant(Resolver *resolver, Expr *use, const Constant *constant) {
  bool usable =
      constant->status == CONSTANT_SOUND && resolver_make(resolver, constant->size, use->span);
  *use = usable ? *written_out(resolver->program, constant->value, use->span)
                : *expr_literal(use->span, value_null());
}
