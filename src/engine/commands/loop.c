// Loops: one pass, and unrolling.
#include "engine/commands/loop.h"

#include "base/region.h"
#include "engine/commands/code.h"
#include "engine/commands/command.h"
#include "engine/commands/measure.h"

static void fork_at_test(Engine *engine, const Continuation *self, Results values, Results *out);

// Evaluates the test and, unless the loop has an invariant to be proved, the body. The value of
// each path is false if it has left the loop.
static void iterate(Engine *engine, const State *head, const Stmt *loop, size_t rounds,
                    Results *out) {
  evaluate_code(engine, head, loop->expr,
                (Continuation){fork_at_test, loop, .rounds = rounds, .state = head}, out);
}

static const char *loop_text(const Stmt *loop) {
  return format("%s (%s)", loop->range ? "for" : "while", span_text(loop->expr->span));
}

// Whether the bound allows the path, given whether this iteration has made a choice.
static bool is_within_bound(Engine *engine, const Stmt *loop, const State *state) {
  if (state->loop_spent + (state->choices != state->loop_mark) <= engine->unroll) return true;
  const char *text = loop_text(loop);
  if (!engine->proving)
    engine_cut(engine, state,
               format("`%s` may run more than %zu times (--unroll)", text, engine->unroll));
  else if (!engine->cut)
    engine_cut(engine, state,
               format("`%s` has no invariant, and unrolling it %zu times does not "
                      "exhaust it",
                      text, engine->unroll));
  return false;
}

static const State *with_loop_counts(const State *state, uint32_t mark, uint32_t spent) {
  if (state->loop_mark == mark && state->loop_spent == spent) return state;
  State *next = state_copy(state);
  next->loop_mark = mark;
  next->loop_spent = spent;
  if (spent > next->deepest) next->deepest = spent;
  return next;
}

static const State *with_next_counter(const State *state, const Stmt *loop) {
  if (!loop->range) return state;
  State *next = state_copy(state);
  Term counter = term_as(TYPE_INT, map_get(state->store, loop_counter(loop)));
  next->store = map_put(state->store, loop_counter(loop), term_add(counter, term_int(1)));
  return next;
}

// The paths that go back to the test: those at the end of the body, and those at a `continue`.
// Those at a `break` go to `left`, with the value false.
static Results finish_body(Engine *engine, const Stmt *loop, Results ends, Results *left) {
  EACH (jump, engine->jumps) {
    Results *paths = term_is_true(jump->value) ? &ends : left;
    PUSH(paths, *jump);
  }
  engine->jumps.count = 0;
  EACH (end, ends) end->state = with_next_counter(end->state, loop);
  return ends;
}

// Sets aside the jumps of the loop around, for as long as a body is executed.
static Results suspend_jumps(Engine *engine) {
  Results outer = engine->jumps;
  engine->jumps = (Results){0};
  return outer;
}

static void end_iteration(Engine *engine, const Continuation *self, Results ends, Results *out) {
  ends = finish_body(engine, self->stmt, ends, out);
  EACH (each, ends) {
    const State *end = each->state;
    if (!is_within_bound(engine, self->stmt, end)) continue;
    require_descents(engine, self->stmt,
                     (Rounds){&(Round){end, self->state->store, end->store}, 1, 1});
    uint32_t spent = end->loop_spent + (end->choices != end->loop_mark);
    PUSH(out, (Result){with_loop_counts(end, end->choices, spent), term_bool(true)});
  }
}

static void enter_or_leave(Engine *engine, const Continuation *self, Results sides, Results *out) {
  const Stmt *loop = self->stmt;
  Results inside = {0}, ends = {0};
  EACH (side, sides) {
    if (term_is_false(side->value))
      PUSH(out, *side);
    else if (is_within_bound(engine, loop, side->state))
      paths_add(&inside, side->state);
  }
  Continuation rest = {end_iteration, loop, .state = self->state};
  Results outer = suspend_jumps(engine);
  continuation_push(engine, &rest);
  execute_block(engine, &loop->body, false, inside, &ends);
  continuation_pop(engine);
  end_iteration(engine, &rest, ends, out);
  engine->jumps = outer;
}

