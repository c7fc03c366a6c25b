#include "engine/assertions/unfolder.h"

#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/predicate.h"
#include "engine/each/family.h"
#include "logic/budget.h"
#include "logic/smt.h"

// Cheaper moves are tried first. The quick search stops at COST_RELATED_OPEN.
typedef enum {
  COST_AT_ADDRESS = 0,
  COST_RELATED_NODE = 5, // of an instance that `shows_nodes`
  COST_RELATED_OPEN = 10,
  COST_RECALL_EARLY = 12, // where lemmas are applied, which spend instances
  COST_HOLDS_ADDRESS = 15,
  COST_MEMBER = 17,
  COST_NAME_HEAD = 18,
  COST_OTHER_NODE = 19,
  COST_SPLIT = 20,
  COST_OTHER_OPEN = 30,
  COST_RELATED_UNFOLD = 31,
  COST_APART = 36,
  COST_RECALL = 40,
  COST_OTHER_UNFOLD = 50,
  COST_NEVER = 1000,
} Cost;

typedef struct {
  unsigned cost;
  const Instance *instance;
  bool unfolds, recalls, made;
  const Hint *split;
  Term list;    // that is not empty, and whose head and tail get names
  States cases; // if it has been `made` already, to see whether there is such a move
} Move;

static bool first_in_is(const Pc *pc, const Instance *instance, Term address) {
  return instance->predicate->ins && pc_simplify(pc, instance->args[0]) == address;
}

const Instance *instance_at(const State *state, Term address) {
  address = pc_simplify(state->pc, address);
  for (const Instances *each = state->instances; each; each = each->rest)
    if (first_in_is(state->pc, each->first, address)) return each->first;
  return NULL;
}

static uint32_t generation(const Unfolder *unfolder, const Instance *instance) {
  return instance->search == unfolder->id ? instance->generation : 0;
}

static bool is_left(const Mismatch *why, const Instance *instance) {
  for (const Instances *each = why->state->instances; each; each = each->rest)
    if (each->first == instance) return true;
  return false;
}

// Whether lemmas need the instance unfolded: to see the segments in it, or its first node.
static bool shows_nodes(const Unfolder *unfolder, const Instance *instance) {
  return unfolder->induction && !unfolder->quick &&
         (unfolder->engine->advisor->wants_nodes || !instance->predicate->group->recursive);
}

// What it is worth to look into an instance. Absent memory can only be in one that was not taken.
static Move move_on(const Unfolder *unfolder, const State *state, const Mismatch *why,
                    Map variables, const Instance *instance, bool forced) {
  unsigned age = generation(unfolder, instance);
  bool related = instance_mentions(state->pc, instance, variables);
  bool may_hold = !why->goal && is_left(why, instance);
  Move move = {.cost = COST_NEVER, .instance = instance, .unfolds = true};
  bool at_address =
      may_hold && why->address &&
      first_in_is(why->state->pc, instance, pc_simplify(why->state->pc, why->address));
  if (age >= (forced || at_address ? FORCED_GENERATIONS : GENERATIONS)) {
    if (related || may_hold) budget_met("an instance is unfolded only to a bounded depth");
    return move;
  }
  if (at_address)
    move.cost = COST_AT_ADDRESS;
  else if (!age && shows_nodes(unfolder, instance))
    move.cost = related ? COST_RELATED_NODE : COST_OTHER_NODE;
  else if (related && !instance->opened)
    move = (Move){.cost = COST_RELATED_OPEN + (age > 0), .instance = instance};
  else if (may_hold && (related || !instance->predicate->group->recursive))
    move.cost = COST_HOLDS_ADDRESS + age * 6 + !related;
  else if (!instance->opened && !age)
    move = (Move){.cost = COST_OTHER_OPEN, .instance = instance};
  else if (related)
    move.cost = COST_RELATED_UNFOLD + age;
  else if (!age || may_hold)
    move.cost = COST_OTHER_UNFOLD + age;
  return move;
}

static Map variables_of(const Unfolder *unfolder, const State *state, const Mismatch *why) {
  const Term sources[] = {why->goal, why->address, unfolder->goal->about};
  Map raw = NULL, variables = NULL;
  for (size_t i = 0; i < COUNT_OF(sources); i++)
    if (sources[i]) raw = term_variables(sources[i], raw);
  // Variable by variable: a whole term that the path has decided would mention nothing.
  MapEntries entries = map_entries(raw);
  EACH (entry, entries) variables = term_variables(pc_simplify(state->pc, entry->value), variables);
  return variables;
}

