// Loops: by their invariant in a proof, and otherwise by unrolling.
#include "engine/command.h"

#include "engine/code.h"
#include "engine/produce.h"
#include "engine/search.h"

Term measure_falls(Term before, Term after) {
  Term numbers = ALL_OF(term_is_nat(before), term_is(TYPE_INT, after),
                        term_lt(term_as(TYPE_INT, after), term_as(TYPE_INT, before)));
  Term lists = ALL_OF(term_is(TYPE_LIST, before), term_is(TYPE_LIST, after),
                      term_lt(term_len(after), term_len(before)));
  return term_or(numbers, lists);
}

static void require_descent(Engine *engine, const Stmt *loop, const State *head, const State *end,
                            Map end_env) {
  if (!loop->decreases || !engine->proving) return;
  Eval at_head = eval_in(engine, end, head->store), at_end = eval_in(engine, end, end_env);
  Denotation before = denote(&at_head, loop->decreases), after = denote(&at_end, loop->decreases);
  require_fact(engine, end,
               ALL_OF(before.defined, after.defined, measure_falls(before.value, after.value)),
               (Problem){.kind = "Termination",
                         .span = loop->decreases->span,
                         .message = "this measure may not fall in an iteration, or be no Nat or "
                                    "list at its start"});
}

// Evaluates the test, and gives the paths that enter the body.
static States enter(Engine *engine, const State *head, const Stmt *loop, States *left) {
  States inside = {0};
  Results tests = evaluate_test(engine, head, loop->expr);
  EACH (test, tests) {
    Fork fork = engine_fork(engine, test->state, test->value, loop->expr, false);
    states_add(&inside, fork.then);
    states_add(left, fork.otherwise);
  }
  return inside;
}

static void cut_loop(Engine *engine, const State *state, const Stmt *loop) {
  if (engine->cut) return;
  engine_cut(engine, state,
             format("`while (%s)` has no invariant, and unrolling it %zu times does not exhaust it",
                    span_text(loop->expr->span), engine->unroll));
}

// Keeps the paths that the bound allows, given whether this iteration has made a choice.
static void apply_bound(Engine *engine, const Stmt *loop, States *states) {
  size_t kept = 0;
  EACH (each, *states) {
    const State *state = *each;
    if (state->loop_spent + (state->choices != state->loop_mark) <= engine->unroll)
      states->items[kept++] = state;
    else
      cut_loop(engine, state, loop);
  }
  states->count = kept;
}

static const State *with_loop_counts(const State *state, uint32_t mark, uint32_t spent) {
  if (state->loop_mark == mark && state->loop_spent == spent) return state;
  State *next = state_copy(state);
  next->loop_mark = mark;
  next->loop_spent = spent;
  return next;
}

static void iterate(Engine *engine, const State *head, const Stmt *loop, States *heads,
                    States *left) {
  States inside = enter(engine, head, loop, left);
  apply_bound(engine, loop, &inside);
  execute_block(engine, loop->body, false, &inside);
  apply_bound(engine, loop, &inside);
  EACH (each, inside) {
    const State *end = *each;
    require_descent(engine, loop, head, end, end->store);
    PUSH(heads,
         with_loop_counts(end, end->choices, end->loop_spent + (end->choices != end->loop_mark)));
  }
}

// One loop may use half of the steps that are left, so that the paths that left it can go on.
static void unroll(Engine *engine, const State *state, const Stmt *loop, States *out) {
  size_t last_step = engine->steps + (engine->max_steps - engine->steps) / 2;
  States heads = {0}, next = {0}, left = {0};
  PUSH(&heads, with_loop_counts(state, state->choices, 0));
  while (heads.count && !engine->stopped) {
    if (engine->steps > last_step) {
      EACH (head, heads)
        engine_cut(engine, *head,
                   format("`while (%s)` has no invariant, and takes too many steps to unroll",
                          span_text(loop->expr->span)));
      break;
    }
    next.count = 0;
    EACH (head, heads)
      if (engine_step(engine)) iterate(engine, *head, loop, &next, &left);
    if (engine->driver.join) engine->driver.join(engine, loop, &next);
    engine_count_paths(engine, next.count);
    States spare = heads;
    heads = next;
    next = spare;
  }
  EACH (each, left) PUSH(out, with_loop_counts(*each, state->loop_mark, state->loop_spent));
}

static Matches require_invariant(Engine *engine, const State *state, const Stmt *loop, bool entry) {
  const Assertion *invariant = &loop->assertions[state->frame->spec];
  Demand demand = {invariant->plan, env_without(state->store, invariant->binds), !entry};
  return require(engine, state, &demand, 1,
                 (Problem){.kind = entry ? "InvariantEntry" : "InvariantStep",
                           .span = loop->span,
                           .at_conjunct = true,
                           .message = entry ? "the invariant may not hold on entry to the loop"
                                            : "the invariant may not hold after an iteration"});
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

// The states at the head of an arbitrary iteration. They own only what the invariant names, but
// know that it lies apart from the frame.
static States loop_heads(Engine *engine, const State *frame, bool framed, const Stmt *loop) {
  State *start = state_copy(frame);
  start->memory = engine->model->symbolic->empty(engine->model);
  start->instances = NULL;
  start->anyheap = false;
  Map env =
      env_complete(env_without(frame->store, loop->targets), frame->frame->function, loop->targets);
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

static void verify_iteration(Engine *engine, const State *frame, const Stmt *loop, States *out) {
  bool framed = !owns_nothing(engine, frame);
  size_t exits = engine->exits.count;
  States heads = loop_heads(engine, frame, framed, loop), left = {0};
  EACH (head, heads) {
    States inside = enter(engine, *head, loop, &left);
    execute_block(engine, loop->body, false, &inside);
    EACH (end, inside) {
      Matches matches = require_invariant(engine, *end, loop, false);
      EACH (match, matches)
        require_descent(engine, loop, *head, state_with_pc(match->origin, match->state->pc),
                        match->env);
    }
  }
  if (framed) restore_frame_at_exits(engine, frame, exits);
  EACH (each, left) {
    if (framed)
      restore_frame(engine, frame, *each, out);
    else
      PUSH(out, *each);
  }
}

void execute_loop(Engine *engine, const State *state, const Stmt *loop, States *out) {
  if (!engine->proving || !loop->assertions) {
    unroll(engine, state, loop, out);
    return;
  }
  Matches entries = require_invariant(engine, state, loop, true);
  EACH (entry, entries) verify_iteration(engine, entry->state, loop, out);
}
