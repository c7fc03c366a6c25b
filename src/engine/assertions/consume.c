#include "engine/assertions/consumer.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/take.h"
#include "engine/commands/leftover.h"
#include "engine/each/family.h"
#include "engine/each/take.h"
#include "report/logbook.h"

static Eval eval_at(const Consumer *consumer, const Cursor *cursor) {
  return eval_in(consumer->engine, cursor->match.state, cursor->match.env);
}

Effort matching_effort(const Consumer *consumer) {
  return consumer->effort == EFFORT_QUICK ? EFFORT_QUICK : EFFORT_BRANCH;
}

static bool in_choice(const Cursor *cursor) { return cursor->chose || cursor->chose_in_fold; }

// The case of a fold is only worth a split while its conjunct is the furthest to fail.
static void hint(Consumer *consumer, const Cursor *cursor, Term guard) {
  if (in_choice(cursor))
    PUSH(&consumer->why->hints,
         (Hint){guard, cursor->chose ? ANY_CONJUNCT : cursor->progress / CONJUNCT});
}

bool consume_fails(Consumer *consumer, const Cursor *cursor, Mismatch mismatch) {
  if (consumer->effort == EFFORT_FULL && !mismatch.goal) {
    Possibility answer =
        engine_admits(consumer->engine, cursor->match.state->pc, term_bool(true), EFFORT_FULL);
    if (answer == IMPOSSIBLE) return true;
    if (!mismatch.limit) mismatch.limit = undecided_because(answer);
  }
  // At one conjunct, absent memory says more than an open goal, and that more than a false one.
  mismatch.progress += cursor->progress + (!mismatch.goal                 ? 3
                                           : term_is_false(mismatch.goal) ? 1
                                                                          : 2);
  if (mismatch.progress <= consumer->why->progress) return false;
  mismatch.origin = consumer->origin;
  mismatch.state = cursor->match.state;
  mismatch.env = cursor->match.env;
  mismatch.conjunct = mismatch.inner;
  for (const Folding *folding = cursor->folding; folding; folding = folding->outer)
    mismatch.conjunct = folding->step->conjunct;
  mismatch.guessed = consumer->guessed;
  mismatch.hints = consumer->why->hints;
  *consumer->why = mismatch;
  return false;
}

bool consume_proves(Consumer *consumer, const Cursor *cursor, Term goal, const Expr *conjunct,
                    uint64_t bonus) {
  const Pc *pc = cursor->match.state->pc;
  goal = pc_simplify(pc, goal);
  if (term_is_true(goal)) return true;
  bool refuted = term_is_false(goal);
  // Inside a choice, a false goal only says that this alternative is the wrong one.
  Effort effort = refuted && in_choice(cursor) ? EFFORT_QUICK : consumer->effort;
  Possibility answer = engine_admits(consumer->engine, pc, term_not(goal), effort);
  if (answer == IMPOSSIBLE) return true;
  if (!refuted) hint(consumer, cursor, goal);
  if (!refuted && consumer->unproved) PUSH(consumer->unproved, goal);
  const char *limit = undecided_because(answer);
  return consume_fails(
      consumer, cursor,
      (Mismatch){.inner = conjunct, .goal = goal, .limit = limit, .progress = bonus});
}

// The part of the state where the fact is false keeps what has been abduced on the way there.
static bool assume_fact(Consumer *consumer, Cursor *cursor, Term fact) {
  const State *state = cursor->match.state;
  fact = pc_simplify(state->pc, fact);
  if (term_is_true(fact)) return true;
  States *unmet = consumer->demand.unmet;
  if (unmet && pc_admits(state->pc, term_not(fact), EFFORT_BRANCH) != IMPOSSIBLE) {
    State *other = state_copy(state);
    other->memory = cursor->match.whole;
    states_add(unmet, state_assume(other, term_not(fact)));
  }
  cursor->match.assumed = term_and(cursor->match.assumed, fact);
  cursor->match.state = engine_narrow(consumer->engine, state, fact);
  return cursor->match.state != NULL;
}

// The one place where the mode decides what a fact means.
bool consume_fact(Consumer *consumer, Cursor *cursor, Term fact, const Expr *conjunct,
                  uint64_t bonus) {
  return is_ux(consumer) ? assume_fact(consumer, cursor, fact)
                         : consume_proves(consumer, cursor, fact, conjunct, bonus);
}

