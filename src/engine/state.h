// Symbolic states: persistent, so that paths share all that they have not changed.
#pragma once

#include "syntax/ast.h"

// A folded predicate.
typedef struct Instance {
  const Decl *predicate;
  const Term *args;
  Map witnesses; // values of its body's variables, once they have been named
  bool opened;   // the path condition has what its body says
  bool initial;  // it describes memory that the function started with
  // The conjunct of the `requires` that it is, or, if `smaller`, that it was unfolded from.
  const Expr *root;
  bool smaller;
  uint32_t search, generation; // how many unfoldings of that search lie above it
  // If not NULL, it is an `each`, whose `predicate` has no ins and no definition (each/family.h).
  const struct Family *family;
} Instance;

typedef struct Instances {
  const Instance *first;
  const struct Instances *rest;
} Instances;

// A test of which both outcomes were feasible.
typedef struct Decision {
  const Expr *test;
  Term condition;
  bool taken, ghost;
  const Pc *before;
  uint32_t depth;
  const struct Decision *earlier;
} Decision;

// A call that is being executed in place. The outermost frame has no `call`.
typedef struct Frame {
  const Decl *function;
  size_t spec; // the specification whose scope the annotations are read in
  const Expr *call;
  const Expr *outermost; // the call in the outermost function through which it was reached
  const struct Frame *caller;
  const struct State *from; // the caller's, at the call
  const Term *args;
  uint32_t depth;
  uint32_t choices; // of the path, on entry
  uint32_t spent;   // recursive calls above it that count against the bound
} Frame;

// What the function started with, latest first: from its `requires`, or abduced.
typedef struct InitialAtom {
  Atom atom;
  const struct InitialAtom *earlier;
} InitialAtom;

// The values that `any()` has given, latest first. Each is a variable of no type.
typedef struct Chosen {
  Term variable;
  const struct Chosen *earlier;
} Chosen;

typedef struct State {
  const Pc *pc; // never NULL
  const Memory *memory;
  const Instances *instances;
  const Instances *unfolded; // no longer held; a refold may borrow their in-arguments
  const Instances *lent;     // that a call took folded, in UX; they must still be shown to hold
  const Instances *spent;    // taken in a proof, unopened; what they say of their arguments holds
  bool anyheap;
  Map store; // slot to term, logical variables too; a local that is absent is null
  Map entry; // the store on entry to the function
  const Frame *frame;
  const Decision *decisions;
  const Allocation *allocations;
  const InitialAtom *initial;
  const Chosen *chosen;
  uint32_t choices;               // forks so far at which more than one path went on
  uint32_t loop_mark, loop_spent; // `choices` at the loop's head; iterations that counted
  uint32_t deepest;               // the most iterations or recursive calls that have counted
  uint32_t unmerged;              // choices whose sides the scheduler could have had merged
  const void *notes;              // the driver's own
} State;
typedef VEC(const State *) States;

// An empty memory, and a fresh variable for each parameter.
State *state_initial(const Model *model, const Decl *function, size_t spec);
State *state_copy(const State *state);
// Gives the path a new value from outside, which is `chosen->variable`.
const State *state_choose(const State *state);
Terms chosen_in_order(const State *state);
// NULL if `pc` is.
const State *state_with_pc(const State *state, const Pc *pc);
const State *state_assume(const State *state, Term fact);
// Whether the full effort shows that no run follows the path.
bool is_infeasible(const State *state);
// The outermost function's store on entry.
Map outermost_entry(const State *state);
// Takes the path condition, the memory and the allocations of a branch.
State *state_after(const State *state, const Branch *branch);

const Instances *instances_add(const Instances *list, const Instance *instance);
// Puts `replacement` in the place of `instance`, or removes it if that is NULL.
const Instances *instances_replace(const Instances *list, const Instance *instance,
                                   const Instance *replacement);

// Adds `state` unless it is NULL.
void states_add(States *states, const State *state);
// Records that the states from index `from` on came out of one fork, if there are several.
void states_count_choice(States *states, size_t from);

// Sets `*vec` to the `member` of each link of a chain such as `initial`, oldest first.
#define OLDEST_FIRST(vec, latest, member)                                                          \
  do {                                                                                             \
    size_t left_ = 0;                                                                              \
    for (__typeof__(&*(latest)) link_ = (latest); link_; link_ = link_->earlier) left_++;          \
    (vec)->items = NEW_ARRAY(__typeof__(*(vec)->items), left_);                                    \
    (vec)->count = (vec)->capacity = left_;                                                        \
    for (__typeof__(&*(latest)) link_ = (latest); link_; link_ = link_->earlier)                   \
      (vec)->items[--left_] = link_->member;                                                       \
  } while (0)
