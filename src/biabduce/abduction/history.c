#include "biabduce/abduction/history.h"

#include "base/region.h"

History *history_edit(const State **state) {
  State *next = state_copy(*state);
  History *history = duplicate(next->notes, sizeof *history);
  next->notes = history;
  *state = next;
  return history;
}

void history_add_turn(History *history, const Frame *frame, Turn turn) {
  turn.frame = frame;
  turn.length = route_length(history->turns) + 1;
  turn.earlier = history->turns;
  history->turns = duplicate(&turn, sizeof turn);
}

static uint32_t count_of(const Comparison *list) { return list ? list->length : 0; }

void history_add_comparison(History *history, Comparison comparison) {
  comparison.length = count_of(history->comparisons) + 1;
  comparison.earlier = history->comparisons;
  history->comparisons = duplicate(&comparison, sizeof comparison);
}

const State *history_allocate(const State *state, Origin origin) {
  History *history = history_edit(&state);
  history->origins =
      map_put(history->origins, origin.address->id, duplicate(&origin, sizeof origin));
  return state;
}

bool is_allocation(const State *state, Term address) {
  Map origins = history_of(state)->origins;
  return origins && map_get(origins, pc_simplify(state->pc, address)->id);
}

const State *history_clear_adverse(const State *state) {
  History *history = history_edit(&state);
  history->supposed = NULL;
  history->adverse = false;
  history->was_adverse = true;
  return state;
}

bool is_active(const Frame *frame, const State *state) {
  const Frame *active = state->frame;
  while (active->depth > frame->depth) active = active->caller;
  return active == frame;
}

// Adds what one side has compared and merged since the two parted.
static void add_side(History *both, const History *shared, Term side, const History *own) {
  VEC(Comparison) made = {0};
  for (const Comparison *each = own->comparisons; each && each != shared->comparisons;
       each = each->earlier)
    PUSH(&made, *each);
  while (made.count) {
    Comparison comparison = made.items[--made.count];
    comparison.where = term_and(side, comparison.where);
    history_add_comparison(both, comparison);
  }
  for (const Merge *each = own->merges; each && each != shared->merges; each = each->earlier)
    both->merges = BOX(Merge, term_and(side, each->where), each->test, both->merges);
}

static bool has_merge(const Merge *list, const Merge *wanted) {
  while (list && list != wanted) list = list->earlier;
  return list != NULL;
}

// Takes each list back to the tail that it shares with the other's.
static History shared_part(History a, History b) {
  while (a.turns && a.turns != b.turns) {
    if (b.turns && b.turns->length > a.turns->length)
      b.turns = b.turns->earlier;
    else
      a.turns = a.turns->earlier;
  }
  while (a.comparisons && a.comparisons != b.comparisons) {
    if (b.comparisons && b.comparisons->length > a.comparisons->length)
      b.comparisons = b.comparisons->earlier;
    else
      a.comparisons = a.comparisons->earlier;
  }
  while (a.merges && !has_merge(b.merges, a.merges)) a.merges = a.merges->earlier;
  return a;
}

static bool has_case(const Turn *turn, const Turn *shared) {
  while (turn && turn != shared && turn->kind == TURN_TEST) turn = turn->earlier;
  return turn != shared;
}

// The turns of the two sides are dropped: a merged path stands for both routes.
const History *history_merge(Term test, const History *a, const History *b) {
  History shared = shared_part(*a, *b);
  if (a->origins != b->origins || a->adverse != b->adverse || a->followed != b->followed ||
      a->handovers != b->handovers || has_case(a->turns, shared.turns) ||
      has_case(b->turns, shared.turns))
    return NULL;
  History *both = duplicate(&shared, sizeof shared);
  add_side(both, &shared, test, a);
  add_side(both, &shared, term_not(test), b);
  both->merges = BOX(Merge, term_bool(true), test, both->merges);
  return both;
}
