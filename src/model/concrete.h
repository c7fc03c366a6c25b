// The concrete side of a memory model (IDefs 1 to 4). It shares no rule with the symbolic side.
#pragma once

#include "base/value.h"

struct Model;
typedef struct Heap Heap; // mutable, in the region; each model has its own representation

typedef enum {
  OUTCOME_OK,
  OUTCOME_ERROR,
  OUTCOME_MISSING,
  OUTCOME_ABORT, // beyond a limit or the model's reach; the value is a Str that says why
} Outcome;

typedef struct {
  Outcome outcome;
  Value value; // the result, or the error value
} ConcreteResult;

// Chooses the addresses that allocations return.
typedef struct Allocator {
  // Gives an address for which `unused` holds. False if the next one prescribed is in use.
  bool (*next)(struct Allocator *self, bool (*unused)(const void *context, Value address),
               const void *context, Value *address);
} Allocator;

// A resource with its ins, then its outs.
typedef struct {
  size_t resource;
  const Value *args;
} ConcreteAtom;
typedef VEC(ConcreteAtom) ConcreteAtoms;

typedef struct {
  Heap *(*empty)(const struct Model *model);
  // An outcome other than OUTCOME_OK leaves the heap as it was.
  ConcreteResult (*act)(Heap *heap, size_t action, const Value *args, Allocator *allocator);
  // Composes the heap with the resource. False, and no change, if that is undefined.
  bool (*add)(Heap *heap, ConcreteAtom atom);
  // Removes the resource whose ins are in `args`, and writes its outs after them; `add` undoes it.
  // With `whole`, it takes all that is held of a fractional one, and writes the permission too.
  // False, and no change, if the heap does not hold it.
  bool (*take)(Heap *heap, size_t resource, Value *args, bool whole);
  // Resources that compose to the heap, in an order that depends on the heap's contents alone.
  ConcreteAtoms (*inventory)(const Heap *heap);
} ConcreteModel;
