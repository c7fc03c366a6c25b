// The table of terms, private to this layer. Nothing here simplifies.
#pragma once

#include "logic/term.h"

// A term, with what is known of it without a traversal, and the path conditions' notes on it.
typedef struct {
  struct TermNode term;
  uint32_t hash;
  uint32_t youngest; // the greatest rank of its variables, or 0; a twin has its origin's rank
  uint32_t size;     // as a tree, at most SIZE_CAP
  uint32_t height;
  uint16_t loose;    // how many enclosing quantifiers it needs
  uint8_t contains;  // a set of CONTAINS_ flags
  bool subject, key; // whether it has been one in any path condition; if not, none is searched
  Term origin;       // of a twin
  uint32_t visit;    // the last traversal that met it
  uint32_t index;    // of a TERM_BOUND: how many quantifiers stand between it and its own
  const struct Version *simplified_at, *bounded_at;
  Term simplified;
  struct Interval *interval;
} Node;

enum {
  CONTAINS_CALL = 1,   // a TERM_APPLY or a TERM_DEFINED
  CONTAINS_CHOICE = 2, // an operator that further facts may resolve
  CONTAINS_QUANTIFIER = 4,
  CONTAINS_NONLINEAR = 8, // a quotient, a remainder, a bit operation, or a product of unknowns
  SIZE_CAP = 1 << 20
};

static inline Node *node_of(Term term) { return (Node *)term; }
static inline bool is_constant(Term term) { return term->kind == TERM_CONSTANT; }
static inline bool is_closed(Term term) { return !node_of(term)->loose; }
static inline bool has_call(Term term) { return node_of(term)->contains & CONTAINS_CALL; }
static inline bool is_ground(Term term) {
  return !node_of(term)->youngest && is_closed(term) && !has_call(term);
}
static inline bool is_quantifier(Term term) {
  return term->kind == TERM_FORALL || term->kind == TERM_EVERY;
}
// Whether that operand stands under the term's own binder.
static inline bool is_body(Term term, size_t position) {
  return is_quantifier(term) && position + 1 == term->count;
}
static inline Type binder_type(Term quantifier) {
  return quantifier->kind == TERM_FORALL ? TYPE_INT : TYPE_ANY;
}
static inline Term without_coercion(Term term) {
  return term->kind == TERM_AS ? term->args[0] : term;
}
// What a term stands for, whatever type it is used at. It is this that gets a name.
static inline Term term_identity(Term term) {
  term = without_coercion(term);
  return term->kind == TERM_VARIABLE ? term_origin(term) : term;
}

// The one term of this shape. Its `args` are copied unless they are `lasting`.
Term store_intern(const struct TermNode *shape, bool lasting);
Term store_make(TermKind kind, Type type, const Term *args, size_t count);
#define MAKE(kind, type, ...) store_make(kind, type, TERM_ARRAY(__VA_ARGS__))
// Aborts unless the term keeps the type rules and the normal forms of term.h.
void check_shape(Term term);
Term store_bound(uint32_t index); // an Int
Term store_bound_of(Type type, uint32_t index);

// The variable that stands for `term_as(type, variable)` where the variable has that type.
Term store_twin(Type type, Term variable);

// A number that no `visit` holds yet. Traversals that use one do not nest.
void store_count_work(void); // adds to `logic_work`
uint32_t store_new_visit(void);

// Results that last until `logic_reset`, by operation and operands.
typedef enum {
  MEMO_IS,
  MEMO_AS,
  MEMO_TWIN,
  MEMO_LEN,
  MEMO_EQ,
  MEMO_MEMBER,
  MEMO_VALUE,
  MEMO_BOUND,
  MEMO_INDEX,
  MEMO_INSTANCE,
  MEMO_ANSWER,
  MEMO_AUDITS,
  MEMO_EMPTY_PC,
  MEMO_FLAGS,
  MEMO_SOLUTION
} Memo;
const void *memo_get(Memo memo, uint32_t a, uint32_t b);
const void *memo_put(Memo memo, uint32_t a, uint32_t b, const void *result); // gives `result`

void sort_by_id(Term *terms, size_t count);

// A short vector that starts on the stack, and moves to the region if it must grow.
#define SCRATCH(name)                                                                              \
  Term name##_room[8] = {0};                                                                       \
  Terms name = {name##_room, 0, COUNT_OF(name##_room)}
