// The parser, and the unchecked tree that it builds. That tree differs from a checked one thus:
// - every `name(…)` is an EXPR_NAMED whose `index` counts the arguments before the `;`;
// - so is `|->`, with no name: `index` counts the address, and `natural` says a permission follows;
// - a comparison's `index` is the offset of its last operand, with any brackets around that;
// - an EXPR_EXISTS has its variables as operands, before its body;
// - an assignment's `targets` are indices into its declaration's `assigned`;
// - a clause that was left out is NULL, and a statement has one Assertion at most.
#pragma once

#include "syntax/ast.h"
#include "syntax/errors.h"

typedef struct {
  Symbol text;
  Span span;
} Name;
typedef VEC(Name) Names;
typedef VEC(Expr *) Exprs;

typedef struct {
  Decl decl;
  Names parameters;
  VEC(Symbol) assigned; // each target of each assignment
  bool damaged;         // by a syntax error: only its name and its parameters are to be trusted
} ParsedDecl;
typedef VEC(ParsedDecl *) ParsedDecls;

typedef struct {
  Name model; // its text is NULL if the file names none
  Names imports;
  ParsedDecls decls;
  Constants constants;
  Structs structs;
  Exprs exprs;       // GOAL_EXPRESSION: one. GOAL_BINDINGS: each variable, then its value
  size_t node_count; // expressions and statements
  bool complete;     // no error can have hidden a declaration, an import or the model
} Parsed;

typedef enum { GOAL_FILE, GOAL_EXPRESSION, GOAL_BINDINGS } Goal;

// `nodes_before` have been spent of LIMIT_TREE_NODES.
Parsed parse(const Source *source, Goal goal, size_t nodes_before, Errors *errors);

// Every word that is a token of its own, though some may also be names.
Words grammar_keywords(void);

// Copies the operands.
Expr *expr_new(ExprKind kind, Span span, size_t count, Expr *const *args);
Expr *expr_literal(Span span, Value value);
