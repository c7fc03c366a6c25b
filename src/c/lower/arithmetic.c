// The binary operators, on operands that have been converted. With a constant operand a bit
// operation becomes linear arithmetic where it can.
#include "c/lower/context.h"

typedef enum CXBinaryOperatorKind Operator;

const char *symbol_of(Operator operation) {
  static const char *const symbols[] = {"*", "/",  "%",  "+",  "-",  "<<", ">>", "", "<",
                                        ">", "<=", ">=", "==", "!=", "&",  "^",  "|"};
  return symbols[operation - CXBinaryOperator_Mul];
}

// The exact result lies from `least` to `most`.
static Operand fitted(Lowering *l, CXCursor cursor, Operand exact, bool wraps) {
  CType type = exact.type;
  if (wraps || !type.is_signed || l->body.wraps || fits_type(exact, type))
    return wrapped_to(l, cursor, exact, type);
  Operand result = operand_of(type, placed(l, cursor, "within(%s, %s, %s, \"IntegerOverflow\")",
                                           exact.text, least_text(type), most_text(type)));
  if (result.least < exact.least && exact.least <= result.most) result.least = exact.least;
  if (result.least <= exact.most && exact.most < result.most) result.most = exact.most;
  return result;
}

static Wide saturated(Wide number) {
  return number < -UNBOUNDED ? -UNBOUNDED : number > UNBOUNDED ? UNBOUNDED : number;
}

static Wide times(Wide a, Wide b) {
  Wide product;
  if (!__builtin_mul_overflow(a, b, &product)) return saturated(product);
  return (a < 0) == (b < 0) ? UNBOUNDED : -UNBOUNDED;
}

Operand exact_result(Operator operation, Operand a, Operand b) {
  Operand result = {.type = a.type,
                    .text = format("(%s %s %s)", a.text, symbol_of(operation), b.text)};
  if (operation == CXBinaryOperator_Mul) {
    Wide corners[] = {times(a.least, b.least), times(a.least, b.most), times(a.most, b.least),
                      times(a.most, b.most)};
    result.least = result.most = corners[0];
    for (size_t i = 1; i < COUNT_OF(corners); i++) {
      if (corners[i] < result.least) result.least = corners[i];
      if (corners[i] > result.most) result.most = corners[i];
    }
  } else {
    result.least = operation == CXBinaryOperator_Add ? a.least + b.least : a.least - b.most;
    result.most = operation == CXBinaryOperator_Add ? a.most + b.most : a.most - b.least;
  }
  if (!is_bounded(a) || !is_bounded(b) || !is_bounded(result)) {
    result.least = -UNBOUNDED;
    result.most = UNBOUNDED;
  } else if (is_literal(a) && is_literal(b)) {
    return fixed_value(a.type, result.least);
  }
  return result;
}

// With no negative operand, CSE's division is C's.
static Operand divide_naturals(Lowering *l, CXCursor cursor, Operator operation, Operand a,
                               Operand b) {
  bool quotient = operation == CXBinaryOperator_Div;
  Operand result = {a.type, .most = quotient || a.most < b.most ? a.most : b.most};
  if (quotient && b.least && is_bounded(a)) result.most /= b.least;
  if (!quotient && result.most == b.most && b.most && is_bounded(b)) result.most--;
  result.text = b.least ? format("(%s %s %s)", a.text, symbol_of(operation), b.text)
                        : placed(l, cursor, "%s(%s, %s)", quotient ? "quotient" : "remainder",
                                 a.text, b.text);
  return result;
}

static Operand divide(Lowering *l, CXCursor cursor, Operator operation, Operand a, Operand b) {
  bool quotient = operation == CXBinaryOperator_Div;
  bool overflows = a.type.is_signed && a.least == type_min(a.type) && b.least <= -1 && -1 <= b.most;
  if (is_literal(a) && is_literal(b) && b.least && !overflows)
    return fixed_value(a.type, quotient ? a.least / b.least : a.least % b.least);
  if (a.least >= 0 && b.least >= 0) return divide_naturals(l, cursor, operation, a, b);
  if (overflows && !quotient) {
    a = pin_value(l, cursor, a);
    b = pin_value(l, cursor, b);
    pin_value(l, cursor, divide(l, cursor, CXBinaryOperator_Div, a, b));
  }
  Operand result = operand_of(
      a.type, placed(l, cursor, "%s(%s, %s)", quotient ? "quotient" : "remainder", a.text, b.text));
  if (!quotient && b.least > 0 && is_bounded(b)) {
    result.most = b.most - 1;
    result.least = -result.most;
  }
  if (!overflows || !quotient) return result;
  result.most++;
  return fitted(l, cursor, result, false);
}

