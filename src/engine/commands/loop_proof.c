// Loops in a proof. An invariant holds at every test. A contract is the specification of the rest
// of the loop, which is proved as a tail-recursive function would be.
#include "engine/commands/loop.h"

#include "engine/assertions/produce.h"
#include "engine/assertions/search.h"
#include "engine/commands/measure.h"

// Consumes the invariant or the `requires`. After an iteration, only a contract frames the rest.
static Matches require_head(Engine *engine, const State *state, const Stmt *loop, bool entry) {
  const Assertion *head = &loop->assertions[state->frame->spec];
  Demand demand = {head->plan, env_without(state->store, head->binds),
                   .exact = !entry && !loop->ensures};
  const char *message =
      format("the %s may not hold %s", loop->ensures ? "loop's precondition" : "invariant",
             entry ? loop->ensures ? "on entry" : "on entry to the loop" : "after an iteration");
  return require(engine, state, &demand, 1,
                 (Problem){.kind = entry ? "InvariantEntry" : "InvariantStep",
                           .span = loop->span,
                           .at_conjunct = true,
                           .message = message});
}

// Puts the frame back around what a path owns as it leaves the loop.
static void restore_frame(Engine *engine, const State *frame, const State *state, States *out) {
  State *framed = state_copy(state);
  framed->memory = frame->memory;
  framed->instances = frame->instances;
  framed->anyheap = frame->anyheap;
  produce_owned(engine, framed, state, out);
}

static bool owns_nothing(const Engine *engine, const State *state) {
  return !state->instances && !state->anyheap &&
         !engine->model->symbolic->inventory(state->memory).count;
}

// Gives the counter of a `for` any value from its first up to its end. The body assigns neither.
static const State *with_any_counter(const State *entry, const Stmt *loop) {
  Slot slot = loop_counter(loop);
  Term first = term_as(TYPE_INT, map_get(entry->store, slot));
  Term end = term_as(TYPE_INT, map_get(entry->store, loop_end(loop)));
  Term counter = term_fresh(TYPE_INT, entry->frame->function->slot_names.items[slot]);
  Term within = term_le(counter, end);
  if (!pc_entails(entry->pc, term_le(first, end), EFFORT_QUICK))
    within = term_or(within, term_eq(counter, first));
  State *next = state_copy(entry);
  next->store = map_put(next->store, slot, counter);
  return state_assume(next, term_and(term_le(first, counter), within));
}

// The state after any number of iterations, as far as the variables go; or NULL.
static const State *with_any_targets(const State *state, const Stmt *loop) {
  const State *counted = loop->range ? with_any_counter(state, loop) : state;
  if (!counted) return NULL;
  State *next = state_copy(counted);
  next->store =
      env_complete(env_without(state->store, loop->targets), state->frame->function, loop->targets);
  if (loop->range)
    next->store =
        map_put(next->store, loop_counter(loop), map_get(counted->store, loop_counter(loop)));
  return next;
}

// The states at the head of an arbitrary iteration. They own only what its assertion names, but
// know that it lies apart from the frame.
static States loop_heads(Engine *engine, const State *frame, bool framed, const Stmt *loop) {
  const State *later = with_any_targets(frame, loop);
  if (!later) return (States){0};
  State *start = state_copy(later);
  start->memory = engine->model->symbolic->empty(engine->model);
  start->instances = NULL;
  start->anyheap = false;
  Map env = later->store;
  States heads = {0};
  produce_assertion(engine, start, &loop->assertions[frame->frame->spec], &env, &heads);
  EACH (each, heads) {
    State *head = state_copy(*each);
    head->store = env;
    States whole = {0};
    if (framed) restore_frame(engine, frame, head, &whole);
    if (whole.count == 1) head->pc = whole.items[0]->pc;
    *each = head;
  }
  return heads;
}

static void restore_frame_at_exits(Engine *engine, const State *frame, size_t from) {
  Exits inner = {0};
  for (size_t i = from; i < engine->exits.count; i++) PUSH(&inner, engine->exits.items[i]);
  engine->exits.count = from;
  EACH (exit, inner) {
    States whole = {0};
    restore_frame(engine, frame, exit->state, &whole);
    if (!exit->in_loop) exit->in_loop = exit->state;
    EACH (each, whole) {
      exit->state = *each;
      PUSH(&engine->exits, *exit);
    }
  }
}

