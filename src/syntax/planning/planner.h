// Matching plans: which conjunct learns which variable. `scopes.c` says what is known where,
// `plan.c` orders the conjuncts of an assertion, `pattern.c` reads one conjunct, `each.c` an
// `each`, and `knowledge.c` keeps the state that they share, which can be undone.
#pragma once

#include "base/table.h"
#include "syntax/parsing/parse.h"

// How an unknown variable stands in a conjunct.
typedef enum { ROLE_USED, ROLE_EQUATED, ROLE_OUT } Role;

typedef struct {
  const Expr *variable;
  Role role;
} Occurrence;

typedef struct {
  const Expr *expr;
  size_t first, end; // in `occurrences`: its variables that were unknown, once in each role
  int64_t order;
  bool discriminates; // it belongs to a case, whose pure conjuncts go first
  bool taken;
  bool examined; // it has been found wanting, and must be queued again when more is known
} Conjunct;

typedef struct Watcher {
  Conjunct *conjunct;
  unsigned roles; // a bit for each that the variable has there
  struct Watcher *next;
} Watcher;

typedef struct {
  bool unknown;
  bool element;            // of a variable that an enclosing `each` teaches
  uint32_t uses, out_uses; // its occurrences in the conjuncts not yet taken
  Watcher *watchers;
} VariableState;

typedef struct {
  enum { CHANGE_LEARN, CHANGE_ADD, CHANGE_TAKE } kind;
  Slot slot;
  Conjunct *conjunct;
} Change;

typedef struct {
  const Model *model;
  Errors *errors;
  Decl *decl;
  VEC(VariableState) variables; // by slot
  VEC(Occurrence) occurrences;
  VEC(Change) trail;
  size_t pending; // conjuncts not yet taken
  // A hash of those conjuncts and of their unknown variables: all that the rest of a plan depends
  // on.
  uint64_t fingerprint;
  uint64_t effort;
  bool lenient; // the assertion is only ever produced, so what cannot be learned is no error
  Slots needed; // the elements that each case of the body of an `each` must give

  // Of the assertion being planned:
  Assertion *assertion;
  bool open_ins; // an in may take its value from the state
  Exprs residue; // equations that the last match left for later
} Planner;

// Plans all the assertions of a declaration whose names are resolved.
void plan_decl(Planner *planner, Decl *decl);

// Fills in `binds` and `plan`, after which all the variables of the assertion are known.
void plan_scope(Planner *planner, Assertion *assertion, bool open_ins);

// Fills in `plan`, and leaves what is known as it was.
void plan_assertion(Planner *planner, Assertion *assertion, bool open_ins);

// knowledge.c

static inline bool is_variable(const Expr *expr) {
  return expr->kind == EXPR_LOGICAL || expr->kind == EXPR_VARIABLE;
}
const Expr *first_unknown(Planner *planner, const Expr *expr); // a variable, or NULL
size_t count_ins(const Planner *planner, const Expr *atom);    // of a resource or a predicate
void mark_known(Planner *planner, Slot slot);
void count_use(Planner *planner, Slot slot, int change);
Conjunct *conjunct_add(Planner *planner, const Expr *expr);
void conjunct_take(Planner *planner, Conjunct *conjunct);
void undo_to(Planner *planner, size_t trail_length);
// "; did you mean …?" for an unknown logical variable, or "".
const char *known_variable_hint(const Planner *planner, Symbol name);

// each.c

bool holds_each(const Expr *assertion);
// Gives each outermost `each` of the assertion its `iteration`, with the variables that it shares.
void share_variables(const Planner *planner, const Expr *assertion);
// The assertion, or a copy if its meaning depends on what is known where it stands.
const Expr *for_another_scope(Decl *decl, const Expr *assertion);
bool starts_at_zero(const Expr *each); // or is over a set
// Whether the `each` can be matched now, if it teaches those of its variables that are unknown.
bool each_can_teach(Planner *planner, const Expr *each);
// Plans the body, the first time. Learns what is taught, and adds to `residue`.
void plan_each(Planner *planner, const Expr *each);
// Plans the bodies that no path through the plan of the assertion has reached.
void plan_unreached(Planner *planner, const Expr *expr);

// pattern.c

typedef enum {
  FIT_EXACT,
  FIT_LOOSE, // a part that is no pattern yet goes to a new variable, and is compared later
  FIT_OPEN,  // and an in may take its value from the state
} Fit;

// Whether an equation, a resource or a predicate can be matched now; if so, what it binds is
// learned. With a `step` it also fills that in. On failure the caller undoes what was learned.
bool match_conjunct(Planner *planner, const Expr *conjunct, Fit fit, Plan *step);
