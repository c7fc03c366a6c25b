// Functions, and the program that they make up.
#include "c/lower/context.h"

#include "base/limits.h"
#include "base/region.h"
#include "base/scratch.h"
#include "base/tuning.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static const char initialiser_name[] = "initialise_globals";

static void begin_body(Lowering *l, CXCursor cursor) {
  uintptr_t unit = (uintptr_t)clang.Cursor_getTranslationUnit(cursor);
  l->body =
      (Body){cursor, span_of(l->places, cursor), .wraps = table_get(&l->linker->wrapping, unit)};
}

static const char *end_body(Lowering *l, const char *head, const char *code) {
  return format("%s {\n%s%s%s}", head, strstr(code, "jump") ? "jump := 0;\n" : "",
                text_string(&l->body.prologue), code);
}

static void add_parameter(Text *list, const char *name) {
  text_printf(list, "%s%s", list->length ? ", " : "", name);
}

static void receive(Lowering *l, CXCursor parameter, Text *list) {
  CType type = value_type(clang.getCursorType(parameter));
  Object object = declare_local(l, parameter, type);
  const char *name = object.variable, *stem = spelling_of(parameter);
  if (!name) name = unique_name(&l->body.names, format("%s_given", stem));
  add_parameter(list, name);
  Operand value = operand_of(type, name);
  if (type.sort == SORT_POINTER) {
    const char *offset = unique_name(&l->body.names, format("%s_at", stem));
    add_parameter(list, offset);
    emit_line(l, parameter, "%s := input([%s, %s], \"ptr\");", name, name, offset);
  } else if (is_scalar(type) && type.size > 8) {
    emit_line(l, parameter, "assume %s is Int && %s <= %s && %s <= %s;", name, least_text(type),
              name, name, most_text(type));
  } else if (is_scalar(type)) {
    emit_line(l, parameter, "%s := input(%s, %s);", name, name, scalar_name(type));
    if (type.is_bool) emit_line(l, parameter, "assume %s in [0, 1, null];", name);
  } else if (type.sort == SORT_RECORD) {
    emit_line(l, parameter, "assume %s is List && len(%s) == %s;", name, name,
              wide_text(type.size));
  }
  if (!object.variable) assign_object(l, parameter, object, value, false);
  measure_type(l, object_type(clang.getCursorType(parameter)), operands_of(parameter), true);
}

// The arguments of `main` are the environment's. They end with it, and so are never lost. A third
// parameter is a pointer that csev cannot follow.
static void receive_command_line(Lowering *l, CXCursor main, int parameters) {
  if (parameters != 2 && parameters != 3) {
    if (parameters) unsupported(l, main, "these parameters of `main`");
    return;
  }
  const char *count = temporary(l), *vector = new_local(l, main, "arguments", -1);
  emit_line(l, main, "%s := " LIBRARY_PREFIX "choose_(1, %d, 1);", count, MAIN_ARGUMENTS);
  for (int i = 0; i < MAIN_ARGUMENTS; i++)
    emit_line(l, main, "if (%s == %d) { %s := alloc(%d, \"stack\"); fill(%s, 0, %d, 0); }", count,
              i + 1, vector, 8 * (i + 2), vector, 8 * (i + 2));
  for (int i = 0; i < MAIN_ARGUMENTS; i++) {
    const char *word = new_local(l, main, "argument", -1);
    emit_line(l, main, "if (%s > %d) { %s := %s(); store(%s, %d, \"ptr\", [%s, 0]); }", count, i,
              word, library_name(l, "argument_", 0), vector, 8 * i, word);
  }
  for (unsigned i = 0; i < (unsigned)parameters; i++) {
    CXCursor parameter = clang.Cursor_getArgument(main, i);
    CType type = value_type(clang.getCursorType(parameter));
    Operand value = i ? (Operand){type, "0", .block = vector} : operand_of(type, count);
    if (i == 2) value = fixed_value(type, 1);
    assign_object(l, parameter, declare_local(l, parameter, type), value, false);
  }
}

// The calls of the functions that have the attribute, by rising priority or by falling.
static const char *calls_by_priority(Lowering *l, CXCursor main, const char *attribute,
                                     bool rising) {
  const char *calls = "";
  for (long done = -1, next = -1; next != LONG_MAX; done = next) {
    next = LONG_MAX;
    EACH (root, l->linker->roots) {
      Symbol argument = attribute_argument((*root)->cursor, attribute);
      long priority = argument && *argument ? strtol(argument, NULL, 10) : UINT16_MAX;
      if (argument && priority > done && priority < next) next = priority;
      if (!argument || priority != done) continue;
      if (clang.Cursor_getNumArguments((*root)->cursor))
        unsupported(l, main, format("a %s with parameters", attribute));
      else
        calls = format("%s%s\n%s", rising ? calls : "",
                       placed(l, main, "%s();", function_name(l, *root)), rising ? "" : calls);
    }
  }
  return calls;
}

