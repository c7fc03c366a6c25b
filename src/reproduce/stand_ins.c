// Functions that do, call by call, what the world did in the run.
#include "reproduce/writer.h"

#include "base/region.h"
#include "c/wording/constants.h"
#include "report/report.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#define INDENT "    "

typedef VEC(const CBlock *) Blocks;

// One call. The blocks that it touches are found before it changes anything.
typedef struct {
  Scope scope;
  Writer *writer;
  const OutsideCall *call;
  Table routes, locals; // by block, before the call: how it is reached, and its variable
  Text finds;
  Blocks given; // those that it may keep
} Scene;

// The pointer at `offset` in `holder`, or with no holder an expression, points `into` a block.
typedef struct {
  const CBlock *holder;
  const char *expression;
  int64_t offset, into;
} Route;

static void add_route(Scene *scene, Blocks *reached, Value pointer, Route route) {
  Value id;
  if (!split_pointer(as_address(&scene->call->before, pointer), &id, &route.into)) return;
  const CBlock *block = find_block(&scene->call->before, id);
  if (!block || table_get(&scene->routes, (uintptr_t)block)) return;
  table_put(&scene->routes, (uintptr_t)block, duplicate(&route, sizeof route));
  PUSH(reached, block);
}

static void add_routes_from(Scene *scene, Blocks *reached, size_t first) {
  for (size_t i = first; i < reached->count; i++) {
    const CBlock *holder = reached->items[i];
    Pieces pieces = pieces_of(holder);
    EACH (piece, pieces)
      add_route(scene, reached, piece->value, (Route){holder, .offset = piece->offset});
  }
}

static bool is_borrowed(const OutsideCall *call, Value argument) {
  Value block;
  if (call->followed.type != TYPE_LIST || !split_pointer(argument, &block, &(int64_t){0}))
    return false;
  for (size_t i = 0; i < list_length(call->followed); i++)
    if (value_equal(list_items(call->followed)[i], block)) return false;
  return true;
}

static void add_argument_routes(Scene *scene, Blocks *reached, const Shape *type, bool borrowed) {
  Values args = scene->call->args;
  size_t first = reached->count;
  for (size_t i = 0; i < args.count; i++) {
    ShapeKind kind =
        type && i < type->parts.count ? type->parts.items[i].shape->kind : SHAPE_POINTER;
    if (borrowed != (kind == SHAPE_POINTER && is_borrowed(scene->call, args.items[i]))) continue;
    if (kind == SHAPE_RECORD) {
      const CBlock *record = BOX(CBlock, .storage = "", .cells = cells_of(args.items[i]));
      table_put(&scene->locals, (uintptr_t)record, format("(char *)&a%zu", i));
      PUSH(reached, record);
    } else if (kind != SHAPE_FLOAT) {
      Route route = {.expression = format(kind == SHAPE_POINTER ? "a%zu" : "(char *)a%zu", i)};
      add_route(scene, reached, args.items[i], route);
    }
  }
  add_routes_from(scene, reached, first);
}

static void find_routes(Scene *scene, const Shape *type) {
  Blocks reached = {0};
  add_argument_routes(scene, &reached, type, false);
  EACH (block, reached) PUSH(&scene->given, *block);
  add_argument_routes(scene, &reached, type, true);
  size_t count = reached.count;
  EACH (input, scene->writer->script->inputs.blocks)
    add_route(scene, &reached, VALUE_LIST((*input)->id, value_int(0)), (Route){0});
  add_routes_from(scene, &reached, count);
}

static const char *declare(Scene *scene, const CBlock *block, const char *value) {
  const char *name = format("b%zu", scene->locals.count);
  table_put(&scene->locals, (uintptr_t)block, name);
  text_printf(&scene->finds, INDENT "char *%s = %s;\n", name, value);
  return name;
}

// NULL if the stand-in cannot get at the block.
static const char *old_address(Scene *scene, const CBlock *block) {
  const char *local = table_get(&scene->locals, (uintptr_t)block);
  const Route *route = table_get(&scene->routes, (uintptr_t)block);
  if (local || !route) return local;
  if (!route->holder && !route->expression) return input_address(scene->writer, block->id);
  if (route->expression && !route->into) return route->expression;
  const char *pointer =
      route->expression
          ? route->expression
          : format("*(char **)(%s)", plus_offset(old_address(scene, route->holder), route->offset));
  return declare(scene, block,
                 route->into ? format("%s - %" PRId64, pointer, route->into) : pointer);
}