static const Hint *open_hint(const Pc *pc, const Mismatch *why) {
  EACH (hint, why->hints)
    if (hint->conjunct >= why->progress / CONJUNCT &&
        pc_admits(pc, hint->condition, EFFORT_BRANCH) != IMPOSSIBLE &&
        pc_admits(pc, term_not(hint->condition), EFFORT_BRANCH) != IMPOSSIBLE)
      return hint;
  return NULL;
}

static Move best_recall(const Unfolder *unfolder, const State *state, Map variables) {
  Move best = {.cost = COST_NEVER};
  const Instances *each = state->spent;
  for (size_t i = 0; each && i < RECALLED_INSTANCES; each = each->rest, i++) {
    unsigned age = generation(unfolder, each->first);
    unsigned cost = (unfolder->induction && !age ? COST_RECALL_EARLY : COST_RECALL) + age;
    if (cost >= best.cost || !instance_mentions(state->pc, each->first, variables)) continue;
    if (age < GENERATIONS)
      best = (Move){.cost = cost, .instance = each->first, .recalls = true};
    else
      budget_met("an instance is unfolded only to a bounded depth");
  }
  if (each && best.cost == COST_NEVER)
    budget_met("only the latest instances that were given away are searched for a fact");
  return best;
}

// A list that is not empty, at the front of a concatenation to which a pure function is applied.
// The function unfolds there only once the first element stands apart. NULL if there is none.
static Term hidden_head(const Pc *pc, Term term, Table *seen) {
  if (!term->count || table_get(seen, term->id)) return NULL;
  table_put(seen, term->id, term);
  for (size_t i = 0; i < term->count; i++) {
    Term arg = term->args[i];
    if (term->kind == TERM_APPLY && arg->kind == TERM_CONCAT &&
        arg->args[0]->kind == TERM_VARIABLE &&
        pc_entails(pc, term_lt(term_int(0), term_len(arg->args[0])), EFFORT_QUICK))
      return arg->args[0];
    Term inner = hidden_head(pc, arg, seen);
    if (inner) return inner;
  }
  return NULL;
}

// Takes out a member that the goal is about, or else learns what families lie apart from.
static Move move_on_families(const Unfolder *unfolder, const State *state, const Mismatch *why,
                             Move best, unsigned max_cost) {
  Term fact = unfolder->goal->about ? unfolder->goal->about : why->goal;
  Move move = {.cost = COST_MEMBER, .made = true};
  if (best.cost > COST_MEMBER && max_cost >= COST_MEMBER && fact &&
      take_out_named(unfolder->engine, state, fact, &move.cases))
    return move;
  if (best.cost <= COST_APART || max_cost < COST_APART) return best;
  const State *knowing = learn_apart(unfolder->engine, state, fact);
  move.cost = COST_APART;
  states_add(&move.cases, knowing);
  return knowing == state ? best : move;
}

static Move best_move(const Unfolder *unfolder, const State *state, const Mismatch *why,
                      bool forced, unsigned max_cost) {
  bool recalls = state->spent && why->goal && max_cost >= COST_RECALL;
  Map variables = state->instances || recalls ? variables_of(unfolder, state, why) : NULL;
  Move best = recalls ? best_recall(unfolder, state, variables) : (Move){.cost = COST_NEVER};
  for (const Instances *each = state->instances; each; each = each->rest) {
    if (each->first->family) continue;
    Move move = move_on(unfolder, state, why, variables, each->first, forced);
    if (move.cost < best.cost) best = move;
  }
  if (best.cost > COST_NAME_HEAD && max_cost >= COST_NAME_HEAD && why->goal && !unfolder->named) {
    Term list = hidden_head(state->pc, why->goal, &(Table){0});
    if (list) best = (Move){.cost = COST_NAME_HEAD, .list = list};
  }
  if (best.cost > COST_SPLIT && max_cost >= COST_SPLIT) {
    const Hint *split = open_hint(state->pc, why);
    if (split) best = (Move){.cost = COST_SPLIT, .split = split};
  }
  if (holds_families(state)) best = move_on_families(unfolder, state, why, best, max_cost);
  return best.cost <= max_cost ? best : (Move){.cost = COST_NEVER};
}

