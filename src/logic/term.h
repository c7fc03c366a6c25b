// Symbolic values: hash-consed, so that equal structure is one pointer, and simplified as they are
// built. Every term is total. Whether an expression is defined is a Bool term of its own, which its
// evaluator keeps beside the value.
#pragma once

#include "base/map.h"
#include "base/value.h"

// The comments fix each operator's value where the language leaves it undefined. Numbers are
// compared as `sum == constant` and `sum <= constant` (Rats also as `constant <= sum`), and
// `xs == []` is `len(xs) <= 0`. Very wide sums, junctions and concatenations nest.
//
// An operand has the type that its operator needs, and `null` is the only term of TYPE_NULL. The
// operands of a junction, the sides of an equation between other than numbers, and the atoms of a
// sum rise by id; a sum's constant comes last. A compared sum has no constant, and its first
// coefficient is positive. The test of a conditional is no negation. terms/shape.c checks all this.
typedef enum {
  TERM_CONSTANT, // `value`, which is no collection
  TERM_VARIABLE, // `name` is a hint for printing; identity is the pointer
  TERM_BOUND,    // the variable of an enclosing quantifier; `term_open` removes it
  TERM_IS,       // args[0] has the type `tested`
  TERM_AS,       // args[0] if it has this term's type; else `default_of` that type
  TERM_NOT,
  TERM_AND, // two or more operands
  TERM_OR,  // two or more operands
  TERM_ITE,
  TERM_EQ,
  TERM_LE,      // on Ints or on Rats; `a < b` is `!(b <= a)`
  TERM_SUM,     // two or more operands, all Ints or all Rats
  TERM_MUL,     // two operands; a constant one comes first
  TERM_DIV,     // Euclidean on Ints; zero if the divisor is
  TERM_MOD,     // the dividend if the divisor is zero
  TERM_LIST,    // its elements, perhaps none
  TERM_CONCAT,  // two or more lists
  TERM_LEN,     //
  TERM_NTH,     // (xs, i); null out of range
  TERM_SLICE,   // (xs, a, b): nth(xs, i) for each a <= i < b, so max(0, b - a) long
  TERM_UPDATE,  // (xs, i, v); xs out of range
  TERM_REPEAT,  // (v, n): max(0, n) copies
  TERM_MEMBER,  // (v, xs)
  TERM_COUNT,   // (v, xs)
  TERM_PERM,    // of two lists
  TERM_SET,     // the members of a list; those of a literal rise by id
  TERM_UNION,   // two or more sets
  TERM_INTER,   //
  TERM_MINUS,   //
  TERM_HAS,     // (v, s)
  TERM_SIZE,    // of a set
  TERM_MAP,     // of a list of pairs p, with the keys nth(p, 0) and the values nth(p, 1)
  TERM_PUT,     // (m, k, v)
  TERM_REMOVE,  // (m, k)
  TERM_GET,     // (m, k); null if it is absent
  TERM_KEYS,    //
  TERM_BIT_AND, // of two Ints, as unbounded two's complement; a constant one comes last
  TERM_POWER,   // (n): 2 to the power of max(0, n)
  TERM_FORALL,  // (a, b, body): the body holds at each index a <= i < b
  TERM_EVERY,   // (s, body): the body holds of each member of the set
  TERM_APPLY,   // `function` at the arguments; unconstrained where it is not defined
  TERM_DEFINED, // `function` is defined at the arguments
} TermKind;

typedef const struct TermNode *Term;
typedef VEC(Term) Terms;

// A recursive pure function. With no `body` it is uninterpreted. The terms are over `parameters`,
// which are variables of TYPE_ANY, and may apply the function itself. For all arguments:
//   defined(args) == domain,    domain ==> apply(args) == body,    requires ==> defined && ensures
typedef struct {
  Symbol name;
  size_t arity;
  const Term *parameters;
  Term domain, body;
  Term requires, ensures; // both NULL if it has no specification
  // Optional, for one with no body: its value at constants. The solver does not know of it.
  Value (*compute)(const Value *args);
  struct Estimate *estimate; // optional, for one that calls only itself
} Function;

struct TermNode {
  TermKind kind;
  Type type;      // of its value; TYPE_ANY if that varies
  uint32_t id;    // dense, in order of creation since `logic_reset`
  uint32_t count; // of `args`
  union {
    Value value;
    Symbol name;
    Type tested;
    const Function *function;
  };
  const Term *args;
};

// Forgets every term, and what the solver knows. Call it before each analysis, and after releasing
// the region that held the terms: what follows then depends on nothing that came before.
void logic_reset(void);
// The terms built and normalised since then: a measure of work that repeats from run to run.
uint64_t logic_work(void);