// Proves one iteration from each head. Gives the paths that leave the loop instead.
static States prove_by_invariant(Engine *engine, States heads, const Stmt *loop, Rounds *rounds) {
  States left = {0};
  EACH (head, heads) {
    Pass pass = pass_once(engine, *head, loop);
    EACH (each, pass.leaving) PUSH(&left, each->state);
    EACH (end, pass.repeating) {
      Matches matches = require_head(engine, end->state, loop, false);
      EACH (match, matches)
        PUSH(rounds,
             (Round){state_with_pc(match->origin, match->state->pc), (*head)->store, match->env});
    }
  }
  return left;
}

// The states after the rest of the loop, from one whose `requires` has been consumed. The variables
// of the `requires` have in them the values that it was matched with.
static States after_the_rest(Engine *engine, const Match *match, const Stmt *loop) {
  const Frame *frame = match->state->frame;
  State *start = state_copy(match->state);
  start->store = env_complete(match->env, frame->function, loop->assertions[frame->spec].binds);
  const State *later = with_any_targets(start, loop);
  States states = {0};
  if (!later) return states;
  Map env = later->store;
  produce_assertion(engine, later, &loop->ensures[frame->spec], &env, &states);
  return states;
}

// The `ensures` is owed for the values that the variables of the `requires` had at `head`.
static void require_ensures(Engine *engine, const State *head, const State *state, const Stmt *loop,
                            const char *when) {
  size_t spec = state->frame->spec;
  State *owing = state_copy(state);
  EACH (slot, loop->assertions[spec].binds)
    owing->store = map_put(owing->store, *slot, map_get(head->store, *slot));
  const Assertion *ensures = &loop->ensures[spec];
  Demand demand = {ensures->plan, env_without(owing->store, ensures->binds), .exact = true};
  require(engine, owing, &demand, 1,
          (Problem){.kind = "Postcondition",
                    .span = loop->span,
                    .at_conjunct = true,
                    .message = format("the loop's postcondition may not hold %s", when)});
}

static void prove_contract(Engine *engine, const State *head, const Stmt *loop, Rounds *rounds) {
  Pass pass = pass_once(engine, head, loop);
  EACH (each, pass.leaving) require_ensures(engine, head, each->state, loop, "as it ends");
  EACH (end, pass.repeating) {
    Matches matches = require_head(engine, end->state, loop, false);
    EACH (match, matches) {
      PUSH(rounds,
           (Round){state_with_pc(match->origin, match->state->pc), head->store, match->env});
      States ends = after_the_rest(engine, match, loop);
      EACH (each, ends)
        require_ensures(engine, head, *each, loop, "after an iteration and the rest of the loop");
    }
  }
}

// An error in the body of a contract comes out without what the earlier iterations framed. That is
// sound, as a `fails` describes only a part of the memory.
static void prove_from(Engine *engine, const Match *entry, const Stmt *loop, Results *out) {
  const State *frame = entry->state;
  bool framed = !owns_nothing(engine, frame);
  size_t exits = engine->exits.count;
  States heads = loop_heads(engine, frame, framed, loop), left = {0}, whole = {0};
  Rounds rounds = {0};
  if (loop->ensures)
    EACH (head, heads) prove_contract(engine, *head, loop, &rounds);
  else
    left = prove_by_invariant(engine, heads, loop, &rounds);
  require_descents(engine, loop, rounds);
  if (framed) restore_frame_at_exits(engine, frame, exits);
  if (loop->ensures)
    whole = after_the_rest(engine, entry, loop);
  else if (framed)
    EACH (each, left) restore_frame(engine, frame, *each, &whole);
  else
    whole = left;
  EACH (each, whole) paths_add(out, *each);
}

void prove_loop(Engine *engine, const State *state, const Stmt *loop, Results *out) {
  Matches entries = require_head(engine, state, loop, true);
  EACH (entry, entries) prove_from(engine, entry, loop, out);
}
