// Rvalues. Operands are evaluated from left to right.
#include "c/lower/context.h"

#include "base/limits.h"

#include <string.h>

static CType type_at(CXCursor cursor) { return value_type(clang.getCursorType(cursor)); }

static Operand no_value(void) { return fixed_value((CType){.sort = SORT_VOID}, 0); }

Operand value_after(Lowering *l, CXCursor cursor, Operand *earlier, size_t count) {
  Text saved = divert(l);
  Operand value = value_of(l, cursor);
  const char *effects = undivert(l, saved);
  for (size_t i = 0; *effects && i < count; i++) earlier[i] = pin_value(l, cursor, earlier[i]);
  emit_code(l, effects);
  return value;
}

const char *test_of(Lowering *l, CXCursor cursor) {
  return as_test(l, cursor, value_of(l, cursor));
}

// Computes the address now, so that it can be used twice, and after other effects.
static Object settled(Lowering *l, CXCursor cursor, Object object) {
  if (object.variable || !strpbrk(object.offset, "([")) return object;
  Operand address = pin_value(l, cursor, address_of(object));
  object.block = address.block;
  object.offset = address.text;
  return object;
}

static Operand assignment(Lowering *l, CXCursor cursor, bool wanted) {
  Cursors operands = operands_of(cursor);
  bool to_errno = l->body.sets_errno = is_errno(operands.items[0]);
  Object object = object_of(l, operands.items[0]);
  l->body.sets_errno = false;
  Text saved = divert(l);
  Operand value = value_of(l, operands.items[1]);
  const char *effects = undivert(l, saved);
  if (*effects) object = settled(l, cursor, object);
  l->body.clears_errno |= is_literal(value) && !value.least && to_errno;
  emit_code(l, effects);
  return assign_object(l, cursor, object, value, wanted);
}

static Operand update(Lowering *l, CXCursor cursor, enum CXBinaryOperatorKind operation,
                      Operand old, Operand operand) {
  bool shifts = operation == CXBinaryOperator_Shl || operation == CXBinaryOperator_Shr;
  if (old.type.sort != SORT_POINTER)
    old = convert_to(l, cursor, use_value(l, cursor, old),
                     shifts ? promoted(old.type) : operand.type);
  return apply_binary(l, cursor, operation, old, operand);
}

// The compiler has converted the right operand to the type of the computation.
static Operand compound_assignment(Lowering *l, CXCursor cursor, bool wanted) {
  static const enum CXBinaryOperatorKind operations[] = {
      CXBinaryOperator_Mul, CXBinaryOperator_Div, CXBinaryOperator_Rem, CXBinaryOperator_Add,
      CXBinaryOperator_Sub, CXBinaryOperator_Shl, CXBinaryOperator_Shr, CXBinaryOperator_And,
      CXBinaryOperator_Xor, CXBinaryOperator_Or};
  size_t index = clang.getCursorBinaryOperatorKind(cursor) - CXBinaryOperator_MulAssign;
  Cursors operands = operands_of(cursor);
  Object object = settled(l, cursor, object_of(l, operands.items[0]));
  Operand operand = value_of(l, operands.items[1]);
  Operand result = update(l, cursor, operations[index], fetch_object(l, cursor, object), operand);
  return assign_object(l, cursor, object, result, wanted);
}

static Operand increment(Lowering *l, CXCursor cursor, bool wanted) {
  enum CXUnaryOperatorKind kind = clang.getCursorUnaryOperatorKind(cursor);
  bool up = kind == CXUnaryOperator_PostInc || kind == CXUnaryOperator_PreInc;
  bool gives_old = wanted && kind <= CXUnaryOperator_PostDec;
  Object object = settled(l, cursor, object_of(l, operands_of(cursor).items[0]));
  Operand old = use_value(l, cursor, fetch_object(l, cursor, object));
  if (gives_old) old = pin_value(l, cursor, old);
  bool as_int = old.type.sort != SORT_INTEGER || (object.width && object.width < 32);
  Operand one = fixed_value(as_int ? integer_type(4, true) : promoted(old.type), 1);
  if (old.type.sort == SORT_FLOAT) one = convert_to(l, cursor, one, old.type);
  Operand result = update(l, cursor, up ? CXBinaryOperator_Add : CXBinaryOperator_Sub, old, one);
  result = assign_object(l, cursor, object, result, wanted && !gives_old);
  return gives_old ? old : result;
}

