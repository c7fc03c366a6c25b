// What a path remembers besides its state, so that its end can be judged and blamed. This is the
// driver's `State.notes`.
#pragma once

#include "biabduce/analysis.h"

typedef enum {
  TURN_TEST,     // `expr` had the value `outcome`, whether or not there was a choice
  TURN_TRIPLE,   // the call `expr` followed the postcondition with the number `outcome`
  TURN_CASE,     // the path was split by the memory model, or within an assertion: by no test
  TURN_NO_ROUND, // the loop of `expr` ran no round; it began after `outcome` turns
} TurnKind;

// One step of a path's route.
typedef struct Turn {
  TurnKind kind;
  const Expr *expr;
  uint32_t outcome;
  Term about;  // the condition, or the values that decided it
  bool chosen; // of TURN_NO_ROUND: other inputs would have had a round
  const Frame *frame;
  uint32_t length; // of the route, with this turn
  const struct Turn *earlier;
} Turn;

// An order comparison that was evaluated where `where` holds. Each of its outcomes has an edge.
typedef struct Comparison {
  int64_t key; // of its expression; it does not depend on the function's place in its program
  ExprKind kind;
  Term left, right;
  Term where;
  bool asserted;
  uint32_t length;
  const struct Comparison *earlier;
} Comparison;

// A test whose two sides were merged, where `where` holds.
typedef struct Merge {
  Term where, test;
  const struct Merge *earlier;
} Merge;

// An allocation, and the action or the summarised call that made it.
typedef struct {
  Term address;
  const Frame *frame;
  const Expr *expr;
  bool reported; // as a leak of a callee
} Origin;

// Code outside the program, of which the path has assumed something.
typedef struct Assumption {
  Symbol name;
  const Expr *call;
  Term question, answer; // if the answer may depend on its arguments alone; else NULL
  const struct Assumption *earlier;
} Assumption;

// A call of the library whose result it is a fault of this kind to use.
typedef struct Refusal {
  const char *kind;
  const Frame *frame;
  const struct Refusal *earlier;
} Refusal;

// The end of a call that was executed in place, and that allocated.
typedef struct Return {
  const Frame *frame;
  Result result;
  const struct Return *earlier;
} Return;

// The state at a call of an extern that may take memory away.
typedef struct Handover {
  const State *state;
  const struct Handover *earlier;
} Handover;

typedef struct {
  Term variable;
  Symbol local;
} Name;

// That each of `aliases` equals another input, or else that `atom` lay beside `memory`.
typedef struct {
  Terms aliases;
  const Memory *memory;
  Atom atom;
} Supposition;

typedef struct {
  const Turn *turns;
  const Comparison *comparisons;
  const Merge *merges;
  const Return *returns;
  const Assumption *assumptions;
  const Refusal *refusals;
  const Handover *handovers;
  Map parameters;              // the outermost function's, from id to variable
  Map names;                   // for variables, by id: the first local to hold each
  Map origins;                 // Origin, by the id of the address
  Map kept;                    // those of them that code outside the program has, likewise
  Map assumed;                 // the variables that an `assume` has constrained, by id
  const Spec *spec;            // whose `requires` it starts from, or NULL
  const Supposition *supposed; // what made the path adverse, if that is all
  uint32_t followed;           // steps of the route that the search is held to, if it is
  bool adverse;                // it supposes something adverse of the inputs
  bool was_adverse;            // it did, and then the program tested for that
  bool abduced;
  bool strict;   // it starts from a `requires` with no `fails`, or in `main`
  bool external; // it passes through an extern
  // Of a path that ends in a fault:
  bool reported;  // it is a bug of this function or of a callee
  bool avoidable; // an extern may also return from the same inputs
} History;

static inline const History *history_of(const State *state) { return state->notes; }

// Whether every error on the path is definite.
static inline bool is_promised(const History *history) {
  return history->strict && !history->abduced;
}

static inline uint32_t route_length(const Turn *turn) { return turn ? turn->length : 0; }

// Replaces `*state` by a copy, and gives that copy's own history to change.
History *history_edit(const State **state);

// These fill in the frame, the length and the link.
void history_add_turn(History *history, const Frame *frame, Turn turn);
void history_add_comparison(History *history, Comparison comparison);

const State *history_allocate(const State *state, Origin origin);
bool is_allocation(const State *state, Term address);

// The program has tested for what the path supposed, so the path is not adverse after all.
const State *history_clear_adverse(const State *state);

// The history of the merge of two paths, `a` where `test` holds; NULL if they differ too much.
const History *history_merge(Term test, const History *a, const History *b);

// Whether the call of `frame` has not returned yet, on the path of `state`.
bool is_active(const Frame *frame, const State *state);
static inline bool is_active_test(const Turn *turn, const State *state) {
  return turn->kind == TURN_TEST && is_active(turn->frame, state);
}

// The expression of the outermost function through which `expr`, in `frame`, was reached.
static inline const Expr *own_expr(const Frame *frame, const Expr *expr) {
  return frame->call ? frame->outermost : expr;
}
