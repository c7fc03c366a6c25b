// Lvalues: where an object lies, and how it is read and written.
#include "c/lower/context.h"

#include "base/region.h"
#include "base/scratch.h"

#include <string.h>

static Object in_block(CType type, const char *block, const char *offset) {
  return (Object){type, .block = block, .offset = offset, .unsure = true};
}

static Object no_object(Lowering *l, CXCursor cursor, const char *what) {
  unsupported(l, cursor, what);
  return in_block(object_type(clang.getCursorType(cursor)), "null", "0");
}

const char *function_name(Lowering *l, Entity *function) {
  if (!function->name) function->name = unique_name(&l->names, function->spelling);
  if (!function->queued) LASTING(PUSH(&l->functions, function));
  function->queued = true;
  return function->name;
}

// A pointer to a function has its name for a block.
static Object function_object(Lowering *l, CXCursor cursor, Entity *function) {
  if (!function->addressed) LASTING(PUSH(&l->pointed_to, function));
  function->addressed = true;
  if (!function->name) function->name = unique_name(&l->names, function->spelling);
  if (function->defined) function_name(l, function);
  return in_block(object_type(clang.getCursorType(cursor)), format("\"%s\"", function->name), "0");
}

static bool is_stream(const Entity *global) {
  const char *name = global->spelling;
  return !global->defined &&
         (!strcmp(name, "stdin") || !strcmp(name, "stdout") || !strcmp(name, "stderr"));
}

// What a function needs of a global is settled once, at its start.
Object global_object(Lowering *l, Entity *global) {
  CType type = object_type(clang.getCursorType(global->cursor));
  if (is_stream(global))
    return (Object){type, .variable = format("[[\"%s\", [0]], 0]", global->spelling)};
  if (!global->queued) {
    bool constant = is_constant(global);
    LASTING(PUSH(constant ? &l->constants : &l->globals, global));
    if (constant) global->name = unique_name(&l->names, format("constant_%s", global->spelling));
    global->block = constant ? 0 : (int64_t)l->globals.count;
    global->queued = true;
  }
  const char *name = table_get(&l->body.globals, (uintptr_t)global);
  if (!name) {
    name = unique_name(&l->body.names, global->spelling);
    table_put(&l->body.globals, (uintptr_t)global, name);
    text_printf(&l->body.prologue, "%s := %s;\n", name,
                global->block ? wide_text(global->block) : format("%s()", global->name));
    if (global->block && type.size >= 0)
      text_printf(&l->body.prologue, "assume global(%s, %s);\n", name,
                  wide_text(global_size(l, global)));
  }
  return in_block(type, name, "0");
}

static Object named_object(Lowering *l, CXCursor cursor) {
  CXCursor declaration = clang.getCursorReferenced(cursor);
  Entity *entity = entity_of(l->linker, declaration);
  if (declaration.kind == CXCursor_FunctionDecl) return function_object(l, cursor, entity);
  if (is_global(declaration)) {
    Object global = global_object(l, entity);
    global.type = object_type(clang.getCursorType(cursor));
    return global;
  }
  if (!entity->name) return no_object(l, cursor, "this variable");
  CType type = (declaration.kind == CXCursor_ParmDecl ? value_type : object_type)(
      clang.getCursorType(declaration));
  if (entity->addressed || !is_scalar(type)) return in_block(type, entity->name, "0");
  return (Object){type, entity->name, .unsure = entity->unsure};
}

static Object pointed_at(Lowering *l, CXCursor cursor, Operand pointer) {
  if (pointer.type.sort != SORT_POINTER) return no_object(l, cursor, "this subscript");
  return in_block(object_type(pointer.type.target), pointer.block,
                  use_value(l, cursor, pointer).text);
}

Object member_of(Object record, Member member) {
  Object object =
      in_block(member.type, record.block, offset_plus(record.offset, member.bit_offset / 8));
  object.shift = (int)(member.bit_offset % 8);
  object.width = member.width;
  memcpy(object.beside, member.beside, sizeof member.beside);
  return object;
}

