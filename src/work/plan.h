// The work of `verify`, `bugs` or `biabduce`, cut into units: an obligation, or a group of
// functions.
#pragma once

#include "store/keys.h"
#include "work/pool.h"

#define NO_UNIT SIZE_MAX

typedef struct {
  AnalysisOptions analysis;
  Strings only;
  Shard shard;
  size_t jobs;
  double timeout; // in seconds, for each function
  bool no_cache, stats, progress;
  const char *cache_dir; // or NULL
} WorkOptions;

// One program's part of the plan.
typedef struct {
  const Input *input;
  size_t index;    // among the subjects
  size_t *unit_of; // by declaration, or NO_UNIT
  Keys *keys;
} Subject;

typedef struct {
  const Subject *subject;
  Decls members;
  // Itself, or the unit of an earlier program that has the same declarations of the same file in
  // the same surroundings. Only originals are worked on.
  size_t original;
  bool kept; // this run, or this shard of it, answers for the result
} Unit;

typedef struct {
  const WorkOptions *options;
  InputList inputs;
  Subject *subjects;  // indexed like `inputs`
  VEC(Unit) units;    // callees first
  Job *jobs;          // indexed like `units`
  Observer *observer; // of the jobs; or NULL
} WorkPlan;

// Plans what the options ask for. Their faults go in the report.
WorkPlan plan_work(const WorkOptions *options, InputList inputs, Report *report);

bool is_selected(const WorkOptions *options, const Decl *decl); // by --only
