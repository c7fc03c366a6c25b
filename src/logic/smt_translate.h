// Terms as Z3 expressions. A term of known type has its native sort, and any other the datatype
// Val. A string is an integer, and a collection a handle that only its operators look into.
// An expression alone says less than its term; smt_query.h adds the rest.
#pragma once

#include "logic/z3_api.h"

// What is kept about a term while the context lasts.
typedef struct {
  Z3_ast ast;
  Terms binders;       // the quantified variables on which it depends
  struct Scope *scope; // of a quantified variable, while its body is encoded
  struct Law *laws;    // of a function at its own parameters: one for each
  struct {
    uint32_t query; // the rest is about that query
    unsigned polarities, fuel;
    unsigned used_as; // a bit for each type of collection that a term of no type is used as
  } visit;
} Translation;

// Forgets all translations, which the context must outlive.
void translations_reset(void);
// Declares the sorts, unless they are. Comes before the calls below.
void translations_start(void);

Translation *translation(Term term);
Z3_ast translate(Term term);
Z3_ast translate_boxed(Term term); // as a Val

// Every `xs[i] < y` has a case for Rats, which most proofs never reach.
bool compares_elements_as_rats(Term term);
// Such a comparison is translated as a name, and so is a compound collection, so that it can stand
// in a trigger. This is the expression that the name stands for.
Z3_ast translate_definition(Term term);

// A variable for Z3 to quantify over; the same one for the same key.
Term binder_variable(uint64_t key, Type type);
// An Int variable that stands for an index, if there is one, at which the quantifier fails.
Term skolem_variable(Term forall);
// A variable of no type that stands for a value, if there is one, which refutes a claim about it.
Term skolem_value(Term about);
bool depends_on(Term term, Term binder);

// The value that a candidate model gives to a variable. False if it is too large, or irrational.
bool model_value(Z3_model model, Term variable, Value *value);

Z3_ast smt_int(int64_t number);
Z3_ast smt_placeholder(Type type, int number); // a constant that an axiom quantifies over
Z3_ast smt_default(Type type);                 // what TERM_AS gives for a value of another type
Z3_ast smt_is(Type type, Z3_ast val);
Z3_ast smt_as(Type type, Z3_ast val);
// The uninterpreted function with that name and the sorts of these operands.
Z3_ast smt_call(const char *name, Type result, const Z3_ast *args, size_t count);

#define AST_ARRAY(...) (const Z3_ast[]){__VA_ARGS__}, COUNT_OF(((const Z3_ast[]){__VA_ARGS__}))
#define SMT_CALL(name, result, ...) smt_call(name, result, AST_ARRAY(__VA_ARGS__))
#define SMT_NARY(name, ...)                                                                        \
  Z3(name, COUNT_OF(((const Z3_ast[]){__VA_ARGS__})), (const Z3_ast[]){__VA_ARGS__})
#define SMT_AND(...) SMT_NARY(mk_and, __VA_ARGS__)
#define SMT_OR(...) SMT_NARY(mk_or, __VA_ARGS__)

static inline Z3_ast smt_not(Z3_ast a) { return Z3(mk_not, a); }
static inline Z3_ast smt_implies(Z3_ast a, Z3_ast b) { return Z3(mk_implies, a, b); }
static inline Z3_ast smt_ite(Z3_ast test, Z3_ast a, Z3_ast b) { return Z3(mk_ite, test, a, b); }
static inline Z3_ast smt_eq(Z3_ast a, Z3_ast b) { return Z3(mk_eq, a, b); }
static inline Z3_ast smt_le(Z3_ast a, Z3_ast b) { return Z3(mk_le, a, b); }
static inline Z3_ast smt_add(Z3_ast a, Z3_ast b) { return SMT_NARY(mk_add, a, b); }
static inline Z3_ast smt_sub(Z3_ast a, Z3_ast b) { return SMT_NARY(mk_sub, a, b); }
static inline Z3_ast smt_between(Z3_ast from, Z3_ast index, Z3_ast to) {
  return SMT_AND(smt_le(from, index), smt_not(smt_le(to, index)));
}
static inline Z3_ast smt_len(Z3_ast list) { return SMT_CALL("len", TYPE_INT, list); }
static inline Z3_ast smt_nth(Z3_ast list, Z3_ast i) { return SMT_CALL("nth", TYPE_ANY, list, i); }
static inline Z3_ast smt_member(Z3_ast val, Z3_ast list) {
  return SMT_CALL("member", TYPE_BOOL, val, list);
}
static inline Z3_ast smt_in_range(Z3_ast list, Z3_ast index) {
  return smt_between(smt_int(0), index, smt_len(list));
}
static inline Z3_ast smt_position(Z3_ast val, Z3_ast list) {
  return SMT_CALL("position", TYPE_INT, val, list);
}
static inline Z3_ast smt_has(Z3_ast val, Z3_ast set) {
  return SMT_CALL("has", TYPE_BOOL, val, set);
}
static inline Z3_ast smt_size(Z3_ast set) { return SMT_CALL("size", TYPE_INT, set); }
static inline Z3_ast smt_keys(Z3_ast map) { return SMT_CALL("keys", TYPE_SET, map); }

// What axioms quantify over.
static inline Z3_ast any_index(void) { return smt_placeholder(TYPE_INT, 0); }
static inline Z3_ast any_value(void) { return smt_placeholder(TYPE_ANY, 1); }
static inline Z3_ast any_list(void) { return smt_placeholder(TYPE_LIST, 2); }
