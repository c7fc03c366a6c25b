#include "engine/expressions/eval.h"

#include "base/invariant.h"
#include "base/region.h"
#include "engine/expressions/collections.h"
#include "engine/expressions/pure.h"

static const char ILL_TYPED[] = "ExprEval";

Eval eval_in(Engine *engine, const State *state, Map env) {
  return (Eval){.engine = engine, .pc = state->pc, .env = env, .entry = state->entry};
}

void eval_need(Eval *eval, Term condition, const char *kind, const Expr *expr) {
  INVARIANT(condition->type == TYPE_BOOL);
  if (eval->guard) condition = term_implies(eval->guard, condition);
  if (!term_is_true(condition)) PUSH(&eval->checks, (Check){condition, kind, expr});
}

Term eval_typed(Eval *eval, Type type, Term operand, const Expr *expr) {
  if (operand->type == type) return operand;
  eval_need(eval, term_is(type, operand), ILL_TYPED, expr);
  return term_as(type, operand);
}

static Term all_checks(const Eval *eval) {
  if (eval->checks.count < 2)
    return eval->checks.count ? eval->checks.items[0].holds : term_bool(true);
  Term *all = NEW_ARRAY(Term, eval->checks.count);
  for (size_t i = 0; i < eval->checks.count; i++) all[i] = eval->checks.items[i].holds;
  return term_all(all, eval->checks.count);
}

// That evaluation has come this far.
static Term reached(const Eval *eval) {
  Term here = eval->guard ? term_and(eval->guard, all_checks(eval)) : all_checks(eval);
  return eval->outer ? term_and(eval->outer, here) : here;
}

// An evaluation whose checks do not escape.
static Eval nested(const Eval *eval) {
  Eval inner = *eval;
  inner.guard = NULL;
  inner.checks.items = NULL;
  inner.checks.count = inner.checks.capacity = 0;
  if (eval->applications || eval->given) inner.outer = reached(eval);
  return inner;
}

static Term arithmetic(ExprKind kind, Type type, Term a, Term b) {
  INVARIANT(type == TYPE_INT || type == TYPE_RAT);
  a = term_as(type, a);
  b = term_as(type, b);
  switch (kind) {
  case EXPR_NEG: return term_neg(a);
  case EXPR_ADD: return term_add(a, b);
  case EXPR_SUB: return term_sub(a, b);
  case EXPR_MUL: return term_mul(a, b);
  case EXPR_DIV: return term_div(a, b);
  case EXPR_MIN: return term_ite(term_le(a, b), a, b);
  case EXPR_MAX: return term_ite(term_le(a, b), b, a);
  case EXPR_LT: return term_lt(a, b);
  case EXPR_LE: return term_le(a, b);
  case EXPR_GT: return term_lt(b, a);
  case EXPR_GE: return term_le(b, a);
  default: UNREACHABLE();
  }
}

static Term both_are(Type type, Term a, Term b) {
  return term_and(term_is(type, a), term_is(type, b));
}

Term numeric_value(ExprKind kind, Term a, Term b) {
  if (term_is_false(both_are(TYPE_RAT, a, b))) return arithmetic(kind, TYPE_INT, a, b);
  if (term_is_false(both_are(TYPE_INT, a, b))) return arithmetic(kind, TYPE_RAT, a, b);
  return term_ite(term_is(TYPE_INT, a), arithmetic(kind, TYPE_INT, a, b),
                  arithmetic(kind, TYPE_RAT, a, b));
}

// The operators that take Ints or Rats.
static Term numeric(Eval *eval, const Expr *expr, Term a, Term b) {
  Term ints = both_are(TYPE_INT, a, b), rats = both_are(TYPE_RAT, a, b);
  eval_need(eval, term_or(ints, rats), ILL_TYPED, expr);
  if (expr->kind == EXPR_DIV) {
    Term int_zero = term_eq(b, term_int(0)), rat_zero = term_eq(b, term_constant(value_rat(0, 1)));
    Term zero = term_is_false(rats)   ? int_zero
                : term_is_false(ints) ? rat_zero
                                      : term_or(int_zero, rat_zero);
    eval_need(eval, term_not(zero), "DivisionByZero", expr);
  }
  return numeric_value(expr->kind, a, b);
}

