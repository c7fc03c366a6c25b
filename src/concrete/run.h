// The concrete interpreter: the meaning of the language, and the judge of every witness.
#pragma once

#include "report/result.h"

typedef enum {
  RUN_OK,
  RUN_ERROR,
  RUN_MISSING,
  RUN_DROPPED, // by a false `assume`, or for want of an input
  RUN_EXTERN,  // it reached a function with no body
  RUN_LIMIT,   // it passed a stated limit
  RUN_REFUSED, // the input is at fault, and `diagnostics` says how
  RUN_PAUSED,  // as `pause_before` asked
} RunOutcome;

typedef enum {
  CONTRACT_UNCHECKED,
  CONTRACT_KEPT,
  CONTRACT_BROKEN,
  CONTRACT_INAPPLICABLE, // the input satisfies no precondition
  CONTRACT_UNDECIDED,    // the run or the check did not finish
} Contract;

// Is told of each call, the outermost too, as it starts and returns, and of each `any()`.
typedef struct RunObserver {
  void (*enters)(struct RunObserver *self, const Expr *call, const Value *args, const Heap *heap);
  void (*leaves)(struct RunObserver *self, Value result, const Heap *heap);
  void (*takes_input)(struct RunObserver *self);
} RunObserver;

typedef struct {
  bool check;            // check the called function's specifications against the run
  bool find_leaks;       // fill in `leaks`
  uint64_t max_steps;    // 0 for LIMIT_RUN_STEPS
  Values watched;        // the addresses whose `events` are wanted
  uint64_t pause_before; // the number of a move, from 1; or 0 to run to the end
  bool keeps_output;     // fill in `output`
  RunObserver *observer; // or NULL
} RunOptions;

// The calls that were active, outermost first, then the expression or the statement itself.
// That of an event or a leak leaves out the middle of a very deep recursion.
typedef VEC(Span) Backtrace;

// An action allocated or freed a watched address.
typedef struct {
  const char *note;
  Backtrace where;
} RunEvent;

// A call that is under way. It is within the statement `at`, or about to start it; or at its end.
typedef struct {
  const Decl *function;
  const Stmt *at;
  Value *variables; // within the `values` of its pause
} PausedCall;

// A run between two moves. A move is the interpreter's smallest step: it applies one operator, say,
// or assigns a value. The next belongs to `stmt` or to `expr`; with neither, it ends the function.
typedef struct {
  const Decl *function;
  const Stmt *stmt;
  const Expr *expr;
  Values values; // the input's arguments, then each active call's variables and pending operands
  const Value *variables; // those of `function`, within `values`
  VEC(PausedCall) calls;
} RunPause;

typedef struct {
  Value address;
  Backtrace where; // it was allocated
} RunLeak;

typedef struct {
  RunOutcome outcome;
  Value value;         // the result, or the error value
  const char *kind;    // of a fault
  const char *message; // for people, unless it returned
  const char *detail;  // the figures in the message of a fault, or NULL
  Backtrace where;     // it stopped, unless it returned
  ConcreteAtoms initial_heap, heap;
  const Value *faulty_args; // of the action that faulted, or NULL
  const Expr *faulty_action;
  Values faulty_addresses; // the one that its error names, and the allocation that it was to use
  uint64_t moves;
  RunPause pause;
  Contract contract;
  // How it was broken: Postcondition, Leak, or the kind of the fault that it does not allow.
  // `broken_message` also says why it is undecided or inapplicable.
  const char *broken_kind, *broken_message;
  Span broken_span;
  VEC(RunLeak) leaks; // live allocations that a run that returned can no longer reach
  VEC(RunEvent) events;
  Diagnostics diagnostics;
  Values inputs;        // that `any()` gives in turn
  Text output;          // a line for each `print`
  const Decl *function; // that was called
  const Value *args;
} Run;

// Past the end of `input->allocs`, allocations return addresses unlike the numbers of the input.
Run run_program(const Program *program, const Witness *input, RunOptions options);

// As an assertion that `--heap` accepts.
const char *heap_show(const Model *model, ConcreteAtoms atoms);
