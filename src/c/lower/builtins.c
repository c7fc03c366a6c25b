// The functions that the compiler itself provides.
#include "c/lower/context.h"

#include "base/region.h"

#include <string.h>

typedef struct {
  Lowering *l;
  CXCursor cursor;
  const char *name; // without `__builtin_`
  CType type;
  Cursors args;
} Builtin;

// The values of the first `count` arguments, which can each be used several times.
static Operands values_of(const Builtin *b, size_t count) {
  Operands values = {NEW_ARRAY(Operand, count), count, count};
  for (size_t i = 0; i < count; i++) {
    Operand value = use_value(b->l, b->cursor, value_of(b->l, b->args.items[i]));
    values.items[i] = pin_value(b->l, b->cursor, value);
  }
  return values;
}

static Object target_of(Operand pointer) {
  return (Object){object_type(pointer.type.target), .block = pointer.block, .offset = pointer.text};
}

static Operand nothing(const Builtin *b) { return fixed_value(b->type, 0); }

// The compiler ignores an assumption that has effects.
static Operand assumption(const Builtin *b) {
  Text saved = divert(b->l);
  const char *test = test_of(b->l, b->args.items[0]);
  if (!*undivert(b->l, saved) && !b->l->quiet_world) emit_line(b->l, b->cursor, "assume %s;", test);
  return nothing(b);
}

static Operand only_arguments(const Builtin *b) {
  EACH (arg, b->args) discard_value(b->l, *arg);
  return nothing(b);
}

// `__builtin_expect(!!(test), 1)` stays the test that it holds.
static Operand first_argument(const Builtin *b) {
  Operand first = value_of(b->l, b->args.items[0]);
  for (size_t i = 1; i < b->args.count; i++) value_after(b->l, b->args.items[i], &first, 1);
  return convert_to(b->l, b->cursor, first, b->type);
}

// What the compiler knows without running anything. Where it does not, the answer is "unknown".
static Operand compiled_answer(const Builtin *b) {
  Wide number = 0;
  if (evaluate_constant(b->cursor, b->type, &number) || !strstr(b->name, "object_size"))
    return fixed_value(b->type, number);
  evaluate_constant(b->args.items[1], integer_type(4, true), &number);
  return fixed_value(b->type, number & 2 ? 0 : type_max(b->type));
}

static Operand special_float(const Builtin *b) {
  Wide bits = infinity_bits(b->type);
  return fixed_value(b->type, *b->name == 'n' ? bits | (bits & -bits) / 2 : bits);
}

static Operand on_stack(const Builtin *b) {
  return stack_allocation(b->l, b->cursor, value_of(b->l, b->args.items[0]));
}

// A `va_list` holds, in its first word, the list of the arguments that are left.
static Operand start_arguments(const Builtin *b) {
  bool copies = !strcmp(b->name, "va_copy");
  const Operand *to = values_of(b, copies ? 2 : 1).items, *from = to + 1;
  emit_line(b->l, b->cursor, "store(%s, %s, \"u64\", %s);", to->block, to->text,
            copies ? format("load(%s, %s, \"u64\")", from->block, from->text) : b->l->body.rest);
  return nothing(b);
}

Operand variable_argument(Lowering *l, CXCursor cursor, CXCursor list) {
  Operand held = pin_value(l, cursor, use_value(l, cursor, value_of(l, list)));
  CType type = value_type(clang.getCursorType(cursor));
  const char *place = format("%s, %s, \"u64\"", held.block, held.text), *name = temporary(l);
  emit_line(l, cursor, "%s := load(%s);", name, place);
  emit_line(l, cursor, "%s := %s(%s);", name, library_name(l, "arguments_left_", 1), name);
  emit_line(l, cursor, "store(%s, tail(%s));", place, name);
  emit_line(l, cursor, "%s := head(%s);", name, name);
  Operand result = held_in(type, name);
  result.unsure = true;
  if (type.sort == SORT_POINTER) {
    emit_line(l, cursor, "%s := %s(%s);", name, library_name(l, "pointer_", 1), name);
  } else if (type.sort == SORT_RECORD) {
    emit_line(l, cursor, "assume %s is List && len(%s) == %s;", name, name, wide_text(type.size));
  } else if (is_scalar(type)) { // the caller may have passed another type of number
    if (type.size <= 8) emit_line(l, cursor, "%s := input(%s, %s);", name, name, scalar_name(type));
    result.least = -UNBOUNDED;
    return wrapped_to(l, cursor, use_value(l, cursor, result), type);
  } else {
    return unsupported(l, cursor, "a variable argument of this type");
  }
  return result;
}

