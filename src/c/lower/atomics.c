// Atomic operations. There is one thread, so each is its plain reads and writes.
#include "c/lower/context.h"

#include <string.h>

typedef struct {
  Lowering *l;
  CXCursor cursor;
  const char *name; // without its family
  bool is_sync, is_c11;
  Object object;
  const Operand *args; // after the pointer
  size_t count;
} Atomic;

static Object object_at(Lowering *l, CXCursor cursor, Operand pointer) {
  return (Object){object_type(pointer.type.target), .block = pointer.block,
                  .offset = use_value(l, cursor, pointer).text, .unsure = true};
}

static Operand current(const Atomic *a, Object object) {
  return pin_value(a->l, a->cursor, fetch_object(a->l, a->cursor, object));
}

// Arithmetic wraps, also with a sign.
static Operand modified(const Atomic *a, Operand old, enum CXBinaryOperatorKind operation) {
  Lowering *l = a->l;
  Operand given = use_value(l, a->cursor, a->args[0]);
  if (old.type.sort == SORT_POINTER && a->is_c11)
    return apply_binary(l, a->cursor, operation, old, given);
  if (old.type.sort != SORT_INTEGER || given.type.sort != SORT_INTEGER)
    return unsupported(l, a->cursor, "atomic arithmetic of this type");
  old = use_value(l, a->cursor, old);
  given = convert_to(l, a->cursor, given, old.type);
  if (operation > CXBinaryOperator_Sub) return apply_binary(l, a->cursor, operation, old, given);
  return wrapped_to(l, a->cursor, exact_result(operation, old, given), old.type);
}

static bool fetch_and_modify(const Atomic *a, Operand *result) {
  static const struct {
    const char *word;
    enum CXBinaryOperatorKind operation;
  } known[] = {{"add", CXBinaryOperator_Add},
               {"sub", CXBinaryOperator_Sub},
               {"and", CXBinaryOperator_And},
               {"or", CXBinaryOperator_Or},
               {"xor", CXBinaryOperator_Xor}};
  const char *link = a->is_sync ? "_and_" : "_";
  for (size_t i = 0; a->count && i < COUNT_OF(known); i++) {
    bool gives_old = !strcmp(a->name, format("fetch%s%s", link, known[i].word));
    if (!gives_old && strcmp(a->name, format("%s%sfetch", known[i].word, link)) != 0) continue;
    Operand old = current(a, a->object);
    Operand next =
        assign_object(a->l, a->cursor, a->object, modified(a, old, known[i].operation), true);
    *result = gives_old ? old : next;
    return true;
  }
  return false;
}

// All but the `__sync` forms have a pointer to the expected value, and write back what they find.
static Operand compare_and_swap(const Atomic *a) {
  Lowering *l = a->l;
  Operand old = current(a, a->object);
  Operand expected = a->is_sync ? a->args[0] : current(a, object_at(l, a->cursor, a->args[0]));
  expected = convert_to(l, a->cursor, expected, old.type);
  Operand same =
      pin_value(l, a->cursor, apply_binary(l, a->cursor, CXBinaryOperator_EQ, old, expected));
  emit_line(l, a->cursor, "if (%s) {", as_test(l, a->cursor, same));
  assign_object(l, a->cursor, a->object, a->args[1], false);
  emit_line(l, a->cursor, "} else {");
  if (!a->is_sync) assign_object(l, a->cursor, object_at(l, a->cursor, a->args[0]), old, false);
  emit_line(l, a->cursor, "}");
  return *a->name == 'v' ? old : same;
}

static bool is_named(const Atomic *a, size_t count, const char *names) {
  return a->count >= count && is_among(names, a->name);
}

static Operand operate(Atomic *a) {
  Operand result = fixed_value(value_type(clang.getCursorType(a->cursor)), 0);
  if (is_named(a, 0, a->is_c11 ? " load " : " load_n ")) return current(a, a->object);
  if (is_named(a, 2,
               " compare_exchange_strong compare_exchange_weak compare_exchange_n"
               " bool_compare_and_swap val_compare_and_swap "))
    return compare_and_swap(a);
  if (is_named(a, 1, a->is_c11 ? " exchange " : " exchange_n lock_test_and_set ")) {
    result = current(a, a->object);
  } else if (is_named(a, 0, " lock_release ")) {
    assign_object(a->l, a->cursor, a->object, fixed_value(a->object.type, 0), false);
    return result;
  } else if (!is_named(a, 1, a->is_c11 ? " store init " : " store_n ")) {
    return fetch_and_modify(a, &result) ? result
                                        : unsupported(a->l, a->cursor, "this atomic operation");
  }
  assign_object(a->l, a->cursor, a->object, a->args[0], false);
  return result;
}

// clang ends the name of a `__sync` function with the size of its operand.
static const char *without_size(const char *name) {
  const char *last = strrchr(name, '_');
  return last && last[1] >= '1' && last[1] <= '8' ? format("%.*s", (int)(last - name), name) : name;
}

bool atomic_call(Lowering *l, CXCursor cursor, const char *name, Cursors args, Operand *result) {
  static const char *const families[] = {"__sync_", "__c11_atomic_", "__atomic_"};
  size_t family = 0;
  while (strncmp(name, families[family], strlen(families[family])) != 0)
    if (++family == COUNT_OF(families)) return false;
  CType type = value_type(clang.getCursorType(cursor));
  Operands values = {0};
  EACH (arg, args) PUSH(&values, pin_value(l, cursor, value_of(l, *arg)));
  if (strstr(name, "_fence") || strstr(name, "_synchronize")) {
    *result = fixed_value(type, 0);
  } else if (!values.count || values.items[0].type.sort != SORT_POINTER) {
    *result = unsupported(l, cursor, "this atomic operation");
  } else {
    Atomic a = {l,
                cursor,
                without_size(name + strlen(families[family])),
                family == 0,
                family == 1,
                object_at(l, cursor, values.items[0]),
                values.items + 1,
                values.count - 1};
    *result = convert_to(l, cursor, operate(&a), type);
  }
  return true;
}
