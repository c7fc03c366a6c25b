#include "biabduce/abduction/route.h"

#include "base/region.h"
#include "engine/expressions/eval.h"

Turns turns_between(const Turn *earlier, const Turn *latest) {
  size_t count = route_length(latest) - route_length(earlier);
  Turns turns = {NEW_ARRAY(const Turn *, count), count, count};
  for (; count; latest = latest->earlier) turns.items[--count] = latest;
  return turns;
}

Route route_through(const Frame *frame, const State *state) {
  Route route = {.whole = true};
  Turns turns = turns_between(history_of(frame->from)->turns, history_of(state)->turns);
  EACH (turn, turns)
    if ((*turn)->kind == TURN_TEST || (*turn)->kind == TURN_TRIPLE)
      PUSH(&route.steps, (RouteStep){*turn, (*turn)->frame->depth - frame->depth, false});
  return route;
}

static const RouteStep *next_step(const Route *route, const State *state) {
  uint32_t followed = history_of(state)->followed;
  return route && followed < route->steps.count ? &route->steps.items[followed] : NULL;
}

const RouteStep *route_step_at(const Route *route, const State *state, const Expr *expr) {
  const RouteStep *step = next_step(route, state);
  const Frame *frame = state->frame;
  return step && step->turn->expr == expr && step->depth == frame->depth &&
                 (!frame->call || frame->call == step->turn->frame->call)
             ? step
             : NULL;
}

bool route_enters_call(const Route *route, const State *state) {
  const RouteStep *step = next_step(route, state);
  return (route && route->whole) || (step && step->depth > state->frame->depth);
}

const State *take_turn(const Route *route, const State *state, Turn turn) {
  const RouteStep *step = route_step_at(route, state, turn.expr);
  if (step && step->turn->kind != turn.kind) step = NULL;
  bool follows = step && step->turn->outcome == turn.outcome;
  bool must = step ? !step->eventually : route && route->whole && turn.kind != TURN_CASE;
  if (must && !follows) return NULL;
  History *history = history_edit(&state);
  history->followed += follows;
  history_add_turn(history, state->frame, turn);
  return state;
}

const Frame *frame_of_check(const Model *model, const State *state) {
  const Frame *frame = state->frame;
  while (frame->caller && is_library(model, frame->caller->function)) frame = frame->caller;
  return frame;
}

void route_pass(Route *route, const State *state, const Expr *check) {
  if (route && route->fault && route->model->compiled && check == route->fault->expr &&
      !is_library(route->model, check->owner))
    route_watch(route, state, state->frame, SIZE_MAX);
}

// After the last step no test lies before the check, so a later place shows that it has passed.
void route_watch(Route *route, const State *state, const Frame *frame, size_t offset) {
  if (!route || !route->fault || next_step(route, state)) return;
  if (route->model->compiled && offset != SIZE_MAX) return;
  const Frame *failed = frame_of_check(route->model, route->fault->state);
  if (frame->depth != failed->depth || frame->call != failed->call ||
      offset < route->fault->expr->span.end)
    return;
  for (; route->model->compiled && frame->call; frame = frame->caller, failed = failed->caller)
    if (frame->call != failed->call) return;
  route->passed |= !route->edge || pc_admits(state->pc, latest_edge(state, route->edge),
                                             EFFORT_BRANCH) != IMPOSSIBLE;
}

Term comparison_outcome(const Comparison *comparison, bool holds) {
  Term value = numeric_value(comparison->kind, comparison->left, comparison->right);
  return term_and(comparison->where, holds ? value : term_not(value));
}

// The edge of `<=` is equality. That of `<` is a difference of one, so only Ints have it.
Term comparison_edge(const Comparison *comparison, bool holds) {
  ExprKind kind = comparison->kind;
  if (holds != (kind == EXPR_LT || kind == EXPR_GT))
    return term_eq(comparison->left, comparison->right);
  bool rising = kind == EXPR_LT || kind == EXPR_GE;
  Term low = rising ? comparison->left : comparison->right;
  Term high = rising ? comparison->right : comparison->left;
  return ALL_OF(term_is(TYPE_INT, low), term_is(TYPE_INT, high),
                term_eq(term_add(term_as(TYPE_INT, low), term_int(1)), term_as(TYPE_INT, high)));
}

Term latest_edge(const State *state, int64_t key) {
  const Comparison *each = history_of(state)->comparisons;
  while (each && each->key != key) each = each->earlier;
  if (!each) return term_bool(false);
  return term_or(term_and(comparison_outcome(each, true), comparison_edge(each, true)),
                 term_and(comparison_outcome(each, false), comparison_edge(each, false)));
}
