// Routes: outcomes of tests that a search is held to. Judging a fault means executing its function
// again along a part of its route.
#pragma once

#include "biabduce/abduction/history.h"

// A test or a triple that must turn out as it did.
typedef struct {
  const Turn *turn;
  uint32_t depth;  // of its frame, in the search that follows it
  bool eventually; // a loop's test, which may hold a few times before it fails
} RouteStep;

typedef struct {
  VEC(RouteStep) steps;
  bool whole; // a path makes no other turn; otherwise any other turns out as it may
  // Optional: the search is for a path that follows the steps and then passes this fault's check,
  // at the edge of the comparison with that key unless it is 0.
  const Exit *fault;
  int64_t edge;
  const Model *model;
  bool passed;
} Route;

// The turns after `earlier` up to `latest`, oldest first.
typedef VEC(const Turn *) Turns;
Turns turns_between(const Turn *earlier, const Turn *latest);

// The route that a path took through the call of `frame`, up to `state`.
Route route_through(const Frame *frame, const State *state);

// The step that comes next on the path, if it is about `expr` in the path's frame; else NULL.
const RouteStep *route_step_at(const Route *route, const State *state, const Expr *expr);
// Whether the call that the path is about to make, if no step is about it, must be made in place.
bool route_enters_call(const Route *route, const State *state);

// Records a turn. NULL if that leaves the route, which may itself be NULL.
const State *take_turn(const Route *route, const State *state, Turn turn);

// Notes that the path has executed `frame` up to this offset of its source.
void route_watch(Route *route, const State *state, const Frame *frame, size_t offset);

// Notes that the path has passed the check of an action or an assertion. The places of a compiled
// program say nothing of its order, so `route_watch` sees only the ends of its functions.
void route_pass(Route *route, const State *state, const Expr *check);
// The path's frame; within the library, that of the program's call of it, which is one check.
const Frame *frame_of_check(const Model *model, const State *state);

// That the latest evaluation of a comparison is at an edge; false if there was none.
Term latest_edge(const State *state, int64_t key);
// That a comparison was evaluated with this outcome, and that it then is at its edge.
Term comparison_outcome(const Comparison *comparison, bool holds);
Term comparison_edge(const Comparison *comparison, bool holds);
