#include "c/hooks.h"

#include "base/region.h"
#include "base/scratch.h"
#include "base/text.h"
#include "c/link.h"

#include <string.h>

typedef VEC(Symbol) Symbols;

CXCursor named_callee(CXCursor expression) {
  for (;;) {
    expression = bare_cursor(expression);
    Cursors operands = operands_of(expression);
    if (expression.kind == CXCursor_ArraySubscriptExpr)
      expression = operands.items[0];
    else if (expression.kind == CXCursor_CStyleCastExpr ||
             expression.kind == CXCursor_UnaryOperator)
      expression = operands.items[operands.count - 1];
    else
      return clang.getCursorReferenced(expression);
  }
}

// NULL unless it is a field or a global that points to a function.
static Symbol key_of(CXCursor declaration) {
  if (declaration.kind != CXCursor_FieldDecl && !is_global(declaration)) return NULL;
  CType type = object_type(clang.getCursorType(declaration));
  if (type.sort != SORT_POINTER || object_type(type.target).sort != SORT_FUNCTION) return NULL;
  return intern(
      format("%s %s", spelling_of(declaration), take_string(clang.getTypeSpelling(type.whole))));
}

static void add_source(Hooks *hooks, Symbol key, Symbol source) {
  Symbols *sources = (Symbols *)table_get(&hooks->sources, (uintptr_t)key);
  if (!sources) table_put(&hooks->sources, (uintptr_t)key, sources = NEW(Symbols));
  PUSH(sources, source);
}

static void note_value(Hooks *hooks, Symbol key, CXCursor value) {
  if (!key || clang.Cursor_isNull(value)) return;
  value = bare_cursor(value);
  if (value.kind == CXCursor_ConditionalOperator) {
    for (size_t arm = 1; arm <= 2; arm++) note_value(hooks, key, operands_of(value).items[arm]);
    return;
  }
  CXCursor named = named_callee(value);
  Symbol source = named.kind == CXCursor_FunctionDecl ? spelling_of(named) : key_of(named);
  if (!source || value.kind == CXCursor_CallExpr) return;
  LASTING(add_source(hooks, key, source));
}

// A designated initialiser has the fields that lead to it, and then its value.
static void note_initialisers(Hooks *hooks, CXType record, Cursors items) {
  Cursors fields = fields_of(record);
  size_t next = 0;
  EACH (item, items) {
    Cursors parts = item->kind == CXCursor_UnexposedExpr ? children_of(*item) : (Cursors){0};
    if (parts.count < 2 || parts.items[0].kind != CXCursor_MemberRef) {
      if (next < fields.count) note_value(hooks, key_of(fields.items[next++]), *item);
      continue;
    }
    CXCursor first = clang.getCursorReferenced(parts.items[0]);
    for (next = 0; next < fields.count && !clang.equalCursors(fields.items[next++], first);)
      continue;
    note_value(hooks, key_of(clang.getCursorReferenced(parts.items[parts.count - 2])),
               parts.items[parts.count - 1]);
  }
}

void hooks_survey(Hooks *hooks, CXCursor cursor, Cursors children) {
  if (cursor.kind == CXCursor_VarDecl) {
    note_value(hooks, key_of(cursor), clang.Cursor_getVarDeclInitializer(cursor));
  } else if (cursor.kind == CXCursor_BinaryOperator) {
    if (clang.getCursorBinaryOperatorKind(cursor) == CXBinaryOperator_Assign)
      note_value(hooks, key_of(named_callee(children.items[0])), children.items[1]);
  } else if (cursor.kind == CXCursor_InitListExpr) {
    CType type = object_type(clang.getCursorType(cursor));
    if (type.sort == SORT_RECORD) note_initialisers(hooks, type.whole, children);
  }
}

static Symbol allocator_behind(const Hooks *hooks, Symbol key, Table *seen) {
  if (strstr(" malloc calloc realloc free ", format(" %s ", key))) return key;
  const Symbols *sources = table_get(&hooks->sources, (uintptr_t)key);
  if (!sources || table_get(seen, (uintptr_t)key)) return NULL;
  table_put(seen, (uintptr_t)key, key);
  EACH (source, *sources) {
    Symbol allocator = allocator_behind(hooks, *source, seen);
    if (allocator) return allocator;
  }
  return NULL;
}

Symbol hooked_function(const Hooks *hooks, CXCursor expression) {
  Symbol key = key_of(named_callee(expression));
  return key ? allocator_behind(hooks, key, &(Table){0}) : NULL;
}
