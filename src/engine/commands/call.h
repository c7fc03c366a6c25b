// Calls: by the callee's triples, or by executing it in place.
#pragma once

#include "engine/assertions/consume.h"
#include "engine/commands/triple.h"

typedef struct {
  const State *state;
  const Expr *expr;
  const Term *args;
} Call;

// One use of a postcondition, as the driver sees it.
struct Use {
  const Call *call;
  const Triple *triple;
  const Postcondition *post;
  const Match *match; // of the precondition
  // Set once the postcondition is being produced:
  Map env;
  Term value;
};

// The paper's call rule: consumes a precondition, and produces its postconditions. OX needs one
// precondition to hold in each case of the state. UX follows every case in which one can.
void call_by_triples(Engine *engine, const Call *call, Triples triples, Results *out);

// What `consume` needs to take the triple's precondition from the caller.
Demand triple_demand(const Engine *engine, const Call *call, const Triple *triple);

// A recursive call after a choice of path counts against the unrolling bound.
void call_in_place(Engine *engine, const Call *call, Results *out);

// Calls as the driver does, or else by `call_default`.
void execute_call(Engine *engine, const State *state, const Expr *call, const Term *args,
                  Results *out);

// `call(f, …)`: splits the path by the function that `f`, the first of `args`, names.
void execute_dispatch(Engine *engine, const State *state, const Expr *dispatch, const Term *args,
                      Results *out);

// A proof uses the callee's specifications if it has any. Otherwise the callee is executed in
// place, and a path that reaches an extern ends.
void call_default(Engine *engine, const State *state, const Expr *call, const Term *args,
                  Results *out);
