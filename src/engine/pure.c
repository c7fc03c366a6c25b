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

// Evaluates the body on the function's own parameters. Its `defined` includes the `requires`.
static Denotation denote_body(Eval *eval, const Decl *decl, const Translation *translation,
                              Term *requires) {
  eval->env = eval->entry = env_of_arguments(decl, translation->function.parameters);
  *requires = pure_requires(eval, decl);
  Denotation body = denote(eval, decl->value);
  return (Denotation){body.value, term_and(*requires, body.defined)};
}

// If each body has its function's type whenever the calls in it have theirs, then so has every
// result that is defined.
static bool result_types_hold(Engine *engine, Decls members, const Translation *translations) {
  for (size_t i = 0; i < members.count; i++) {
    Term requires;
    Denotation body = denote_body(&(Eval){.engine = engine, .pc = pc_true()}, members.items[i],
                                  &translations[i], &requires);
    Term claim = term_is(translations[i].type, body.value);
    if (!term_is_true(claim) &&
        (term_is_false(claim) ||
         !pc_entails(pc_assume(pc_true(), body.defined), claim, EFFORT_QUICK)))
      return false;
  }
  return true;
}

// Tries every assignment of types to a small group, and one type for all of a large one.
static void infer_result_types(Engine *engine, Decls members, Translation *translations) {
  static const Type candidates[] = {TYPE_LIST, TYPE_INT, TYPE_BOOL, TYPE_RAT, TYPE_STR};
  enum { TYPES = COUNT_OF(candidates), SMALL_GROUP = 3 };
  size_t base = members.count <= SMALL_GROUP ? TYPES : 1, guesses = TYPES;
  for (size_t i = 1; i < members.count; i++) guesses *= base;
  for (size_t guess = 0; guess < guesses; guess++) {
    for (size_t i = 0, digits = guess; i < members.count; i++, digits /= base)
      translations[i].type = candidates[digits % TYPES];
    if (result_types_hold(engine, members, translations)) return;
  }
  for (size_t i = 0; i < members.count; i++) translations[i].type = TYPE_ANY;
}

static void define(Engine *engine, const Decl *decl, Translation *translation) {
  Function *function = &translation->function;
  Eval eval = {.engine = engine, .pc = pc_true()};
  Term requires;
  Denotation body = denote_body(&eval, decl, translation, &requires);
  if (decl->specs.count && decl->group->recursive && !engine->doubts_specs) {
    function->ensures = pure_ensures(&eval, decl, application(translation, function->parameters));
    function->requires = requires;
  }
  function->domain = body.defined;
  function->body = body.value;
}

static Translation uninterpreted(const Decl *decl) {
  Term *parameters = NEW_ARRAY(Term, decl->arity);
  for (size_t i = 0; i < decl->arity; i++)
    parameters[i] = term_fresh(TYPE_ANY, decl->slot_names.items[i]);
  return (Translation){{.name = decl->name, .arity = decl->arity, .parameters = parameters},
                       TYPE_ANY};
}

// The functions are published first, and filled in last, since their bodies may apply them.
static void translate(Engine *engine, const Group *group) {
  Decls members = group->members;
  Translation *translations = NEW_ARRAY(Translation, members.count);
  for (size_t i = 0; i < members.count; i++) {
    translations[i] = uninterpreted(members.items[i]);
    table_put(engine->functions, members.items[i]->index, &translations[i]);
  }
  if (group->recursive) infer_result_types(engine, members, translations);
  for (size_t i = 0; group != engine->opaque && i < members.count; i++)
    define(engine, members.items[i], &translations[i]);
}

Denotation pure_apply(Engine *engine, const Decl *decl, const Term *args) {
  if (!table_get(engine->functions, decl->index)) translate(engine, decl->group);
  const Translation *translation = table_get(engine->functions, decl->index);
  const Function *function = &translation->function;
  if (decl->group->recursive || !function->body)
    return (Denotation){application(translation, args), term_defined(function, args)};
  return (Denotation){function_instance(function, function->body, args),
                      function_instance(function, function->domain, args)};
}
