// Follows a failure down through connectives, quantifiers and pure functions to the part that is
// not proved. An operator says what it needs by being evaluated on unknowns, so none is known here.
#include "verify/explanation/lack.h"

#include "base/region.h"
#include "engine/expressions/collections.h"
#include "engine/expressions/eval.h"
#include "logic/boolean.h"
#include "syntax/errors.h"

#include <string.h>

// Where the descent stands.
typedef struct Scope {
  Eval eval;
  bool quantified;
  const Decl *entered; // the pure function whose text is being read, or NULL
  const struct Scope *caller;
} Scope;

static Lack lack_in(Scope scope, const Expr *expr);

static bool is_proved(const Pc *pc, Term fact) { return pc_entails(pc, fact, EFFORT_FULL); }

static void add_conjuncts(Terms *parts, Term fact) {
  size_t width = junction_width(TERM_AND, fact);
  if (!width) PUSH(parts, fact);
  for (size_t i = 0; i < width; i++) add_conjuncts(parts, junction_operand(fact, i));
}

static bool is_about_types(Term fact) {
  if (fact->kind == TERM_IS) return true;
  if (fact->kind != TERM_AND && fact->kind != TERM_OR) return false;
  for (size_t i = 0; i < fact->count; i++)
    if (!is_about_types(fact->args[i])) return false;
  return true;
}

// Those about types come first, since the others mean nothing without them.
static Terms conjuncts_of(Term fact) {
  Terms all = {0}, sorted = {0};
  add_conjuncts(&all, fact);
  for (int types = 1; types >= 0; types--)
    EACH (part, all)
      if (is_about_types(*part) == types) PUSH(&sorted, *part);
  return sorted;
}

// `fact` is known not to be proved, so its last conjunct takes no query.
static Term first_unproved(const Pc *pc, Term fact) {
  Terms parts = conjuncts_of(fact);
  if (!parts.count) return fact;
  for (size_t i = 0; i + 1 < parts.count; i++)
    if (!is_proved(pc, parts.items[i])) return parts.items[i];
  return parts.items[parts.count - 1];
}

static bool equates(Term fact, Term value) {
  if (fact->kind != TERM_EQ) return false;
  Term form = fact->args[0];
  for (size_t i = 0; form->kind == TERM_SUM && i < form->count; i++)
    if (form->args[i] == value) return true;
  return form == value || fact->args[1] == value;
}

// `v == 1` is the conjuncts `v is Int` and an equation of Ints, but the user wrote it as one.
static Term with_equation(Term part, Term fact) {
  Terms parts = conjuncts_of(fact);
  EACH (other, parts)
    if (part->kind == TERM_IS && equates(*other, term_as(part->tested, part->args[0])))
      return term_and(part, *other);
  return part;
}

const char *type_phrase(Type type) {
  if (type == TYPE_NULL) return "null";
  return format("%s %s", type == TYPE_INT ? "an" : "a", type_name(type));
}

static unsigned tested_types(Term fact, Term operand) {
  if (fact->kind == TERM_IS) return fact->args[0] == operand ? 1U << fact->tested : 0;
  unsigned types = 0;
  for (size_t i = 0; i < fact->count; i++) types |= tested_types(fact->args[i], operand);
  return types;
}

// Blames `operand` if it may have none of the `types`, which are bits.
static bool blame_operand(Lack *lack, const Expr *operand, Term value, unsigned types) {
  Words phrases = {0};
  Terms tests = {0};
  for (Type type = 0; types >> type; type++) {
    if (!(types >> type & 1)) continue;
    PUSH(&phrases, type_phrase(type));
    PUSH(&tests, term_is(type, value));
  }
  if (!tests.count || is_proved(lack->pc, term_any(tests.items, tests.count))) return false;
  lack->operand = operand;
  lack->value = value;
  lack->wanted = words_joined(phrases, "or");
  lack->fact = tests.items[0];
  lack->text = format("%s is %s", span_text(operand->span), type_name((Type)__builtin_ctz(types)));
  return true;
}