static void surround_main(Lowering *l, CXCursor main) {
  emit_code(l, calls_by_priority(l, main, "constructor", true));
  l->destructors = l->body.scope->cleanups =
      intern(calls_by_priority(l, main, "destructor", false));
}

// Whether the loader would refuse the code, and with it the whole program.
static bool nests_too_deeply(const char *code) {
  enum { ROOM = 4 }; // for the function's own braces, and to spare
  for (size_t depth = ROOM; *code; code++) {
    if (strchr("([{", *code) && ++depth > LIMIT_NESTING) return true;
    depth -= strchr(")]}", *code) != NULL;
  }
  return false;
}

typedef struct {
  Span span;
  size_t source, order;
  const char *text;
} Definition;
typedef VEC(Definition) Definitions;

static Definition lower_function(Lowering *l, const Entity *function) {
  CXCursor cursor = function->cursor;
  CXType type = clang.getCanonicalType(clang.getCursorType(cursor));
  CXSourceLocation location = clang.getCursorLocation(cursor);
  if (clang.Location_isInSystemHeader(location)) survey_declaration(l->linker, cursor);
  begin_body(l, cursor);
  l->body.result = value_type(clang.getResultType(type));
  open_scope(l, cursor);
  Text list = {0};
  int count = clang.Cursor_getNumArguments(cursor);
  bool is_main = !strcmp(function->spelling, "main");
  if (is_private_function(function))
    text_printf(&l->body.prologue, "private(\"%s\");\n", function->name);
  if (is_main) {
    text_printf(&l->body.prologue, "%s();\n", initialiser_name);
    receive_command_line(l, cursor, count);
    surround_main(l, cursor);
  }
  for (int i = 0; !is_main && i < count; i++)
    receive(l, clang.Cursor_getArgument(cursor, (unsigned)i), &list);
  if (type.kind == CXType_FunctionProto && clang.isFunctionTypeVariadic(type)) {
    add_parameter(&list, l->body.rest = unique_name(&l->body.names, "rest"));
    text_printf(&l->body.prologue, "assume %s is List;\n", l->body.rest);
  }
  Cursors parts = children_of(cursor);
  EACH (part, parts)
    if (part->kind == CXCursor_CompoundStmt) lower_statement(l, *part);
  const char *last = format("return %s;", is_main ? "0" : unwritten_text(l->body.result));
  last = mark_place(l->places, end_of_scope(l, l->body.scope), last);
  const char *code =
      without_marks(l, format("%s%s\n", close_scope(l, text_string(&l->body.out)), last));
  if (l->body.too_deep || nests_too_deeply(code)) {
    Text saved = divert(l);
    unsupported(l, cursor, "a function that nests so deeply");
    code = undivert(l, saved);
  }
  Span span = l->body.span,
       name = span_at(l->places, clang.Cursor_getTranslationUnit(cursor), location);
  if (name.source != span.source || name.begin < span.begin) name = span;
  const char *head =
      format("fun %s(%s)", mark_place(l->places, name, function->name), text_string(&list));
  Definition definition = {span, .text = mark_place(l->places, span, end_body(l, head, code))};
  while (l->places->sources.items[definition.source] != span.source) definition.source++;
  return definition;
}

static const char *lower_constant(Lowering *l, const Entity *global) {
  begin_body(l, global->cursor);
  emit_line(l, global->cursor, "return [\"%s\", %s];", global->name, constant_cells(l, global));
  return end_body(l, format("fun %s()", global->name), without_marks(l, text_string(&l->body.out)));
}

// The function that gives a global its initial value; or NULL if the program does not define it.
static const char *lower_global(Lowering *l, Entity *global) {
  CType type = object_type(clang.getCursorType(global->cursor));
  if (!global->defined || type.size < 0) return NULL;
  begin_body(l, global->cursor);
  Object object = global_object(l, global);
  emit_line(l, global->cursor, "fill(%s, 0, %s, 0);", object.block,
            wide_text(global_size(l, global)));
  initialise_object(l, global->cursor, object, clang.Cursor_getVarDeclInitializer(global->cursor),
                    true);
  global->name = unique_name(&l->names, format("initialise_%s", global->spelling));
  return end_body(l, format("fun %s()", global->name), without_marks(l, text_string(&l->body.out)));
}

