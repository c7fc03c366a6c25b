// What all kinds of value share. The rest is in number.c, list.c and collection.c.
#include "base/invariant.h"
#include "base/limits.h"
#include "base/table.h"
#include "base/value_layout.h"

#include <string.h>

const char *type_name(Type type) {
  static const char *const names[] = {"Null", "Bool", "Int", "Rat", "Str",
                                      "List", "Set",  "Map", "Val"};
  INVARIANT(type <= TYPE_ANY);
  return names[type];
}

Value value_null(void) { return (Value){0}; }
Value value_bool(bool boolean) { return (Value){.type = TYPE_BOOL, .boolean = boolean}; }
Value value_str(const char *string) { return (Value){.type = TYPE_STR, .string = intern(string)}; }

static bool lists_equal(const ValueList *a, const ValueList *b) {
  if (a->length != b->length || a->shape.size != b->shape.size) return false;
  if (a->items == b->items) return true;
  for (size_t i = 0; i < a->length; i++)
    if (!value_equal(a->items[i], b->items[i])) return false;
  return true;
}

bool value_equal(Value a, Value b) {
  if (a.type != b.type) return false;
  switch (a.type) {
  case TYPE_BOOL: return a.boolean == b.boolean;
  case TYPE_INT: return a.big == b.big && (a.big ? value_compare(a, b) == 0 : a.small == b.small);
  case TYPE_RAT:
    return value_equal(value_numerator(a), value_numerator(b)) &&
           value_equal(value_denominator(a), value_denominator(b));
  case TYPE_STR: return a.string == b.string;
  case TYPE_LIST: return lists_equal(a.list, b.list);
  case TYPE_SET:
  case TYPE_MAP: return value_size(a) == value_size(b) && !value_order(a, b);
  default: return true;
  }
}

static int order_of_parts(Value a, Value b) {
  if (a.type == TYPE_LIST ? a.list == b.list : a.tree == b.tree) return 0;
  size_t left = value_width(a), right = value_width(b);
  for (size_t i = 0; i < left && i < right; i++) {
    int order = value_order(value_part(a, i), value_part(b, i));
    if (order) return order;
  }
  return (left > right) - (left < right);
}

int value_order(Value a, Value b) {
  if (a.type != b.type) return a.type < b.type ? -1 : 1;
  if (is_collection(a.type)) return order_of_parts(a, b);
  if (a.type == TYPE_INT || a.type == TYPE_RAT) return value_compare(a, b);
  int order = a.type == TYPE_STR    ? strcmp(a.string, b.string)
              : a.type == TYPE_BOOL ? a.boolean - b.boolean
                                    : 0;
  return (order > 0) - (order < 0);
}

uint64_t value_hash(Value value) {
  uint64_t hash = hash_combine(0x51ED270B, value.type);
  switch (value.type) {
  case TYPE_BOOL: return hash_combine(hash, value.boolean);
  case TYPE_INT:
  case TYPE_RAT: return number_hash(value);
  case TYPE_STR: return hash_bytes(value.string, strlen(value.string));
  default:
    for (size_t i = 0; i < value_width(value); i++)
      hash = hash_combine(hash + 1, value_hash(value_part(value, i)));
    return hash;
  }
}

uint64_t value_size(Value value) {
  if (value.type == TYPE_LIST) return value.list->shape.size;
  if (is_collection(value.type)) return value.tree ? value.tree->size : 0;
  return value.type == TYPE_INT || value.type == TYPE_RAT ? number_size(value) : 1;
}

// Nested elements count, so that walking a list is cheap however much of it is shared.
bool value_within_limits(Value value) {
  if (is_collection(value.type))
    return value_size(value) <= LIMIT_ALLOCATION && collection_depth(value) < LIMIT_NESTING;
  return (value.type != TYPE_INT && value.type != TYPE_RAT) || number_within_limits(value);
}

static void print_string(Text *text, const char *string) {
  static const char escaped[] = "\"\\\n\t";
  text_add(text, "\"");
  for (; *string; string++) {
    const char *special = strchr(escaped, *string);
    if (special)
      text_printf(text, "\\%c", "\"\\nt"[special - escaped]);
    else
      text_add_bytes(text, string, 1);
  }
  text_add(text, "\"");
}

static void print_items(Text *text, Value collection) {
  bool pairs = collection.type == TYPE_MAP;
  text_add(text, "[");
  for (size_t i = 0; i < value_width(collection); i++) {
    text_add(text, i ? ", " : "");
    if (pairs && i % 2 == 0) text_add(text, "[");
    value_print(text, value_part(collection, i));
    if (pairs && i % 2) text_add(text, "]");
  }
  text_add(text, "]");
}

void value_print(Text *text, Value value) {
  switch (value.type) {
  case TYPE_BOOL: text_add(text, value.boolean ? "true" : "false"); break;
  case TYPE_INT:
  case TYPE_RAT: number_print(text, value); break;
  case TYPE_STR: print_string(text, value.string); break;
  case TYPE_LIST: print_items(text, value); break;
  case TYPE_SET:
  case TYPE_MAP:
    text_add(text, value.type == TYPE_SET ? "set(" : "map(");
    print_items(text, value);
    text_add(text, ")");
    break;
  default: text_add(text, "null");
  }
}

const char *value_show(Value value) {
  Text text = {0};
  value_print(&text, value);
  return text_string(&text);
}
