#include "engine/each/family.h"

#include "base/region.h"
#include "engine/assertions/produce.h"
#include "logic/set.h"

// What a family is an instance of. Its one argument lists the terms that the family is about.
static const Group FAMILY_GROUP = {.recursive = true};
static const Decl FAMILY = {
    .kind = DECL_PREDICATE, .name = "each", .arity = 1, .group = &FAMILY_GROUP};

static void capture(const Eval *eval, const Expr *expr, Terms *captured) {
  bool named =
      expr->kind == EXPR_VARIABLE || expr->kind == EXPR_LOGICAL || expr->kind == EXPR_RESULT;
  Term value = expr->kind == EXPR_OLD ? map_get(eval->entry, expr->slot)
               : named                ? map_get(eval->env, expr->slot)
                                      : NULL;
  if (value) add_once(captured, value);
  for (size_t i = 0; i < expr->count; i++) capture(eval, expr->args[i], captured);
}

static void vary(Family *family, Slot slot, Term value) {
  family->env = map_put(family->env, slot, value);
  PUSH(&family->varying, slot);
}

static void find_places(const Eval *eval, Family *family) {
  Eval inside = *eval;
  inside.env = family->env;
  family->places = places_of(&inside, family->body);
}

// The table that an element is read from, or NULL if it is not known yet.
static Term table_of(const Iteration *iteration, Map env, Slot element) {
  EACH (taught, iteration->taught)
    if (taught->element == element) return map_get(env, taught->variable->slot);
  return NULL;
}

Family family_of(const Eval *eval, const Expr *each, Term *defined) {
  const Iteration *iteration = each->iteration;
  Family family = {binder_body(each), .entry = eval->entry,
                   .domain = domain_of(eval, each, defined)};
  Eval outside = *eval;
  family.env = outside.env = map_remove(env_without(eval->env, iteration->body.binds), each->slot);
  capture(&outside, family.body, &family.captured);
  Term index = family.domain.index;
  vary(&family, each->slot, index);
  EACH (slot, iteration->body.binds) {
    Term table = table_of(iteration, outside.env, *slot);
    if (table)
      add_once(&family.captured, table);
    else
      PUSH(&family.locals, term_fresh(TYPE_ANY, each->owner->slot_names.items[*slot]));
    vary(&family, *slot,
         table ? domain_element(&family.domain, table, index)
               : family.locals.items[family.locals.count - 1]);
  }
  find_places(eval, &family);
  return family;
}

Family family_of_terms(const Eval *eval, const Expr *body, Domain domain, Terms locals) {
  Family family = {body, .locals = locals, .domain = domain};
  vary(&family, domain.index->id, domain.index);
  EACH (local, locals) vary(&family, (*local)->id, *local);
  find_places(eval, &family);
  Map variables = NULL;
  EACH (place, family.places)
    variables = term_variables(term_list(place->args, place->expr->count), variables);
  MapEntries shared = map_entries(env_without(variables, family.varying));
  EACH (variable, shared) PUSH(&family.captured, variable->value);
  return family;
}

// Its `args` are its own, which is how a merge tells two families apart.
static const Instance *instance_of(Family family, Instance pattern) {
  const Domain *domain = &family.domain;
  Term bounds = domain->set ? LIST_OF(domain->set) : LIST_OF(domain->from, domain->to);
  pattern.predicate = &FAMILY;
  pattern.args =
      BOX(Term, term_concat(bounds, term_list(family.captured.items, family.captured.count)));
  pattern.family = duplicate(&family, sizeof family);
  pattern.opened = true;
  pattern.witnesses = map_put(NULL, 0, pattern.args[0]);
  return duplicate(&pattern, sizeof pattern);
}

const State *family_add(const State *state, Family family, Instance pattern) {
  State *next = state_copy(state);
  next->instances = instances_add(state->instances, instance_of(family, pattern));
  return next;
}

const State *family_narrow(const State *state, const Instance *held, const Domain *domain) {
  Family family = *held->family;
  if (domain) family.domain = *domain;
  State *next = state_copy(state);
  next->instances =
      instances_replace(state->instances, held, domain ? instance_of(family, *held) : NULL);
  return next;
}

bool holds_families(const State *state) {
  for (const Instances *each = state->instances; each; each = each->rest)
    if (each->first->family) return true;
  return false;
}

bool is_held(const State *state, const Instance *held) {
  for (const Instances *each = state->instances; each; each = each->rest)
    if (each->first == held) return true;
  return false;
}

Map member_env(const Family *family, Term index, const Term *values) {
  Map replacements = map_put(NULL, family->domain.index->id, index), env = family->env;
  for (size_t i = 0; i < family->locals.count; i++) {
    Term local = family->locals.items[i];
    replacements =
        map_put(replacements, local->id, values ? values[i] : term_fresh(local->type, local->name));
  }
  EACH (slot, family->varying)
    env = map_put(env, *slot, term_substitute(map_get(family->env, *slot), replacements));
  return env;
}

