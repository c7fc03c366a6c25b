#include "engine/commands/command.h"

#include "engine/commands/code.h"
#include "engine/commands/leftover.h"
#include "engine/merge.h"
#include "report/logbook.h"

static const State *assign(Engine *engine, const Stmt *stmt, Result result) {
  Slots targets = stmt->targets;
  const State *state = result.state;
  if (targets.count > 1) {
    Term fits = term_and(term_is(TYPE_LIST, result.value),
                         term_eq(term_len(result.value), term_int((int64_t)targets.count)));
    state = engine_check(engine, state, fits, language_error("Type", stmt->expr, stmt->span));
  }
  if (!state || !targets.count) return state;
  State *next = state_copy(state);
  for (size_t i = 0; i < targets.count; i++)
    next->store =
        map_put(next->store, targets.items[i],
                targets.count > 1 ? term_nth(result.value, term_int((int64_t)i)) : result.value);
  return next;
}

static const State *start_range(Engine *engine, const Stmt *stmt, Result bounds) {
  Term from = term_nth(bounds.value, term_int(0)), to = term_nth(bounds.value, term_int(1));
  const State *state =
      engine_check(engine, bounds.state, term_and(term_is(TYPE_INT, from), term_is(TYPE_INT, to)),
                   language_error("Type", stmt->expr, stmt->span));
  Term ints = LIST_OF(term_as(TYPE_INT, from), term_as(TYPE_INT, to));
  return state ? assign(engine, stmt, (Result){state, ints}) : NULL;
}

static void leave(Engine *engine, const State *state, Term value, Span span) {
  PUSH(&engine->exits, (Exit){.outcome = OUTCOME_OK, .state = state, .value = value, .span = span});
}

// What a statement with no block does with the value of its expression. NULL if the path ends.
static const State *use_value(Engine *engine, const Stmt *stmt, Result result) {
  switch (stmt->kind) {
  case STMT_ASSIGN: return assign(engine, stmt, result);
  case STMT_RANGE: return start_range(engine, stmt, result);
  case STMT_ASSUME: return engine_narrow(engine, result.state, result.value);
  case STMT_ASSERT:
    return engine_check(engine, result.state, result.value,
                        language_error("AssertionFailed", stmt->expr, stmt->span));
  case STMT_FAIL: {
    Exit fault = language_error("Fail", stmt->expr, stmt->span);
    fault.value = LIST_OF(term_str("Fail"), result.value);
    return engine_check(engine, result.state, term_bool(false), fault);
  }
  default: leave(engine, result.state, result.value, stmt->span); return NULL;
  }
}

static void use_values(Engine *engine, const Continuation *self, Results values, Results *out) {
  const Stmt *stmt = self->stmt;
  if (stmt->kind == STMT_ASSERT || stmt->kind == STMT_ASSUME)
    values = bool_tests(engine, stmt->expr, values);
  EACH (each, values) {
    const State *next = use_value(engine, stmt, *each);
    if (next && engine->driver.completed) next = engine->driver.completed(engine, next, stmt);
    paths_add(out, next);
  }
}

static void execute_sides(Engine *engine, const Continuation *self, Results sides, Results *out) {
  EACH (side, sides) {
    const Block *block = term_is_true(side->value) ? &self->stmt->body : &self->stmt->otherwise;
    execute_block(engine, block, self->ghost, one_path(side->state), out);
  }
}

static void branch(Engine *engine, const Continuation *self, Results values, Results *out) {
  const Stmt *stmt = self->stmt;
  fork_paths(engine, stmt->expr, bool_tests(engine, stmt->expr, values),
             (Continuation){execute_sides, stmt, stmt->expr, .ghost = self->ghost}, out);
}

static void execute_if(Engine *engine, const State *state, const Stmt *stmt, bool ghost,
                       Results *out) {
  size_t from = out->count;
  Continuation rest = {branch, stmt, .ghost = ghost};
  if (ghost)
    branch(engine, &rest, evaluate_ghost_test(engine, state, stmt->expr), out);
  else
    evaluate_code(engine, state, stmt->expr, rest, out);
  if (!engine->merging) return;
  for (size_t i = from; engine->proving && i < out->count; i++)
    out->items[i].state = drop_temporaries(engine, out->items[i].state, state->allocations);
  merge_results(engine, out, from);
}