static Operand short_circuit(Lowering *l, CXCursor cursor, bool conjunction) {
  Cursors operands = operands_of(cursor);
  const char *left = test_of(l, operands.items[0]);
  if (is_settled(left))
    return truth_value((*left == 't') == conjunction ? test_of(l, operands.items[1]) : left);
  Text saved = divert(l);
  const char *right = test_of(l, operands.items[1]), *effects = undivert(l, saved);
  if (!*effects)
    return truth_value(placed(l, cursor, "(%s %s %s)", left, conjunction ? "&&" : "||", right));
  const char *name = temporary(l);
  emit_line(l, cursor, "%s := %s;", name, conjunction ? "false" : "true");
  emit_line(l, cursor, "if (%s%s) {\n%sif (%s) { %s := true; } else { %s := false; }\n}",
            conjunction ? "" : "!", left, effects, right, name, name);
  return truth_value(name);
}

bool fails_assertion(CXCursor cursor) {
  return cursor.kind == CXCursor_CallExpr && !strcmp(spelling_of(cursor), "__assert_fail");
}

static Operand arm_value(Lowering *l, CXCursor cursor, CXCursor arm) {
  CType type = type_at(cursor);
  if (type.sort != SORT_VOID) return convert_to(l, cursor, value_of(l, arm), type);
  discard_value(l, arm);
  return no_value();
}

// `first` is the value of the first arm, if that is known already.
static Operand choose(Lowering *l, CXCursor cursor, const char *test, const CXCursor *arms,
                      const Operand *first) {
  CType type = type_at(cursor);
  const char *name = temporary(l), *code[2];
  Operand result = held_in(type, name);
  for (size_t i = 0; i < 2; i++) {
    Text saved = divert(l);
    Operand value =
        first && !i ? convert_to(l, cursor, *first, type) : arm_value(l, cursor, arms[i]);
    if (type.sort != SORT_VOID) emit_line(l, cursor, "%s := %s;", name, whole_text(value));
    result.unsure |= value.unsure;
    if (!i || value.least < result.least) result.least = value.least;
    if (!i || value.most > result.most) result.most = value.most;
    code[i] = undivert(l, saved);
  }
  emit_line(l, cursor, "if (%s) {\n%s} else {\n%s}", test, code[0], code[1]);
  return type.sort == SORT_VOID ? no_value() : result;
}

static Operand conditional(Lowering *l, CXCursor cursor) {
  Cursors operands = operands_of(cursor);
  const char *test = test_of(l, operands.items[0]);
  if (fails_assertion(operands.items[2])) {
    emit_line(l, cursor, "assert %s;", test);
    return arm_value(l, cursor, operands.items[1]);
  }
  if (is_settled(test)) return arm_value(l, cursor, operands.items[*test == 't' ? 1 : 2]);
  return choose(l, cursor, test, operands.items + 1, NULL);
}

// `a ?: b`, of which libclang shows `a` three times.
static bool lacks_middle(Cursors operands) {
  return operands.count == 4 && clang.equalRanges(clang.getCursorExtent(operands.items[0]),
                                                  clang.getCursorExtent(operands.items[2]));
}

static Operand first_or_second(Lowering *l, CXCursor cursor, Cursors operands) {
  Operand first = pin_value(l, cursor, value_of(l, operands.items[0]));
  return choose(l, cursor, as_test(l, cursor, first), operands.items + 2, &first);
}

