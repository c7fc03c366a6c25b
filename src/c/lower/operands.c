// Values and their conversions. Each integer has the range that its type and operators allow, and
// gets a check or a wrap only if that range needs one.
#include "c/lower/context.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

Operand fixed_value(CType type, Wide number) {
  return (Operand){type, wide_text(number), number ? "false" : "null", .least = number,
                   .most = number};
}

Operand operand_of(CType type, const char *text) {
  if (type.sort == SORT_POINTER)
    return (Operand){type, format("%s[1]", text), .block = format("%s[0]", text)};
  return (Operand){type, text, .least = type_min(type), .most = type_max(type)};
}

Operand held_in(CType type, const char *variable) {
  Operand operand = operand_of(type, variable);
  operand.held = operand.text;
  return operand;
}

bool is_settled(const char *test) { return !strcmp(test, "true") || !strcmp(test, "false"); }

const char *negation(const char *test) {
  if (is_settled(test)) return *test == 't' ? "false" : "true";
  return format("(!%s)", test);
}

Operand truth_value(const char *test) {
  if (is_settled(test)) return fixed_value(integer_type(4, true), *test == 't');
  return (Operand){integer_type(4, true), format("(%s ? 1 : 0)", test), .test = test, .most = 1};
}

const char *whole_text(Operand operand) {
  if (operand.type.sort != SORT_POINTER) return operand.text;
  size_t length = strcspn(operand.block, "[");
  bool of_variable = !strcmp(operand.block + length, "[0]") &&
                     !strncmp(operand.block, operand.text, length) &&
                     !strcmp(operand.text + length, "[1]");
  return of_variable ? format("%.*s", (int)length, operand.block)
                     : format("[%s, %s]", operand.block, operand.text);
}

const char *unwritten_text(CType type) {
  if (type.sort == SORT_RECORD && type.size >= 0)
    return format("repeat(null, %s)", wide_text(type.size));
  return type.sort == SORT_POINTER ? "[null, null]" : "null";
}

const char *offset_plus(const char *offset, int64_t bytes) {
  if (!bytes) return offset;
  size_t digits = strspn(offset, "-0123456789");
  if (!offset[digits] && digits < 19) return wide_text((Wide)strtoll(offset, NULL, 10) + bytes);
  return format("(%s + %s)", offset, wide_text(bytes));
}

bool is_literal(Operand operand) {
  return operand.type.sort == SORT_INTEGER && operand.least == operand.most &&
         !operand.text[strspn(operand.text, "-0123456789")];
}

bool is_bounded(Operand operand) { return -UNBOUNDED < operand.least && operand.most < UNBOUNDED; }

bool may_fault(const char *text) {
  for (const char *at = text; (at = strchr(at, '(')); at++)
    if (at > text && isalnum((unsigned char)at[-1])) return true;
  return false;
}

static bool is_null(Operand operand) {
  return operand.type.sort == SORT_POINTER && !strcmp(operand.block, "null") &&
         !strcmp(operand.text, "0");
}

Operand pin_value(Lowering *l, CXCursor cursor, Operand operand) {
  if (operand.type.sort == SORT_VOID || operand.held == operand.text || is_literal(operand) ||
      is_null(operand))
    return operand;
  const char *name = temporary(l);
  emit_line(l, cursor, "%s := %s;", name, whole_text(operand));
  Operand held = held_in(operand.type, name);
  held.unsure = operand.unsure;
  held.least = operand.least;
  held.most = operand.most;
  return held;
}

Operand settle_value(Lowering *l, CXCursor cursor, Operand operand) {
  return may_fault(operand.text) ? pin_value(l, cursor, operand) : operand;
}

Operand use_value(Lowering *l, CXCursor cursor, Operand operand) {
  if (operand.unsure && is_scalar(operand.type))
    operand.text = placed(l, cursor, "number(%s)", operand.text);
  operand.unsure = false;
  return operand;
}

