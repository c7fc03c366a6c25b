// Concrete heaps as lists of resources, so that the laws can copy, compose and compare them.
#pragma once

#include "tests/unit/models/laws.h"

// The canonical inventory of a heap, or the lack of one where a composition is undefined.
typedef struct {
  bool defined;
  ConcreteAtoms atoms;
} Snapshot;

Heap *heap_of(const Model *model, ConcreteAtoms atoms); // NULL if they do not compose
Snapshot snapshot(const Model *model, const Heap *heap);
Snapshot snapshot_of(const Model *model, ConcreteAtoms atoms);
Snapshot compose(const Model *model, Snapshot a, Snapshot b);
Snapshot compose_atom(const Model *model, Snapshot a, ConcreteAtom atom);
bool same_heap(const Model *model, Snapshot a, Snapshot b);

typedef struct {
  size_t action;
  Values args;
} Call;

typedef struct {
  ConcreteResult result;
  Snapshot after;
  Values allocated;
} Run;

enum {
  ADDRESS_RANGE = 6
}; // allocations prefer these addresses, at which the generators put things

// Allocates at `prescribed`, in turn, or if that is NULL at random.
Run run_call(Trial *trial, Snapshot before, Call call, const Values *prescribed);
bool same_run(const Model *model, Run a, Run b);

ConcreteAtoms draw_heap(Trial *trial);                    // they compose
ConcreteAtom draw_atom(Trial *trial, ConcreteAtoms held); // often one of `held`
Call draw_call(Trial *trial, ConcreteAtoms held);

const char *show_heap(const Model *model, Snapshot heap);
const char *show_atom(const Model *model, ConcreteAtom atom);
const char *show_call(const Model *model, Call call);
const char *show_run(const Model *model, Run run);
