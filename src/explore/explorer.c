#include "explore/explorer.h"

#include "base/invariant.h"
#include "base/limits.h"
#include "base/region.h"
#include "base/tuning.h"
#include "engine/commands/command.h"
#include "engine/continuation.h"
#include "explore/worklist.h"

struct Explorer {
  Scheduler scheduler; // first, so that the engine's pointer to it is one to the explorer
  Engine *engine;
  Budget budget;
  Worklist worklist;
  uint64_t start, last_news; // the fuel used then, and when something new was last reached
  Table simple;              // of the statements looked at so far, whether each `is_simple`
  bool frugal;
  size_t steps_at_news;
  bool crowded; // simple statements are being merged

  // Of the path that is being followed:
  const State *latest;
  size_t resumed_at; // in steps
  Dive dive;
  bool in_simple; // its statement could have been merged
};

static void visit(Explorer *self, Point *point, size_t depth) {
  if (!worklist_visit(&self->worklist, point, depth)) return;
  uint64_t patience = self->budget.patience, now = fuel_used(self->engine);
  uint64_t withheld = self->frugal ? patience - (patience >> point->distance) : 0;
  if (now <= self->last_news + withheld) return;
  self->last_news = now - withheld;
  self->steps_at_news = self->engine->steps;
}

static bool is_impatient(const Explorer *self) {
  return fuel_used(self->engine) - self->last_news > self->budget.patience;
}

// Steps on constants are cheap. A recursion past the horizon most likely follows a cycle of inputs.
static bool may_be_computing(const Explorer *self, const State *state) {
  if (!self->frugal) return true;
  size_t depth = state->frame->depth, steps = self->engine->steps - self->steps_at_news;
  return (depth <= self->budget.horizon || depth <= CHEAP_HORIZON) &&
         fuel_used(self->engine) - self->last_news <=
             self->budget.patience + steps * CONSTANT_STEP_FUEL;
}

// Patience runs out only at a choice, so that a computation on constants goes on to its end. Such
// a one waits for the paths that would cover something new, once it has had a share of the steps.
static bool must_wait(Explorer *self, const State *state) {
  const Engine *engine = self->engine;
  bool chose = state->choices != self->latest->choices;
  self->latest = state;
  return ((chose || !may_be_computing(self, state)) && is_impatient(self)) ||
         (self->worklist.uncovered &&
          engine->steps - self->resumed_at > engine->max_steps / SLICES);
}

static bool is_within_horizon(const Explorer *self, const State *state) {
  return state->deepest <= self->budget.horizon ||
         (state->deepest <= self->budget.cheap_horizon &&
          fuel_used(self->engine) - self->start < self->budget.patience / 4);
}

static void put_aside(Explorer *self, Point *point, Continuation *rest, Result path) {
  if (is_within_horizon(self, path.state) || !point->taken)
    worklist_add(&self->worklist, point, continuation_keep(rest), path);
  else
    engine_cut(self->engine, path.state, "a loop or a recursion may go deeper than the search did");
}

static void pass_statement(Explorer *self, Continuation *rest, Results *paths) {
  Point *point = worklist_point(&self->worklist, rest, *paths->items, 0);
  visit(self, point, path_depth(rest, paths->items->state));
  if (rest->expr || !must_wait(self, paths->items->state)) return;
  put_aside(self, point, rest, *paths->items);
  paths->count = 0;
}

static void count_unmerged(Results *paths) {
  EACH (path, *paths) {
    State *next = state_copy(path->state);
    next->unmerged++;
    path->state = next;
  }
}

// Goes on with the side that has been taken least often, unless the path is diving.
static void pass_choice(Explorer *self, Continuation *rest, Results *paths) {
  if (self->in_simple) count_unmerged(paths);
  Point **points = NEW_ARRAY(Point *, paths->count);
  size_t best = 0, depth = path_depth(rest, paths->items->state);
  for (size_t i = 0; i < paths->count; i++) {
    points[i] = worklist_point(&self->worklist, rest, paths->items[i], i);
    if (points[i]->taken < points[best]->taken) best = i;
  }
  for (size_t i = 0; i < paths->count; i++)
    if (points[i] == self->dive.point && depth < self->dive.depth) best = i;
  for (size_t i = 0; i < paths->count; i++)
    if (i != best) put_aside(self, points[i], rest, paths->items[i]);
  visit(self, points[best], depth);
  paths->items[0] = paths->items[best];
  paths->count = 1;
}

