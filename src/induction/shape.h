// What a recursive predicate does with each of its parameters, read off its definition. This only
// guides conjectures: a wrong reading gives a lemma that is not proved.
#pragma once

#include "induction/cases.h"

#define NO_PARAMETER SIZE_MAX

// Two runs of nodes join where the cursors of the second have the ends of the first.
typedef enum {
  ROLE_CURSOR,     // where the nodes start, in some respect, as the root does
  ROLE_END,        // where a cursor stops
  ROLE_PERMISSION, // never changes, and is how much of each node is owned
  ROLE_SHARED,     // never changes
  ROLE_COUNT,      // a number to which each node adds
  ROLE_CONTENTS,   // a list to which each node adds
  ROLE_MEMBERS,    // a set to which each node adds
  ROLE_OTHER,      // any other out
} Role;

typedef struct {
  Role role;
  size_t end;        // of a cursor: its ROLE_END, or NO_PARAMETER
  const Expr *last;  // its value in a base case, or NULL
  bool trails;       // a cursor that holds the address of the node before
  bool counts_nodes; // a count to which each node adds one
  bool reversed;     // contents in which later nodes come first
} Parameter;

// A predicate, as a run of nodes that starts at `root`.
typedef struct Shape {
  const Decl *predicate;
  const Decl *definition; // its `direct_definition`, in which `cases` stand
  Cases cases;
  const Case *step; // the first recursive case
  Parameter *parameters;
  size_t root;
  const Expr *stride;        // the literal between the addresses of adjacent nodes, or NULL
  bool backward;             // `step` owns the last node, and not the first
  bool may_be_empty;         // a base case owns nothing
  bool avoids_end;           // no node may lie at the end of the root
  const Expr *node;          // what `step` owns at the root, or NULL
  const struct Shape *other; // a doubly linked one from its other end, or NULL
} Shape;

// NULL unless the predicate is recursive, has a base case, and starts or ends at its first
// parameter. That is the root.
const Shape *shape_of(const Program *program, const Decl *predicate);

// The parameter that gives the number of nodes, as a count or as contents; or NO_PARAMETER.
size_t length_parameter(const Shape *shape);
// The ROLE_END that gives the address of the last node, or NO_PARAMETER.
size_t last_node_parameter(const Shape *shape);
// Whether the end of the root is an out, which a match may choose.
bool has_open_end(const Shape *shape);
// Whether some recursive case owns the last node, and not the first.
bool grows_at_far_end(const Shape *shape);
// Where the base case is a last node, a cursor such as the least key of a sorted list ends at that
// node's value, and the next node has its own. This gives the variable of `step` for that, or NULL.
const Expr *next_across_gap(const Shape *shape, size_t cursor);
bool is_child(const Shape *shape, const Expr *expr);
bool accumulates(const Parameter *parameter);
// The parameter that comes `rank`th, from 0, among those with the role; or NO_PARAMETER. The root
// is the first cursor.
size_t parameter_with(const Shape *shape, Role role, size_t rank);
// The parameter of `other` that has the same role and rank; or NO_PARAMETER.
size_t counterpart(const Shape *shape, size_t parameter, const Shape *other);
// The cursor whose end this is, or NO_PARAMETER.
size_t cursor_of(const Shape *shape, size_t end);
// How often the expression names the variable.
size_t occurrences(const Expr *expr, size_t slot);
