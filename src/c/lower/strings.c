// String literals.
#include "c/lower/context.h"

#include <ctype.h>
#include <string.h>

static uint32_t read_digits(const char **at, uint32_t base, int most) {
  static const char digits[] = "0123456789abcdef";
  uint32_t number = 0;
  for (const char *digit; most-- && **at && (digit = memchr(digits, tolower(**at), base)); ++*at)
    number = number * base + (uint32_t)(digit - digits);
  return number;
}

static uint32_t read_character(const char **at) {
  static const char letters[] = "abfnrtv", meanings[] = "\a\b\f\n\r\t\v";
  char first = *(*at)++;
  if (first != '\\') return (unsigned char)first;
  if (isdigit((unsigned char)**at)) return read_digits(at, 8, 3);
  char kind = *(*at)++;
  if (strchr("xuU", kind)) return read_digits(at, 16, kind == 'u' ? 4 : 8);
  const char *letter = strchr(letters, kind);
  return (unsigned char)(letter ? meanings[letter - letters] : kind);
}

static void add_unit(Bytes *bytes, uint32_t unit, int size) {
  for (int i = 0; i < size; i++) PUSH(bytes, (unsigned char)(unit >> (8 * i)));
}

// clang spells a literal with every odd character as an escape. It breaks the literal only to end
// a hexadecimal one, and joins the surrogates of UTF-16.
Bytes literal_bytes(CXCursor literal) {
  int size = (int)object_type(object_type(clang.getCursorType(literal)).target).size;
  Bytes bytes = {0};
  for (const char *at = strchr(spelling_of(literal), '"'); *at;) {
    if (*at == '"') {
      at++;
      continue;
    }
    uint32_t character = read_character(&at);
    if (size == 2 && character > UINT16_MAX) {
      add_unit(&bytes, 0xD800 + ((character - 0x10000) >> 10), size);
      character = 0xDC00 + (character & 0x3FF);
    }
    add_unit(&bytes, character, size);
  }
  return bytes;
}

bool string_bytes(CXCursor literal, Bytes *bytes) {
  *bytes = literal_bytes(literal);
  return object_type(object_type(clang.getCursorType(literal)).target).size == 1;
}

const char *bytes_text(Bytes bytes, size_t count) {
  Text text = {0};
  for (size_t i = 0; i < count; i++)
    text_printf(&text, "%s%d", i ? ", " : "", i < bytes.count ? bytes.items[i] : 0);
  return format("[%s]", text_string(&text));
}