void consume_advance(Cursor *cursor) {
  if (cursor->folding)
    cursor->progress += cursor->progress % CONJUNCT < NEAR_MISS / 2 ? INNER_STEP : 0;
  else
    cursor->progress += CONJUNCT - cursor->progress % CONJUNCT;
}

bool match_arguments(Consumer *consumer, const Plan *step, Cursor *cursor, size_t ins,
                     const Term *args) {
  Eval eval = eval_at(consumer, cursor);
  Term all = term_bool(true);
  size_t arity = step->kind == PLAN_PREDICATE ? step->conjunct->decl->arity : step->conjunct->count;
  for (size_t i = 0; i < arity; i++)
    if (i >= ins || step->patterns[i].kind != PATTERN_KNOWN)
      all = term_and(all, match_pattern(&eval, &step->patterns[i], args[i]));
  if (!consume_fact(consumer, cursor, all, step->conjunct,
                    cursor->folding ? INNER_STEP : NEAR_MISS))
    return false;
  cursor->match.env = eval.env;
  consume_advance(cursor);
  return true;
}

Term *known_ins(Consumer *consumer, const Plan *step, Cursor *cursor, size_t count) {
  Eval eval = eval_at(consumer, cursor);
  Term *ins = NEW_ARRAY(Term, count);
  for (size_t i = 0; i < count; i++) {
    if (step->patterns[i].kind != PATTERN_KNOWN) continue;
    Denotation in = denote(&eval, step->patterns[i].expr);
    if (!consume_fact(consumer, cursor, in.defined, step->conjunct, 0)) return NULL;
    ins[i] = pc_simplify(cursor->match.state->pc, in.value);
  }
  return ins;
}

static Branches resource_branches(const Consumer *consumer, const State *state, size_t resource,
                                  const Term *ins) {
  const Model *model = consumer->engine->model;
  Branches branches = {0};
  Step step = step_begin(model, MODE_OX, matching_effort(consumer), state->pc, &branches);
  model->symbolic->consume(&step, state->memory, resource, ins);
  step_end(&step, state->memory);
  return branches;
}

// What a branch of `consume` supposes beyond `pc`.
static Term case_of(const Pc *pc, const Branch *branch, const Term *ins, size_t count) {
  Terms supposed = pc_facts(branch->pc);
  Map mentioned = term_variables(branch->conclusion.value, NULL);
  for (size_t i = 0; i < count; i++)
    if (ins[i]) mentioned = term_variables(ins[i], mentioned);
  MapEntries variables = map_entries(mentioned);
  EACH (each, variables)
    PUSH(&supposed, term_eq(each->value, pc_simplify(branch->pc, each->value)));
  return pc_simplify(pc, term_all(supposed.items, supposed.count));
}

// False if the resource is absent in a case that may be feasible.
static bool present_throughout(Consumer *consumer, const Plan *step, const Cursor *cursor,
                               const Term *ins, size_t count, Branches branches) {
  EACH (branch, branches) {
    Outcome outcome = branch->conclusion.outcome;
    if (outcome == OUTCOME_OK) continue;
    Cursor there = *cursor;
    there.match.state = state_with_pc(cursor->match.state, branch->pc);
    Mismatch mismatch = {.inner = step->conjunct, .address = ins[0]};
    if (outcome == OUTCOME_ABORT) mismatch.limit = abort_reason(branch);
    if (consume_fails(consumer, &there, mismatch)) continue;
    EACH (other, branches)
      if (in_choice(cursor) && other->conclusion.outcome == OUTCOME_OK)
        hint(consumer, cursor, case_of(cursor->match.state->pc, other, ins, count));
    return false;
  }
  return true;
}

static bool is_kept(const Plan *step, const Cursor *cursor) {
  return cursor->folding && cursor->folding->kept == step;
}

static bool any_misses(Branches branches) {
  EACH (branch, branches)
    if (branch->conclusion.outcome != OUTCOME_OK) return true;
  return false;
}

