#include "c/types.h"

#include "base/text.h"

#include <string.h>

static Sort sort_of(enum CXTypeKind kind) {
  switch (kind) {
  case CXType_Void: return SORT_VOID;
  case CXType_Float:
  case CXType_Double:
  case CXType_LongDouble: return SORT_FLOAT;
  case CXType_Pointer: return SORT_POINTER;
  case CXType_Record: return SORT_RECORD;
  case CXType_ConstantArray:
  case CXType_IncompleteArray:
  case CXType_VariableArray: return SORT_ARRAY;
  case CXType_FunctionProto:
  case CXType_FunctionNoProto: return SORT_FUNCTION;
  default: return kind >= CXType_Bool && kind <= CXType_Int128 ? SORT_INTEGER : SORT_OTHER;
  }
}

CType object_type(CXType type) {
  type = clang.getCanonicalType(type);
  if (type.kind == CXType_Enum)
    return object_type(clang.getEnumDeclIntegerType(clang.getTypeDeclaration(type)));
  if (type.kind == CXType_Atomic) {
    CType plain = object_type(clang.Type_getValueType(type));
    if (plain.size == clang.Type_getSizeOf(type)) return plain;
  }
  CType result = {.sort = sort_of(type.kind), .whole = type, .is_bool = type.kind == CXType_Bool};
  bool sizeless = result.sort == SORT_VOID || result.sort == SORT_FUNCTION;
  // GNU C gives those the size 1. libclang crashes if it is asked the size of a built-in function.
  result.size = sizeless ? 1 : type.kind <= CXType_Unexposed ? -1 : clang.Type_getSizeOf(type);
  result.is_signed = result.sort == SORT_INTEGER && type.kind >= CXType_Char_S;
  if (result.sort == SORT_POINTER) result.target = clang.getPointeeType(type);
  if (result.sort == SORT_ARRAY) result.target = clang.getArrayElementType(type);
  return result;
}

CType pointer_to(CXType target) {
  return (CType){.sort = SORT_POINTER, .size = 8, .target = target};
}

CType value_type(CXType type) {
  CType object = object_type(type);
  if (object.sort == SORT_ARRAY) return pointer_to(object.target);
  return object.sort == SORT_FUNCTION ? pointer_to(object.whole) : object;
}

CType integer_type(int64_t size, bool is_signed) {
  return (CType){.sort = SORT_INTEGER, .size = size, .is_signed = is_signed};
}

CType promoted(CType type) {
  return type.sort == SORT_INTEGER && type.size < 4 ? integer_type(4, true) : type;
}

bool is_scalar(CType type) { return type.sort >= SORT_INTEGER && type.sort <= SORT_POINTER; }

Wide type_min(CType type) {
  if (!type.is_signed) return 0;
  return type.size > 8 ? -UNBOUNDED : -((Wide)1 << (8 * type.size - 1));
}

Wide type_max(CType type) {
  if (!is_scalar(type)) return 0;
  if (type.size > 8) return UNBOUNDED;
  return type.is_bool ? 1 : type_min(type) + ((Wide)1 << (8 * type.size)) - 1;
}

const char *least_text(CType type) {
  return type.size > 8 && type.is_signed ? "(-1 << 127)" : wide_text(type_min(type));
}

const char *most_text(CType type) {
  return type.size > 8 ? format("((1 << %d) - 1)", 128 - type.is_signed)
                       : wide_text(type_max(type));
}

const char *scalar_name(CType type) {
  if (type.sort == SORT_POINTER) return "\"ptr\"";
  return format("\"%c%d\"", type.is_signed ? 'i' : 'u', 8 * (int)type.size);
}

const char *wide_text(Wide number) {
  if (number <= -10) return format("-%s%d", wide_text(-(number / 10)), (int)-(number % 10));
  if (number < 0) return format("%d", (int)number);
  if (number <= UINT64_MAX) return format("%llu", (unsigned long long)number);
  return format("%s%d", wide_text(number / 10), (int)(number % 10));
}

Member member_at(CXCursor field) {
  return (Member){object_type(clang.getCursorType(field)),
                  clang.Cursor_getOffsetOfField(field),
                  clang.Cursor_isBitField(field) ? clang.getFieldDeclBitWidth(field) : 0,
                  {0}};
}

Member member_among(Cursors fields, size_t index) {
  Member member = member_at(fields.items[index]);
  int64_t end = member.bit_offset + member.width;
  for (size_t i = index < 7 ? 0 : index - 7; member.width && i < fields.count && i < index + 8;
       i++) {
    Member other = *spelling_of(fields.items[i]) ? member_at(fields.items[i]) : (Member){0};
    for (int64_t bit = other.bit_offset; bit < other.bit_offset + other.width; bit++) {
      if (member.bit_offset <= bit && bit < end) continue;
      if (bit / 8 == member.bit_offset / 8) member.beside[0] |= (uint8_t)(1 << bit % 8);
      if (bit / 8 == (end - 1) / 8) member.beside[1] |= (uint8_t)(1 << bit % 8);
    }
  }
  return member;
}

FieldPath field_path(CXType record, CXCursor field) {
  Cursors fields = fields_of(record);
  for (size_t i = 0; i < fields.count; i++) {
    FieldPath path = {0};
    CXType type = clang.getCanonicalType(clang.getCursorType(fields.items[i]));
    bool found = clang.equalCursors(fields.items[i], field);
    if (!found && type.kind == CXType_Record &&
        clang.Cursor_isAnonymousRecordDecl(clang.getTypeDeclaration(type)))
      path = field_path(type, field);
    if (!found && !path.count) continue;
    PUSH(&path, i);
    return path;
  }
  return (FieldPath){0};
}

static Wide float_bits(double number, int64_t size) {
  float narrow = (float)number;
  uint64_t bits = 0;
  memcpy(&bits, size == sizeof narrow ? (const void *)&narrow : &number, (size_t)size);
  return bits;
}

bool evaluate_constant(CXCursor expression, CType type, Wide *number) {
  if ((type.sort != SORT_INTEGER && type.sort != SORT_FLOAT) || type.size > 8) return false;
  CXEvalResult result = clang.Cursor_Evaluate(expression);
  if (!result) return false;
  bool fits =
      clang.EvalResult_getKind(result) == (type.sort == SORT_FLOAT ? CXEval_Float : CXEval_Int);
  if (fits && type.sort == SORT_FLOAT)
    *number = float_bits(clang.EvalResult_getAsDouble(result), type.size);
  else if (fits && clang.EvalResult_isUnsignedInt(result))
    *number = clang.EvalResult_getAsUnsigned(result);
  else if (fits)
    *number = clang.EvalResult_getAsLongLong(result);
  clang.EvalResult_dispose(result);
  return fits;
}