static const State *with_entry(const State *state, Map entry) {
  if (state->entry == entry) return state;
  State *next = state_copy(state);
  next->entry = entry;
  return next;
}

// The member has the marks of its family. `old` means what it meant where the family was produced.
void produce_member(Engine *engine, const State *state, const Instance *held, Map env,
                    States *out) {
  Instance marks = {.initial = held->initial,
                    .root = held->root,
                    .smaller = held->smaller,
                    .search = held->search,
                    .generation = held->generation};
  States cases = {0};
  produce(engine, with_entry(state, held->family->entry), held->family->body, env, marks, &cases);
  EACH (each, cases) PUSH(out, with_entry(*each, state->entry));
}

const State *owning_nothing(const Engine *engine, const State *state) {
  State *empty = state_copy(state);
  empty->memory = engine->model->symbolic->empty(engine->model);
  empty->instances = NULL;
  empty->anyheap = false;
  return empty;
}

Term family_guard(const Eval *eval, const Family *family) {
  if (family->body->kind != EXPR_IMPLIES) return NULL;
  Eval inside = *eval;
  inside.env = family->env;
  Term guard = holds(&inside, family->body->args[0]);
  EACH (local, family->locals)
    if (mentions(guard, *local)) return NULL;
  return guard;
}

// The members that a guard leaves empty are none. The family's facts say that the guard is a Bool.
static void filter_by_guards(const Eval *eval, Family *family) {
  for (Term guard; (guard = family_guard(eval, family)); family->body = family->body->args[1])
    family->domain = domain_where(family->domain, guard);
}

void produce_each(const Eval *eval, const State *state, const Expr *each, Instance pattern,
                  States *out) {
  Term defined;
  Family family = family_of(eval, each, &defined);
  state = state_assume(state, defined);
  if (state) state = state_assume(state, taught_fit(eval, each, &family.domain));
  if (!state) return;
  Eval typed = *eval;
  typed.pc = state->pc;
  state = state_assume(state, family_facts(&typed, &family));
  if (!state) return;
  typed.pc = state->pc;
  filter_by_guards(&typed, &family);
  if (pattern.initial && !pattern.root) pattern.root = each;
  bool empty = domain_is_empty(state->pc, &family.domain, EFFORT_QUICK);
  PUSH(out, empty ? state : family_add(state, family, pattern));
}

// Gives a first index, and the domain without it. `*has_first` is the case that it does not cover.
static Term split_first(const Pc *pc, Domain *domain, Term *is_empty, Term *has_first) {
  if (!domain->set) {
    Term first = domain->from;
    *is_empty = term_le(domain->to, first);
    *has_first = term_not(*is_empty);
    domain->from = term_add(first, term_int(1));
    return first;
  }
  Term whole = pc_simplify(pc, domain->set), items = written_out(whole);
  *is_empty = term_eq(whole, empty_of(TYPE_SET));
  if (items && items->count) {
    *has_first = term_bool(true);
    *domain = domain_without(*domain, items->args[0]);
    domain->set = term_set(term_list(items->args + 1, items->count - 1));
    return items->args[0];
  }
  Term first = term_fresh(TYPE_ANY, domain->index->name);
  domain->set = term_fresh(TYPE_SET, "rest");
  *has_first = term_and(term_eq(whole, term_union(domain->set, term_set(LIST_OF(first)))),
                        term_not(term_has(first, domain->set)));
  return first;
}

States unfold_family(Engine *engine, const State *state, const Family *family, Instance pattern) {
  States cases = {0};
  Family rest = *family;
  Term is_empty, has_first, first = split_first(state->pc, &rest.domain, &is_empty, &has_first);
  states_add(&cases, state_assume(state, is_empty));
  state = state_assume(state, has_first);
  if (!state) return cases;
  Term has = domain_has(&family->domain, first);
  if (!domain_is_empty(state->pc, &rest.domain, EFFORT_QUICK))
    state = family_add(state, rest, pattern);
  states_add(&cases, state_assume(state, term_not(has)));
  state = state_assume(state, has);
  pattern.family = family;
  if (state) produce_member(engine, state, &pattern, member_env(family, first, NULL), &cases);
  return cases;
}

States any_member(Engine *engine, const State *state, const Instance *held) {
  const Domain *domain = &held->family->domain;
  Term index = term_fresh(domain->index->type, domain->index->name);
  States cases = {0};
  if (pc_admits(state->pc, domain_has(domain, index), EFFORT_BRANCH) == IMPOSSIBLE) return cases;
  state = state_assume(owning_nothing(engine, state), domain_has(domain, index));
  if (state) produce_member(engine, state, held, member_env(held->family, index, NULL), &cases);
  return cases;
}
