// What the files that write a reproducer share.
//
// Its global names start with `csev_`, and it includes no header, so that it clashes with no
// source.
#pragma once

#include "reproduce/script.h"

// A function or a global whose address a linked file must give out.
typedef struct {
  const Named *named;
  const char *variable;
} Export;

typedef struct {
  Script *script;
  const char *kind;   // of the bug
  Table variables;    // by input block: the variable that holds its address
  Table record_types; // by shape: the name of the type that stands for it
  Table taken;        // names
  VEC(CBlock *) used; // the input blocks that have one, in order
  Text declarations;
  VEC(Export) exports;
  VEC(const CUnit *) units; // to be linked; the function's own is first
  Words wrapped;            // the symbols that the linker turns aside
} Writer;

// Spells the address of a block that is no input; or gives NULL.
typedef struct Scope {
  const char *(*address)(struct Scope *self, Value block);
} Scope;

// values.c

const char *fresh_variable(Writer *writer, const char *wanted);
const char *input_address(Writer *writer, Value id);
const char *plus_offset(const char *address, int64_t offset);
// The pointer, if the value is a number that the model takes for an address in `memory`.
Value as_address(const CMemory *memory, Value value);
const char *value_text(Writer *writer, Scope *scope, Value value, const Shape *shape);
// Statements that write the block's cells from `address` on.
void write_cells(Writer *writer, Scope *scope, Text *out, const char *indent, const char *address,
                 const CBlock *block);
bool is_stream(const Shape *target);

// stand_ins.c

const char *stand_in_name(const Script *script, const StandIn *stand_in);
// Starts the definition of the function that is linked in place of one with no body.
void write_wrapper_head(Writer *writer, Text *out, const Named *named, const char *result,
                        const char *parameters);
void write_stand_in(Writer *writer, Text *out, const StandIn *stand_in);

// barriers.c

bool is_wrapped(const Writer *writer, const char *symbol);
// Comes after the stand-ins, and stops what those leave of the outside world.
void write_barriers(Writer *writer, Text *out);

// passing.c

// A type that is passed as this one is, ready for a name to follow. NULL is a pointer.
const char *passed_type(Writer *writer, const Shape *shape);

// inclusion.c

bool can_include(const char *path);
// The reproducer's own code that precedes the source, out of reach of the flags' macros.
const char *shielded(const CUnit *unit, const char *code);
// Includes a source, and gives out the addresses that are wanted of it. `later` is the code that
// will follow.
void write_part(const Writer *writer, Text *out, size_t part, const char *later);

// setup.c

void link_unit(Writer *writer, const CUnit *unit);
// The body of `main`. It comes last, as it builds every input that has been named.
void write_main(Writer *writer, Text *out);

// command.c

const char *build_command(const Writer *writer, const char *path);
const char *sanitizer_options(const Writer *writer); // as definitions