static States play(Unfolder *unfolder, const State *state, Move move) {
  if (move.made) return move.cases;
  if (move.recalls) return recall(unfolder->engine, state, move.instance, unfolder->id);
  if (move.instance)
    return move.unfolds ? unfold(unfolder->engine, state, move.instance, unfolder->id)
                        : open_instance(unfolder->engine, state, move.instance);
  States cases = {0};
  if (move.list) {
    Term parts = term_cons(term_fresh(TYPE_ANY, "head"), term_fresh(TYPE_LIST, "tail"));
    states_add(&cases, state_assume(state, term_eq(move.list, parts)));
    unfolder->named = true;
    return cases;
  }
  states_add(&cases, state_assume(state, move.split->condition));
  states_add(&cases, state_assume(state, term_not(move.split->condition)));
  return cases;
}

bool attempt_demands(Goal *goal, const State *state, Effort effort, Mismatch *why) {
  DemandGoal *self = (DemandGoal *)goal;
  for (size_t i = 0; i < self->count; i++)
    if (consume(self->engine, state, self->demands[i], effort, self->count > 1, self->matches, why))
      return true;
  return false;
}

static bool attempt(Unfolder *unfolder, const State *state, Effort effort, Mismatch *why) {
  *why = (Mismatch){.origin = state, .state = state};
  unfolder->attempts++;
  size_t undecided = smt_statistics().undecided;
  size_t needs = count_needs(unfolder->engine);
  Advisor *advisor = unfolder->engine->advisor;
  if (advisor) advisor->induction = unfolder->induction;
  bool met = unfolder->goal->attempt(unfolder->goal, state, effort, why);
  if (advisor) advisor->induction = NULL;
  if (advisor) sift_needs(advisor, needs, met, effort, why);
  if (unfolder->induction) unfolder->induction->attempts++;
  unfolder->undecided += !met && smt_statistics().undecided > undecided;
  return met;
}

// Blames the earliest state in which the goal gets as far as it ever does in a failing case.
static bool blame(Unfolder *unfolder, const Mismatch *why) {
  if (unfolder->quick) return false;
  Mismatch deeper = *unfolder->why;
  if (!deeper.origin || why->progress / CONJUNCT > deeper.progress / CONJUNCT ||
      (why->progress >= deeper.progress && (why->goal || !deeper.goal)))
    *unfolder->why = *why;
  if (!unfolder->why->limit) unfolder->why->limit = why->limit ? why->limit : deeper.limit;
  return false;
}

static bool is_out_of_budget(const Unfolder *unfolder) {
  return unfolder->attempts > unfolder->max_attempts ||
         unfolder->engine->steps > unfolder->last_step;
}

static bool is_hopeless(const Unfolder *unfolder) {
  const Advisor *advisor = unfolder->engine->advisor;
  return !unfolder->quick && unfolder->engine->steps > unfolder->first_step + LONG_SEARCH_STEPS &&
         advisor && advisor->is_refuted && advisor->is_refuted(advisor->context);
}

static bool is_spent(const Unfolder *unfolder) {
  return is_out_of_budget(unfolder) || unfolder->undecided >= UNDECIDED_ATTEMPTS ||
         unfolder->engine->stopped;
}

Unfolder unfolder_new(Engine *engine, Goal *goal, bool quick, Induction *induction, Mismatch *why) {
  return (Unfolder){.engine = engine,
                    .goal = goal,
                    .induction = induction,
                    .max_attempts = ATTEMPT_BUDGET,
                    .id = ++engine->searches,
                    .quick = quick,
                    .why = why,
                    .first_step = engine->steps,
                    .last_step = engine->steps + SEARCH_STEPS};
}

// Each instance may have to be told empty or not. Where segments are joined, its end may have to be
// told from another address too.
bool solve_from_start(Unfolder *unfolder, const State *state) {
  if (unfolder->quick) return solve_goal(unfolder, state, QUICK_DEPTH, true);
  unsigned depth = 0;
  for (const Instances *each = state->instances; each && depth < FORCED_GENERATIONS;
       each = each->rest)
    depth += unfolder->induction ? 2 : 1;
  size_t further = depth > FULL_DEPTH ? depth - FULL_DEPTH : 0;
  if (unfolder->max_attempts == ATTEMPT_BUDGET) { // and so it is no lemma's precondition
    unfolder->max_attempts += further * ATTEMPT_BUDGET;
    unfolder->last_step += further * SEARCH_STEPS;
  }
  return solve_goal(unfolder, state, FULL_DEPTH + (unsigned)further, true);
}

