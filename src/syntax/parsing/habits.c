#include "syntax/parsing/habits.h"

#include "syntax/resolution/doubts.h"

#include <ctype.h>
#include <string.h>

typedef struct {
  const Parser *parser;
  const char *found;
  Words expected;
} Mistake;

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

bool among(const char *word, const char *words) {
  return strstr(words, format(" %s ", word)) != NULL;
}

bool expects(Words expected, const char *token) {
  EACH (other, expected)
    if (strcmp(*other, token) == 0) return true;
  return false;
}

static bool is_keyword(Span span) { return among(span_text(span), keywords); }

static const char *text_at(Span span) { return span.source->text + span.begin; }

static Hint advice(const char *text) { return (Hint){text, NULL}; }

// As `int f(`, with a word that is not meant to start a declaration of another kind.
static bool starts_like_a_function(Mistake at) {
  static const char *const others[] = {"pred", "pure", "lemma", "extern"};
  Span word = at.parser->token;
  const char *text = text_at(word);
  return expects(at.expected, "lemma") && among(at.found, " name ") &&
         text[strcspn(text, "(=;{\n")] == '(' && !among(span_text(word), " predicate ") &&
         !nearest_word(span_text(word), others, COUNT_OF(others));
}

static bool is_name_byte(char byte) { return isalnum((unsigned char)byte) || byte == '_'; }

// Puts `fun` for all that stands between `first` and the function's name, as `static int *`.
static const QuickFix *fun_for_types(Span first) {
  const char *text = text_at(first);
  size_t length = strcspn(text, "(");
  while (length && isspace((unsigned char)text[length - 1])) length--;
  while (length && is_name_byte(text[length - 1])) length--;
  first.end = first.begin + (uint32_t)length;
  return quick_fix(first, "fun ", "write `fun`");
}

// For a statement or a declaration that starts as in another language.
static Hint foreign_start(Mistake at) {
  Span first = at.parser->statement;
  const char *after = first.source->text + first.end;
  if (strchr(":,", after[strspn(after, " \t")])) return (Hint){0}; // the target of an assignment
  if (starts_like_a_function(at))
    return (Hint){"; a function starts with `fun`, and names no types",
                  fun_for_types(at.parser->token)};
  for (size_t i = 0; i < COUNT_OF(foreign); i++)
    if (among(span_text(first), foreign[i].words)) return advice(foreign[i].hint);
  return (Hint){0};
}

static Hint keyword_as_name(Mistake at) {
  const Parser *parser = at.parser;
  Span word = among(at.found, " := = ") ? parser->previous : parser->token;
  bool as_name = word.begin != parser->token.begin ||
                 (expects(at.expected, "name") && !expects(at.expected, "null"));
  if (!as_name || !is_keyword(word)) return (Hint){0};
  return advice(format("; `%s` is a keyword, and cannot be a name", span_text(word)));
}

// For an operator on values that stands between the last two `|->`.
static Hint joint_of_cells(Span arrow) {
  Span between = {arrow.source, arrow.begin, arrow.begin};
  while (between.begin > 0) {
    between.begin--;
    if (!strncmp(text_at(between), "|->", 3) || !strncmp(text_at(between), "↦", strlen("↦"))) break;
  }
  Span joint = last_sign(between, "||");
  if (joint.source) return (Hint){"; between assertions, write `\\/`", replacement(joint, "\\/")};
  joint = last_sign(between, "&&");
  if (!joint.source) joint = last_sign(between, "*");
  return (Hint){"; cells are joined by `**`", joint.source ? replacement(joint, "**") : NULL};
}

