#include "base/text.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

// Makes room for `extra` more bytes and a terminator.
static void reserve(Text *text, size_t extra) {
  if (text->length + extra < text->capacity) return;
  size_t capacity = (2 * text->length) + extra + 32;
  char *bytes = allocate(capacity);
  if (text->length) memcpy(bytes, text->bytes, text->length);
  text->bytes = bytes;
  text->capacity = capacity;
}

void text_add_bytes(Text *text, const void *bytes, size_t length) {
  reserve(text, length);
  AUDIT(text->length + length < text->capacity);
  if (length) memcpy(text->bytes + text->length, bytes, length);
  text->length += length;
  text->bytes[text->length] = '\0';
}

void text_add(Text *text, const char *string) { text_add_bytes(text, string, strlen(string)); }

__attribute__((format(printf, 2, 0))) static void add_formatted(Text *text, const char *pattern,
                                                                va_list arguments) {
  char buffer[256];
  va_list copy;
  va_copy(copy, arguments);
  int written = vsnprintf(buffer, sizeof buffer, pattern, copy);
  va_end(copy);
  size_t length = written < 0 ? 0 : (size_t)written;
  char *bytes = buffer;
  if (length >= sizeof buffer) {
    bytes = allocate(length + 1);
    (void)vsnprintf(bytes, length + 1, pattern, arguments);
  }
  if (length && !text->capacity)
    *text = (Text){bytes == buffer ? duplicate(buffer, length + 1) : bytes, length, length + 1};
  else
    text_add_bytes(text, bytes, length);
}

void text_printf(Text *text, const char *pattern, ...) {
  va_list arguments;
  va_start(arguments, pattern);
  add_formatted(text, pattern, arguments);
  va_end(arguments);
}

const char *text_string(const Text *text) {
  if (!text->bytes) return "";
  text->bytes[text->length] = '\0';
  return text->bytes;
}

const char *format(const char *pattern, ...) {
  Text text = {0};
  va_list arguments;
  va_start(arguments, pattern);
  add_formatted(&text, pattern, arguments);
  va_end(arguments);
  return text_string(&text);
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

// Insertions, deletions, replacements and swaps of neighbours; case is ignored.
static size_t edit_distance(const char *a, size_t rows, const char *b, size_t columns) {
  INVARIANT(rows <= SUGGESTED_BYTES && columns <= SUGGESTED_BYTES);
  size_t cost[SUGGESTED_BYTES + 1][SUGGESTED_BYTES + 1];
  for (size_t i = 0; i <= rows; i++)
    for (size_t j = 0; j <= columns; j++) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      size_t differs = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
      cost[i][j] = least(cost[i - 1][j - 1] + differs, least(cost[i - 1][j], cost[i][j - 1]) + 1);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  return cost[rows][columns];
}

const char *nearest_word(const char *word, const char *const *candidates, size_t count) {
  size_t length = strlen(word);
  if (length > SUGGESTED_BYTES) return NULL;
  const char *nearest = NULL;
  size_t bound = least((length + 1) / 3, 3) + 1;
  for (size_t i = 0; i < count; i++) {
    size_t other = strlen(candidates[i]);
    if (other > SUGGESTED_BYTES || other >= length + bound || length >= other + bound) continue;
    size_t distance = edit_distance(word, length, candidates[i], other);
    if (distance < bound) {
      bound = distance;
      nearest = candidates[i];
    }
  }
  return nearest;
}