// Most states that lack something need a move, and the solver is slow to find nothing wrong with
// them. So with `spared` it makes little effort to see that one is infeasible, and says so there.
static bool attempt_in_full(Unfolder *unfolder, const State *state, bool *spared, Mismatch *why) {
  Engine *engine = unfolder->engine;
  bool *outer = engine->spared;
  engine->spared = unfolder->wary ? NULL : spared;
  bool met = attempt(unfolder, state, EFFORT_FULL, why);
  // A state that is infeasible would have proved the fact.
  if (!met && (!why->goal || term_is_false(why->goal)))
    met = engine_admits(engine, state->pc, term_bool(true), EFFORT_FULL) == IMPOSSIBLE;
  engine->spared = outer;
  return met;
}

// Makes the effort that was spared, unless the proof is to start again with more lemmas.
static bool attempt_again(Unfolder *unfolder, const State *state, size_t needs, Mismatch *why) {
  if (waits_for_lemmas(unfolder->engine, needs) || unfolder->engine->stopped) return false;
  const char *limit = why->limit;
  bool met = attempt_in_full(unfolder, state, NULL, why);
  if (!why->limit) why->limit = limit;
  unfolder->wary |= met;
  return met;
}

static bool solve_by_moves(Unfolder *unfolder, const State *state, unsigned depth, bool forced) {
  Mismatch why;
  size_t needs = count_needs(unfolder->engine);
  if (attempt(unfolder, state, EFFORT_QUICK, &why)) return true;
  if (is_hopeless(unfolder)) {
    why.limit = SMT_NOT_TRIED;
    return blame(unfolder, &why);
  }
  if (solve_by_lemma(unfolder, state, needs, depth)) return true;
  Move move = best_move(unfolder, state, &why, forced,
                        unfolder->quick ? COST_RELATED_OPEN + 1 : COST_AT_ADDRESS);
  bool spent = !depth || is_spent(unfolder);
  bool tried_in_full = !unfolder->quick && (spent || move.cost == COST_NEVER);
  bool spared = false;
  if (tried_in_full) {
    if (attempt_in_full(unfolder, state, &spared, &why)) return true;
    if (solve_by_lemma(unfolder, state, needs, depth)) return true;
    if (unfolder->attempts > PLAIN_ATTEMPTS && waits_for_lemmas(unfolder->engine, needs))
      return false;
    move = best_move(unfolder, state, &why, forced, COST_NEVER - 1);
    if (spent && move.cost != COST_NEVER) budget_met("the search for unfoldings was cut short");
    if (move.cost != COST_NEVER && !why.limit && is_out_of_budget(unfolder))
      why.limit = "the search for unfoldings ran out of attempts";
  }
  if (spent || move.cost == COST_NEVER)
    return (spared && attempt_again(unfolder, state, needs, &why)) || blame(unfolder, &why);
  size_t results = *unfolder->goal->results;
  States cases = play(unfolder, state, move);
  bool splits = cases.count > 1;
  EACH (each, cases) {
    // The cases of a long disjunction are peeled off one by one, which costs no depth.
    bool peels = move.split && move.split->conjunct == ANY_CONJUNCT && each == cases.items + 1;
    if (solve_goal(unfolder, *each, depth - (splits && !peels), forced && !splits)) continue;
    *unfolder->goal->results = results;
    if (unfolder->quick) return false;
    // The move was made on a quick guess, and the solver may not need it.
    if (!tried_in_full && attempt_in_full(unfolder, state, &spared, &why)) return true;
    // A case that failed shows this state feasible, unless the solver or the search gave up there.
    return (spared && unfolder->why->limit && attempt_again(unfolder, state, needs, &why)) ||
           blame(unfolder, &why);
  }
  return true;
}

bool solve_goal(Unfolder *unfolder, const State *state, unsigned depth, bool forced) {
  if (!unfolder->induction) return solve_by_moves(unfolder, state, depth, forced);
  size_t tried = unfolder->induction->tried.count, needs = count_needs(unfolder->engine);
  bool solved = solve_by_moves(unfolder, state, depth, forced);
  unfolder->induction->tried.count = tried;
  unfolder->engine->advisor->needs.count = needs;
  return solved;
}

