// Axioms for maps, which are handles that `keys` and `get` look into.
#include "base/invariant.h"
#include "logic/set.h"
#include "logic/smt_query.h"

static Z3_ast get(Term map, Z3_ast key) { return SMT_CALL("get", TYPE_ANY, translate(map), key); }

static void describe_change(Query *query, Term map) {
  Z3_ast key = translate_boxed(map->args[1]), k = any_value();
  Z3_ast value = translate_boxed(map->kind == TERM_PUT ? map->args[2] : term_null());
  Z3_ast after = get(map, k), before = get(map->args[0], k);
  query_add(query, map, smt_eq(get(map, key), value));
  for_values(query, map, AST_ARRAY(after, before), SMT_OR(smt_eq(k, key), smt_eq(after, before)));
}

static void describe_literal(Query *query, Term map, Term pairs) {
  Z3_ast k = any_value(), value = smt_default(TYPE_NULL);
  for (uint32_t i = 0; i < pairs->count; i++) {
    Term key = term_nth(pairs->args[i], term_int(0)), own = term_nth(pairs->args[i], term_int(1));
    query_visit(query, key, EITHER, 0);
    query_visit(query, own, EITHER, 0);
    value = smt_ite(smt_eq(k, translate_boxed(key)), translate_boxed(own), value);
  }
  for_values(query, map, AST_ARRAY(get(map, k)), smt_eq(get(map, k), value));
}

static Z3_ast part_of_pair(Z3_ast pairs, Z3_ast index, int64_t part) {
  return smt_nth(smt_as(TYPE_LIST, smt_nth(pairs, index)), smt_int(part));
}

// Each key has a last pair, which gives its value.
static void describe_pairs(Query *query, Term map) {
  Z3_ast pairs = translate(map->args[0]), keys = smt_keys(translate(map));
  Z3_ast k = any_value(), last = SMT_CALL("last_pair", TYPE_INT, pairs, k);
  for_values(query, map, AST_ARRAY(smt_has(k, keys)),
             smt_implies(smt_has(k, keys),
                         SMT_AND(smt_in_range(pairs, last), smt_eq(part_of_pair(pairs, last, 0), k),
                                 smt_eq(get(map, k), part_of_pair(pairs, last, 1)))));
  Z3_ast i = any_index(), key = part_of_pair(pairs, i, 0);
  for_elements(query, map, pairs,
               smt_implies(smt_in_range(pairs, i),
                           SMT_AND(smt_has(key, keys),
                                   smt_le(i, SMT_CALL("last_pair", TYPE_INT, pairs, key)))));
}

void describe_map(Query *query, Term map) {
  INVARIANT(map->type == TYPE_MAP);
  if (written_out(map))
    describe_literal(query, map, written_out(map));
  else if (map->kind == TERM_MAP)
    describe_pairs(query, map);
  else if (map->kind == TERM_PUT || map->kind == TERM_REMOVE)
    describe_change(query, map);
  else
    return;
  Term keys = term_keys(map);
  query_visit(query, keys, EITHER, 0);
  query_add(query, map, smt_eq(smt_keys(translate(map)), translate(keys)));
}

void describe_map_operation(Query *query, Term term) {
  if (term->kind != TERM_GET || query_scope(query, term)->depth > 0) return;
  Term present = term_has(term->args[1], term_keys(term->args[0]));
  query_visit(query, present, EITHER, 0);
  query_add(query, term, SMT_OR(translate(present), smt_is(TYPE_NULL, translate_boxed(term))));
}

// Maps that differ do so in some key, or in its value.
void distinguish_maps(Query *query, Scope *scope, Term a, Term b) {
  Term key = skolem_value(LIST_OF(a, b));
  Term present = term_has(key, term_keys(a)), value = term_get(a, key);
  Term other_keys = term_ne(present, term_has(key, term_keys(b)));
  Term other_value = term_and(present, term_ne(value, term_get(b, key)));
  query_equal_unless(query, scope, a, b, term_or(other_keys, other_value));
  query_offer_value(query, key);
}
