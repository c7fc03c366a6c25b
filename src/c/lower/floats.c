// Floating point. A value is its bits, and the model's action `real` computes with those.
#include "c/lower/context.h"

#include "model/model.h"

#include <stdlib.h>
#include <string.h>

static const char *float_name(CType type) {
  return type.size == 4 ? "f32" : type.size == 8 ? "f64" : "f80";
}

Wide sign_bit(CType type) { return (Wide)1 << (type.size > 8 ? 79 : 8 * type.size - 1); }

Wide infinity_bits(CType type) {
  return sign_bit(type) - ((Wide)1 << (type.size == 4 ? 23 : type.size == 8 ? 52 : 63));
}

static const char *real(Lowering *l, CXCursor cursor, const char *operation, CType type,
                        const char *a, const char *b) {
  return placed(l, cursor, "real(\"%s\", \"%s\", %s, %s)", operation, float_name(type), a, b);
}

const char *float_order(Lowering *l, CXCursor cursor, Operand a, Operand b) {
  return real(l, cursor, "<=>", a.type, use_value(l, cursor, a).text, use_value(l, cursor, b).text);
}

Operand apply_to_floats(Lowering *l, CXCursor cursor, enum CXBinaryOperatorKind operation,
                        Operand a, Operand b) {
  // In the order of the operators, from `<`.
  static const char *const orders[] = {"== -1", "== 1", "<= 0", "in [0, 1]", "== 0", "!= 0"};
  if (operation >= CXBinaryOperator_LT)
    return truth_value(placed(l, cursor, "(%s %s)", float_order(l, cursor, a, b),
                              orders[operation - CXBinaryOperator_LT]));
  return operand_of(a.type, real(l, cursor, symbol_of(operation), a.type,
                                 use_value(l, cursor, a).text, use_value(l, cursor, b).text));
}

Operand negated_float(Lowering *l, CXCursor cursor, Operand value) {
  value = use_value(l, cursor, value);
  return operand_of(value.type, real(l, cursor, "sign-flip", value.type, value.text, "0"));
}

// C leaves a result that does not fit undefined, and machines differ.
static Operand truncated(Lowering *l, CXCursor cursor, Operand value, CType type) {
  const char *name = temporary(l);
  emit_line(l, cursor, "%s := %s;", name, real(l, cursor, "to-int", value.type, value.text, "0"));
  emit_line(l, cursor,
            "if (%s < %s || %s < %s) { stop(\"a floating-point value does not fit its integer "
            "type\"); }",
            name, least_text(type), most_text(type), name);
  return operand_of(type, name);
}

Operand convert_float(Lowering *l, CXCursor cursor, Operand value, CType type) {
  if (type.sort == SORT_FLOAT && !strcmp(value.text, "0")) return fixed_value(type, 0);
  value = use_value(l, cursor, value);
  if (type.sort == SORT_INTEGER) return truncated(l, cursor, value, type);
  bool from_integer = value.type.sort == SORT_INTEGER;
  return operand_of(type,
                    real(l, cursor, from_integer ? "of-int" : format("to-%s", float_name(type)),
                         from_integer ? type : value.type, value.text, "0"));
}

// libclang gives no more than a `double`, so a `long double` is read where it is spelt.
bool extended_literal(CXCursor literal, Wide *bits) {
  const char *text = spelt_at(literal);
  char *end;
  long double number = strtold(text, &end);
  *bits = 0;
  memcpy(bits, &number, 10);
  return sizeof number == 16 && end != text && (*end == 'l' || *end == 'L');
}

static bool model_knows(const char *function) {
  const Model *model = model_named("c");
  size_t action = 0;
  while (strcmp(model->actions[action].name, "real") != 0) action++;
  const Value args[] = {value_str(function), value_str("f64"), value_int(0), value_int(0)};
  return model->concrete->act(NULL, action, args, NULL).outcome == OUTCOME_OK;
}

bool math_call(Lowering *l, CXCursor cursor, const char *name, Cursors args, Operand *result) {
  CType type = value_type(clang.getCursorType(cursor));
  if (type.sort != SORT_FLOAT || !args.count || args.count > 2) return false;
  EACH (arg, args) {
    CType own = value_type(clang.getCursorType(*arg));
    if (own.sort != SORT_FLOAT || own.size != type.size) return false;
  }
  size_t length = strlen(name) - (type.size != 8);
  if (type.size != 8 && name[length] != (type.size == 4 ? 'f' : 'l')) return false;
  const char *function = format("%.*s", (int)length, name);
  if (!model_knows(function)) return false;
  Operand a = use_value(l, cursor, value_of(l, args.items[0])), b = fixed_value(type, 0);
  if (args.count == 2) b = use_value(l, cursor, value_after(l, args.items[1], &a, 1));
  *result = operand_of(type, real(l, cursor, function, type, a.text, b.text));
  return true;
}