// A block that is not on the heap is never lost, so the stand-in keeps it.
static const char *scene_address(Scope *self, Value id) {
  Scene *scene = (Scene *)self;
  const CBlock *old = find_block(&scene->call->before, id);
  if (old) return old_address(scene, old);
  const CBlock *made = find_block(&scene->call->after, id);
  if (!made) return NULL;
  const char *local = table_get(&scene->locals, (uintptr_t)made);
  const char *block = format("csev_new(%" PRId64 ")", made->size);
  if (local) return local;
  return declare(scene, made,
                 strcmp(made->storage, "heap") ? format("csev_keep(%s)", block) : block);
}

static CBlock changes_to(const CBlock *old, const CBlock *now) {
  CBlock changes = {0};
  size_t at = 0;
  Pieces pieces = pieces_of(now);
  bool *changed = NEW_ARRAY(bool, now->cells.count + 1);
  for (size_t i = 0; i < now->cells.count; i++) {
    const CCell *cell = &now->cells.items[i];
    while (old && at < old->cells.count && old->cells.items[at].offset < cell->offset) at++;
    changed[i] = !old || at == old->cells.count || old->cells.items[at].offset != cell->offset ||
                 !value_equal(old->cells.items[at].value, cell->value);
  }
  at = 0;
  EACH (piece, pieces) { // a piece is written whole, if any of it has changed
    while (now->cells.items[at].offset < piece->offset) at++;
    if (!memchr(changed + at, true, (size_t)piece->size)) continue;
    for (int64_t i = 0; i < piece->size; i++) PUSH(&changes.cells, now->cells.items[at++]);
  }
  return changes;
}

static void write_effects(Scene *scene, Text *out) {
  Text frees = {0};
  EACH (each, scene->call->after.blocks) {
    const CBlock *now = *each, *old = find_block(&scene->call->before, now->id);
    CBlock changes = changes_to(old, now);
    bool freed = old && now->freed && !old->freed;
    const char *address =
        freed || changes.cells.count ? scene_address(&scene->scope, now->id) : NULL;
    if (address) write_cells(scene->writer, &scene->scope, out, INDENT, address, &changes);
    if (address && freed) text_printf(&frees, INDENT "csev_free(%s);\n", address);
  }
  text_add(out, text_string(&frees));
}

// The real function would make this access, with the pointer that it was given.
static void write_fault(Scene *scene, Text *out) {
  const Run *run = &scene->writer->script->run;
  if (!strcmp(run->kind, "IntegerOverflow")) { // of `abs`, where no sanitizer looks
    text_add(out, INDENT "return -a0;\n");
    return;
  }
  if (!run->faulty_action || run->faulty_action->count < 2) return;
  const char *action = c_model()->actions[run->faulty_action->index].name;
  const Value *error = list_items(run->value), *args = run->faulty_args;
  bool outside = !strcmp(run->kind, "OutOfBounds") && list_length(run->value) > 2;
  const char *address = value_text(scene->writer, &scene->scope,
                                   VALUE_LIST(args[0], outside ? error[2] : args[1]), NULL);
  const char *use = !strcmp(action, "free")               ? "csev_free(%s)"
                    : !strcmp(run->kind, "ReadOnlyWrite") ? "*(volatile char *)(%s) = 0"
                    : !strcmp(run->kind, "Uninitialized") ? "for (b = %s; *b; b++) continue"
                                                          : "if (*(volatile char *)(%s)) b = 0";
  const char *hole = strstr(use, "%s");
  text_printf(out, INDENT "%.*s%s%s;\n" INDENT "break;\n", (int)(hole - use), use, address,
              hole + 2);
}

static const char *forwarded(const StandIn *stand_in) {
  Strings args = {0};
  for (size_t i = 0; i < stand_in->calls.items[0].args.count; i++) PUSH(&args, format("a%zu", i));
  return strings_join(args, ", ");
}

static void write_return(Scene *scene, Text *out, const StandIn *stand_in) {
  const Shape *shape = stand_in->type ? stand_in->type->target : NULL;
  Value result = scene->call->result, block;
  if (shape && shape->kind == SHAPE_VOID) {
    text_add(out, INDENT "return;\n");
  } else if (shape && shape->kind == SHAPE_RECORD) {
    text_printf(out, INDENT "%sresult;\n", passed_type(scene->writer, shape));
    write_cells(scene->writer, &scene->scope, out, INDENT, "(char *)&result",
                &(CBlock){.cells = cells_of(result)});
    text_add(out, INDENT "return result;\n");
  } else if (shape && is_stream(shape->target) && split_pointer(result, &block, &(int64_t){0}) &&
             block.type != TYPE_NULL) {
    text_add(out, INDENT "return csev_tmpfile();\n");
  } else {
    text_printf(out, INDENT "return %s;\n",
                value_text(scene->writer, &scene->scope, result, shape));
  }
}

