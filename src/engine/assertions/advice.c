// The moves of the search that apply lemmas. Unlike the others, they lose knowledge, and so are
// taken back if they lead nowhere.
#include "engine/assertions/unfolder.h"

#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/predicate.h"
#include "engine/assertions/produce.h"
#include "logic/budget.h"

#include <string.h>

// A quick attempt has got past the conjuncts before the one where it failed, and may lack no more
// than the solver there.
void sift_needs(Advisor *advisor, size_t from, bool met, Effort effort, const Mismatch *why) {
  size_t kept = from;
  for (size_t i = from; i < advisor->needs.count && !met; i++) {
    Need need = advisor->needs.items[i];
    need.passed = effort != EFFORT_FULL && need.conjunct < why->progress / CONJUNCT;
    if (!need.passed || !need.in_fold) advisor->needs.items[kept++] = need;
  }
  advisor->needs.count = kept;
  if (!met && why->address && why->state->instances)
    PUSH(&advisor->needs,
         (Need){.state = why->state,
                .address = why->address,
                .of_predicate = why->conjunct && why->conjunct->kind == EXPR_PREDICATE &&
                                why->conjunct->decl->group->recursive});
  if (!met && why->goal) PUSH(&advisor->needs, (Need){.state = why->state, .goal = why->goal});
  if (!met && why->leak)
    PUSH(&advisor->needs, (Need){.state = why->state, .goal = term_bool(false)});
}

size_t count_needs(const Engine *engine) {
  return engine->advisor ? engine->advisor->needs.count : 0;
}

// Asks about the needs from index `from` on, and forgets them.
static Advices take_advice(Engine *engine, size_t from) {
  Advisor *advisor = engine->advisor;
  Advices advices = {0};
  for (size_t i = from; i < advisor->needs.count; i++)
    advisor->advise(advisor, engine, &advisor->needs.items[i], &advices);
  advisor->needs.count = from;
  return advices;
}

bool waits_for_lemmas(Engine *engine, size_t from) {
  if (!engine->advisor) return false;
  take_advice(engine, from);
  Advisor *advisor = engine->advisor;
  if (advisor->has_wishes && advisor->is_futile && advisor->is_futile(advisor->context))
    advisor->has_wishes = false;
  if (advisor->has_wishes) engine_stop(engine, "it waits for lemmas");
  return advisor->has_wishes;
}

Advices advised_folds(Engine *engine, const Need *need) {
  Advisor *advisor = engine->advisor;
  Advices advices = {0};
  if (!advisor->induction) return advices;
  advisor->derive(advisor, engine, need, &advices);
  advisor->induction->folded |= advices.count > 0;
  return advices;
}

static States lemma_outcomes(Engine *engine, const Decl *lemma, const State *state, Map env) {
  const Assertion *ensures = &lemma->specs.items[0].ensures;
  env = env_complete(env_without(env, ensures->binds), lemma, ensures->binds);
  States cases = {0}, opened = {0};
  produce(engine, state, ensures->expr, env, (Instance){0}, &cases);
  EACH (each, cases) states_add(&opened, open_instances(engine, *each, false));
  PUSH(&engine->advisor->applied, lemma);
  return opened;
}

// The call rule, for lemmas. False if no precondition is met in some case of the state.
static bool apply_lemmas(Unfolder *outer, const State *state, Advice advice, States *out) {
  Engine *engine = outer->engine;
  Demand *demands = NEW_ARRAY(Demand, advice.lemmas.count);
  for (size_t i = 0; i < advice.lemmas.count; i++)
    demands[i] = (Demand){.plan = advice.lemmas.items[i]->specs.items[0].requires.plan,
                          .env = env_of_arguments(advice.lemmas.items[i], advice.args),
                          .alternative = i};
  Matches matches = {0};
  DemandGoal goal = {
      {attempt_demands, &matches.count, NULL}, engine, demands, advice.lemmas.count, &matches};
  Unfolder inner = unfolder_new(engine, &goal.goal, outer->quick, outer->induction, &(Mismatch){0});
  inner.max_attempts = PREMISE_BUDGET;
  if (!solve_from_start(&inner, state)) return false;
  EACH (match, matches) {
    States cases =
        lemma_outcomes(engine, advice.lemmas.items[match->alternative], match->state, match->env);
    EACH (each, cases) PUSH(out, *each);
  }
  return true;
}

static bool was_tried(const Induction *induction, Advice advice) {
  EACH (old, induction->tried)
    if (old->lemmas.items == advice.lemmas.items &&
        !memcmp(old->args, advice.args, advice.lemmas.items[0]->arity * sizeof(Term)))
      return true;
  return false;
}

bool solve_by_lemma(Unfolder *unfolder, const State *state, size_t from, unsigned depth) {
  Induction *induction = unfolder->induction;
  if (!induction) return false;
  Advisor *advisor = unfolder->engine->advisor;
  Advices advices = take_advice(unfolder->engine, from);
  EACH (advice, advices) {
    if (was_tried(induction, *advice)) continue;
    if (++induction->lemmas > LEMMA_BUDGET || induction->attempts > INDUCTION_BUDGET) {
      budget_met("the search for lemmas to apply was cut short");
      induction->spent = true;
      return false;
    }
    PUSH(&induction->tried, *advice);
    size_t results = *unfolder->goal->results, applied = advisor->applied.count;
    States cases = {0};
    bool solved = apply_lemmas(unfolder, state, *advice, &cases);
    EACH (each, cases) solved = solved && solve_goal(unfolder, *each, depth, cases.count == 1);
    if (solved) return true;
    *unfolder->goal->results = results;
    advisor->applied.count = applied;
  }
  return false;
}
