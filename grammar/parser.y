/* The grammar of the language. One `expr` serves expressions and assertions; the checks that
   follow parsing tell them apart. syntax/parsing/parse.h describes the tree. */
%require "3.6"
%define api.pure full
%define api.prefix {cse_}
%define api.location.type {Span}
%define parse.error custom
%define parse.lac full
%locations
%param {Parser *parser}
%expect 0

%code requires {
#include "syntax/parsing/builder.h"
}

%code provides {
int next_token(CSE_STYPE *value, CSE_LTYPE *span, Parser *parser);
}

%code {
#include "base/region.h"
#include "syntax/load.h"

#undef yylex
#define yylex next_token

/* A link of an `else if` chain, the longest that there is, takes seven entries of the stack. */
#define YYMAXDEPTH (8 * (int)LIMIT_TREE_HEIGHT)

#define YYLLOC_DEFAULT(span, rhs, count)                                                           \
  ((span) = (Span){parser->source, (count) ? YYRHSLOC(rhs, 1).begin : YYRHSLOC(rhs, 0).end,        \
                   YYRHSLOC(rhs, count).end})

#define NODE(kind, span, ...)                                                                      \
  build_node(parser, kind, span, COUNT_OF(((Expr *[]){__VA_ARGS__})), (Expr *[]){__VA_ARGS__})
#define THROUGH(first, last) ((Span){parser->source, (first).begin, (last).end})
#define COMPARE(kind, span, left, left_span, sign, right, right_span)                                          \
  build_comparison(parser, NODE(kind, span, left, right), left_span, sign, right_span)
#define DECL (&parser->decl->decl)
#define CLAUSE(part, span, clause)                                                                 \
  Spec *spec = current_spec(parser, span);                                                         \
  spec->part.expr = build_clauses(parser, spec->part.expr, clause)

static void cse_error(const Span *span, Parser *parser, const char *message);
}

%union {
  Symbol symbol;
  Value value;
  Name name;
  Names names;
  Expr *expr;
  Exprs exprs;
  Stmt *stmt;
  Block block;
  StmtKind stmt_kind;
  LoopClauses loop;
}

%token END 0 "end"
%token A_FILE AN_EXPRESSION BINDINGS
%token <symbol> NAME "name" LOGICAL "logical" STRING "string" RET "ret" ERR "err"
%token <symbol> MODEL "model" IMPORT "import" UNDER "under" EXACT "exact"
%token <symbol> BREAK "break" CONTINUE "continue" CONST "const" FOR "for"
%token <symbol> STRUCT "struct" NEW_RECORD "new" EACH_OF "each" BY "by"
%token <value> NUMBER "number"
%token FUN "fun" EXTERN "extern" PRED "pred" PURE "pure" LEMMA "lemma"
%token ALSO "also" REQUIRES "requires" ENSURES "ensures" FAILS "fails"
%token DECREASES "decreases" INVARIANT "invariant"
%token SKIP "skip" IF "if" ELSE "else" WHILE "while" RETURN "return"
%token ASSERT "assert" ASSUME "assume" FAIL "fail"
%token FOLD "fold" UNFOLD "unfold" APPLY "apply" CHECK "check" GHOST "ghost"
%token FORALL "forall" EXISTS "exists" IN "in" IS "is"
%token NULL_VALUE "null" TRUE_VALUE "true" FALSE_VALUE "false" EMP "emp" ANYHEAP "anyheap"
%token POINTS_TO "|->" STAR "**" CASES "\\/" IMPLIES "==>" AND "&&" OR "||"
%token EQ "==" NE "!=" LE "<=" GE ">=" CONS "::" CONCAT "++" ASSIGN ":=" RANGE ".."
%token SHIFT_LEFT "<<" SHIFT_RIGHT ">>" IFF "<==>"

%type <name> name
%type <names> names parameters outs
%type <expr> expr atom call logical permission measure binder type path field
%type <exprs> exprs arguments logicals binders
%type <loop> loop_clauses
%type <stmt> stmt if_stmt range
%type <block> block stmts otherwise
%type <stmt_kind> testing naming

/* Loosest first. */
%precedence UNBOUNDED
%left "\\/"
%left "**"
%precedence BOUNDED
%precedence '?'
%nonassoc "<==>"
%right "==>"
%nonassoc "|->"
%left "||"
%left "&&"
%left "==" "!=" '<' "<=" '>' ">=" "in" "is" /* `build_comparison` refuses those that do not chain */
%right "::" "++"
%left '|'
%left '^'
%left '&'
%left "<<" ">>"
%left '+' '-'
%left '*' '/' '%'
%precedence UNARY
%precedence '[' '.'