// `need` is over `unknowns`, which stand for `args`. Where each operand may have its type by
// itself, they differ, and one whose type is not known is to blame before one whose type is.
static void blame_types(Lack *lack, Term need, const Term *unknowns, const Term *args, Map actual) {
  const Expr *expr = lack->expr;
  for (int known = 0; known <= 1; known++)
    for (size_t i = 0; i < expr->count; i++) {
      if ((pc_simplify(lack->pc, args[i])->type != TYPE_ANY) != known) continue;
      Map others = map_remove(actual, unknowns[i]->id);
      Term own = pc_simplify(lack->pc, term_substitute(need, others));
      if (blame_operand(lack, expr->args[i], args[i], tested_types(own, unknowns[i]))) return;
    }
  for (size_t i = 0; i < expr->count; i++)
    if (blame_operand(lack, expr->args[i], args[i], tested_types(need, unknowns[i]))) return;
}

// Whether some of the first `count` operands may have none of the `types`.
static bool blame_any(Lack *lack, const Term *args, size_t count, unsigned types) {
  for (size_t i = 0; i < count; i++)
    if (blame_operand(lack, lack->expr->args[i], args[i], types)) return true;
  return false;
}

static const char *operand_name(const Expr *expr, const Expr *operand) {
  if (expr->kind == EXPR_SLICE && operand->span.end == expr->span.end) // the end of `xs[a..]`
    return format("len(%s)", span_text(operand->args[0]->span));
  const char *text = span_text(operand->span);
  bool loose = operand->count && operand->kind >= EXPR_EQ && operand->kind <= EXPR_CONCAT;
  return loose ? format("(%s)", text) : text;
}

// An operator on several types needs something of each. Only that of the operands' own is kept.
static Term for_actual_types(const Pc *pc, Term need, Map actual) {
  size_t width = junction_width(TERM_OR, need);
  if (!width || is_about_types(need)) return need;
  Terms kept = {0};
  for (size_t i = 0; i < width; i++) {
    Term part = junction_operand(need, i);
    bool excuses = part->kind == TERM_NOT && part->args[0]->kind == TERM_IS;
    if (!excuses || !is_proved(pc, term_substitute(part->args[0], actual))) PUSH(&kept, part);
  }
  return kept.count ? term_any(kept.items, kept.count) : need;
}

// What a strict operator lacks to be defined on `args`. Its `fact` is NULL if it lacks nothing.
static Lack lack_of_operator(Scope scope, const Expr *expr, const Term *args) {
  Lack lack = {.pc = scope.eval.pc, .expr = expr, .quantified = scope.quantified};
  Term *unknowns = NEW_ARRAY(Term, expr->count);
  Names names = {.ascending = true};
  Map actual = NULL;
  for (size_t i = 0; i < expr->count; i++) {
    unknowns[i] = term_fresh(TYPE_ANY, "operand");
    names_bind(&names, unknowns[i], operand_name(expr, expr->args[i]));
    actual = map_put(actual, unknowns[i]->id, args[i]);
  }
  Eval general = {.engine = scope.eval.engine, .pc = pc_true()};
  eval_operator(&general, expr, unknowns);
  EACH (check, general.checks) {
    Terms needs = conjuncts_of(for_actual_types(lack.pc, check->holds, actual));
    EACH (need, needs) {
      Term fact = term_substitute(*need, actual);
      if (is_proved(lack.pc, fact)) continue;
      lack.fact = fact;
      lack.text = term_show(&names, *need);
      if (is_about_types(*need)) blame_types(&lack, *need, unknowns, args, actual);
      return lack;
    }
  }
  return lack;
}

static bool may_enter(const Scope *scope, const Decl *function) {
  for (; scope; scope = scope->caller)
    if (scope->entered == function) return false;
  // The logical variables of a `requires` get their values only within the function's own terms.
  return !function->specs.count || !function->specs.items[0].requires.binds.count;
}

static Scope entering(const Scope *scope, const Decl *function, const Term *args) {
  Scope inner = {scope->eval, scope->quantified, function, scope};
  inner.eval.env = inner.eval.entry = env_of_arguments(function, args);
  return inner;
}

static Lack lack_of_operands(Scope scope, const Expr *expr, const Term *args) {
  const Decl *function = expr->kind == EXPR_PURE_CALL ? expr->decl : NULL;
  if (function && function->specs.count && may_enter(&scope, function)) {
    Scope inner = entering(&scope, function, args);
    const Expr *requires = function->specs.items[0].requires.expr;
    if (!is_proved(scope.eval.pc, holds(&inner.eval, requires))) return lack_in(inner, requires);
  }
  return lack_of_operator(scope, expr, args);
}

