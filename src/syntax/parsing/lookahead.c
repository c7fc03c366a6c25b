// The words that are keywords only before certain text. The lexer asks here.
#include "base/limits.h"
#include "syntax/parsing/builder.h"

#include <ctype.h>
#include <string.h>

static bool starts_comment(const char *at) {
  return at[0] == '/' && (at[1] == '/' || at[1] == '*');
}

// The end of the comment or the string that starts at `at`, or else the next byte.
static const char *past_item(const char *at) {
  if (at[0] == '/' && at[1] == '/') return strchrnul(at, '\n');
  if (at[0] == '/' && at[1] == '*') {
    const char *end = strstr(at + 2, "*/");
    return end ? end + 2 : strchr(at, '\0');
  }
  if (*at++ != '"') return at;
  while (*at && *at != '"' && *at != '\n') at += at[0] == '\\' && at[1] ? 2 : 1;
  return *at ? at + 1 : at;
}

// Outside ASCII, what is not one of the operators is a blank or an error.
static bool starts_gap(const char *at) {
  static const char *const operators[] = {"↦", "∗", "∨", "≠", "≤", "≥"};
  if ((unsigned char)*at < 0x80) return *at && (*at <= ' ' || starts_comment(at));
  for (size_t i = 0; i < COUNT_OF(operators); i++)
    if (strncmp(at, operators[i], strlen(operators[i])) == 0) return false;
  return true;
}

static const char *past_gap(const char *at) {
  while (starts_gap(at)) at = past_item(at);
  return at;
}

static const char *after_token(const Parser *parser) {
  return past_gap(parser->source->text + parser->token.end);
}

static size_t word_length(const char *at) {
  size_t length = 0;
  while (isalnum((unsigned char)at[length]) || at[length] == '_') length++;
  return length;
}

static bool is_word(const char *at, const char *word) {
  return word_length(at) == strlen(word) && strncmp(at, word, strlen(word)) == 0;
}

// The first `..` directly in the round bracket at `at`, else its `)`. NULL if it holds a `;` of
// its own or a brace.
static const char *range_or_end(const char *at) {
  if (*at != '(') return NULL;
  for (size_t depth = 0; *at && depth <= LIMIT_NESTING; at = past_item(at)) {
    if (strchr(";{}", *at)) return NULL;
    if (depth == 1 && at[0] == '.' && at[1] == '.') return at;
    depth += *at == '(' || *at == '[';
    if ((*at == ')' || *at == ']') && !--depth) return at;
  }
  return NULL;
}

bool token_starts_range(const Parser *parser) {
  const char *end = range_or_end(after_token(parser));
  return end && *end == '.';
}

// Whether an expression starts here that could not continue another.
static bool starts_body(const Parser *parser, const char *at) {
  static const char *const others[] = {"in",    "is",   "requires",  "ensures",
                                       "fails", "also", "decreases", "invariant"};
  if (!word_length(at)) return *at && strchr("(#\"~!", *at) && strncmp(at, "!=", 2) != 0;
  if (parser->check_depth && is_word(at, "by") && *past_gap(at + 2) == '{') return false;
  for (size_t i = 0; i < COUNT_OF(others); i++)
    if (is_word(at, others[i])) return false;
  return true;
}

bool token_starts_binder(const Parser *parser) {
  const char *open = after_token(parser);
  if (*open != '(') return false;
  const char *variable = past_gap(open + 1);
  if (*variable != '#' || !is_word(past_gap(variable + 1 + word_length(variable + 1)), "in"))
    return false;
  const char *end = range_or_end(open);
  return end && (*end == '.' || starts_body(parser, past_gap(end + 1)));
}

bool token_starts_proof(Parser *parser) {
  if (!parser->check_depth || *after_token(parser) != '{') return false;
  parser->check_depth = 0;
  return true;
}

void token_end_statement(Parser *parser) {
  if (parser->brackets.count <= parser->check_depth) parser->check_depth = 0;
}

bool token_starts_field(const Parser *parser) {
  const char *at = after_token(parser);
  return word_length(at) && !isdigit((unsigned char)*at);
}
