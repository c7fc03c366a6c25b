#include "engine/consume.h"

#include "base/region.h"
#include "engine/predicate.h"
#include "engine/traits.h"

enum {
  FOLD_BUDGET = 5000,       // folds tried for one demand
  IDLE_FOLDS = 32,          // nested folds with no memory taken between them
  LEFTOVER_DEPTH = 4,       // nested unfoldings that show a leftover to be empty
  NEAR_MISS = CONJUNCT / 2, // progress: an instance fits, but for an argument
  INNER_STEP = 4,           // progress: a conjunct of a predicate being folded is done
};

typedef struct {
  Engine *engine;
  const State *origin;
  Effort effort;
  bool exact;
  size_t folds;
  Matches *matches;
  Mismatch *why;
  const Expr *guessed;
} Consumer;

// A predicate whose body is being consumed, and how to go on after it.
typedef struct Folding {
  const Plan *step;
  const Term *ins;
  Map env;
  size_t memory_taken, idle;
  const struct Folding *outer;
} Folding;

// How far one path through the plan has come.
typedef struct {
  Match match;
  const Folding *folding;
  bool absorbs;       // an `anyheap` takes what is left
  bool chose;         // an alternative of the assertion itself was picked on the way
  bool chose_in_fold; // or of a predicate that is still being folded
  size_t memory_taken;
  uint64_t progress;
} Cursor;

static bool run(Consumer *consumer, const Plan *plan, Cursor cursor);

static Eval eval_at(const Consumer *consumer, const Cursor *cursor) {
  return eval_in(consumer->engine, cursor->match.state, cursor->match.env);
}

// Matching is done in many ways that are expected to fail, so it never takes the full effort.
static Effort matching_effort(const Consumer *consumer) {
  return consumer->effort == EFFORT_QUICK ? EFFORT_QUICK : EFFORT_BRANCH;
}

static bool in_choice(const Cursor *cursor) { return cursor->chose || cursor->chose_in_fold; }

// The case of a fold is only worth a split while its conjunct is the furthest to fail.
static void hint(Consumer *consumer, const Cursor *cursor, Term guard) {
  if (in_choice(cursor))
    PUSH(&consumer->why->hints,
         (Hint){guard, cursor->chose ? UINT64_MAX : cursor->progress / CONJUNCT});
}

