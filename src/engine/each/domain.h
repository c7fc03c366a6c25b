// The indices of an `each`: a range or a set, less what has been taken from it.
#pragma once

#include "engine/expressions/eval.h"

// `index` stands for any one of them. No path that goes on assumes anything of it.
typedef struct {
  Term index;
  Term from, to; // NULL for a set
  Term set;      // NULL for a range
  Terms holes;   // single indices that are left out; never changed in place
  Term filter;   // a Bool over `index` that the others satisfy
} Domain;

// That of an EXPR_EACH. `*defined` says that its bounds are Ints, or its set a Set.
Domain domain_of(const Eval *eval, const Expr *each, Term *defined);

// `term`, which is over the domain's index, at another one.
Term domain_at(const Domain *domain, Term term, Term index);
// Whether it has `index`: with its holes filled, and as it is.
Term domain_spans(const Domain *domain, Term index);
Term domain_has(const Domain *domain, Term index);
bool domain_is_empty(const Pc *pc, const Domain *domain, Effort effort);
// What it asks of its index, besides lying in the range or the set.
Term domain_condition(const Domain *domain);
// That `fact`, which is over the index, holds at every index.
Term domain_forall(const Domain *domain, Term fact);

Domain domain_without(Domain domain, Term index);
Domain domain_where(Domain domain, Term condition);
// The same indices, by the bounds of `cut` in place of a filter if that can be shown.
Domain domain_tidied(const Pc *pc, Domain domain, Term cut_from, Term cut_to);

// Terms among which all of its indices are, if the path fixes at most `limit` of them.
bool domain_enumerate(const Pc *pc, const Domain *domain, size_t limit, Terms *indices);

// A list stands for a function on a range from 0, and a map for one on a set.
Type domain_table_type(const Domain *domain);
Term domain_element(const Domain *domain, Term table, Term index);
// That a table has exactly the indices of the range or the set.
Term domain_fits(const Domain *domain, Term table);

bool mentions(Term term, Term variable);
// Whether all its variables were made before `variable`, or are twins of such.
bool is_older(Term term, Term variable);
void add_once(Terms *terms, Term term);
