#include "lsp/protocol/buffer.h"

#include "base/invariant.h"
#include "base/region.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void buffer_splice(Buffer *buffer, size_t begin, size_t end, Text text) {
  INVARIANT(begin <= end && end <= buffer->length);
  size_t length = buffer->length - (end - begin) + text.length;
  if (!buffer->bytes || length >= buffer->capacity) {
    buffer->capacity = length + length / 2 + 1;
    char *larger = realloc(buffer->bytes, buffer->capacity);
    if (!larger) region_exhausted();
    buffer->bytes = larger;
  }
  memmove(buffer->bytes + begin + text.length, buffer->bytes + end, buffer->length - end);
  if (text.length) memcpy(buffer->bytes + begin, text.bytes, text.length);
  buffer->length = length;
  buffer->bytes[length] = '\0';
}

void buffer_add(Buffer *buffer, Text text) {
  buffer_splice(buffer, buffer->length, buffer->length, text);
}

void buffer_set(Buffer *buffer, Text text) { buffer_splice(buffer, 0, buffer->length, text); }

void buffer_free(Buffer *buffer) {
  free(buffer->bytes);
  *buffer = (Buffer){0};
}

bool buffer_read(Buffer *buffer, int descriptor) {
  char bytes[1 << 16];
  ssize_t count = read(descriptor, bytes, sizeof bytes);
  if (count > 0) buffer_add(buffer, (Text){bytes, (size_t)count, 0});
  return count > 0 || (count < 0 && (errno == EINTR || errno == EAGAIN));
}

Text buffer_text(const Buffer *buffer) {
  return (Text){buffer->bytes ? buffer->bytes : "", buffer->length, 0};
}

Text string_text(const char *string) { return (Text){(char *)string, strlen(string), 0}; }

Text json_text(const json_t *value) {
  return string_text(json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY));
}

json_t *buffer_json(const Buffer *buffer) {
  return buffer->length ? json_loadb(buffer->bytes, buffer->length, 0, NULL) : NULL;
}