// Records a failure if it is the furthest yet. True if the path is infeasible, and so needs
// nothing.
static bool fail(Consumer *consumer, const Cursor *cursor, Mismatch mismatch) {
  if (consumer->effort == EFFORT_FULL && !mismatch.goal) {
    Possibility answer = pc_admits(cursor->match.state->pc, term_bool(true), EFFORT_FULL);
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
  mismatch.conjunct = mismatch.inner;
  for (const Folding *folding = cursor->folding; folding; folding = folding->outer)
    mismatch.conjunct = folding->step->conjunct;
  mismatch.guessed = consumer->guessed;
  mismatch.hints = consumer->why->hints;
  *consumer->why = mismatch;
  return false;
}

static bool proves(Consumer *consumer, const Cursor *cursor, Term goal, const Expr *conjunct,
                   uint64_t bonus) {
  const Pc *pc = cursor->match.state->pc;
  goal = pc_simplify(pc, goal);
  if (term_is_true(goal)) return true;
  bool refuted = term_is_false(goal);
  // Inside a choice, a false goal only says that this alternative is the wrong one.
  Effort effort = refuted && in_choice(cursor) ? EFFORT_QUICK : consumer->effort;
  Possibility answer = pc_admits(pc, term_not(goal), effort);
  if (answer == IMPOSSIBLE) return true;
  if (!refuted) hint(consumer, cursor, goal);
  const char *limit = undecided_because(answer);
  return fail(consumer, cursor,
              (Mismatch){.inner = conjunct, .goal = goal, .limit = limit, .progress = bonus});
}

static void advance(Cursor *cursor) {
  if (cursor->folding)
    cursor->progress += cursor->progress % CONJUNCT < NEAR_MISS / 2 ? INNER_STEP : 0;
  else
    cursor->progress += CONJUNCT - cursor->progress % CONJUNCT;
}

// Matches the arguments that were not known beforehand.
static bool match_arguments(Consumer *consumer, const Plan *step, Cursor *cursor, size_t ins,
                            const Term *args) {
  Eval eval = eval_at(consumer, cursor);
  Term all = term_bool(true);
  size_t arity = step->kind == PLAN_PREDICATE ? step->conjunct->decl->arity : step->conjunct->count;
  for (size_t i = 0; i < arity; i++)
    if (i >= ins || step->patterns[i].kind != PATTERN_KNOWN)
      all = term_and(all, match_pattern(&eval, &step->patterns[i], args[i]));
  if (!proves(consumer, cursor, all, step->conjunct, cursor->folding ? INNER_STEP : NEAR_MISS))
    return false;
  cursor->match.env = eval.env;
  advance(cursor);
  return true;
}

// The values of the ins, with NULL for those that are open. NULL if one may be undefined.
static Term *known_ins(Consumer *consumer, const Plan *step, const Cursor *cursor, size_t count) {
  Eval eval = eval_at(consumer, cursor);
  Term *ins = NEW_ARRAY(Term, count);
  for (size_t i = 0; i < count; i++) {
    if (step->patterns[i].kind != PATTERN_KNOWN) continue;
    Denotation in = denote(&eval, step->patterns[i].expr);
    if (!proves(consumer, cursor, in.defined, step->conjunct, 0)) return NULL;
    ins[i] = pc_simplify(eval.pc, in.value);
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
    if (fail(consumer, &there, mismatch)) continue;
    EACH (other, branches)
      if (in_choice(cursor) && other->conclusion.outcome == OUTCOME_OK)
        hint(consumer, cursor, case_of(cursor->match.state->pc, other, ins, count));
    return false;
  }
  return true;
}

static bool take_resource(Consumer *consumer, const Plan *step, Cursor cursor) {
  size_t resource = step->conjunct->index, count = consumer->engine->model->resources[resource].ins;
  const Term *ins = known_ins(consumer, step, &cursor, count);
  if (!ins) return false;
  Branches branches = resource_branches(consumer, cursor.match.state, resource, ins);
  if (!present_throughout(consumer, step, &cursor, ins, count, branches)) return false;
  cursor.memory_taken++;
  EACH (branch, branches) {
    if (branch->conclusion.outcome != OUTCOME_OK) continue;
    Cursor next = cursor;
    next.match.state = state_after(cursor.match.state, branch);
    if (!match_arguments(consumer, step, &next, count, branch->conclusion.value->args) ||
        !run(consumer, step->next, next))
      return false;
  }
  return true;
}

// Runs one of several alternatives, and takes back its matches if it fails.
static bool try_run(Consumer *consumer, const Plan *plan, Cursor cursor) {
  size_t before = consumer->matches->count;
  if (run(consumer, plan, cursor)) return true;
  consumer->matches->count = before;
  return false;
}

static void note_taken(Cursor *cursor, const Plan *step, const Instance *instance) {
  if (!cursor->folding)
    cursor->match.taken = BOX(Taken, step->conjunct, instance, cursor->match.taken);
}

static bool take_instance(Consumer *consumer, const Plan *step, Cursor cursor,
                          const Instance *instance) {
  State *rest = state_copy(cursor.match.state);
  rest->instances = instances_replace(rest->instances, instance, NULL);
  note_taken(&cursor, step, instance);
  cursor.memory_taken++;
  if (!match_arguments(consumer, step, &cursor, instance->predicate->ins, instance->args))
    return false;
  cursor.match.state = rest;
  return try_run(consumer, step->next, cursor);
}

static Term same_ins(const Pc *pc, const Instance *instance, const Term *ins, size_t count) {
  Term same = term_bool(true);
  for (size_t i = 0; i < count && !term_is_false(same); i++)
    if (ins[i]) same = term_and(same, pc_simplify(pc, term_eq(ins[i], instance->args[i])));
  return same;
}

// Tries the instances whose ins are plainly the ones wanted, or else those that provably are.
static bool take_any_instance(Consumer *consumer, const Plan *step, const Cursor *cursor,
                              const Term *ins, bool plainly) {
  const Decl *predicate = step->conjunct->decl;
  const Pc *pc = cursor->match.state->pc;
  for (const Instances *each = cursor->match.state->instances; each; each = each->rest) {
    if (each->first->predicate != predicate) continue;
    Term same = same_ins(pc, each->first, ins, predicate->ins);
    if (term_is_true(same) != plainly) continue;
    bool fits = plainly;
    if (!plainly && term_is_true(same_ins(pc, each->first, ins, 1)))
      fits = proves(consumer, cursor, same, step->conjunct, cursor->folding ? 0 : NEAR_MISS / 2);
    else if (!plainly && !term_is_false(same))
      fits = pc_entails(pc, same, matching_effort(consumer));
    if (fits && take_instance(consumer, step, *cursor, each->first)) return true;
  }
  return false;
}

// A fold that repeats one further out, with no memory taken in between, can never end.
static bool is_circular(const Cursor *cursor, const Decl *predicate, const Term *ins) {
  for (const Folding *outer = cursor->folding; outer && outer->memory_taken == cursor->memory_taken;
       outer = outer->outer) {
    bool same = outer->step->conjunct->decl == predicate;
    for (size_t i = 0; same && i < predicate->ins; i++) same = outer->ins[i] == ins[i];
    if (same) return true;
  }
  return false;
}

static bool fold(Consumer *consumer, const Plan *step, Cursor cursor, const Term *ins) {
  const Decl *predicate = step->conjunct->decl;
  const Folding *outer = cursor.folding;
  size_t idle = outer && outer->memory_taken == cursor.memory_taken ? outer->idle + 1 : 0;
  if (idle > IDLE_FOLDS || is_circular(&cursor, predicate, ins)) return false;
  if (++consumer->folds > FOLD_BUDGET) return false;
  note_taken(&cursor, step, NULL);
  cursor.folding = BOX(Folding, step, ins, cursor.match.env, cursor.memory_taken, idle, outer);
  cursor.match.env = env_of_arguments(predicate, ins);
  return try_run(consumer, predicate->definition.plan, cursor);
}

// Open ins take the values that they had in an instance that was unfolded, or else arbitrary ones.
static bool refold(Consumer *consumer, const Plan *step, const Cursor *cursor, const Term *ins) {
  const Decl *predicate = step->conjunct->decl;
  const State *state = cursor->match.state;
  for (const Instances *each = state->unfolded; each; each = each->rest)
    if (each->first->predicate == predicate &&
        term_is_true(same_ins(state->pc, each->first, ins, predicate->ins)) &&
        fold(consumer, step, *cursor, each->first->args))
      return true;
  Term *arbitrary = duplicate(ins, predicate->ins * sizeof *ins);
  for (size_t i = 0; i < predicate->ins; i++)
    if (!ins[i]) arbitrary[i] = term_fresh(TYPE_ANY, step->patterns[i].expr->name);
  consumer->guessed = step->conjunct;
  return fold(consumer, step, *cursor, arbitrary);
}

static bool take_predicate(Consumer *consumer, const Plan *step, Cursor cursor) {
  size_t count = step->conjunct->decl->ins;
  const Term *ins = known_ins(consumer, step, &cursor, count);
  if (!ins) return false;
  bool open = false;
  for (size_t i = 0; i < count; i++) open |= !ins[i];
  return take_any_instance(consumer, step, &cursor, ins, true) ||
         take_any_instance(consumer, step, &cursor, ins, false) ||
         (open ? refold(consumer, step, &cursor, ins) : fold(consumer, step, cursor, ins)) ||
         fail(consumer, &cursor,
              (Mismatch){.inner = step->conjunct, .address = count ? ins[0] : NULL});
}

// The body of the innermost fold has been consumed: its outs are now known.
static bool end_fold(Consumer *consumer, Cursor cursor) {
  const Folding *folding = cursor.folding;
  const Decl *predicate = folding->step->conjunct->decl;
  Term *args = NEW_ARRAY(Term, predicate->arity);
  for (Slot slot = 0; slot < predicate->arity; slot++) args[slot] = map_get(cursor.match.env, slot);
  cursor.match.env = folding->env;
  cursor.folding = folding->outer;
  if (!match_arguments(consumer, folding->step, &cursor, predicate->ins, args)) return false;
  cursor.chose_in_fold &= cursor.folding != NULL;
  return run(consumer, folding->step->next, cursor);
}

static bool take_conditional(Consumer *consumer, const Plan *step, Cursor cursor) {
  Eval eval = eval_at(consumer, &cursor);
  Denotation test = denote(&eval, step->known);
  if (!proves(consumer, &cursor, term_and(test.defined, term_is(TYPE_BOOL, test.value)),
              step->known, 0))
    return false;
  Term condition = pc_simplify(eval.pc, term_as(TYPE_BOOL, test.value));
  for (size_t i = 0; i < 2; i++, condition = term_not(condition)) {
    if (pc_admits(eval.pc, condition, matching_effort(consumer)) == IMPOSSIBLE) continue;
    Cursor side = cursor;
    side.match.state = state_assume(cursor.match.state, condition);
    if (side.match.state && !run(consumer, step->branches[i], side)) return false;
  }
  return true;
}

static bool take_cases(Consumer *consumer, const Plan *step, Cursor cursor) {
  *(cursor.folding ? &cursor.chose_in_fold : &cursor.chose) = true;
  for (size_t i = 0; i < step->branch_count; i++)
    if (try_run(consumer, step->branches[i], cursor)) return true;
  return false;
}

bool atom_may_leak(const Model *model, const Pc *pc, Atom atom, Effort effort) {
  return !model->resources[atom.resource].droppable &&
         !(atom.empty && pc_entails(pc, atom.empty, effort));
}

// Whether all that the state owns is droppable, in every case of its predicates.
static bool only_droppable(Consumer *consumer, const State *state, uint32_t search) {
  Engine *engine = consumer->engine;
  bool leaks = state->anyheap;
  Atoms atoms = engine->model->symbolic->inventory(state->memory);
  EACH (atom, atoms)
    leaks = leaks || atom_may_leak(engine->model, state->pc, *atom, consumer->effort);
  const Instances *each = state->instances;
  while (each && traits_droppable(engine->traits, each->first->predicate)) each = each->rest;
  leaks |= each && each->first->search == search && each->first->generation >= LEFTOVER_DEPTH;
  if (leaks) return consumer->effort == EFFORT_FULL && is_infeasible(state);
  if (!each) return true;
  States cases = unfold(engine, state, each->first, search);
  EACH (one, cases)
    if (!only_droppable(consumer, *one, search)) return false;
  return true;
}

static bool finish(Consumer *consumer, Cursor cursor) {
  Engine *engine = consumer->engine;
  if (consumer->exact && !cursor.absorbs && !engine->model->collects_garbage &&
      !only_droppable(consumer, cursor.match.state, ++engine->searches))
    return fail(consumer, &cursor, (Mismatch){.leak = true});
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
  return proves(consumer, cursor, goal, step->conjunct, 0);
}

static void take_anyheap(Cursor *cursor) {
  State *rest = state_copy(cursor->match.state);
  rest->anyheap = false;
  cursor->match.state = rest;
  cursor->absorbs = true;
}

static bool run(Consumer *consumer, const Plan *plan, Cursor cursor) {
  for (; plan; plan = plan->next) {
    if (!engine_step(consumer->engine)) return false;
    switch (plan->kind) {
    case PLAN_RESOURCE: return take_resource(consumer, plan, cursor);
    case PLAN_PREDICATE: return take_predicate(consumer, plan, cursor);
    case PLAN_IF: return take_conditional(consumer, plan, cursor);
    case PLAN_CASES: return take_cases(consumer, plan, cursor);
    case PLAN_ANYHEAP: take_anyheap(&cursor); break;
    default:
      if (!take_pure(consumer, plan, &cursor)) return false;
    }
    advance(&cursor);
  }
  return cursor.folding ? end_fold(consumer, cursor) : finish(consumer, cursor);
}

bool consume(Engine *engine, const State *state, Demand demand, Effort effort, bool among_several,
             Matches *matches, Mismatch *why) {
  Consumer consumer = {engine, state, effort, demand.exact, 0, matches, why, NULL};
  Cursor cursor = {.match = {.origin = state, .state = state, .env = demand.env},
                   .chose = among_several};
  if (try_run(&consumer, demand.plan, cursor)) return true;
  if (consumer.folds > FOLD_BUDGET) why->limit = "folding a predicate took too many attempts";
  return false;
}