static bool is_strict(const Expr *expr) {
  switch (expr->kind) {
  case EXPR_AND:
  case EXPR_OR:
  case EXPR_IMPLIES:
  case EXPR_CONDITIONAL:
  case EXPR_IS:
  case EXPR_STAR: return false;
  default: return expr->count && !is_binder(expr->kind);
  }
}

static Scope assuming(Scope scope, Term fact) {
  const Pc *pc = pc_assume(scope.eval.pc, fact);
  if (pc) scope.eval.pc = pc;
  return scope;
}

// `failing` also says that the tests around `expr` let it be evaluated. `args` may be NULL.
static Lack lack_of_undefined(Scope scope, Term failing, const Expr *expr, const Term *args) {
  if (!is_strict(expr) || (expr->has_call && !args)) return (Lack){0};
  Term defined;
  if (!args) args = denote_operands(&scope.eval, expr, expr->count, &defined);
  return lack_of_operands(assuming(scope, failing), expr, args);
}

static Lack lack_in_conjunction(Scope scope, const Expr *expr) {
  for (size_t i = 0; i + 1 < expr->count; i++) {
    Term part = holds(&scope.eval, expr->args[i]);
    if (!is_proved(scope.eval.pc, part)) return lack_in(scope, expr->args[i]);
    scope = assuming(scope, part);
  }
  return lack_in(scope, expr->args[expr->count - 1]);
}

static Lack lack_in_branches(Scope scope, const Expr *expr, Term test) {
  Term then = term_implies(test, holds(&scope.eval, expr->args[1]));
  if (expr->kind == EXPR_IMPLIES || !is_proved(scope.eval.pc, then))
    return lack_in(assuming(scope, test), expr->args[1]);
  return lack_in(assuming(scope, term_not(test)), expr->args[2]);
}

static Scope at_any_index(Scope scope, const Expr *forall, const Term *range) {
  Term index = term_fresh(TYPE_INT, forall->owner->slot_names.items[forall->slot]);
  scope.eval.env = map_put(scope.eval.env, forall->slot, index);
  scope.quantified = true;
  return assuming(scope, term_and(term_le(range[0], index), term_lt(index, range[1])));
}

static Scope at_any_member(Scope scope, const Expr *forall, Term collection) {
  Symbol name = forall->owner->slot_names.items[forall->slot];
  Term member = term_fresh(TYPE_ANY, name);
  scope.eval.env = map_put(scope.eval.env, forall->slot, member);
  scope.quantified = true;
  if (collection->type == TYPE_MAP) collection = term_keys(collection);
  if (collection->type == TYPE_SET) return assuming(scope, term_has(member, collection));
  Term index = term_fresh(TYPE_INT, name);
  return assuming(scope, ALL_OF(term_le(term_int(0), index), term_lt(index, term_len(collection)),
                                term_eq(member, term_nth(collection, index))));
}

// Its `fact` is NULL if no part of the quantifier is to blame. `args` are what it ranges over.
static Lack lack_in_quantifier(Scope scope, const Expr *expr, const Term *args) {
  Lack lack = {.pc = scope.eval.pc, .expr = expr, .quantified = scope.quantified};
  unsigned types = binds_a_range(expr) ? 1U << TYPE_INT : ANY_COLLECTION;
  if (blame_any(&lack, args, expr->count - 1, types) || expr->kind != EXPR_FORALL) return lack;
  Term first = pc_simplify(lack.pc, args[0]);
  if (!binds_a_range(expr) && first->type == TYPE_ANY) return lack;
  lack = lack_in(binds_a_range(expr) ? at_any_index(scope, expr, args)
                                     : at_any_member(scope, expr, first),
                 binder_body(expr));
  lack.for_all = holds(&scope.eval, expr);
  return lack;
}

// The operands that are evaluated whatever their values.
static size_t leading_operands(const Expr *expr) {
  if (is_binder(expr->kind)) return expr->count - 1;
  return is_strict(expr) ? expr->count : expr->kind != EXPR_IS && expr->count;
}

// The first of those that may be undefined, if there is one.
static bool find_undefined(Scope scope, const Expr *expr, Lack *lack) {
  Eval eval = scope.eval;
  for (size_t i = 0; i < leading_operands(expr); i++) eval_expr(&eval, expr->args[i]);
  EACH (check, eval.checks) {
    if (is_proved(eval.pc, check->holds)) continue;
    *lack = lack_of_undefined(scope, term_not(check->holds), check->expr, NULL);
    return lack->fact != NULL;
  }
  return false;
}

