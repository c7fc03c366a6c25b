// What one condition says of another, as far as the way they are written shows.
#pragma once

#include "syntax/ast.h"

// An expression or an assertion that holds, or a Bool that is false.
typedef struct {
  const Expr *expr;
  bool truth;
} Premise;

// What is taken for granted in one branch of `\/`, `==>` or `? :`.
Premise branch_premise(const Expr *branching, size_t branch);

// Whether the premise decides the test of a conjunct that is `==>`, `? :` or `||`. If so, `*rest`
// is the operand to which the conjunct then comes down, or NULL if it simply holds.
bool premise_decides(Premise premise, const Expr *conjunct, const Expr **rest);
