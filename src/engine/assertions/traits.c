#include "engine/assertions/traits.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/predicate.h"
#include "engine/expressions/pure.h"
#include "logic/budget.h"

// A set of types has a bit for each Type. The bit of TYPE_INT stands for the Nats, and NEGATIVE for
// the other Ints.
typedef uint16_t TypeSet;
enum { NEGATIVE = TYPE_ANY, EVERY_TYPE = (1 << (NEGATIVE + 1)) - 1 };

typedef struct {
  bool visited, inferred;
  bool inhabited, droppable;
  bool cut;       // the inference ran out of steps, and so allows every type
  TypeSet *types; // of each argument
  Type result;    // of a pure function
} Trait;

struct Traits {
  const Model *model;
  Trait *of; // by declaration
};

Traits *traits_new(const Program *program) {
  Traits *traits = BOX(Traits, program->model, NEW_ARRAY(Trait, program->decls.count));
  EACH (decl, program->decls)
    if ((*decl)->kind == DECL_PREDICATE)
      traits->of[(*decl)->index].types = NEW_ARRAY(TypeSet, (*decl)->arity);
  return traits;
}

static Term is_of(int bit, Term term) {
  INVARIANT(bit >= 0 && bit <= NEGATIVE);
  if (bit == TYPE_INT) return term_is_nat(term);
  if (bit == NEGATIVE) return term_and(term_is(TYPE_INT, term), term_lt(term, term_int(0)));
  return term_is((Type)bit, term);
}

// A set of several types gives no fact: a disjunction is costly, and unfolding the instance tells
// more.
static Term is_in(TypeSet types, Term term) {
  if (types == (1 << NEGATIVE) || types == (1 << TYPE_INT | 1 << NEGATIVE))
    return term_is(TYPE_INT, term);
  for (int bit = 0; bit < NEGATIVE; bit++)
    if (types == 1 << bit) return is_of(bit, term);
  return term_bool(true);
}

bool traits_are_inferred(const Traits *traits, const Decl *decl) {
  return traits && traits->of[decl->index].inferred;
}

Type traits_result_type(const Traits *traits, const Decl *function) {
  INVARIANT(function->kind == DECL_PURE && traits_are_inferred(traits, function));
  return traits->of[function->index].result;
}

Term traits_fact(const Traits *traits, const Decl *predicate, const Term *args) {
  INVARIANT(predicate->kind == DECL_PREDICATE);
  if (!traits_are_inferred(traits, predicate)) return term_bool(true);
  const Trait *trait = &traits->of[predicate->index];
  if (trait->cut) budget_met("a predicate has too many cases for its types to be inferred");
  Term fact = term_bool(trait->inhabited);
  for (size_t i = 0; i < predicate->arity; i++)
    fact = term_and(fact, is_in(trait->types[i], args[i]));
  return fact;
}

bool traits_droppable(const Traits *traits, const Decl *predicate) {
  return traits && traits->of[predicate->index].droppable;
}

// Widens a trait by what one unfolding allows, given the traits so far. True if it grew.
static bool widen(Traits *traits, const Decl *predicate) {
  Engine engine = engine_new(traits->model, MODE_OX, 0);
  engine.traits = traits;
  engine.max_steps = SEARCH_STEPS;
  const State *state = state_initial(traits->model, predicate, 0);
  Term *args = NEW_ARRAY(Term, predicate->arity);
  for (Slot i = 0; i < predicate->arity; i++) args[i] = map_get(state->store, i);
  States cases = unfold(&engine, state, &(Instance){.predicate = predicate, .args = args}, 0);

  Trait *trait = &traits->of[predicate->index];
  bool grew = !trait->inhabited && (cases.count || engine.cut);
  trait->inhabited |= grew;
  trait->cut |= engine.stopped;
  for (size_t i = 0; i < predicate->arity; i++) {
    TypeSet types = engine.cut ? EVERY_TYPE : trait->types[i];
    EACH (each, cases)
      for (int bit = 0; bit <= NEGATIVE; bit++)
        if (!(types & 1 << bit) &&
            pc_admits((*each)->pc, is_of(bit, args[i]), EFFORT_QUICK) != IMPOSSIBLE)
          types |= (TypeSet)(1 << bit);
    INVARIANT((types & trait->types[i]) == trait->types[i] && types <= EVERY_TYPE);
    grew |= types != trait->types[i];
    trait->types[i] = types;
  }
  return grew;
}

static bool owns_only_droppable(const Traits *traits, const Decl *predicate) {
  EACH (each, predicate->exprs) {
    const Expr *expr = *each;
    if (expr->kind == EXPR_ANYHEAP) return false;
    if (expr->kind == EXPR_RESOURCE && !traits->model->resources[expr->index].droppable)
      return false;
    if (expr->kind != EXPR_PREDICATE || expr->decl->group == predicate->group) continue;
    INVARIANT(traits_are_inferred(traits, expr->decl));
    if (!traits->of[expr->decl->index].droppable) return false;
  }
  return true;
}

// A predicate is a least fixed point, so its traits are one too: they start empty, and grow.
static void infer(Traits *traits, const Group *group) {
  bool droppable = true;
  EACH (member, group->members) {
    traits->of[(*member)->index].inferred = true;
    droppable &= owns_only_droppable(traits, *member);
  }
  for (bool grew = true; grew;) {
    grew = false;
    EACH (member, group->members) grew |= widen(traits, *member);
    grew &= group->recursive;
  }
  EACH (member, group->members) traits->of[(*member)->index].droppable = droppable;
}

static void infer_results(Traits *traits, const Group *group) {
  logic_reset();
  Engine engine = engine_new(traits->model, MODE_OX, 0);
  engine.traits = traits;
  const Type *types = pure_result_types(&engine, group);
  for (size_t i = 0; i < group->members.count; i++) {
    Trait *trait = &traits->of[group->members.items[i]->index];
    trait->result = types[i];
    trait->inferred = true;
  }
}

// Prepares what `decl` names and is not visited yet.
static bool prepare_uses(Traits *traits, const Decl *decl) {
  bool worked = false;
  EACH (used, decl->contract_uses) worked |= traits_prepare(traits, *used);
  EACH (used, decl->body_uses) worked |= traits_prepare(traits, *used);
  return worked;
}

bool traits_prepare(Traits *traits, const Decl *decl) {
  if (traits->of[decl->index].visited) return false;
  traits->of[decl->index].visited = true;
  bool mutual = decl->kind == DECL_PURE && decl->group->members.count > 1;
  if (decl->kind != DECL_PREDICATE && !mutual) return prepare_uses(traits, decl);
  EACH (member, decl->group->members) traits->of[(*member)->index].visited = true;
  EACH (member, decl->group->members) prepare_uses(traits, *member);
  (mutual ? infer_results : infer)(traits, decl->group);
  return true;
}
