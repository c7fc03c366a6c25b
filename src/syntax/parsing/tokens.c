// The values of tokens, the brackets that are open, and characters that start no token.
#include "base/limits.h"
#include "syntax/parsing/builder.h"
#include "syntax/parsing/decode.h"

#include <string.h>

enum { SMALL_DIGITS = 18 };

void parser_stop(Parser *parser, const char *kind, const char *message) {
  if (!parser->stopped) refuse(parser->errors, kind, parser->token, "%s", message);
  parser->stopped = true;
}

void token_error(Parser *parser, const char *message) {
  syntax_refuse(parser, parser->token, message);
}

Value token_number(Parser *parser, const char *text, size_t length) {
  if (length <= SMALL_DIGITS && !memchr(text, '.', length)) {
    int64_t number = 0;
    for (size_t i = 0; i < length; i++) number = number * 10 + (text[i] - '0');
    return value_int(number);
  }
  Value value = value_null();
  if (!value_parse_number(text, &value))
    parser_stop(parser, "Limit",
                format("the number is too large: the limit is %u bits", LIMIT_NUMBER_BITS));
  return value;
}

Symbol token_string(Parser *parser, const char *text, size_t length) {
  static const char escapes[] = "\"\\nt", meanings[] = "\"\\\n\t";
  Text string = {0};
  for (uint32_t i = 1; i + 1 < length; i++) {
    const char *byte = &text[i];
    if (*byte == '\\') {
      const char *escape = strchr(escapes, text[++i]);
      uint32_t at = parser->token.begin + i - 1;
      if (escape)
        byte = &meanings[escape - escapes];
      else
        syntax_refuse(parser, (Span){parser->source, at, at + 1},
                      "unknown escape: a string knows `\\\"`, `\\\\`, `\\n` and `\\t`");
    }
    text_add_bytes(&string, byte, 1);
  }
  return intern(text_string(&string));
}

void token_open(Parser *parser) {
  if (parser->brackets.count == LIMIT_NESTING)
    parser_stop(parser, "Limit",
                format("brackets and blocks nest too deeply: the limit is %u", LIMIT_NESTING));
  PUSH(&parser->brackets, parser->token.begin);
  parser->open_braces += parser->source->text[parser->token.begin] == '{';
}

static bool innermost_is_brace(const Parser *parser) {
  return parser->source->text[parser->brackets.items[parser->brackets.count - 1]] == '{';
}

// With it go the brackets that were left open inside. Gives its offset.
static uint32_t close_brace(Parser *parser) {
  while (!innermost_is_brace(parser)) parser->brackets.count--;
  parser->open_braces--;
  return parser->brackets.items[--parser->brackets.count];
}

void token_close(Parser *parser) {
  if (parser->source->text[parser->token.begin] == '}') {
    if (parser->open_braces) close_brace(parser);
  } else if (parser->brackets.count && !innermost_is_brace(parser)) {
    parser->brackets.count--;
  }
}

// A keyword that does not start its line is more likely a misplaced name.
bool token_needs_brace(Parser *parser) {
  uint32_t at = parser->token.begin;
  if (!parser->open_braces || parser->source->text[at - 1] != '\n') return false;
  uint32_t brace = close_brace(parser);
  parser->damaged = true;
  if (!parser->stopped && parser->previous.begin >= parser->quiet_until)
    refuse(parser->errors, "Syntax", (Span){parser->source, brace, brace + 1},
           "this `{` is never closed: expected `}` before %s",
           at == parser->source->length
               ? "the end of the input"
               : format("line %u", source_position(parser->source, at).line));
  parser->quiet_until = at + 1;
  return true;
}

static const char *stray_hint(uint32_t point) {
  switch (point) {
  case '\'': return "; a string stands in double quotes";
  case '\\': return "; did you mean `\\/`?";
  case '#': return "; a logical variable is `#name`, and a comment starts with `//`";
  case '.': return "; a Rat has digits on both sides of its point, and a range is `a..b`";
  case 0x2013:
  case 0x2014:
  case 0x2212: return "; write a plain `-`";
  case 0x2227: return "; write `&&` or `**`";
  default: return point < 0x80 ? "" : "; outside strings and comments, names are ASCII";
  }
}

static void refuse_wedge(Parser *parser) {
  Span wedge = parser->token;
  wedge.begin--;
  syntax_refuse(parser, wedge,
                "there is no `/\\`: Booleans are joined by `&&`, and assertions by `**`");
  offer_fix(parser->errors, wedge, replacement(wedge, "&&"));
}

void token_stray(Parser *parser) {
  const char *text = parser->source->text + parser->token.begin;
  uint32_t point = 0;
  int length = (int)utf8_read(text, parser->token.end - parser->token.begin, &point);
  if (point < ' ' || (point >= 0x7F && point < 0xA0))
    parser_stop(parser, "Encoding",
                format("unexpected control character U+%04X; is this a binary file?", point));
  else if (point == '\\' && parser->token.begin && text[-1] == '/')
    refuse_wedge(parser);
  else if (parser->token.begin >= parser->quiet_until)
    token_error(parser, format("unexpected character `%.*s`%s%s", length, text,
                               point < 0x80 ? "" : format(" (U+%04X)", point), stray_hint(point)));
}
