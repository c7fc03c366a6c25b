// Run-time checking of a function's specifications.
#pragma once

#include "concrete/run.h"

// A specification whose precondition holds, with the values of its variables.
typedef struct {
  const Spec *spec;
  Value *slots;
} Promise;

typedef struct {
  const Model *model;
  const Decl *function;
  Heap *heap;
  uint64_t max_steps; // of each of the two checks
  VEC(Promise) promises;
  const char *undecided; // why some promises may be missing, or NULL
  const Expr *unmet;     // a conjunct of a precondition that failed, or NULL
} ContractCheck;

// Before the run: finds each way in which a precondition describes the whole heap.
// `bindings` is indexed by slot, and is unbound where the input gives no value.
void contract_enter(ContractCheck *check, const Value *args, const Value *bindings);
// After it: fills in `run->contract` and the fields that explain it.
void contract_leave(const ContractCheck *check, Run *run);