const char *as_test(Lowering *l, CXCursor cursor, Operand operand) {
  if (operand.test) return operand.test;
  if (operand.type.sort == SORT_POINTER) {
    operand = use_value(l, cursor, operand);
    if (!may_fault(operand.text)) return placed(l, cursor, "(%s != null)", operand.block);
    return placed(l, cursor, "([%s, %s][0] != null)", operand.block, operand.text);
  }
  if (operand.type.sort == SORT_FLOAT)
    return placed(l, cursor, "(%s != 0)",
                  float_order(l, cursor, operand, fixed_value(operand.type, 0)));
  if (operand.type.sort != SORT_INTEGER) {
    unsupported(l, cursor, "a test of a value of this type");
    return "false";
  }
  if (is_literal(operand)) return operand.least ? "true" : "false";
  return placed(l, cursor, "(%s != 0)", use_value(l, cursor, operand).text);
}

bool fits_type(Operand operand, CType type) {
  return is_bounded(operand) && type_min(type) <= operand.least && operand.most <= type_max(type);
}

Operand wrapped_to(Lowering *l, CXCursor cursor, Operand number, CType type) {
  number.type = type;
  if (fits_type(number, type)) return number;
  Wide least = type_min(type), span = type_max(type) - least + 1;
  if (type.size > 8)
    return operand_of(type, format("((%s - %s) %% (1 << 128) + %s)", number.text, least_text(type),
                                   least_text(type)));
  if (is_literal(number))
    return fixed_value(type, least + ((number.least - least) % span + span) % span);
  return operand_of(type, placed(l, cursor, "wrap(%s, %s)", number.text, scalar_name(type)));
}

// A conversion only copies what was never written, and a pointer that is kept as one in a word.
static Operand narrowed(Lowering *l, CXCursor cursor, Operand operand, CType type) {
  bool same = operand.type.size == type.size && operand.type.is_signed == type.is_signed;
  if (same && !operand.type.is_bool && !type.is_bool) {
    operand.type = type;
    return operand;
  }
  if (!operand.unsure || fits_type(operand, type)) return wrapped_to(l, cursor, operand, type);
  Operand held = settle_value(l, cursor, operand);
  const char *name = held.text;
  if (type.size != 8) held = use_value(l, cursor, held);
  const char *number = wrapped_to(l, cursor, held, type).text;
  Operand result = operand_of(
      type, type.size == 8 ? placed(l, cursor, "(%s is Int ? %s : %s)", name, number, name)
                           : placed(l, cursor, "(%s == null ? null : %s)", name, number));
  result.unsure = true;
  return result;
}

static Operand to_pointer(Lowering *l, CXCursor cursor, Operand number, CType type) {
  if (is_literal(number))
    return fixed_value(type, wrapped_to(l, cursor, number, integer_type(8, false)).least);
  const char *name = temporary(l);
  emit_line(l, cursor, "%s := wrap(%s, \"ptr\");", name, number.text);
  return held_in(type, name);
}

static Operand to_number(Lowering *l, CXCursor cursor, Operand pointer, CType type) {
  Operand word = operand_of(integer_type(8, false),
                            placed(l, cursor, "address(%s, %s)", pointer.block, pointer.text));
  word.unsure = true;
  return narrowed(l, cursor, type.size == 8 ? word : use_value(l, cursor, word), type);
}

static bool is_arithmetic(Sort sort) { return sort == SORT_INTEGER || sort == SORT_FLOAT; }

Operand convert_to(Lowering *l, CXCursor cursor, Operand operand, CType type) {
  Sort from = operand.type.sort, to = type.sort;
  if (type.is_bool && !operand.type.is_bool) {
    operand = truth_value(as_test(l, cursor, operand));
  } else if (from == SORT_INTEGER && to == SORT_INTEGER) {
    return narrowed(l, cursor, operand, type);
  } else if (from == SORT_INTEGER && to == SORT_POINTER) {
    return to_pointer(l, cursor, operand, type);
  } else if (from == SORT_POINTER && to == SORT_INTEGER) {
    return to_number(l, cursor, operand, type);
  } else if (to != SORT_VOID && (from != to || operand.type.size != type.size)) {
    if (is_arithmetic(from) && is_arithmetic(to)) return convert_float(l, cursor, operand, type);
    unsupported(l, cursor, "this conversion");
    return fixed_value(type, 0);
  }
  operand.type = type;
  return operand;
}
