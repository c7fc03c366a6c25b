// What ties one call of the library to the next: `errno`, the end of a stream, the environment,
// the clock, the rest of a string, a failed allocation. The library has no memory but `errno`, so
// the calling function remembers the rest in variables.
#include "c/lower/context.h"

#include <string.h>

enum { LARGEST_ERRNO = 4095 };

static bool imports(const Lowering *l, const char *name) {
  return table_get(&l->linker->imported, (uintptr_t)intern(name));
}

static bool reads_variable(const char *name) { return is_among(" getenv secure_getenv ", name); }
static bool reads_progress(const char *name) { return is_among(" time clock getpid ", name); }
static bool reads_byte(const char *name) { return is_among(" getc fgetc getchar ", name); }

static bool reads_stream(const char *name) {
  return reads_byte(name) || is_among(" fgets getline fread ", name);
}

static bool splits_string(const char *name) { return !strcmp(name, "strtok"); }

bool is_overridden(Lowering *l, const char *name) {
  if (splits_string(name)) {
    const Entity *callee = table_get(&l->linker->imported, (uintptr_t)intern(name));
    return !callee || callee->resumed || has_nested_callers(l->linker, callee) ||
           value_type(clang.getResultType(clang.getCursorType(callee->cursor))).sort !=
               SORT_POINTER;
  }
  if (l->quiet_world) return false;
  if (reads_variable(name)) return imports(l, "setenv") || imports(l, "putenv");
  if (!strcmp(name, "getpid")) return imports(l, "fork") || imports(l, "daemon");
  return reads_byte(name) && imports(l, "ungetc");
}

bool is_remembered(const Lowering *l, const char *name) {
  return reads_variable(name) || reads_progress(name) || splits_string(name) ||
         (reads_stream(name) && imports(l, "feof"));
}

// The variable is null until the first such call.
static const char *variable_for(Lowering *l, const char *question) {
  uintptr_t key = (uintptr_t)intern(question);
  if (!table_get(&l->body.recalled, key)) {
    const char *name = temporary(l);
    table_put(&l->body.recalled, key, name);
    text_printf(&l->body.prologue, "%s := null;\n", name);
  }
  return table_get(&l->body.recalled, key);
}

// Names that are written alike share an answer. If they differ, that is still one environment.
const char *recollection(Lowering *l, CXCursor call, const char *name) {
  Cursors operands = operands_of(call);
  if (reads_variable(name) && operands.count == 2)
    return variable_for(l, format("$%s", span_text(span_of(l->places, operands.items[1]))));
  if (reads_progress(name) || splits_string(name)) return variable_for(l, name);
  return strcmp(name, "feof") ? NULL : variable_for(l, "ended");
}

const char *forgetting(Lowering *l) {
  return imports(l, "strtok") ? format(" %s := null;", variable_for(l, "strtok")) : "";
}

static const char *came_short(const char *name, Operands args, Operand result) {
  if (result.type.sort == SORT_POINTER) return format("%s == null", result.block);
  if (!strcmp(name, "fread")) return format("%s != %s", result.text, args.items[2].text);
  return format("%s == -1", result.text);
}

// A function that does not clear `errno` reads it only after a failure, which has set it.
void remember_call(Lowering *l, CXCursor call, const char *name, Operands args, Operand result) {
  if (!strcmp(name, ERRNO_FUNCTION) && !l->quiet_world && !l->body.sets_errno)
    emit_line(l, call, "prefer(load(0, 0, \"i32\"), %d, %d);", !l->body.clears_errno,
              LARGEST_ERRNO);
  else if (reads_variable(name) || reads_progress(name))
    emit_line(l, call, "%s := %s;", recollection(l, call, name), whole_text(result));
  else if (splits_string(name))
    emit_line(l, call, "%s, %s := %s;", whole_text(result), recollection(l, call, name),
              whole_text(result));
  else if (is_remembered(l, name))
    emit_line(l, call, "%s := %s;", variable_for(l, "ended"), came_short(name, args, result));
}

bool is_errno(CXCursor object) {
  object = bare_cursor(object);
  if (object.kind != CXCursor_UnaryOperator) return false;
  CXCursor call = bare_cursor(operands_of(object).items[0]);
  return call.kind == CXCursor_CallExpr && !strcmp(spelling_of(call), ERRNO_FUNCTION);
}

static const char last_pointer[] = "last pointer";

void remember_pointer(Lowering *l, CXCursor call, Operand result) {
  if (!l->quiet_world && l->body.result.sort == SORT_POINTER && result.type.sort == SORT_POINTER &&
      result.held)
    emit_line(l, call, "%s := %s;", variable_for(l, last_pointer), whole_text(result));
}

const char *returned_null(Lowering *l, CXCursor cursor) {
  const char *last = table_get(&l->body.recalled, (uintptr_t)intern(last_pointer));
  if (!last) return "[null, 0]";
  const char *name = temporary(l);
  emit_line(l, cursor, "%s := %s(%s);", name, library_name(l, "null_after_", 1), last);
  return name;
}
