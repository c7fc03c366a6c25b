#include "explore/worklist.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"

// Addresses make the keys, but never the order, which therefore is the same on every run.
Point *worklist_point(Worklist *worklist, const Continuation *rest, Result path, size_t index) {
  const Frame *frame = path.state->frame;
  bool decided = path.value && path.value->type == TYPE_BOOL && path.value->kind == TERM_CONSTANT;
  const uint64_t parts[] = {(uintptr_t)rest->resume,
                            (uintptr_t)rest->stmt,
                            (uintptr_t)rest->expr,
                            rest->index,
                            (uintptr_t)frame->call,
                            (uintptr_t)frame->outermost,
                            decided ? path.value->value.boolean : index + 2};
  uint64_t key = 0;
  for (size_t i = 0; i < COUNT_OF(parts); i++) key = hash_combine(key, parts[i]);
  Point *point = (Point *)table_get(&worklist->by_key, key);
  if (point) return point;
  table_put(&worklist->by_key, key, point = NEW(Point));
  point->distance = worklist->distance_of ? worklist->distance_of(worklist->model, frame) : 0;
  point->remote = point->distance >= CURIOUS_DEPTH;
  return point;
}

static bool is_uncovered(const Point *point) {
  return point->waiting.count && !point->taken && !point->remote;
}

bool worklist_visit(Worklist *worklist, Point *point, size_t depth) {
  worklist->uncovered -= is_uncovered(point);
  bool first = !point->taken++;
  if (point->remote) return false;
  if (depth <= point->deepest) return first;
  // The depth has passed a power of two if its highest bit is one that the deepest lacks.
  bool doubled = (depth ^ point->deepest) > point->deepest && depth <= worklist->horizon;
  point->deepest = depth;
  return first || doubled;
}

void worklist_add(Worklist *worklist, Point *point, const Continuation *rest, Result path) {
  worklist->uncovered += !point->waiting.count && !point->taken && !point->remote;
  worklist->waiting++;
  PUSH(&point->waiting, (Waiting){point, rest, path, path_depth(rest, path.state)});
  if (!point->listed) PUSH(&worklist->points, point);
  point->listed = true;
}

static Point *next_point(const Worklist *worklist) {
  Point *best = NULL;
  EACH (each, worklist->points) {
    if (is_uncovered(*each)) return *each;
    if ((*each)->waiting.count && (!best || (*each)->resumed < best->resumed)) best = *each;
  }
  INVARIANT(best);
  return best;
}

Waiting worklist_take(Worklist *worklist, Dive *dive) {
  Point *point = next_point(worklist);
  Waiting *shortest = point->waiting.items, *deepest = shortest;
  EACH (each, point->waiting) {
    if (each->path.state->choices < shortest->path.state->choices) shortest = each;
    if (each->depth > deepest->depth) deepest = each;
  }
  bool dives = point->resumed++ % 2 && deepest->depth < worklist->horizon &&
               deepest->depth >= point->deepest && deepest->depth;
  Waiting *chosen = dives ? deepest : shortest, taken = *chosen;
  size_t twice = 2 * taken.depth;
  *dive = (Dive){dives ? point : NULL, twice < worklist->horizon ? twice : worklist->horizon};
  worklist->uncovered -= is_uncovered(point);
  *chosen = point->waiting.items[--point->waiting.count];
  worklist->uncovered += is_uncovered(point);
  worklist->waiting--;
  return taken;
}
