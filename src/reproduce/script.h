// What the world outside a C program does in the run of a witness. It is found by watching the run,
// so a function that is added to the library needs nothing here.
#pragma once

#include "c/wording/memory.h"
#include "concrete/run.h"

typedef struct {
  Values args;           // as C has them
  CMemory before, after; // empty for a call that the real function can be left to make
  Value result;
  Value followed; // the list of the blocks that it does not just borrow; or null, for all
  bool is_real, faults, takes_input;
} OutsideCall;

// A function that the reproducer must supply: one with no body, or one that consults the
// environment or may fail.
typedef struct {
  const Named *named; // NULL for what an unknown pointer points to
  Value pointer;      // the block of that pointer
  const Shape *type;
  bool keeps; // it may keep the pointers that it is given
  VEC(OutsideCall) calls;
} StandIn;

typedef struct {
  const Catalogue *catalogue;
  const Named *function; // that the witness calls
  Values args;
  CMemory inputs; // with their names
  VEC(StandIn *) stand_ins;
  VEC(CCells) command_line; // of `main`
  Decls entered;
  Run run;
} Script;

Script script_of(const Program *program, const Witness *witness);

// The function with no body that a lowered one stands for, or NULL.
const Named *outside_function(const Catalogue *catalogue, const Decl *decl, bool *is_unknown);
// It and all that it may call.
Decls reached_from(const Decl *function);
// Whether a function of the library may consult the environment, other than for memory.
bool consults_world(const Named *named, const Decl *decl);
