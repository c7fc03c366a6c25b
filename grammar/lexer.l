/* The tokens of the language. The input is a Source: valid UTF-8 whose lines all end with \n. */
%option reentrant bison-bridge bison-locations prefix="cse_" extra-type="Parser *"
%option 8bit full never-interactive nodefault warn
%option noyywrap noinput nounput noyyalloc noyyrealloc noyyfree

%top{
#include "parser.h"
#define YYSTYPE CSE_STYPE
#define YYLTYPE CSE_LTYPE
}

%{
#include "base/region.h"
#include "syntax/load.h"

/* The test that the fuzzer generates every token defines this. */
#ifndef TRACE_TOKEN
#define TRACE_TOKEN(rule, text)
#endif

#define YY_DECL static int scan(YYSTYPE *yylval_param, YYLTYPE *yylloc_param, yyscan_t yyscanner)
#define YY_USER_ACTION                                                                             \
  TRACE_TOKEN(yy_act, yytext);                                                                     \
  yyextra->token.begin = yyextra->offset;                                                          \
  yyextra->token.end = yyextra->offset += (uint32_t)yyleng;

#define WORD(kind)                                                                                 \
  yylval->symbol = intern_bytes(yytext, (size_t)yyleng);                                           \
  return kind

/* Supplies the braces that the declaration before left open, then scans the keyword again. */
#define DECLARATION(kind)                                                                          \
  if (!token_needs_brace(yyextra)) return kind;                                                    \
  yyextra->token.end = yyextra->offset = yyextra->token.begin;                                     \
  yyless(0);                                                                                       \
  return '}'

#define BAD_STRING(message)                                                                        \
  token_error(yyextra, message);                                                                   \
  yylval->symbol = intern("");                                                                     \
  return STRING
%}

