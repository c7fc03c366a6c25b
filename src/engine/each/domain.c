#include "engine/each/domain.h"

#include "logic/set.h"
#include "logic/variables.h"

bool mentions(Term term, Term variable) {
  return map_get(origin_variables(term, NULL), variable->id) != NULL;
}

bool is_older(Term term, Term variable) {
  MapEntries variables = map_entries(origin_variables(term, NULL));
  return !variables.count || variables.items[variables.count - 1].key < variable->id;
}

void add_once(Terms *terms, Term term) {
  EACH (old, *terms)
    if (*old == term) return;
  PUSH(terms, term);
}

Domain domain_of(const Eval *eval, const Expr *each, Term *defined) {
  const Term *args = denote_operands(eval, each, each->count - 1, defined);
  Domain domain = {.filter = term_bool(true)};
  if (binds_a_range(each)) {
    *defined = ALL_OF(*defined, term_is(TYPE_INT, args[0]), term_is(TYPE_INT, args[1]));
    domain.from = term_as(TYPE_INT, args[0]);
    domain.to = term_as(TYPE_INT, args[1]);
  } else {
    *defined = term_and(*defined, term_is(TYPE_SET, args[0]));
    domain.set = term_as(TYPE_SET, args[0]);
  }
  domain.index = term_fresh(domain.set ? TYPE_ANY : TYPE_INT, each->name);
  return domain;
}

Term domain_at(const Domain *domain, Term term, Term index) {
  return index == domain->index ? term
                                : term_substitute(term, map_put(NULL, domain->index->id, index));
}

static Term within_bounds(const Domain *domain, Term index) {
  if (domain->set) return term_has(index, domain->set);
  Term number = term_as(TYPE_INT, index);
  return ALL_OF(term_is(TYPE_INT, index), term_le(domain->from, number),
                term_lt(number, domain->to));
}

static Term is_no_hole(const Domain *domain, Term index) {
  Term all = term_bool(true);
  EACH (hole, domain->holes) all = term_and(all, term_ne(index, *hole));
  return all;
}

Term domain_spans(const Domain *domain, Term index) {
  return term_and(within_bounds(domain, index), domain_at(domain, domain->filter, index));
}

Term domain_has(const Domain *domain, Term index) {
  return term_and(domain_spans(domain, index), is_no_hole(domain, index));
}

bool domain_is_empty(const Pc *pc, const Domain *domain, Effort effort) {
  return pc_admits(pc, domain_has(domain, domain->index), effort) == IMPOSSIBLE;
}

Term domain_condition(const Domain *domain) {
  return term_and(domain->filter, is_no_hole(domain, domain->index));
}

Term domain_forall(const Domain *domain, Term fact) {
  fact = term_implies(domain_condition(domain), fact);
  return domain->set ? term_every(domain->index, domain->set, fact)
                     : term_forall(domain->index, domain->from, domain->to, fact);
}

Domain domain_without(Domain domain, Term index) {
  Terms holes = {0};
  EACH (hole, domain.holes) PUSH(&holes, *hole);
  add_once(&holes, index);
  domain.holes = holes;
  return domain;
}

Domain domain_where(Domain domain, Term condition) {
  domain.filter = term_and(domain.filter, condition);
  return domain;
}

Domain domain_tidied(const Pc *pc, Domain domain, Term cut_from, Term cut_to) {
  if (domain.set || !cut_from) return domain;
  Domain parts[] = {domain, domain};
  parts[0].from = cut_to;
  parts[1].to = cut_from;
  Term has = domain_has(&domain, domain.index);
  for (size_t i = 0; i < COUNT_OF(parts); i++) {
    parts[i].filter = term_bool(true);
    Term other = domain_has(&parts[i], domain.index);
    if (pc_entails(pc_assume(pc, has), other, EFFORT_QUICK) &&
        pc_entails(pc_assume(pc, other), has, EFFORT_QUICK))
      return parts[i];
  }
  return domain;
}

bool domain_enumerate(const Pc *pc, const Domain *domain, size_t limit, Terms *indices) {
  if (domain->set) {
    Term items = written_out(pc_simplify(pc, domain->set));
    if (!items || items->count > limit) return false;
    for (size_t i = 0; i < items->count; i++) PUSH(indices, items->args[i]);
    return true;
  }
  int64_t size;
  if (!term_to_small(pc_simplify(pc, term_sub(domain->to, domain->from)), &size))
    return pc_entails(pc, term_le(domain->to, domain->from), EFFORT_QUICK);
  if (size > (int64_t)limit) return false;
  for (int64_t i = 0; i < size; i++) PUSH(indices, term_add(domain->from, term_int(i)));
  return true;
}

Type domain_table_type(const Domain *domain) { return domain->set ? TYPE_MAP : TYPE_LIST; }

Term domain_element(const Domain *domain, Term table, Term index) {
  return (domain->set ? term_get : term_nth)(table, index);
}

Term domain_fits(const Domain *domain, Term table) {
  Term typed = term_is(domain_table_type(domain), table);
  if (domain->set) return term_and(typed, term_eq(term_keys(table), domain->set));
  Term length = term_len(table), zero = term_int(0);
  return term_and(typed, term_eq(length, term_ite(term_le(domain->to, zero), zero, domain->to)));
}
