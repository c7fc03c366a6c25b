// Call-free expressions as terms, with the conditions for being defined kept apart.
#pragma once

#include "engine/engine.h"

// Evaluation gets past `expr` only where `holds`; otherwise it is an error of that kind.
typedef struct {
  Term holds;
  const char *kind;
  const Expr *expr;
} Check;

// The variable of a quantifier, over a range or else over `set`, and those around it.
typedef struct Binder {
  Term index, from, to;
  const struct Binder *outer;
  Term set;
} Binder;

// That `body` holds for every value of that one variable.
Term binder_close(const Binder *binder, Term body);

// An application of a pure function, which is evaluated where `reached` holds.
typedef struct {
  const Expr *call;
  const Term *args;
  Term reached;
  const Binder *binders;
} Application;
typedef VEC(Application) Applications;

typedef struct {
  Engine *engine;
  const Pc *pc;
  Map env, entry;
  Term guard;                 // short-circuiting gets this far; NULL for always
  VEC(Check) checks;          // in the order of evaluation
  Applications *applications; // where to record them, or NULL
  Term outer; // with `applications` or `given`: what an enclosing evaluation has passed
  const Binder *binders;
  Term given; // a pure function's `requires`, if it has logical variables; or NULL
} Eval;

Eval eval_in(Engine *engine, const State *state, Map env);

// Adds to `eval->checks`.
Term eval_expr(Eval *eval, const Expr *expr);
// Adds a check; and one that the operand has that type, giving it coerced.
void eval_need(Eval *eval, Term condition, const char *kind, const Expr *expr);
Term eval_typed(Eval *eval, Type type, Term operand, const Expr *expr);
// As `eval_expr`, for a strict operator whose operands have been evaluated.
Term eval_operator(Eval *eval, const Expr *expr, const Term *args);
// Normalises a term of no known type, since its type is what evaluation needs. In UX an input
// stays a variable even where the path has fixed it, so that a fault shows which inputs it is
// about.
Term with_known_type(const Eval *eval, Term term);
// The value of an operator that takes Ints or Rats, where it is defined.
Term numeric_value(ExprKind kind, Term a, Term b);
// The test of `expr is T` on a value.
Term eval_type_test(const Expr *expr, Term value);

typedef struct {
  Term value, defined;
} Denotation;

// These leave `eval->checks` alone.
Denotation denote(const Eval *eval, const Expr *expr);
// That an expression, or an assertion that is not spatial, is defined and true.
Term holds(const Eval *eval, const Expr *expr);
// The values of the first `count` operands, and in `*defined` that they all are.
Term *denote_operands(const Eval *eval, const Expr *expr, size_t count, Term *defined);

// That `value` matches. Binds the pattern's variables in `eval->env`.
Term match_pattern(Eval *eval, const Pattern *pattern, Term value);

Map env_of_arguments(const Decl *decl, const Term *args);
Map env_without(Map env, Slots slots);
// Gives a fresh variable to each of `slots` that has no value.
Map env_complete(Map env, const Decl *decl, Slots slots);
