#include "engine/commands/action.h"

#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/predicate.h"
#include "engine/assertions/search.h"
#include "engine/each/family.h"
#include "logic/variables.h"

#include <string.h>

typedef struct {
  const State *state;
  const Term *args;
  Branches branches;
} Attempt;

typedef struct {
  Goal goal;
  Engine *engine;
  const Expr *action;
  const Term *args;
  VEC(Attempt) done;
} ActionGoal;

static Attempt act(const ActionGoal *self, const State *state, Effort effort) {
  const Engine *engine = self->engine;
  Term *args = NEW_ARRAY(Term, self->action->count);
  for (size_t i = 0; i < self->action->count; i++) args[i] = pc_simplify(state->pc, self->args[i]);
  Attempt attempt = {.state = state, .args = args};
  Step step = step_begin(engine->model, engine->mode, effort, state->pc, &attempt.branches);
  step.undecided = &self->engine->undecided;
  step.skipped_alias = engine->skipped_alias;
  engine->model->symbolic->act(&step, state->memory, self->action->index, args);
  step_end(&step, state->memory);
  return attempt;
}

// A branch that more memory might avoid.
static const Branch *first_miss(const Attempt *attempt) {
  EACH (branch, attempt->branches)
    if (branch->conclusion.outcome >= OUTCOME_MISSING) return branch;
  return NULL;
}

static Term missed_address(const Branch *miss) {
  Term error = miss->conclusion.value;
  return error->kind == TERM_LIST && error->count > 1 ? error->args[1] : NULL;
}

static Terms missed_place(const Attempt *attempt) {
  const Branch *miss = first_miss(attempt);
  Terms ins = {0};
  for (size_t i = 1; miss && missed_address(miss) && i < miss->conclusion.value->count; i++)
    PUSH(&ins, without_twins(miss->conclusion.value->args[i]));
  return ins;
}

// Takes out a member of a family that may own what the attempt misses. A model may name only the
// address as long as nothing is owned there; it says more once it is shown any one member.
static bool take_out_missed(const ActionGoal *self, const Attempt *attempt, bool surely,
                            States *cases) {
  Terms ins = holds_families(attempt->state) ? missed_place(attempt) : (Terms){0};
  const State *shown =
      ins.count == 1 ? with_member_at(self->engine, attempt->state, *ins.items) : NULL;
  if (shown) {
    Attempt again = act(self, shown, EFFORT_QUICK);
    Terms finer = missed_place(&again);
    if (finer.count > 1) ins = finer;
  }
  return take_out_at(self->engine, attempt->state, ins.items, ins.count, surely, cases);
}

// Without the solver, an answer is only trusted to be sharp if it is one successful branch.
static bool is_plain(const Attempt *attempt) {
  return attempt->branches.count == 1 && attempt->branches.items->conclusion.outcome == OUTCOME_OK;
}

static bool attempt_action(Goal *goal, const State *state, Effort effort, Mismatch *why) {
  ActionGoal *self = (ActionGoal *)goal;
  Attempt attempt = act(self, state, effort == EFFORT_QUICK ? EFFORT_QUICK : EFFORT_BRANCH);
  const Branch *miss = first_miss(&attempt);
  States cases = {0};
  if (take_out_missed(self, &attempt, effort != EFFORT_FULL, &cases)) {
    size_t before = self->done.count;
    bool done = true;
    cases = unfold_members(self->engine, state, cases, without_twins(missed_address(miss)), NULL);
    EACH (each, cases) done = done && attempt_action(goal, *each, effort, why);
    if (!done) self->done.count = before;
    return done;
  }
  if (miss) {
    why->address = missed_address(miss);
    return false;
  }
  if (effort == EFFORT_QUICK && !is_plain(&attempt)) attempt = act(self, state, EFFORT_BRANCH);
  PUSH(&self->done, attempt);
  return true;
}

