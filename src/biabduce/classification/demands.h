// What a path asks of the inputs, and whether the paths that have a bug leave any input out.
#pragma once

#include "biabduce/abduction/history.h"

// Whether the term has a variable that is neither a value of `any()` nor a new address.
bool depends_on_inputs(const State *state, Term term);
bool has_input(const State *state, Map chosen, Term term); // the same, given the path's `any()`

static inline bool says_null(Term fact) {
  return fact->kind == TERM_IS && fact->tested == TYPE_NULL;
}

// Which of a path's tests on inputs count. One that finds a pointer not to be null never does.
typedef struct Asking {
  bool after_choices; // only those after the environment's last choice
  // Whether the test that has found `fact` counts; NULL for all.
  bool (*counts)(const struct Asking *self, const State *state, const Expr *test, Term fact);
} Asking;

// Whether some input takes neither the path nor any of the `others`, as far as those tests say.
bool some_input_avoids(const Asking *asking, const State *path, States others);