typedef struct {
  const void *holder;
  Member member;
} KnownMember;

// NULL if the record has no such field. Its place is kept, since libclang is slow to work one out.
static const Member *member_named(Lowering *l, CXType record, CXCursor field) {
  uint64_t key = (uintptr_t)field.data[0];
  const KnownMember *known = table_get(&l->members, key);
  const void *holder = clang.getTypeDeclaration(record).data[0];
  if (known && known->holder == holder) return &known->member;
  FieldPath path = field_path(record, field);
  if (!path.count) return NULL;
  Member member = {.type.whole = record};
  while (path.count--) {
    int64_t start = member.bit_offset;
    member = member_among(fields_of(member.type.whole), path.items[path.count]);
    member.bit_offset += start;
  }
  LASTING(table_put(&l->members, key, known = BOX(KnownMember, holder, member)));
  return &known->member;
}

static Object member_object(Lowering *l, CXCursor cursor) {
  CXCursor base = operands_of(cursor).items[0];
  bool direct = object_type(clang.getCursorType(base)).sort == SORT_RECORD;
  Object object = direct ? object_of(l, base) : pointed_at(l, cursor, value_of(l, base));
  if (!strcmp(spelling_of(clang.getTypeDeclaration(object.type.whole)), "_IO_FILE"))
    return no_object(l, cursor, "the members of a `FILE`");
  const Member *member = member_named(l, object.type.whole, clang.getCursorReferenced(cursor));
  return member ? member_of(object, *member) : no_object(l, cursor, "this member");
}

static Object element_object(Lowering *l, CXCursor cursor) {
  Cursors operands = operands_of(cursor);
  Operand base = value_of(l, operands.items[0]),
          index = value_after(l, operands.items[1], &base, 1);
  if (base.type.sort != SORT_POINTER && index.type.sort != SORT_POINTER)
    return no_object(l, cursor, "vectors");
  return pointed_at(l, cursor, apply_binary(l, cursor, CXBinaryOperator_Add, base, index));
}

static Object string_object(CXCursor cursor) {
  CType type = object_type(clang.getCursorType(cursor));
  const char *cells = bytes_text(literal_bytes(cursor), (size_t)type.size);
  return in_block(type, format("[\"literal\", %s]", cells), "0");
}

// A compound literal, or a value whose member is wanted. It lives as long as the block, or outside
// a function for ever.
static Object unnamed_object(Lowering *l, CXCursor cursor) {
  CType type = object_type(clang.getCursorType(cursor));
  if (type.size < 0) return no_object(l, cursor, "this unnamed object");
  bool is_static = !l->body.scope;
  Object object =
      in_block(type, is_static ? temporary(l) : new_local(l, cursor, "unnamed", type.size), "0");
  if (is_static)
    emit_line(l, cursor, "%s := alloc(%s, \"global\");", object.block, wide_text(type.size));
  Cursors operands = operands_of(cursor);
  if (cursor.kind == CXCursor_CompoundLiteralExpr)
    initialise_object(l, cursor, object, operands.items[operands.count - 1], is_static);
  else
    assign_object(l, cursor, object, value_of(l, cursor), false);
  return object;
}

Object object_of(Lowering *l, CXCursor cursor) {
  cursor = bare_cursor(cursor);
  switch (cursor.kind) {
  case CXCursor_DeclRefExpr: return named_object(l, cursor);
  case CXCursor_MemberRefExpr: return member_object(l, cursor);
  case CXCursor_ArraySubscriptExpr: return element_object(l, cursor);
  case CXCursor_StringLiteral: return string_object(cursor);
  case CXCursor_UnaryOperator:
    if (clang.getCursorUnaryOperatorKind(cursor) != CXUnaryOperator_Deref) break;
    return pointed_at(l, cursor, value_of(l, operands_of(cursor).items[0]));
  case CXCursor_CompoundLiteralExpr: return unnamed_object(l, cursor);
  default:
    if (object_type(clang.getCursorType(cursor)).sort == SORT_RECORD &&
        cursor.kind != CXCursor_GenericSelectionExpr)
      return unnamed_object(l, cursor);
  }
  return no_object(l, cursor, "this kind of object");
}