static Operand binary(Lowering *l, CXCursor cursor, bool wanted) {
  enum CXBinaryOperatorKind kind = clang.getCursorBinaryOperatorKind(cursor);
  if (kind == CXBinaryOperator_Assign) return assignment(l, cursor, wanted);
  if (kind == CXBinaryOperator_LAnd || kind == CXBinaryOperator_LOr)
    return short_circuit(l, cursor, kind == CXBinaryOperator_LAnd);
  Cursors operands = operands_of(cursor);
  if (kind == CXBinaryOperator_Comma) {
    discard_value(l, operands.items[0]);
    if (wanted) return value_of(l, operands.items[1]);
    discard_value(l, operands.items[1]);
    return no_value();
  }
  Operand left = value_of(l, operands.items[0]),
          right = value_after(l, operands.items[1], &left, 1);
  return apply_binary(l, cursor, kind, left, right);
}

static Operand negated(Lowering *l, CXCursor cursor, Operand value) {
  if (value.type.sort == SORT_FLOAT) return negated_float(l, cursor, value);
  return apply_binary(l, cursor, CXBinaryOperator_Sub, fixed_value(value.type, 0), value);
}

static Operand complement(Lowering *l, CXCursor cursor, Operand value) {
  CType type = value.type;
  if (type.sort != SORT_INTEGER) return unsupported(l, cursor, "arithmetic of this type");
  Operand ones = fixed_value(type, type.is_signed || type.size > 8 ? -1 : type_max(type));
  return wrapped_to(l, cursor,
                    exact_result(CXBinaryOperator_Sub, ones, use_value(l, cursor, value)), type);
}

static Operand unary(Lowering *l, CXCursor cursor, bool wanted) {
  CXCursor operand = operands_of(cursor).items[0];
  CType type = type_at(cursor);
  switch (clang.getCursorUnaryOperatorKind(cursor)) {
  case CXUnaryOperator_PostInc:
  case CXUnaryOperator_PostDec:
  case CXUnaryOperator_PreInc:
  case CXUnaryOperator_PreDec: return increment(l, cursor, wanted);
  case CXUnaryOperator_AddrOf:
    return convert_to(l, cursor, address_of(object_of(l, operand)), type);
  case CXUnaryOperator_Deref: return fetch_object(l, cursor, object_of(l, cursor));
  case CXUnaryOperator_Plus:
  case CXUnaryOperator_Extension: return value_of(l, operand);
  case CXUnaryOperator_Minus: return negated(l, cursor, value_of(l, operand));
  case CXUnaryOperator_Not: return complement(l, cursor, value_of(l, operand));
  case CXUnaryOperator_LNot: return truth_value(negation(test_of(l, operand)));
  default: return unsupported(l, cursor, "complex numbers");
  }
}

static Operand folded(Lowering *l, CXCursor cursor) {
  Wide number;
  CType type = type_at(cursor);
  if (evaluate_constant(cursor, type, &number)) return fixed_value(type, number);
  return unsupported(l, cursor, "this kind of expression");
}

// libclang lists the lengths in a type, and then those that vary once more.
static Operand size_of(Lowering *l, CXCursor cursor) {
  Wide number;
  CType type = type_at(cursor);
  if (evaluate_constant(cursor, type, &number)) return fixed_value(type, number);
  CType sized = object_type(sized_type(cursor));
  Cursors all = operands_of(cursor), lengths = {all.items, 0, 0};
  for (bool again = false; !again && lengths.count < all.count; lengths.count += !again)
    EACH (earlier, lengths) again |= is_same_node(*earlier, all.items[lengths.count]);
  measure_type(l, sized, lengths, false);
  const char *size = size_text(l, sized);
  if (!size) return unsupported(l, cursor, "the size of this array of variable length");
  Operand bytes = {.text = size, .least = -UNBOUNDED, .most = UNBOUNDED};
  return wrapped_to(l, cursor, bytes, type);
}

