// The binary operators on pointers.
#include "c/lower/context.h"

#include <string.h>

typedef enum CXBinaryOperatorKind Operator;

static bool is_null(Operand pointer) {
  return pointer.type.sort == SORT_POINTER && !strcmp(pointer.block, "null");
}

static Operand step_pointer(Lowering *l, CXCursor cursor, Operator operation, Operand pointer,
                            Operand count) {
  CType element = object_type(pointer.type.target);
  const char *size = size_text(l, element);
  if (!size) return unsupported(l, cursor, "a pointer to this array of variable length");
  bool forwards = operation == CXBinaryOperator_Add;
  // On the machine a huge count is a step back. That would burden an analysis, if it is not known.
  if (l->quiet_world || is_literal(count))
    count = wrapped_to(l, cursor, count, integer_type(8, true));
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

static const char *of_both(const char *action, Operand a, Operand b) {
  return format("%s(%s, %s, %s, %s)", action, a.block, a.text, b.block, b.text);
}

// An action compares them, so that the program is not seen to test for null.
static Operand equal_pointers(Lowering *l, CXCursor cursor, Operator operation, Operand a,
                              Operand b) {
  return truth_value(placed(l, cursor, "(%s%s)", operation == CXBinaryOperator_NE ? "!" : "",
                            of_both("same", a, b)));
}

// C leaves this undefined between two blocks. A run takes their addresses, but no bug may rest on
// where those lie.
static Operand relate_pointers(Lowering *l, CXCursor cursor, Operator operation, Operand a,
                               Operand b) {
  const char *distance = placed(l, cursor, "%s", of_both("distance", a, b));
  if (is_null(a) && is_null(b)) // as in an `offsetof` that is written by hand
    distance = format("(%s - %s)", a.text, b.text);
  else if (l->quiet_world)
    distance = placed(l, cursor, "(%s == %s ? %s : number(%s) - number(%s))", a.block, b.block,
                      distance, whole_text(a), whole_text(b));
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