static Term modulo(Eval *eval, const Expr *expr, const Term *args) {
  Term a = eval_typed(eval, TYPE_INT, args[0], expr), b = eval_typed(eval, TYPE_INT, args[1], expr);
  eval_need(eval, term_ne(b, term_int(0)), "DivisionByZero", expr);
  return term_mod(a, b);
}

static Term bit_operation(Eval *eval, const Expr *expr, const Term *args) {
  Term a = eval_typed(eval, TYPE_INT, args[0], expr);
  if (expr->kind == EXPR_BIT_NOT) return term_bit_not(a);
  Term b = eval_typed(eval, TYPE_INT, args[1], expr);
  switch (expr->kind) {
  case EXPR_BIT_AND: return term_bit_and(a, b);
  case EXPR_BIT_OR: return term_bit_or(a, b);
  case EXPR_BIT_XOR: return term_bit_xor(a, b);
  default:
    eval_need(eval, term_le(term_int(0), b), ILL_TYPED, expr);
    return (expr->kind == EXPR_SHIFT_LEFT ? term_mul : term_div)(a, term_power(b));
  }
}

static Term pure_call(Eval *eval, const Expr *expr, const Term *args) {
  INVARIANT(expr->decl->kind == DECL_PURE && expr->count == expr->decl->arity);
  if (eval->applications)
    PUSH(eval->applications, (Application){expr, duplicate(args, expr->count * sizeof *args),
                                           reached(eval), eval->binders});
  Denotation result = pure_apply(eval->engine, expr->decl, args);
  eval_need(eval, result.defined, ILL_TYPED, expr);
  return result.value;
}

Term eval_operator(Eval *eval, const Expr *expr, const Term *args) {
  if (is_bit_operation(expr->kind)) return bit_operation(eval, expr, args);
  if (is_collection_operator(expr->kind)) return eval_collection_operator(eval, expr, args);
  switch (expr->kind) {
  case EXPR_LIST: return term_list(args, expr->count);
  case EXPR_NOT: return term_not(eval_typed(eval, TYPE_BOOL, args[0], expr));
  case EXPR_NEG: return numeric(eval, expr, args[0], args[0]);
  case EXPR_MOD: return modulo(eval, expr, args);
  case EXPR_EQ: return term_eq(args[0], args[1]);
  case EXPR_NE: return term_ne(args[0], args[1]);
  case EXPR_IFF: {
    Term left = eval_typed(eval, TYPE_BOOL, args[0], expr);
    return term_eq(left, eval_typed(eval, TYPE_BOOL, args[1], expr));
  }
  case EXPR_OFFSET:
    return term_ite(term_is(TYPE_INT, args[0]), term_add(term_as(TYPE_INT, args[0]), args[1]),
                    args[0]);
  case EXPR_PURE_CALL: return pure_call(eval, expr, args);
  default: return numeric(eval, expr, args[0], args[1]);
  }
}

// Evaluates an operand that is reached only where `condition` holds.
static Term guarded(Eval *eval, Term condition, const Expr *expr, const Expr *needs_bool) {
  INVARIANT(condition->type == TYPE_BOOL);
  if (term_is_false(condition)) return term_bool(false);
  Term outer = eval->guard;
  eval->guard = outer ? term_and(outer, condition) : condition;
  Term value = eval_expr(eval, expr);
  if (needs_bool) value = eval_typed(eval, TYPE_BOOL, value, needs_bool);
  eval->guard = outer;
  return value;
}

