#include "engine/expressions/collections.h"

#include "base/invariant.h"
#include "base/region.h"
#include "logic/theory.h"

static const char OUT_OF_RANGE[] = "IndexOutOfRange";

// The value of a term where it has that type. So a list that is updated again and again does not
// drag along the case in which it was a map.
static Term narrowed(Type type, Term term) {
  for (size_t i = 1; term->kind == TERM_ITE && i <= 2; i++)
    if (term_is_false(term_is(type, term->args[i]))) return narrowed(type, term->args[3 - i]);
  return term_as(type, term);
}

Term eval_by_type(Eval *eval, const Expr *expr, unsigned types, Term collection, const Term *args,
                  OnCollection operation) {
  Type cases[TYPE_ANY];
  size_t count = 0;
  for (Type type = TYPE_LIST; type < TYPE_ANY; type++)
    if ((types & 1U << type) && !term_is_false(term_is(type, collection))) cases[count++] = type;
  if (count < 2)
    return operation(eval, expr, eval_typed(eval, count ? cases[0] : TYPE_LIST, collection, expr),
                     args);
  Term fits = term_bool(false), outer = eval->guard, value = NULL;
  for (size_t i = 0; i < count; i++) fits = term_or(fits, term_is(cases[i], collection));
  eval_need(eval, fits, "ExprEval", expr);
  while (count--) {
    Term test = term_is(cases[count], collection);
    eval->guard = outer ? term_and(outer, test) : test;
    Term own = operation(eval, expr, narrowed(cases[count], collection), args);
    value = value ? term_ite(test, own, value) : own;
  }
  eval->guard = outer;
  return value;
}

static Term list_access(Eval *eval, const Expr *expr, Term list, const Term *args) {
  Term length = term_len(list), zero = term_int(0);
  if (expr->kind == EXPR_HEAD || expr->kind == EXPR_TAIL) {
    eval_need(eval, term_lt(zero, length), OUT_OF_RANGE, expr);
    return expr->kind == EXPR_HEAD ? term_nth(list, zero) : term_slice(list, term_int(1), length);
  }
  Term index = eval_typed(eval, TYPE_INT, args[1], expr);
  if (expr->kind == EXPR_SLICE) {
    Term end = eval_typed(eval, TYPE_INT, args[2], expr);
    eval_need(eval, ALL_OF(term_le(zero, index), term_le(index, end), term_le(end, length)),
              OUT_OF_RANGE, expr);
    return term_slice(list, index, end);
  }
  eval_need(eval, term_and(term_le(zero, index), term_lt(index, length)), OUT_OF_RANGE, expr);
  return expr->kind == EXPR_INDEX ? term_nth(list, index) : term_update(list, index, args[2]);
}

static Term access(Eval *eval, const Expr *expr, Term collection, const Term *args) {
  const Theory *theory = theory_of_type(collection->type);
  if (expr->kind == EXPR_LEN) return theory->size(collection);
  if (expr->kind == EXPR_IN) return theory->contains(args[0], collection);
  if (collection->type == TYPE_LIST) return list_access(eval, expr, collection, args);
  if (expr->kind == EXPR_UPDATE) return term_put(collection, args[1], args[2]);
  eval_need(eval, theory->contains(args[1], collection), OUT_OF_RANGE, expr);
  return term_get(collection, args[1]);
}

static unsigned accessed_types(const Expr *expr) {
  if (!takes_sets(expr)) return 1U << TYPE_LIST;
  if (expr->kind == EXPR_LEN || expr->kind == EXPR_IN) return ANY_COLLECTION;
  bool by_key = expr->kind == EXPR_INDEX || expr->kind == EXPR_UPDATE;
  return 1U << TYPE_LIST | (by_key ? 1U << TYPE_MAP : 0);
}

static Term is_pair(Term value) {
  return term_and(term_is(TYPE_LIST, value), term_eq(term_len(value), term_int(2)));
}

static Term are_pairs(Term list) {
  if (list->kind != TERM_LIST) {
    Term index = term_fresh(TYPE_INT, "#i");
    return term_forall(index, term_int(0), term_len(list), is_pair(term_nth(list, index)));
  }
  Term *each = NEW_ARRAY(Term, list->count);
  for (uint32_t i = 0; i < list->count; i++) each[i] = is_pair(list->args[i]);
  return term_all(each, list->count);
}

// A built-in function that is one operator of a theory, and is defined at that operator's types.
static Term apply(Eval *eval, const Expr *expr, TermKind kind, const Term *args) {
  Term typed[2];
  INVARIANT(expr->count <= COUNT_OF(typed));
  for (size_t i = 0; i < expr->count; i++) {
    Type type = operand_type(operator_of(kind), i);
    typed[i] = type == TYPE_ANY ? args[i] : eval_typed(eval, type, args[i], expr);
    if (kind == TERM_MAP) eval_need(eval, are_pairs(typed[i]), "ExprEval", expr);
  }
  return theory_apply(kind, typed, expr->count);
}

bool is_collection_operator(ExprKind kind) {
  return (kind >= EXPR_IN && kind <= EXPR_REPEAT) || is_collection_function(kind);
}

Term eval_collection_operator(Eval *eval, const Expr *expr, const Term *args) {
  switch (expr->kind) {
  case EXPR_CONS: return term_cons(args[0], eval_typed(eval, TYPE_LIST, args[1], expr));
  case EXPR_CONCAT: return apply(eval, expr, TERM_CONCAT, args);
  case EXPR_REPEAT:
    eval_need(eval, term_is_nat(args[1]), "ExprEval", expr);
    return term_repeat(args[0], args[1]);
  case EXPR_COUNT: return apply(eval, expr, TERM_COUNT, args);
  case EXPR_PERM: return apply(eval, expr, TERM_PERM, args);
  case EXPR_SET: return apply(eval, expr, TERM_SET, args);
  case EXPR_UNION: return apply(eval, expr, TERM_UNION, args);
  case EXPR_INTER: return apply(eval, expr, TERM_INTER, args);
  case EXPR_MINUS: return apply(eval, expr, TERM_MINUS, args);
  case EXPR_SUBSET: {
    Term part = eval_typed(eval, TYPE_SET, args[0], expr);
    return term_subset(part, eval_typed(eval, TYPE_SET, args[1], expr));
  }
  case EXPR_MAP: return apply(eval, expr, TERM_MAP, args);
  case EXPR_REMOVE: return apply(eval, expr, TERM_REMOVE, args);
  case EXPR_KEYS: return apply(eval, expr, TERM_KEYS, args);
  default:
    return eval_by_type(eval, expr, accessed_types(expr), args[expr->kind == EXPR_IN], args,
                        access);
  }
}
