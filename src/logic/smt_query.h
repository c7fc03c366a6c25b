// A query: the translations of some facts, and the axioms that their terms call for. Every axiom
// holds of the real values, or defines a fresh name, so a contradiction among them is a proof.
#pragma once

#include "base/table.h"
#include "logic/smt_translate.h"

// The ways in which a Bool term may be needed: to hold, to fail, or either.
enum { POSITIVE = 1, NEGATIVE = 2, EITHER = 3 };

typedef struct {
  Term term;
  unsigned fuel; // how many more times applications may be unfolded below it
} Pending;

// The query itself, or the body of a quantifier. An axiom goes into the innermost scope whose
// variables it names, and so is instantiated together with the body that called for it.
typedef struct Scope {
  unsigned depth;
  bool by_value; // it is triggered by calls, which are unfolded where they stand
  Formulas axioms;
  VEC(Pending) applications; // still to be unfolded
  Terms lists, disequalities;
  Terms permutations, sets, memberships;
  Terms sized;    // the sets under a TERM_SIZE
  Table overlaps; // the pairs of sets whose regions are described
} Scope;

typedef struct {
  unsigned fuel;
  unsigned free_unfoldings; // that cost no fuel, because they work through a literal
  int64_t expanded_range;   // a quantifier over no more indices than this is a conjunction
  size_t argument_pairs;    // of lists that one function is applied to, and that may be equal
  bool lean;                // leaves out what is costly under a quantifier, and seldom needed
  bool eager;               // adds instances that few proofs need
  bool linear;              // says only linear things of division, and of some products
} Strategy;

// What is known of a function as its parameter at `position` ranges over joined lists.
typedef struct Law {
  const Function *function;
  size_t position;
  bool tried;
  Term (*combine)(Term, Term); // gives f(a ++ b) from f(a) and f(b); NULL unless that is proved
} Law;

typedef struct {
  Z3_ast factor, times, product;
} Multiple;

typedef struct Query {
  Strategy strategy;
  uint32_t number;
  Scope root;
  size_t unfoldings;
  Terms applications;          // all that were unfolded
  Terms indices;               // for the quantifiers that have no trigger
  Table offered;               // the same, by id
  Terms elements, ranged_over; // the TERM_NTHs, and the lists that a scope takes by value
  Terms products;              // of unknowns, under no quantifier
  VEC(Multiple) multiples;
  VEC(const struct Grid *) grids; // quantifiers that wait for all the elements to be known
  Terms keys;                     // collections that are members of sets, or keys of maps
  bool needs_indices, has_quantifier, has_membership, has_counts, has_sizes;
  Law *untried_law;  // one that would have been used
  bool reduced;      // by being lean
  bool approximate;  // a stronger strategy would say more
  const char *bound; // the last one that left an axiom out, as a clause for `budget_met`; or NULL
} Query;

// The formulas are `root.axioms`.
Query *query_encode(const Term *facts, size_t count, Strategy strategy);

// Sets `combine` if it can. `is_valid` may encode other queries.
void law_prove(Law *law, bool (*is_valid)(Term claim));

// For the files that describe one theory each.

// Adds the axioms for a term and its parts.
void query_visit(Query *query, Term term, unsigned polarity, unsigned fuel);
// Asserts a Bool term, with its axioms.
void query_assert(Query *query, Term fact, unsigned fuel);
Scope *query_scope(Query *query, Term term);
void query_add(Query *query, Term about, Z3_ast axiom);
// Offers a term, if it is an Int, to the quantifiers that no element triggers.
void query_offer_index(Query *query, Term term);
// The same for a value of no known type.
void query_offer_value(Query *query, Term value);
// Notes a member of a set or a key of a map: equal ones must get one handle.
void query_compare_key(Query *query, Term key);
// Asserts `fact` where `claim` has that truth.
void query_follows(Query *query, Term claim, bool truth, Term fact, unsigned fuel);
// Asserts that two collections have one handle, or else `difference` holds.
void query_equal_unless(Query *query, Scope *scope, Term a, Term b, Term difference);
// The types of collection that the term has, or is used as: a bit for each.
unsigned collection_types(Term term);
// Extensionality for the two terms, at each of those types that both may have.
void query_distinguish(Query *query, Scope *scope, unsigned types, Term a, Term b);
// The body of a Z3 quantifier, with the axioms that it calls for.
Z3_ast query_close_scope(Query *query, Scope *scope, Term body, unsigned fuel);
// Whether to leave out an axiom that a lean query does without.
bool query_omits(Query *query);
// Adds what was put off until all the terms of the scope were known.
void query_finish_scope(Query *query, Scope *scope);

// Each trigger has `width` expressions. Instances of a heavier quantifier stop feeding it sooner.
Z3_ast smt_forall(const Z3_ast *variables, size_t count, const Z3_ast *triggers,
                  size_t trigger_count, size_t width, unsigned weight, Z3_ast body);

// `body` holds of `any_index`, and is wanted wherever that element of `list` is named.
void for_elements(Query *query, Term about, Z3_ast list, Z3_ast body);
// `body` holds of `any_value`, and is wanted wherever one of the triggers is named.
void for_values(Query *query, Term about, const Z3_ast *triggers, size_t count, Z3_ast body);

void describe_product(Query *query, Term term);
void finish_products(Query *query);
void describe_squares(Query *query, Term sum);
void describe_division(Query *query, Term term);
void describe_bit_and(Query *query, Term term);
void describe_power(Query *query, Term term);

void describe_list(Query *query, Term list);
void describe_list_operation(Query *query, Term term);
void finish_lists(Query *query, Scope *scope);
void describe_counts(Query *query, Scope *scope);
// An empty list has the handle of `[]`.
void describe_emptiness(Query *query, Term list);
// Lists that differ do so in length or at some index.
void describe_difference(Query *query, Scope *scope, Term a, Term b);

void describe_set(Query *query, Term set);
void describe_set_operation(Query *query, Term term);
void distinguish_sets(Query *query, Scope *scope, Term a, Term b);
void finish_sets(Query *query, Scope *scope);

void describe_map(Query *query, Term map);
void describe_map_operation(Query *query, Term term);
void distinguish_maps(Query *query, Scope *scope, Term a, Term b);

void describe_every(Query *query, Term every, unsigned polarity, unsigned fuel);
void describe_quantifier(Query *query, Term forall, unsigned polarity, unsigned fuel);
// That the index is out of the quantifier's range, or its body holds there.
Term instance_at_index(Term forall, Term index);
// These three are for a quantifier that holds, and stands in no other. The second is false unless
// each of its variables is a row or a column of a flat matrix; the third then instantiates it.
void describe_roots(Query *query, Term forall, unsigned fuel);
bool note_grid(Query *query, Term forall, unsigned fuel);
void describe_grids(Query *query);
// Names the terms that are to trigger the quantifiers which no element triggers.
void describe_triggers(Query *query);

void describe_application(Query *query, Term application, unsigned fuel);
void describe_arguments(Query *query);
// For a function that maps or reverses a list.
void describe_elements(Query *query, Term application, unsigned fuel);
// Whether the laws say all that unfolding would.
bool describe_by_laws(Query *query, Term application, unsigned fuel);
