// The forms that stand for others. Each function resolves the operands of `expr`, and rewrites it
// in place. What it makes has the span of the text that it comes from.
#pragma once

#include "syntax/resolution/resolve.h"

// expand.c

void expand_chain(Resolver *resolver, Expr *expr);
void expand_suffix(Resolver *resolver, Expr *expr);

// An expression whose operands are resolved already.
Expr *make_expr(Resolver *resolver, ExprKind kind, Span span, size_t count, Expr *const *args);
Expr *make_literal(Resolver *resolver, Span span, Value value);
void rewrite(Expr *expr, ExprKind kind, Exprs args);
// Another expression for the value of `*first`, to be evaluated after it. It repeats no effect.
Expr *value_again(Resolver *resolver, Expr **first);
// Makes `*first` keep its value in a hidden variable, and gives the expression that takes it.
Expr *keep_value(Resolver *resolver, Expr **first);

// records.c

void expand_field(Resolver *resolver, Expr *expr);
void expand_field_write(Resolver *resolver, Expr *expr);
void expand_new(Resolver *resolver, Expr *expr);
// `Node(p; …)` and `p.next |-> v`. False if the EXPR_NAMED is neither.
bool expand_record_assertion(Resolver *resolver, Expr *expr, bool asserted);
