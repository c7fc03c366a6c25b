#include "engine/pure.h"

#include "base/region.h"

static Term plan_holds(Eval *eval, const Plan *plan);

// The environment that is `a` where `test` holds, and `b` elsewhere.
static Map choose_env(Term test, Map a, Map b) {
  Map chosen = b;
  MapKeys slots = map_differences(a, b);
  EACH (slot, slots) {
    Term first = map_get(a, *slot), second = map_get(b, *slot);
    if (first) chosen = map_put(chosen, *slot, second ? term_ite(test, first, second) : first);
  }
  return chosen;
}

// Of several cases that hold, the first gives the logical variables their values.
static Term cases_hold(Eval *eval, const Plan *plan) {
  Term any = term_bool(false);
  Map env = eval->env;
  for (size_t i = plan->branch_count; i-- > 0;) {
    Eval branch = *eval;
    Term one = plan_holds(&branch, plan->branches[i]);
    env = choose_env(one, branch.env, env);
    any = term_or(one, any);
  }
  eval->env = env;
  return any;
}

static Term conditional_holds(Eval *eval, const Plan *plan) {
  Denotation test = denote(eval, plan->known);
  Eval then = *eval, otherwise = *eval;
  Term first = plan_holds(&then, plan->branches[0]);
  Term second = plan_holds(&otherwise, plan->branches[1]);
  Term condition = term_as(TYPE_BOOL, test.value);
  eval->env = choose_env(condition, then.env, otherwise.env);
  return ALL_OF(test.defined, term_is(TYPE_BOOL, test.value), term_ite(condition, first, second));
}

// An assertion that owns no memory, as one formula.
static Term plan_holds(Eval *eval, const Plan *plan) {
  Term all = term_bool(true);
  for (; plan; plan = plan->next) {
    if (plan->kind == PLAN_IF) return term_and(all, conditional_holds(eval, plan));
    if (plan->kind == PLAN_CASES) return term_and(all, cases_hold(eval, plan));
    if (plan->kind == PLAN_EQUATION) {
      Denotation known = denote(eval, plan->known);
      all = ALL_OF(all, known.defined, match_pattern(eval, plan->patterns, known.value));
    } else {
      all = term_and(all, holds(eval, plan->conjunct));
    }
  }
  return all;
}

Term pure_requires(Eval *eval, const Decl *function) {
  if (!function->specs.count) return term_bool(true);
  const Assertion *requires = &function->specs.items[0].requires;
  Term condition = plan_holds(eval, requires->plan);
  // No fresh variable may enter a definition, so one that no branch names is null.
  EACH (slot, requires->binds)
    if (!map_get(eval->env, *slot)) eval->env = map_put(eval->env, *slot, term_null());
  return condition;
}

Term pure_ensures(const Eval *eval, const Decl *function, Term result) {
  Eval inner = *eval;
  inner.env = map_put(inner.env, function->result_slot, result);
  return plan_holds(&inner, function->specs.items[0].ensures.plan);
}

typedef struct {
  Function function;
  Type type;
} Translation;

static Term application(const Translation *translation, const Term *args) {
  Term value = term_apply(&translation->function, args);
  return translation->type == TYPE_ANY ? value : term_as(translation->type, value);
}

// The function is published first, and filled in last, since its body may apply it.
static void define(Engine *engine, const Decl *decl, Translation *translation) {
  Function *function = &translation->function;
  Eval eval = {.engine = engine, .pc = pc_true()};
  eval.env = eval.entry = env_of_arguments(decl, function->parameters);
  Term requires = pure_requires(&eval, decl);
  Denotation body = denote(&eval, decl->value);
  if (decl->specs.count && decl->group->recursive && !engine->doubts_specs) {
    function->ensures = pure_ensures(&eval, decl, application(translation, function->parameters));
    function->requires = requires;
  }
  function->domain = term_and(requires, body.defined);
  function->body = body.value;
}

static const Translation *translate(Engine *engine, const Decl *decl) {
  const Translation *known = table_get(engine->functions, decl->index);
  if (known) return known;
  Term *parameters = NEW_ARRAY(Term, decl->arity);
  for (size_t i = 0; i < decl->arity; i++)
    parameters[i] = term_fresh(TYPE_ANY, decl->slot_names.items[i]);
  Translation *translation =
      BOX(Translation, {.name = decl->name, .arity = decl->arity, .parameters = parameters},
          decl->group->recursive ? pure_result_type(decl) : TYPE_ANY);
  table_put(engine->functions, decl->index, translation);
  if (decl->group != engine->opaque) define(engine, decl, translation);
  return translation;
}

Denotation pure_apply(Engine *engine, const Decl *decl, const Term *args) {
  const Translation *translation = translate(engine, decl);
  const Function *function = &translation->function;
  if (decl->group->recursive || !function->body)
    return (Denotation){application(translation, args), term_defined(function, args)};
  return (Denotation){function_instance(function, function->body, args),
                      function_instance(function, function->domain, args)};
}
