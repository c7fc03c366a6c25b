// The inside of `consume`, which consume.c and fold.c share. It is in continuation-passing style: a
// step succeeds only if the rest of the assertion does, so any choice can be taken back. In UX
// no case depends on another, so a step's result only says whether its own path goes on.
#pragma once

#include "engine/assertions/consume.h"

enum {
  NEAR_MISS = CONJUNCT / 2, // progress: an instance fits, but for an argument
  INNER_STEP = 4,           // progress: a conjunct of a predicate being folded is done
};

typedef struct {
  Engine *engine;
  const State *origin;
  Effort effort;
  Demand demand;
  bool obstructed; // in UX: memory stood in the way of some case
  size_t folds;
  Matches *matches;
  Mismatch *why;
  const Expr *guessed;
  Terms *unproved; // gains the facts that fail, while open ins have arbitrary values; or NULL
  size_t splits;
} Consumer;

// A predicate whose body is being consumed, or the precondition of a lemma that gives an instance
// of it; and how to go on after that.
typedef struct Folding {
  const Plan *step;
  const Term *ins;
  Map env;
  size_t memory_taken, idle;
  const struct Folding *outer;
  const Decl *lemma; // or NULL
  const Expr *held;  // a conjunct of the lemma that only an instance as it stands may meet
  const Plan *kept;  // the lemma's last step, if that is a resource which it gives back
  Map gone;          // the cursor's, when the lemma began
} Folding;

// How far one path through the plan has come.
typedef struct {
  Match match;
  const Folding *folding;
  bool absorbs;       // an `anyheap` takes what is left
  bool chose;         // an alternative of the assertion itself was picked on the way
  bool chose_in_fold; // or of a predicate that is still being folded
  size_t memory_taken;
  uint64_t progress;
  Map gone; // where lemmas are applied: the Atoms that have been taken, by the id of their first in
} Cursor;

static inline bool is_ux(const Consumer *consumer) { return consumer->demand.mode == MODE_UX; }

bool consume_plan(Consumer *consumer, const Plan *plan, Cursor cursor);
// Runs one of several alternatives, and takes back its matches if it fails.
bool consume_alternative(Consumer *consumer, const Plan *plan, Cursor cursor);
// Goes on with plans[0] where `condition` holds, and with plans[1] elsewhere.
bool consume_both(Consumer *consumer, Term condition, const Plan *const *plans, Cursor cursor);

// Narrows the cursor to the case in which `condition` holds. False if there is none.
bool consume_case(Consumer *consumer, Cursor *cursor, Term condition);
// Proves a fact in OX, and assumes it in UX. `bonus` is as for `consume_proves`.
bool consume_fact(Consumer *consumer, Cursor *cursor, Term fact, const Expr *conjunct,
                  uint64_t bonus);
// Counts a conjunct as done.
void consume_advance(Cursor *cursor);

// Records a failure if it is the furthest yet. True if the path is infeasible, and so needs
// nothing.
bool consume_fails(Consumer *consumer, const Cursor *cursor, Mismatch mismatch);
// `bonus` is added to the progress of a failure.
bool consume_proves(Consumer *consumer, const Cursor *cursor, Term goal, const Expr *conjunct,
                    uint64_t bonus);

// Matching is done in many ways that are expected to fail, so it never takes the full effort.
Effort matching_effort(const Consumer *consumer);
// The values of the ins, with NULL for those that are open. NULL if one may be undefined.
Term *known_ins(Consumer *consumer, const Plan *step, Cursor *cursor, size_t count);
// Matches the arguments that were not known beforehand.
bool match_arguments(Consumer *consumer, const Plan *step, Cursor *cursor, size_t ins,
                     const Term *args);

// That the instance has the first `count` of `ins`, where those are not open.
Term same_ins(const Pc *pc, const Instance *instance, const Term *ins, size_t count);
bool take_instance(Consumer *consumer, const Plan *step, Cursor cursor, const Instance *instance);
bool take_predicate(Consumer *consumer, const Plan *step, Cursor cursor);
// The body of the innermost fold has been consumed: its outs are now known.
bool end_fold(Consumer *consumer, Cursor cursor);

// derive.c

// Tries the lemmas that the advisor has for the step, and otherwise tells it of the need.
bool fold_by_lemma(Consumer *consumer, const Plan *step, const Cursor *cursor, const Term *ins);
// The precondition of the innermost folding's lemma has been consumed.
bool end_lemma(Consumer *consumer, Cursor cursor);
// Records a resource that has been taken, with the `args` that the model gave.
void note_gone(const Consumer *consumer, Cursor *cursor, const Plan *step, const Term *ins,
               const Term *args);
// The arguments of the resource that the innermost lemma keeps, if it went before that; or NULL.
const Term *gone_already(const Consumer *consumer, const Cursor *cursor, const Term *ins);
