// Facts to be satisfied, with a current value for each of their variables.
#pragma once

#include "base/table.h"
#include "logic/solve.h"

typedef struct {
  Term variable;
  Value value;
  Terms facts; // in which it occurs
  bool is_address;
} Unknown;

typedef struct {
  Terms facts;
  VEC(Unknown *) unknowns;
  Table by_id;
  Assignment assignment; // points at the unknowns' values, and so follows them
} Problem;

// A variable starts with its type's default.
Unknown *problem_unknown(Problem *problem, Term variable);
void problem_add(Problem *problem, Term fact);

bool problem_holds(const Problem *problem, Term fact);
bool problem_holds_all(const Problem *problem, Terms facts);
// Gives the unknown that value if its facts then hold.
bool problem_try(const Problem *problem, Unknown *unknown, Value value);

// Each changes the values, and tells whether they are now a solution.
bool solve_by_repair(Problem *problem);
bool solve_by_solver(Problem *problem);
