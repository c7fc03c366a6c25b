#include "biabduce/abduction/observe.h"

#include "base/region.h"
#include "engine/commands/command.h"
#include "engine/expressions/eval.h"
#include "logic/variables.h"

#include <string.h>

static bool is_order(const Expr *expr) { return expr->kind >= EXPR_LT && expr->kind <= EXPR_GE; }
static bool is_equality(const Expr *expr) { return expr->kind == EXPR_EQ || expr->kind == EXPR_NE; }
static bool is_fork(const Expr *expr) {
  return expr->kind >= EXPR_AND && expr->kind <= EXPR_CONDITIONAL;
}

typedef enum { SHAPE_PLAIN, SHAPE_TESTS, SHAPE_ASSERTED } Shape;

static Shape put_shape(Table *shapes, const Expr *expr, bool asserted) {
  static const Shape all[] = {SHAPE_PLAIN, SHAPE_TESTS, SHAPE_ASSERTED};
  bool tests = is_fork(expr) || is_order(expr) || is_equality(expr);
  for (size_t i = 0; i < expr->count; i++)
    tests |= put_shape(shapes, expr->args[i], asserted) == SHAPE_TESTS;
  const Shape *shape = &all[asserted ? SHAPE_ASSERTED : tests];
  if (*shape != SHAPE_PLAIN) table_put(shapes, (uintptr_t)expr, shape);
  return *shape;
}

static Shape shape_of(const Engine *engine, const Expr *expr) {
  Table *shapes = &abducer_of(engine)->analysis->shapes;
  if (!table_get(shapes, (uintptr_t)expr->owner)) {
    table_put(shapes, (uintptr_t)expr->owner, shapes);
    EACH (stmt, expr->owner->stmts)
      if ((*stmt)->expr) put_shape(shapes, (*stmt)->expr, (*stmt)->kind == STMT_ASSERT);
  }
  const Shape *shape = table_get(shapes, (uintptr_t)expr);
  return shape ? *shape : SHAPE_PLAIN;
}

// The test of an `assert` is one check, so it stays whole.
bool is_stepwise(Engine *engine, const Expr *expr) {
  return expr->count && shape_of(engine, expr) == SHAPE_TESTS;
}

// A comparison of constants has no edge to look for, but it may be one that a callee reports.
static const State *note_comparison(Engine *engine, const State *state, const Expr *expr,
                                    const Term *args) {
  if (args[0]->kind == TERM_CONSTANT && args[1]->kind == TERM_CONSTANT && !state->frame->call)
    return state;
  Symbol name = expr->owner->name;
  int64_t key = (int64_t)(hash_combine(hash_bytes(name, strlen(name)), expr->id) >> 2 | 1);
  history_add_comparison(history_edit(&state),
                         (Comparison){key, expr->kind, args[0], args[1], .where = term_bool(true),
                                      .asserted = shape_of(engine, expr) == SHAPE_ASSERTED});
  return state;
}

// Aliasing that an action had to suppose is no longer adverse once the program tests for it.
static const State *note_equality(Engine *engine, const State *state, const Term *args) {
  Abducer *abducer = abducer_of(engine);
  const Supposition *supposed = history_of(state)->supposed;
  for (size_t i = 2; i-- > 0;)
    if (pc_simplify(state->pc, args[i])->kind == TERM_CONSTANT) return state;
  abducer->inquires = true;
  if (!abducer->skipped_alias && !supposed) return state;
  Term same = pc_simplify(state->pc, term_eq(args[0], args[1]));
  abducer->tests_adversity |= term_is_false(same);
  if (!supposed || !term_is_true(same)) return state;
  EACH (alias, supposed->aliases)
    if (term_is_true(pc_simplify(state->pc, term_eq(args[0], *alias))))
      return history_clear_adverse(state);
  return state;
}

// Where the code treats Rats as it does Ints, following both would only slow every query down.
static const State *rule_out_rats(const State *state, const Term *args) {
  Term ints = term_and(term_is(TYPE_INT, args[0]), term_is(TYPE_INT, args[1]));
  if (pc_admits(state->pc, ints, EFFORT_QUICK) == IMPOSSIBLE) return state;
  const State *next = state_assume(
      state, term_not(term_and(term_is(TYPE_RAT, args[0]), term_is(TYPE_RAT, args[1]))));
  return next ? next : state;
}

const State *note_operands(Engine *engine, const State *state, const Expr *expr, const Term *args) {
  const Analysis *analysis = abducer_of(engine)->analysis;
  bool numeric = is_order(expr) || (expr->kind >= EXPR_ADD && expr->kind <= EXPR_DIV);
  if (numeric && args[0]->type == TYPE_ANY && args[1]->type == TYPE_ANY &&
      analysis->reach.integral && !analysis->options.specs)
    state = rule_out_rats(state, args);
  if (is_library(engine->model, expr->owner)) return state;
  if (is_order(expr)) return note_comparison(engine, state, expr, args);
  return is_equality(expr) ? note_equality(engine, state, args) : state;
}