// The cases of the state, each without the resource. In OX there are none unless it is in all, nor
// if it lay in a family: the rest of the plan has then been followed from there.
static bool resource_cases(Consumer *consumer, const Plan *step, const Cursor *cursor,
                           const Term *ins, Takings *cases) {
  const State *state = cursor->match.state;
  size_t resource = step->conjunct->index, count = consumer->engine->model->resources[resource].ins;
  if (is_ux(consumer)) {
    Taking from = {state, cursor->match.whole, NULL};
    consumer->obstructed |= !take_or_abduce(consumer->engine, from, resource, ins, cases);
    return true;
  }
  const Term *gone = is_kept(step, cursor) ? gone_already(consumer, cursor, ins) : NULL;
  if (gone) {
    PUSH(cases, (Taking){state, NULL, gone});
    return true;
  }
  Branches branches = resource_branches(consumer, state, resource, ins);
  if (any_misses(branches) && !is_kept(step, cursor)) {
    bool surely = consumer->effort != EFFORT_FULL, tried;
    bool met = take_from_member(consumer, step, *cursor, ins, count, surely, &tried);
    if (tried) return met;
  }
  if (!present_throughout(consumer, step, cursor, ins, count, branches)) return false;
  EACH (branch, branches)
    if (branch->conclusion.outcome == OUTCOME_OK)
      PUSH(cases, (Taking){state_after(state, branch), NULL, branch->conclusion.value->args});
  return true;
}

static bool enter_case(Consumer *consumer, const Plan *step, Cursor *cursor, const Term *known,
                       Taking taking) {
  if (is_kept(step, cursor))
    taking.rest = state_with_pc(cursor->match.state, taking.rest->pc);
  else
    note_gone(consumer, cursor, step, known, taking.args);
  cursor->match.state = taking.rest;
  cursor->match.whole = taking.whole;
  cursor->memory_taken++;
  size_t ins = consumer->engine->model->resources[step->conjunct->index].ins;
  return match_arguments(consumer, step, cursor, ins, taking.args);
}

typedef enum { STEP_FAILED, STEP_FINISHED, STEP_GOES_ON } StepResult;

// The last case goes on in the caller's loop, so that a long assertion takes no stack.
static StepResult take_resource(Consumer *consumer, const Plan *step, Cursor *cursor) {
  size_t count = consumer->engine->model->resources[step->conjunct->index].ins;
  const Term *ins = known_ins(consumer, step, cursor, count);
  Takings cases = {0};
  if (!ins || !resource_cases(consumer, step, cursor, ins, &cases)) return STEP_FAILED;
  if (!cases.count) return STEP_FINISHED;
  for (size_t i = 0; i + 1 < cases.count; i++) {
    Cursor next = *cursor;
    bool met = enter_case(consumer, step, &next, ins, cases.items[i]) &&
               consume_plan(consumer, step->next, next);
    if (!met && !is_ux(consumer)) return STEP_FAILED;
  }
  return enter_case(consumer, step, cursor, ins, cases.items[cases.count - 1]) ? STEP_GOES_ON
                                                                               : STEP_FAILED;
}

bool consume_alternative(Consumer *consumer, const Plan *plan, Cursor cursor) {
  size_t before = consumer->matches->count;
  if (consume_plan(consumer, plan, cursor)) return true;
  if (!is_ux(consumer)) consumer->matches->count = before;
  return false;
}

bool consume_case(Consumer *consumer, Cursor *cursor, Term condition) {
  if (is_ux(consumer)) return assume_fact(consumer, cursor, condition);
  if (pc_admits(cursor->match.state->pc, condition, matching_effort(consumer)) == IMPOSSIBLE)
    return false;
  cursor->match.state = state_assume(cursor->match.state, condition);
  return cursor->match.state != NULL;
}

bool consume_both(Consumer *consumer, Term condition, const Plan *const *plans, Cursor cursor) {
  size_t before = consumer->matches->count;
  condition = pc_simplify(cursor.match.state->pc, condition);
  for (size_t i = 0; i < 2; i++, condition = term_not(condition)) {
    Cursor side = cursor;
    if (!consume_case(consumer, &side, condition) || consume_plan(consumer, plans[i], side) ||
        is_ux(consumer))
      continue;
    consumer->matches->count = before;
    return false;
  }
  return true;
}

