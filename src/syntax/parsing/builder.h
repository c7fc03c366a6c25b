// What grammar/lexer.l and grammar/parser.y call, and the state that they share.
#pragma once

#include "syntax/parsing/parse.h"

typedef struct {
  const Source *source;
  Errors *errors;
  Goal goal;
  Parsed parsed;
  size_t node_allowance;
  ParsedDecl *decl; // the one being parsed
  void *scanner;
  uint32_t offset;        // of the next byte to scan
  Span token, previous;   // the last two tokens
  Span statement;         // the first token after the last `;` or brace
  VEC(uint32_t) brackets; // the offsets of those that are open
  size_t open_braces;     // among `brackets`
  bool started, stopped;  // once stopped, the rest of the input is dropped without a word
  uint32_t quiet_until;   // a syntax error before this offset only follows from another
  bool damaged;           // the declaration being parsed has an error
  bool lost_item;         // something between declarations was skipped
  size_t check_depth;     // in a `check`, how many brackets were open at its keyword; else 0
  size_t headers;         // the keywords that were met that start a declaration, `extern` aside
} Parser;

// Tokens. Those that can be malformed report it, and give a value all the same.

Value token_number(Parser *parser, const char *text, size_t length);
Symbol token_string(Parser *parser, const char *text, size_t length);
// Whether a bracket follows the token, with a `..` of its own. No call has one, so `for` is a
// keyword exactly there.
bool token_starts_range(const Parser *parser);
// Whether `(#x in …)` follows the token, with a `..` of its own or before a body. No call does.
bool token_starts_binder(const Parser *parser);
// Whether the token stands in a `check`, before a `{`. If so, it ends what is checked.
bool token_starts_proof(Parser *parser);
bool token_starts_field(const Parser *parser); // whether a word follows
void token_end_statement(Parser *parser);
void token_open(Parser *parser);
void token_close(Parser *parser);
// Whether the token, which starts a declaration or ends the file, must wait for a `}` that is
// missing. If so, that brace is reported and closed.
bool token_needs_brace(Parser *parser);
void token_stray(Parser *parser);
// An error in the current token, after which its line yields no other syntax error.
void token_error(Parser *parser, const char *message);
void parser_stop(Parser *parser, const char *kind, const char *message);

// `expected` holds the grammar's names of the tokens that would have done, and `found` of this one.
void syntax_error(Parser *parser, const char *found, Words expected);
void syntax_refuse(Parser *parser, Span span, const char *message);

// The tree.

Expr *build_leaf(Parser *parser, ExprKind kind, Name name);
Expr *build_literal(Parser *parser, Span span, Value value);
Expr *build_node(Parser *parser, ExprKind kind, Span span, size_t count, Expr *const *args);
// `left ** right` or `left \/ right`, flattened.
Expr *build_chain(Parser *parser, ExprKind kind, Span span, Expr *left, Expr *right);
// Joins a repeated clause to the `earlier` ones, or NULL.
Expr *build_clauses(Parser *parser, const Expr *earlier, Expr *clause);
Expr *build_named(Parser *parser, Span span, Name name, Exprs ins, Exprs outs);
Expr *build_cell(Parser *parser, Span span, Exprs address, Expr *permission, Expr *value);
// An EXPR_IS with no operand yet.
Expr *build_type(Parser *parser, Name type, const Expr *element);
Expr *build_is(Span span, Expr *operand, Expr *type);
// `comparison`, or the chain that it continues. The spans of its operands hold any brackets.
Expr *build_comparison(Parser *parser, Expr *comparison, Span left, Span sign, Span right);
// Nests the binders, the first outermost.
Expr *build_binding(ExprKind kind, Span span, Exprs binders, Expr *body);
Expr *build_field(Parser *parser, Span span, Expr *record, Name field);
Expr *build_measure(Parser *parser, Span span, Exprs parts);

typedef struct {
  const Expr *invariant, *requires, *ensures; // each may be NULL
} LoopClauses;

Stmt *build_stmt(Parser *parser, StmtKind kind, Span span, const Expr *expr);
Stmt *build_assignment(Parser *parser, Span span, Names targets, const Expr *value);
Stmt *build_parallel(Parser *parser, Span span, Names targets, Expr *first, Exprs others);
// The two statements of a `for`. The range is built before the loop's body.
Stmt *build_range(Parser *parser, Span span, Name counter, const Expr *bounds);
Stmt *build_for(Parser *parser, const Stmt *range);
Stmt *build_loop(Parser *parser, Stmt *loop, LoopClauses clauses, const Expr *measure, Block body);
Stmt *build_asserting(Stmt *stmt, const Expr *assertion);

void begin_decl(Parser *parser, DeclKind kind, Name name, Names ins, Names outs);
void begin_spec(Parser *parser, SpecKind kind, Span span);
Spec *current_spec(Parser *parser, Span clause); // which now reaches to the end of `clause`
void end_decl(Parser *parser, Span span);
void set_model(Parser *parser, Span line, Span name);
void add_constant(Parser *parser, Span span, Name name, const Expr *value);
void add_struct(Parser *parser, Span span, Name name, Names fields);
void add_import(Parser *parser, Name path);
