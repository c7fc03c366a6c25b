// Takes many members at once, by consuming an arbitrary one from a state that owns nothing but the
// members that supply it. That holds of all of them together because no held member supplies two.
// What the arbitrary member leaves over stays, as a family of its own.
#include "engine/each/cover.h"

#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/search.h"
#include "engine/assertions/unfolder.h"
#include "engine/commands/leftover.h"
#include "logic/budget.h"
#include "logic/variables.h"

// One attempt at an arbitrary member.
typedef struct {
  const Consumer *consumer;
  Cover *cover;
  Domain part;
  Terms tables; // that the elements may come from, each with the index at which it is read
  Terms indices;
  Term facts;  // of the supplying members, at the arbitrary index
  Term newest; // the variables that are younger than this one are the member's own
  Matches matches;
} Attempt;

// Names the locals of the supplying members by tables, so that the taught variables can be about
// them. The tables exist since a taught range starts at 0, and its members are used up here.
static const Term *name_locals(Attempt *attempt, const Family *family) {
  if (!attempt->cover->step->conjunct->iteration->taught.count) return NULL;
  const Domain *part = &attempt->part;
  Term *values = NEW_ARRAY(Term, family->locals.count);
  for (size_t i = 0; i < family->locals.count; i++) {
    Term table = term_fresh(domain_table_type(part), family->locals.items[i]->name);
    values[i] = domain_element(part, table, part->index);
    PUSH(&attempt->tables, table);
    PUSH(&attempt->indices, part->index);
  }
  return values;
}

static Map supplier_env(Attempt *attempt, const State *state, const Supply *supply,
                        const Term *locals) {
  const Family *family = supply->held->family;
  EACH (value, family->captured) {
    Term table = pc_simplify(state->pc, *value);
    if (table->type != domain_table_type(&attempt->part)) continue;
    PUSH(&attempt->tables, table);
    PUSH(&attempt->indices, supply->at);
  }
  Eval eval = eval_in(attempt->consumer->engine, state, member_env(family, supply->at, locals));
  eval.entry = family->entry;
  Terms facts =
      locals && family->locals.count ? member_facts(&eval, family->body, (Terms){0}) : (Terms){0};
  attempt->facts = term_and(attempt->facts, term_all(facts.items, facts.count));
  return eval.env;
}

static States supplied_states(Attempt *attempt, const State *state, Supplies supplies) {
  Engine *engine = attempt->consumer->engine;
  const Term **locals = NEW_ARRAY(const Term *, supplies.count);
  for (size_t i = 0; i < supplies.count; i++)
    locals[i] = name_locals(attempt, supplies.items[i].held->family);
  attempt->newest = term_fresh(TYPE_INT, NULL);
  States now = {0};
  Term within = domain_has(&attempt->part, attempt->part.index);
  states_add(&now, state_assume(owning_nothing(engine, state), within));
  for (size_t i = 0; i < supplies.count; i++) {
    States next = {0};
    Map env = supplier_env(attempt, state, &supplies.items[i], locals[i]);
    EACH (each, now) produce_member(engine, *each, supplies.items[i].held, env, &next);
    now = next;
  }
  return now;
}

// The search, which unfolds, is only for the last resort and for members that are likely to fit.
static bool consume_member(Attempt *attempt, const State *state, bool likely, Mismatch *why) {
  const Consumer *consumer = attempt->consumer;
  Engine *engine = consumer->engine;
  const Cover *cover = attempt->cover;
  Demand demand = {cover->step->conjunct->iteration->body.plan,
                   wanted_env(cover, attempt->part.index), .depth = consumer->demand.depth + 1};
  if (consumer->effort == EFFORT_FULL && likely)
    return meet(engine, state, &demand, 1, &attempt->matches, why);
  size_t needs = count_needs(engine);
  Effort effort = consumer->effort == EFFORT_FULL ? EFFORT_FULL : attempt->cover->effort;
  bool met = consume(engine, state, demand, effort, false, &attempt->matches, why);
  if (engine->advisor) engine->advisor->needs.count = needs;
  return met;
}

static bool is_value_throughout(const Attempt *attempt, Slot slot, Term value, Effort effort) {
  EACH (match, attempt->matches) {
    Term found = map_get(match->env, slot);
    if (found && !pc_entails(match->state->pc, term_eq(found, value), effort)) return false;
  }
  return true;
}

static Term shifted(const Domain *part, Term table, Term at) {
  if (at == part->index) return table;
  Term offset = term_sub(at, part->index);
  return is_older(offset, part->index) ? term_slice(table, offset, term_add(offset, part->to))
                                       : NULL;
}

// A value counts only if it is the same in every case, and names nothing of the member's own.
static Element element_of(const Attempt *attempt, Slot slot) {
  const Domain *part = &attempt->part;
  bool named = false;
  EACH (match, attempt->matches) named |= map_get(match->env, slot) != NULL;
  if (!named) return (Element){.free = true};
  for (size_t i = 0; i < attempt->tables.count; i++) {
    Term table = attempt->tables.items[i], at = attempt->indices.items[i];
    Term value = domain_element(part, table, at);
    if (is_value_throughout(attempt, slot, value, EFFORT_QUICK))
      return (Element){value, .table = shifted(part, table, at)};
  }
  EACH (match, attempt->matches) {
    Term found = map_get(match->env, slot), value = found ? without_twins(found) : NULL;
    if (!value || !is_older(value, attempt->newest) ||
        !is_value_throughout(attempt, slot, value, EFFORT_BRANCH))
      continue;
    bool uniform = !part->set && !mentions(value, part->index);
    return (Element){value, .table = uniform ? term_repeat(value, part->to) : NULL};
  }
  return (Element){0};
}

