// A memory model: the paper's instance data. This is all that the rest of csev knows of one.
#pragma once

#include "model/concrete.h"
#include "model/symbolic.h"

typedef struct {
  const char *name;
  size_t arity;
  bool sized; // its first argument is a size; otherwise that is an address
} Action;

// `name(ins; outs)`. The first in is the address, block, object or register that it belongs to.
// The one called "Cell" is written with `|->`.
typedef struct {
  const char *name;
  size_t ins, outs;
  bool droppable;
  bool fractional; // its last in is a permission
} Resource;

// Actions and resources are named everywhere else by their index in these tables.
typedef struct Model {
  const char *name;
  const char *summary;
  const char *not_ox_because; // NULL if it is OX-sound
  const char *not_ux_because; // NULL if it is UX-sound
  bool collects_garbage;      // all memory is droppable
  const Action *actions;
  size_t action_count;
  const Resource *resources;
  size_t resource_count;
  const ConcreteModel *concrete;
  const SymbolicModel *symbolic;
  const void *parameters; // for the parts that the model is built from
} Model;

// The folder `models/a-b` defines `const Model model_a_b`; the build lists them, NULL last.
extern const Model *const compiled_models[];

static inline size_t resource_arity(const Model *model, size_t resource) {
  return model->resources[resource].ins + model->resources[resource].outs;
}

const Model *model_named(const char *name); // NULL if it is not compiled in

// Prints a resource in source syntax, with `|->` for a cell, from the text of its ins and outs.
void resource_print(Text *text, const Model *model, size_t resource, const char *const *args);

// The kind that a report gives a fault of an action: the error value's `name`, or NullDereference,
// DoubleFree or MissingResource.
const char *action_fault_kind(const Model *model, size_t action, bool missing, const char *name,
                              bool null_address);
