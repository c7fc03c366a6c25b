// Syntax errors, in the words of someone who has not read the grammar.
#include "syntax/parsing/habits.h"

#include <string.h>

// Where `witness` is expected, so is every token of `members`, and `phrase` stands for them all.
typedef struct {
  const char *witness, *phrase, *members;
} TokenClass;

static const TokenClass classes[] = {
    {"*", NULL,
     " ** \\/ ? <==> ==> |-> || && == != < <= > >= in is :: ++ | ^ & << >> + - * / % [ ( . "},
    {"null", "an expression",
     " name model import under exact break continue const struct new logical number string null "
     "true false "
     "ret err emp anyheap"
     " forall exists each ( [ - ! ~ "},
    {"skip", "a statement",
     " name model import under exact break continue const struct new ( skip if while return assert "
     "assume fail "
     "fold unfold apply"
     " check ghost for "},
    {"lemma", "a declaration (`fun`, `extern`, `pred`, `pure` or `lemma`)",
     " model import const struct fun extern pred pure lemma end "},
    {"name", "a name", " name model import under exact break continue const struct new "},
    {"logical", "a logical variable such as `#x`", " logical "},
    {"string", "a string", " string "},
    {"number", NULL, " number "},
    {"end", "the end of the input", " end "},
    {":=", "`:=`", " := = , ( . [ "},
    {"-", NULL, " - "},
    {")", "`)`", " ) ; "},
    {";", "`;`", " ; , . [ "},
    {"invariant", "a clause such as `invariant`", " invariant requires ensures decreases "},
    {"requires", "a clause such as `requires`",
     " under exact requires ensures fails also decreases "},
};

static const char *describe_expected(Words tokens) {
  Words phrases = {0};
  for (const TokenClass *class = classes; class < classes + COUNT_OF(classes); class ++) {
    if (!expects(tokens, class->witness)) continue;
    if (class->phrase) PUSH(&phrases, class->phrase);
    Words rest = {0};
    EACH (token, tokens)
      if (!among(*token, class->members)) PUSH(&rest, *token);
    tokens = rest;
  }
  EACH (token, tokens) PUSH(&phrases, format("`%s`", *token));
  return words_joined(phrases, "or");
}

void syntax_refuse(Parser *parser, Span span, const char *message) {
  parser->damaged = true;
  if (parser->stopped || span.begin < parser->quiet_until) return;
  refuse(parser->errors, "Syntax", span, "%s", message);
  const char *text = parser->source->text;
  parser->quiet_until = (uint32_t)(strchrnul(text + span.begin, '\n') - text) + 1;
  parser->stopped = errors_full(parser->errors);
}

static bool starts_line(const Parser *parser) {
  uint32_t from = parser->previous.end;
  return from && from <= parser->token.begin &&
         memchr(parser->source->text + from, '\n', parser->token.begin - from);
}

void syntax_error(Parser *parser, const char *found, Words expected) {
  if (parser->stopped || parser->token.begin < parser->quiet_until) return;
  Span span = parser->token;
  if (among(found, " <==> ") && expects(expected, "*")) {
    syntax_refuse(parser, span, "`<==>` does not chain: add brackets");
    return;
  }
  bool at_end = strcmp(found, "end") == 0;
  bool unended = expects(expected, ";") && starts_line(parser);
  Hint hint = unended ? (Hint){0} : habit_at(parser, found, expected);
  const char *message = format("expected %s, but found %s%s", describe_expected(expected),
                               at_end ? "the end of the input" : format("`%s`", excerpt(span)),
                               hint.text ? hint.text : "");
  // What is missing at the end of a line is shown there.
  if (at_end || unended) span.begin = span.end = parser->previous.end;
  syntax_refuse(parser, span, message);
  if (unended) hint.fix = quick_fix(span, ";", "add `;`");
  offer_fix(parser->errors, span, hint.fix);
}