static bool take_conditional(Consumer *consumer, const Plan *step, Cursor cursor) {
  Eval eval = eval_at(consumer, &cursor);
  Denotation test = denote(&eval, step->known);
  if (!consume_fact(consumer, &cursor, term_and(test.defined, term_is(TYPE_BOOL, test.value)),
                    step->known, 0))
    return false;
  return consume_both(consumer, term_as(TYPE_BOOL, test.value), step->branches, cursor);
}

static bool take_cases(Consumer *consumer, const Plan *step, Cursor cursor) {
  INVARIANT(!is_ux(consumer));
  *(cursor.folding ? &cursor.chose_in_fold : &cursor.chose) = true;
  for (size_t i = 0; i < step->branch_count; i++)
    if (consume_alternative(consumer, step->branches[i], cursor)) return true;
  return false;
}

static bool finish(Consumer *consumer, Cursor cursor) {
  Engine *engine = consumer->engine;
  if (consumer->demand.exact && !cursor.absorbs &&
      !only_droppable(engine, cursor.match.state, consumer->effort))
    return consume_fails(consumer, &cursor, (Mismatch){.leak = true});
  PUSH(consumer->matches, cursor.match);
  return true;
}

static bool take_pure(Consumer *consumer, const Plan *step, Cursor *cursor) {
  Eval eval = eval_at(consumer, cursor);
  Term goal;
  if (step->kind == PLAN_PURE) {
    goal = holds(&eval, step->conjunct);
  } else {
    Denotation known = denote(&eval, step->known);
    goal = term_and(known.defined, match_pattern(&eval, step->patterns, known.value));
  }
  cursor->match.env = eval.env;
  return consume_fact(consumer, cursor, goal, step->conjunct, 0);
}

static void take_anyheap(Cursor *cursor) {
  State *rest = state_copy(cursor->match.state);
  rest->anyheap = false;
  cursor->match.state = rest;
  cursor->absorbs = true;
}

bool consume_plan(Consumer *consumer, const Plan *plan, Cursor cursor) {
  for (; plan; plan = plan->next) {
    if (!engine_step(consumer->engine)) return false;
    if (!cursor.folding && (plan->kind < PLAN_ANYHEAP || plan->kind == PLAN_EACH))
      logbook_enter(consumer->engine->logbook, plan->conjunct->span);
    switch (plan->kind) {
    case PLAN_RESOURCE: {
      StepResult result = take_resource(consumer, plan, &cursor);
      if (result == STEP_GOES_ON) continue;
      return result == STEP_FINISHED;
    }
    case PLAN_PREDICATE:
      return !is_ux(consumer) && holds_families(cursor.match.state)
                 ? take_predicate_or_member(consumer, plan, cursor)
                 : take_predicate(consumer, plan, cursor);
    case PLAN_EACH: return take_each(consumer, plan, cursor);
    case PLAN_IF: return take_conditional(consumer, plan, cursor);
    case PLAN_CASES: return take_cases(consumer, plan, cursor);
    case PLAN_ANYHEAP: take_anyheap(&cursor); break;
    default:
      if (!take_pure(consumer, plan, &cursor)) return false;
    }
    consume_advance(&cursor);
  }
  if (!cursor.folding) return finish(consumer, cursor);
  return (cursor.folding->step->kind == PLAN_EACH ? end_member : end_fold)(consumer, cursor);
}

bool consume(Engine *engine, const State *state, Demand demand, Effort effort, bool among_several,
             Matches *matches, Mismatch *why) {
  Consumer consumer = {.engine = engine,
                       .origin = state,
                       .effort = effort,
                       .demand = demand,
                       .matches = matches,
                       .why = why};
  Cursor cursor = {.match = {.origin = state,
                             .state = state,
                             .env = demand.env,
                             .alternative = demand.alternative,
                             .assumed = term_bool(true),
                             .whole = state->memory},
                   .chose = among_several};
  bool met = consume_alternative(&consumer, demand.plan, cursor);
  if (!met && consumer.folds > FOLD_BUDGET)
    why->limit = "folding a predicate took too many attempts";
  return is_ux(&consumer) ? !consumer.obstructed && !engine->stopped : met;
}