static Expr *owning(ExprKind kind, const Term *args, size_t count, Terms *terms) {
  Expr *expr = BOX(Expr, kind, .spatial = true, .args = NEW_ARRAY(Expr *, count), .count = count);
  for (size_t i = 0; i < count; i++) {
    expr->args[i] = BOX(Expr, EXPR_TERM, .term = without_twins(args[i]));
    PUSH(terms, expr->args[i]->term);
  }
  return expr;
}

// What the state owns, as an assertion; NULL if it has none. Equal `*key`s mean equal assertions.
static const Expr *as_assertion(const Model *model, const State *state, Term *key) {
  VEC(Expr *) conjuncts = {0};
  Terms terms = {0};
  Atoms atoms = model->symbolic->inventory(state->memory);
  EACH (atom, atoms) {
    PUSH(&terms, term_int((int64_t)atom->resource));
    PUSH(&conjuncts,
         owning(EXPR_RESOURCE, atom->args, resource_arity(model, atom->resource), &terms));
    conjuncts.items[conjuncts.count - 1]->index = atom->resource;
  }
  for (const Instances *each = state->instances; each; each = each->rest) {
    const Decl *predicate = each->first->predicate;
    if (each->first->family) return NULL;
    PUSH(&terms, term_str(predicate->name));
    PUSH(&conjuncts, owning(EXPR_PREDICATE, each->first->args, predicate->arity, &terms));
    conjuncts.items[conjuncts.count - 1]->decl = predicate;
  }
  *key = term_list(terms.items, terms.count);
  if (!conjuncts.count || state->anyheap) return NULL;
  return BOX(Expr, EXPR_STAR, .spatial = true, .args = conjuncts.items, .count = conjuncts.count);
}

// The state with what every case leaves over as a family, or NULL if they differ.
static const State *with_leftover(const Attempt *attempt, const State *state) {
  Engine *engine = attempt->consumer->engine;
  const Expr *body = NULL;
  Term common = NULL;
  EACH (match, attempt->matches) {
    Term key = NULL;
    body = as_assertion(engine->model, match->state, &key);
    if (!body || (common && key != common)) return NULL;
    common = key;
  }
  if (!body) return NULL;
  Terms locals = {0};
  MapEntries variables = map_entries(term_variables(common, NULL));
  EACH (variable, variables)
    if (!is_older(variable->value, attempt->newest)) PUSH(&locals, variable->value);
  Eval eval = eval_in(engine, state, NULL);
  return family_add(state, family_of_terms(&eval, body, attempt->part, locals), (Instance){0});
}

static const State *keep_leftover(const Attempt *attempt, const State *state) {
  const State *kept = with_leftover(attempt, state);
  if (kept) return kept;
  EACH (match, attempt->matches)
    if (!only_droppable(attempt->consumer->engine, match->state, attempt->consumer->effort))
      return NULL;
  return state;
}

static const State *without_supplied(const State *state, const Domain *part, const Supply *supply) {
  const Domain *domain = &supply->held->family->domain;
  Term taken = domain_has(part, supply->back);
  if (supply->at != part->index) taken = term_and(term_is(TYPE_INT, domain->index), taken);
  Domain rest = domain_where(*domain, term_not(taken));
  if (domain_is_empty(state->pc, &rest, EFFORT_BRANCH))
    return family_narrow(state, supply->held, NULL);
  if (!part->set)
    rest = domain_tidied(state->pc, rest, domain_at(part, supply->at, part->from),
                         domain_at(part, supply->at, part->to));
  return family_narrow(state, supply->held, &rest);
}

static void add_part(const Attempt *attempt) {
  Cover *cover = attempt->cover;
  const Iteration *iteration = cover->step->conjunct->iteration;
  Element *elements = NEW_ARRAY(Element, iteration->taught.count);
  for (size_t i = 0; i < iteration->taught.count; i++)
    elements[i] = element_of(attempt, iteration->taught.items[i].element);
  cover->parts = BOX(Part, .domain = attempt->part, .elements = elements, .earlier = cover->parts);
  cover->left =
      domain_where(cover->left, term_not(domain_has(&attempt->part, attempt->part.index)));
}

const State *take_pointwise(const Consumer *consumer, const State *state, Cover *cover, Domain part,
                            Supplies supplies, Mismatch *why) {
  if (consumer->demand.depth == EACH_DEPTH) {
    budget_met("an `each` is matched within only a few levels of others");
    return NULL;
  }
  Attempt attempt = {consumer, cover, part, .facts = term_bool(true)};
  States cases = supplied_states(&attempt, state, supplies);
  EACH (each, cases)
    if (!consume_member(&attempt, *each, supplies.count && supplies.items->likely, why))
      return NULL;
  state = keep_leftover(&attempt, state);
  if (!state || consumer->engine->stopped) return NULL;
  EACH (supply, supplies) state = without_supplied(state, &part, supply);
  add_part(&attempt);
  const State *knowing = state_assume(state, domain_forall(&part, attempt.facts));
  return knowing ? knowing : state;
}
