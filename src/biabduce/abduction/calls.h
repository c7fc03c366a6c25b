// Calls in UX: by a summary, by an extern's specifications, or in place. These are the engine's
// hooks, which choose among those and keep the path's history.
#pragma once

#include "biabduce/abduction/abduce.h"
#include "engine/commands/call.h"

void choose_call(Engine *engine, const State *state, const Expr *expr, const Term *args,
                 Results *out);
Result note_return(Engine *engine, const Frame *callee, Result result);
const State *begin_use(Engine *engine, const Use *use);
void end_use(Engine *engine, const Use *use, Exit *end);
const void *merge_histories(const Engine *engine, Term test, Result a, Result b);