static void write_keeps(Scene *scene, Text *out) {
  EACH (block, scene->given)
    if (!(*block)->freed && !strcmp((*block)->storage, "heap"))
      text_printf(out, INDENT "csev_keep(%s);\n", old_address(scene, *block));
}

static void write_call(Writer *writer, Text *out, const StandIn *stand_in, size_t index) {
  const OutsideCall *call = &stand_in->calls.items[index];
  Scene scene = {{scene_address}, writer, .call = call};
  Text body = {0};
  find_routes(&scene, stand_in->type);
  if (call->faults) {
    write_fault(&scene, &body);
  } else {
    write_effects(&scene, &body);
    if (stand_in->keeps && !strcmp(writer->kind, "Leak")) write_keeps(&scene, &body);
    write_return(&scene, &body, stand_in);
  }
  text_printf(out, "  case %zu: {\n%s%s  }\n", index + 1, text_string(&scene.finds),
              text_string(&body));
}

// A call that succeeds is the real function's.
static void write_allocation(Text *out, const OutsideCall *call, size_t index) {
  Value block;
  if (call->faults || !split_pointer(call->result, &block, &(int64_t){0})) return;
  if (block.type == TYPE_NULL && call->takes_input) // a `realloc` to no bytes frees, and gives null
    text_printf(out, "  case %zu: *csev_errno() = %d; return 0;\n", index + 1, ENOMEM);
}

static const char *requested_size(const char *allocator) {
  if (!strcmp(allocator, "calloc")) return "a0 && a1";
  return !strcmp(allocator, "malloc") ? "a0" : "1";
}

const char *stand_in_name(const Script *script, const StandIn *stand_in) {
  if (stand_in->named) return format("__wrap_%s", stand_in->named->spelling);
  size_t index = 0;
  while (script->stand_ins.items[index] != stand_in) index++;
  return format("csev_callback%zu", index + 1);
}

// Variable arguments are passed as others are, so a stand-in declares as many as it ever gets.
static const char *parameter_list(Writer *writer, const StandIn *stand_in) {
  Parts declared = stand_in->type ? stand_in->type->parts : (Parts){0};
  size_t count = declared.count;
  EACH (call, stand_in->calls) count = call->args.count > count ? call->args.count : count;
  Strings list = {0};
  for (size_t i = 0; i < count; i++)
    PUSH(&list,
         format("%sa%zu", passed_type(writer, i < declared.count ? declared.items[i].shape : NULL),
                i));
  return count ? strings_join(list, ", ") : "void";
}

// A declaration may give a function any text as its symbol.
void write_wrapper_head(Writer *writer, Text *out, const Named *named, const char *result,
                        const char *parameters) {
  const char *head = format("%s__wrap_%s(%s)", result, named->spelling, parameters);
  const char *symbol = format("__wrap_%s", named->symbol);
  if (named->symbol != named->spelling)
    text_printf(out, "%s __asm__(%s);\n", head, literal_text(symbol, strlen(symbol)));
  text_add(out, head);
  PUSH(&writer->wrapped, named->symbol);
}

void write_stand_in(Writer *writer, Text *out, const StandIn *stand_in) {
  const char *result = passed_type(writer, stand_in->type ? stand_in->type->target : NULL);
  const char *parameters = parameter_list(writer, stand_in);
  bool is_real = stand_in->calls.items[0].is_real;
  const Named *named = stand_in->named;
  if (is_real) {
    const char *symbol = format("__real_%s", named->symbol);
    text_printf(out, "%s__real_%s(%s) __asm__(%s);\n", result, named->spelling, parameters,
                literal_text(symbol, strlen(symbol)));
  }
  if (named)
    write_wrapper_head(writer, out, named, result, parameters);
  else
    text_printf(out, "%s%s(%s)", result, stand_in_name(writer->script, stand_in), parameters);
  text_add(out, " {\n  static long calls;\n");
  if (!is_real && stand_in->calls.items[stand_in->calls.count - 1].faults)
    text_add(out, "  char *b;\n");
  text_add(out, "  switch (++calls) {\n");
  for (size_t i = 0; i < stand_in->calls.count; i++)
    if (is_real)
      write_allocation(out, &stand_in->calls.items[i], i);
    else
      write_call(writer, out, stand_in, i);
  if (is_real)
    text_printf(out, "  }\n  return csev_exact(__real_%s(%s), %s);\n}\n\n", named->spelling,
                forwarded(stand_in), requested_size(named->spelling));
  else
    text_add(out, "  }\n  csev_strayed();\n}\n\n");
}
