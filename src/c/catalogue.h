// What is remembered of a C program once it is lowered: its files, and the names and types that its
// functions and globals had. With it, what is found in the lowered program can be put in C.
#pragma once

#include "base/table.h"
#include "c/front.h"

typedef enum {
  SHAPE_VOID,
  SHAPE_INTEGER,
  SHAPE_FLOAT,
  SHAPE_POINTER,
  SHAPE_RECORD,
  SHAPE_ARRAY,
  SHAPE_FUNCTION,
  SHAPE_OTHER,
} ShapeKind;

// A member of a record, or a parameter of a function.
typedef struct {
  Symbol name;    // empty for an anonymous member
  Symbol written; // its type, as the declaration spells it
  const struct Shape *shape;
  int64_t offset;   // of the byte that it starts in
  int shift, width; // of a bit-field; else 0
} Part;
typedef VEC(Part) Parts;

// A type, less its qualifiers.
typedef struct Shape {
  ShapeKind kind;
  bool is_signed, is_variadic;
  Symbol spelling;
  int64_t size;               // negative if it is not known
  const struct Shape *target; // of a pointer; an array's element; a function's result
  Parts parts;
} Shape;

// A function or a global.
typedef struct {
  Symbol spelling;
  Symbol symbol; // as the assembler knows it
  const Shape *shape;
  Parts parameters;  // of a function's definition
  const CUnit *unit; // that defines it, or NULL
  bool is_local;     // a `static` within a function
  bool is_inline;    // and not `static`
  int64_t block;     // of a global in memory, or 0
} Named;

typedef struct Catalogue {
  CUnits units;
  Table lowered;              // Named, by its name in the lowered program
  Table blocks;               // Named, by the number of the global's block
  VEC(const Named *) globals; // those in memory
  uint64_t members;           // a hash of the names and places of all members, which reports quote
  Table pointed_to; // by the spelling of a function: the block of a pointer to it, as a Symbol
  Table undefined;  // Named, by the spelling of a function with no body, and by its lowered one
} Catalogue;

#define ERRNO_LOCATION "__errno_location"
// With a number, what the lowering and the reports call the target of an unknown pointer.
#define LOWERED_CALLBACK "libc_unknown_pointer_"
#define SHOWN_CALLBACK "unknown_function_"
// With a number, the parameter in which a function with no body takes a float.
#define LOWERED_FLOAT "real"

// The spelling of a function with no body, in letters that CSE allows and like no callback's name.
const char *lowered_spelling(const char *spelling);
const char *function_text(const Catalogue *catalogue, Value block); // which is a Str

// Each gives NULL if there is none.
const Named *named_lowered(const Catalogue *catalogue, const char *name);
const Named *named_block(const Catalogue *catalogue, Value block);
// The function that a pointer's block names: one of the program's, or the allocator of a hook.
const Named *named_function(const Catalogue *catalogue, Value block);
const Named *named_undefined(const Catalogue *catalogue, const char *spelling);