%%

goal
  : A_FILE items
  | AN_EXPRESSION expr                 { PUSH(&parser->parsed.exprs, $2); }
  | BINDINGS
  | BINDINGS bindings
  ;

bindings: binding | bindings ',' binding;
binding: logical '=' expr              { PUSH(&parser->parsed.exprs, $1); PUSH(&parser->parsed.exprs, $3); };

/* Declarations. After an error, parsing goes on at the body if there is one, else at the next. */

items: %empty | items item;

item
  : "model" model_name ';'             { set_model(parser, @$, @2); }
  | "import" "string" ';'              { add_import(parser, (Name){$2, @2}); }
  | "const" name '=' expr ';'          { add_constant(parser, @$, $2, $4); }
  | "struct" name '{' names '}'        { add_struct(parser, @$, $2, $4); }
  | decl                               { end_decl(parser, @1); }
  | error                              { parser->lost_item = true; }
  ;

model_name: name | model_name '-' name | model_name '-' "number";

decl
  : function contract block            { DECL->body = $3; }
  | function damage block
  | "extern" "fun" name '(' parameters ')'
                                       { begin_decl(parser, DECL_EXTERN, $3, $5, (Names){0}); }
    specs ';'
  | "pred" name '(' parameters outs ')' '{' expr '}'
                                       { begin_decl(parser, DECL_PREDICATE, $2, $4, $5); DECL->definition.expr = $8; }
  | "pure" name '(' parameters ')'     { begin_decl(parser, DECL_PURE, $2, $4, (Names){0}); }
    contract '{' expr '}'              { DECL->value = $9; }
  ;

function
  : "fun" name '(' parameters ')'      { begin_decl(parser, DECL_FUNCTION, $2, $4, (Names){0}); }
  | "lemma" name '(' parameters ')'    { begin_decl(parser, DECL_LEMMA, $2, $4, (Names){0}); }
  ;

parameters: %empty { $$ = (Names){0}; } | names;
outs: %empty { $$ = (Names){0}; } | ';' parameters { $$ = $2; };

names
  : name                               { $$ = (Names){duplicate(&$1, sizeof $1), 1, 1}; }
  | names ',' name                     { $$ = $1; PUSH(&$$, $3); }
  ;

/* These words are keywords only where a name cannot stand. */
name
  : "name"                             { $$ = (Name){$1, @1}; }
  | "model"                            { $$ = (Name){$1, @1}; }
  | "import"                           { $$ = (Name){$1, @1}; }
  | "under"                            { $$ = (Name){$1, @1}; }
  | "exact"                            { $$ = (Name){$1, @1}; }
  | "break"                            { $$ = (Name){$1, @1}; }
  | "continue"                         { $$ = (Name){$1, @1}; }
  | "const"                            { $$ = (Name){$1, @1}; }
  | "struct"                           { $$ = (Name){$1, @1}; }
  | "new"                              { $$ = (Name){$1, @1}; }
  ;

contract
  : measure                            { DECL->decreases = $1; }
  | specs measure                      { DECL->decreases = $2; }
  ;

measure
  : %empty                             { $$ = NULL; }
  | "decreases" exprs                  { $$ = build_measure(parser, @2, $2); }
  ;

specs: spec | specs "also" spec;
spec: spec_kind clause | spec clause;

spec_kind
  : %empty                             { begin_spec(parser, SPEC_PLAIN, @$); }
  | "under"                            { begin_spec(parser, SPEC_UNDER, @$); }
  | "exact"                            { begin_spec(parser, SPEC_EXACT, @$); }
  ;

clause
  : "requires" expr                    { CLAUSE(requires, @$, $2); }
  | "ensures" expr                     { CLAUSE(ensures, @$, $2); }
  | "fails" expr                       { CLAUSE(fails, @$, $2); }
  ;

/* Statements. After an error, parsing goes on at the next `;` or brace. */

block
  : open stmts '}'                     { $$ = $2; }
  | open stmts damage '}'              { $$ = $2; }
  ;

open: '{'                              { yyerrok; };
damage: error                          { parser->damaged = true; };

stmts
  : %empty                             { $$ = (Block){0}; }
  | stmts stmt                         { $$ = $1; PUSH(&$$, $2); }
  | stmts range loop_clauses measure block
                                       { $$ = $1; PUSH(&$$, $2);
                                         PUSH(&$$, build_loop(parser, build_for(parser, $2), $3, $4, $5)); }
  | stmts damage ';'                   { yyerrok; }
  | stmts damage block otherwise
  ;

