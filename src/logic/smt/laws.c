// Laws that need induction. Many functions of a list (a sum, a count, a reversal, a filter) map
// `a ++ b` to a combination of their values at `a` and at `b`. The value at `[]` suggests which,
// the solver proves it by induction on `a`, and it then serves joins, slices and updates.
#include "logic/smt_query.h"

#include "base/invariant.h"
#include "base/region.h"
#include "logic/estimate.h"

static Term concat_reversed(Term a, Term b) { return term_concat(b, a); }

static Term greater(Term a, Term b) {
  a = term_as(TYPE_INT, a), b = term_as(TYPE_INT, b);
  return term_ite(term_le(a, b), b, a);
}

static Term (*const combinations[])(Term, Term) = {term_add, term_concat, concat_reversed, term_and,
                                                   term_or,  term_mul,    greater};

static Term neutral_element(Term (*combine)(Term, Term)) {
  if (combine == term_add || combine == term_mul) return term_int(combine == term_mul);
  if (combine == greater) return term_int(0);
  if (combine == term_and || combine == term_or) return term_bool(combine == term_and);
  return term_list(NULL, 0);
}

// A law, with values for the function's other parameters.
typedef struct {
  const Law *law;
  const Term *args;
} Site;

static const Term *arguments(Site site, Term list) {
  INVARIANT(site.law->position < site.law->function->arity && list->type == TYPE_LIST);
  Term *args = duplicate(site.args, site.law->function->arity * sizeof(Term));
  args[site.law->position] = list;
  return args;
}

static Term value_at(Site site, Term list) {
  return term_apply(site.law->function, arguments(site, list));
}

static Term defined_at(Site site, Term list) {
  return term_defined(site.law->function, arguments(site, list));
}

// Holds where `whole` is `a ++ b`.
static Term splits(Site site, Term whole, Term a, Term b) {
  INVARIANT(site.law->combine != NULL);
  Term parts = term_and(defined_at(site, a), defined_at(site, b));
  Term combined = site.law->combine(value_at(site, a), value_at(site, b));
  return term_and(term_implies(defined_at(site, whole), parts),
                  term_implies(parts, term_and(defined_at(site, whole),
                                               term_eq(value_at(site, whole), combined))));
}

static Term joins(Site site, Term a, Term b) { return splits(site, term_concat(a, b), a, b); }

void law_prove(Law *law, bool (*is_valid)(Term claim)) {
  INVARIANT(!law->tried && !law->combine && law->function->body);
  const Function *function = law->function;
  Term *args = NEW_ARRAY(Term, function->arity);
  for (size_t i = 0; i < function->arity; i++) args[i] = term_fresh(TYPE_ANY, "other");
  Term head = term_fresh(TYPE_ANY, "head"), tail = term_fresh(TYPE_LIST, "tail");
  Term b = term_fresh(TYPE_LIST, "b"), empty = term_list(NULL, 0);
  law->tried = true;
  for (size_t i = 0; i < COUNT_OF(combinations) && !law->combine; i++) {
    Site site = {&(Law){function, law->position, .combine = combinations[i]}, args};
    Term base = function_instance(function, function->body, arguments(site, empty));
    if (base != neutral_element(combinations[i])) continue;
    Term start = joins(site, empty, b);
    Term step = term_implies(joins(site, tail, b), joins(site, term_cons(head, tail), b));
    if (is_valid(start) && is_valid(step)) law->combine = combinations[i];
  }
}

static Law *law_of(const Function *function, size_t position) {
  Translation *entry = translation(term_apply(function, function->parameters));
  if (!entry->laws) entry->laws = NEW_ARRAY(Law, function->arity);
  Law *law = &entry->laws[position];
  law->function = function;
  law->position = position;
  return law;
}

static Term concat_instance(Site site, Term list) {
  Term rest = term_list(NULL, 0);
  for (size_t i = list->count; --i > 0;) rest = term_concat(list->args[i], rest);
  return splits(site, list, list->args[0], rest);
}

