#include "reproduce/script.h"

#include "base/region.h"
#include "base/tuning.h"
#include "concrete/in_c.h"

#include <string.h>

typedef struct {
  RunObserver observer;
  const Model *model;
  Script script;
  Table seen;     // the declarations that were entered
  Table *needed;  // the functions that consult the world, take an input, or fault unseen
  bool recording; // a first run only fills in `needed`
  size_t depth;
  // The call that is under way, at the depth `open`; or 0. That of a `scanf` is SIZE_MAX.
  size_t open, word_open;
  const Named *named;
  StandIn *stand_in;
  OutsideCall call;
} Watcher;

static const char *after(const char *word, const char *prefix) {
  return strncmp(word, prefix, strlen(prefix)) ? NULL : word + strlen(prefix);
}

const Named *outside_function(const Catalogue *catalogue, const Decl *decl, bool *is_unknown) {
  if (decl->lowered.source || after(decl->name, LOWERED_CALLBACK)) return NULL;
  const char *unknown = after(decl->name, "libc_unknown_");
  const char *name = unknown ? unknown : after(decl->name, "libc_");
  if (!name) return NULL;
  *is_unknown = unknown;
  const Named *named = named_undefined(catalogue, name);
  const char *shape = unknown && !named ? strrchr(name, '_') : NULL; // as in `f__2`
  if (shape && shape > name && shape[-1] == '_')
    return named_undefined(catalogue, format("%.*s", (int)(shape - 1 - name), name));
  return named;
}

static CMemory snapshot(const Watcher *watcher, const Heap *heap) {
  return c_memory(watcher->model->concrete->inventory(heap));
}

static StandIn *stand_in_for(Script *script, StandIn wanted) {
  EACH (known, script->stand_ins)
    if ((*known)->named == wanted.named && value_equal((*known)->pointer, wanted.pointer))
      return *known;
  PUSH(&script->stand_ins, duplicate(&wanted, sizeof wanted));
  return script->stand_ins.items[script->stand_ins.count - 1];
}

static bool is_listed(const char *names, const Named *named) {
  return named && strstr(names, format(" %s ", named->spelling));
}

// These take nothing from outside but whether they fail.
static bool is_allocator(const Named *named) {
  static const char names[] =
      " malloc calloc realloc reallocarray aligned_alloc memalign valloc strdup strndup wcsdup ";
  return is_listed(names, named);
}

// The sanitizers do not check what these read and write.
static bool is_unwatched(const Named *named) {
  static const char names[] =
      " memccpy mempcpy stpcpy stpncpy explicit_bzero strtok_r strsep strcoll"
      " strtoul strtoull strtod strtof wcscpy wcsncpy wmemset wmemcpy wmemmove ";
  return is_listed(names, named);
}

Decls reached_from(const Decl *function) {
  Table seen = {0};
  Decls reached = {0};
  PUSH(&reached, function);
  for (size_t i = 0; i < reached.count; i++)
    EACH (callee, reached.items[i]->calls) {
      if (!table_get(&seen, (uintptr_t)*callee)) PUSH(&reached, *callee);
      table_put(&seen, (uintptr_t)*callee, *callee);
    }
  return reached;
}

bool consults_world(const Named *named, const Decl *decl) {
  if (is_allocator(named)) return false;
  Decls reached = reached_from(decl);
  EACH (each, reached)
    EACH (expr, (*each)->exprs)
      if ((*expr)->kind == EXPR_ANY) return true;
  return false;
}

static void open_call(Watcher *watcher, StandIn wanted, Values args, const Heap *heap) {
  watcher->open = watcher->depth;
  watcher->named = wanted.named;
  watcher->stand_in = NULL;
  bool needed = wanted.keeps || table_get(watcher->needed, (uintptr_t)wanted.named);
  if (!watcher->recording || !needed) return;
  watcher->stand_in = stand_in_for(&watcher->script, wanted);
  watcher->call = (OutsideCall){.args = args, .is_real = is_allocator(wanted.named)};
  if (!watcher->call.is_real) watcher->call.before = snapshot(watcher, heap);
}

static void start(Watcher *watcher, const Decl *function, const Value *args, const Heap *heap) {
  Script *script = &watcher->script;
  script->function = named_lowered(script->catalogue, function->name);
  script->args = c_arguments(script->function->parameters, function, args, 0);
  script->inputs = snapshot(watcher, heap);
  name_inputs(&script->inputs, script->catalogue, script->function, script->args);
}