// A check that passes can decide the next test of a loop: `i < n` passes, so `i + 1 <= n` holds.
// That is a choice of path, though its other side is a fault.
static const State *count_decided_test(Engine *engine, const State *state, const Expr *test,
                                       Term condition) {
  if (condition->kind == TERM_CONSTANT || !engine->exits.count || loop_entry(engine, test))
    return state;
  Table *decided = &abducer_of(engine)->decided;
  Term last = table_get(decided, (uintptr_t)test);
  table_put(decided, (uintptr_t)test, condition);
  if (!last || last == condition) return state;
  State *next = state_copy(state);
  next->choices++;
  return next;
}

// What a loop compared, where it runs no round, is no sign of what its author expected.
static const State *note_no_round(const State *state, const Expr *test, const State *entry) {
  History *history = history_edit(&state);
  if (history->merges != history_of(entry)->merges) return state;
  history->comparisons = history_of(entry)->comparisons;
  Turn turn = {TURN_NO_ROUND, test, route_length(history_of(entry)->turns),
               .chosen = entry->choices != state->choices};
  history_add_turn(history, state->frame, turn);
  return state;
}

// Whether the condition is about nothing but what this call of the library has chosen.
static bool is_library_choice(const Model *model, const State *state, Term condition) {
  const Frame *frame = frame_of_check(model, state);
  Map chosen = NULL;
  for (const Chosen *each = state->chosen; each != frame->from->chosen; each = each->earlier)
    chosen = map_put(chosen, each->variable->id, each->variable);
  return chosen && is_known(condition, chosen);
}

// That `free` accepts null does not excuse a use of what it has freed.
static bool dodges_by_null(const Route *route, Term condition, bool taken) {
  const char *kind = route && route->fault ? route->fault->kind : "";
  Term found = taken ? condition : term_not(condition);
  return found->kind == TERM_IS && found->tested == TYPE_NULL &&
         (!strcmp(kind, "UseAfterFree") || !strcmp(kind, "DoubleFree"));
}

// A case within the library is no test of the program. What the environment chooses there is part
// of the route all the same.
static const State *note_library_test(Engine *engine, const State *state, const Expr *test,
                                      Term condition, bool taken) {
  if (condition->kind == TERM_CONSTANT) return state;
  TurnKind kind = is_library_choice(engine->model, state, condition) ? TURN_TEST : TURN_CASE;
  if (kind == TURN_CASE && !(state->decisions && state->decisions->test == test)) return state;
  if (dodges_by_null(abducer_of(engine)->route, condition, taken)) return NULL;
  return take_turn(abducer_of(engine)->route, state, (Turn){kind, test, taken, .about = condition});
}

const State *note_test(Engine *engine, const State *state, const Expr *test, Term condition,
                       bool taken) {
  if (is_library(engine->model, test->owner))
    return note_library_test(engine, state, test, condition, taken);
  Route *route = abducer_of(engine)->route;
  bool asserted = shape_of(engine, test) == SHAPE_ASSERTED;
  if (!asserted) route_watch(route, state, state->frame, test->span.end);
  state = take_turn(route, count_decided_test(engine, state, test, condition),
                    (Turn){asserted ? TURN_CASE : TURN_TEST, test, taken, .about = condition});
  const State *entry = state && !taken ? loop_entry(engine, test) : NULL;
  bool of_inputs = entry && (entry->choices != state->choices || condition->kind != TERM_CONSTANT);
  return of_inputs ? note_no_round(state, test, entry) : state;
}

// The comparisons of an `assert` that was passed in one step.
static const State *note_assertion(Engine *engine, const State *state, const Expr *test) {
  if (test->has_call) return state;
  if (is_order(test)) {
    Eval eval = eval_in(engine, state, state->store);
    Term defined;
    return note_comparison(engine, state, test, denote_operands(&eval, test, 2, &defined));
  }
  for (size_t i = 0; (is_fork(test) || test->kind == EXPR_NOT) && i < test->count; i++)
    state = note_assertion(engine, state, test->args[i]);
  return state;
}

static const State *note_name(const State *state, Slot local) {
  Term value = map_get(state->store, local);
  if (value->kind != TERM_VARIABLE || map_get(history_of(state)->names, term_origin(value)->id))
    return state;
  Name name = {term_origin(value), state->frame->function->slot_names.items[local]};
  History *history = history_edit(&state);
  history->names = map_put(history->names, name.variable->id, duplicate(&name, sizeof name));
  return state;
}

// Adds the variables of the values that an assumption says more of than their types.
static Map add_assumed(const State *state, const Expr *expr, Map variables) {
  Term value = expr->kind == EXPR_VARIABLE ? map_get(state->store, expr->slot) : NULL;
  if (value) return origin_variables(value, variables);
  for (size_t i = 0; expr->kind != EXPR_IS && i < expr->count; i++)
    variables = add_assumed(state, expr->args[i], variables);
  return variables;
}

const State *note_statement(Engine *engine, const State *state, const Stmt *stmt) {
  route_watch(abducer_of(engine)->route, state, state->frame, stmt->span.end);
  if (stmt->kind == STMT_ASSERT) route_pass(abducer_of(engine)->route, state, stmt->expr);
  if (stmt->kind == STMT_ASSERT) return note_assertion(engine, state, stmt->expr);
  if (stmt->kind == STMT_ASSUME) {
    History *history = history_edit(&state);
    history->assumed = add_assumed(state, stmt->expr, history->assumed);
  }
  bool names = stmt->kind == STMT_ASSIGN && stmt->targets.count == 1;
  return names ? note_name(state, stmt->targets.items[0]) : state;
}
