#include "verify/trace.h"

#include "base/tuning.h"
#include "verify/explain.h"
#include "verify/explanation/view.h"

// `result` is NULL unless the path returns it.
static void add_state(Trace *trace, const Engine *engine, Span span, const State *state,
                      Term result) {
  if (state->frame->caller || trace->notes.count > TRACE_NOTES) return;
  Note note = {span, format("the trace stops after %d states", TRACE_NOTES)};
  if (trace->notes.count < TRACE_NOTES) note.message = describe_state(engine->model, state);
  if (result && trace->notes.count < TRACE_NOTES) {
    View view = view_of(engine->model, state, false);
    note.message = format("returns: %s\n%s", view_term(&view, result), note.message);
  }
  PUSH(&trace->notes, note);
  if (engine->logbook) logbook_add(engine->logbook, note);
}

void trace_statement(Trace *trace, const Engine *engine, const Stmt *stmt, Results paths) {
  EACH (path, paths) add_state(trace, engine, stmt->span, path->state, NULL);
  for (size_t i = trace->exits; stmt->kind == STMT_RETURN && i < engine->exits.count; i++) {
    const Exit *exit = &engine->exits.items[i];
    if (exit->outcome == OUTCOME_OK && exit->span.begin == stmt->span.begin)
      add_state(trace, engine, stmt->span, exit->state, exit->value);
  }
  trace->exits = engine->exits.count;
}
