// Syntax errors, in the words of someone who has not read the grammar.
#include "syntax/builder.h"

#include <ctype.h>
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

static const char keywords[] =
    " fun extern pred pure lemma requires ensures fails also decreases invariant if else while skip"
    " return assert assume fail fold unfold apply check ghost forall exists in is null true false"
    " emp anyheap ret err ";

// Words that start a statement or a declaration in other languages.
static const struct {
  const char *words, *hint;
} foreign[] = {
    {" var let int local auto ", "; variables are not declared: write `x := 1;`"},
    {" for do loop foreach ",
     "; the loops are `while (test) { ... }` and `for (i in a..b) { ... }`"},
    {" goto ", "; the jumps are `break`, `continue` and `return`"},
    {" const ", "; a constant is written `const N = 1;`, outside any function"},
    {" struct record class ", "; a record is declared `struct Node { value, next }`"},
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

static bool is_keyword(Span span) { return among(span_text(span), keywords); }

// Which keyword the word at `span` was meant to be, or "".
static const char *misspelling_hint(Span span) {
  const char *word = span_text(span);
  if (!isalpha((unsigned char)*word) || strlen(word) < 3 || is_keyword(span)) return "";
  Words all = {0};
  for (const char *at = keywords + 1; *at; at = strchr(at, ' ') + 1)
    PUSH(&all, format("%.*s", (int)strcspn(at, " "), at));
  PUSH(&all, "model");
  PUSH(&all, "import");
  return suggestion(word, all);
}

// For a statement or a declaration that starts as in another language; or "".
static const char *foreign_hint(Span first) {
  const char *after = first.source->text + first.end;
  if (strchr(":,", after[strspn(after, " \t")])) return ""; // the target of an assignment
  for (size_t i = 0; i < COUNT_OF(foreign); i++)
    if (among(span_text(first), foreign[i].words)) return foreign[i].hint;
  return "";
}

// For a keyword in the place of a name; or "".
static const char *reserved_hint(const Parser *parser, const char *found, Words expected) {
  Span word = among(found, " := = ") ? parser->previous : parser->token;
  bool as_name =
      word.begin != parser->token.begin || (has(expected, "name") && !has(expected, "null"));
  if (!as_name || !is_keyword(word)) return "";
  return format("; `%s` is a keyword, and cannot be a name", span_text(word));
}

static const char *punctuation_hint(const Parser *parser, const char *found, Words expected) {
  bool at_target = has(expected, ":="), before_body = has(expected, "{");
  if (among(found, " := = ") && has(expected, ".") && !has(expected, "*"))
    return "; lists are values: `xs := update(xs, i, v);`";
  if (among(found, " := = ") && (has(expected, ")") || has(expected, ";") || before_body))
    return "; to compare, write `==`";
  if (at_target && among(found, " ++ + - * / ")) return "; write the update out: `x := x + 1;`";
  if (before_body && among(found, " ; "))
    return "; a clause does not end with `;`, and a body stands in braces";
  if (among(span_text(parser->token), " and or ")) return "; the connectives are `&&` and `||`";
  if (among(found, " return ") && among(span_text(parser->previous), " { "))
    return "; the body of a predicate or a pure function is one expression";
  return "";
}

static const char *hint(const Parser *parser, const char *found, Words expected) {
  const char *text = foreign_hint(parser->statement);
  if (!*text) text = reserved_hint(parser, found, expected);
  if (!*text) text = punctuation_hint(parser, found, expected);
  if (*text || has(expected, "string")) return text;
  // `retrun x` and `whlie (x) {` go wrong only after the word.
  return misspelling_hint(has(expected, ":=") || among(found, " { ") ? parser->statement
                                                                     : parser->token);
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
  if (among(found, " <==> ") && has(expected, "*")) {
    syntax_refuse(parser, span, "`<==>` does not chain: add brackets");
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
