#include "concrete/nulls.h"

#include "base/region.h"
#include "base/tuning.h"
#include "concrete/story.h"
#include "concrete/wording.h"

#include <string.h>

typedef struct {
  RunObserver observer;
  bool of_allocations;
  VEC(const Expr *) calls;
  VEC(Backtrace) found;
} NullWatcher;

static void enters(RunObserver *self, const Expr *call, const Value *args, const Heap *heap) {
  (void)args;
  (void)heap;
  PUSH(&((NullWatcher *)self)->calls, call);
}

// The null of a failed allocation has an offset that no other pointer has.
static bool is_wanted(const NullWatcher *watcher, Value result) {
  if (result.type != TYPE_LIST || list_length(result) != 2) return false;
  const Value *parts = list_items(result);
  return parts[0].type == TYPE_NULL && parts[1].type == TYPE_INT &&
         parts[1].big == watcher->of_allocations;
}

static void leaves(RunObserver *self, Value result, const Heap *heap) {
  (void)heap;
  NullWatcher *watcher = (NullWatcher *)self;
  size_t depth = watcher->calls.count--;
  const Expr *call = watcher->calls.items[depth - 1];
  if (depth == 1 || call->span.source->internal || !call->decl->span.source->internal ||
      !is_wanted(watcher, result))
    return;
  Backtrace where = {0};
  for (size_t i = 1; i < depth; i++) PUSH(&where, watcher->calls.items[i]->span);
  PUSH(&watcher->found, where);
}

static void takes_input(RunObserver *self) { (void)self; }

void tell_nulls(Notes *notes, const Program *program, const Witness *input, const Run *run) {
  enum { TOLD_NULLS = 3 };
  if (!program->catalogue || run->outcome != RUN_ERROR || run->moves > REPLAY_STEPS) return;
  NullWatcher watcher = {{enters, leaves, takes_input},
                         .of_allocations = !strcmp(run->kind, "UncheckedAllocation")};
  if (!watcher.of_allocations && strcmp(run->kind, "NullDereference") != 0) return;
  run_program(program, input, (RunOptions){.observer = &watcher.observer});
  size_t count = watcher.found.count;
  for (size_t i = count > TOLD_NULLS ? count - TOLD_NULLS : 0; i < count; i++) {
    Backtrace where = watcher.found.items[i];
    tell_event(notes, where,
               format("`%s` %s", quote_span(where.items[where.count - 1]),
                      watcher.of_allocations ? "fails here" : "gives NULL here"));
  }
}