stmt
  : "skip" ';'                         { $$ = build_stmt(parser, STMT_SKIP, @$, NULL); }
  | names assign expr ';'              { $$ = build_assignment(parser, @$, $1, $3); }
  | names assign expr ',' exprs ';'    { $$ = build_parallel(parser, @$, $1, $3, $5); }
  | field assign expr ';'              { $$ = build_stmt(parser, STMT_ASSIGN, @$, NODE(EXPR_FIELD_WRITE, THROUGH(@1, @3), $1, $3)); }
  | "break" ';'                        { $$ = build_stmt(parser, STMT_BREAK, @$, NULL); }
  | "continue" ';'                     { $$ = build_stmt(parser, STMT_CONTINUE, @$, NULL); }
  | call ';'                           { $$ = build_stmt(parser, STMT_ASSIGN, @$, $1); }
  | if_stmt
  | "while" '(' expr ')' loop_clauses measure block
                                       { $$ = build_loop(parser, build_stmt(parser, STMT_WHILE, THROUGH(@1, @6), $3), $5, $6, $7); }
  | "return" ';'                       { $$ = build_stmt(parser, STMT_RETURN, @$, NULL); }
  | testing expr ';'                   { $$ = build_stmt(parser, $1, @$, $2); }
  | "return" expr ';'                  { $$ = build_stmt(parser, STMT_RETURN, @$, $2); }
  | naming call ';'                    { $$ = build_stmt(parser, $1, @$, $2); }
  | "check" expr ';'                   { $$ = build_asserting(build_stmt(parser, STMT_CHECK, @$, NULL), $2); }
  | "check" expr "by" block            { $$ = build_stmt(parser, STMT_CHECK_BY, THROUGH(@1, @2), $2); $$->body = $4; }
  | "ghost" block                      { $$ = build_stmt(parser, STMT_GHOST, @1, NULL); $$->body = $2; }
  ;

range: "for" '(' name "in" expr ".." expr ')'
                                       { $$ = build_range(parser, THROUGH(@3, @7), $3, NODE(EXPR_LIST, THROUGH(@5, @7), $5, $7)); };

/* What a statement may write to. */
field: path '.' name                   { $$ = build_field(parser, @$, $1, $3); };

path
  : name                               { $$ = build_leaf(parser, EXPR_VARIABLE, $1); }
  | call
  | field
  | path '[' expr ']'                  { $$ = NODE(EXPR_INDEX, @$, $1, $3); }
  | '(' expr ')'                       { $$ = $2; }
  ;

assign: ":=" | '='                     { syntax_refuse(parser, @1, "an assignment is written `:=`, not `=`"); };

testing: "assert" { $$ = STMT_ASSERT; } | "assume" { $$ = STMT_ASSUME; } | "fail" { $$ = STMT_FAIL; };
naming: "fold" { $$ = STMT_FOLD; } | "unfold" { $$ = STMT_UNFOLD; } | "apply" { $$ = STMT_APPLY; };

if_stmt
  : "if" '(' expr ')' block otherwise  { $$ = build_stmt(parser, STMT_IF, THROUGH(@1, @4), $3);
                                         $$->body = $5; $$->otherwise = $6; }
  ;

otherwise
  : %empty                             { $$ = (Block){0}; }
  | "else" block                       { $$ = $2; }
  | "else" if_stmt                     { $$ = (Block){duplicate(&$2, sizeof $2), 1, 1}; }
  ;

loop_clauses
  : %empty                             { $$ = (LoopClauses){0}; }
  | loop_clauses "invariant" expr      { $$ = $1; $$.invariant = build_clauses(parser, $1.invariant, $3); }
  | loop_clauses "requires" expr       { $$ = $1; $$.requires = build_clauses(parser, $1.requires, $3); }
  | loop_clauses "ensures" expr        { $$ = $1; $$.ensures = build_clauses(parser, $1.ensures, $3); }
  ;

/* Expressions and assertions. */

