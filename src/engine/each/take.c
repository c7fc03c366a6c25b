// The steps of `consume` whose resource or predicate may lie in a member of a family.
#include "engine/each/take.h"

#include "base/tuning.h"
#include "engine/each/family.h"
#include "logic/budget.h"

bool take_from_member(Consumer *consumer, const Plan *step, Cursor cursor, const Term *ins,
                      size_t count, bool surely, bool *tried) {
  States cases = {0};
  *tried = take_out_at(consumer->engine, cursor.match.state, ins, count, surely, &cases);
  const Decl *wanted = step->kind == PLAN_PREDICATE ? step->conjunct->decl : NULL;
  if (*tried) cases = unfold_members(consumer->engine, cursor.match.state, cases, ins[0], wanted);
  if (*tried && cases.count > 1 && ++consumer->splits > FOLD_SPLITS) {
    budget_met("only a few cases are told apart to find a member of an `each`");
    *tried = false;
  }
  size_t before = consumer->matches->count;
  for (size_t i = 0; *tried && i < cases.count; i++) {
    cursor.match.state = cases.items[i];
    if (consume_plan(consumer, step, cursor)) continue;
    consumer->matches->count = before;
    return false;
  }
  return *tried;
}

bool take_predicate_or_member(Consumer *consumer, const Plan *step, Cursor cursor) {
  size_t count = step->conjunct->decl->ins;
  const Term *ins = known_ins(consumer, step, &cursor, count);
  if (!ins) return false;
  bool tried, met = take_from_member(consumer, step, cursor, ins, count, true, &tried);
  if (tried) return met;
  return take_predicate(consumer, step, cursor) ||
         (consumer->effort == EFFORT_FULL &&
          take_from_member(consumer, step, cursor, ins, count, false, &tried));
}
