// What the analysis of one group of functions shares.
#pragma once

#include "biabduce/biabduce.h"
#include "engine/engine.h"

#include <string.h>

// What holds of all the code that a group can reach.
typedef struct {
  bool integral;   // nothing tells a Rat from an Int by name
  bool memoryless; // there is no action and no extern
  bool counts;     // there is arithmetic, or a list grows or shrinks
  size_t constant; // the largest that may be a size
  size_t weight;   // its statements but the library's, once for each chain of callers; it saturates
} Reach;

typedef struct {
  const Program *program;
  const Group *group;
  const Text *encoded; // the summaries of callees, by declaration
  BiabduceOptions options;
  Reach reach;
  uint64_t fuel;   // for each search
  Table summaries; // those decoded so far, and those of the members, by declaration
  Table shapes;    // what `is_stepwise` has worked out, by expression
  Table functions; // the engines' pure functions
} Analysis;

// Whether the function is one of the model's library: see `Model.library_prefix`.
static inline bool is_library(const Model *model, const Decl *function) {
  const char *prefix = model->library_prefix;
  return prefix && !strncmp(function->name, prefix, strlen(prefix));
}

static inline Decls analysed_members(Analysis *analysis) {
  return analysis->options.alone ? (Decls){&analysis->options.alone, 1, 1}
                                 : analysis->group->members;
}

// An engine with no driver.
static inline Engine analysis_engine(Analysis *analysis) {
  BiabduceOptions options = analysis->options;
  Engine engine =
      engine_new(analysis->program->model, MODE_UX, options.deepen ? SIZE_MAX : options.unroll);
  engine.doubts_specs = true;
  engine.watch = options.watch;
  engine.functions = &analysis->functions;
  return engine;
}
