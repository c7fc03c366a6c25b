#include "syntax/source.h"

#include "base/region.h"
#include "base/text.h"
#include "syntax/parsing/decode.h"

#include <ctype.h>
#include <string.h>

static const char blanks[] = " \t";

static bool starts_comment(const char *at) {
  return at[0] == '/' && (at[1] == '/' || at[1] == '*');
}

const char *skip_piece(const char *at) {
  if (starts_comment(at)) {
    if (at[1] == '/') return strchrnul(at, '\n');
    for (at += 2; *at; at++)
      if (at[0] == '*' && at[1] == '/') return at + 2;
    return at;
  }
  if (*at == '\'' && !strncmp(at + 1 + (at[1] == '\\'), "\"'", 2)) // a quote as a character of C
    return strchr(at + 1, '\'') + 1;
  if (*at++ != '"') return at;
  while (*at != '"' && *at != '\n') at += at[0] == '\\' && at[1] != '\n' ? 2 : 1;
  return at + (*at == '"');
}

// What follows `word` and any blanks, or NULL if the text does not start with it.
static const char *after_word(const char *at, const char *word) {
  size_t length = strlen(word);
  return strncmp(at, word, length) == 0 ? at + length + strspn(at + length, blanks) : NULL;
}

// What follows `csev: ignore`, or NULL if the text does not start with that.
static const char *after_ignore(const char *at) {
  const char *directive = after_word(at, "csev:");
  const char *kinds = directive ? after_word(directive, "ignore") : NULL;
  return kinds && !(kinds[-1] == 'e' && islower((unsigned char)*kinds)) ? kinds : NULL; // "ignored"
}

static void find_ignores_in_comment(Source *source, const char *at, const char *end) {
  bool in_prose = false;
  for (char quote = 0; at < end; at++) {
    const char *kinds = after_ignore(at);
    if (kinds) {
      PUSH(&source->ignores, (uint32_t)(kinds - source->text));
      PUSH(&source->ignores_in_prose, in_prose);
    }
    if (*at == '\n' || *at == quote)
      quote = 0;
    else if (!quote && (*at == '`' || *at == '"'))
      quote = *at;
    if (*at == '\n' || (!quote && starts_comment(at) && (!in_prose || at[-1] != '\'')))
      in_prose = false;
    else if (isalnum((unsigned char)*at) || strchr("`\"'", *at))
      in_prose = true;
  }
}

static void find_ignores(Source *source) {
  if (!strstr(source->text, "csev:")) return;
  for (const char *at = source->text, *end; *at; at = end) {
    end = skip_piece(at);
    if (starts_comment(at)) find_ignores_in_comment(source, at, end);
  }
}

const Source *source_new(const char *path, const char *text, size_t length) {
  const char *end = text + length;
  uint32_t count = 0;
  for (const char *at = text; at < end; at = strchrnul(at, '\n') + 1) count++;
  uint32_t *starts = NEW_ARRAY(uint32_t, count), *next = starts;
  for (const char *at = text; at < end; at = strchrnul(at, '\n') + 1)
    *next++ = (uint32_t)(at - text);
  Source *source = BOX(Source, .path = format("%s", path), .text = text, .length = (uint32_t)length,
                       .line_starts = starts, .line_count = count);
  find_ignores(source);
  return source;
}

// How many of the rising `offsets` are below `bound`.
static size_t count_below(const uint32_t *offsets, size_t count, uint32_t bound) {
  size_t low = 0;
  while (low < count) {
    size_t middle = low + (count - low) / 2;
    if (offsets[middle] < bound)
      low = middle + 1;
    else
      count = middle;
  }
  return low;
}

Position source_position(const Source *source, uint32_t offset) {
  if (offset >= source->length) offset = source->length - 1;
  Position position = {(uint32_t)count_below(source->line_starts, source->line_count, offset + 1),
                       1};
  for (uint32_t i = source->line_starts[position.line - 1]; i < offset; i++)
    position.column += ((unsigned char)source->text[i] & 0xC0) != 0x80;
  return position;
}

const char *span_text(Span span) {
  if (!span.source) return "";
  Text text = {0};
  bool gap = false;
  const char *end = span.source->text + span.end;
  for (const char *at = span.source->text + span.begin, *next; at < end; at = next) {
    next = skip_piece(at);
    bool blank = starts_comment(at) || isspace((unsigned char)*at);
    if (at[0] == '\xC2' && at[1] == '\xA0') blank = true, next++; // a non-breaking space
    if (!blank && gap && text.length) text_add(&text, " ");
    if (!blank) text_add_bytes(&text, at, (size_t)((next < end ? next : end) - at));
    gap = blank;
  }
  return text_string(&text);
}

// The words stand between blanks or commas, and end at anything else.
IgnoreComment source_ignore_comment(const Source *source, size_t index) {
  uint32_t at = source->ignores.items[index];
  IgnoreComment comment = {.place = {source, at, at},
                           .in_prose = source->ignores_in_prose.items[index]};
  for (;;) {
    uint32_t begin = at;
    while (isalnum((unsigned char)source->text[at]) || source->text[at] == '_') at++;
    if (at == begin) return comment;
    PUSH(&comment.words, (Span){source, begin, at});
    at += (uint32_t)strspn(source->text + at, " \t,");
  }
}

IgnoreComments source_ignores_on(const Source *source, uint32_t line) {
  IgnoreComments comments = {0};
  if (line < 1 || line > source->line_count) return comments;
  uint32_t end = line < source->line_count ? source->line_starts[line] : source->length;
  size_t i =
      count_below(source->ignores.items, source->ignores.count, source->line_starts[line - 1]);
  for (; i < source->ignores.count && source->ignores.items[i] < end; i++)
    PUSH(&comments, source_ignore_comment(source, i));
  return comments;
}
