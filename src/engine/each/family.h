// Families: the `each`es that a state holds. A family is the separating conjunction of one member
// for each index of its domain. It stands among the predicate instances, so it is framed, merged
// and left over as they are.
#pragma once

#include "engine/each/domain.h"

// A resource or a predicate that a member may own. Its terms are over the family's index.
typedef struct {
  const Expr *expr;
  const Term *args;
  size_t ins;  // that say where it lies, so without a permission
  bool nested; // it belongs to an inner `each`, whose index it may name
  bool folded; // it lies within a predicate of the body
} Place;
typedef VEC(Place) Places;

typedef struct Family {
  const Expr *body;
  Map env, entry; // of the body, at the domain's index
  Slots varying;  // of `env`: those whose values name the index or a local
  Terms locals;   // the variables that are separate for each member
  Terms captured; // the values of the variables that all members share
  Places places;
  Domain domain;
  Terms sought; // addresses for which some member has been taken out, with no index to go by
} Family;

// family.c

// The family of an EXPR_EACH in the environment of `eval`. `*defined` says that its domain is one.
Family family_of(const Eval *eval, const Expr *each, Term *defined);
// One whose members own what `body` does: resources and predicates on terms, which `locals` and the
// domain's index stand in.
Family family_of_terms(const Eval *eval, const Expr *body, Domain domain, Terms locals);
// Where the body `c ==> A` of a family just made is `A`; NULL for another body, or if `c` has a
// local.
Term family_guard(const Eval *eval, const Family *family);
// Adds a family to the state, with the marks of `pattern`.
const State *family_add(const State *state, Family family, Instance pattern);
// Gives a held family another domain, or drops it if that is NULL.
const State *family_narrow(const State *state, const Instance *held, const Domain *domain);
bool holds_families(const State *state);
bool is_held(const State *state, const Instance *held);

// The body's environment at an index. The locals get `values`, or else fresh ones.
Map member_env(const Family *family, Term index, const Term *values);
// Adds a member to the state, which is to account for it in no other way.
void produce_member(Engine *engine, const State *state, const Instance *held, Map env, States *out);
// A state on the same path that owns nothing.
const State *owning_nothing(const Engine *engine, const State *state);

// For `produce`.
void produce_each(const Eval *eval, const State *state, const Expr *each, Instance pattern,
                  States *out);
// For `unfold`, in a state that no longer holds the family: it is empty, or it has a first member.
States unfold_family(Engine *engine, const State *state, const Family *family, Instance pattern);
// The cases of any one member, each in a state that owns nothing else.
States any_member(Engine *engine, const State *state, const Instance *held);

// facts.c

// What `body` implies under `eval`, of other variables than `locals`.
Terms member_facts(const Eval *eval, const Expr *body, Terms locals);
// What holds wherever the family does: those facts, at every index.
Term family_facts(const Eval *eval, const Family *family);
// That the variables which `each` teaches have one element for each index.
Term taught_fit(const Eval *eval, const Expr *each, const Domain *domain);

// places.c

Places places_of(const Eval *eval, const Expr *body);
// Adds the indices at which the family may own memory whose first ins are `ins`. These are guesses:
// nothing rests on them.
void guess_indices(const Pc *pc, const Family *family, const Term *ins, size_t count,
                   Terms *indices);
// The resources and the predicates that the state holds outside its families.
Places held_places(const Engine *engine, const State *state);
// Adds the indices at which a list or a map is a change of another.
void add_changed_indices(Term table, Terms *indices);

// locate.c

// Takes out of a family the member that may own the memory at `ins`, in each case of the state in
// which there is one. With `surely`, only if the memory cannot lie elsewhere. False if there is
// nothing to take. Ins that are open are NULL.
bool take_out_at(Engine *engine, const State *state, const Term *ins, size_t count, bool surely,
                 States *cases);
// Unfolds what those cases have gained at the address, but for the predicate that is `wanted`, if
// any. The search cannot do that, since a failed attempt puts its members back.
States unfold_members(Engine *engine, const State *before, States cases, Term address,
                      const Decl *wanted);
// The state with some resource as well that a family has at the address, or NULL. It is no case of
// the state, and serves only to see what an action would miss next.
const State *with_member_at(Engine *engine, const State *state, Term address);
// As `take_out_at`, for a member at an index that `fact` reads a family's variables at.
bool take_out_named(Engine *engine, const State *state, Term fact, States *cases);

// runs.c

// Turns what the memory holds as runs, and the wanted family as single resources, into families.
const State *unroll_runs(Engine *engine, const State *state, const Family *wanted);
// The reverse, for what a held family has at the address. False if that makes no run.
bool roll_run(Engine *engine, const State *state, const Instance *held, Term address,
              States *cases);

// apart.c

// Learns that an index is none of a family's, if a member there could not be held beside the rest.
const State *exclude_index(Engine *engine, const State *state, const Instance *held, Term index);
// Learns that members lie apart from all else, and from each other if that may bear on `goal`,
// which may be NULL. Gives `state` if nothing is new, and NULL if it is infeasible.
const State *learn_apart(Engine *engine, const State *state, Term goal);
