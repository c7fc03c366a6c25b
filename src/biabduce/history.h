// What a path remembers besides its state, so that its end can be judged and blamed. This is the
// driver's `State.notes`.
#pragma once

#include "biabduce/analysis.h"

// `then` matters where `when` holds.
typedef struct Case {
  Term when, then;
  uint32_t length;
  const struct Case *earlier;
} Case;

// The outcome of a test, whether or not there was a choice.
typedef struct Turn {
  const Frame *frame;
  uint64_t outcome;
  const struct Turn *earlier;
} Turn;

// An address that depends on the inputs turned out to be one of `count` that the path owns.
typedef struct Guess {
  uint32_t id, index, count;
  Term address;
  const struct Guess *earlier;
} Guess;

// An allocation, and the action or the summarised call that made it.
typedef struct {
  Term address;
  const Frame *frame;
  const Expr *expr;
  bool reported; // as a leak of a callee
} Origin;

typedef struct {
  const Case *edges;  // a side of an order comparison, and that side's edge
  const Case *merged; // a test whose two sides were merged, where it was reached
  const Turn *turns;
  const Guess *guesses;
  Map origins;   // Origin, by the id of the address
  Term supposed; // the address whose aliasing made the path adverse
  bool adverse;  // it supposes something adverse of the inputs
  bool redeemed; // the program then tested for that
  bool abduced;
  bool specified; // it starts from a `requires`
  bool strict;    // that has no `fails`, or it starts in `main`
  bool external;  // it passes through an extern
  // Of a path that ends in a fault:
  bool reported;  // a callee reports it
  bool avoidable; // other inputs pass the check in a way that its guard does not show
} History;

static inline const History *history_of(const State *state) { return state->notes; }

// Replaces `*state` by a copy, and gives that copy's own history to change.
History *history_edit(const State **state);

const Case *case_add(const Case *list, Term when, Term then);
const State *history_allocate(const State *state, Origin origin);
bool is_allocation(const State *state, Term address);

// Whether every error on the path is definite.
static inline bool is_promised(const History *history) {
  return history->strict && !history->abduced;
}

// A hash of the set of outcomes that the tests of one call have had. Never zero.
uint64_t route_of(const State *state, const Frame *frame);

// The expression of the outermost function through which `expr`, in `frame`, was reached.
const Expr *own_expr(const Frame *frame, const Expr *expr);

// The engine's hooks.
bool is_stepwise(Engine *engine, const Expr *expr);
const State *note_operands(Engine *engine, const State *state, const Expr *expr, const Term *args);
const State *note_test(Engine *engine, const State *state, const Expr *test, bool taken);
const void *merge_histories(Term test, const void *a, const void *b);

// Records the comparisons of an `assert` that was passed in one step.
const State *note_assertion(Engine *engine, const State *state, const Expr *test);
