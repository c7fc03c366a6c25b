// What a family says without any member being taken out: the facts of its body, that the operands
// there are defined, and the types that resources and predicates give them.
#include "engine/each/family.h"

#include "base/region.h"
#include "engine/assertions/produce.h"
#include "engine/assertions/traits.h"

static Term implied_by(const Eval *eval, const Expr *expr, Terms locals);

// Adds the conjuncts of `fact` that name no local.
static void add_shared(Terms *facts, Term fact, Terms locals) {
  if (fact->kind == TERM_AND) {
    for (size_t i = 0; i < fact->count; i++) add_shared(facts, fact->args[i], locals);
    return;
  }
  EACH (local, locals)
    if (mentions(fact, *local)) return;
  if (!term_is_true(fact)) add_once(facts, fact);
}

// The types that the model finds when it produces the resource on any arguments.
static Term resource_types(Engine *engine, size_t resource, const Term *args) {
  const Model *model = engine->model;
  size_t arity = resource_arity(model, resource);
  Term *any = NEW_ARRAY(Term, arity);
  for (size_t i = 0; i < arity; i++) any[i] = term_fresh(TYPE_ANY, NULL);
  Branches branches = {0};
  Step step = step_begin(model, MODE_OX, EFFORT_QUICK, pc_true(), &branches);
  const Memory *empty = model->symbolic->empty(model);
  model->symbolic->produce(&step, empty, (Atom){.resource = resource, .args = any});
  step_end(&step, empty);
  Term all = term_bool(true);
  for (size_t i = 0; branches.count == 1 && i < arity; i++) {
    Type type = pc_simplify(branches.items->pc, any[i])->type;
    if (type != TYPE_ANY) all = term_and(all, term_is(type, args[i]));
  }
  return all;
}

static Term implied_by_atom(const Eval *eval, const Expr *atom) {
  Term defined;
  const Term *args = denote_operands(eval, atom, atom->count, &defined);
  return term_and(defined, atom->kind == EXPR_RESOURCE
                               ? resource_types(eval->engine, atom->index, args)
                               : traits_fact(eval->engine->traits, atom->decl, args));
}

static Term implied_by_conditional(const Eval *eval, const Expr *expr, Terms locals) {
  Denotation test = denote(eval, expr->args[0]);
  Term condition = term_as(TYPE_BOOL, test.value);
  Term then = term_implies(condition, implied_by(eval, expr->args[1], locals));
  Term otherwise = expr->count > 2 ? implied_by(eval, expr->args[2], locals) : term_bool(true);
  return ALL_OF(test.defined, term_is(TYPE_BOOL, test.value), then, term_or(condition, otherwise));
}

static Term implied_by_each(const Eval *eval, const Expr *each) {
  Term defined;
  Family inner = family_of(eval, each, &defined);
  return ALL_OF(defined, taught_fit(eval, each, &inner.domain), family_facts(eval, &inner));
}

static Term implied_with_locals(const Eval *eval, const Expr *expr, Terms locals) {
  if (!expr->spatial && expr->kind != EXPR_STAR) return holds(eval, expr);
  switch (expr->kind) {
  case EXPR_RESOURCE:
  case EXPR_PREDICATE: return implied_by_atom(eval, expr);
  case EXPR_IMPLIES:
  case EXPR_CONDITIONAL: return implied_by_conditional(eval, expr, locals);
  case EXPR_EACH: return implied_by_each(eval, expr);
  default: {
    Term *parts = NEW_ARRAY(Term, expr->count);
    for (size_t i = 0; i < expr->count; i++) parts[i] = implied_by(eval, expr->args[i], locals);
    return (expr->kind == EXPR_CASES ? term_any : term_all)(parts, expr->count);
  }
  }
}

Terms member_facts(const Eval *eval, const Expr *body, Terms locals) {
  Terms facts = {0};
  add_shared(&facts, implied_with_locals(eval, body, locals), locals);
  return facts;
}

static Term implied_by(const Eval *eval, const Expr *expr, Terms locals) {
  Terms facts = member_facts(eval, expr, locals);
  return term_all(facts.items, facts.count);
}

// A fact that the domain implies is left out, and one that is the same for all members stands
// outside the quantifier: each would cost the solver instances.
Term family_facts(const Eval *eval, const Family *family) {
  const Domain *domain = &family->domain;
  Eval inside = *eval;
  inside.env = family->env;
  inside.entry = family->entry;
  const Pc *within = pc_assume(eval->pc, domain_has(domain, domain->index));
  Terms facts = member_facts(&inside, family->body, family->locals);
  Term varying = term_bool(true), fixed = term_bool(true);
  EACH (fact, facts) {
    Term *all = mentions(*fact, domain->index) ? &varying : &fixed;
    if (!pc_entails(within, *fact, EFFORT_QUICK)) *all = term_and(*all, *fact);
  }
  return term_and(domain_forall(domain, fixed), domain_forall(domain, varying));
}

Term taught_fit(const Eval *eval, const Expr *each, const Domain *domain) {
  Term all = term_bool(true);
  EACH (taught, each->iteration->taught) {
    Term table = map_get(eval->env, taught->variable->slot);
    if (table) all = term_and(all, domain_fits(domain, table));
  }
  return pc_simplify(eval->pc, all);
}
