// Bytes in the C heap, for what outlives a mark of the region. A zeroed Buffer is empty.
#pragma once

#include "base/text.h"

#include <jansson.h>
#include <stdbool.h>

typedef struct {
  char *bytes; // a NUL follows them, once there have been any
  size_t length, capacity;
} Buffer;

// Puts `text` in the place of the bytes from `begin` to `end`.
void buffer_splice(Buffer *buffer, size_t begin, size_t end, Text text);
void buffer_add(Buffer *buffer, Text text);
void buffer_set(Buffer *buffer, Text text);
void buffer_free(Buffer *buffer);
// Adds what one `read` gives. False at the end of the input.
bool buffer_read(Buffer *buffer, int descriptor);

// These are views, not copies.
Text buffer_text(const Buffer *buffer);
Text string_text(const char *string);

Text json_text(const json_t *value);       // compact, in the region
json_t *buffer_json(const Buffer *buffer); // NULL if it holds none