ID        [A-Za-z_][A-Za-z0-9_]*
NUMBER    [0-9]+(\.[0-9]+)?
IN_STRING [^"\\\n]|\\.
/* Also the non-breaking, typographic, zero-width and ideographic spaces, and a stray byte-order mark. */
BLANK     [ \t\n\f\v]|\xC2\xA0|\xE2\x80[\x80-\x8B\xAF]|\xE2\x81[\x9F\xA0]|\xE3\x80\x80|\xEF\xBB\xBF
CURLY     \xE2\x80[\x98-\x9F]
CHARACTER [\x00-\xBF]|[\xC0-\xFF][\x80-\xBF]*

%%

{BLANK}+                     |
"//".*                       |
"/*"([^*]|\*+[^*/])*\*+"/"   ;
"/*"        parser_stop(yyextra, "Syntax", "unterminated comment: this `/*` has no `*/`"); return END;

"fun"       DECLARATION(FUN);
"extern"    DECLARATION(EXTERN);
"pred"      DECLARATION(PRED);
"pure"      DECLARATION(PURE);
"lemma"     DECLARATION(LEMMA);
"model"     WORD(MODEL);
"import"    WORD(IMPORT);
"under"     WORD(UNDER);
"exact"     WORD(EXACT);
"break"     WORD(BREAK);
"continue"  WORD(CONTINUE);
"const"     WORD(CONST);
"for"       WORD(token_starts_range(yyextra) ? FOR : NAME);
"each"      WORD(token_starts_binder(yyextra) ? EACH_OF : NAME);
"by"        WORD(token_starts_proof(yyextra) ? BY : NAME);
"struct"    WORD(STRUCT);
"new"       WORD(NEW_RECORD);
"also"      return ALSO;
"requires"  return REQUIRES;
"ensures"   return ENSURES;
"fails"     return FAILS;
"decreases" return DECREASES;
"invariant" return INVARIANT;
"skip"      return SKIP;
"if"        return IF;
"else"      return ELSE;
"while"     return WHILE;
"return"    return RETURN;
"assert"    return ASSERT;
"assume"    return ASSUME;
"fail"      return FAIL;
"fold"      return FOLD;
"unfold"    return UNFOLD;
"apply"     return APPLY;
"check"     yyextra->check_depth = yyextra->brackets.count; return CHECK;
"ghost"     return GHOST;
"forall"    return FORALL;
"exists"    return EXISTS;
"in"        return IN;
"is"        return IS;
"null"      return NULL_VALUE;
"true"      return TRUE_VALUE;
"false"     return FALSE_VALUE;
"emp"       return EMP;
"anyheap"   return ANYHEAP;
"ret"       WORD(RET);
"err"       WORD(ERR);
{ID}        WORD(NAME);
#{ID}       WORD(LOGICAL);

{NUMBER}    yylval->value = token_number(yyextra, yytext, (size_t)yyleng); return NUMBER;
[0-9]+([xXbB]|(\.[0-9]+)?[eE]|_)[0-9][0-9A-Fa-f_]*|0[xX][0-9A-Fa-f]+ {
  token_error(yyextra, "a number is written in plain decimal digits, such as `255` or `0.5`");
  yylval->value = value_null();
  return NUMBER;
}

\"{IN_STRING}*\"  yylval->symbol = token_string(yyextra, yytext, (size_t)yyleng); return STRING;
\"{IN_STRING}*\\? {
  BAD_STRING(strstr(yytext, "\xE2\x80\x9D")
                 ? "unterminated string: a curly quote does not end it; write a straight `\"`"
                 : "unterminated string: it needs a closing `\"` on the same line");
}
{CURLY}([^"\n\xE2]*({CURLY}|\"))? {
  BAD_STRING("a curly quote: write a string between straight quotes, `\"`");
}

"|->"|"↦"   return POINTS_TO;
"**"|"∗"    return STAR;
"\\/"|"∨"   return CASES;
"!="|"≠"    return NE;
"<="|"≤"    return LE;
">="|"≥"    return GE;
"=="        return EQ;
"==>"       return IMPLIES;
"<==>"      return IFF;
"&&"        return AND;
"||"        return OR;
"::"        return CONS;
"++"        return CONCAT;
":="        return ASSIGN;
".."        return RANGE;
"<<"        return SHIFT_LEFT;
">>"        return SHIFT_RIGHT;
[(\[{]      token_open(yyextra); return *yytext;
[)\]}]      token_close(yyextra); return *yytext;
";"         token_end_statement(yyextra); return ';';
"."         if (token_starts_field(yyextra)) return '.'; token_stray(yyextra); return CSE_error;
[-+*/%<>!?:,=&|^~] return *yytext;

{CHARACTER} token_stray(yyextra); return CSE_error;
<<EOF>> {
  yyextra->token.begin = yyextra->token.end = yyextra->offset;
  return token_needs_brace(yyextra) ? '}' : END;
}

%%

/* The scanner's few buffers come from the C heap, and go when the source is parsed. */
void *yyalloc(yy_size_t size, yyscan_t scanner) { return yyrealloc(NULL, size, scanner); }

void *yyrealloc(void *memory, yy_size_t size, yyscan_t scanner) {
  (void)scanner;
  if (!(memory = realloc(memory, size))) region_exhausted();
  return memory;
}

void yyfree(void *memory, yyscan_t scanner) {
  (void)scanner;
  free(memory);
}

/* The first token tells the grammar its goal. */
int next_token(YYSTYPE *value, YYLTYPE *span, Parser *parser) {
  static const int goals[] = {
      [GOAL_FILE] = A_FILE, [GOAL_EXPRESSION] = AN_EXPRESSION, [GOAL_BINDINGS] = BINDINGS};
  *span = parser->previous = parser->token;
  if (!parser->started) {
    parser->started = true;
    return goals[parser->goal];
  }
  if (parser->stopped) return END;
  int token = scan(value, span, parser->scanner);
  char last = parser->previous.end ? parser->source->text[parser->previous.end - 1] : ';';
  if (last == ';' || last == '{' || last == '}') parser->statement = parser->token;
  parser->headers += token == FUN || token == PRED || token == PURE || token == LEMMA;
  *span = parser->token;
  return token;
}

Parsed parse(const Source *source, Goal goal, size_t nodes_before, Errors *errors) {
  Parser parser = {.source = source, .errors = errors, .goal = goal, .token.source = source};
  parser.node_allowance = nodes_before < LIMIT_TREE_NODES ? LIMIT_TREE_NODES - nodes_before : 0;
  if (source->internal) parser.node_allowance = SIZE_MAX;
  yylex_init_extra(&parser, &parser.scanner);
  yy_scan_bytes(source->text, (int)source->length, parser.scanner);
  cse_parse(&parser);
  yylex_destroy(parser.scanner);
  parser.parsed.complete =
      !parser.stopped && !parser.lost_item && parser.headers == parser.parsed.decls.count;
  return parser.parsed;
}