static bool search_once(Engine *engine, Goal *goal, const State *state, bool quick,
                        Induction *induction, Mismatch *why) {
  *why = (Mismatch){0};
  Unfolder unfolder = unfolder_new(engine, goal, quick, induction, why);
  return solve_from_start(&unfolder, state);
}

// A search in which no lemma was tried is the plain one. Otherwise that follows, with a budget of
// its own, and says what is lacking in the state as it was.
static bool search_all_ways(Engine *engine, Goal *goal, const State *state, Mismatch *why) {
  if (search_once(engine, goal, state, true, NULL, why)) return true;
  if (engine->advisor && engine->advisor->has_lemmas) {
    Induction quick = {0}, full = {0};
    if (search_once(engine, goal, state, true, &quick, why)) return true;
    if (waits_for_lemmas(engine, count_needs(engine))) return false;
    if (search_once(engine, goal, state, false, &full, why)) return true;
    if (!(full.lemmas || full.folded) || engine->stopped) return false;
    const char *limit =
        full.spent ? "the search for lemmas to apply ran out of attempts" : why->limit;
    if (search_once(engine, goal, state, false, NULL, why)) return true;
    if (!why->limit) why->limit = limit;
    return false;
  }
  return search_once(engine, goal, state, false, NULL, why);
}

bool search(Engine *engine, Goal *goal, const State *state, Mismatch *why) {
  size_t needs = count_needs(engine);
  bool met = search_all_ways(engine, goal, state, why) ||
             (engine->proving && has_clashing_instances(engine, state));
  if (!engine->advisor) return met;
  if (!met) waits_for_lemmas(engine, needs);
  engine->advisor->needs.count = needs;
  return met;
}

bool meet(Engine *engine, const State *state, const Demand *demands, size_t count, Matches *matches,
          Mismatch *why) {
  DemandGoal goal = {{attempt_demands, &matches->count, NULL}, engine, demands, count, matches};
  return search(engine, &goal.goal, state, why);
}

typedef struct {
  Goal goal;
  Term fact;
} FactGoal;

static bool attempt_fact(Goal *goal, const State *state, Effort effort, Mismatch *why) {
  why->goal = pc_simplify(state->pc, ((FactGoal *)goal)->fact);
  Possibility answer = pc_admits(state->pc, term_not(why->goal), effort);
  why->limit = undecided_because(answer);
  return answer == IMPOSSIBLE;
}

static bool search_fact(Engine *engine, const State *state, Term fact, Term about, Mismatch *why) {
  size_t none = 0;
  FactGoal goal = {{attempt_fact, &none, about}, fact};
  return search(engine, &goal.goal, state, why);
}

bool prove(Engine *engine, const State *state, Term fact, Mismatch *why) {
  return term_is_true(fact) || search_fact(engine, state, fact, NULL, why);
}

bool refute(Engine *engine, const State *state, Term about, Mismatch *why) {
  return search_fact(engine, state, term_bool(false), about, why);
}

void record_problem(Engine *engine, const State *state, Problem problem, const Mismatch *why) {
  if (engine->stopped) return;
  problem.state = state;
  problem.mismatch = why ? duplicate(why, sizeof *why) : NULL;
  if (why && why->leak) problem.kind = "Leak";
  PUSH(&engine->problems, problem);
}

Matches require(Engine *engine, const State *state, const Demand *demands, size_t count,
                Problem problem) {
  Matches matches = {0};
  const Expr *failed = NULL;
  for (size_t round = 0; state && round < FURTHER_FAILURES; round++) {
    Mismatch why;
    if (meet(engine, state, demands, count, &matches, &why)) break;
    if (round && why.conjunct == failed) break;
    failed = why.conjunct;
    record_problem(engine, state, problem, &why);
    state =
        why.goal && !why.limit && count == 1 ? engine_narrow(engine, why.origin, why.goal) : NULL;
  }
  return matches;
}

const State *require_fact(Engine *engine, const State *state, Term fact, Problem problem) {
  Mismatch why;
  if (prove(engine, state, fact, &why)) return state_assume(state, fact);
  record_problem(engine, state, problem, &why);
  return engine_narrow(engine, state, fact);
}
