#include "syntax/parsing/decode.h"

#include "base/limits.h"
#include "base/text.h"

#include <string.h>

enum { REPLACEMENT_CHARACTER = 0xFFFD, LAST_CODE_POINT = 0x10FFFF };

typedef struct {
  const char *mark;
  size_t mark_length, unit;
  bool big_endian;
} Encoding;

// The first whose mark starts the file applies.
static const Encoding encodings[] = {
    {"\xFF\xFE\0\0", 4, 4, false}, {"\0\0\xFE\xFF", 4, 4, true},  {"\xFF\xFE", 2, 2, false},
    {"\xFE\xFF", 2, 2, true},      {"\xEF\xBB\xBF", 3, 1, false}, {"", 0, 1, false},
};

typedef struct {
  const Encoding *encoding;
  const char *at, *end;
} Reader;

static bool is_scalar(uint32_t point) {
  return point <= LAST_CODE_POINT && (point < 0xD800 || point > 0xDFFF);
}

size_t utf8_read(const char *bytes, size_t available, uint32_t *point) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  uint32_t lead = (unsigned char)bytes[0];
  *point = lead;
  if (lead < 0x80) return 1;
  size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC0 || lead >= 0xF8 || length > available) return 0;
  *point = lead & (0x7FU >> length);
  for (size_t i = 1; i < length; i++) {
    if (((unsigned char)bytes[i] & 0xC0) != 0x80) return 0;
    *point = *point << 6 | ((unsigned char)bytes[i] & 0x3FU);
  }
  return *point >= least[length] && is_scalar(*point) ? length : 0;
}

static void utf8_write(Text *text, uint32_t point) {
  static const uint32_t leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
  size_t length = point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
  unsigned char bytes[4];
  for (size_t i = length - 1; i > 0; i--, point >>= 6)
    bytes[i] = (unsigned char)(0x80 | (point & 0x3F));
  bytes[0] = (unsigned char)(leads[length] | point);
  text_add_bytes(text, bytes, length);
}

// Windows puts its curly quotes and dashes where Latin-1 has only control characters.
static uint32_t from_latin1(unsigned char byte) {
  static const uint32_t windows[] = {0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014};
  return byte >= 0x91 && byte < 0x91 + COUNT_OF(windows) ? windows[byte - 0x91] : byte;
}

static uint32_t read_unit(Reader *reader) {
  size_t size = reader->encoding->unit;
  if ((size_t)(reader->end - reader->at) < size) {
    reader->at = reader->end;
    return REPLACEMENT_CHARACTER;
  }
  uint32_t unit = 0;
  for (size_t i = 0; i < size; i++)
    unit = unit << 8 | (unsigned char)reader->at[reader->encoding->big_endian ? i : size - 1 - i];
  reader->at += size;
  return unit;
}

static uint32_t read_point(Reader *reader) {
  uint32_t point = 0;
  if (reader->encoding->unit == 1) {
    size_t length = utf8_read(reader->at, (size_t)(reader->end - reader->at), &point);
    reader->at += length;
    return length ? point : from_latin1((unsigned char)*reader->at++);
  }
  point = read_unit(reader);
  if (reader->encoding->unit == 2 && (point & 0xFC00) == 0xD800) {
    Reader ahead = *reader;
    uint32_t low = read_unit(&ahead);
    if ((low & 0xFC00) != 0xDC00) return REPLACEMENT_CHARACTER;
    *reader = ahead;
    return 0x10000 + ((point & 0x3FF) << 10 | (low & 0x3FF));
  }
  return is_scalar(point) ? point : REPLACEMENT_CHARACTER;
}

// Whether none of 8 bytes is a NUL, a carriage return or beyond ASCII. Taking 1 from a byte that is
// 0 sets its top bit.
static bool is_plain_word(const char *bytes) {
  const uint64_t ones = UINT64_MAX / UINT8_MAX;
  uint64_t word = 0;
  memcpy(&word, bytes, sizeof word);
  return !((word | (word - ones) | ((word ^ (ones * '\r')) - ones)) & (ones << 7));
}

// Copies the ASCII at the reader that needs no change, which is nearly always all of the file.
static void copy_plain(Reader *reader, Text *text) {
  const char *from = reader->at, *to = from;
  while ((size_t)(reader->end - to) >= sizeof(uint64_t) && is_plain_word(to))
    to += sizeof(uint64_t);
  while (to < reader->end && (signed char)*to > 0 && *to != '\r') to++;
  if (to > from) text_add_bytes(text, from, (size_t)(to - from));
  reader->at = to;
}

// False at a NUL.
static bool transcode(Reader reader, Text *text) {
  for (bool after_return = false; reader.at < reader.end;) {
    uint32_t point = read_point(&reader);
    if (!point) return false;
    if (point != '\n' || !after_return) utf8_write(text, point == '\r' ? '\n' : point);
    after_return = point == '\r';
    if (reader.encoding->unit == 1 && !after_return) copy_plain(&reader, text);
  }
  return true;
}

Span span_of_file(const char *path) { return (Span){source_new(path, "\n", 1), 0, 0}; }

const Source *source_decode(const char *path, const char *bytes, size_t length, Errors *errors) {
  if (length > LIMIT_FILE_BYTES) {
    refuse(errors, "Limit", span_of_file(path), "the file is too large: the limit is %u MiB",
           LIMIT_FILE_BYTES >> 20);
    return NULL;
  }
  if (!length) return source_new(path, "\n", 1);
  const Encoding *encoding = encodings;
  while (encoding->mark_length > length ||
         memcmp(bytes, encoding->mark, encoding->mark_length) != 0)
    encoding++;
  Text text = {0};
  bool whole = transcode((Reader){encoding, bytes + encoding->mark_length, bytes + length}, &text);
  uint32_t end = (uint32_t)text.length;
  if (!whole || !end || text.bytes[end - 1] != '\n') text_add(&text, "\n");
  const Source *source = source_new(path, text_string(&text), text.length);
  if (whole) return source;
  refuse(
      errors, "Encoding", (Span){source, end, end},
      "a NUL byte: the file is binary, or UTF-16 with no byte-order mark; save it as UTF-8 text");
  return NULL;
}
