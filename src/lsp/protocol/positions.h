// Places as the protocol gives them: a URI, and a line and a count of UTF-16 units, both from 0.
#pragma once

#include "lsp/protocol/buffer.h"
#include "syntax/source.h"

typedef struct {
  size_t line, character;
} Point;

bool point_read(const json_t *position, Point *point); // false if it is none
bool range_read(const json_t *range, Point *start, Point *end);
json_t *range_json(Point start, Point end);
bool point_before(Point a, Point b);

// In text whose lines end with \n, \r\n or \r. A point past the end of its line, or of the text,
// means that end.
size_t offset_of_point(Text text, Point point);
size_t line_of_offset(Text text, size_t offset);
Point point_in_source(const Source *source, uint32_t offset);

// The path of a `file:` URI. Any other URI stands for itself, and so names no file on the disk.
const char *path_of_uri(const char *uri);
