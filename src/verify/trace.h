// The states that `--trace` shows.
#pragma once

#include "engine/engine.h"
#include "report/logbook.h"

typedef struct {
  Notes notes;
  size_t exits; // of the engine, that have been seen
} Trace;

// Adds the paths that have completed `stmt`, or have returned by it.
void trace_statement(Trace *trace, const Engine *engine, const Stmt *stmt, Results paths);
