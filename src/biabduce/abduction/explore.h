// The search of one function: the explorer, under the driver that abduces.
#pragma once

#include "biabduce/abduction/route.h"

typedef struct {
  Exit exit;
  Map entry; // the function's store on entry
} Ending;
typedef VEC(Ending) Endings;

// See classification/driver.h.
typedef enum { ROLE_ORDINARY, ROLE_CONSTRUCTOR, ROLE_DRIVER } Role;

typedef struct {
  const Decl *function;
  Endings endings;
  Strings cuts;    // why paths were left out
  bool exhaustive; // none was, adverse ones aside
  Role role;
  bool inquires;  // it may test whether two inputs are one, or whether one is there
  bool missed;    // some path lacked a resource
  bool undecided; // the solver's giving up cost a path that is within the unrolling bound
  bool stopped;   // the fuel or the patience ran out
  uint64_t fuel;
  size_t steps, longest; // in all, and of the longest stretch of one path
} Exploration;

// All paths, as far as the budget goes; those from adverse inputs follow, if they may matter. With
// a route, only the paths that follow it, and of those only the ends that come after all of it.
Exploration explore(Analysis *analysis, const Decl *function, Route *route);

// Whether applying its triples may be cheaper than executing the function.
bool is_worth_summarising(const Analysis *analysis, const Exploration *found);

bool is_main(const Decl *function);
Terms parameters_of(const Decl *function, Map entry);
