#include "biabduce/classification/driver.h"

#include "biabduce/abduction/summary.h"
#include "logic/variables.h"

#include <string.h>

// That every argument whose type the path leaves open is an Int. False if one is null or a
// collection.
static Term scalar_arguments(const State *state) {
  Term all = term_bool(true);
  MapEntries parameters = map_entries(history_of(state)->parameters);
  EACH (each, parameters) {
    Type type = pc_simplify(state->pc, each->value)->type;
    if (type == TYPE_NULL || is_collection(type)) return term_bool(false);
    if (type == TYPE_ANY) all = term_and(all, term_is(TYPE_INT, each->value));
  }
  return all;
}

void note_role_signs(RoleSigns *signs, const Exit *exit) {
  const History *history = history_of(exit->state);
  signs->abduces |= history->abduced;
  signs->allocates |= history->origins != NULL;
  if (exit->outcome != OUTCOME_OK || !history->origins || history->abduced) return;
  signs->completes = signs->completes || !term_is_false(scalar_arguments(exit->state));
  signs->hands_out = signs->hands_out || mentions_any(exit->value, history->origins);
}

Role role_of(RoleSigns signs) {
  if (!signs.completes && (signs.abduces || !signs.allocates)) return ROLE_ORDINARY;
  return signs.hands_out ? ROLE_CONSTRUCTOR : ROLE_DRIVER;
}

static Map ordered_in(Term term, Map variables) {
  if (term->kind == TERM_LE) return origin_variables(term, variables);
  for (uint32_t i = 0; term->type == TYPE_BOOL && i < term->count; i++)
    variables = ordered_in(term->args[i], variables);
  return variables;
}

// The arguments that no order comparison on the path has looked at, in any function, and that no
// `assume` has. An assertion only states a need.
static Map uncompared(const State *state) {
  const History *history = history_of(state);
  Map compared = history->assumed, left = history->parameters;
  for (const Turn *turn = history->turns; turn; turn = turn->earlier)
    if (turn->kind == TURN_TEST || turn->kind == TURN_TRIPLE)
      compared = (turn->kind == TURN_TEST ? ordered_in : origin_variables)(turn->about, compared);
  for (const Merge *each = history->merges; each; each = each->earlier)
    compared = ordered_in(each->test, compared);
  for (const Comparison *each = history->comparisons; each; each = each->earlier)
    if (!each->asserted) compared = origin_variables(LIST_OF(each->left, each->right), compared);
  MapEntries entries = map_entries(compared);
  EACH (entry, entries) left = map_remove(left, entry->key);
  return left;
}

// Whether one of the arguments reaches the term as it is, or as an index if `as_index` is set. A
// remainder brings any argument into a range, and what a list holds is not what picks from it.
static bool passes_on(Term term, Map arguments, bool as_index) {
  if (term->kind == TERM_VARIABLE) return map_get(arguments, term_origin(term)->id);
  if (term->kind == TERM_MOD) return passes_on(term->args[1], arguments, as_index);
  if (term->kind == TERM_NTH || term->kind == TERM_ITE)
    return as_index && passes_on(term->args[term->kind == TERM_NTH], arguments, true);
  for (uint32_t i = 0; i < term->count; i++)
    if (passes_on(term->args[i], arguments, as_index)) return true;
  return false;
}

static bool splits_on(const State *state, Map arguments) {
  for (const Turn *turn = history_of(state)->turns; turn; turn = turn->earlier)
    if (turn->kind == TURN_CASE && passes_on(turn->about, arguments, true)) return true;
  return false;
}

// Whether the value of the expression comes from the arguments alone, and not from memory.
static bool is_of_arguments(Analysis *analysis, const State *state, const Expr *expr) {
  if (expr->kind == EXPR_VARIABLE)
    return expr->slot < expr->owner->arity &&
           map_get(state->store, expr->slot) == map_get(state->entry, expr->slot);
  bool only = expr->kind == EXPR_CALL ? summary_of(analysis, expr->decl)->reach.memoryless
                                      : !is_effect(expr->kind);
  for (size_t i = 0; only && i < expr->count; i++)
    only = is_of_arguments(analysis, state, expr->args[i]);
  return only;
}

static bool is_own_fault(Analysis *analysis, const Exit *fault) {
  const State *state = fault->state;
  Map parameters = history_of(state)->parameters;
  Term guard = pc_simplify(fault->before, fault->guard);
  bool asserted = !strcmp(fault->kind, "AssertionFailed");
  // An assertion about the arguments alone states what the function needs of them.
  if (asserted && !state->frame->call && !fault->of_triple)
    return !is_of_arguments(analysis, state, fault->expr);
  // A callee that asserts an equation compares a result, and checks no range.
  if (asserted && guard->kind == TERM_NOT && guard->args[0]->kind == TERM_EQ) return true;
  // An argument that is used as an address is no scalar, unless it is also compared as a number.
  if (fault->rule && strcmp(fault->kind, "Type") != 0 && fault->operands->count &&
      passes_on(fault->operands->args[0], parameters, false))
    return false;
  Map untested = uncompared(state);
  if (passes_on(guard, untested, true) || splits_on(state, untested)) return false;
  // Any other error is the driver's only where it comes from what was stored.
  bool of_language = fault->undefined || (fault->expr->kind != EXPR_ACTION && !asserted);
  return !of_language || !passes_on(fault->operands, parameters, false);
}

static bool skips_a_loop(const History *history) {
  const Turn *turn = history->turns;
  while (turn && !turn->chosen) turn = turn->earlier;
  return turn != NULL;
}

Term driver_condition(Analysis *analysis, Role role, const Exit *fault) {
  const History *history = history_of(fault->state);
  if (role == ROLE_ORDINARY || history->abduced || !history->origins || history->avoidable ||
      (role == ROLE_CONSTRUCTOR && skips_a_loop(history)))
    return NULL;
  Term scalars = scalar_arguments(fault->state);
  if (term_is_false(scalars) || !is_own_fault(analysis, fault)) return NULL;
  return pc_admits(fault->state->pc, scalars, EFFORT_BRANCH) == POSSIBLE ? scalars : NULL;
}
