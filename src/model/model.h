// A memory model: the paper's instance data. This is all that the rest of csev knows of one.
#pragma once

#include "model/concrete.h"
#include "model/symbolic.h"

// Whether an action ends the allocation that its first argument points to. A `UseAfterFree` that
// such an action raises has the kind DoubleFree.
typedef enum {
  ACTION_ROLE_UNSTATED,
  ACTION_ROLE_FREES,
  ACTION_ROLE_OTHER,
  // The next two do nothing, but tell `bugs` something. Code outside the program runs here, and
  // keeps all that the second argument reaches. The first is its name, or `[name, args, result]`.
  ACTION_ROLE_ASSUMES,
  ACTION_ROLE_PRIVATE, // nothing outside the program calls the function that this stands in
} ActionRole;

// Whether a resource says only that its address has been freed. To abduce such a one is adverse.
typedef enum { RESOURCE_ROLE_UNSTATED, RESOURCE_ROLE_FREED, RESOURCE_ROLE_OTHER } ResourceRole;

typedef struct {
  const char *name;
  size_t arity;
  bool sized; // its first argument is a size; otherwise that is an address
  // The rest is optional.
  ActionRole role;
  const char *allocation_note; // in a trace, where it makes an address; else "allocated here"
  const char *free_note;       // where it ends an allocation; else "freed here"
} Action;

// `name(ins; outs)`. The first in is the address, block, object or register that it belongs to.
// The one called "Cell" is written with `|->`.
typedef struct {
  const char *name;
  size_t ins, outs;
  bool droppable;
  bool fractional;   // its last in is a permission
  ResourceRole role; // optional
} Resource;

// An action that ended in an error, and the heap on which it did.
typedef struct {
  const struct Model *model;
  Heap *heap;
  size_t action;
  const Value *args;
  Value error;
} ActionFault;

// How reports word one kind of fault.
typedef struct {
  const char *kind;
  const char *says; // follows the quoted command: "is outside its block"
  const char *note; // marks the command in a trace: "accessed here"
  // Optional. The figures of one fault, which follow `says` after a colon; or NULL.
  const char *(*detail)(const ActionFault *fault);
} FaultWording;

typedef enum {
  FIELDS_BY_POSITION, // the record, and then the field's position in its struct
  FIELDS_FLAT,        // the sum of those two
  FIELDS_BY_NAME,     // the record, and then the field's name, which needs no struct
} FieldAddressing;

typedef enum {
  HEADER_NONE,
  HEADER_HOLDS_FIELDS, // `header(record; [fields…])` is the whole record
  HEADER_HOLDS_SIZE,   // `header(record; n)` is owned beside its n cells
} HeaderContent;

// What `p.field`, `new Node(…)` and `Node(p; …)` stand for.
typedef struct {
  FieldAddressing fields;       // what `read`, `write` and `cell` take first
  size_t allocate, read, write; // actions; `allocate` takes the number of fields if it is sized
  size_t cell, header;          // resources
  HeaderContent header_holds;
} Records;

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
  // The rest is optional.
  const FaultWording *wordings; // of its own kinds, or in place of the language's
  size_t wording_count;
  // The address of the allocation that an action's first argument points to, if that is not the
  // argument itself. The argument may be any value.
  Value (*allocation_of)(const struct Model *model, Heap *heap, Value pointer);
  // No input can hold the address of a later allocation, so a bug that needs one to is none.
  bool unguessable_addresses;
  // A number that is computed from an address may lead back to it, so that is no leak.
  bool addresses_in_numbers;
  const Records *records; // NULL if the model refuses them
  // A compiler writes its programs, which are large and have many small steps. `bugs` then takes no
  // function for a driver, makes no summaries, and keeps each search near its own function.
  bool compiled;
  // Functions whose names start so are a library. `bugs` looks into them only at their calls, and
  // takes their tests for cases of the model.
  const char *library_prefix;
  // The kind of fault that a use of this result of the library would be, or NULL. `bugs` reports
  // that once for each call that gives it.
  const char *(*refusal_kind)(Term result);
} Model;

// The folder `models/a-b` defines `const Model model_a_b`; the build lists them, NULL last.
extern const Model *const compiled_models[];

static inline size_t resource_arity(const Model *model, size_t resource) {
  return model->resources[resource].ins + model->resources[resource].outs;
}

const Model *model_named(const char *name); // NULL if it is not compiled in

// These two infer a role that is unstated.
bool action_frees(const Model *model, size_t action);
bool resource_is_freed(const Model *model, size_t resource);

// Whether the heap holds the resource whose ins are in `args`. Writes its outs after them.
bool heap_holds(const Model *model, Heap *heap, size_t resource, Value *args);

// Prints a resource in source syntax, with `|->` for a cell, from the text of its ins and outs.
void resource_print(Text *text, const Model *model, size_t resource, const char *const *args);

// The kind that a report gives a fault of an action: the error value's `name`, or NullDereference,
// DoubleFree or MissingResource.
const char *action_fault_kind(const Model *model, size_t action, bool missing, const char *name,
                              bool null_address);
