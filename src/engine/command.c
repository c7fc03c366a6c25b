#include "engine/command.h"

#include "engine/code.h"
#include "engine/leftover.h"
#include "engine/merge.h"

static void assign(Engine *engine, const Stmt *stmt, Result result, States *out) {
  Slots targets = stmt->targets;
  const State *state = result.state;
  if (targets.count > 1) {
    Term fits = term_and(term_is(TYPE_LIST, result.value),
                         term_eq(term_len(result.value), term_int((int64_t)targets.count)));
    state = engine_check(engine, state, fits, language_error("Type", stmt->expr, stmt->span));
  }
  if (state && targets.count) {
    State *next = state_copy(state);
    for (size_t i = 0; i < targets.count; i++)
      next->store =
          map_put(next->store, targets.items[i],
                  targets.count > 1 ? term_nth(result.value, term_int((int64_t)i)) : result.value);
    state = next;
  }
  states_add(out, state);
}

static void leave(Engine *engine, const State *state, Term value, Span span) {
  PUSH(&engine->exits, (Exit){.outcome = OUTCOME_OK, .state = state, .value = value, .span = span});
}

static void execute_valued(Engine *engine, const State *state, const Stmt *stmt, States *out) {
  Results values = {0};
  if (stmt->expr)
    evaluate_code(engine, state, stmt->expr, &values);
  else
    PUSH(&values, (Result){state, term_null()});
  EACH (each, values) {
    if (stmt->kind == STMT_ASSIGN) {
      assign(engine, stmt, *each, out);
    } else if (stmt->kind == STMT_RETURN) {
      leave(engine, each->state, each->value, stmt->span);
    } else {
      Exit fault = language_error("Fail", stmt->expr, stmt->span);
      fault.value = LIST_OF(term_str("Fail"), each->value);
      engine_check(engine, each->state, term_bool(false), fault);
    }
  }
}

static void execute_claim(Engine *engine, const State *state, const Stmt *stmt, States *out) {
  Results tests = evaluate_test(engine, state, stmt->expr);
  EACH (test, tests)
    states_add(out, stmt->kind == STMT_ASSUME
                        ? engine_narrow(engine, test->state, test->value)
                        : engine_check(engine, test->state, test->value,
                                       language_error("AssertionFailed", stmt->expr, stmt->span)));
}

static void execute_from(Engine *engine, const State *state, Block block, bool ghost, States *out) {
  if (!state) return;
  States states = {0};
  PUSH(&states, state);
  execute_block(engine, block, ghost, &states);
  EACH (each, states) PUSH(out, *each);
}

static void execute_if(Engine *engine, const State *state, const Stmt *stmt, bool ghost,
                       States *out) {
  Results tests = (ghost ? evaluate_ghost_test : evaluate_test)(engine, state, stmt->expr);
  size_t from = out->count;
  EACH (test, tests) {
    Fork fork = engine_fork(engine, test->state, test->value, stmt->expr, ghost);
    execute_from(engine, fork.then, stmt->body, ghost, out);
    execute_from(engine, fork.otherwise, stmt->otherwise, ghost, out);
  }
  if (!engine->merging) return;
  for (size_t i = from; engine->proving && i < out->count; i++)
    out->items[i] = drop_temporaries(engine, out->items[i], state->allocations);
  merge_states(engine, out, from);
}

static void execute(Engine *engine, const State *state, const Stmt *stmt, bool ghost, States *out) {
  switch (stmt->kind) {
  case STMT_SKIP: PUSH(out, state); break;
  case STMT_ASSIGN:
  case STMT_RETURN:
  case STMT_FAIL: execute_valued(engine, state, stmt, out); break;
  case STMT_ASSERT:
  case STMT_ASSUME: execute_claim(engine, state, stmt, out); break;
  case STMT_IF: execute_if(engine, state, stmt, ghost, out); break;
  case STMT_WHILE: execute_loop(engine, state, stmt, out); break;
  default:
    if (!engine->proving)
      PUSH(out, state);
    else if (stmt->kind == STMT_GHOST)
      execute_from(engine, state, stmt->body, true, out);
    else
      execute_ghost(engine, state, stmt, out);
  }
}

void execute_block(Engine *engine, Block block, bool ghost, States *states) {
  States next = {0};
  for (size_t i = 0; i < block.count && states->count; i++) {
    next.count = 0;
    EACH (state, *states)
      if (engine_step(engine)) execute(engine, *state, block.items[i], ghost, &next);
    if (engine->driver.join) engine->driver.join(engine, block.items[i], &next);
    engine_count_paths(engine, next.count);
    States spare = *states;
    *states = next;
    next = spare;
  }
}

void execute_body(Engine *engine, const State *state) {
  const Decl *function = state->frame->function;
  bool ghost = function->kind == DECL_LEMMA;
  States states = {0};
  PUSH(&states, state);
  if (engine->proving || !ghost) execute_block(engine, function->body, ghost, &states);
  Span closing_brace = {function->span.source, function->span.end - 1, function->span.end};
  EACH (each, states) leave(engine, *each, term_null(), closing_brace);
}
