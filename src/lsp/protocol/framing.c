#include "lsp/protocol/framing.h"

#include "base/limits.h"
#include "base/region.h"
#include "report/tree.h"
#include "syntax/parsing/decode.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
  LONGEST_HEADER = 1 << 12,
  LONGEST_CONTENT = 6 * LIMIT_FILE_BYTES, // JSON spells a byte in at most six
  ESCAPE_LENGTH = 6,                      // of `\u0041`
};
#define NO_LENGTH SIZE_MAX

// Just after the first empty line that follows another line; or NULL.
static const char *header_end(const char *at, const char *end) {
  while ((at = memchr(at, '\n', (size_t)(end - at)))) {
    at++;
    const char *next = at + (*at == '\r');
    if (*next == '\n') return next + 1;
  }
  return NULL;
}

// The last field counts, since the remains of a damaged message may come first.
static size_t content_length(const char *begin, const char *end) {
  static const char name[] = "Content-Length:";
  for (const char *at = end; at-- > begin;) {
    if (strncasecmp(at, name, strlen(name)) != 0) continue;
    at += strlen(name);
    at += strspn(at, " \t");
    char *rest;
    size_t length = strtoul(at, &rest, 10);
    bool fits = isdigit((unsigned char)*at) && isspace((unsigned char)*rest);
    return fits && length <= LONGEST_CONTENT ? length : NO_LENGTH;
  }
  return NO_LENGTH;
}

FrameStatus frame_take(Buffer *input, Text *content) {
  if (!input->length) return FRAME_INCOMPLETE;
  const char *body = header_end(input->bytes, input->bytes + input->length);
  if (!body) {
    if (input->length > LONGEST_HEADER)
      buffer_splice(input, 0, input->length - LONGEST_HEADER, (Text){0});
    return FRAME_INCOMPLETE;
  }
  size_t used = (size_t)(body - input->bytes), length = content_length(input->bytes, body);
  if (length != NO_LENGTH) {
    if (input->length - used < length) return FRAME_INCOMPLETE;
    *content = (Text){memcpy(allocate(length + 1), body, length), length, 0};
    used += length;
  }
  buffer_splice(input, 0, used, (Text){0});
  return length == NO_LENGTH ? FRAME_MALFORMED : FRAME_WHOLE;
}

Text frame_header(size_t length) {
  return string_text(format("Content-Length: %zu\r\n\r\n", length));
}

// Whether `at` is `\uD`, one of `digits`, and two more hexadecimal digits.
static bool is_surrogate(const char *at, const char *digits) {
  return at[0] == '\\' && at[1] == 'u' && (at[2] == 'd' || at[2] == 'D') && at[3] &&
         strchr(digits, at[3]) && isxdigit((unsigned char)at[4]) && isxdigit((unsigned char)at[5]);
}

// Mends the escape at `at`, and gives its length.
static size_t mend_escape(char *at) {
  bool high = is_surrogate(at, "89abAB");
  if (high && is_surrogate(at + ESCAPE_LENGTH, "cdefCDEF")) return ESCAPE_LENGTH + ESCAPE_LENGTH;
  if (high || is_surrogate(at, "cdefCDEF")) at[2] = at[3] = at[4] = 'f', at[5] = 'd';
  return at[1] == '\\' ? 2 : 1;
}

static void mend_unicode(Text content) {
  uint32_t point;
  for (char *at = content.bytes, *end = at + content.length; at < end;) {
    size_t length = *at == '\\' ? mend_escape(at) : utf8_read(at, (size_t)(end - at), &point);
    if (!length) *at = '?';
    at += length;
  }
}

// Jansson gives up cleanly on NULL, whereas a full region would end the server.
static void *allocate_within_reason(size_t size) {
  return region_bytes_in_use() + size < LIMIT_REGION_BYTES - LONGEST_CONTENT ? allocate(size)
                                                                             : NULL;
}

static void keep(void *pointer) { (void)pointer; }

json_t *frame_parse(Text content, const char **problem) {
  mend_unicode(content);
  json_error_t error;
  json_set_alloc_funcs(allocate_within_reason, keep);
  json_t *value =
      json_loadb(content.bytes, content.length, JSON_DECODE_ANY | JSON_ALLOW_NUL, &error);
  tree_setup();
  if (!value) *problem = format("%s", *error.text ? error.text : "it is too large");
  return value;
}
