// The symbolic side of a memory model (IDefs 5 to 7, and `fix`), and the rules it is written in.
#pragma once

#include "logic/pc.h"
#include "model/concrete.h"

typedef struct Memory Memory; // persistent, in the region; each model has its own representation

typedef enum { MODE_OX, MODE_UX } Mode;

// A resource with its ins, then its outs.
typedef struct {
  size_t resource;
  const Term *args;
  Term empty; // from `inventory` only: when it owns nothing, or NULL for never
} Atom;
typedef VEC(Atom) Atoms;

// The conclusion of a rule.
typedef struct {
  Outcome outcome;
  const Memory *memory;
  // Of an action, its result; of `consume`, the TERM_LIST of the resource's ins and outs; of a
  // fault, the error value, a TERM_LIST that starts with a Str; of an abort, a Str that says why.
  Term value;
} Conclusion;

// The addresses allocated so far in one step, latest first.
typedef struct Allocation {
  Term address;
  const struct Allocation *earlier;
} Allocation;

typedef struct {
  Conclusion conclusion;
  const char *rule;
  const Pc *pc;
  const Pc *before; // `pc` without the rule's own guard
  Term guard;       // for a fault: the check that failed, and nothing else
  bool aliased;     // it supposes an equality of addresses that the state did not imply
  const Allocation *allocations;
  bool adverse; // as of a Fix: it supposes that an input is bad, which the state did not imply
} Branch;
typedef VEC(Branch) Branches;

// One application of an action, `consume` or `produce`. Rules are tried in order, and each takes
// the cases in which its guard holds: `pc` is what is left, and NULL once all are covered. Every
// operation covers all cases; the caller treats any that are left as an abort.
typedef struct {
  const struct Model *model;
  Mode mode;
  Effort effort;
  const Pc *pc;
  bool aliased, adverse; // for the branches to come
  const Allocation *allocations;
  Branches *branches;
  size_t *undecided; // if not NULL, counts the cases that UX dropped for want of a decision
  // If not NULL, the caller has no use for an aliased branch beside a miss that is not aliased.
  // The flag is set if such a branch may have been left out. For UX only.
  bool *skipped_alias;
} Step;

// Concludes where `guard` holds, if that is feasible. True if no case is left, so that a check
// reads `if (rule(...)) return;`. A guard that the solver cannot decide is kept in OX, and dropped
// in UX. `name` is a string literal.
bool rule(Step *step, const char *name, Term guard, Conclusion conclusion);
// Concludes in all the cases that are left. The branch's guard is `true`.
void otherwise(Step *step, const char *name, Conclusion conclusion);
// Moves the cases in which `guard` holds to `inside`, which must then cover them. False if none.
bool split(Step *step, Term guard, Step *inside);
// For a step that misses unless one of the guards holds, each an alias of `address`. If it can miss
// and has `skipped_alias`, drops the guards' cases and gives true. That spares a split on each.
bool skip_aliases(Step *step, Term address, Terms guards);
// Adds a fact that every memory of this shape satisfies. False if no case is left.
bool learn(Step *step, Term fact);
bool implied(const Step *step, Term fact);
// A fresh Nat for an allocation to return. The model says what it differs from.
Term allocate_address(Step *step, const char *name);

// Alternative anti-heaps that would let a missing action go on.
typedef struct {
  Atoms atoms;    // over fresh variables; they compose with the memory
  Term condition; // on those variables, or NULL
  bool adverse;   // freed, too small, absent, data for a capability: what is wrong is then latent
  // Optional. If not NULL, it stands for fixes that a cap has left out, and this says why. Its
  // condition is false.
  const char *cut;
} Fix;
typedef VEC(Fix) Fixes;

// Arguments arrive in normal form. `step->pc` is not NULL at the start.
typedef struct {
  const Memory *(*empty)(const struct Model *model);
  void (*act)(Step *step, const Memory *memory, size_t action, const Term *args);
  // Removes a resource, or concludes OUTCOME_MISSING; also where its ins are ill-typed. A NULL
  // permission asks for all that is held.
  void (*consume)(Step *step, const Memory *memory, size_t resource, const Term *ins);
  // Adds a resource, and learns what that implies. Cases with no composition vanish.
  void (*produce)(Step *step, const Memory *memory, Atom atom);
  // Resources that compose to the memory. Producing them loses nothing.
  Atoms (*inventory)(const Memory *memory);
  // The memory that is `a` where `test` holds and `b` elsewhere, or NULL if their shapes differ.
  // May itself be NULL.
  const Memory *(*merge)(Term test, const Memory *a, const Memory *b);
  // For a branch in which `act` missed: benign fixes first. After any of them the action gets
  // further, though it may miss something else. NULL in a model that is not UX-sound.
  Fixes (*fix)(const struct Model *model, const Branch *missed, size_t action, const Term *args);
  // For a branch in which `consume` missed: the part of that resource that the memory lacks. If
  // NULL, the whole resource is abduced, with fresh outs.
  Fixes (*fix_resource)(const struct Model *model, const Branch *missed, size_t resource,
                        const Term *ins);
} SymbolicModel;

Conclusion ok(const Memory *memory, Term value);
// `details` follow the name in the error value.
Conclusion conclude_fault(Outcome outcome, const Memory *memory, const char *name,
                          const Term *details, size_t count);
Conclusion type_error(const Memory *memory);
Conclusion aborted(const Memory *memory, const char *why);
#define FAULT(memory, name, ...)                                                                   \
  conclude_fault(OUTCOME_ERROR, memory, name, TERM_ARRAY(__VA_ARGS__))
#define MISSING(memory, name, ...)                                                                 \
  conclude_fault(OUTCOME_MISSING, memory, name, TERM_ARRAY(__VA_ARGS__))

// Starts a step whose branches go to `branches`.
Step step_begin(const struct Model *model, Mode mode, Effort effort, const Pc *pc,
                Branches *branches);
// Turns any case that no rule covered into an abort.
void step_end(Step *step, const Memory *memory);
