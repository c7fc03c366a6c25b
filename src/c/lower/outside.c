// What lies outside the program: the environment, and stand-ins for the functions with no body.
#include "c/lower/context.h"

#include "base/scratch.h"
#include "c/catalogue.h"

#include <string.h>

static void add_item(Text *list, const char *item) {
  text_printf(list, "%s%s", list->length ? ", " : "", item);
}

// The lists that `libc_alter_` takes, and the statements that read strings.
typedef struct {
  Text parameters, written, followed, reads;
} Exposed;

static bool is_string(CType type) {
  return type.sort == SORT_POINTER && clang.isConstQualifiedType(type.target) &&
         object_type(type.target).sort == SORT_INTEGER;
}

// An integer that is as wide as a pointer may be one.
static void expose(Lowering *l, Exposed *exposed, Outsider callee, CType type, size_t index) {
  const char *name = format(type.sort == SORT_FLOAT ? LOWERED_FLOAT "%zu" : "a%zu", index);
  add_item(&exposed->parameters, name);
  if (type.sort == SORT_POINTER) add_item(&exposed->parameters, format("%s_at", name));
  if (callee.borrows && index >= callee.borrows) return;
  if (callee.borrows && is_string(type)) {
    text_printf(&exposed->reads, "%s(%s, number(%s_at));\n", library_name(l, "string_", 2), name,
                name);
  } else if (type.sort == SORT_POINTER) {
    add_item(&exposed->followed, name);
    if (!clang.isConstQualifiedType(type.target)) add_item(&exposed->written, name);
  } else if (type.sort == SORT_RECORD) {
    add_item(&exposed->followed, format("[\"value\", %s]", name));
  } else if (type.sort == SORT_INTEGER && type.size == sizeof(void *)) {
    add_item(&exposed->followed, format("[\"value\", [%s]]", name));
  }
}

static const char *result_range(Outsider callee) {
  if (callee.result.is_bool) return "assume r in [0, 1];\n";
  if (callee.never_null) return "assume r[0] != null;\n";
  if (callee.only_status) return "assume -1 <= r && r <= 0;\n";
  if (callee.never_fails && !strcmp(callee.name, "snprintf"))
    return "assume r >= 0;\nprefer(r, 0, a1 - 1);\n";
  if (callee.never_fails) return "assume r >= 0;\n";
  if (!callee.of_posix || !callee.result.is_signed) return "";
  return strstr(callee.name, "exec") ? "assume r == -1;\n" : "assume r >= -1;\n";
}

// A function that is given nothing to write may well answer the same arguments in the same way.
static const char *result_code(Outsider callee, const Exposed *exposed) {
  CType type = callee.result;
  if (callee.never_returns) return "assume false;";
  if (type.sort == SORT_VOID) return "skip;";
  if (type.sort == SORT_RECORD && type.size >= 0)
    return format("return given(any(), %s);", wide_text(type.size));
  if (!is_scalar(type) || type.size > (int64_t)sizeof(void *))
    return "stop(\"csev cannot follow a result of this type\");";
  const char *answer =
      format("assumed([\"%s\", [%s], r], []);\n", callee.name, text_string(&exposed->parameters));
  return format("r := given(any(), %s);\n%s%sreturn r;", scalar_name(type), result_range(callee),
                exposed->written.length ? "" : answer);
}

// What follows its name. A pure function keeps nothing, but its result may point into an argument.
static const char *stand_in_text(Lowering *l, Outsider callee, Operands args) {
  Exposed exposed = {0};
  if (callee.through_pointer) add_item(&exposed.parameters, "f, f_at");
  for (size_t i = 0; i < args.count; i++) expose(l, &exposed, callee, args.items[i].type, i);
  const char *effects;
  if (l->quiet_world && !callee.never_returns)
    effects =
        format("stop(\"csev cannot follow a call of `%s`, which has no body\");", callee.name);
  else if (callee.is_pure || callee.never_returns)
    effects = format("assumed(\"%s\", [%s]);", callee.name,
                     callee.result.sort == SORT_POINTER ? text_string(&exposed.followed) : "");
  else
    effects =
        format("%s%s(\"%s\", [%s] ++ " LIBRARY_PREFIX "%s_(), [%s]);", text_string(&exposed.reads),
               library_name(l, "alter_", 3), callee.name, text_string(&exposed.written),
               callee.of_system ? "system_state" : "shared_state", text_string(&exposed.followed));
  return format("(%s) {\n%s\n%s\n}\n", text_string(&exposed.parameters), effects,
                result_code(callee, &exposed));
}

