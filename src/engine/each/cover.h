// The inside of consuming an `each`. Its domain is covered by parts: some are taken from families
// that are held, all members at once, and the others are single members.
#pragma once

#include "engine/each/family.h"
#include "engine/each/take.h"

// What a part gives one of the variables that the `each` teaches.
typedef struct {
  Term value; // of the element at the index; NULL if nothing is known of it
  Term table; // a list or a map with those very elements, or NULL
  bool free;  // no member names it, so any value will do
} Element;

// Parts are disjoint. Each is one `index`, or else a `domain`.
typedef struct Part {
  Term index;
  Domain domain;
  const Element *elements; // one for each taught variable
  const struct Part *earlier;
} Part;

typedef struct Cover {
  const Plan *step;
  Family wanted;
  Map env;     // of the assertion
  Domain left; // over the index of `wanted`, as are the parts
  const Part *parts;
  Effort effort; // for questions about indices; with a family held, even a quick attempt asks the
                 // solver
  Terms singles; // indices, among which all of `left` are once the families have been used
} Cover;

// A family whose member at `at` is to go into the wanted one. `at` is one-to-one in the wanted
// index, and `back`, over the family's index, is its inverse.
typedef struct {
  const Instance *held;
  Term at, back;
  bool likely; // its members lie where the wanted ones do
} Supply;
typedef VEC(Supply) Supplies;

// The environment in which to consume a member.
Map wanted_env(const Cover *cover, Term index);

static inline bool is_empty(const State *state, const Cover *cover, const Domain *domain) {
  return domain_is_empty(state->pc, domain, cover->effort);
}

// supply.c

// The families of the state, likely ones first.
Supplies supplies_of(const State *state, const Cover *cover);
// The indices at which members read a table that has been changed.
Terms changed_indices(const Pc *pc, const Family *family);
// Takes all that the likely families can supply, or the others. Gives the state that is left.
const State *take_from_families(const Consumer *consumer, const State *state, Cover *cover,
                                bool likely, Mismatch *why);

// pointwise.c

// Takes all the members of `part`, each out of the members that the supplies have for it, perhaps
// none. Gives the state that is left, or NULL with `*why` filled in.
const State *take_pointwise(const Consumer *consumer, const State *state, Cover *cover, Domain part,
                            Supplies supplies, Mismatch *why);

// teach.c

// The value of a taught variable, once the parts cover the domain. `*fact` gains what defines it.
Term taught_value(const Pc *pc, const Cover *cover, size_t position, Term *fact);