static Term short_circuit(Eval *eval, const Expr *expr) {
  INVARIANT(expr->count == (expr->kind == EXPR_CONDITIONAL ? 3U : 2U));
  Term test = eval_typed(eval, TYPE_BOOL, eval_expr(eval, expr->args[0]), expr);
  switch (expr->kind) {
  case EXPR_AND: return term_and(test, guarded(eval, test, expr->args[1], expr));
  case EXPR_OR: return term_or(test, guarded(eval, term_not(test), expr->args[1], expr));
  case EXPR_IMPLIES: return term_implies(test, guarded(eval, test, expr->args[1], expr));
  default: {
    Term then = guarded(eval, test, expr->args[1], NULL);
    return term_ite(test, then, guarded(eval, term_not(test), expr->args[2], NULL));
  }
  }
}

Term binder_close(const Binder *binder, Term body) {
  if (binder->set) return term_every(binder->index, binder->set, body);
  return term_forall(binder->index, binder->from, binder->to, body);
}

// The quantifier's own variable is `member`, a term over that of the binder.
static Term quantify(const Eval *eval, const Expr *expr, Binder binder, Term member) {
  Eval inner = nested(eval);
  inner.env = map_put(inner.env, expr->slot, member);
  if (eval->applications) {
    binder.outer = eval->binders;
    inner.binders = duplicate(&binder, sizeof binder);
    inner.outer = binder.set ? term_and(inner.outer, term_has(binder.index, binder.set))
                             : ALL_OF(inner.outer, term_le(binder.from, binder.index),
                                      term_lt(binder.index, binder.to));
  }
  Term body = holds(&inner, binder_body(expr));
  if (expr->kind == EXPR_FORALL) return binder_close(&binder, body);
  return term_not(binder_close(&binder, term_not(body)));
}

static Term over_collection(Eval *eval, const Expr *expr, Term collection, const Term *args) {
  (void)args;
  if (collection->type == TYPE_LIST) {
    Term zero = term_int(0), length = term_len(collection), index = term_fresh(TYPE_INT, "#i");
    return quantify(eval, expr, (Binder){index, zero, .to = length}, term_nth(collection, index));
  }
  Term set = collection->type == TYPE_MAP ? term_keys(collection) : collection;
  Term member = term_fresh(TYPE_ANY, expr->owner->slot_names.items[expr->slot]);
  return quantify(eval, expr, (Binder){member, .set = set}, member);
}

static Term quantifier(Eval *eval, const Expr *expr) {
  Term first = eval_expr(eval, expr->args[0]);
  if (!binds_a_range(expr))
    return eval_by_type(eval, expr, ANY_COLLECTION, first, NULL, over_collection);
  Term last = eval_expr(eval, expr->args[1]);
  Term from = eval_typed(eval, TYPE_INT, first, expr), to = eval_typed(eval, TYPE_INT, last, expr);
  Term index = term_fresh(TYPE_INT, expr->owner->slot_names.items[expr->slot]);
  return quantify(eval, expr, (Binder){index, from, .to = to}, index);
}

Term eval_type_test(const Expr *expr, Term value) {
  INVARIANT(expr->kind == EXPR_IS);
  if (expr->natural) return term_is_nat(value);
  if (!expr->element) return expr->type == TYPE_ANY ? term_bool(true) : term_is(expr->type, value);
  Term list = term_as(TYPE_LIST, value), index = term_fresh(TYPE_INT, "#i");
  Term each = eval_type_test(expr->element, term_nth(list, index));
  return term_and(term_is(TYPE_LIST, value), term_forall(index, term_int(0), term_len(list), each));
}

Term with_known_type(const Eval *eval, Term term) {
  if (term->type != TYPE_ANY) return term;
  Term normal = pc_simplify(eval->pc, term);
  if (normal->kind != TERM_CONSTANT || term->kind != TERM_VARIABLE || eval->engine->mode != MODE_UX)
    return normal;
  return normal->type == TYPE_NULL ? term : term_as(normal->type, term);
}

// A logical variable of a pure function has a value for each case of the `requires`. This leaves
// out those of the cases in which evaluation does not come this far.
static Term in_reached_cases(const Eval *eval, Term value) {
  const Pc *pc = pc_assume(eval->pc, term_and(eval->given, reached(eval)));
  while (pc && value->kind == TERM_ITE) {
    if (pc_entails(pc, value->args[0], EFFORT_QUICK))
      value = value->args[1];
    else if (pc_entails(pc, term_not(value->args[0]), EFFORT_QUICK))
      value = value->args[2];
    else
      break;
  }
  return value;
}

