// Axioms for sets, which are handles that `has` looks into. They fire from a set to its operands
// and back, and name no new value, so they end once each value has met each set.
#include "base/invariant.h"
#include "logic/set.h"
#include "logic/smt_query.h"

static Z3_ast has_any(Term set) { return smt_has(any_value(), translate(set)); }

static void describe_literal(Query *query, Term set, Term items) {
  Formulas cases = {0};
  PUSH(&cases, z3.mk_false(z3.context));
  for (uint32_t i = 0; i < items->count; i++) {
    Z3_ast item = translate_boxed(items->args[i]);
    PUSH(&cases, smt_eq(any_value(), item));
    query_add(query, set, smt_has(item, translate(set)));
    query_compare_key(query, items->args[i]);
  }
  for_values(query, set, AST_ARRAY(has_any(set)),
             smt_eq(has_any(set), Z3(mk_or, (unsigned)cases.count, cases.items)));
}

static void describe_members_of(Query *query, Term set, Term list) {
  Z3_ast member = smt_member(any_value(), translate(list));
  Z3_ast element = smt_nth(translate(list), any_index());
  query->has_membership = true;
  for_values(query, set, AST_ARRAY(has_any(set), member), smt_eq(has_any(set), member));
  for_elements(
      query, set, translate(list),
      smt_implies(smt_in_range(translate(list), any_index()), smt_has(element, translate(set))));
}

static void describe_combination(Query *query, Term set) {
  Formulas tests = {0};
  for (uint32_t i = 0; i < set->count; i++) PUSH(&tests, has_any(set->args[i]));
  INVARIANT(tests.count >= 2);
  Z3_ast meaning = set->kind == TERM_UNION   ? Z3(mk_or, set->count, tests.items)
                   : set->kind == TERM_INTER ? Z3(mk_and, set->count, tests.items)
                                             : SMT_AND(tests.items[0], smt_not(tests.items[1]));
  PUSH(&tests, has_any(set));
  for_values(query, set, tests.items, tests.count, smt_eq(has_any(set), meaning));
}

void describe_set(Query *query, Term set) {
  INVARIANT(set->type == TYPE_SET);
  PUSH(&query_scope(query, set)->sets, set);
  if (written_out(set))
    describe_literal(query, set, written_out(set));
  else if (set->kind == TERM_SET)
    describe_members_of(query, set, set->args[0]);
  else if (set->kind == TERM_UNION || set->kind == TERM_INTER || set->kind == TERM_MINUS)
    describe_combination(query, set);
}

void describe_set_operation(Query *query, Term term) {
  Scope *scope = query_scope(query, term);
  if (term->kind == TERM_SIZE) {
    query->has_sizes = true;
    PUSH(&scope->sized, term->args[0]);
  } else if (term->kind == TERM_HAS) {
    PUSH(&scope->memberships, term);
    query_compare_key(query, term->args[0]);
  }
}

// Sets that differ do so in some member.
void distinguish_sets(Query *query, Scope *scope, Term a, Term b) {
  Term item = skolem_value(LIST_OF(a, b)), own = term_has(item, a);
  query_equal_unless(query, scope, a, b, term_ne(own, term_has(item, b)));
  query_offer_value(query, item);
}
