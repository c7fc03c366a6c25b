// The binary operators on pointers.
#include "c/lower/context.h"

#include <string.h>

typedef enum CXBinaryOperatorKind Operator;

static Operand step_pointer(Lowering *l, CXCursor cursor, Operator operation, Operand pointer,
                            Operand count) {
  CType element = object_type(pointer.type.target);
  const char *size = size_text(l, element);
  if (!size) return unsupported(l, cursor, "a pointer to this array of variable length");
  bool forwards = operation == CXBinaryOperator_Add;
  if (is_literal(count) && element.size >= 0 && count.most <= INT32_MAX &&
      count.least >= INT32_MIN && element.size <= INT32_MAX) {
    pointer.text =
        offset_plus(pointer.text, (forwards ? 1 : -1) * (int64_t)count.least * element.size);
    return pointer;
  }
  const char *bytes = element.size == 1 ? count.text : format("%s * %s", count.text, size);
  pointer.text = forwards && !strcmp(pointer.text, "0")
                     ? format("(%s)", bytes)
                     : format("(%s %s %s)", pointer.text, symbol_of(operation), bytes);
  return pointer;
}

// A null pointer equals any other, whatever its offset says of where it came from.
static Operand equal_pointers(Lowering *l, CXCursor cursor, Operator operation, Operand a,
                              Operand b) {
  return truth_value(placed(l, cursor, "(%s(%s == %s && (%s == null || %s == %s)))",
                            operation == CXBinaryOperator_NE ? "!" : "", a.block, b.block, a.block,
                            a.text, b.text));
}

// C leaves this undefined between two blocks. A run takes their addresses, but no bug may rest on
// where those lie.
static Operand relate_pointers(Lowering *l, CXCursor cursor, Operator operation, Operand a,
                               Operand b) {
  const char *distance = format("(%s == null ? 0 : %s - %s)", a.block, a.text, b.text);
  if (l->quiet_world)
    distance = placed(l, cursor, "(%s == %s ? %s : number(%s) - number(%s))", a.block, b.block,
                      distance, whole_text(a), whole_text(b));
  else if (strcmp(a.block, b.block) != 0)
    emit_line(l, cursor,
              "if (%s != %s) { stop(\"pointers into two blocks are ordered or subtracted\"); }",
              a.block, b.block);
  if (operation != CXBinaryOperator_Sub)
    return truth_value(placed(l, cursor, "(%s %s 0)", distance, symbol_of(operation)));
  CType element = object_type(a.type.target);
  const char *size = size_text(l, element);
  if (!size || !element.size)
    return unsupported(l, cursor, "a difference of pointers to this type");
  if (element.size < 0) size = format("max(1, %s)", size);
  return operand_of(integer_type(8, true),
                    element.size == 1 ? distance : format("(%s / %s)", distance, size));
}

static bool is_null(Operand pointer) {
  return pointer.type.sort == SORT_POINTER && !strcmp(pointer.block, "null");
}

Operand apply_to_pointers(Lowering *l, CXCursor cursor, Operator operation, Operand a, Operand b) {
  bool equality = operation == CXBinaryOperator_EQ || operation == CXBinaryOperator_NE;
  if (a.type.sort != SORT_POINTER) return apply_to_pointers(l, cursor, operation, b, a);
  if (equality && (is_null(a) || is_null(b))) {
    const char *test = as_test(l, cursor, is_null(a) ? b : a);
    return truth_value(operation == CXBinaryOperator_NE ? test : negation(test));
  }
  a = use_value(l, cursor, a);
  b = use_value(l, cursor, b);
  if (b.type.sort != SORT_POINTER) return step_pointer(l, cursor, operation, a, b);
  a = settle_value(l, cursor, a);
  b = settle_value(l, cursor, b);
  return (equality ? equal_pointers : relate_pointers)(l, cursor, operation, a, b);
}
