// Consuming a predicate: an instance that is held, or else a fold of what is.
#include "engine/assertions/consumer.h"

#include "base/region.h"
#include "base/tuning.h"
#include "logic/budget.h"

static void note_taken(Cursor *cursor, const Plan *step, const Instance *instance) {
  if (!cursor->folding)
    cursor->match.taken = BOX(Taken, step->conjunct, instance, cursor->match.taken);
}

bool take_instance(Consumer *consumer, const Plan *step, Cursor cursor, const Instance *instance) {
  note_taken(&cursor, step, instance);
  cursor.memory_taken++;
  if (!match_arguments(consumer, step, &cursor, instance->predicate->ins, instance->args))
    return false;
  State *rest = state_copy(cursor.match.state);
  rest->instances = instances_replace(rest->instances, instance, NULL);
  if (is_ux(consumer)) rest->lent = instances_add(rest->lent, instance);
  if (consumer->engine->proving && !instance->opened)
    rest->spent = instances_add(rest->spent, instance);
  cursor.match.state = rest;
  return consume_alternative(consumer, step->next, cursor);
}

Term same_ins(const Pc *pc, const Instance *instance, const Term *ins, size_t count) {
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
      fits = consume_proves(consumer, cursor, same, step->conjunct,
                            cursor->folding ? 0 : NEAR_MISS / 2);
    else if (!plainly && !term_is_false(same))
      fits = pc_entails(pc, same, matching_effort(consumer));
    if (fits && take_instance(consumer, step, *cursor, each->first)) return true;
  }
  return false;
}

// A fold that repeats one further out can never end if no memory was taken in between, unless it
// gives other outs; one such reaches the base case. Otherwise it is most likely going round a cycle
// of shared cells.
static bool is_circular(const Cursor *cursor, const Decl *predicate, const Term *ins) {
  size_t repeats = 0, idle = predicate->ins == predicate->arity;
  for (const Folding *outer = cursor->folding; outer; outer = outer->outer) {
    bool same = !outer->lemma && outer->step->conjunct->decl == predicate;
    for (size_t i = 0; same && i < predicate->ins; i++) same = outer->ins[i] == ins[i];
    if (same && outer->memory_taken == cursor->memory_taken && idle++) return true;
    if (same && ++repeats > REPEATED_FOLDS) {
      budget_met("folds with the same ins nest only a few levels deep");
      return true;
    }
  }
  return false;
}

static bool are_constants(const Term *terms, size_t count) {
  Value value;
  for (size_t i = 0; i < count; i++)
    if (!term_to_value(terms[i], &value)) return false;
  return true;
}

static bool fold(Consumer *consumer, const Plan *step, Cursor cursor, const Term *ins) {
  const Decl *predicate = step->conjunct->decl;
  const Folding *outer = cursor.folding;
  size_t idle = outer && outer->memory_taken == cursor.memory_taken ? outer->idle + 1 : 0;
  if (are_constants(ins, predicate->ins)) idle = 0; // this is evaluation, which the budget bounds
  if (idle > IDLE_FOLDS) budget_met("folds that take no memory nest only a few levels deep");
  if (idle > IDLE_FOLDS || is_circular(&cursor, predicate, ins)) return false;
  if (++consumer->folds > FOLD_BUDGET) return false;
  note_taken(&cursor, step, NULL);
  cursor.folding =
      BOX(Folding, step, ins, cursor.match.env, cursor.memory_taken, idle, .outer = outer);
  cursor.match.env = env_of_arguments(predicate, ins);
  return consume_alternative(consumer, predicate->definition.plan, cursor);
}

// The value that `fact` gives the variable, in terms of its other variables; or NULL.
static Term solved_for(const Pc *pc, Term fact, Term variable) {
  Map others = term_variables(fact, NULL);
  if (!map_get(others, variable->id)) return NULL;
  others = map_remove(others, variable->id);
  pc = pc_assume(pc, fact);
  if (!pc) return NULL;
  Term value = pc_simplify(pc, variable);
  MapEntries mentioned = map_entries(term_variables(value, NULL));
  EACH (each, mentioned)
    if (!map_get(others, each->key)) return NULL;
  return value;
}

// Gives one of the `guessed` ins, which `ins` leaves open, the value that one of the facts needs.
static bool improve_guess(const Pc *pc, Terms facts, Term *ins, Term *guessed, size_t count) {
  EACH (fact, facts)
    for (size_t i = 0; i < count; i++) {
      Term value = ins[i] ? NULL : solved_for(pc, *fact, guessed[i]);
      if (!value) continue;
      ins[i] = guessed[i] = value;
      return true;
    }
  return false;
}

// Any value will do for an open in, so one that a failed fact suggests needs no justification.
static bool fold_by_guesses(Consumer *consumer, const Plan *step, const Cursor *cursor,
                            const Term *given) {
  size_t count = step->conjunct->decl->ins;
  Term *ins = duplicate(given, count * sizeof *ins), *guessed = duplicate(ins, count * sizeof *ins);
  for (size_t i = 0; i < count; i++)
    if (!ins[i]) guessed[i] = term_fresh(TYPE_ANY, step->patterns[i].expr->name);
  consumer->guessed = step->conjunct;
  for (;;) {
    Terms unproved = {0}, *outer = consumer->unproved;
    consumer->unproved = &unproved;
    bool met = fold(consumer, step, *cursor, guessed);
    consumer->unproved = outer;
    guessed = duplicate(guessed, count * sizeof *ins);
    if (met || !improve_guess(cursor->match.state->pc, unproved, ins, guessed, count)) return met;
  }
}

