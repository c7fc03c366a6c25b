#include "report/tree.h"

#include "base/region.h"
#include "report/escape.h"

#include <stdlib.h>

static void free_nothing(void *pointer) { (void)pointer; }

void tree_setup(void) { json_set_alloc_funcs(allocate, free_nothing); }

json_t *tree_string(const char *string) {
  return string ? json_string_nocheck(valid_utf8(string)) : json_null();
}

json_t *tree_strings(Strings strings) {
  json_t *array = json_array();
  EACH (string, strings) tree_append(array, tree_string(*string));
  return array;
}

json_t *tree_count(size_t count) { return json_integer((json_int_t)count); }

json_t *tree_put(json_t *object, const char *key, json_t *value) {
  json_object_set_new_nocheck(object, key, value);
  return value;
}

json_t *tree_append(json_t *array, json_t *value) {
  json_array_append_new(array, value);
  return value;
}

void tree_put_string(json_t *object, const char *key, const char *string) {
  tree_put(object, key, tree_string(string));
}

void tree_put_count(json_t *object, const char *key, size_t count) {
  tree_put(object, key, tree_count(count));
}

const char *tree_get_string(const json_t *object, const char *key) {
  return json_string_value(json_object_get(object, key));
}

size_t tree_get_count(const json_t *object, const char *key) {
  const char *digits = tree_get_string(object, key);
  double number = digits ? strtod(digits, NULL) : json_number_value(json_object_get(object, key));
  return number >= 0 && number <= UINT32_MAX && number == (double)(size_t)number ? (size_t)number
                                                                                 : 0;
}

static int add_json(const char *bytes, size_t length, void *text) {
  text_add_bytes(text, bytes, length);
  return 0;
}

void tree_write_json(Text *text, const json_t *tree) {
  json_dump_callback(tree, add_json, text, JSON_INDENT(2) | JSON_ENSURE_ASCII);
  text_add(text, "\n");
}