static Term variable(const Eval *eval, Map env, const Expr *expr) {
  AUDIT(expr->slot < expr->owner->slot_names.count);
  Term value = map_get(env, expr->slot);
  if (value && eval->given && value->kind == TERM_ITE) value = in_reached_cases(eval, value);
  if (value) return with_known_type(eval, value);
  // A logical variable that this branch of its assertion did not name may be anything.
  return expr->kind == EXPR_LOGICAL ? term_fresh(TYPE_ANY, expr->name) : term_null();
}

static Term strict(Eval *eval, const Expr *expr) {
  Term *args = NEW_ARRAY(Term, expr->count);
  for (size_t i = 0; i < expr->count; i++) args[i] = eval_expr(eval, expr->args[i]);
  return with_known_type(eval, eval_operator(eval, expr, args));
}

Term eval_expr(Eval *eval, const Expr *expr) {
  INVARIANT(!expr->spatial && !expr->has_call);
  switch (expr->kind) {
  case EXPR_LITERAL: return term_constant(expr->value);
  case EXPR_TERM: return term_substitute(expr->term, eval->env);
  case EXPR_VARIABLE:
  case EXPR_LOGICAL:
  case EXPR_RESULT: return variable(eval, eval->env, expr);
  case EXPR_OLD: return variable(eval, eval->entry, expr);
  case EXPR_AND:
  case EXPR_OR:
  case EXPR_IMPLIES:
  case EXPR_CONDITIONAL: return short_circuit(eval, expr);
  case EXPR_IS: {
    Denotation operand = denote(eval, expr->args[0]);
    return term_and(operand.defined, eval_type_test(expr, operand.value));
  }
  case EXPR_FORALL:
  case EXPR_EXISTS_IN: return quantifier(eval, expr);
  case EXPR_EMP:
  case EXPR_STAR: return holds(eval, expr);
  default: return strict(eval, expr);
  }
}

Denotation denote(const Eval *eval, const Expr *expr) {
  Eval inner = nested(eval);
  Term value = eval_expr(&inner, expr);
  return (Denotation){value, all_checks(&inner)};
}

Term holds(const Eval *eval, const Expr *expr) {
  if (expr->kind == EXPR_EMP) return term_bool(true);
  if (expr->kind == EXPR_STAR) {
    Term *all = NEW_ARRAY(Term, expr->count);
    for (size_t i = 0; i < expr->count; i++) all[i] = holds(eval, expr->args[i]);
    return term_all(all, expr->count);
  }
  Denotation result = denote(eval, expr);
  return ALL_OF(result.defined, term_is(TYPE_BOOL, result.value), term_as(TYPE_BOOL, result.value));
}

Term *denote_operands(const Eval *eval, const Expr *expr, size_t count, Term *defined) {
  INVARIANT(count <= expr->count);
  Eval inner = nested(eval);
  Term *args = NEW_ARRAY(Term, count);
  for (size_t i = 0; i < count; i++) args[i] = eval_expr(&inner, expr->args[i]);
  *defined = all_checks(&inner);
  return args;
}

Map env_of_arguments(const Decl *decl, const Term *args) {
  size_t count = decl->kind == DECL_PREDICATE ? decl->ins : decl->arity;
  Map env = NULL;
  for (Slot slot = 0; slot < count; slot++) env = map_put(env, slot, args[slot]);
  return env;
}

Map env_without(Map env, Slots slots) {
  EACH (slot, slots) env = map_remove(env, *slot);
  return env;
}

Map env_complete(Map env, const Decl *decl, Slots slots) {
  EACH (slot, slots)
    if (!map_get(env, *slot))
      env = map_put(env, *slot, term_fresh(TYPE_ANY, decl->slot_names.items[*slot]));
  return env;
}
