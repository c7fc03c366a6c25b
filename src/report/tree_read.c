// A tree from YAML or JSON text.
#include "base/files.h"
#include "base/limits.h"
#include "base/region.h"
#include "report/tree.h"
#include "syntax/parsing/decode.h"

#include <errno.h>
#include <string.h>
#include <yaml.h>

enum { DEEPEST = 64, LARGEST_BYTES = 64 << 20 };

typedef struct {
  yaml_parser_t parser;
  yaml_event_t event; // the current one
  const Source *source;
  json_t *anchors;
  const char *problem;
} Reader;

static json_t *reject(Reader *reader, yaml_mark_t mark, const char *cause) {
  if (!reader->problem) reader->problem = format("line %zu: %s", mark.line + 1, cause);
  return NULL;
}

static bool advance(Reader *reader) {
  yaml_event_delete(&reader->event);
  if (reader->problem) return false;
  if (yaml_parser_parse(&reader->parser, &reader->event)) return true;
  const char *cause = reader->parser.problem ? reader->parser.problem : "out of memory";
  yaml_mark_t mark = reader->parser.problem_mark;
  if (reader->parser.error == YAML_READER_ERROR) { // it has an offset, and no line
    mark.line = source_position(reader->source, (uint32_t)reader->parser.problem_offset).line - 1;
    cause = format("%s; save it as UTF-8", cause);
  }
  reject(reader, mark, format("it is neither YAML nor JSON (%s)", cause));
  return false;
}

static json_t *anchored(Reader *reader, const yaml_char_t *anchor, json_t *node) {
  if (anchor) json_object_set_nocheck(reader->anchors, (const char *)anchor, node);
  return node;
}

// The node that starts at the current event, which it leaves on the node's last.
static json_t *read_node(Reader *reader, unsigned depth) {
  const yaml_event_t *event = &reader->event;
  json_t *node;
  if (depth > DEEPEST) return reject(reader, event->start_mark, "it is nested too deeply");
  switch (event->type) {
  case YAML_SCALAR_EVENT:
    return anchored(reader, event->data.scalar.anchor,
                    tree_string((const char *)event->data.scalar.value));
  case YAML_ALIAS_EVENT:
    node = json_incref(json_object_get(reader->anchors, (const char *)event->data.alias.anchor));
    return node ? node : reject(reader, event->start_mark, "an alias names no anchor");
  case YAML_SEQUENCE_START_EVENT:
    node = anchored(reader, event->data.sequence_start.anchor, json_array());
    while (advance(reader) && event->type != YAML_SEQUENCE_END_EVENT)
      tree_append(node, read_node(reader, depth + 1));
    return node;
  case YAML_MAPPING_START_EVENT:
    node = anchored(reader, event->data.mapping_start.anchor, json_object());
    while (advance(reader) && event->type != YAML_MAPPING_END_EVENT) {
      const char *key = json_string_value(read_node(reader, depth + 1));
      if (!key) return reject(reader, event->start_mark, "a key is no string");
      if (json_object_get(node, key))
        return reject(reader, event->start_mark, format("the key `%s` is repeated", key));
      if (advance(reader)) tree_put(node, key, read_node(reader, depth + 1));
    }
    return node;
  default: return reject(reader, event->start_mark, "a value is missing");
  }
}

static json_t *read_yaml(const Source *source, const char **problem) {
  Reader reader = {.source = source, .anchors = json_object()};
  if (!yaml_parser_initialize(&reader.parser)) region_exhausted();
  yaml_parser_set_input_string(&reader.parser, (const unsigned char *)source->text, source->length);
  json_t *root = NULL;
  while (advance(&reader) && reader.event.type != YAML_STREAM_END_EVENT) {
    if (reader.event.type != YAML_DOCUMENT_START_EVENT) continue;
    if (root)
      reject(&reader, reader.event.start_mark, "a second document starts");
    else if (advance(&reader))
      root = read_node(&reader, 0);
  }
  yaml_event_delete(&reader.event);
  yaml_parser_delete(&reader.parser);
  *problem = reader.problem ? reader.problem : root ? NULL : "it is empty";
  return *problem ? NULL : root;
}

// What is too large for the decoder is taken for UTF-8, as csev wrote it.
static const Source *decode(const char *bytes, size_t length, const char **problem) {
  if (length > LIMIT_FILE_BYTES) return source_new("", bytes, length);
  Diagnostics diagnostics = {0};
  const Source *source = source_decode("", bytes, length, &(Errors){.diagnostics = &diagnostics});
  if (!source) *problem = diagnostics.items[0].message;
  return source;
}

// JSON is nearly YAML, but libyaml refuses its surrogate pairs.
json_t *tree_read(const char *bytes, size_t length, const char **problem) {
  tree_setup();
  const Source *source = decode(bytes, length, problem);
  if (!source) return NULL;
  json_error_t error;
  json_t *root = json_loadb(source->text, source->length, JSON_REJECT_DUPLICATES, &error);
  if (!root) root = read_yaml(source, problem);
  if (!root && *source->text == '{')
    *problem = format("line %d: it is not JSON (%s)", error.line, error.text);
  return root;
}

json_t *tree_load(const char *path, const char **problem) {
  Text text = {0};
  if (read_file(path, LARGEST_BYTES, &text))
    return tree_read(text_string(&text), text.length, problem);
  *problem = errno == EFBIG ? format("it is too large: the limit is %d MiB", LARGEST_BYTES >> 20)
                            : strerror(errno);
  return NULL;
}