static Operand shift(Lowering *l, CXCursor cursor, Operator operation, Operand a, Operand b) {
  int widest = 8 * (int)a.type.size - 1;
  bool valid = 0 <= b.least && b.most <= widest, left = operation == CXBinaryOperator_Shl;
  Operand result = {a.type, .least = a.least < 0 ? a.least : 0, .most = a.most < 0 ? -1 : a.most};
  if (valid && is_literal(b) && b.least <= 64) {
    Operand factor = fixed_value(a.type, (Wide)1 << b.least);
    if (left) return fitted(l, cursor, exact_result(CXBinaryOperator_Mul, a, factor), true);
    if (is_literal(a)) return fixed_value(a.type, a.least >> b.least);
    result.text = format("(%s / %s)", a.text, factor.text);
    if (is_bounded(a)) result.least = a.least >> b.least;
    if (is_bounded(a)) result.most = a.most >> b.least;
    return result;
  }
  if (!valid) b.text = placed(l, cursor, "within(%s, 0, %d, \"InvalidShift\")", b.text, widest);
  result.text = placed(l, cursor, "(%s %s %s)", a.text, symbol_of(operation), b.text);
  if (!left) return result;
  result.least = -UNBOUNDED;
  result.most = UNBOUNDED;
  return fitted(l, cursor, result, true);
}

static bool is_low_mask(Operand operand) {
  return is_literal(operand) && operand.least >= 0 && !(operand.least & (operand.least + 1));
}

static Operand combine_bits(Operator operation, Operand a, Operand b) {
  bool both = operation == CXBinaryOperator_And;
  if (is_literal(a) && is_literal(b))
    return fixed_value(a.type, both                               ? a.least & b.least
                               : operation == CXBinaryOperator_Or ? a.least | b.least
                                                                  : a.least ^ b.least);
  if (is_literal(a)) return combine_bits(operation, b, a);
  if (both && is_low_mask(b)) {
    if (a.least >= 0 && a.most <= b.most) return a;
    return (Operand){a.type, format("(%s %% %s)", a.text, wide_text(b.most + 1)), .most = b.most};
  }
  Operand result = operand_of(a.type, format("(%s %s %s)", a.text, symbol_of(operation), b.text));
  if (both && (a.least >= 0 || b.least >= 0)) {
    result.least = 0;
    result.most = b.least < 0 || (a.least >= 0 && a.most < b.most) ? a.most : b.most;
  } else if (a.least >= 0 && b.least >= 0 && is_bounded(a) && is_bounded(b)) {
    result.least = result.most = 0;
    while (result.most < (a.most | b.most)) result.most = 2 * result.most + 1;
  }
  return result;
}

static Operand compare(Lowering *l, CXCursor cursor, Operator operation, Operand a, Operand b) {
  if (!is_literal(a) || !is_literal(b))
    return truth_value(placed(l, cursor, "(%s %s %s)", a.text, symbol_of(operation), b.text));
  // In the order of the operators, from `<`.
  const bool holds[] = {(a.least < b.least), (a.least > b.least), a.least <= b.least,
                        a.least >= b.least,  a.least == b.least,  a.least != b.least};
  return truth_value(holds[operation - CXBinaryOperator_LT] ? "true" : "false");
}

Operand apply_binary(Lowering *l, CXCursor cursor, Operator operation, Operand a, Operand b) {
  if (a.type.sort == SORT_POINTER || b.type.sort == SORT_POINTER)
    return apply_to_pointers(l, cursor, operation, a, b);
  if (a.type.sort == SORT_FLOAT && b.type.sort == SORT_FLOAT)
    return apply_to_floats(l, cursor, operation, a, b);
  if (a.type.sort != SORT_INTEGER || b.type.sort != SORT_INTEGER)
    return unsupported(l, cursor, "arithmetic of this type");
  a = use_value(l, cursor, a);
  b = use_value(l, cursor, b);
  switch (operation) {
  case CXBinaryOperator_Add:
  case CXBinaryOperator_Sub:
  case CXBinaryOperator_Mul: return fitted(l, cursor, exact_result(operation, a, b), false);
  case CXBinaryOperator_Div:
  case CXBinaryOperator_Rem: return divide(l, cursor, operation, a, b);
  case CXBinaryOperator_Shl:
  case CXBinaryOperator_Shr: return shift(l, cursor, operation, a, b);
  case CXBinaryOperator_And:
  case CXBinaryOperator_Xor:
  case CXBinaryOperator_Or: return combine_bits(operation, a, b);
  default: return compare(l, cursor, operation, a, b);
  }
}
