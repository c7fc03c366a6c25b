#include "lsp/protocol/positions.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static bool count_read(const json_t *object, const char *key, size_t *count) {
  const json_t *value = json_object_get(object, key);
  double number = json_number_value(value);
  *count = number > 0 ? number < UINT32_MAX ? (size_t)number : UINT32_MAX : 0;
  return json_is_number(value) && number >= 0;
}

bool point_read(const json_t *position, Point *point) {
  return count_read(position, "line", &point->line) &&
         count_read(position, "character", &point->character);
}

bool range_read(const json_t *range, Point *start, Point *end) {
  return point_read(json_object_get(range, "start"), start) &&
         point_read(json_object_get(range, "end"), end) && !point_before(*end, *start);
}

static json_t *point_json(Point point) {
  return json_pack("{sIsI}", "line", (json_int_t)point.line, "character",
                   (json_int_t)point.character);
}

json_t *range_json(Point start, Point end) {
  return json_pack("{soso}", "start", point_json(start), "end", point_json(end));
}

bool point_before(Point a, Point b) {
  return a.line != b.line ? a.line < b.line : a.character < b.character;
}

// The UTF-16 units of the character that a byte of UTF-8 starts; 0 if it starts none.
static size_t units_of(char byte) {
  unsigned char lead = (unsigned char)byte;
  return (lead & 0xC0) == 0x80 ? 0 : lead >= 0xF0 ? 2 : 1;
}

static bool ends_line(Text text, size_t at) {
  return text.bytes[at] == '\n' ||
         (text.bytes[at] == '\r' && (at + 1 == text.length || text.bytes[at + 1] != '\n'));
}

size_t offset_of_point(Text text, Point point) {
  size_t at = 0;
  for (size_t line = 0; line < point.line && at < text.length; at++) line += ends_line(text, at);
  for (size_t units = 0; at < text.length && text.bytes[at] != '\n' && text.bytes[at] != '\r';
       at++) {
    units += units_of(text.bytes[at]);
    if (units > point.character) break;
  }
  return at;
}

size_t line_of_offset(Text text, size_t offset) {
  size_t line = 0;
  for (size_t at = 0; at < offset; at++) line += ends_line(text, at);
  return line;
}

Point point_in_source(const Source *source, uint32_t offset) {
  if (offset >= source->length) return (Point){source->line_count, 0};
  Point point = {source_position(source, offset).line - 1, 0};
  for (uint32_t at = source->line_starts[point.line]; at < offset; at++)
    point.character += units_of(source->text[at]);
  return point;
}

const char *path_of_uri(const char *uri) {
  static const char *const starts[] = {"file:///", "file://localhost/", "file:/"};
  const char *at = NULL;
  for (size_t i = 0; i < COUNT_OF(starts) && !at; i++)
    if (strncasecmp(uri, starts[i], strlen(starts[i])) == 0) at = uri + strlen(starts[i]);
  if (!at || *at == '/') return uri;
  Text path = {0};
  for (at--; *at; at++) {
    char byte = *at;
    if (byte == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
      byte = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
      at += 2;
    }
    if (!byte) return uri;
    text_add_bytes(&path, &byte, 1);
  }
  return text_string(&path);
}
