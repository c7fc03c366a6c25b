// Which struct or field a name means in a file. A file's own declarations hide those that it
// imports, so a library may gain a struct without harm to the programs that use it.
#pragma once

#include "syntax/resolution/resolve.h"

typedef struct {
  const Struct *record;
  size_t position;
} Member;

// Refuses duplicates within a file, and every struct under a model that has no records.
void check_structs(Resolver *resolver);
// Refuses what stands at `span`, unless the model has records.
bool model_has_records(Resolver *resolver, Span span);

// Whether `call`, an EXPR_NAMED, names a struct and not something else of that name.
bool names_struct(Resolver *resolver, const Expr *call);
// The struct that `use` names. NULL, with an error, if there is none or it is not clear which.
const Struct *find_struct(Resolver *resolver, const Expr *use);
// The field that `use`, an EXPR_FIELD, names. In `p.Node.next` it makes `p` the operand. False,
// with an error, if there is none or it is not clear which.
bool find_member(Resolver *resolver, Expr *use, Member *member);