// Calls that differ in the types of their arguments get one each. No name ends in `_`, as that of a
// helper does.
const char *stand_in(Lowering *l, Outsider callee, Operands args) {
  Symbol text = intern(stand_in_text(l, callee, args)), name;
  for (size_t i = 1;; i++) {
    const char *stem =
        callee.through_pointer ? format("pointer_%zu", i) : lowered_spelling(callee.name);
    bool plain = callee.through_pointer || (i == 1 && stem[strlen(stem) - 1] != '_');
    name = intern(
        format(plain ? LIBRARY_PREFIX "unknown_%s" : LIBRARY_PREFIX "unknown_%s__%zu", stem, i));
    Symbol known = table_get(&l->stand_ins, (uintptr_t)name);
    if (known == text) return name;
    if (!known) break;
  }
  LASTING(table_put(&l->stand_ins, (uintptr_t)name, text));
  LASTING(text_printf(&l->library.used, "fun %s%s", name, text));
  return name;
}

static bool uses_errno(const Lowering *l) { return library_is_used(&l->library, ERRNO_FUNCTION); }

// The blocks that every function with no body may write. One of the system knows none of the
// program's globals, but may call a function that does.
static const char *state_text(const Lowering *l) {
  Text system = {0}, shared = {0};
  linker_mark_callbacks(l->linker);
  if (uses_errno(l)) add_item(&system, "0");
  if (uses_errno(l)) add_item(&shared, "0");
  EACH (global, l->globals) {
    CXCursor cursor = (*global)->cursor;
    if (clang.isConstQualifiedType(object_type(clang.getCursorType(cursor)).whole)) continue;
    bool by_all =
        (*global)->called_back || clang.Location_isInSystemHeader(clang.getCursorLocation(cursor));
    if (by_all) add_item(&system, wide_text((*global)->block));
    if (by_all || clang.getCursorLinkage(cursor) == CXLinkage_External)
      add_item(&shared, wide_text((*global)->block));
  }
  return format("fun libc_system_state_() { return [%s]; }\n"
                "fun libc_shared_state_() { return [%s]; }\n",
                text_string(&system), text_string(&shared));
}

// What a dispatcher does not know may be a function of the program all the same, or no function.
static const char *guard_text(const Lowering *l) {
  Text own = {0};
  EACH (function, l->pointed_to)
    if ((*function)->defined) add_item(&own, format("\"%s\"", (*function)->name));
  return format("fun libc_require_outside_(f) {\nif (!(f is Str) || f in [%s]) {\n"
                "stop(\"csev cannot follow a call through a pointer of another type\");\n}\n}\n",
                text_string(&own));
}

const char *outside_text(const Lowering *l) {
  return format(
      "fun libc_choose_(least, most, usual) { return %s; }\n"
      "fun libc_emit_(text) { %s; }\n"
      "fun libc_set_errno_(number) { %s; }\n"
      "fun libc_set_errno_if_(failed, number) { %s; }\n%s%s",
      l->quiet_world ? "usual" : "choice(any(), least, most)",
      l->quiet_world ? "print(text)" : "skip",
      uses_errno(l) ? "store(" LIBRARY_PREFIX ERRNO_FUNCTION "()[0], 0, \"i32\", number)" : "skip",
      uses_errno(l) ? "libc_set_errno_(failed ? number : load(" LIBRARY_PREFIX ERRNO_FUNCTION
                      "()[0], 0, \"i32\"))"
                    : "skip",
      l->stand_ins.count ? state_text(l) : "", l->dispatchers.count ? guard_text(l) : "");
}

const char *outside_memory(const Lowering *l) {
  return uses_errno(l) ? " ** Block(0; [0, 0, 0, 0]) ** Storage(0; \"global\")" : "";
}