static void choose(Scheduler *scheduler, Continuation *rest, Results *paths) {
  Explorer *self = (Explorer *)scheduler;
  if (paths->count > (self->engine->merging ? MERGING_WIDTH : 1))
    pass_choice(self, rest, paths);
  else if (paths->count == 1 && rest->stmt && !self->engine->merging)
    pass_statement(self, rest, paths);
}

static bool calls_function(const Expr *expr) {
  bool calls = expr->kind == EXPR_CALL || expr->kind == EXPR_DISPATCH;
  for (size_t i = 0; expr->has_call && !calls && i < expr->count; i++)
    calls = calls_function(expr->args[i]);
  return calls;
}

// Whether the paths through a statement can differ only in the values of variables.
static bool is_simple(const Stmt *stmt) {
  if (stmt->kind == STMT_ASSIGN) return !stmt->expr->has_call;
  if (stmt->kind != STMT_IF || calls_function(stmt->expr)) return stmt->kind == STMT_SKIP;
  EACH (each, stmt->body)
    if (!is_simple(*each)) return false;
  EACH (each, stmt->otherwise)
    if (!is_simple(*each)) return false;
  return true;
}

// Separate paths are the easiest to judge, but each simple choice doubles their number. So once one
// path has made many, all paths merge from then on.
static bool merges(Scheduler *scheduler, const Stmt *stmt, const State *state) {
  static const bool answers[] = {false, true};
  Explorer *self = (Explorer *)scheduler;
  const bool *simple = table_get(&self->simple, (uintptr_t)stmt);
  if (!simple) table_put(&self->simple, (uintptr_t)stmt, simple = &answers[is_simple(stmt)]);
  self->in_simple = *simple;
  self->crowded |= *simple && state->unmerged >= UNMERGED_CHOICES;
  return *simple && self->crowded;
}

Explorer *explorer_new(Engine *engine, Budget budget) {
  INVARIANT(!engine->proving && !engine->merging);
  uint64_t now = fuel_used(engine);
  Explorer *self = BOX(Explorer, {choose, merges}, engine, budget, {.horizon = budget.horizon},
                       .start = now, .last_news = now);
  engine->scheduler = &self->scheduler;
  engine->max_fuel = now + budget.fuel;
  engine->max_bytes = (size_t)LIMIT_RUN_BYTES / 4 * 3; // so that there is room to replay a bug
  return self;
}

void explorer_set_patience(Explorer *explorer, uint64_t patience) {
  explorer->budget.patience = patience;
}

void explorer_limit_curiosity(Explorer *explorer,
                              size_t (*distance_of)(const Model *, const Frame *)) {
  explorer->worklist.model = explorer->engine->model;
  explorer->worklist.distance_of = distance_of;
}

void explorer_be_frugal(Explorer *explorer) { explorer->frugal = true; }

static void start_body(Engine *engine, const Continuation *self, Results paths, Results *out) {
  (void)self, (void)out;
  EACH (path, paths) execute_body(engine, path->state);
}

void explorer_add(Explorer *explorer, const State *start) {
  Continuation *body = BOX(Continuation, .resume = start_body);
  Result path = {start, NULL};
  Worklist *worklist = &explorer->worklist;
  worklist_add(worklist, worklist_point(worklist, body, path, worklist->waiting), body, path);
}

bool explorer_next(Explorer *self) {
  Engine *engine = self->engine;
  engine->exits.count = 0;
  if (!self->worklist.waiting) return false;
  if (!self->worklist.uncovered && is_impatient(self))
    engine_stop(engine, "paths were left when the search had stopped reaching anything new");
  if (engine->stopped) return false;
  Waiting next = worklist_take(&self->worklist, &self->dive);
  self->latest = next.path.state;
  self->resumed_at = engine->steps;
  self->in_simple = false;
  visit(self, next.point, next.depth);
  continuation_resume(engine, next.rest, next.path);
  return true;
}

const State *explorer_latest(const Explorer *explorer) { return explorer->latest; }