static bool starts(const char *name, const char *start) {
  return !strncmp(name, start, strlen(start));
}

// Each is a sum with one term for each bit.
static Operand count_bits(const Builtin *b) {
  Operand value = values_of(b, 1).items[0];
  int width = 8 * (int)value.type.size;
  const char *x = value.text, *name = b->name;
  if (width > 64) return unsupported(b->l, b->cursor, "counting so many bits");
  if (starts(name, "clz") || starts(name, "ctz"))
    emit_line(b->l, b->cursor, "if (%s == 0) { stop(\"`__builtin_%s` of 0 is undefined\"); }", x,
              name);
  Text sum = {0};
  for (int i = 0; i < width; i++) {
    const char *weight = wide_text((Wide)1 << i);
    if (i) text_add(&sum, " + ");
    if (starts(name, "clz"))
      text_printf(&sum, "(%s < %s ? 1 : 0)", x, weight);
    else if (starts(name, "clrsb"))
      text_printf(&sum, "(-%s <= %s && %s < %s ? 1 : 0)", weight, x, x, weight);
    else if (*name == 'p')
      text_printf(&sum, "%s / %s %% 2", x, weight);
    else
      text_printf(&sum, "(%s %% %s == 0 ? 1 : 0)", x, weight);
  }
  const char *total = format("(%s)", text_string(&sum));
  if (starts(name, "ctz") || starts(name, "clrsb")) total = format("(%s - 1)", total);
  if (starts(name, "ffs")) total = format("(%s == 0 ? 0 : %s)", x, total);
  if (starts(name, "parity")) total = format("(%s %% 2)", total);
  return (Operand){b->type, total, .most = width};
}

static Operand swap_bytes(const Builtin *b) {
  Operand value = values_of(b, 1).items[0];
  Text sum = {0};
  for (int64_t i = 0; i < b->type.size; i++)
    text_printf(&sum, "%s%s / %s %% 256 * %s", i ? " + " : "", value.text,
                wide_text((Wide)1 << (8 * i)), wide_text((Wide)1 << (8 * (b->type.size - 1 - i))));
  return operand_of(b->type, format("(%s)", text_string(&sum)));
}

static Operand checked_arithmetic(const Builtin *b) {
  const Operand *values = values_of(b, 3).items;
  enum CXBinaryOperatorKind operation = strstr(b->name, "add")   ? CXBinaryOperator_Add
                                        : strstr(b->name, "sub") ? CXBinaryOperator_Sub
                                                                 : CXBinaryOperator_Mul;
  Operand exact = exact_result(operation, values[0], values[1]);
  Object target = target_of(values[2]);
  assign_object(b->l, b->cursor, target, wrapped_to(b->l, b->cursor, exact, target.type), false);
  return truth_value(placed(b->l, b->cursor, "(%s < %s || %s < %s)", exact.text,
                            least_text(target.type), most_text(target.type), exact.text));
}

static Operand compare_floats(const Builtin *b) {
  static const char *const orders[][2] = {{"isgreater", "1"},         {"isgreaterequal", "0, 1"},
                                          {"isless", "-1"},           {"islessequal", "-1, 0"},
                                          {"islessgreater", "-1, 1"}, {"isunordered", "2"}};
  const Operand *values = values_of(b, 2).items;
  size_t which = 0;
  while (strcmp(orders[which][0], b->name) != 0) which++;
  return truth_value(placed(b->l, b->cursor, "(%s in [%s])",
                            float_order(b->l, b->cursor, values[0], values[1]), orders[which][1]));
}

