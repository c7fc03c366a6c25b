#include "engine/expressions/pure.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/traits.h"
#include "logic/budget.h"
#include "logic/estimate.h"
#include "logic/facts.h"
#include "logic/recognise.h"

// Which values the logical variables of an assertion take, where it allows several.
typedef enum {
  CHOICE_FIRST, // those of the first case that holds: a function of the arguments
  CHOICE_ANY,   // arbitrary ones, by way of fresh variables
} Choice;

static Term plan_holds(Eval *eval, const Plan *plan, Choice choice);

// The environment that is `a` where `test` holds, and `b` elsewhere. A variable that one of them
// lacks is local to its branch, and is read no more.
static Map choose_env(Term test, Map a, Map b) {
  Map chosen = b;
  MapKeys slots = map_differences(a, b);
  EACH (slot, slots) {
    Term first = map_get(a, *slot), second = map_get(b, *slot);
    if (first && second) chosen = map_put(chosen, *slot, term_ite(test, first, second));
  }
  return chosen;
}

static Term cases_hold(Eval *eval, const Plan *plan, Choice choice) {
  INVARIANT(plan->branch_count >= 2 && !plan->next);
  Eval last = *eval;
  Term any = plan_holds(&last, plan->branches[plan->branch_count - 1], choice);
  Map env = last.env;
  for (size_t i = plan->branch_count - 1; i-- > 0;) {
    Eval branch = *eval;
    Term one = plan_holds(&branch, plan->branches[i], choice);
    if (choice == CHOICE_ANY && map_differences(branch.env, env).count)
      one = term_and(term_fresh(TYPE_BOOL, "case"), one);
    env = choose_env(one, branch.env, env);
    any = term_or(one, any);
  }
  eval->env = env;
  return any;
}

static Term conditional_holds(Eval *eval, const Plan *plan, Choice choice) {
  INVARIANT(plan->branch_count == 2 && !plan->next);
  Denotation test = denote(eval, plan->known);
  Term condition = term_as(TYPE_BOOL, test.value);
  Eval then = *eval, otherwise = *eval;
  if (eval->given) {
    then.given = term_and(eval->given, condition);
    otherwise.given = term_and(eval->given, term_not(condition));
  }
  Term first = plan_holds(&then, plan->branches[0], choice);
  Term second = plan_holds(&otherwise, plan->branches[1], choice);
  eval->env = choose_env(condition, then.env, otherwise.env);
  return ALL_OF(test.defined, term_is(TYPE_BOOL, test.value), term_ite(condition, first, second));
}

// An assertion that owns no memory, as one formula. Where that holds, so does the assertion with
// the values that it leaves in `eval->env`.
static Term plan_holds(Eval *eval, const Plan *plan, Choice choice) {
  Term all = term_bool(true);
  for (; plan; plan = plan->next) {
    if (plan->kind == PLAN_IF) return term_and(all, conditional_holds(eval, plan, choice));
    if (plan->kind == PLAN_CASES) return term_and(all, cases_hold(eval, plan, choice));
    if (plan->kind == PLAN_EQUATION) {
      Denotation known = denote(eval, plan->known);
      all = ALL_OF(all, known.defined, match_pattern(eval, plan->patterns, known.value));
    } else {
      INVARIANT(plan->kind == PLAN_PURE);
      all = term_and(all, holds(eval, plan->conjunct));
    }
  }
  return all;
}

// Each variable starts with the value that it keeps in a branch that does not name it.
static Term requires_holds(Eval *eval, const Decl *function, Choice choice) {
  INVARIANT(function->kind == DECL_PURE && function->specs.count <= 1);
  if (!function->specs.count) return term_bool(true);
  const Assertion *requires = &function->specs.items[0].requires;
  EACH (slot, requires->binds) {
    Symbol name = function->slot_names.items[*slot];
    eval->env =
        map_put(eval->env, *slot, choice == CHOICE_ANY ? term_fresh(TYPE_ANY, name) : term_null());
  }
  eval->given = NULL;
  Term condition = plan_holds(eval, requires->plan, choice);
  if (requires->binds.count) eval->given = condition;
  return condition;
}

Term pure_requires(Eval *eval, const Decl *function) {
  return requires_holds(eval, function, CHOICE_FIRST);
}

Term pure_requires_any(Eval *eval, const Decl *function) {
  return requires_holds(eval, function, CHOICE_ANY);
}

Term pure_ensures(const Eval *eval, const Decl *function, Term result) {
  INVARIANT(function->kind == DECL_PURE && function->specs.count == 1);
  Eval inner = *eval;
  inner.env = map_put(inner.env, function->result_slot, result);
  return plan_holds(&inner, function->specs.items[0].ensures.plan, CHOICE_FIRST);
}

typedef struct {
  Function function;
  Type type;
  bool recognised; // its body is an operator of the logic, and so it is written out in place
} Translation;

static Term application(const Translation *translation, const Term *args) {
  Term value = term_apply(&translation->function, args);
  return translation->type == TYPE_ANY ? value : term_as(translation->type, value);
}