static Operand to_union(Lowering *l, CXCursor cursor, Operand member, CType type) {
  if (!l->body.scope) return unsupported(l, cursor, "this conversion");
  Object object = {member.type, .block = new_local(l, cursor, "unnamed", type.size), .offset = "0"};
  assign_object(l, cursor, object, member, false);
  object.type = type;
  return fetch_object(l, cursor, object);
}

static Operand cast(Lowering *l, CXCursor cursor, CXCursor operand) {
  CType type = type_at(cursor);
  if (type.sort == SORT_VOID) {
    discard_value(l, operand);
    return no_value();
  }
  Operand value = value_of(l, operand);
  if (type.sort == SORT_RECORD && (value.type.sort != SORT_RECORD || value.type.size < type.size))
    return to_union(l, cursor, value, type);
  return convert_to(l, cursor, value, type);
}

// libclang lists the operands of an atomic operation in this order: the pointer, the memory order,
// and the rest as they are written. Orders mean nothing to one thread.
static bool atomic_expression(Lowering *l, CXCursor cursor, Cursors operands, Operand *result) {
  const char *text = spelt_at(cursor);
  const char *name = format("%.*s", (int)strspn(text, "_abcdefghijklmnopqrstuvwxyz1"), text);
  Cursors args = {0};
  for (size_t i = 0; i < operands.count; i++)
    if ((i != 1 || strstr(name, "_init")) && (i != 3 || operands.count == 4))
      PUSH(&args, operands.items[i]);
  return atomic_call(l, cursor, name, args, result);
}

// `offsetof`, whose indices may vary. Its parts are the type, and then members and indices.
static bool offset_of(Lowering *l, CXCursor cursor, Operand *sum) {
  Cursors parts = children_of(cursor);
  CType size = type_at(cursor), reached = {0};
  Wide number;
  if (evaluate_constant(cursor, size, &number)) return false;
  *sum = fixed_value(size, 0);
  EACH (part, parts) {
    Operand step;
    if (part->kind == CXCursor_MemberRef) {
      Member member = member_at(clang.getCursorReferenced(*part));
      reached = member.type;
      step = fixed_value(size, member.bit_offset / 8);
    } else if (reached.sort == SORT_ARRAY && clang.isExpression(part->kind)) {
      reached = object_type(reached.target);
      Operand index = convert_to(l, cursor, value_after(l, *part, sum, 1), size);
      step = apply_binary(l, cursor, CXBinaryOperator_Mul, index, fixed_value(size, reached.size));
    } else {
      continue;
    }
    *sum = apply_binary(l, cursor, CXBinaryOperator_Add, *sum, step);
  }
  return true;
}

// An implicit conversion, `va_arg`, `offsetof`, a constant, or an extension.
static Operand unexposed(Lowering *l, CXCursor cursor) {
  CXCursor operand;
  if (is_implicit(cursor, &operand)) return cast(l, cursor, operand);
  if (is_selection(cursor, &operand)) return value_of(l, operand);
  Cursors operands = operands_of(cursor);
  Operand result;
  if (operands.count && is_spelt(cursor, "__builtin_offsetof") && offset_of(l, cursor, &result))
    return result;
  if (lacks_middle(operands)) return first_or_second(l, cursor, operands);
  if (operands.count > 1 && atomic_expression(l, cursor, operands, &result)) return result;
  CType last = operands.count ? type_at(operands.items[operands.count - 1]) : (CType){0};
  if (last.sort == SORT_POINTER && is_spelt(cursor, "__builtin_va_arg"))
    return variable_argument(l, cursor, operands.items[operands.count - 1]);
  return operands.count > 1 && operands.count == children_of(cursor).count &&
                 !is_spelt(cursor, "__builtin_types_compatible_p")
             ? unsupported(l, cursor, "this kind of expression")
             : folded(l, cursor);
}

// Whether it is made of literals alone, so that the compiler's value for it has no effects to lose.
static bool is_literal_tree(CXCursor cursor) {
  if (cursor.kind == CXCursor_DeclRefExpr || cursor.kind == CXCursor_StmtExpr) return false;
  Cursors children = children_of(cursor);
  EACH (child, children)
    if (!is_literal_tree(*child)) return false;
  return true;
}

