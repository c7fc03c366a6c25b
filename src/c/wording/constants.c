#include "c/wording/constants.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WORD = 8, BYTES_IN_A_LINE = 48, SHORTEST_RUN = 4 };

uint64_t low_bits(Value number) {
  if (!number.big) return (uint64_t)number.small;
  Value half = value_int((int64_t)1 << 32);
  return (uint64_t)value_mod(value_div(number, half), half).small << 32 |
         (uint64_t)value_mod(number, half).small;
}

// The shortest decimal that reads back as the same bits.
static const char *float_text(uint64_t bits, int64_t size) {
  double number;
  float narrow;
  memcpy(&number, &bits, sizeof number);
  memcpy(&narrow, &bits, sizeof narrow);
  if (size == sizeof narrow) number = narrow;
  if (isnan(number)) return "(0.0 / 0.0)";
  if (isinf(number)) return number < 0 ? "(-1.0 / 0.0)" : "(1.0 / 0.0)";
  const char *text = format("%g", number);
  if (strtod(text, NULL) != number) text = format("%.17g", number);
  return strpbrk(text, ".e") ? text : format("%s.0", text);
}

const char *number_text(Value number, int64_t size, const Shape *shape) {
  uint64_t bits = number.type == TYPE_INT ? low_bits(number) : 0;
  uint64_t sign = (uint64_t)1 << (8 * (size > 0 && size < WORD ? size : WORD) - 1);
  bits &= sign | (sign - 1);
  if (shape && shape->kind == SHAPE_FLOAT) return float_text(bits, size);
  if (!(bits & sign) || (shape && !shape->is_signed))
    return format(bits > INT64_MAX ? "%" PRIu64 "U" : "%" PRIu64, bits);
  return format("-%" PRIu64, sign - (bits - sign));
}

const char *literal_text(const char *bytes, size_t length) {
  Text text = {0};
  for (size_t i = 0; i < length; i++) {
    unsigned char byte = (unsigned char)bytes[i];
    bool plain = byte >= ' ' && byte <= '~' && !strchr("\"\\?", byte); // `?` may start a trigraph
    text_printf(&text, plain ? "%c" : "\\%03o", byte);
  }
  return format("\"%s\"", text_string(&text));
}

const char *read_only_text(const CBlock *block) {
  Text bytes = {0};
  EACH (cell, block->cells) {
    char byte = (char)(cell->value.type == TYPE_INT ? cell->value.small : 0);
    text_add_bytes(&bytes, &byte, 1);
  }
  if (bytes.length && !bytes.bytes[bytes.length - 1]) bytes.length--;
  return literal_text(bytes.bytes, bytes.length);
}

// How many single bytes lie in a row from `first` on; with `alike`, equal ones.
static size_t run_length(const Piece *first, const Piece *end, bool alike) {
  const Piece *at = first;
  while (at < end && at->size == 1 && at->offset == first->offset + (at - first) &&
         (!alike || at->value.small == first->value.small))
    at++;
  return (size_t)(at - first);
}

const char *bytes_call(const char *address, Pieces pieces, size_t first, size_t *count) {
  const Piece *start = pieces.items + first, *end = pieces.items + pieces.count;
  *count = start->size > 1 ? 1 : run_length(start, end, true);
  if (start->size > 1) return NULL;
  if (*count >= SHORTEST_RUN)
    return format("memset(%s, %" PRId64 ", %zu)", address, start->value.small, *count);
  char bytes[BYTES_IN_A_LINE];
  *count = run_length(start, end - start > BYTES_IN_A_LINE ? start + BYTES_IN_A_LINE : end, false);
  for (size_t i = 0; i < *count; i++) bytes[i] = (char)start[i].value.small;
  return format("memcpy(%s, %s, %zu)", address, literal_text(bytes, *count), *count);
}
