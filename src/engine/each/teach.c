// Builds the list or the map that an `each` teaches, from what its parts say of the elements.
#include "engine/each/cover.h"

#include "logic/set.h"

static Term all_null(const Domain *domain) {
  return domain->set ? empty_of(TYPE_MAP) : term_repeat(term_null(), domain->to);
}

// The table that all the parts of many members agree with, or NULL.
static Term common_table(const Cover *cover, size_t position) {
  Term table = NULL;
  for (const Part *part = cover->parts; part; part = part->earlier) {
    if (part->index || part->elements[position].free) continue;
    Term own = part->elements[position].table;
    if (!own || (table && own != table)) return NULL;
    table = own;
  }
  return table ? table : all_null(&cover->wanted.domain);
}

// The table, with the keys removed that the domain's set is written to be without.
static Term trimmed(const Pc *pc, const Domain *domain, Term table) {
  if (!domain->set)
    return pc_entails(pc, domain_fits(domain, table), EFFORT_QUICK)
               ? table
               : term_slice(table, term_int(0), domain->to);
  Term set = pc_simplify(pc, domain->set);
  Term removed = set->kind == TERM_MINUS ? written_out(set->args[1]) : NULL;
  for (size_t i = 0; removed && i < removed->count; i++)
    table = term_remove(table, removed->args[i]);
  return table;
}

// Parts are disjoint, so their order does not matter; that of consumption gives the plainest terms.
// A table that `fits` already need not be given an element that it has.
static Term with_singles(const Pc *pc, const Cover *cover, size_t position, Term base, bool fits) {
  const Domain *domain = &cover->wanted.domain;
  VEC(const Part *) singles = {0};
  for (const Part *part = cover->parts; part; part = part->earlier)
    if (part->index) PUSH(&singles, part);
  Term table = base;
  for (size_t i = singles.count; i--;) {
    Term index = singles.items[i]->index, value = singles.items[i]->elements[position].value;
    if (!fits ||
        !term_is_true(pc_simplify(pc, term_eq(domain_element(domain, base, index), value))))
      table = (domain->set ? term_put : term_update)(table, index, value);
  }
  return table;
}

static Term part_fact(const Domain *domain, const Part *part, size_t position, Term table) {
  Term value = part->elements[position].value;
  if (!value) return term_bool(true);
  Term same =
      term_eq(domain_element(domain, table, part->index ? part->index : domain->index), value);
  return part->index ? same : domain_forall(&part->domain, same);
}

// A change of a table that is known needs no quantifier. Otherwise the table is a new one, which
// exists because the parts are disjoint.
Term taught_value(const Pc *pc, const Cover *cover, size_t position, Term *fact) {
  const Domain *domain = &cover->wanted.domain;
  Term table = common_table(cover, position);
  if (table) {
    table = trimmed(pc, domain, table);
    bool fits = !domain->set || pc_entails(pc, domain_fits(domain, table), EFFORT_QUICK);
    table = with_singles(pc, cover, position, table, fits);
    if (fits || pc_entails(pc, domain_fits(domain, table), EFFORT_BRANCH))
      return pc_simplify(pc, table);
  }
  const Expr *variable = cover->step->conjunct->iteration->taught.items[position].variable;
  table = term_fresh(domain_table_type(domain), variable->name);
  *fact = term_and(*fact, domain_fits(domain, table));
  for (const Part *part = cover->parts; part; part = part->earlier)
    *fact = term_and(*fact, part_fact(domain, part, position, table));
  return table;
}