static void reserve_names(Lowering *l) {
  static const char *const taken[] = {initialiser_name, "len", "head", "tail", "update",
                                      "repeat",         "min", "max",  "any",  "call",
                                      "print"};
  const Model *model = model_named("c");
  for (size_t i = 0; i < COUNT_OF(taken); i++) unique_name(&l->names, taken[i]);
  for (size_t i = 0; i < model->action_count; i++) unique_name(&l->names, model->actions[i].name);
  for (size_t i = 0; i < model->resource_count; i++)
    unique_name(&l->names, model->resources[i].name);
}

// The declarations of one source are to stand together, in order.
static int by_place(const void *left, const void *right) {
  const Definition *a = left, *b = right;
  if (a->source != b->source) return a->source < b->source ? -1 : 1;
  if (a->span.begin != b->span.begin) return a->span.begin < b->span.begin ? -1 : 1;
  return a->order < b->order ? -1 : a->order > b->order;
}

typedef struct {
  Definitions functions;
  Text support, start, memory;
  size_t constants, globals; // that have been lowered
} Output;

static void add_global(Lowering *l, Output *out, Entity *global, bool has_main) {
  int64_t size = global_size(l, global);
  const char *text = has_main ? lower_global(l, global) : NULL, *block = wide_text(global->block);
  if (!text) return;
  text_printf(&out->support, "%s\n", text);
  text_printf(&out->start, "%s();\n", global->name);
  text_printf(&out->memory, " ** Block(%s; repeat(null, %s)) ** Storage(%s; \"global\")", block,
              wide_text(size), block);
}

// Lowering one thing may bring others into use. False once nothing is left. A function is lowered
// in the scratch region, so all of `l` but its `body` must grow under LASTING.
static bool lower_next(Lowering *l, Output *out, bool has_main) {
  if (out->functions.count < l->functions.count) {
    scratch_begin();
    Definition definition = lower_function(l, l->functions.items[out->functions.count]);
    LASTING(definition.text = duplicate(definition.text, strlen(definition.text) + 1));
    scratch_end();
    definition.order = out->functions.count;
    PUSH(&out->functions, definition);
  } else if (out->constants < l->constants.count) {
    text_printf(&out->support, "%s\n", lower_constant(l, l->constants.items[out->constants++]));
  } else if (out->globals < l->globals.count) {
    add_global(l, out, l->globals.items[out->globals++], has_main);
  } else {
    return false;
  }
  return true;
}

static const char *followed_by(Text start, Definitions functions) {
  size_t length = start.length;
  EACH (function, functions) length += strlen(function->text) + 2;
  char *text = allocate(length + 1), *end = stpcpy(text, text_string(&start));
  EACH (function, functions) end = stpcpy(stpcpy(stpcpy(end, "\n"), function->text), "\n");
  return text;
}

Lowered lower_program(Linker *linker, Places *places, bool quiet_world, Diagnostics *warnings) {
  Lowering l = {linker, places, warnings, library_open(), .quiet_world = quiet_world};
  reserve_names(&l);
  bool has_main = false;
  EACH (root, linker->roots) {
    function_name(&l, *root);
    has_main |= !strcmp((*root)->spelling, "main");
  }
  Output out = {0};
  while (lower_next(&l, &out, has_main)) continue;
  EACH (dispatcher, l.dispatchers) text_add(&out.support, dispatcher_text(&l, *dispatcher));
  if (library_is_used(&l.library, "running_exit"))
    text_printf(&out.support, "fun " LIBRARY_PREFIX "destructors_() {\n%s}\n",
                l.destructors ? l.destructors : "");
  if (has_main)
    text_printf(&out.support, "fun %s() {\n%s}\n", initialiser_name, text_string(&out.start));
  const char *memory = format("emp%s%s", text_string(&out.memory), outside_memory(&l));
  Text text = {0};
  if (strcmp(memory, "emp") != 0) text_printf(&text, "// To run it: --heap '%s'\n", memory);
  text_printf(&text, "model c;\n\n%s%s%s", outside_text(&l), text_string(&l.library.used),
              text_string(&out.support));
  if (out.functions.count)
    qsort(out.functions.items, out.functions.count, sizeof(Definition), by_place);
  return (Lowered){followed_by(text, out.functions), out.functions.count, memory};
}
