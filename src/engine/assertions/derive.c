// A proved lemma as a further case of the predicate that it gives: `consume` takes its
// precondition, and then the instance of its postcondition.
//
// Such a lemma may need a resource and give it back as it was, such as the node at which a segment
// ends. It then says nothing of that memory but that it lies apart from the rest, so the resource
// may be one that stays in the state, or one that was consumed before the lemma began.
#include "engine/assertions/consumer.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/advice.h"
#include "engine/assertions/produce.h"
#include "engine/commands/triple.h"
#include "engine/each/family.h"

// Whether the step is the first to take memory in a fold of its own predicate.
static bool recurses_first(const Plan *step, const Cursor *cursor) {
  const Folding *outer = cursor->folding;
  return outer && !outer->lemma && outer->memory_taken == cursor->memory_taken &&
         outer->step->conjunct->decl == step->conjunct->decl;
}

static bool is_in_recursion(const Cursor *cursor) {
  const Folding *outer = cursor->folding;
  while (outer &&
         (outer->step->kind == PLAN_EACH || !outer->step->conjunct->decl->group->recursive))
    outer = outer->outer;
  return outer;
}

static bool are_alike(const Expr *a, const Expr *b) {
  bool alike = a->kind == b->kind && a->count == b->count && a->slot == b->slot &&
               a->index == b->index && a->decl == b->decl && a->type == b->type &&
               a->natural == b->natural && same_elements(a, b) && value_equal(a->value, b->value);
  for (size_t i = 0; alike && i < a->count; i++) alike = are_alike(a->args[i], b->args[i]);
  return alike;
}

static const Plan *last_step(const Plan *plan) {
  while (plan && plan->next) plan = plan->next;
  return plan;
}

// Fills in `gives` and `kept`. False unless the postcondition owns one instance of the predicate,
// and nothing else but the resource with which the precondition's plan ends.
static bool read_lemma(Folding *folding) {
  const Spec *spec = folding->lemma->specs.items;
  const Plan *last = last_step(spec->requires.plan);
  Conjuncts conjuncts = conjuncts_of(spec->ensures.expr);
  size_t instances = 0;
  EACH (each, conjuncts) {
    const Expr *conjunct = *each;
    if (!folding->kept && last && last->kind == PLAN_RESOURCE &&
        are_alike(conjunct, last->conjunct)) {
      folding->kept = last;
      continue;
    }
    if (conjunct->spatial &&
        (conjunct->kind != EXPR_PREDICATE || conjunct->decl != folding->step->conjunct->decl))
      return false;
    instances += conjunct->spatial;
  }
  return instances == 1;
}

static bool try_lemma(Consumer *consumer, Cursor cursor, Folding folding, const Term *args) {
  if (++consumer->folds > FOLD_BUDGET || !read_lemma(&folding)) return false;
  Decls *applied = &consumer->engine->advisor->applied;
  size_t before = applied->count;
  cursor.folding = duplicate(&folding, sizeof folding);
  cursor.match.env = env_of_arguments(folding.lemma, args);
  cursor.chose_in_fold = true;
  if (consume_alternative(consumer, folding.lemma->specs.items[0].requires.plan, cursor))
    return true;
  applied->count = before;
  return false;
}

bool fold_by_lemma(Consumer *consumer, const Plan *step, const Cursor *cursor, const Term *ins) {
  Advisor *advisor = consumer->engine->advisor;
  if (!advisor || !step->conjunct->decl->group->recursive || recurses_first(step, cursor))
    return false;
  const Match *match = &cursor->match;
  Need need = {match->state,
               step,
               match->env,
               ins,
               ins[0],
               cursor->progress / CONJUNCT,
               .in_fold = is_in_recursion(cursor),
               .of_predicate = true};
  Folding folding = {
      step, ins, match->env, cursor->memory_taken, .outer = cursor->folding, .gone = cursor->gone};
  Advices advices = advised_folds(consumer->engine, &need);
  EACH (advice, advices)
    EACH (lemma, advice->lemmas) {
      folding.lemma = *lemma;
      folding.held = advice->subject_held ? (*lemma)->decreases : NULL;
      if (try_lemma(consumer, *cursor, folding, advice->args)) return true;
    }
  PUSH(&advisor->needs, need);
  return false;
}

// What is taken for a member of an `each` stands for any number of resources, or for none.
void note_gone(const Consumer *consumer, Cursor *cursor, const Plan *step, const Term *ins,
               const Term *args) {
  const Advisor *advisor = consumer->engine->advisor;
  const Model *model = consumer->engine->model;
  size_t resource = step->conjunct->index, arity = resource_arity(model, resource);
  if (!advisor || !advisor->induction || holds_families(cursor->match.state)) return;
  for (const Folding *outer = cursor->folding; outer; outer = outer->outer)
    if (outer->step->kind == PLAN_EACH) return;
  Term *all = NEW_ARRAY(Term, arity);
  for (size_t i = 0; i < arity; i++)
    all[i] = i < model->resources[resource].ins && ins[i] ? ins[i] : args[i];
  cursor->gone = map_put(cursor->gone, all[0]->id, BOX(Atom, .resource = resource, .args = all));
}

const Term *gone_already(const Consumer *consumer, const Cursor *cursor, const Term *ins) {
  size_t resource = cursor->folding->kept->conjunct->index;
  const Atom *atom = ins[0] ? map_get(cursor->folding->gone, ins[0]->id) : NULL;
  if (!atom || atom->resource != resource) return NULL;
  for (size_t i = 0; i < consumer->engine->model->resources[resource].ins; i++)
    if (ins[i] && ins[i] != atom->args[i]) return NULL;
  return atom->args;
}

// The postcondition, but for the resource that never left.
static States outcomes(Engine *engine, const Folding *folding, const Match *match) {
  const Assertion *ensures = &folding->lemma->specs.items[0].ensures;
  Map env = env_complete(env_without(match->env, ensures->binds), folding->lemma, ensures->binds);
  Conjuncts conjuncts = conjuncts_of(ensures->expr);
  States now = {0};
  PUSH(&now, match->state);
  EACH (conjunct, conjuncts) {
    if ((*conjunct)->kind == EXPR_RESOURCE) continue;
    States next = {0};
    EACH (each, now) produce(engine, *each, *conjunct, env, (Instance){0}, &next);
    now = next;
  }
  return now;
}

// The new instance is taken at once, so no memory that has gone comes back into the state.
bool end_lemma(Consumer *consumer, Cursor cursor) {
  const Folding *folding = cursor.folding;
  const Plan *step = folding->step;
  States cases = outcomes(consumer->engine, folding, &cursor.match);
  PUSH(&consumer->engine->advisor->applied, folding->lemma);
  cursor.match.env = folding->env;
  cursor.folding = folding->outer;
  cursor.chose_in_fold &= cursor.folding != NULL;
  EACH (each, cases) {
    const Instance *made = (*each)->instances->first;
    INVARIANT(made->predicate == step->conjunct->decl && !made->root);
    cursor.match.state = *each;
    Term same = same_ins((*each)->pc, made, folding->ins, made->predicate->ins);
    if (!consume_proves(consumer, &cursor, same, step->conjunct, 0) ||
        !take_instance(consumer, step, cursor, made))
      return false;
  }
  return true;
}
