#include "biabduce/classification/invariants.h"

#include "biabduce/classification/private.h"
#include "logic/variables.h"

#include <string.h>

bool needs_two_answers(const State *state) {
  Term all = term_bool(true);
  for (const Assumption *a = history_of(state)->assumptions; a; a = a->earlier)
    for (const Assumption *b = a->earlier; a->question && b; b = b->earlier)
      if (b->question && a->call != b->call && !strcmp(a->name, b->name) &&
          pc_simplify(state->pc, a->question) == pc_simplify(state->pc, b->question))
        all = term_and(all, term_eq(a->answer, b->answer));
  return !term_is_true(all) && pc_admits(state->pc, all, EFFORT_BRANCH) == IMPOSSIBLE;
}

// The last round is all from the latest test back to the same one. A test of constants in it may be
// the program's own bound.
bool outruns_by_memory(const Exit *fault) {
  const State *state = fault->state;
  const History *history = history_of(state);
  if (strcmp(fault->kind, "OutOfBounds") != 0 || !term_is_true(fault->guard)) return false;
  const Turn *last = NULL;
  for (const Turn *turn = history->turns; turn; turn = turn->earlier) {
    if (!is_active_test(turn, state)) continue;
    if (last && turn->expr == last->expr && turn->frame == last->frame) return true;
    if (!depends_on_inputs(state, turn->about) || mentions_any(turn->about, history->parameters))
      return false;
    if (!last) last = turn;
  }
  return false;
}
