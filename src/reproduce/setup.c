// The reproducer's `main`: it builds the inputs, and makes the call.
#include "reproduce/writer.h"

#include "c/wording/constants.h"
#include "report/report.h"

#include <inttypes.h>
#include <string.h>

#define INDENT "  "

void link_unit(Writer *writer, const CUnit *unit) {
  EACH (known, writer->units)
    if (*known == unit) return;
  if (unit) PUSH(&writer->units, unit);
}

static const Named *named_of(const Script *script, const CBlock *block) {
  if (block->id.type == TYPE_STR) return named_function(script->catalogue, block->id);
  if (block->id.type != TYPE_LIST) return global_of(script->catalogue, block);
  Value label = list_items(block->id)[0]; // a constant's is its lowered name
  const Named *named =
      label.type == TYPE_STR ? named_lowered(script->catalogue, label.string) : NULL;
  return named && named->shape->kind != SHAPE_FUNCTION ? named : NULL;
}

// `stdin`, `stdout` or `stderr`; else NULL.
static const char *standard_stream(Writer *writer, const CBlock *block) {
  if (block->id.type != TYPE_LIST || list_items(block->id)[0].type != TYPE_STR) return NULL;
  const char *label = list_items(block->id)[0].string;
  if (!strstr(" stdin stdout stderr ", format(" %s ", label))) return NULL;
  const char *name = fresh_variable(writer, label);
  text_printf(&writer->declarations, "extern char *%s __asm__(\"%s\");\n", name, label);
  return name;
}

static const char *allocation(Writer *writer, const CBlock *block) {
  int64_t start, end;
  block_extent(block, &start, &end);
  start -= start % 16; // an address keeps its alignment
  if (*block->storage && strcmp(block->storage, "heap") != 0 && !block->freed) {
    const char *name = fresh_variable(writer, "storage");
    text_printf(&writer->declarations, "static _Alignas(16) char %s[%" PRId64 "];\n", name, end);
    return name;
  }
  // A pointer to before a block would not keep it from being a leak.
  return start ? format("csev_keep(csev_new(%" PRId64 ")) - %" PRId64, end - start, start)
               : format("csev_new(%" PRId64 ")", end);
}

// The file that defines a name gives out its address, which it can do for a `static` one too.
static const char *named_address(Writer *writer, const Named *named, const CBlock *block) {
  if (!strcmp(named->symbol, ERRNO_LOCATION)) return "(char *)csev_errno()";
  const char *symbol = literal_text(named->symbol, strlen(named->symbol));
  if (!named->unit && named->shape->kind == SHAPE_FUNCTION) {
    const char *name = fresh_variable(writer, named->spelling);
    text_printf(&writer->declarations, "extern char %s[] __asm__(%s);\n", name, symbol);
    return name;
  }
  const char *name = fresh_variable(writer, format("address of %s", named->spelling));
  if (named->unit) {
    PUSH(&writer->exports, (Export){named, name});
    link_unit(writer, named->unit);
    text_printf(&writer->declarations, "char *%s(void);\n", name);
    return format("%s()", name);
  }
  int64_t start, end = named->shape->size;
  if (end < 0) block_extent(block, &start, &end);
  text_printf(&writer->declarations, "_Alignas(16) char %s[%" PRId64 "] __asm__(%s);\n", name, end,
              symbol);
  return name;
}

static const char *creation(Writer *writer, const CBlock *block) {
  const Script *script = writer->script;
  const Named *named = named_of(script, block);
  const Shape *target = block->handle.target;
  EACH (stand_in, script->stand_ins)
    if (!(*stand_in)->named && value_equal((*stand_in)->pointer, block->id))
      return format("(char *)%s", stand_in_name(script, *stand_in));
  if (named) return named_address(writer, named, block);
  if (block->id.type == TYPE_STR || (target && target->kind == SHAPE_FUNCTION))
    return "(char *)csev_strayed";
  const char *stream = standard_stream(writer, block);
  if (stream || is_stream(target)) return stream ? stream : "csev_tmpfile()";
  return block->id.type == TYPE_LIST ? read_only_text(block) : allocation(writer, block);
}

static bool is_main(const Script *script) { return !strcmp(script->function->spelling, "main"); }

// `main` starts with the globals as their definitions have them.
static bool is_filled(const Script *script, const CBlock *block) {
  const Named *named = named_of(script, block);
  if (named && named->unit && is_main(script)) return false;
  return block->id.type == TYPE_INT && !is_stream(block->handle.target);
}

