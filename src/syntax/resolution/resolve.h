// Resolves names, gives variables their slots, and refuses what stands in the wrong place.
#pragma once

#include "base/table.h"
#include "syntax/resolution/names.h"

// Where an expression stands, which decides what it may name.
typedef enum {
  PLACE_CODE,
  PLACE_INPUT, // the text of an option
  PLACE_GHOST, // a ghost statement, or a loop's invariant or measure
  PLACE_DEFINITION,
  PLACE_REQUIRES, // or a declaration's measure
  PLACE_ENSURES,
  PLACE_FAILS,
} Place;

typedef struct {
  const Program *program;
  Errors *errors;
  Table variables; // by Symbol: its Variable, for the last declaration to use the name
  // By the index of a declaration: the list of uses that it was last added to.
  const Decls **last_listed;
  Decl *decl;
  Decls *uses; // of `decl`: where what is named now is listed
  Place place;
  size_t height; // of the walk through the tree
  bool too_tall;
  size_t made;                 // expressions that the source does not spell out
  struct StructIndex *structs; // made at its first use
  bool in_assertion;           // so `_` may stand for a new variable
  const Expr *first_blank;     // the first `#_` of the specification or the definition, or NULL
  Diagnostics warnings;
} Resolver;

void resolve_decl(Resolver *resolver, ParsedDecl *parsed);

// These take trees from the parser, which only the checked program holds as constant.
void resolve_expr(Resolver *resolver, const Expr *expr, Place place);
void resolve_assertion(Resolver *resolver, const Expr *expr, Place place);
// `expr` is a `name(…)` that must name a declaration of this kind; a predicate takes its ins alone.
void resolve_reference(Resolver *resolver, const Expr *expr, DeclKind kind, Place place);

// A value within the expression that is being resolved.
void resolve_operand(Resolver *resolver, Expr *expr);
// Sets `has_call` and `spatial` from the expression's kind and its operands.
void summarise(Expr *expr);
// The file of the program whose names the text at `span` uses.
const Source *resolver_file(const Resolver *resolver, Span span);

// Goes down a level of the tree, unless that passes the limit. The caller comes back up.
bool resolver_descend(Resolver *resolver, Span span);

// The slot of a variable of the declaration, which is made if it is new.
Slot declare_variable(Resolver *resolver, Symbol name);
// Makes the name of a resolved binder mean its variable, and in a second call what it meant before.
typedef struct Variable Variable;
void swap_binder(Resolver *resolver, const Expr *binder, Variable **other);
Slot decl_add_slot(Decl *decl, Symbol name);
void decl_add_expr(Decl *decl, Expr *expr);

// Turns `name(…)` or `|->`, whose operands are not yet resolved, into what it means there.
void resolve_named(Resolver *resolver, Expr *expr);
void resolve_declared(Resolver *resolver, Expr *expr, DeclKind kind);
// Lists the functions that an EXPR_DISPATCH may reach, once its operands are resolved.
void resolve_callees(Resolver *resolver, Expr *dispatch);

// Counts expressions that the source does not spell out. False, with an error, past the limit.
bool resolver_make(Resolver *resolver, size_t count, Span span);

// Refuses the constants that are not made of literals and operators, or lie on a cycle.
void check_constants(Resolver *resolver);
// Replaces `use`, a name of the constant, by its value as the parser would give it.
void expand_constant(Resolver *resolver, Expr *use, const Constant *constant);