// The class of a float is in its bits, once they are known.
static Operand classify_float(const Builtin *b) {
  const Operand *values = values_of(b, b->args.count).items;
  Operand value = values[b->args.count - 1];
  if (value.type.sort != SORT_FLOAT) return unsupported(b->l, b->cursor, "values of this type");
  emit_line(b->l, b->cursor, "%s;", float_order(b->l, b->cursor, value, value));
  Wide infinity = infinity_bits(value.type), normal = infinity & -infinity;
  const char *sign = wide_text(sign_bit(value.type)), *top = wide_text(infinity);
  const char *size = format("%s %% %s", value.text, sign), *name = b->name,
             *least = wide_text(normal);
  if (starts(name, "isnan")) return truth_value(format("(%s > %s)", size, top));
  if (starts(name, "isfinite")) return truth_value(format("(%s < %s)", size, top));
  if (starts(name, "signbit")) return truth_value(format("(%s >= %s)", value.text, sign));
  if (starts(name, "isnormal"))
    return truth_value(format("(%s <= %s && %s < %s)", least, size, size, top));
  if (starts(name, "isinf"))
    return operand_of(b->type, format("(%s != %s ? 0 : %s >= %s ? %d : 1)", size, top, value.text,
                                      sign, strstr(name, "sign") ? -1 : 1));
  return operand_of(b->type,
                    format("(%s > %s ? %s : %s == %s ? %s : %s >= %s ? %s : %s > 0 ? %s : %s)",
                           size, top, values[0].text, size, top, values[1].text, size, least,
                           values[2].text, size, values[3].text, values[4].text));
}

static const struct {
  const char *names;
  size_t least_args;
  Operand (*lower)(const Builtin *builtin);
} builtins[] = {
    {" expect expect_with_probability unpredictable assume_aligned ", 1, first_argument},
    {" va_start va_copy ", 2, start_arguments},
    {" va_end prefetch ", 1, only_arguments},
    {" assume ", 1, assumption},
    {" constant_p classify_type object_size dynamic_object_size ", 1, compiled_answer},
    {" alloca alloca_uninitialized ", 1, on_stack},
    {" inf inff infl huge_val huge_valf huge_vall nan nanf nanl ", 0, special_float},
    {" clz clzl clzll ctz ctzl ctzll ffs ffsl ffsll clrsb clrsbl clrsbll popcount popcountl"
     " popcountll parity parityl parityll ",
     1, count_bits},
    {" bswap16 bswap32 bswap64 ", 1, swap_bytes},
    {" isgreater isgreaterequal isless islessequal islessgreater isunordered ", 2, compare_floats},
    {" isnan isinf isinf_sign isfinite isnormal signbit signbitf signbitl fpclassify ", 1,
     classify_float},
};

static bool compiler_function(Builtin *b, Operand *result) {
  const char *ending = strchr(b->name, '_');
  if (ending && !strcmp(ending, "_overflow") && b->args.count == 3) {
    *result = checked_arithmetic(b);
    return true;
  }
  for (size_t i = 0; i < COUNT_OF(builtins); i++) {
    if (!is_among(builtins[i].names, b->name) || b->args.count < builtins[i].least_args) continue;
    *result = builtins[i].lower(b);
    return true;
  }
  return false;
}

bool builtin_call(Lowering *l, CXCursor cursor, Operand *result) {
  static const char prefix[] = "__builtin_";
  Cursors operands = operands_of(cursor);
  CXCursor named = bare_cursor(operands.items[0]), declaration = clang.getCursorReferenced(named);
  if (named.kind != CXCursor_DeclRefExpr || declaration.kind != CXCursor_FunctionDecl) return false;
  const Entity *callee = entity_of(l->linker, declaration);
  if (callee->defined) return false;
  bool prefixed = starts(callee->spelling, prefix);
  Builtin b = {l, cursor, callee->spelling + (prefixed ? strlen(prefix) : 0),
               value_type(clang.getCursorType(cursor)),
               (Cursors){operands.items + 1, operands.count - 1, 0}};
  if ((prefixed || !strcmp(b.name, "alloca")) && compiler_function(&b, result)) return true;
  return math_call(l, cursor, b.name, b.args, result) ||
         atomic_call(l, cursor, b.name, b.args, result);
}
