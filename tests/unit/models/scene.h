// Symbolic states that stand for drawn heaps, and the satisfaction relation between the two.
#pragma once

#include "logic/solve.h"
#include "tests/unit/models/heaps.h"

// A symbolic state, and one interpretation of its variables that satisfies it.
typedef struct {
  Trial *trial;
  Effort effort;
  size_t symbolic_percent;
  ConcreteAtoms held; // what the memory stands for
  const Pc *pc;
  const Memory *memory;
  Terms variables;
  Assignment assignment;
} Scene;

// Produces a drawn heap, with variables for some of its values. False if the model lost it.
bool scene_begin(Scene *scene, Trial *trial);
// Terms, in normal form, that have these values in the scene's interpretation.
Term *scene_terms(Scene *scene, const Value *values, size_t count);
// The scene's interpretation with a few variables changed, most often so that they alias.
Assignment scene_variation(Scene *scene);

Branches scene_act(const Scene *scene, size_t action, const Term *args);
Branches scene_consume(const Scene *scene, size_t resource, const Term *ins);
Branches scene_produce(const Scene *scene, Atom atom);
// Moves on to the first branch that the interpretation satisfies, and gives it; NULL if none.
const Branch *scene_follow(Scene *scene, Branches branches);

// Whether the interpretation satisfies `pc`. It is extended to the variables that the model made.
bool satisfies(const Pc *pc, Assignment *assignment);
// As above; the branch's allocations are at `addresses`, as far as they go, and then at random.
// `addresses` is left holding those that were used.
bool takes_branch(Trial *trial, const Branch *branch, Assignment *assignment, Values *addresses);

Assignment assign(Assignment assignment, Term variable, Value value);
Value evaluate(Term term, Assignment assignment);
Values evaluate_all(const Term *terms, size_t count, Assignment assignment);
Snapshot interpret(const Model *model, const Memory *memory, Assignment assignment);