// Filling one block may bring others into use.
static void write_inputs(Writer *writer, Text *out) {
  Text fills = {0}, frees = {0};
  EACH (block, writer->script->inputs.blocks)
    if (global_of(writer->script->catalogue, *block) && (*block)->cells.count &&
        is_filled(writer->script, *block))
      input_address(writer, (*block)->id);
  for (size_t i = 0; i < writer->used.count; i++) {
    const CBlock *block = writer->used.items[i];
    const char *variable = input_address(writer, block->id);
    text_printf(out, INDENT "%s = %s;\n", variable, creation(writer, block));
    if (is_filled(writer->script, block))
      write_cells(writer, NULL, &fills, INDENT, variable, block);
    if (block->freed) text_printf(&frees, INDENT "csev_free(%s);\n", variable);
  }
  text_printf(out, "%s%s", text_string(&fills), text_string(&frees));
}

static Strings command_line(Writer *writer, Text *out) {
  const Script *script = writer->script;
  size_t count = script->command_line.count;
  Strings args = {0};
  if (!script->function->parameters.count) return args;
  text_add(&writer->declarations, "static char **csev_argv;\n");
  text_printf(out, INDENT "csev_argv = (char **)csev_new(%zu);\n", (count + 1) * sizeof(char *));
  for (size_t i = 0; i < count; i++) {
    CBlock word = {.cells = script->command_line.items[i]};
    text_printf(out, INDENT "csev_argv[%zu] = csev_new(%zu);\n", i, word.cells.count);
    write_cells(writer, NULL, out, INDENT, format("csev_argv[%zu]", i), &word);
  }
  text_printf(out, INDENT "csev_argv[%zu] = 0;\n", count);
  PUSH(&args, format("%zu", count));
  PUSH(&args, "(void *)csev_argv");
  if (script->function->parameters.count > 2)
    PUSH(&args, format("(void *)(csev_argv + %zu)", count));
  return args;
}

static const char *argument(Writer *writer, Text *out, Value value, const Part *parameter) {
  const Shape *shape = parameter ? parameter->shape : NULL;
  if (shape && shape->kind == SHAPE_RECORD) {
    const char *name = fresh_variable(writer, parameter->name);
    text_printf(&writer->declarations, "static char *%s;\n", name);
    text_printf(out, INDENT "%s = csev_new(%" PRId64 ");\n", name, shape->size);
    write_cells(
        writer, NULL, out, INDENT, name,
        &(CBlock){.cells = cells_of(value), .handle = {format("&%s", parameter->name), shape}});
    return format("*(%s *)%s", parameter->written, name);
  }
  const char *text = value_text(writer, NULL, value, shape);
  if (value.type != TYPE_LIST) // a variable argument may be read as a `long`
    return shape ? text : format("(long)%s", text);
  return format(strchr(text, ' ') ? "(void *)(%s)" : "(void *)%s", text);
}

// What is returned is kept, so that it is not lost; and used, where only that shows the fault.
static void write_call(Writer *writer, Text *out, Strings args) {
  const Script *script = writer->script;
  const Shape *result = script->function->shape->target;
  const char *call = format("(%s)(%s)", is_main(script) ? "csev_main0" : script->function->spelling,
                            strings_join(args, ", "));
  if (result->kind == SHAPE_VOID) {
    text_printf(out, INDENT "%s;\n", call);
    return;
  }
  text_printf(out, INDENT "__auto_type csev_result = %s;\n", call);
  if (!strcmp(writer->kind, "Leak"))
    text_add(out, INDENT "__builtin_memcpy(csev_keep(csev_new(sizeof csev_result)), &csev_result, "
                         "sizeof csev_result);\n");
  if (!strcmp(writer->kind, "UseAfterScope") && result->kind == SHAPE_POINTER)
    text_add(out, INDENT "if (csev_result && *(volatile char *)csev_result) return 0;\n");
  if (!strcmp(writer->kind, "Uninitialized") && result->kind != SHAPE_RECORD)
    text_add(out, INDENT "if (csev_result) return 0;\n");
}

// AddressSanitizer guards what follows a global, but not what comes before it.
static void guard_global(Writer *writer, Text *out) {
  enum { GRANULE = 8 };
  const Run *run = &writer->script->run;
  if (strcmp(writer->kind, "OutOfBounds") != 0 || list_length(run->value) < 3) return;
  const Value *error = list_items(run->value);
  if (!named_block(writer->script->catalogue, error[1]) || error[2].big || error[2].small >= 0)
    return;
  text_printf(out, INDENT "csev_poison(%s, %d);\n",
              plus_offset(input_address(writer, error[1]), error[2].small & -GRANULE), GRANULE);
}

void write_main(Writer *writer, Text *out) {
  const Script *script = writer->script;
  Parts parameters = script->function->parameters;
  Text passed = {0};
  Strings args = is_main(script) ? command_line(writer, &passed) : (Strings){0};
  for (size_t i = 0; i < script->args.count; i++)
    PUSH(&args, argument(writer, &passed, script->args.items[i],
                         i < parameters.count ? &parameters.items[i] : NULL));
  guard_global(writer, &passed);
  write_inputs(writer, out);
  text_add(out, text_string(&passed));
  write_call(writer, out, args);
  text_add(out, INDENT "return 0;\n");
}
