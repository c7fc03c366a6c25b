// Calls. A pointer is passed as two arguments, its block and its offset, so that each is a plain
// variable to the callee. The variable arguments of a call are one list.
#include "c/lower/context.h"

#include <string.h>

typedef struct {
  Text text;
  size_t count;
} Arguments;

static void add_argument(Arguments *list, const char *text) {
  text_printf(&list->text, "%s%s", list->count++ ? ", " : "", text);
}

// Those from `fixed` on are the variable ones, if the callee has such.
static Arguments spell(Operands args, size_t fixed, bool variadic) {
  Arguments list = {0}, rest = {0};
  for (size_t i = 0; i < args.count; i++) {
    Operand arg = args.items[i];
    bool variable = variadic && i >= fixed;
    if (!variable && arg.type.sort == SORT_POINTER) add_argument(&list, arg.block);
    add_argument(variable ? &rest : &list, variable ? whole_text(arg) : arg.text);
  }
  if (variadic) add_argument(&list, format("[%s]", text_string(&rest.text)));
  return list;
}

static bool is_variadic(CXType function) {
  return function.kind == CXType_FunctionProto && clang.isFunctionTypeVariadic(function);
}

static Operand finish_call(Lowering *l, CXCursor cursor, CType type, const char *call,
                           bool wanted) {
  if (!wanted || type.sort == SORT_VOID) {
    emit_line(l, cursor, "%s;", call);
    return fixed_value(type, 0);
  }
  const char *name = temporary(l);
  emit_line(l, cursor, "%s := %s;", name, call);
  Operand result = held_in(type, name);
  result.unsure = true;
  return result;
}

// The definition decides, since a declaration in another file may say something else.
static Operand call_defined(Lowering *l, CXCursor cursor, Entity *callee, Operands args,
                            bool wanted) {
  CXType type = clang.getCanonicalType(clang.getCursorType(callee->cursor));
  size_t fixed = (size_t)clang.Cursor_getNumArguments(callee->cursor);
  if (!strcmp(callee->spelling, "main")) return unsupported(l, cursor, "a call of `main`");
  if (args.count < fixed || (args.count > fixed && !is_variadic(type)))
    return unsupported(l, cursor, "a call with another number of arguments than its function has");
  for (unsigned i = 0; i < fixed; i++) {
    CXType parameter = clang.getCursorType(clang.Cursor_getArgument(callee->cursor, i));
    args.items[i] = convert_to(l, cursor, args.items[i], value_type(parameter));
  }
  Arguments list = spell(args, fixed, is_variadic(type));
  const char *call = format("%s(%s)", function_name(l, callee), text_string(&list.text));
  Operand result = finish_call(l, cursor, value_type(clang.getResultType(type)), call, wanted);
  return wanted ? convert_to(l, cursor, result, value_type(clang.getCursorType(cursor))) : result;
}

static const char *without_builtin(const char *name) {
  static const char prefix[] = "__builtin_";
  return strncmp(name, prefix, strlen(prefix)) ? name : name + strlen(prefix);
}

static Symbol signature_of(CXType function) {
  return take_string(clang.getTypeSpelling(clang.getCanonicalType(function)));
}

static const char *dispatcher_for(Lowering *l, CXType function, size_t arity) {
  Symbol signature = signature_of(function);
  EACH (known, l->dispatchers)
    if (known->signature == signature && known->arity == arity) return known->name;
  const char *name = unique_name(&l->names, "call_pointer");
  PUSH(&l->dispatchers, (Dispatcher){signature, name, arity});
  return name;
}

// An insertion sort, written out at the call since it calls back.
static void sort(Lowering *l, CXCursor cursor, Operand *args) {
  for (size_t i = 0; i < 4; i++) args[i] = pin_value(l, cursor, args[i]);
  const char *block = args[0].block, *size = args[2].text;
  const char *sorted = temporary(l), *at = temporary(l), *held = temporary(l);
  const char *before = format("%s, %s - %s", block, at, size), *here = format("%s, %s", block, at);
  emit_line(l, cursor, "for (%s in 1..%s) {\n%s := %s + %s * %s;", sorted, args[1].text, at,
            args[0].text, sorted, size);
  emit_line(l, cursor, "while (%s != %s && number(%s(%s, %s, %s, %s)) > 0) {", at, args[0].text,
            dispatcher_for(l, args[3].type.target, 4), args[3].block, args[3].text, before, here);
  emit_line(l, cursor,
            "%s := read(%s, %s);\nwrite(%s, read(%s, %s));\nwrite(%s, %s);\n%s := %s - %s;\n}\n}",
            held, here, size, here, before, size, before, held, at, at, size);
}

