// Paths that wait to be followed, grouped by the point that each would cover next.
#pragma once

#include "engine/continuation.h"

typedef struct Point Point;

typedef struct {
  Point *point;
  const Continuation *rest;
  Result path;
  size_t depth;
} Waiting;

// A statement, or one side of a choice, in one calling context.
struct Point {
  VEC(Waiting) waiting;
  size_t taken, resumed; // paths that have passed it, and those of them that had waited there
  size_t deepest;        // of those paths
  bool listed;           // in `Worklist.points`
  size_t distance;       // in calls that count
  bool remote;           // it lies so many calls deep that to reach it is nothing new
};

// Starts zeroed, but for the horizon.
typedef struct {
  size_t horizon;
  const Model *model;
  size_t (*distance_of)(const Model *, const Frame *); // or NULL
  Table by_key;
  VEC(Point *) points; // at which a path has ever waited, in that order
  size_t waiting;      // paths, at all points
  size_t uncovered;    // points at which a path waits, and that none has passed
} Worklist;

// A path that is to take `point` again and again, up to that depth.
typedef struct {
  const Point *point;
  size_t depth;
} Dive;

// The rounds of the loop whose head or test `rest` is, and the calls that are active.
static inline size_t path_depth(const Continuation *rest, const State *state) {
  return rest->rounds + state->frame->depth;
}

// The sides of a test are told apart by their values, and those of any other choice by `index`.
Point *worklist_point(Worklist *worklist, const Continuation *rest, Result path, size_t index);

// Records that a path passes the point. True if that is new, or the depth is twice any before.
bool worklist_visit(Worklist *worklist, Point *point, size_t depth);

void worklist_add(Worklist *worklist, Point *point, const Continuation *rest, Result path);

// Takes a path from a point that is uncovered, or else that has been resumed least often. A point
// gives its shortest path and its deepest by turns, and the deepest is to dive.
Waiting worklist_take(Worklist *worklist, Dive *dive);