static void execute_annotation(Engine *engine, const State *state, const Stmt *stmt, Results *out) {
  States states = {0};
  if (!engine->proving)
    paths_add(out, state);
  else if (stmt->kind == STMT_GHOST)
    execute_block(engine, &stmt->body, true, one_path(state), out);
  else
    execute_ghost(engine, state, stmt, &states);
  EACH (each, states) paths_add(out, *each);
}

static void execute(Engine *engine, const State *state, const Stmt *stmt, bool ghost,
                    Results *out) {
  switch (stmt->kind) {
  case STMT_SKIP: paths_add(out, state); break;
  case STMT_BREAK:
  case STMT_CONTINUE:
    PUSH(&engine->jumps, (Result){state, term_bool(stmt->kind == STMT_CONTINUE)});
    break;
  case STMT_ASSIGN:
  case STMT_RANGE:
  case STMT_RETURN:
  case STMT_FAIL:
  case STMT_ASSERT:
  case STMT_ASSUME:
    if (stmt->expr)
      evaluate_code(engine, state, stmt->expr, (Continuation){use_values, .stmt = stmt}, out);
    else
      leave(engine, state, term_null(), stmt->span);
    break;
  case STMT_IF: execute_if(engine, state, stmt, ghost, out); break;
  case STMT_WHILE: execute_loop(engine, state, stmt, out); break;
  default: execute_annotation(engine, state, stmt, out);
  }
}

static void execute_scheduled(Engine *engine, const State *state, const Stmt *stmt, bool ghost,
                              Results *out) {
  logbook_enter(engine->logbook, stmt->span);
  if (engine->watch && engine->watch->stmt == stmt) engine->watch->sees(engine->watch, state);
  bool merging = engine->merging;
  if (engine->scheduler && !merging)
    engine->merging = engine->scheduler->merges(engine->scheduler, stmt, state);
  execute(engine, state, stmt, ghost, out);
  engine->merging = merging;
}

// Executes the statements of a block from `self->index` on.
static void resume_block(Engine *engine, const Continuation *self, Results paths, Results *out) {
  const Block *block = self->block;
  Results next = {0};
  for (size_t i = self->index; i < block->count && paths.count; i++) {
    const Stmt *stmt = block->items[i];
    Continuation here = {resume_block, stmt, .block = block, .index = i, .ghost = self->ghost};
    Continuation after = here;
    after.index++;
    continuation_offer(engine, &here, &paths);
    next.count = 0;
    continuation_push(engine, &after);
    EACH (path, paths)
      if (engine_step(engine)) execute_scheduled(engine, path->state, stmt, self->ghost, &next);
    continuation_pop(engine);
    if (engine->driver.join) engine->driver.join(engine, stmt, next);
    engine_count_paths(engine, next.count);
    Results spare = paths;
    paths = next;
    next = spare;
  }
  EACH (path, paths) PUSH(out, *path);
}

void execute_block(Engine *engine, const Block *block, bool ghost, Results paths, Results *out) {
  resume_block(engine, &(Continuation){.block = block, .ghost = ghost}, paths, out);
}

static void end_body(Engine *engine, const Continuation *self, Results paths, Results *out) {
  (void)out;
  Span whole = self->frame->function->span;
  EACH (path, paths)
    leave(engine, path->state, term_null(), (Span){whole.source, whole.end - 1, whole.end});
}

void execute_body(Engine *engine, const State *state) {
  const Decl *function = state->frame->function;
  bool ghost = function->kind == DECL_LEMMA;
  Continuation end = {end_body, .frame = state->frame};
  Results paths = {0};
  continuation_push(engine, &end);
  if (engine->proving || !ghost)
    execute_block(engine, &function->body, ghost, one_path(state), &paths);
  else
    paths_add(&paths, state);
  continuation_pop(engine);
  end_body(engine, &end, paths, NULL);
}