static Operand call_library(Lowering *l, CXCursor cursor, const char *spelling, Operands args,
                            bool wanted) {
  const char *name = without_builtin(spelling);
  Operand result = fixed_value(value_type(clang.getCursorType(cursor)), 0);
  EACH (arg, args) *arg = use_value(l, cursor, *arg);
  if (formatted_call(l, cursor, name, args, wanted, &result)) return result;
  if (!strcmp(name, "__assert_fail")) {
    emit_line(l, cursor, "assert false;");
    return result;
  }
  if (!strcmp(name, "qsort") && args.count == 4 && args.items[0].type.sort == SORT_POINTER &&
      args.items[3].type.sort == SORT_POINTER) {
    sort(l, cursor, args.items);
    return result;
  }
  Arguments list = spell(args, args.count, false);
  const char *callee = library_name(l, name, list.count);
  if (!callee) return unsupported(l, cursor, format("a call of `%s`, which has no body", spelling));
  result = finish_call(l, cursor, result.type, format("%s(%s)", callee, text_string(&list.text)),
                       wanted);
  result.unsure = false;
  return result;
}

static size_t arity_of(CXCursor function) {
  size_t arity = is_variadic(clang.getCanonicalType(clang.getCursorType(function)));
  for (int i = 0; i < clang.Cursor_getNumArguments(function); i++) {
    CXType parameter = clang.getCursorType(clang.Cursor_getArgument(function, (unsigned)i));
    arity += value_type(parameter).sort == SORT_POINTER ? 2 : 1;
  }
  return arity;
}

// It names only the functions of its type whose address is taken, which keeps call graphs small.
const char *dispatcher_text(Lowering *l, Dispatcher dispatcher) {
  Arguments list = {0};
  while (list.count < dispatcher.arity) add_argument(&list, format("a%zu", list.count));
  const char *args = text_string(&list.text);
  Text text = {0};
  text_printf(&text, "fun %s(f, f_at%s%s) {\nf := known(f);\n", dispatcher.name, *args ? ", " : "",
              args);
  EACH (entry, l->pointed_to) {
    const Entity *function = *entry;
    if (signature_of(clang.getCursorType(function->cursor)) != dispatcher.signature ||
        arity_of(function->cursor) != dispatcher.arity || !strcmp(function->spelling, "main"))
      continue;
    const char *callee =
        function->defined ? function->name : library_name(l, function->spelling, dispatcher.arity);
    if (callee)
      text_printf(&text, "if (f == \"%s\") { return %s(%s); }\n", function->name, callee, args);
  }
  text_add(&text, "if (f == null) { read(f, f_at, 1); }\n"
                  "stop(\"csev cannot follow a call of this function through a pointer\");\n}\n");
  return text_string(&text);
}

static Operand call_pointer(Lowering *l, CXCursor cursor, Operand pointer, Operands args,
                            bool wanted) {
  CXType type = pointer.type.target;
  if (pointer.type.sort != SORT_POINTER) return unsupported(l, cursor, "this call");
  size_t fixed = is_variadic(type) ? (size_t)clang.getNumArgTypes(type) : args.count;
  Arguments list = spell(args, fixed, is_variadic(type));
  const char *call =
      format("%s(%s, %s%s%s)", dispatcher_for(l, type, list.count), pointer.block,
             use_value(l, cursor, pointer).text, list.count ? ", " : "", text_string(&list.text));
  return finish_call(l, cursor, value_type(clang.getCursorType(cursor)), call, wanted);
}

Operand call_of(Lowering *l, CXCursor cursor, bool wanted) {
  Cursors operands = operands_of(cursor);
  CXCursor named = bare_cursor(operands.items[0]), declaration = clang.getCursorReferenced(named);
  bool direct = named.kind == CXCursor_DeclRefExpr && declaration.kind == CXCursor_FunctionDecl;
  Operands all = {0};
  for (size_t i = direct; i < operands.count; i++)
    PUSH(&all, value_after(l, operands.items[i], all.items, all.count));
  if (!direct && all.count)
    return call_pointer(l, cursor, all.items[0], (Operands){all.items + 1, all.count - 1, 0},
                        wanted);
  Entity *callee = entity_of(l->linker, declaration);
  return callee->defined ? call_defined(l, cursor, callee, all, wanted)
                         : call_library(l, cursor, callee->spelling, all, wanted);
}
