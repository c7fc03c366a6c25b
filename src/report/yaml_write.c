// A tree as YAML text.
#include "base/region.h"
#include "report/tree.h"

#include <ctype.h>
#include <string.h>
#include <yaml.h>

// The events are well formed and the output is memory, so only allocation can fail.
static void emit(yaml_emitter_t *emitter, yaml_event_t *event, int made) {
  if (!made || !yaml_emitter_emit(emitter, event)) region_exhausted();
}

static void emit_scalar(yaml_emitter_t *emitter, const char *text, bool plain) {
  yaml_event_t event;
  emit(emitter, &event,
       yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)text, -1, 1, 1,
                                    plain ? YAML_PLAIN_SCALAR_STYLE
                                          : YAML_DOUBLE_QUOTED_SCALAR_STYLE));
}

// Whether every YAML reader takes it for a string without quotes.
static bool is_plain_word(const char *text) {
  static const char *const keywords[] = {"y",   "n",    "yes",   "no",  "on",
                                         "off", "true", "false", "null"};
  if (!isalpha((unsigned char)*text)) return false;
  for (const char *c = text; *c; c++)
    if (!isalnum((unsigned char)*c) && !strchr("_-./", *c)) return false;
  for (size_t i = 0; i < COUNT_OF(keywords); i++)
    if (strcasecmp(text, keywords[i]) == 0) return false;
  return true;
}

static void emit_node(yaml_emitter_t *emitter, const json_t *node);

static void emit_mapping(yaml_emitter_t *emitter, json_t *object) {
  yaml_event_t event;
  emit(emitter, &event,
       yaml_mapping_start_event_initialize(&event, NULL, NULL, 1, YAML_BLOCK_MAPPING_STYLE));
  for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
    emit_scalar(emitter, json_object_iter_key(at), true);
    emit_node(emitter, json_object_iter_value(at));
  }
  emit(emitter, &event, yaml_mapping_end_event_initialize(&event));
}

static void emit_sequence(yaml_emitter_t *emitter, const json_t *array) {
  yaml_event_t event;
  bool nested = json_is_object(json_array_get(array, 0));
  emit(emitter, &event,
       yaml_sequence_start_event_initialize(
           &event, NULL, NULL, 1, nested ? YAML_BLOCK_SEQUENCE_STYLE : YAML_FLOW_SEQUENCE_STYLE));
  for (size_t i = 0; i < json_array_size(array); i++) emit_node(emitter, json_array_get(array, i));
  emit(emitter, &event, yaml_sequence_end_event_initialize(&event));
}

static void emit_node(yaml_emitter_t *emitter, const json_t *node) {
  const char *string = json_string_value(node);
  if (string)
    emit_scalar(emitter, string, is_plain_word(string));
  else if (json_is_object(node))
    emit_mapping(emitter, (json_t *)node);
  else if (json_is_array(node))
    emit_sequence(emitter, node);
  else if (json_is_integer(node))
    emit_scalar(emitter, format("%lld", json_integer_value(node)), true);
  else
    emit_scalar(emitter, json_is_null(node) ? "null" : json_is_true(node) ? "true" : "false", true);
}

static int add_yaml(void *text, unsigned char *bytes, size_t length) {
  text_add_bytes(text, bytes, length);
  return 1;
}

void tree_write_yaml(Text *text, const json_t *tree) {
  yaml_emitter_t emitter;
  yaml_event_t event;
  if (!yaml_emitter_initialize(&emitter)) region_exhausted();
  yaml_emitter_set_output(&emitter, add_yaml, text);
  yaml_emitter_set_width(&emitter, -1);
  emit(&emitter, &event, yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING));
  emit(&emitter, &event, yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1));
  emit_node(&emitter, tree);
  emit(&emitter, &event, yaml_document_end_event_initialize(&event, 1));
  emit(&emitter, &event, yaml_stream_end_event_initialize(&event));
  yaml_emitter_delete(&emitter);
}
