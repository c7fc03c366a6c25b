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

// Adds a path with no value, unless `state` is NULL.
void paths_add(Results *paths, const State *state);
Results one_path(const State *state);
// Records that the results from index `from` on came out of one fork, if there are several.
void results_count_choice(Results *results, size_t from);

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
  bool of_triple;       // a postcondition raised it, and `expr` is the call
  const State *in_loop; // as it was before a loop's frame came back, if one did
  const Pc *before;     // the path just before the check
  Term guard;           // the check fails
  const char *rule;     // of the model, if an action raised it
  Term operands;        // what it checks, as the program gave it: not simplified by the path
  const Term *args;     // of an undefined operator whose operands hold calls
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
  Map env;              // in which `inner` is read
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

typedef struct Advisor Advisor;
typedef struct Continuation Continuation;
typedef struct Match Match;
typedef struct Scheduler Scheduler;
typedef struct Traits Traits;
typedef struct Use Use;

// Where the drivers differ. Any member may be NULL, but UX `consume` needs `abduces` and `aliases`.
// One that gives a state gives the one to go on with, and NULL drops the path.
typedef struct {
  // Executes a call in place of `call_default`.
  void (*call)(Engine *engine, const State *state, const Expr *call, const Term *args,
               Results *results);
  // Sees a path that has come back from `callee`, which was executed in place.
  Result (*returned)(Engine *engine, const Frame *callee, Result result);
  // These see each use of a postcondition: before it is produced, and how the call ends.
  const State *(*uses)(Engine *engine, const Use *use);
  void (*used)(Engine *engine, const Use *use, Exit *end);

  // Concludes the branches of an action taken from `state`, in place of `conclude_action`.
  void (*branches)(Engine *engine, const State *state, const Expr *action, const Term *args,
                   Branches branches, Results *results);
  // Before a fix is produced, and before a branch that takes two inputs for one is followed.
  const State *(*abduces)(Engine *engine, const State *state, const Fix *fix);
  const State *(*aliases)(Engine *engine, const State *state, const Branch *branch);

  // Whether to evaluate a call-free expression one operator at a time, forking at `&&` and `? :`.
  bool (*stepwise)(Engine *engine, const Expr *expr);
  // Before a strict operator is applied, which keeps the path; after a test, whose value was
  // `condition`; and after a statement that has no block.
  const State *(*operands)(Engine *engine, const State *state, const Expr *expr, const Term *args);
  const State *(*tested)(Engine *engine, const State *state, const Expr *test, Term condition,
                         bool taken);
  const State *(*completed)(Engine *engine, const State *state, const Stmt *stmt);
  // The notes of the merge of `a`, where `test` holds, and `b`; NULL to keep the paths apart.
  const void *(*merge_notes)(const Engine *engine, Term test, Result a, Result b);
  // Sees all the paths that have completed a statement, or an iteration of a loop.
  void (*join)(Engine *engine, const Stmt *stmt, Results paths);
} Driver;

// Sees each path that comes to one statement.
typedef struct Watch {
  const Stmt *stmt;
  void (*sees)(struct Watch *self, const State *state);
} Watch;

struct Engine {
  const Model *model;
  Mode mode;
  // Use specifications, invariants and ghost code. Otherwise calls and loops are just executed.
  bool proving;
  bool *skipped_alias; // for the model's steps: not NULL if the driver drops every aliased branch
  bool merging;        // join paths again after an `if` and after a call
  size_t unroll, max_steps, max_depth;
  size_t max_bytes;  // of the region
  uint64_t max_fuel; // the value of `fuel_used` at which to stop, or 0
  size_t max_paths;  // at one point of the program, or 0 for any number
  Driver driver;
  void *context;           // the driver's
  Scheduler *scheduler;    // NULL if all paths go on together
  Watch *watch;            // or NULL
  struct Logbook *logbook; // or NULL

  Advisor *advisor; // suggests lemmas to the search, or is NULL
  Traits *traits;   // what is known of predicates without unfolding them, or NULL
  // The pure functions translated so far, by declaration. Copies of an engine share them; one that
  // changes either of the next two fields needs its own.
  Table *functions;
  const Group *opaque; // pure functions of which nothing is to be assumed
  bool doubts_specs;   // assume no pure function's specification

  Continuation *continuation; // what follows the construct that is being executed
  Exits exits;
  // The paths that are leaving the body of the innermost loop: true by `continue`, false by
  // `break`.
  Results jumps;
  VEC(Problem) problems;
  // Why paths were left unexplored, each reason once. A proof records only one, which is `cut`.
  VEC(const char *) cuts;
  const char *cut;
  bool stopped;      // a budget has run out: every path ends where it is
  uintptr_t stack;   // where the C stack was when the engine was made
  size_t steps;      // commands executed
  size_t undecided;  // branches dropped in UX because the solver could not decide them
  uint32_t searches; // for unfoldings, so far
  bool *spared;      // for `pc_admits_sparingly`: not NULL while a search may have other moves left
};

Engine engine_new(const Model *model, Mode mode, size_t unroll);

// Work so far, in steps and in the work of the logic layer and the solver. Unlike time, it is the
// same on every run of the same input.
uint64_t fuel_used(const Engine *engine);

// Counts a step. False once the steps, the fuel, the memory or the stack have run out.
bool engine_step(Engine *engine);
void engine_stop(Engine *engine, const char *why);
// Stops if there are too many paths at one point.
void engine_count_paths(Engine *engine, size_t paths);
// Leaves a path unexplored. In a proof, that makes the verdict unknown unless it is infeasible.
void engine_cut(Engine *engine, const State *state, const char *why);

// As `pc_admits`, with what the search under way lets it spare.
Possibility engine_admits(const Engine *engine, const Pc *pc, Term fact, Effort effort);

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