static Hint memory_as_in_c(Mistake at) {
  Span token = at.parser->token, arrow = token;
  if (among(at.found, " > ") && token.begin) arrow.begin--;
  arrow.end = arrow.begin + 2;
  if (among(at.found, " - > ") && !strncmp(text_at(arrow), "->", 2)) {
    const char *field = text_at(arrow) + 2;
    int length = 0;
    while (is_name_byte(field[length])) length++;
    bool is_long_arrow = arrow.begin && field[-3] == '-';
    if (length && !isdigit((unsigned char)*field) && !is_long_arrow)
      return (Hint){format("; a field is written `.%.*s`, also behind a pointer", length, field),
                    replacement(arrow, ".")};
    return (Hint){"; a cell is written `a |-> v`, and an implication `==>`", NULL};
  }
  if (among(at.found, " * ") && (expects(at.expected, "null") || expects(at.expected, "skip")))
    return advice("; memory is read with `lookup` and written with `mutate`");
  if (among(at.found, " := = ") && expects(at.expected, ".") && !expects(at.expected, "*"))
    return advice("; write memory with `mutate(a, i, v);`, and change a list with "
                  "`xs := update(xs, i, v);`");
  if (among(at.found, " |-> ") && expects(at.expected, "*")) return joint_of_cells(token);
  return (Hint){0};
}

static Hint logic_as_in_dafny(Mistake at) {
  const char *previous = span_text(at.parser->previous), *token = span_text(at.parser->token);
  if (among(previous, " forall exists ") && expects(at.expected, "(")) {
    const char *name = among(at.found, " name logical ") ? token + (*token == '#') : "i";
    return advice(format("; a quantifier names its range: `%s (#%s in 0..n) F`", previous, name));
  }
  if (among(at.found, " | ") && expects(at.expected, "null"))
    return advice("; the length of a list is `len(xs)`");
  if (!expects(at.expected, "{")) return (Hint){0};
  if (among(token, " returns : ")) return advice("; the result is `ret`, and has no declared type");
  if (among(token, " modifies reads "))
    return advice("; a function may use the memory that its `requires` owns");
  return (Hint){0};
}

static Hint punctuation(Mistake at) {
  const Parser *parser = at.parser;
  bool before_body = expects(at.expected, "{"), at_end = expects(at.expected, ")");
  if (among(at.found, " := = ") && (at_end || expects(at.expected, ";") || before_body))
    return (Hint){"; to compare, write `==`", replacement(parser->token, "==")};
  if (expects(at.expected, ":=") && among(at.found, " ++ + - * / "))
    return advice("; write the update out: `x := x + 1;`");
  if (before_body && among(at.found, " ; "))
    return advice("; a clause does not end with `;`, and a body stands in braces");
  if (among(span_text(parser->token), " and or "))
    return (Hint){"; the connectives are `&&` and `||`",
                  replacement(parser->token, *text_at(parser->token) == 'a' ? "&&" : "||")};
  if (among(at.found, " return ") && among(span_text(parser->previous), " { "))
    return advice("; the body of a predicate or a pure function is one expression");
  bool typed = among(at.found, " : * ") ||
               among(span_text(parser->previous), " int long char bool float double struct const ");
  if (typed && at_end && !expects(at.expected, "*") && !parser->open_braces)
    return advice("; a parameter has no declared type: write `requires n is Int`");
  return (Hint){0};
}

// `retrun x` and `whlie (x) {` go wrong only after the word.
static Hint misspelt_keyword(Mistake at) {
  bool earlier = expects(at.expected, ":=") || among(at.found, " { ");
  Span span = earlier ? at.parser->statement : at.parser->token;
  const char *word = span_text(span);
  if (expects(at.expected, "string") || !isalpha((unsigned char)*word) || strlen(word) < 3 ||
      is_keyword(span))
    return (Hint){0};
  Words all = {0};
  for (const char *next = keywords + 1; *next; next = strchr(next, ' ') + 1)
    PUSH(&all, format("%.*s", (int)strcspn(next, " "), next));
  PUSH(&all, "model");
  PUSH(&all, "import");
  const char *meant = nearest_word(word, all.items, all.count);
  return meant ? (Hint){suggestion(word, all), replacement(span, meant)} : (Hint){0};
}

Hint habit_at(const Parser *parser, const char *found, Words expected) {
  static Hint (*const habits[])(Mistake) = {foreign_start,     keyword_as_name, memory_as_in_c,
                                            logic_as_in_dafny, punctuation,     misspelt_keyword};
  Hint hint = {0};
  for (size_t i = 0; !hint.text && i < COUNT_OF(habits); i++)
    hint = habits[i]((Mistake){parser, found, expected});
  return hint;
}