static void settle(ActionGoal *self, const State *state, unsigned unfoldings) {
  Attempt attempt = act(self, state, EFFORT_QUICK);
  const Branch *miss = first_miss(&attempt);
  Term address = miss && unfoldings ? missed_address(miss) : NULL;
  const Instance *holder = address ? instance_at(state, address) : NULL;
  if (holder) {
    States cases = unfold(self->engine, state, holder, 0);
    EACH (each, cases) settle(self, *each, cases.count > 1 ? unfoldings / 2 : unfoldings - 1);
    return;
  }
  States members = {0};
  if (take_out_missed(self, &attempt, self->engine->proving, &members)) {
    EACH (each, members) settle(self, *each, unfoldings);
    return;
  }
  if (!is_plain(&attempt)) attempt = act(self, state, EFFORT_BRANCH);
  Mismatch why;
  if (first_miss(&attempt) && state->instances && search(self->engine, &self->goal, state, &why))
    return;
  PUSH(&self->done, attempt);
}

static const char *error_name(Term error) {
  Value name;
  bool named = error->kind == TERM_LIST && error->count && term_to_value(error->args[0], &name);
  return named && name.type == TYPE_STR ? name.string : "Type";
}

static void raise_fault(Engine *engine, const State *state, const Expr *action,
                        const Branch *branch, Term guard, bool null_address) {
  if (!state) return;
  Conclusion end = branch->conclusion;
  const char *kind = action_fault_kind(engine->model, action->index, end.outcome == OUTCOME_MISSING,
                                       error_name(end.value), null_address);
  PUSH(&engine->exits, (Exit){.outcome = end.outcome,
                              .state = state,
                              .value = end.value,
                              .span = action->span,
                              .kind = kind,
                              .expr = action,
                              .before = branch->before,
                              .guard = guard,
                              .rule = branch->rule});
}

void conclude_action(Engine *engine, const State *state, const Expr *action, const Term *args,
                     const Branch *branch, Results *results) {
  const State *next = state_after(state, branch);
  Conclusion end = branch->conclusion;
  if (end.outcome == OUTCOME_OK) {
    PUSH(results, (Result){next, end.value});
  } else if (end.outcome == OUTCOME_ABORT) {
    engine_cut(engine, next, abort_reason(branch));
  } else if (end.outcome == OUTCOME_ERROR && action->count &&
             !strcmp(error_name(end.value), "Type")) {
    // A null address is a kind of its own.
    Term null = pc_simplify(next->pc, term_is(TYPE_NULL, args[0]));
    raise_fault(engine, engine_narrow(engine, next, null), action, branch, branch->guard, true);
    raise_fault(engine, engine_narrow(engine, next, term_not(null)), action, branch, branch->guard,
                false);
  } else {
    raise_fault(engine, next, action, branch, branch->guard, false);
  }
}

// An action that only checks a value gives back the program's own term, and not its normal form.
static void keep_terms(const ActionGoal *self, const Attempt *attempt, Results *results,
                       size_t from) {
  const Expr *action = self->action;
  if (!action->count || !self->engine->model->actions[action->index].sized) return;
  for (size_t i = from; i < results->count; i++) {
    Term *value = &results->items[i].value;
    if (*value == attempt->args[0] && (*value)->type == self->args[0]->type) *value = self->args[0];
  }
}

void execute_action(Engine *engine, const State *state, const Expr *action, const Term *args,
                    Results *results) {
  ActionGoal self = {.engine = engine, .action = action, .args = args};
  self.goal = (Goal){attempt_action, &self.done.count, NULL};
  settle(&self, state, FORCED_GENERATIONS);
  size_t from = results->count, first_exit = engine->exits.count;
  EACH (attempt, self.done) {
    if (engine->driver.branches)
      engine->driver.branches(engine, attempt->state, action, attempt->args, attempt->branches,
                              results);
    else
      EACH (branch, attempt->branches)
        conclude_action(engine, attempt->state, action, attempt->args, branch, results);
    keep_terms(&self, attempt, results, from);
  }
  results_count_choice(results, from);
  for (size_t i = first_exit; i < engine->exits.count; i++)
    engine->exits.items[i].operands = term_list(args, action->count);
}