Operand address_of(Object object) {
  if (!object.block) return fixed_value(pointer_to(object.type.whole), 1);
  return (Operand){pointer_to(object.type.whole), object.offset, .block = object.block};
}

// The model's widest scalar has 64 bits, so this one lies in two. A `long double` has 80 bits.
static const char *fetch_wide(Lowering *l, CXCursor cursor, Object object) {
  const char *name = temporary(l);
  const char *high = object.type.sort == SORT_FLOAT ? "u16" : object.type.is_signed ? "i64" : "u64";
  emit_line(l, cursor, "%s := load(%s, %s, \"u64\");", name, object.block, object.offset);
  return placed(l, cursor,
                "(%s == null ? null : number(%s) + (number(load(%s, %s, \"%s\")) << 64))", name,
                name, object.block, offset_plus(object.offset, 8), high);
}

static void assign_wide(Lowering *l, CXCursor cursor, Object object, const char *value) {
  emit_line(l, cursor, "store(%s, %s, \"u64\", %s == null ? null : number(%s) %% (1 << 64));",
            object.block, object.offset, value, value);
  emit_line(l, cursor, "store(%s, %s, \"u64\", %s == null ? null : number(%s) >> 64);",
            object.block, offset_plus(object.offset, 8), value, value);
}

Operand fetch_object(Lowering *l, CXCursor cursor, Object object) {
  CType type = object.type;
  if (type.sort == SORT_ARRAY || type.sort == SORT_FUNCTION) {
    Operand pointer = address_of(object);
    pointer.type = value_type(type.whole);
    return pointer;
  }
  if (type.sort == SORT_VOID) return fixed_value(type, 0);
  if (type.sort == SORT_OTHER || type.size < 0 || object.width > 64)
    return unsupported(l, cursor, "values of this type");
  if (object.width) return fetch_field(l, cursor, object);
  const char *text = object.variable;
  if (type.sort == SORT_RECORD)
    text = placed(l, cursor, "read(%s, %s, %s)", object.block, object.offset, wide_text(type.size));
  else if (!text && type.size > 8)
    text = fetch_wide(l, cursor, object);
  else if (!text)
    text = placed(l, cursor, "load(%s, %s, %s)", object.block, object.offset, scalar_name(type));
  Operand value = operand_of(type, text);
  if ((type.sort == SORT_POINTER || type.is_bool) && !object.variable) {
    const char *name = temporary(l);
    emit_line(l, cursor, "%s := %s;", name, text);
    if (type.is_bool) emit_line(l, cursor, "assume %s in [0, 1, null];", name);
    value = held_in(type, name);
  }
  value.unsure = object.unsure;
  return value;
}

Operand assign_object(Lowering *l, CXCursor cursor, Object object, Operand value, bool wanted) {
  CType type = object.type;
  if ((!is_scalar(type) && type.sort != SORT_RECORD) || object.width > 64)
    return unsupported(l, cursor, "values of this type");
  if (object.variable && *object.variable == '[')
    return unsupported(l, cursor, "a change of a standard stream");
  value = convert_to(l, cursor, value, type);
  if (object.width) return assign_field(l, cursor, object, value);
  bool wide = is_scalar(type) && type.size > 8 && !object.variable;
  if (wanted || wide) value = pin_value(l, cursor, value);
  if (object.variable)
    emit_line(l, cursor, "%s := %s;", object.variable, whole_text(value));
  else if (wide)
    assign_wide(l, cursor, object, value.text);
  else if (type.sort == SORT_RECORD)
    emit_line(l, cursor, "write(%s, %s, %s);", object.block, object.offset, value.text);
  else
    emit_line(l, cursor, "store(%s, %s, %s, %s);", object.block, object.offset, scalar_name(type),
              whole_text(value));
  return value;
}