// Whether sets and maps exist, as at first they do not. Without them a value has one of the six
// other types, and no term may have theirs. A change calls `logic_reset`, which keeps it.
void logic_allow_sets(bool allowed);
bool logic_has_type(Type type);

Term term_constant(Value value); // a collection becomes its literal
Term term_null(void);
Term term_bool(bool boolean);
Term term_int(int64_t number);
Term term_str(const char *string);
Term term_fresh(Type type, const char *name);
// A path condition that learns a variable's type replaces it by a typed twin. This gives the
// variable that a twin stands for, and any other variable itself.
Term term_origin(Term variable);

bool term_is_true(Term term);
bool term_is_false(Term term);
bool term_to_value(Term term, Value *value); // a constant, or a collection of those
bool term_to_small(Term term, int64_t *number);

// Each constructor coerces, with `term_as`, an operand that is not of the type that it needs.
Term term_is(Type type, Term term);
Term term_is_nat(Term term);
Term term_as(Type type, Term term);
// What TERM_AS gives for a value of another type: false, 0, 0.0, "" or empty; otherwise null.
Value default_of(Type type);

Term term_not(Term a);
Term term_and(Term a, Term b);
Term term_or(Term a, Term b);
Term term_implies(Term a, Term b);
Term term_all(const Term *terms, size_t count);
Term term_any(const Term *terms, size_t count);
Term term_ite(Term test, Term then, Term otherwise);
Term term_eq(Term a, Term b);
Term term_ne(Term a, Term b);

// These work on Rats if an operand has TYPE_RAT, and otherwise on Ints.
Term term_le(Term a, Term b);
Term term_lt(Term a, Term b);
Term term_add(Term a, Term b);
Term term_sub(Term a, Term b);
Term term_neg(Term a);
Term term_mul(Term a, Term b);
Term term_div(Term a, Term b);
Term term_mod(Term a, Term b);

// On Ints. All are written with sums, products, quotients, TERM_BIT_AND and TERM_POWER.
Term term_bit_and(Term a, Term b);
Term term_bit_or(Term a, Term b);
Term term_bit_xor(Term a, Term b);
Term term_bit_not(Term a);
Term term_power(Term n);

Term term_list(const Term *items, size_t count);
Term term_cons(Term head, Term tail);
Term term_concat(Term a, Term b);
Term term_len(Term list);
Term term_nth(Term list, Term index);
Term term_slice(Term list, Term from, Term to);
Term term_update(Term list, Term index, Term item);
Term term_repeat(Term item, Term count);
Term term_member(Term item, Term list);
Term term_count(Term item, Term list);
Term term_perm(Term a, Term b);

Term term_set(Term list);
Term term_union(Term a, Term b);
Term term_inter(Term a, Term b);
Term term_minus(Term a, Term b);
Term term_subset(Term a, Term b); // that `minus(a, b)` is empty
Term term_has(Term item, Term set);
Term term_size(Term set);

Term term_map(Term pairs);
Term term_put(Term map, Term key, Term value);
Term term_remove(Term map, Term key);
Term term_get(Term map, Term key);
Term term_keys(Term map);

#define TERM_ARRAY(...) (const Term[]){__VA_ARGS__}, COUNT_OF(((const Term[]){__VA_ARGS__}))
#define ALL_OF(...) term_all(TERM_ARRAY(__VA_ARGS__))
#define ANY_OF(...) term_any(TERM_ARRAY(__VA_ARGS__))
#define LIST_OF(...) term_list(TERM_ARRAY(__VA_ARGS__))

// Binds `index`, a fresh Int variable. Quantifiers that differ only in that variable are one term.
Term term_forall(Term index, Term from, Term to, Term body);
// Binds `member`, a fresh variable of TYPE_ANY.
Term term_every(Term member, Term set, Term body);
Term term_open(Term forall, Term index); // the body of either at that index or member

Term term_apply(const Function *function, const Term *args);
Term term_defined(const Function *function, const Term *args);

// The same operator on other operands, simplified.
Term term_rebuild(Term term, const Term *args);
// Replaces, all at once, each variable whose id `replacements` maps to a term. A replacement has
// the variable's type, unless that is TYPE_ANY.
Term term_substitute(Term term, Map replacements);
// One of the function's terms, with `args` for its parameters.
Term function_instance(const Function *function, Term term, const Term *args);
// Adds the free variables of `term` to `variables`, a map from id to variable.
Map term_variables(Term term, Map variables);
// Whether `term`, which may be NULL, is fit to be one of the function's. Any other variable than a
// parameter would be shared by all calls, and so would let one call constrain another.
bool is_over_parameters(const Function *function, Term term);
