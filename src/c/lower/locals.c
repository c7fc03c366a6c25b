// Locals: their scopes, their declarations, and what a `return` does with them.
#include "c/lower/context.h"

#include "base/region.h"

#include <stdlib.h>
#include <string.h>

// This byte and the indices of two scopes stand for the exits of the first and of those around it,
// up to the second. They are not known until all of their locals have been declared.
enum { LEAVE_SCOPES = 4 };
// This byte and an index stand for a piece of code, unless that is short.
enum { SET_ASIDE = 5, SHORT_CODE = 32 };

void open_scope(Lowering *l, CXCursor cursor) {
  l->body.scope = BOX(Scope, .cursor = cursor, .cleanups = "", .index = l->body.scopes.count,
                      .outer = l->body.scope);
  PUSH(&l->body.scopes, l->body.scope);
}

Span end_of_scope(Lowering *l, const Scope *scope) {
  Span end = span_in_body(l, scope->cursor);
  if (end.source->text[end.end - 1] == '}') end.begin = end.end - 1;
  return end;
}

const char *close_scope(Lowering *l, const char *code) {
  const Scope *scope = l->body.scope;
  l->body.scope = scope->outer;
  if (!scope->entry.length && !*scope->cleanups) return code;
  return format("%s%s%s%s", text_string(&scope->entry), code, scope->cleanups,
                text_string(&scope->exit));
}

void leave_scopes(Lowering *l, const Scope *until) {
  text_printf(&l->body.out, "%c%zu %zu\n", LEAVE_SCOPES, l->body.scope->index,
              until ? until->index : SIZE_MAX);
}

const char *set_aside(Lowering *l, const char *code) {
  if (strnlen(code, SHORT_CODE) < SHORT_CODE) return code;
  PUSH(&l->body.pieces, code);
  return format("%c%zu\n", SET_ASIDE, l->body.pieces.count - 1);
}

// With no bytes, the text is only measured.
static void add_bytes(Text *text, const char *bytes, size_t length) {
  if (text->bytes) memcpy(text->bytes + text->length, bytes, length);
  text->length += length;
}

static void expand(const Body *body, Text *text, const char *code) {
  static const char marks[] = {LEAVE_SCOPES, SET_ASIDE, 0};
  for (const char *mark; (mark = strpbrk(code, marks)); code = strchr(mark, '\n') + 1) {
    add_bytes(text, code, (size_t)(mark - code));
    char *next;
    size_t index = strtoul(mark + 1, &next, 10);
    if (*mark == SET_ASIDE) {
      expand(body, text, body->pieces.items[index]);
      continue;
    }
    size_t until = strtoul(next, NULL, 10);
    for (const Scope *at = body->scopes.items[index]; at && at->index != until; at = at->outer) {
      expand(body, text, at->cleanups);
      expand(body, text, text_string(&at->exit));
    }
  }
  add_bytes(text, code, strlen(code));
}

const char *without_marks(const Lowering *l, const char *code) {
  Text text = {0};
  expand(&l->body, &text, code);
  text = (Text){.bytes = allocate(text.length + 1)};
  expand(&l->body, &text, code);
  return text.bytes;
}

static void at_exit(Lowering *l, Scope *scope, const char *code) {
  text_printf(&scope->exit, "%s\n", mark_place(l->places, end_of_scope(l, scope), code));
}

// A negative size leaves the allocation to the caller, who may never get to it.
const char *new_local(Lowering *l, CXCursor cursor, const char *wanted, int64_t size) {
  Scope *scope = l->body.scope;
  const char *name = unique_name(&l->body.names, wanted);
  const char *made = size < 0 ? "null" : format("alloc(%s, \"stack\")", wide_text(size));
  const char *ended = format("release(%s);", name);
  text_printf(&scope->entry, "%s\n", placed(l, cursor, "%s := %s;", name, made));
  at_exit(l, scope, size < 0 ? format("if (%s != null) { %s }", name, ended) : ended);
  text_printf(&l->body.blocks, "%s%s", l->body.blocks.length ? ", " : "", name);
  return name;
}

// The function keeps a list of them.
Operand stack_allocation(Lowering *l, CXCursor cursor, Operand size) {
  Body *body = &l->body;
  if (!body->allocas) {
    const char *list = body->allocas = unique_name(&body->names, "allocas");
    text_printf(&body->scopes.items[0]->entry, "%s := [];\n", list);
    const char *index = temporary(l);
    at_exit(l, body->scopes.items[0],
            format("for (%s in 0..len(%s)) { release(%s[%s]); }", index, list, list, index));
  }
  const char *name = temporary(l);
  emit_line(l, cursor, "%s := alloc(%s, \"stack\");", name, use_value(l, cursor, size).text);
  emit_line(l, cursor, "%s := %s :: %s;", body->allocas, name, body->allocas);
  return (Operand){value_type(clang.getCursorType(cursor)), "0", .block = name};
}

// The value is computed before the locals are released.
void lower_return(Lowering *l, CXCursor cursor) {
  Cursors operands = operands_of(cursor);
  const Body *body = &l->body;
  const char *text = unwritten_text(body->result), *block = NULL;
  if (operands.count && body->result.sort == SORT_VOID) {
    discard_value(l, operands.items[0]);
  } else if (operands.count) {
    Operand value = settle_value(
        l, cursor, convert_to(l, cursor, value_of(l, operands.items[0]), body->result));
    text = whole_text(value);
    if (!strcmp(text, "[null, 0]") && body->result.sort == SORT_POINTER)
      text = returned_null(l, cursor);
    if (body->result.sort == SORT_POINTER && strcmp(value.block, "null") != 0) block = value.block;
  }
  leave_scopes(l, NULL);
  if (block && (body->blocks.length || body->allocas))
    emit_line(l, cursor, "outlives(%s, [%s]%s%s);", block, text_string(&body->blocks),
              body->allocas ? " ++ " : "", body->allocas ? body->allocas : "");
  emit_line(l, cursor, "return %s;", text);
}