static void keep_sides(Engine *engine, const Continuation *self, Results sides, Results *out) {
  (void)engine, (void)self;
  EACH (side, sides) PUSH(out, *side);
}

static bool by_invariant(const Engine *engine, const Stmt *loop) {
  return engine->proving && loop->assertions;
}

static void fork_at_test(Engine *engine, const Continuation *self, Results values, Results *out) {
  const Stmt *loop = self->stmt;
  Continuation rest = {by_invariant(engine, loop) ? keep_sides : enter_or_leave, loop, loop->expr,
                       .rounds = self->rounds, .state = self->state};
  fork_paths(engine, loop->expr, bool_tests(engine, loop->expr, values), rest, out);
}

// Moves the paths that have left the loop to `out`. `start` is the state before the loop.
static void take_leavers(const State *start, Results *paths, Results *out) {
  size_t kept = 0;
  EACH (path, *paths) {
    if (term_is_true(path->value))
      paths->items[kept++] = *path;
    else
      paths_add(out, with_loop_counts(path->state, start->loop_mark, start->loop_spent));
  }
  paths->count = kept;
}

// With no scheduler, one loop may use half of the steps that are left, so that the paths that left
// it can go on.
static void unroll(Engine *engine, const Continuation *self, Results heads, Results *out) {
  const Stmt *loop = self->stmt;
  size_t last_step = engine->steps + (engine->max_steps - engine->steps) / 2;
  Results next = {0};
  take_leavers(self->state, &heads, out);
  for (size_t rounds = self->rounds; heads.count && !engine->stopped; rounds++) {
    if (!engine->scheduler && engine->steps > last_step) {
      EACH (head, heads)
        engine_cut(
            engine, head->state,
            format("`%s` has no invariant, and takes too many steps to unroll", loop_text(loop)));
      return;
    }
    Continuation here = {unroll, loop, .rounds = rounds, .state = self->state}, after = here;
    after.rounds++;
    continuation_offer(engine, &here, &heads);
    next.count = 0;
    continuation_push(engine, &after);
    EACH (head, heads)
      if (engine_step(engine)) iterate(engine, head->state, loop, rounds, &next);
    continuation_pop(engine);
    take_leavers(self->state, &next, out);
    if (engine->driver.join) engine->driver.join(engine, loop, next);
    engine_count_paths(engine, next.count);
    Results spare = heads;
    heads = next;
    next = spare;
  }
}

const State *loop_entry(const Engine *engine, const Expr *test) {
  const Continuation *rest = engine->continuation;
  bool first = rest && rest->resume == unroll && rest->stmt->expr == test && rest->rounds == 1;
  return first ? rest->state : NULL;
}

Pass pass_once(Engine *engine, const State *head, const Stmt *loop) {
  Results sides = {0}, inside = {0}, ends = {0};
  Pass pass = {0};
  iterate(engine, head, loop, 0, &sides);
  EACH (side, sides) {
    if (term_is_true(side->value))
      paths_add(&inside, side->state);
    else
      PUSH(&pass.leaving, *side);
  }
  Results outer = suspend_jumps(engine);
  execute_block(engine, &loop->body, false, inside, &ends);
  pass.repeating = finish_body(engine, loop, ends, &pass.leaving);
  engine->jumps = outer;
  return pass;
}

void execute_loop(Engine *engine, const State *state, const Stmt *loop, Results *out) {
  if (by_invariant(engine, loop)) {
    prove_loop(engine, state, loop, out);
    return;
  }
  Results heads = {0};
  PUSH(&heads, (Result){with_loop_counts(state, state->choices, 0), term_bool(true)});
  unroll(engine, &(Continuation){.stmt = loop, .state = state}, heads, out);
}