static Operand lower_expression(Lowering *l, CXCursor cursor, bool wanted);

static Operand dispatch_expression(Lowering *l, CXCursor cursor, bool wanted) {
  Wide bits;
  CXCursor chosen;
  Operand result;
  CType type = type_at(cursor);
  if (type.sort == SORT_FLOAT && is_literal_tree(cursor) && evaluate_constant(cursor, type, &bits))
    return fixed_value(type, bits);
  switch (cursor.kind) {
  case CXCursor_ParenExpr: return lower_expression(l, children_of(cursor).items[0], wanted);
  case CXCursor_UnexposedExpr: return unexposed(l, cursor);
  case CXCursor_CStyleCastExpr: {
    Cursors operands = operands_of(cursor);
    operands.count--;
    measure_type(l, type, operands, false);
    return cast(l, cursor, operands.items[operands.count]);
  }
  case CXCursor_DeclRefExpr:
    if (clang.getCursorReferenced(cursor).kind == CXCursor_EnumConstantDecl)
      return folded(l, cursor);
    return fetch_object(l, cursor, object_of(l, cursor));
  case CXCursor_MemberRefExpr:
  case CXCursor_ArraySubscriptExpr:
  case CXCursor_StringLiteral:
  case CXCursor_CompoundLiteralExpr: return fetch_object(l, cursor, object_of(l, cursor));
  case CXCursor_UnaryOperator: return unary(l, cursor, wanted);
  case CXCursor_BinaryOperator: return binary(l, cursor, wanted);
  case CXCursor_CompoundAssignOperator: return compound_assignment(l, cursor, wanted);
  case CXCursor_ConditionalOperator: return conditional(l, cursor);
  case CXCursor_CallExpr:
    return builtin_call(l, cursor, &result) ? result : call_of(l, cursor, wanted);
  case CXCursor_GenericSelectionExpr:
    if (is_selection(cursor, &chosen)) return lower_expression(l, chosen, wanted);
    return unsupported(l, cursor, "this `_Generic`");
  case CXCursor_AddrLabelExpr:
    return fixed_value(type, -label_number(l, children_of(cursor).items[0]));
  case CXCursor_FloatingLiteral:
    if (type.sort == SORT_FLOAT && extended_literal(cursor, &bits)) return fixed_value(type, bits);
    return unsupported(l, cursor, "this literal");
  case CXCursor_StmtExpr: return statement_value(l, cursor);
  case CXCursor_IntegerLiteral:
  case CXCursor_CharacterLiteral: return folded(l, cursor);
  case CXCursor_UnaryExpr: return size_of(l, cursor);
  default: return unsupported(l, cursor, "this kind of expression");
  }
}

static Operand lower_expression(Lowering *l, CXCursor cursor, bool wanted) {
  l->body.too_deep |= l->body.nesting == LIMIT_NESTING;
  if (l->body.too_deep) return fixed_value(type_at(cursor), 0);
  l->body.nesting++;
  Operand value = dispatch_expression(l, cursor, wanted);
  l->body.nesting--;
  return value;
}

Operand value_of(Lowering *l, CXCursor cursor) { return lower_expression(l, cursor, true); }

static bool is_assignment(CXCursor cursor) {
  if (cursor.kind == CXCursor_UnaryOperator)
    return clang.getCursorUnaryOperatorKind(cursor) <= CXUnaryOperator_PreDec;
  return cursor.kind == CXCursor_CompoundAssignOperator ||
         (cursor.kind == CXCursor_BinaryOperator &&
          clang.getCursorBinaryOperatorKind(cursor) == CXBinaryOperator_Assign);
}

// The rest of its computation can still fault.
void discard_value(Lowering *l, CXCursor cursor) {
  Operand value = lower_expression(l, cursor, false);
  if (!is_assignment(bare_cursor(cursor)) && may_fault(value.text)) pin_value(l, cursor, value);
}
