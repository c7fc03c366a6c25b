#include "concrete/story.h"

#include "base/region.h"
#include "base/tuning.h"
#include "concrete/addresses.h"
#include "concrete/nulls.h"
#include "concrete/temporaries.h"
#include "concrete/wording.h"

Backtrace outside_library(Backtrace where) {
  Backtrace outside = {0};
  EACH (span, where)
    if (span == where.items || !span->source->internal) PUSH(&outside, *span);
  return outside;
}

void tell_event(Notes *notes, Backtrace where, const char *message) {
  where = outside_library(where);
  if (!where.count) return;
  size_t calls = where.count - 1;
  for (size_t i = 0; i < calls; i++)
    if (i < SHOWN_CALLS / 2 || i + SHOWN_CALLS / 2 >= calls)
      PUSH(notes, (Note){where.items[i], format("in the call `%s`", quote_span(where.items[i]))});
  PUSH(notes, (Note){where.items[calls], message});
}

void tell_past(Notes *notes, const Program *program, const Witness *input, const Run *run) {
  tell_nulls(notes, program, input, run);
  if (!run->faulty_addresses.count) return;
  if (run->moves > REPLAY_STEPS) {
    PUSH(notes, (Note){.message = "the run is too long to trace where that memory came from"});
    return;
  }
  RunOptions options = {.watched = run->faulty_addresses, .pause_before = run->moves};
  Run again = run_program(program, input, options);
  EACH (event, again.events) tell_event(notes, event->where, event->note);
}

// Whether, in a paused run, the allocation is live and is reached neither from these values nor
// from the memory that the run started with.
static bool is_lost(const Model *model, const Run *run, const Value *roots, size_t count,
                    Value address) {
  RegionMark mark = region_mark();
  Run probe = {.initial_heap = run->initial_heap, .heap = run->heap};
  PUSH(&probe.leaks, (RunLeak){.address = address});
  keep_leaks(model, roots, count, &probe);
  region_release(mark);
  return probe.leaks.count > 0;
}

// What is lost stays lost, so a bisection finds the move with a logarithmic number of runs.
static uint64_t losing_move(const Program *program, const Witness *input, uint64_t moves,
                            Value address) {
  uint64_t first = 1, last = moves;
  while (first < last) {
    uint64_t middle = first + (last - first) / 2;
    RegionMark mark = region_mark();
    Run run = run_program(program, input, (RunOptions){.pause_before = middle + 1});
    forget_temporaries(&run.pause);
    if (is_lost(program->model, &run, run.pause.values.items, run.pause.values.count, address))
      last = middle;
    else
      first = middle + 1;
    region_release(mark);
  }
  return first;
}

// The first variable of the current call from which the allocation is reached, or NULL.
static const char *holder_of(const Model *model, const Run *run, Value address) {
  const Decl *function = run->pause.function;
  for (size_t slot = 0; slot < function->slot_names.count; slot++) {
    if (is_lost(model, run, &run->pause.variables[slot], 1, address)) continue;
    const char *title = variable_title(function, function->slot_names.items[slot]);
    if (title) return title;
  }
  return NULL;
}

// What the next move of the paused run does to the last pointer.
static const char *manner_of_loss(const Model *model, const Run *run, Value address) {
  const Expr *expr = run->pause.expr;
  const Stmt *stmt = run->pause.stmt;
  Values values = run->pause.values;
  if (expr && expr->kind == EXPR_ACTION) {
    if (action_frees(model, expr->index)) return "the memory that holds it is freed";
    if (!is_lost(model, run, values.items, values.count - expr->count, address))
      return "the memory that holds it is overwritten";
  }
  const char *holder = expr ? NULL : holder_of(model, run, address);
  if (!holder) return "the value is discarded";
  return stmt && stmt->kind == STMT_ASSIGN ? format("`%s` is overwritten", holder)
                                           : format("`%s` goes out of scope as `%s` returns",
                                                    holder, decl_title(run->pause.function));
}

void tell_loss(Notes *notes, const Program *program, const Witness *input, const Run *run,
               Value address) {
  RunOptions options = {.pause_before = losing_move(program, input, run->moves, address)};
  Run paused = run_program(program, input, options);
  if (paused.outcome != RUN_PAUSED) return; // it has run out of memory this time
  forget_temporaries(&paused.pause);
  tell_event(notes, paused.where,
             format("the last pointer is lost here: %s",
                    manner_of_loss(program->model, &paused, address)));
}