// Open ins take the values that they had in an instance that was unfolded, or else are guessed.
static bool refold(Consumer *consumer, const Plan *step, const Cursor *cursor, const Term *ins) {
  const Decl *predicate = step->conjunct->decl;
  const State *state = cursor->match.state;
  for (const Instances *each = state->unfolded; each; each = each->rest)
    if (each->first->predicate == predicate &&
        term_is_true(same_ins(state->pc, each->first, ins, predicate->ins)) &&
        fold(consumer, step, *cursor, each->first->args))
      return true;
  return fold_by_guesses(consumer, step, cursor, ins);
}

// Where the instance that is wanted is surely one of several, as in `p(c ? a : b)`: a condition
// that tells them apart. Otherwise NULL.
static Term which_instance(const Consumer *consumer, const Decl *predicate, const State *state,
                           const Term *ins) {
  if (consumer->effort == EFFORT_QUICK && !(predicate->ins && ins[0]->kind == TERM_ITE))
    return NULL;
  Terms cases = {0};
  for (const Instances *each = state->instances; each; each = each->rest) {
    if (each->first->predicate != predicate) continue;
    Term same = same_ins(state->pc, each->first, ins, predicate->ins);
    if (term_is_true(same)) return NULL;
    if (!term_is_false(same)) PUSH(&cases, same);
  }
  if (cases.count < 2) return NULL;
  if (ins[0]->kind == TERM_ITE) return ins[0]->args[0];
  if (!pc_entails(state->pc, term_any(cases.items, cases.count), EFFORT_BRANCH)) return NULL;
  EACH (each, cases)
    if (pc_entails(state->pc, *each, EFFORT_BRANCH)) return NULL;
  return cases.items[0];
}

static bool take_one_of_several(Consumer *consumer, const Plan *step, Cursor cursor,
                                const Term *ins) {
  Term condition = which_instance(consumer, step->conjunct->decl, cursor.match.state, ins);
  if (condition && ++consumer->splits > FOLD_SPLITS)
    budget_met("only a few cases are told apart to find an instance of a predicate");
  return condition && consumer->splits <= FOLD_SPLITS &&
         consume_both(consumer, condition, (const Plan *[]){step, step}, cursor);
}

// In UX only an instance that is held will do.
static bool take_held(Consumer *consumer, const Plan *step, Cursor cursor, const Term *ins) {
  const Decl *predicate = step->conjunct->decl;
  const State *state = cursor.match.state;
  for (const Instances *each = state->instances; each; each = each->rest)
    if (each->first->predicate == predicate &&
        pc_entails(state->pc, same_ins(state->pc, each->first, ins, predicate->ins), EFFORT_BRANCH))
      return take_instance(consumer, step, cursor, each->first);
  consumer->obstructed = true;
  engine_cut(
      consumer->engine, state,
      format("a call of `%s` needs `%s` to be folded, which would hide what the caller holds",
             step->conjunct->owner->name, predicate->name));
  return false;
}

static bool lack_instance(Consumer *consumer, const Plan *step, const Cursor *cursor,
                          const Term *ins) {
  Term address = step->conjunct->decl->ins ? ins[0] : NULL;
  return (address && fold_by_lemma(consumer, step, cursor, ins)) ||
         consume_fails(consumer, cursor, (Mismatch){.inner = step->conjunct, .address = address});
}

bool take_predicate(Consumer *consumer, const Plan *step, Cursor cursor) {
  size_t count = step->conjunct->decl->ins;
  const Term *ins = known_ins(consumer, step, &cursor, count);
  if (!ins) return false;
  if (is_ux(consumer)) return take_held(consumer, step, cursor, ins);
  if (cursor.folding && cursor.folding->held == step->conjunct)
    return take_any_instance(consumer, step, &cursor, ins, true);
  bool open = false;
  for (size_t i = 0; i < count; i++) open |= !ins[i];
  return take_any_instance(consumer, step, &cursor, ins, true) ||
         take_any_instance(consumer, step, &cursor, ins, false) ||
         take_one_of_several(consumer, step, cursor, ins) ||
         (open ? refold(consumer, step, &cursor, ins) : fold(consumer, step, cursor, ins)) ||
         lack_instance(consumer, step, &cursor, ins);
}

bool end_fold(Consumer *consumer, Cursor cursor) {
  const Folding *folding = cursor.folding;
  if (folding->lemma) return end_lemma(consumer, cursor);
  const Decl *predicate = folding->step->conjunct->decl;
  Term *args = NEW_ARRAY(Term, predicate->arity);
  for (Slot slot = 0; slot < predicate->arity; slot++) args[slot] = map_get(cursor.match.env, slot);
  cursor.match.env = folding->env;
  cursor.folding = folding->outer;
  if (!match_arguments(consumer, folding->step, &cursor, predicate->ins, args)) return false;
  cursor.chose_in_fold &= cursor.folding != NULL;
  return consume_plan(consumer, folding->step->next, cursor);
}
