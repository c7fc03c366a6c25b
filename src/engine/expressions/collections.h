// The operators on lists, sets and maps, for eval.c.
#pragma once

#include "engine/expressions/eval.h"

bool is_collection_operator(ExprKind kind);
Term eval_collection_operator(Eval *eval, const Expr *expr, const Term *args);

// What `expr` gives for a collection of one type.
typedef Term (*OnCollection)(Eval *eval, const Expr *expr, Term collection, const Term *args);
// Needs `collection` to have one of the `types`, a bit for each, and takes each such case.
Term eval_by_type(Eval *eval, const Expr *expr, unsigned types, Term collection, const Term *args,
                  OnCollection operation);
enum { ANY_COLLECTION = 1U << TYPE_LIST | 1U << TYPE_SET | 1U << TYPE_MAP };