// A parameter that `requires` says is one kind of collection needs no case for the others.
static void narrow_collections(Eval *eval, const Function *function, Term requires) {
  for (Slot i = 0; i < function->arity; i++) {
    Type type = tested_type(requires, function->parameters[i]);
    if (is_collection(type))
      eval->env = map_put(eval->env, i, term_as(type, function->parameters[i]));
  }
}

// Evaluates the body on the function's own parameters. Its `defined` includes the `requires`.
static Denotation denote_body(Eval *eval, const Decl *decl, const Translation *translation,
                              Term *requires) {
  eval->env = eval->entry = env_of_arguments(decl, translation->function.parameters);
  *requires = pure_requires(eval, decl);
  if (takes_sets(decl->value)) narrow_collections(eval, &translation->function, *requires);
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
  static const Type candidates[] = {TYPE_LIST, TYPE_INT, TYPE_BOOL, TYPE_RAT,
                                    TYPE_STR,  TYPE_SET, TYPE_MAP};
  size_t types = 0;
  while (types < COUNT_OF(candidates) && logic_has_type(candidates[types])) types++;
  size_t base = members.count <= SMALL_GROUP ? types : 1, guesses = types;
  for (size_t i = 1; i < members.count; i++) guesses *= base;
  for (size_t guess = 0; guess < guesses; guess++) {
    for (size_t i = 0, digits = guess; i < members.count; i++, digits /= base)
      translations[i].type = candidates[digits % types];
    if (result_types_hold(engine, members, translations)) return;
  }
  for (size_t i = 0; i < members.count; i++) translations[i].type = TYPE_ANY;
}

static void define(Engine *engine, const Decl *decl, Translation *translation) {
  Function *function = &translation->function;
  Eval eval = {.engine = engine, .pc = pc_true()};
  INVARIANT(!function->body && decl->group != engine->opaque);
  Term requires;
  Denotation body = denote_body(&eval, decl, translation, &requires);
  translation->recognised = recognise_function(function, &body.defined, &body.value);
  if (decl->specs.count && decl->group->recursive && !engine->doubts_specs &&
      !translation->recognised) {
    function->ensures = pure_ensures(&eval, decl, application(translation, function->parameters));
    function->requires = requires;
  }
  function->domain = body.defined;
  function->body = body.value;
  if (decl->group->recursive && decl->group->members.count == 1 && !translation->recognised)
    function->estimate = BOX(Estimate, .type = translation->type);
  INVARIANT(is_over_parameters(function, function->domain));
  INVARIANT(is_over_parameters(function, function->body));
  INVARIANT(is_over_parameters(function, function->requires));
  INVARIANT(is_over_parameters(function, function->ensures));
}

static Translation uninterpreted(const Decl *decl) {
  Term *parameters = NEW_ARRAY(Term, decl->arity);
  for (size_t i = 0; i < decl->arity; i++)
    parameters[i] = term_fresh(TYPE_ANY, decl->slot_names.items[i]);
  return (Translation){{.name = decl->name, .arity = decl->arity, .parameters = parameters},
                       .type = TYPE_ANY};
}

// The functions are published first, and filled in last, since their bodies may apply them.
static Translation *publish(Engine *engine, Decls members) {
  Translation *translations = NEW_ARRAY(Translation, members.count);
  for (size_t i = 0; i < members.count; i++) {
    const Decl *member = members.items[i];
    INVARIANT(member->kind == DECL_PURE && !table_get(engine->functions, member->index));
    translations[i] = uninterpreted(member);
    table_put(engine->functions, member->index, &translations[i]);
  }
  return translations;
}

const Type *pure_result_types(Engine *engine, const Group *group) {
  Translation *translations = publish(engine, group->members);
  infer_result_types(engine, group->members, translations);
  Type *types = NEW_ARRAY(Type, group->members.count);
  for (size_t i = 0; i < group->members.count; i++) types[i] = translations[i].type;
  return types;
}

// An opaque function whose type is known needs nothing of the rest of its group.
static void translate(Engine *engine, const Decl *decl) {
  const Group *group = decl->group;
  bool typed = traits_are_inferred(engine->traits, decl), opaque = group == engine->opaque;
  Decls members = typed && opaque ? (Decls){&decl, 1, 1} : group->members;
  Translation *translations = publish(engine, members);
  for (size_t i = 0; typed && i < members.count; i++)
    translations[i].type = traits_result_type(engine->traits, members.items[i]);
  if (!typed && group->recursive) infer_result_types(engine, members, translations);
  if (group->members.count > SMALL_GROUP && translations->type == TYPE_ANY)
    budget_met("a large group of pure functions is tried at one result type only");
  for (size_t i = 0; !opaque && i < members.count; i++)
    define(engine, members.items[i], &translations[i]);
}

Denotation pure_apply(Engine *engine, const Decl *decl, const Term *args) {
  if (!table_get(engine->functions, decl->index)) translate(engine, decl);
  const Translation *translation = table_get(engine->functions, decl->index);
  const Function *function = &translation->function;
  if ((decl->group->recursive && !translation->recognised) || !function->body)
    return (Denotation){application(translation, args), term_defined(function, args)};
  return (Denotation){function_instance(function, function->body, args),
                      function_instance(function, function->domain, args)};
}
