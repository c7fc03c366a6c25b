#include "biabduce/classification/avoidable.h"

#include "biabduce/classification/chosen.h"
#include "biabduce/classification/private.h"
#include "logic/variables.h"

#include <string.h>

// The caller's state at the call, made by an active frame, within which the turn lies. NULL for a
// turn of an active frame.
static const State *before_call(const Turn *turn, const State *state) {
  const Frame *frame = turn->frame;
  if (is_active(frame, state)) return NULL;
  while (!is_active(frame->caller, state)) frame = frame->caller;
  return frame->from;
}

// The inputs on which it depends whether the check fails: those among its operands, and those that
// kept a loop from running. Memory that a callee freed is its doing, whatever it tested.
static Term inputs_at_stake(Turns turns, const Exit *fault) {
  Terms inputs = {0};
  if (!strcmp(fault->kind, "UseAfterFree") || !strcmp(fault->kind, "DoubleFree"))
    return term_null();
  PUSH(&inputs, fault->operands);
  for (size_t i = 0; i < turns.count; i++)
    for (size_t k = turns.items[i]->outcome; turns.items[i]->kind == TURN_NO_ROUND && k < i; k++)
      if (turns.items[k]->about) PUSH(&inputs, turns.items[k]->about);
  return term_list(inputs.items, inputs.count);
}

// Whether the turn is a test of such an input, by a callee that has returned. A check that the
// caller's own path had decided by the time of the call depends on no input.
static bool merely_accepts(const Turn *turn, const Exit *fault, Term at_stake) {
  if (turn->kind == TURN_CASE || !turn->about || is_active_test(turn, fault->state)) return false;
  const State *caller = before_call(turn, fault->state);
  return mentions_any(turn->about,
                      origin_variables(pc_simplify(caller ? caller->pc : NULL, at_stake), NULL));
}

// How many turns come before the first call or loop that has a turn which is no sign.
static size_t signs_before(Turns turns, const Exit *fault) {
  Term at_stake = inputs_at_stake(turns, fault);
  size_t count = turns.count;
  EACH (each, turns) {
    const Turn *turn = *each;
    if (!turn->chosen && !merely_accepts(turn, fault, at_stake)) continue;
    if (is_decided_by_any(turn, fault->state)) continue;
    const State *caller = before_call(turn, fault->state);
    size_t start = caller         ? route_length(history_of(caller)->turns)
                   : turn->chosen ? turn->outcome
                                  : turn->length - 1;
    if (start < count) count = start;
  }
  return count;
}

// The route keeps only that such a loop ends, and not when. One within a triple has no steps.
static void loosen_loop(Route *route, const Turn *no_round) {
  if (no_round->expr->kind == EXPR_CALL && no_round->earlier->kind == TURN_TRIPLE) return;
  while (route->steps.count &&
         route->steps.items[route->steps.count - 1].turn->length > no_round->outcome)
    route->steps.count--;
  PUSH(&route->steps, (RouteStep){no_round->earlier, no_round->frame->depth, true});
}

// The route is all of the path up to that call or loop, and from there on only the tests of the
// frames that are active at the fault.
bool is_avoidable(Analysis *analysis, const Decl *function, const Exit *fault, int64_t edge) {
  if (history_of(fault->state)->avoidable) return true;
  Turns turns = turns_between(NULL, history_of(fault->state)->turns);
  size_t first = signs_before(turns, fault);
  bool loose = first < turns.count;
  Route route = {.fault = fault, .edge = edge, .model = analysis->program->model};
  for (size_t i = 0; i < turns.count; i++) {
    const Turn *turn = turns.items[i];
    if (turn->kind == TURN_CASE)
      loose |= !is_decided_by_any(turn, fault->state);
    else if (turn->kind == TURN_NO_ROUND && !is_decided_by_any(turn, fault->state) &&
             is_active(turn->frame, fault->state))
      loosen_loop(&route, turn);
    else if (turn->kind != TURN_NO_ROUND && (i < first || is_active_test(turn, fault->state)))
      PUSH(&route.steps, (RouteStep){turn, turn->frame->depth, false});
  }
  bool stopped = loose && explore(analysis, function, &route).stopped;
  // In a compiled program, a search that gives up among a callee's tests is no evidence.
  return route.passed || (stopped && first < turns.count && route.model->compiled &&
                          depends_on_inputs(fault->state, fault->operands));
}