expr
  : "exists" '(' logicals ')' expr %prec UNBOUNDED
                                       { PUSH(&$3, $5); $$ = build_node(parser, EXPR_EXISTS, @$, $3.count, $3.items); }
  | expr "\\/" expr                    { $$ = build_chain(parser, EXPR_CASES, @$, $1, $3); }
  | expr "**" expr                     { $$ = build_chain(parser, EXPR_STAR, @$, $1, $3); }
  | "forall" '(' binders ')' expr %prec BOUNDED
                                       { $$ = build_binding(EXPR_FORALL, @$, $3, $5); }
  | "exists" '(' binders ')' expr %prec BOUNDED
                                       { $$ = build_binding(EXPR_EXISTS_IN, @$, $3, $5); }
  | "each" '(' binders ')' expr %prec BOUNDED
                                       { $$ = build_binding(EXPR_EACH, @$, $3, $5); }
  | expr '?' expr ':' expr %prec BOUNDED
                                       { $$ = NODE(EXPR_CONDITIONAL, @$, $1, $3, $5); }
  | expr "<==>" expr                   { $$ = NODE(EXPR_IFF, @$, $1, $3); }
  | expr "==>" expr                    { $$ = NODE(EXPR_IMPLIES, @$, $1, $3); }
  | expr "|->" permission expr         { $$ = build_cell(parser, @$, (Exprs){&$1, 1, 1}, $3, $4); }
  | '(' expr ',' exprs ')' "|->" permission expr
                                       { Exprs address = {&$2, 1, 1};
                                         EACH (part, $4) PUSH(&address, *part);
                                         $$ = build_cell(parser, @$, address, $7, $8); }
  | expr "||" expr                     { $$ = NODE(EXPR_OR, @$, $1, $3); }
  | expr "&&" expr                     { $$ = NODE(EXPR_AND, @$, $1, $3); }
  | expr "==" expr                     { $$ = COMPARE(EXPR_EQ, @$, $1, @1, @2, $3, @3); }
  | expr "!=" expr                     { $$ = COMPARE(EXPR_NE, @$, $1, @1, @2, $3, @3); }
  | expr '<' expr                      { $$ = COMPARE(EXPR_LT, @$, $1, @1, @2, $3, @3); }
  | expr "<=" expr                     { $$ = COMPARE(EXPR_LE, @$, $1, @1, @2, $3, @3); }
  | expr '>' expr                      { $$ = COMPARE(EXPR_GT, @$, $1, @1, @2, $3, @3); }
  | expr ">=" expr                     { $$ = COMPARE(EXPR_GE, @$, $1, @1, @2, $3, @3); }
  | expr "in" expr                     { $$ = COMPARE(EXPR_IN, @$, $1, @1, @2, $3, @3); }
  | expr "is" type                     { $$ = build_comparison(parser, build_is(@$, $1, $3), @1, @2, @3); }
  | expr "::" expr                     { $$ = NODE(EXPR_CONS, @$, $1, $3); }
  | expr "++" expr                     { $$ = NODE(EXPR_CONCAT, @$, $1, $3); }
  | expr '|' expr                      { $$ = NODE(EXPR_BIT_OR, @$, $1, $3); }
  | expr '^' expr                      { $$ = NODE(EXPR_BIT_XOR, @$, $1, $3); }
  | expr '&' expr                      { $$ = NODE(EXPR_BIT_AND, @$, $1, $3); }
  | expr "<<" expr                     { $$ = NODE(EXPR_SHIFT_LEFT, @$, $1, $3); }
  | expr ">>" expr                     { $$ = NODE(EXPR_SHIFT_RIGHT, @$, $1, $3); }
  | expr '+' expr                      { $$ = NODE(EXPR_ADD, @$, $1, $3); }
  | expr '-' expr                      { $$ = NODE(EXPR_SUB, @$, $1, $3); }
  | expr '*' expr                      { $$ = NODE(EXPR_MUL, @$, $1, $3); }
  | expr '/' expr                      { $$ = NODE(EXPR_DIV, @$, $1, $3); }
  | expr '%' expr                      { $$ = NODE(EXPR_MOD, @$, $1, $3); }
  | '-' expr %prec UNARY               { $$ = NODE(EXPR_NEG, @$, $2); }
  | '~' expr %prec UNARY               { $$ = NODE(EXPR_BIT_NOT, @$, $2); }
  | '!' expr %prec UNARY               { $$ = NODE(EXPR_NOT, @$, $2); }
  | expr '[' expr ']'                  { $$ = NODE(EXPR_INDEX, @$, $1, $3); }
  | expr '[' expr ".." expr ']'        { $$ = NODE(EXPR_SLICE, @$, $1, $3, $5); }
  | expr '[' expr ".." ']'             { $$ = NODE(EXPR_SUFFIX, @$, $1, $3); }
  | expr '[' ".." expr ']'             { $$ = NODE(EXPR_SLICE, @$, $1, build_literal(parser, @3, value_int(0)), $4); }
  | expr '.' name                      { $$ = build_field(parser, @$, $1, $3); }
  | atom
  ;