// A sum loses one element's share and gains another's.
static Term update_instance(Site site, Term list) {
  if (site.law->combine != term_add) return term_bool(true);
  Term before = list->args[0], index = list->args[1];
  Term lost = LIST_OF(term_nth(before, index)), gained = LIST_OF(list->args[2]);
  Term applies = ALL_OF(term_le(term_int(0), index), term_lt(index, term_len(before)),
                        defined_at(site, before), defined_at(site, gained));
  Term change = term_sub(value_at(site, gained), value_at(site, lost));
  return term_implies(
      applies, ALL_OF(defined_at(site, list), defined_at(site, lost),
                      term_eq(value_at(site, list), term_add(value_at(site, before), change))));
}

static Term cut_at(Site site, Term list, Term from, Term cut, Term to) {
  return term_implies(term_and(term_le(from, cut), term_le(cut, to)),
                      splits(site, term_slice(list, from, to), term_slice(list, from, cut),
                             term_slice(list, cut, to)));
}

// Splits a slice before its last element. Also splits the list at the end of a slice that is a
// prefix, and otherwise the prefix that ends with the slice, at its start.
static Term slice_instance(Site site, Term slice) {
  Term list = slice->args[0], from = slice->args[1], to = slice->args[2];
  Term zero = term_int(0), length = term_len(list);
  Term grown =
      to == length ? term_bool(true) : cut_at(site, list, from, term_sub(to, term_int(1)), to);
  return term_and(grown, from == zero ? cut_at(site, list, zero, to, length)
                                      : cut_at(site, list, zero, from, to));
}

// Plain unfolding deals with `x :: xs` and with `tail(xs)`.
static bool needs_law(Term list) {
  if (list->kind == TERM_CONCAT) return list->count > 2 || list->args[0]->kind != TERM_LIST;
  if (list->kind == TERM_SLICE)
    return list->args[1] != term_int(1) || list->args[2] != term_len(list->args[0]);
  return list->kind == TERM_UPDATE;
}

bool describe_by_laws(Query *query, Term application, unsigned fuel) {
  bool replaces_unfolding = false;
  for (size_t i = 0; i < application->count; i++) {
    Term list = application->args[i];
    if (!needs_law(list) || (list->kind == TERM_SLICE && fuel == 0)) continue;
    Law *law = law_of(application->function, i);
    if (!law->tried) query->untried_law = law;
    if (!law->combine) continue;
    Site site = {law, application->args};
    if (list->kind == TERM_SLICE) {
      query_assert(query, slice_instance(site, list), fuel - 1);
      continue;
    }
    query_assert(query, (list->kind == TERM_CONCAT ? concat_instance : update_instance)(site, list),
                 fuel);
    replaces_unfolding = list->kind == TERM_CONCAT || law->combine == term_add;
  }
  return replaces_unfolding;
}

// A function that keeps lengths and joins gives one element for each element of its list.
static Term elementwise(Site site, Term list) {
  const Function *function = site.law->function;
  Term index = term_fresh(TYPE_INT, "i"), length = term_len(list);
  Term from =
      site.law->combine == term_concat ? index : term_sub(length, term_add(index, term_int(1)));
  Term image =
      function_instance(function, function->body, arguments(site, LIST_OF(term_nth(list, from))));
  Term same = term_eq(term_nth(value_at(site, list), index), term_nth(image, term_int(0)));
  return term_implies(defined_at(site, list), term_forall(index, term_int(0), length, same));
}

// The calls that come of unfolding are left out, and so are lists that come apart into others.
void describe_elements(Query *query, Term application, unsigned fuel) {
  const Function *function = application->function;
  Term same_length = function->estimate->same_length;
  if (!same_length || fuel < query->strategy.fuel || translation(application)->binders.count)
    return;
  size_t position = 0;
  while (function->parameters[position] != same_length) position++;
  Term list = application->args[position];
  if (list->type != TYPE_LIST || list->kind == TERM_LIST || list->kind == TERM_CONCAT ||
      query_omits(query))
    return;
  Law *law = law_of(function, position);
  if (!law->tried) query->untried_law = law;
  if (law->combine == term_concat || law->combine == concat_reversed)
    query_assert(query, elementwise((Site){law, application->args}, list), 0);
}
