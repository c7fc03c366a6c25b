// The definition of a predicate in disjunctive normal form, and its parts as text.
#pragma once

#include "base/text.h"
#include "syntax/ast.h"

typedef VEC(const char *) Phrases;

typedef struct {
  const Expr *expr;
  bool negated; // it is a test, and the case is where it is false
} Conjunct;

typedef struct {
  VEC(Conjunct) conjuncts;
  const Expr *child; // the first instance of the predicate itself; NULL in a base case
} Case;
typedef VEC(Case) Cases;

// It stops at some number above SHAPE_CASES. It sets no `child`.
Cases cases_of(const Decl *definition);

// The predicate itself, if it is alone in its group. Otherwise one with the same parameters whose
// body has the other members written out, so that it names the predicate directly; or NULL.
const Decl *direct_definition(const Program *program, const Decl *predicate);

// A name like `hint` that the program does not have.
const char *unused_decl_name(const Program *program, const char *hint);
// The name of each variable, by slot, in an array that the caller may change.
const char **variable_names(const Decl *definition);
const char *instance_text(const Decl *predicate, const char *const *args);
const char *instance_ins_text(const Decl *predicate, const char *const *args);
// The expression with `names`, by slot, for the variables of the definition that it stands in.
const char *renamed_text(const Expr *expr, const char *const *names);
const char *conjunct_text(Conjunct conjunct, const char *const *names);
const char *phrases_joined(Phrases phrases, const char *separator);