Object declare_local(Lowering *l, CXCursor declaration, CType type) {
  Entity *local = entity_of(l->linker, declaration);
  if (local->addressed || !is_scalar(type)) {
    local->name = new_local(l, declaration, local->spelling, type.size);
    return (Object){type, .block = local->name, .offset = "0"};
  }
  local->name = unique_name(&l->body.names, local->spelling);
  bool initialised = !clang.Cursor_isNull(clang.Cursor_getVarDeclInitializer(declaration));
  if (declaration.kind == CXCursor_VarDecl && (!initialised || local->used_early))
    text_printf(&l->body.scope->entry, "%s := %s;\n", local->name, unwritten_text(type));
  return (Object){type, .variable = local->name};
}

// clang makes a type of its own for each array of variable length that is written. The low bits of
// the pointer to it are its qualifiers.
static uintptr_t type_key(CType type) { return (uintptr_t)type.whole.data[0] & ~(uintptr_t)15; }

const char *size_text(Lowering *l, CType type) {
  return type.size >= 0 ? wide_text(type.size) : table_get(&l->body.sizes, type_key(type));
}

// libclang lists the lengths of a declarator from the innermost to the outermost.
void measure_type(Lowering *l, CType type, Cursors lengths, bool adjusted) {
  if (!lengths.count || (type.sort != SORT_ARRAY && type.sort != SORT_POINTER)) return;
  bool varies = type.whole.kind == CXType_VariableArray;
  if (varies && size_text(l, type)) return;
  lengths.count -= varies || type.whole.kind == CXType_ConstantArray;
  CType element = object_type(type.target);
  measure_type(l, element, lengths, false);
  if (!varies || adjusted || !size_text(l, element)) return;
  CXCursor cursor = lengths.items[lengths.count];
  Operand length = use_value(l, cursor, value_of(l, cursor));
  if (length.type.sort != SORT_INTEGER) return;
  const char *name = temporary(l);
  emit_line(l, cursor, "%s := %s * %s;", name, size_text(l, element), length.text);
  table_put(&l->body.sizes, type_key(type), name);
}

static void allocate_array(Lowering *l, CXCursor declaration, Object array) {
  const char *size = size_text(l, array.type);
  if (!size) {
    unsupported(l, declaration, "this array of variable length");
    return;
  }
  emit_line(l, declaration, "if (%s != null) { release(%s); }", array.block, array.block);
  emit_line(l, declaration, "%s := alloc(within(%s, 0, %s, \"OutOfBounds\"), \"stack\");",
            array.block, size, wide_text(UINT64_MAX));
}

static Entity *function_named(Lowering *l, CXCursor near, Symbol name) {
  Cursors declarations =
      children_of(clang.getTranslationUnitCursor(clang.Cursor_getTranslationUnit(near)));
  while (declarations.count--) {
    CXCursor each = declarations.items[declarations.count];
    if (each.kind == CXCursor_FunctionDecl && spelling_of(each) == name)
      return entity_of(l->linker, each);
  }
  return NULL;
}

// The function is called when the scope is left, if control has passed the declaration, and when a
// `goto` brings control there again. Gives the variable that says it has, or NULL.
static const char *add_cleanup(Lowering *l, CXCursor declaration, Object object, Symbol name) {
  Entity *function = function_named(l, declaration, name);
  if (!function || !function->defined || clang.Cursor_getNumArguments(function->cursor) != 1) {
    unsupported(l, declaration, "a `cleanup` that has no body");
    return NULL;
  }
  Scope *scope = l->body.scope;
  const char *armed = temporary(l);
  const char *call = format("if (%s) { %s(%s, 0);%s }", armed, function_name(l, function),
                            object.block, forgetting(l));
  text_printf(&scope->entry, "%s := false;\n", armed);
  emit_line(l, declaration, "%s %s := false;", call, armed);
  scope->cleanups = format("%s\n%s", placed(l, declaration, "%s", call), scope->cleanups);
  return armed;
}

static void lower_variable(Lowering *l, CXCursor declaration, CType type) {
  Symbol cleanup = attribute_argument(declaration, "cleanup");
  if (cleanup) entity_of(l->linker, declaration)->addressed = true;
  Object object = declare_local(l, declaration, type);
  const char *armed = cleanup ? add_cleanup(l, declaration, object, cleanup) : NULL;
  if (type.size < 0)
    allocate_array(l, declaration, object);
  else
    initialise_object(l, declaration, object, clang.Cursor_getVarDeclInitializer(declaration),
                      false);
  if (armed) emit_line(l, declaration, "%s := true;", armed);
}

void lower_declarations(Lowering *l, CXCursor statement) {
  Cursors declarations = children_of(statement);
  EACH (each, declarations) {
    if (each->kind != CXCursor_VarDecl && each->kind != CXCursor_TypedefDecl) continue;
    CType type = object_type(clang.getCursorType(*each));
    Cursors lengths = operands_of(*each);
    lengths.count -=
        lengths.count && !clang.Cursor_isNull(clang.Cursor_getVarDeclInitializer(*each));
    measure_type(l, type, lengths, false);
    if (each->kind == CXCursor_VarDecl && !is_global(*each)) lower_variable(l, *each, type);
  }
}
