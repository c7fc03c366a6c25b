// Calls. A pointer is passed as two arguments, its block and its offset, so that each is a plain
// variable to the callee. The variable arguments of a call are one list.
#include "c/lower/context.h"

#include "base/scratch.h"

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
  remember_pointer(l, cursor, result);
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

Symbol signature_of(CXType function) {
  return take_string(clang.getTypeSpelling(clang.getCanonicalType(function)));
}

// What a call and its callee must agree on: the sorts and sizes of the result and the parameters.
static void add_to_shape(Text *shape, CType type) {
  text_printf(shape, "%d:%d ", type.sort, type.sort == SORT_VOID ? 0 : (int)type.size);
}

static Symbol shape_of_call(CXType function, Operands args) {
  Text shape = {0};
  add_to_shape(&shape, value_type(clang.getResultType(function)));
  EACH (arg, args) add_to_shape(&shape, arg->type);
  return intern(text_string(&shape));
}

static Symbol shape_of_function(CXCursor function) {
  Operands parameters = {0};
  for (int i = 0; i < clang.Cursor_getNumArguments(function); i++) {
    CXType parameter = clang.getCursorType(clang.Cursor_getArgument(function, (unsigned)i));
    PUSH(&parameters, fixed_value(value_type(parameter), 0));
  }
  return shape_of_call(clang.getCursorType(function), parameters);
}

static const char *name_of_callee(CXCursor callee) {
  CXCursor named = named_callee(callee);
  const char *name = clang.Cursor_isNull(named) ? "" : spelling_of(named);
  return *name ? name : "a function pointer";
}

// The call of a stand-in from a dispatcher, whose variable arguments are one list.
static const char *unknown_callee(Lowering *l, CXCursor callee, CXType function, Operands args) {
  Operands fixed = {0};
  size_t count = is_variadic(function) ? (size_t)clang.getNumArgTypes(function) : args.count;
  for (size_t i = 0; i < count; i++) PUSH(&fixed, args.items[i]);
  if (is_variadic(function)) PUSH(&fixed, fixed_value(integer_type(8, false), 0));
  Outsider outsider = {name_of_callee(callee), value_type(clang.getResultType(function)),
                       .never_returns = strstr(signature_of(function), "((noreturn))") != NULL,
                       .through_pointer = true};
  return stand_in(l, outsider, fixed);
}

// `callee` is the expression that gives the pointer.
static const char *dispatcher_for(Lowering *l, CXCursor callee, CXType function, Operands args,
                                  size_t arity) {
  Symbol hook = hooked_function(&l->linker->hooks, callee);
  const char *allocator = hook ? library_name(l, hook, arity) : NULL;
  Dispatcher wanted = {.signature = signature_of(function),
                       .arity = arity,
                       .shape = is_variadic(function) ? NULL : shape_of_call(function, args),
                       .pointer = intern(name_of_callee(callee)),
                       .unknown = intern(unknown_callee(l, callee, function, args)),
                       .hook = allocator ? intern(allocator) : NULL};
  EACH (known, l->dispatchers)
    if (known->signature == wanted.signature && known->unknown == wanted.unknown &&
        known->shape == wanted.shape && known->hook == wanted.hook)
      return known->name;
  wanted.name = unique_name(&l->names, "call_pointer");
  LASTING(PUSH(&l->dispatchers, wanted));
  return wanted.name;
}

// An insertion sort, written out at the call since it calls back.
static void sort(Lowering *l, CXCursor cursor, Operand *args) {
  for (size_t i = 0; i < 4; i++) args[i] = pin_value(l, cursor, args[i]);
  const char *block = args[0].block, *size = args[2].text;
  const char *sorted = temporary(l), *at = temporary(l), *held = temporary(l);
  Operand element = args[0];
  element.type = value_type(clang.getArgType(args[3].type.target, 0));
  const char *compare = dispatcher_for(l, operands_of(cursor).items[4], args[3].type.target,
                                       (Operands){(Operand[]){element, element}, 2, 2}, 4);
  const char *before = format("%s, %s - %s", block, at, size), *here = format("%s, %s", block, at);
  emit_line(l, cursor, "for (%s in 1..%s) {\n%s := %s + %s * %s;", sorted, args[1].text, at,
            args[0].text, sorted, size);
  emit_line(l, cursor, "while (%s != %s && number(%s(%s, %s, %s, %s)) > 0) {", at, args[0].text,
            compare, args[3].block, args[3].text, before, here);
  emit_line(l, cursor,
            "%s := read(%s, %s);\nwrite(%s, read(%s, %s));\nwrite(%s, %s);\n%s := %s - %s;\n}\n}",
            held, here, size, here, before, size, before, held, at, at, size);
}

static bool is_beyond_reach(const char *name) {
  static const char names[] = " setjmp _setjmp sigsetjmp __sigsetjmp longjmp _longjmp siglongjmp "
                              "getcontext swapcontext vfork pthread_create thrd_create raise ";
  return is_among(names, name) || without_builtin(name) != name;
}

// To pass a value to it only copies the value.
static Operand call_unknown(Lowering *l, CXCursor cursor, const Entity *function, Operands args,
                            bool wanted) {
  if (is_beyond_reach(function->spelling))
    return unsupported(l, cursor, format("a call of `%s`", function->spelling));
  CType type = value_type(clang.getCursorType(cursor));
  Arguments list = spell(args, args.count, false);
  CXCursor named = clang.getCursorReferenced(bare_cursor(operands_of(cursor).items[0]));
  const char *callee = stand_in(l, outsider_of(function, named, type), args);
  return finish_call(l, cursor, type, format("%s(%s)", callee, text_string(&list.text)), wanted);
}