type
  : name                               { $$ = build_type(parser, $1, NULL); }
  | name '(' type ')'                  { $$ = build_type(parser, $1, $3); }
  ;

/* A binder is its quantifier, with its body still to come. */
binder
  : "logical" "in" expr                { $$ = NODE(EXPR_FORALL, @$, $3, NULL); $$->name = $1; }
  | "logical" "in" expr ".." expr      { $$ = NODE(EXPR_FORALL, @$, $3, $5, NULL); $$->name = $1; }
  ;

binders
  : binder                             { $$ = (Exprs){0}; PUSH(&$$, $1); }
  | binders ',' binder                 { $$ = $1; PUSH(&$$, $3); }
  ;

atom
  : "null"                             { $$ = build_literal(parser, @$, value_null()); }
  | "true"                             { $$ = build_literal(parser, @$, value_bool(true)); }
  | "false"                            { $$ = build_literal(parser, @$, value_bool(false)); }
  | "number"                           { $$ = build_literal(parser, @$, $1); }
  | "string"                           { $$ = build_literal(parser, @$, value_str($1)); }
  | '[' arguments ']'                  { $$ = build_node(parser, EXPR_LIST, @$, $2.count, $2.items); }
  | '(' expr ')'                       { $$ = $2; }
  | name                               { $$ = build_leaf(parser, EXPR_VARIABLE, $1); }
  | "ret"                              { $$ = build_leaf(parser, EXPR_RESULT, (Name){$1, @1}); }
  | "err"                              { $$ = build_leaf(parser, EXPR_RESULT, (Name){$1, @1}); }
  | "emp"                              { $$ = build_node(parser, EXPR_EMP, @$, 0, NULL); }
  | "anyheap"                          { $$ = build_node(parser, EXPR_ANYHEAP, @$, 0, NULL); }
  | "new" name '(' arguments ')'       { $$ = build_named(parser, @$, $2, $4, (Exprs){0}); $$->kind = EXPR_NEW; }
  | logical
  | call
  ;

call
  : name '(' arguments ')'             { $$ = build_named(parser, @$, $1, $3, (Exprs){0}); }
  | name '(' arguments ';' arguments ')'
                                       { $$ = build_named(parser, @$, $1, $3, $5); }
  ;

permission: %empty { $$ = NULL; } | '{' expr '}' { $$ = $2; };
logical: "logical"                     { $$ = build_leaf(parser, EXPR_LOGICAL, (Name){$1, @1}); };

logicals
  : logical                            { $$ = (Exprs){0}; PUSH(&$$, $1); }
  | logicals ',' logical               { $$ = $1; PUSH(&$$, $3); }
  ;

arguments: %empty { $$ = (Exprs){0}; } | exprs;

exprs
  : expr                               { $$ = (Exprs){0}; PUSH(&$$, $1); }
  | exprs ',' expr                     { $$ = $1; PUSH(&$$, $3); }
  ;

%%

/* Bison's name for a token, without the quotes around a single character. */
static const char *token_name(yysymbol_kind_t token) {
  const char *name = yysymbol_name(token);
  return *name == '\'' ? format("%c", name[1]) : name;
}

Words grammar_keywords(void) {
  Words words = {0};
  for (int token = YYSYMBOL_YYUNDEF + 1; token < YYNTOKENS; token++) {
    const char *name = yysymbol_name((yysymbol_kind_t)token);
    bool varies = token == YYSYMBOL_NAME || token == YYSYMBOL_LOGICAL || token == YYSYMBOL_STRING ||
                  token == YYSYMBOL_NUMBER;
    if (!varies && *name >= 'a' && *name <= 'z') PUSH(&words, name);
  }
  return words;
}

static int yyreport_syntax_error(const yypcontext_t *context, Parser *parser) {
  yysymbol_kind_t tokens[YYNTOKENS];
  int count = yypcontext_expected_tokens(context, tokens, YYNTOKENS);
  Words expected = {0};
  for (int i = 0; i < count; i++) PUSH(&expected, token_name(tokens[i]));
  syntax_error(parser, token_name(yypcontext_token(context)), expected);
  return 0;
}

/* Called only when the stack is full. */
static void cse_error(const Span *span, Parser *parser, const char *message) {
  (void)span;
  (void)message;
  parser_stop(parser, "Limit", too_tall());
}
