// Axioms for quantifiers over sets. Where one fails there is a Skolem member, and where it holds
// its body is instantiated at each value that the query looks for in the set.
#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/smt_query.h"
#include "logic/store.h"

// Whether the body looks in a set for a value that it derives from the member, as `next[#x] in s`
// does. An instance may then trigger another.
static bool may_loop(Term term, Term member, Table *seen) {
  if (!depends_on(term, member) || table_get(seen, term->id)) return false;
  table_put(seen, term->id, term);
  if (term->kind == TERM_HAS && term->args[0] != member && depends_on(term->args[0], member))
    return true;
  if (term->kind == TERM_EVERY && depends_on(term->args[0], member)) return true;
  for (uint32_t i = 0; i < term->count; i++)
    if (may_loop(term->args[i], member, seen)) return true;
  return false;
}

static void describe_truth(Query *query, Term every, unsigned fuel) {
  Term member = binder_variable((uint64_t)every->id << 32, TYPE_ANY);
  Scope scope = {.depth = query_scope(query, every)->depth + 1};
  translation(member)->scope = &scope;
  Term body = term_open(every, member);
  Z3_ast inside = smt_has(translate(member), translate(every->args[0]));
  Z3_ast instance = smt_implies(inside, query_close_scope(query, &scope, body, fuel));
  Z3_ast all = smt_forall(AST_ARRAY(translate(member)), &inside, 1, 1,
                          may_loop(body, member, &(Table){0}) ? LOOPING_WEIGHT : 1, instance);
  query_add(query, every, smt_implies(translate(every), all));
}

void describe_every(Query *query, Term every, unsigned polarity, unsigned fuel) {
  INVARIANT(every->kind == TERM_EVERY);
  query_visit(query, every->args[0], EITHER, fuel);
  if (polarity & POSITIVE) describe_truth(query, every, fuel);
  if (!(polarity & NEGATIVE)) return;
  Term member = skolem_value(every), inside = term_has(member, every->args[0]);
  query_follows(query, every, false, term_and(inside, term_not(term_open(every, member))), fuel);
  query_offer_value(query, member);
}