// As `library_fits` takes it. The library has no function of a float or a record.
static const char *parameter_kinds(Operands args, size_t count) {
  Text kinds = {0};
  for (size_t i = 0; i < count && i < args.count; i++) {
    Sort sort = args.items[i].type.sort;
    text_add(&kinds, sort == SORT_POINTER ? "no" : sort == SORT_INTEGER ? "n" : "?");
  }
  return text_string(&kinds);
}

// False if the library has no such function. A program may give the name to another one.
static bool call_written(Lowering *l, CXCursor cursor, const Entity *function, Operands args,
                         bool wanted, Operand *result) {
  const char *name = without_builtin(function->spelling);
  CXType type = clang.getCanonicalType(clang.getCursorType(function->cursor));
  size_t fixed = is_variadic(type) ? (size_t)clang.getNumArgTypes(type) : args.count;
  if (!library_fits(&l->library, name, parameter_kinds(args, fixed)) || is_overridden(l, name))
    return false;
  Arguments list = spell(args, fixed, is_variadic(type));
  const char *earlier = recollection(l, cursor, name);
  if (earlier) add_argument(&list, earlier);
  const char *callee = library_name(l, name, list.count);
  if (!callee) return false;
  wanted |= is_remembered(l, name);
  *result = finish_call(l, cursor, result->type, format("%s(%s)", callee, text_string(&list.text)),
                        wanted);
  result->unsure = false;
  if (wanted && result->held && name == function->spelling && !is_of_system(function))
    emit_line(l, cursor, "%s(%s, %s);", library_name(l, "require_result_", 2), whole_text(*result),
              result->type.sort == SORT_POINTER ? "true" : "false");
  remember_call(l, cursor, name, args, *result);
  return true;
}

static Operand call_library(Lowering *l, CXCursor cursor, const Entity *function, Operands given,
                            bool wanted) {
  const char *name = without_builtin(function->spelling);
  Operands args = {0};
  EACH (arg, given) PUSH(&args, *arg);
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
  if (call_written(l, cursor, function, args, wanted, &result)) return result;
  return call_unknown(l, cursor, function, given, wanted);
}

static size_t arity_of(CXCursor function) {
  size_t arity = is_variadic(clang.getCanonicalType(clang.getCursorType(function)));
  for (int i = 0; i < clang.Cursor_getNumArguments(function); i++) {
    CXType parameter = clang.getCursorType(clang.Cursor_getArgument(function, (unsigned)i));
    arity += value_type(parameter).sort == SORT_POINTER ? 2 : 1;
  }
  return arity;
}

// Only functions of its type are named, which keeps call graphs small. One of the same shape will
// do if it has been cast, if either type leaves its parameters open, and under `run`.
static bool may_reach(const Lowering *l, Dispatcher dispatcher, const Entity *function) {
  if (arity_of(function->cursor) != dispatcher.arity || !strcmp(function->spelling, "main"))
    return false;
  Symbol signature = signature_of(clang.getCursorType(function->cursor));
  bool loose = function->recast || l->quiet_world || strstr(signature, "()") ||
               strstr(dispatcher.signature, "()");
  return signature == dispatcher.signature ||
         (loose && shape_of_function(function->cursor) == dispatcher.shape);
}

const char *dispatcher_text(Lowering *l, Dispatcher dispatcher) {
  Arguments list = {0};
  while (list.count < dispatcher.arity) add_argument(&list, format("a%zu", list.count));
  const char *args = text_string(&list.text);
  Text text = {0};
  const char *comma = *args ? ", " : "";
  text_printf(&text, "fun %s(f, f_at%s%s) {\nf := callee(f, \"%s\");\n", dispatcher.name, comma,
              args, dispatcher.hook ? dispatcher.hook : dispatcher.unknown);
  EACH (entry, l->pointed_to) {
    const Entity *function = *entry;
    if (!may_reach(l, dispatcher, function)) continue;
    const char *callee =
        function->defined ? function->name : library_name(l, function->spelling, dispatcher.arity);
    if (callee)
      text_printf(&text, "if (f == \"%s\") { return %s(%s); }\n", function->name, callee, args);
  }
  if (dispatcher.hook)
    text_printf(&text, "if (f == \"%s\") {\nassumed(\"%s\", []);\nreturn %s(%s);\n}\n",
                dispatcher.hook, dispatcher.pointer, dispatcher.hook, args);
  text_printf(&text, LIBRARY_PREFIX "require_outside_(f);\nreturn %s(f, f_at%s%s);\n}\n",
              dispatcher.unknown, comma, args);
  return text_string(&text);
}

static Operand call_pointer(Lowering *l, CXCursor cursor, Operand pointer, Operands args,
                            bool wanted) {
  CXType type = pointer.type.target;
  if (pointer.type.sort != SORT_POINTER) return unsupported(l, cursor, "this call");
  size_t fixed = is_variadic(type) ? (size_t)clang.getNumArgTypes(type) : args.count;
  Arguments list = spell(args, fixed, is_variadic(type));
  const char *dispatcher = dispatcher_for(l, operands_of(cursor).items[0], type, args, list.count);
  const char *call =
      format("%s(%s, %s%s%s)", dispatcher, pointer.block, use_value(l, cursor, pointer).text,
             list.count ? ", " : "", text_string(&list.text));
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
                         : call_library(l, cursor, callee, all, wanted);
}