// `expr` owns no memory, and is known not to be proved.
static Lack lack_in(Scope scope, const Expr *expr) {
  if (expr->kind == EXPR_AND || expr->kind == EXPR_STAR) return lack_in_conjunction(scope, expr);
  Lack lack;
  if (find_undefined(scope, expr, &lack)) return lack;
  Term defined;
  const Term *args = denote_operands(&scope.eval, expr, leading_operands(expr), &defined);
  if (is_strict(expr) && (lack = lack_of_operands(scope, expr, args)).fact) return lack;
  if (expr->kind == EXPR_IMPLIES || expr->kind == EXPR_CONDITIONAL)
    return lack_in_branches(scope, expr, term_as(TYPE_BOOL, args[0]));
  if (is_binder(expr->kind) && (lack = lack_in_quantifier(scope, expr, args)).fact) return lack;
  if (expr->kind == EXPR_PURE_CALL && may_enter(&scope, expr->decl))
    return lack_in(entering(&scope, expr->decl, args), expr->decl->value);
  return (Lack){.pc = scope.eval.pc,
                .fact = holds(&scope.eval, expr),
                .text = span_text(expr->span),
                .expr = expr,
                .env = scope.eval.env,
                .quantified = scope.quantified};
}

static bool is_known(const Expr *expr, Map env) {
  if (expr->kind == EXPR_LOGICAL) return map_get(env, expr->slot) != NULL;
  if (is_binder(expr->kind)) env = map_put(env, expr->slot, expr);
  for (size_t i = 0; i < expr->count; i++)
    if (!is_known(expr->args[i], env)) return false;
  return true;
}

Lack lack_of_mismatch(Engine *engine, const Mismatch *why) {
  if (!why->goal || !why->state) return (Lack){0};
  const Pc *pc = why->state->pc;
  // A goal that the solver gave up on would cost as much again for each part.
  if (why->limit) return (Lack){.pc = pc, .fact = why->goal};
  const Expr *inner = why->inner;
  Scope scope = {.eval = eval_in(engine, why->state, why->env)};
  if (inner && !inner->spatial && is_known(inner, why->env) &&
      !is_proved(pc, holds(&scope.eval, inner)))
    return lack_in(scope, inner);
  return (Lack){.pc = pc, .fact = with_equation(first_unproved(pc, why->goal), why->goal)};
}

static Lack lack_of_action(const Exit *fault) {
  Lack lack = {.pc = fault->before, .expr = fault->expr};
  lack.fact = first_unproved(lack.pc, term_not(fault->guard));
  if (!is_about_types(lack.fact) || strcmp(fault->kind, "Type") != 0) return lack;
  for (size_t i = 0; i < fault->expr->count; i++) {
    Term value = pc_simplify(lack.pc, fault->operands->args[i]);
    if (blame_operand(&lack, fault->expr->args[i], value, tested_types(lack.fact, value))) break;
  }
  return lack;
}

Lack lack_of_fault(Engine *engine, const Exit *fault) {
  const Expr *expr = fault->expr;
  if (!expr || !fault->guard || !fault->before) return (Lack){0};
  Scope scope = {.eval = eval_in(engine, fault->state, fault->state->store)};
  scope.eval.pc = fault->before;
  if (fault->undefined) return lack_of_undefined(scope, fault->guard, expr, fault->args);
  if (expr->kind == EXPR_ACTION && fault->outcome == OUTCOME_ERROR) return lack_of_action(fault);
  Lack lack = {.pc = fault->before, .fact = first_unproved(fault->before, term_not(fault->guard))};
  if (!strcmp(fault->kind, "AssertionFailed") && !expr->has_call) return lack_in(scope, expr);
  if (lack.fact->kind == TERM_IS && lack.fact->tested == TYPE_BOOL)
    blame_operand(&lack, expr, lack.fact->args[0], 1U << TYPE_BOOL);
  if (expr->kind == EXPR_LIST && !expr->has_call && lack.fact->kind == TERM_IS &&
      lack.fact->tested == TYPE_INT) { // the range of a `for`
    Term defined;
    lack.expr = expr;
    blame_any(&lack, denote_operands(&scope.eval, expr, expr->count, &defined), expr->count,
              1U << TYPE_INT);
  }
  return lack;
}