static void close_call(Watcher *watcher, Value result, const Heap *heap) {
  OutsideCall *call = &watcher->call;
  StandIn *stand_in = watcher->stand_in;
  watcher->open = 0;
  watcher->stand_in = NULL;
  if (!stand_in) return;
  call->result = result;
  if (!call->is_real) call->after = snapshot(watcher, heap);
  Value block;
  if (stand_in->type && split_pointer(result, &block, &(int64_t){0}) &&
      (find_block(&watcher->script.inputs, block) || !find_block(&call->after, block)))
    name_from(&watcher->script.inputs, result,
              format("%s()", stand_in->named ? stand_in->named->spelling : "callback"),
              stand_in->type->target);
  PUSH(&stand_in->calls, *call);
}

// A `scanf` is no one call, but what lies between two marks.
static void open_scan(Watcher *watcher, const Value *args, const Heap *heap) {
  const Named *named = named_undefined(watcher->script.catalogue, args[0].string);
  if (!named) return;
  Values given = {(Value *)list_items(args[1]), list_length(args[1]), 0};
  open_call(watcher, (StandIn){named, .type = named->shape, .keeps = false}, given, heap);
  watcher->open = SIZE_MAX;
}

// The pointer may be the address of a function with no body.
static void open_callback(Watcher *watcher, const Decl *callee, const Value *args,
                          const Heap *heap) {
  const Named *named = named_function(watcher->script.catalogue, args[0]);
  const Shape *type =
      named ? named->shape : ensure_block(&watcher->script.inputs, args[0])->handle.target;
  if (type && type->kind != SHAPE_FUNCTION) type = NULL;
  open_call(watcher, (StandIn){named, named ? value_null() : args[0], type, .keeps = true},
            c_arguments(type ? type->parts : (Parts){0}, callee, args, 2), heap);
}

static void enters(RunObserver *self, const Expr *call, const Value *args, const Heap *heap) {
  Watcher *watcher = (Watcher *)self;
  Script *script = &watcher->script;
  const Decl *callee = call->decl;
  if (!watcher->depth++) start(watcher, callee, args, heap);
  if (!table_get(&watcher->seen, (uintptr_t)callee)) PUSH(&script->entered, callee);
  table_put(&watcher->seen, (uintptr_t)callee, callee);
  if (!strcmp(callee->name, "libc_scanned_")) close_call(watcher, args[0], heap);
  if (!strcmp(callee->name, "libc_alter_")) watcher->call.followed = args[2];
  if (watcher->open || callee->lowered.source) return;
  if (!strcmp(callee->name, "libc_argument_")) watcher->word_open = watcher->depth;
  if (!strcmp(callee->name, "libc_scanning_")) open_scan(watcher, args, heap);
  if (after(callee->name, LOWERED_CALLBACK)) open_callback(watcher, callee, args, heap);
  bool is_unknown = false;
  const Named *named = outside_function(script->catalogue, callee, &is_unknown);
  if (!named) return;
  open_call(watcher, (StandIn){named, .type = named->shape, .keeps = is_unknown},
            c_arguments(named->shape->parts, callee, args, 0), heap);
  // Its fault may come before its input, and no sanitizer looks into the kernel.
  if (!watcher->recording && consults_world(named, callee))
    table_put(watcher->needed, (uintptr_t)named, named);
}

static void leaves(RunObserver *self, Value result, const Heap *heap) {
  Watcher *watcher = (Watcher *)self;
  if (watcher->depth == watcher->word_open) {
    CMemory memory = snapshot(watcher, heap);
    PUSH(&watcher->script.command_line, ensure_block(&memory, result)->cells);
    watcher->word_open = 0;
  }
  if (watcher->depth-- == watcher->open) close_call(watcher, result, heap);
}

static void takes_input(RunObserver *self) {
  Watcher *watcher = (Watcher *)self;
  watcher->call.takes_input = true;
  if (watcher->open && watcher->named)
    table_put(watcher->needed, (uintptr_t)watcher->named, watcher->named);
}

static Script watch(const Program *program, const Witness *witness, Table *needed, bool recording) {
  Watcher watcher = {{enters, leaves, takes_input},
                     program->model,
                     .script.catalogue = program->catalogue,
                     .needed = needed,
                     .recording = recording};
  RunOptions options = {.max_steps = REPLAY_STEPS, .observer = &watcher.observer};
  Run run = run_program(program, witness, options);
  watcher.script.run = run;
  if (watcher.open && run.kind &&
      (!strcmp(run.kind, "IntegerOverflow") || is_unwatched(watcher.named)))
    takes_input(&watcher.observer);
  if (watcher.open && watcher.stand_in) {
    watcher.call.faults = true;
    PUSH(&watcher.stand_in->calls, watcher.call);
  }
  return watcher.script;
}

Script script_of(const Program *program, const Witness *witness) {
  Table needed = {0};
  Witness lowered = lowered_witness(program, *witness, NULL);
  watch(program, &lowered, &needed, false);
  return watch(program, &lowered, &needed, true);
}
