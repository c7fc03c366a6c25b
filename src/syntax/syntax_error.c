// Syntax errors, in the words of someone who has not read the grammar.
#include "base/text.h"
#include "syntax/builder.h"

#include <ctype.h>
#include <string.h>

// Where `witness` is expected, so is every token of `members`, and `phrase` stands for them all.
typedef struct {
  const char *witness, *phrase, *members;
} TokenClass;

static const TokenClass classes[] = {
    {"*", NULL, " ** \\/ ? ==> |-> || && == != < <= > >= in is :: ++ + - * / % [ "},
    {"null", "an expression",
     " name model import under exact logical number string null true false ret err emp anyheap"
     " forall exists ( [ - ! "},
    {"skip", "a statement",
     " name model import under exact skip if while return assert assume fail fold unfold apply"
     " check ghost "},
    {"lemma", "a declaration (`fun`, `extern`, `pred`, `pure` or `lemma`)",
     " model import fun extern pred pure lemma end "},
    {"name", "a name", " name model import under exact "},
    {"logical", "a logical variable such as `#x`", " logical "},
    {"string", "a string", " string "},
    {"number", NULL, " number "},
    {"end", "the end of the input", " end "},
    {":=", "`:=`", " := = "},
};

static const char *const keywords[] = {
    "model",    "import",  "fun",    "extern", "pred",   "pure",      "lemma",
    "requires", "ensures", "fails",  "also",   "if",     "else",      "while",
    "skip",     "return",  "assert", "assume", "fail",   "fold",      "unfold",
    "apply",    "check",   "ghost",  "forall", "exists", "invariant", "decreases"};

// Words that start a statement or a declaration in other languages.
static const struct {
  const char *words, *hint;
} foreign[] = {
    {" var let int const local auto ", "; variables are not declared: write `x := 1;`"},
    {" for do loop foreach ", "; the only loop is `while (test) { ... }`"},
    {" break continue goto ", "; a loop ends by its test or by `return`"},
    {" elif elsif elseif ", "; did you mean `else if`?"},
    {" def fn func function proc method void ", "; a function starts with `fun`"},
    {" predicate ", "; did you mean `pred`?"},
    {" include use ", "; did you mean `import`?"},
};

static bool among(const char *word, const char *words) {
  return strstr(words, format(" %s ", word)) != NULL;
}

static bool has(Words words, const char *word) {
  EACH (other, words)
    if (strcmp(*other, word) == 0) return true;
  return false;
}

static const char *describe_expected(Words tokens) {
  Words phrases = {0};
  for (const TokenClass *class = classes; class < classes + COUNT_OF(classes); class ++) {
    if (!has(tokens, class->witness)) continue;
    if (class->phrase) PUSH(&phrases, class->phrase);
    Words rest = {0};
    EACH (token, tokens)
      if (!among(*token, class->members)) PUSH(&rest, *token);
    tokens = rest;
  }
  EACH (token, tokens) PUSH(&phrases, format("`%s`", *token));
  return words_joined(phrases, "or");
}

// Which keyword the word at `span` was meant to be, or "".
static const char *keyword_hint(Span span) {
  const char *word = span_text(span);
  Words all = {.items = (const char **)keywords, .count = COUNT_OF(keywords)};
  if (!isalpha((unsigned char)*word) || has(all, word)) return "";
  for (size_t i = 0; i < COUNT_OF(foreign); i++)
    if (among(word, foreign[i].words)) return foreign[i].hint;
  return strlen(word) > 2 ? suggestion(word, all) : "";
}

static const char *hint(const Parser *parser, const char *found, Words expected) {
  bool at_target = has(expected, ":="), after_operand = has(expected, "*");
  if (strcmp(found, "=") == 0 || strcmp(found, ":=") == 0)
    return at_target || has(expected, "skip") || has(expected, "null") ? ""
                                                                       : "; to compare, write `==`";
  if (at_target && among(found, " ++ + - * / ")) return "; write the update out: `x := x + 1;`";
  if (at_target && strcmp(found, "[") == 0) return "; lists are values: `xs := update(xs, i, v);`";
  if (among(found, " ret err ") && has(expected, "name"))
    return format("; `%s` is reserved for specifications", found);
  if (isalpha((unsigned char)*found) && !among(found, " name logical number string end ") &&
      has(expected, "name") && !has(expected, "null"))
    return format("; `%s` is a keyword, and cannot be a name", found);
  if (strcmp(found, "name") == 0 && after_operand && among(span_text(parser->token), " and or "))
    return "; the connectives are `&&` and `||`";
  const char *own = strcmp(found, "name") == 0 && !at_target ? keyword_hint(parser->token) : "";
  if (*own) return own;
  // `retrun x` and `whlie (x) {` go wrong only after the word.
  return at_target || strcmp(found, "{") == 0 ? keyword_hint(parser->statement) : "";
}

void syntax_refuse(Parser *parser, Span span, const char *message) {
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
  if (among(found, " == != < <= > >= in is ") && has(expected, "*")) {
    syntax_refuse(parser, span,
                  "comparisons do not chain: write `a < b && b < c`, or add brackets");
    return;
  }
  bool at_end = strcmp(found, "end") == 0;
  const char *message = format("expected %s, but found %s%s", describe_expected(expected),
                               at_end ? "the end of the input" : format("`%s`", excerpt(span)),
                               hint(parser, found, expected));
  // What is missing at the end of a line is shown there.
  if (at_end || (has(expected, ";") && starts_line(parser)))
    span.begin = span.end = parser->previous.end;
  syntax_refuse(parser, span, message);
}
