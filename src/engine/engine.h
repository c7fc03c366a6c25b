// The symbolic engine (paper, section 5): what one analysis of one function shares.
#pragma once

#include "base/table.h"
#include "engine/state.h"

typedef struct Engine Engine;

// A path on which an expression has a value.
typedef struct {
  const State *state;
  Term value;
} Result;
typedef VEC(Result) Results;

// A path that has left its function, or is leaving it.
typedef struct {
  Outcome outcome; // OUTCOME_OK is a return
  const State *state;
  Term value; // the result or the error value
  Span span;  // in the function of `state->frame`
  // Of a fault:
  const char *kind;
  const Expr *expr;     // the action, the call, the undefined expression or the test
  bool undefined;       // it is an undefined expression, which an enclosing `is` turns into false
  const State *in_loop; // as it was before a loop's frame came back, if one did
  const Pc *before;     // the path just before the check
  Term guard;           // the check fails
} Exit;
typedef VEC(Exit) Exits;

// A condition on which a split might let a choice be made, for a failure up to that conjunct.
typedef struct {
  Term condition;
  uint64_t conjunct;
} Hint;
#define ANY_CONJUNCT UINT64_MAX // the choice is the assertion's own, and not a predicate's

enum { CONJUNCT = 1 << 20 }; // the progress of consuming one conjunct of an assertion

// Why an assertion could not be consumed.
typedef struct {
  const State *origin;  // the state that was tried
  const State *state;   // what was left of it at the failing conjunct
  const Expr *conjunct; // of the assertion itself; NULL for a leak
  const Expr *inner;    // the conjunct that failed, perhaps in a predicate being folded
  Term goal;            // what could not be proved; NULL if memory is absent or left over
  Term address;         // the first in of what is absent
  const Expr *guessed;  // a predicate whose open ins no instance could give; or NULL
  VEC(Hint) hints;
  const char *limit; // why the attempt was cut short, if it was
  bool leak;
  uint64_t progress;
} Mismatch;

// A proof obligation that failed.
typedef struct {
  const char *kind;
  Span span;
  const char *message;
  const State *state;
  const Mismatch *mismatch; // or NULL
  const Exit *fault;        // that the specification does not allow, or NULL
  bool on_entry;            // it is read in the scope of a specification
  bool at_conjunct;         // it is best shown at the conjunct that failed
} Problem;

typedef struct Match Match;
typedef struct Traits Traits;

// Where the drivers differ. Any member may be NULL.
typedef struct {
  // Executes a call in place of `call_default`.
  void (*call)(Engine *engine, const State *state, const Expr *call, const Term *args,
               Results *results);
  // Concludes the branches of an action taken from `state`, in place of `conclude_action`.
  void (*branches)(Engine *engine, const State *state, const Expr *action, const Term *args,
                   Branches branches, Results *results);
  // Whether to evaluate a call-free expression one operator at a time, forking at `&&` and `? :`.
  bool (*stepwise)(Engine *engine, const Expr *expr);
  // These give the state to go on with: before a strict operator is applied, and after a test.
  const State *(*operands)(Engine *engine, const State *state, const Expr *expr, const Term *args);
  const State *(*tested)(Engine *engine, const State *state, const Expr *test, bool taken);
  // The notes of the merge of `a`, where `test` holds, and `b`; NULL to keep the paths apart.
  const void *(*merge_notes)(Term test, const void *a, const void *b);
  // Sees the paths that have completed a statement, and may merge or drop them.
  void (*join)(Engine *engine, const Stmt *stmt, States *states);
  // Sees each use of a specification, between its precondition and its postcondition.
  void (*specified_call)(Engine *engine, const Expr *call, const Match *match);
} Driver;

struct Engine {
  const Model *model;
  Mode mode;
  // Use specifications, invariants and ghost code. Otherwise calls and loops are just executed.
  bool proving;
  bool merging; // join paths again after an `if` and after a call
  size_t unroll, max_steps, max_depth;
  size_t max_paths; // at one point of the program, or 0 for any number
  Driver driver;
  void *context; // the driver's

  Traits *traits; // what is known of predicates without unfolding them, or NULL
  // The pure functions translated so far, by declaration. Copies of an engine share them; one that
  // changes either of the next two fields needs its own.
  Table *functions;
  const Group *opaque; // pure functions of which nothing is to be assumed
  bool doubts_specs;   // assume no pure function's specification

  Exits exits;
  VEC(Problem) problems;
  const char *cut;   // why a path was left unexplored, if one was
  bool stopped;      // a budget has run out: every path ends where it is
  size_t steps;      // commands executed
  size_t undecided;  // branches dropped in UX because the solver could not decide them
  uint32_t searches; // for unfoldings, so far
};

Engine engine_new(const Model *model, Mode mode, size_t unroll);

// Counts a step. False once a budget has run out.
bool engine_step(Engine *engine);
void engine_stop(Engine *engine, const char *why);
// Stops if there are too many paths at one point.
void engine_count_paths(Engine *engine, size_t paths);
// Leaves a path unexplored. In a proof, that makes the verdict unknown unless it is infeasible.
void engine_cut(Engine *engine, const State *state, const char *why);

// The state with `guard` assumed, or NULL if that is infeasible. A guard that the solver cannot
// decide is kept in OX, and dropped in UX.
const State *engine_narrow(Engine *engine, const State *state, Term guard);

// Forks on a test that is known to be a Bool. Either side may come out NULL.
typedef struct {
  const State *then, *otherwise;
} Fork;
Fork engine_fork(Engine *engine, const State *state, Term condition, const Expr *test, bool ghost);

// Raises the error that `fault` describes where `holds` is false, and gives the path that goes on.
const State *engine_check(Engine *engine, const State *state, Term holds, Exit fault);

// The call in the outermost function through which `span` was reached, or `span` itself.
Span outermost_span(const State *state, Span span);

// Why a model aborted.
const char *abort_reason(const Branch *branch);
// Why the solver gave this answer, if it is UNDECIDED; or NULL.
const char *undecided_because(Possibility answer);
