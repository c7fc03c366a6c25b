// Concrete evaluation of call-free expressions, in code and in annotations.
#pragma once

#include "syntax/ast.h"

// What a run or a check may still spend, and why its last evaluation gave no value.
typedef struct {
  uint64_t steps, max_steps;
  const char *steps_message;
  size_t outside_bytes;   // in use beside the region
  const char *stack_base; // of the C stack
  const Expr *culprit;    // the expression that had no value
  const char *kind;       // its error kind, if it is undefined
  const char *reason;     // why it is undefined, or the limit that it passed
  Value *pairs;           // recent lists of two items, to be shared; or NULL
  bool over_limit;        // it may have a value, but that is out of reach
} Evaluator;

#define EVALUATOR(limit)                                                                           \
  ((Evaluator){.max_steps = (limit), .stack_base = __builtin_frame_address(0)})

// Each gives false, with `over_limit` and `reason` set, past its limit.
bool pass_limit(Evaluator *evaluator, const char *reason); // always
bool out_of_steps(Evaluator *evaluator);                   // always
bool memory_is_left(Evaluator *evaluator);
bool stack_is_left(Evaluator *evaluator);
static inline bool spend_steps(Evaluator *evaluator, uint64_t steps) {
  evaluator->steps += steps;
  return evaluator->steps <= evaluator->max_steps || out_of_steps(evaluator);
}

bool undefined(Evaluator *evaluator, const Expr *expr, const char *kind, const char *reason);
bool require_bool(Evaluator *evaluator, const Expr *operand, Value value);

// Gives `value` as the result, unless it passes a limit.
bool deliver(Evaluator *evaluator, Value value, Value *result);

// Whether an operator of lists also has a meaning for a set or a map of that type.
bool is_keyed_access(ExprKind kind, Type type);
// Whether it is an operation on sets or maps, `count` or `perm`; and the value of one.
bool is_on_collections(const Expr *expr, const Value *operands);
bool apply_to_collections(Evaluator *evaluator, const Expr *expr, const Value *operands,
                          Value *result);

// For a run, which releases no memory while it lasts.
void share_pairs(Evaluator *evaluator);
// The value of an operator that evaluates all of its operands.
bool apply_operator(Evaluator *evaluator, const Expr *expr, const Value *operands, Value *result);

// Whether the operator evaluates its later operands only if its first one asks for them.
bool is_lazy(const Expr *expr);
// The operand that gives the value of a lazy operator, or NULL if `*test` is changed to that value.
const Expr *select_operand(const Expr *expr, Value *test);

// `slots` are the variables of the declaration that owns `expr`.
bool evaluate(Evaluator *evaluator, const Expr *expr, Value *slots, Value *result);
bool evaluate_pure_call(Evaluator *evaluator, const Expr *call, const Value *args, Value *result);
