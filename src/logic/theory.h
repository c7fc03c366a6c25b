// What the logic needs to know of one type of collection. Lists, sets and maps are the three
// theories; the rest of this layer reaches their operators through these descriptors.
#pragma once

#include "logic/store.h"

struct Query;
struct Scope;
struct Repairer;

// Says whether a Bool term certainly holds. The NULL oracle knows only `true`.
typedef struct Oracle {
  bool (*holds)(const struct Oracle *oracle, Term fact);
} Oracle;

static inline bool oracle_holds(const Oracle *oracle, Term fact) {
  return is_constant(fact) ? fact->value.boolean : oracle && oracle->holds(oracle, fact);
}

// How an operator is written.
typedef enum {
  NOTATION_CALL,     // `name(a, b)`, nested if any number of operands is allowed
  NOTATION_INDEX,    // `a[b]`, `a[b..c]`
  NOTATION_IN,       // `a in b`
  NOTATION_BRACKETS, // `[a, b]`
  NOTATION_JOIN,     // `a :: b ++ c`
} Notation;

enum {
  OPERATOR_CHOICE = 1,       // further facts may resolve it, so a fact that has it is watched
  OPERATOR_REWRITABLE = 2,   // an equation may give it a value
  OPERATOR_NATURAL = 4,      // its value is never negative
  OPERATOR_VARIADIC = 8,     // `arity` or more operands, all of the first one's type
  OPERATOR_CONDITIONAL = 16, // an oracle may simplify it, where an operand has a choice
};

typedef struct {
  const char *name, *symbol; // in source, and for the solver
  Notation notation;
  unsigned traits; // a set of OPERATOR_ flags
  Type result;
  uint32_t arity;
  Type operands[3]; // TYPE_ANY takes any value
} Operator;

typedef struct {
  Type type;
  const Operator *operators; // by TermKind

  // Normal forms. `build` applies an operator to operands that have its types; the result is right
  // wherever the oracle is. `equal` takes two different terms of the type.
  Term (*build)(const Oracle *oracle, TermKind kind, const Term *args, size_t count);
  Term (*equal)(Term a, Term b);
  Term (*literal)(const Term *parts, size_t count); // as `value_part` numbers them
  Term (*size)(Term collection);
  Term (*contains)(Term item, Term collection);

  // Evaluation. It adds its work to `*steps`, and fails only where that passes EVALUATION_STEPS.
  bool (*evaluate)(TermKind kind, const Value *args, size_t count, size_t *steps, Value *value);
  // For the search for witnesses: proposes changes of the operands that may give an operator the
  // value `target`; and gives a collection like this one, of another size.
  void (*want)(struct Repairer *repairer, Term term, Value target);
  Value (*resized)(Value collection, size_t size);

  // Axioms: for a term of the type; for an operator of the theory; for two terms of the type that
  // may have to differ; and, unless it is NULL, for a scope, once all its terms are known.
  void (*describe)(struct Query *query, Term collection);
  void (*describe_operation)(struct Query *query, Term term);
  void (*distinguish)(struct Query *query, struct Scope *scope, Term a, Term b);
  void (*finish)(struct Query *query, struct Scope *scope);
} Theory;

extern const Theory list_theory, set_theory, map_theory;

// NULL unless it is a type of collection.
static inline const Theory *theory_of_type(Type type) {
  if (!is_collection(type)) return NULL;
  return type == TYPE_LIST ? &list_theory : type == TYPE_SET ? &set_theory : &map_theory;
}

// NULL for an operator of no theory.
static inline const Theory *theory_of_kind(TermKind kind) {
  if (kind < TERM_LIST || kind > TERM_KEYS) return NULL;
  return kind < TERM_SET ? &list_theory : kind < TERM_MAP ? &set_theory : &map_theory;
}

static inline const Operator *operator_of(TermKind kind) {
  const Theory *theory = theory_of_kind(kind);
  return theory ? &theory->operators[kind] : NULL;
}

static inline bool has_trait(TermKind kind, unsigned trait) {
  return operator_of(kind) && (operator_of(kind)->traits & trait);
}

static inline Type operand_type(const Operator *op, size_t position) {
  return op->operands[(op->traits & OPERATOR_VARIADIC) ? 0 : position];
}

static inline Term empty_of(Type type) { return theory_of_type(type)->literal(NULL, 0); }

// Coerces the operands to the operator's types, and builds it.
Term theory_apply(TermKind kind, const Term *args, size_t count);
#define APPLY(kind, ...) theory_apply(kind, TERM_ARRAY(__VA_ARGS__))
// A term that equals `term` wherever the oracle is right: itself, unless it is a theory's operator.
Term theory_resolve(const Oracle *oracle, Term term);
// The value of an operator whose operands are all values, as a term; else NULL.
Term theory_fold(TermKind kind, const Term *args, size_t count);
// `true` or `false` if both sides are values; else NULL.
Term theory_fold_equation(Term a, Term b);

// Adds to the steps of an evaluation, and tells whether it may go on.
bool spend_evaluation(size_t *steps, size_t more);
