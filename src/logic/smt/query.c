// The walk over a query's terms, and the axioms for types.
#include "logic/smt_query.h"

#include "base/invariant.h"
#include "base/region.h"
#include "logic/theory.h"

Scope *query_scope(Query *query, Term term) {
  Scope *innermost = &query->root;
  EACH (binder, translation(term)->binders) {
    Scope *scope = translation(*binder)->scope;
    INVARIANT(scope != NULL && scope->depth > 0);
    if (scope->depth > innermost->depth) innermost = scope;
  }
  return innermost;
}

void query_add(Query *query, Term about, Z3_ast axiom) {
  Scope *scope = query_scope(query, about);
  PUSH(&scope->axioms, axiom);
}

bool query_omits(Query *query) {
  query->reduced |= query->strategy.lean;
  return query->strategy.lean;
}

void query_offer_index(Query *query, Term term) {
  if (term->type != TYPE_INT || translation(term)->binders.count) return;
  if (!table_get(&query->offered, term->id)) PUSH(&query->indices, term);
  table_put(&query->offered, term->id, term);
}

void query_offer_value(Query *query, Term value) {
  query_offer_index(query, term_as(TYPE_INT, value));
}

void query_compare_key(Query *query, Term key) {
  if (!is_collection(key->type) || translation(key)->binders.count) return;
  EACH (known, query->keys)
    if (*known == key) return;
  PUSH(&query->keys, key);
}

// The implication is built for Z3 directly, because as a term it could be simplified to `true`.
void query_follows(Query *query, Term claim, bool truth, Term fact, unsigned fuel) {
  INVARIANT(query_scope(query, fact)->depth <= query_scope(query, claim)->depth);
  query_visit(query, fact, POSITIVE, fuel);
  Z3_ast holds = translate(claim);
  query_add(query, claim, smt_implies(truth ? holds : smt_not(holds), translate(fact)));
}

void query_equal_unless(Query *query, Scope *scope, Term a, Term b, Term difference) {
  query_visit(query, difference, POSITIVE, 0);
  PUSH(&scope->axioms, SMT_OR(smt_eq(translate(a), translate(b)), translate(difference)));
}

Z3_ast query_close_scope(Query *query, Scope *scope, Term body, unsigned fuel) {
  INVARIANT(scope->depth > 0 && body->type == TYPE_BOOL);
  query_visit(query, body, POSITIVE, fuel);
  query_finish_scope(query, scope);
  PUSH(&scope->axioms, translate(body));
  return Z3(mk_and, (unsigned)scope->axioms.count, scope->axioms.items);
}

void query_assert(Query *query, Term fact, unsigned fuel) {
  INVARIANT(fact->type == TYPE_BOOL);
  if (term_is_true(fact)) return;
  query_visit(query, fact, POSITIVE, fuel);
  query_add(query, fact, translate(fact));
}

Z3_ast smt_forall(const Z3_ast *variables, size_t count, const Z3_ast *triggers,
                  size_t trigger_count, size_t width, unsigned weight, Z3_ast body) {
  INVARIANT(count > 0 && width > 0 && trigger_count > 0 && trigger_count % width == 0);
  Z3_app *bound = NEW_ARRAY(Z3_app, count);
  for (size_t i = 0; i < count; i++) bound[i] = Z3(to_app, variables[i]);
  Z3_pattern *patterns = NEW_ARRAY(Z3_pattern, trigger_count / width);
  for (size_t i = 0; i < trigger_count / width; i++)
    patterns[i] = Z3(mk_pattern, (unsigned)width, triggers + i * width);
  return Z3(mk_forall_const, weight, (unsigned)count, bound, (unsigned)(trigger_count / width),
            patterns, body);
}

void for_elements(Query *query, Term about, Z3_ast list, Z3_ast body) {
  Z3_ast i = any_index();
  query_add(query, about, smt_forall(&i, 1, AST_ARRAY(smt_nth(list, i)), 1, 1, body));
}

void for_values(Query *query, Term about, const Z3_ast *triggers, size_t count, Z3_ast body) {
  query_add(query, about, smt_forall(AST_ARRAY(any_value()), triggers, count, 1, 1, body));
}

static void note_use(Term term, Type type) {
  if (is_collection(type)) translation(term)->visit.used_as |= 1U << type;
}

static void describe_coercion(Query *query, Term term) {
  Term operand = term->args[0];
  bool is_number = term->type == TYPE_INT || term->type == TYPE_RAT;
  if (is_number && translation(term)->binders.count && query_omits(query)) return;
  query_add(query, term,
            SMT_OR(smt_is(term->type, translate_boxed(operand)),
                   smt_eq(translate(term), smt_default(term->type))));
  note_use(operand, term->type);
  if (is_collection(term->type)) query_visit(query, empty_of(term->type), EITHER, 0);
}

static bool is_linear(Term term) {
  if (term->kind == TERM_MUL) return term->args[0]->kind == TERM_CONSTANT;
  return term->kind == TERM_SUM || term->kind == TERM_LE || term->kind == TERM_EQ ||
         term->kind == TERM_ITE || term->kind == TERM_LIST;
}

// The axioms that depend on neither polarity nor fuel.
static void describe(Query *query, Term term) {
  if (is_collection(term->type)) {
    if (term->count) query_add(query, term, smt_eq(translate(term), translate_definition(term)));
    theory_of_type(term->type)->describe(query, term);
  }
  if (!is_linear(term))
    for (size_t i = 0; i < term->count; i++) query_offer_index(query, term->args[i]);
  switch (term->kind) {
  case TERM_VARIABLE:
    if (query->strategy.eager) query_offer_index(query, term);
    break;
  case TERM_IS: note_use(term->args[0], term->tested); break;
  case TERM_LE:
    if (compares_elements_as_rats(term) && !query_omits(query))
      query_add(query, term, smt_eq(translate(term), translate_definition(term)));
    break;
  case TERM_AS: describe_coercion(query, term); break;
  case TERM_SUM: describe_squares(query, term); break;
  case TERM_MUL: describe_product(query, term); break;
  case TERM_DIV:
  case TERM_MOD: describe_division(query, term); break;
  case TERM_BIT_AND: describe_bit_and(query, term); break;
  case TERM_POWER: describe_power(query, term); break;
  default:
    if (theory_of_kind(term->kind)) theory_of_kind(term->kind)->describe_operation(query, term);
  }
}

static unsigned operand_polarity(Term term, size_t position, unsigned polarity) {
  switch (term->kind) {
  case TERM_NOT: return polarity == EITHER ? EITHER : polarity ^ EITHER;
  case TERM_AND:
  case TERM_OR: return polarity;
  case TERM_ITE: return position > 0 ? polarity : EITHER;
  default: return EITHER;
  }
}

void query_visit(Query *query, Term term, unsigned polarity, unsigned fuel) {
  INVARIANT(polarity >= POSITIVE && polarity <= EITHER);
  __auto_type visit = &translation(term)->visit;
  bool first = visit->query != query->number;
  if (first) *visit = (__typeof__(*visit)){.query = query->number};
  bool refuelled = first || fuel > visit->fuel;
  unsigned added = polarity & ~visit->polarities;
  if (!added && !refuelled) return;
  visit->polarities |= polarity;
  if (refuelled) visit->fuel = fuel;

  if (is_quantifier(term)) {
    (term->kind == TERM_FORALL ? describe_quantifier
                               : describe_every)(query, term, refuelled ? polarity : added, fuel);
    return;
  }
  for (size_t i = 0; i < term->count; i++)
    query_visit(query, term->args[i], operand_polarity(term, i, polarity), fuel);
  if (first) describe(query, term);
  Scope *scope = query_scope(query, term);
  if (term->kind == TERM_EQ && (added & NEGATIVE)) PUSH(&scope->disequalities, term);
  if ((term->kind == TERM_APPLY || term->kind == TERM_DEFINED) && refuelled)
    PUSH(&scope->applications, (Pending){term, fuel});
}

unsigned collection_types(Term term) {
  if (term->type != TYPE_ANY) return is_collection(term->type) ? 1U << term->type : 0;
  unsigned types = translation(term)->visit.used_as;
  if (term->kind != TERM_ITE) return types;
  return types | collection_types(term->args[1]) | collection_types(term->args[2]);
}

static bool may_have_type(Term term, Type type) {
  return logic_has_type(type) && (term->type == type || term->type == TYPE_ANY);
}

void query_distinguish(Query *query, Scope *scope, unsigned types, Term a, Term b) {
  for (Type type = TYPE_LIST; type < TYPE_ANY; type++) {
    if (!(types & 1U << type) || !may_have_type(a, type) || !may_have_type(b, type)) continue;
    Term x = term_as(type, a), y = term_as(type, b);
    query_visit(query, x, EITHER, 0);
    query_visit(query, y, EITHER, 0);
    theory_of_type(type)->distinguish(query, scope, x, y);
  }
}

static void describe_disequality(Query *query, Term equality) {
  INVARIANT(equality->kind == TERM_EQ);
  Term a = equality->args[0], b = equality->args[1];
  bool are_calls = a->kind == TERM_APPLY && b->kind == TERM_APPLY;
  query_distinguish(query, query_scope(query, equality),
                    are_calls ? ~0U : collection_types(a) | collection_types(b), a, b);
}

// Congruence needs equal keys to have one handle. Literal lists have that already.
static void describe_keys(Query *query) {
  Terms keys = query->keys;
  size_t pairs = 0;
  for (size_t i = 1; i < keys.count; i++)
    for (size_t j = 0; j < i; j++) {
      Term a = keys.items[i], b = keys.items[j];
      if (a->type != b->type || (a->kind == TERM_LIST && b->kind == TERM_LIST)) continue;
      query->reduced = query->approximate = true;
      if (pairs++ == query->strategy.argument_pairs) {
        query->bound = "a query has more collections as keys than the solver compares";
        return;
      }
      query_distinguish(query, &query->root, 1U << a->type, a, b);
    }
}

void query_finish_scope(Query *query, Scope *scope) {
  for (size_t i = 0; i < scope->applications.count; i++) {
    Pending next = scope->applications.items[i];
    if (next.fuel == translation(next.term)->visit.fuel)
      describe_application(query, next.term, next.fuel);
  }
  for (size_t i = 0; i < scope->disequalities.count; i++)
    describe_disequality(query, scope->disequalities.items[i]);
  if (scope == &query->root) {
    describe_arguments(query);
    describe_keys(query);
  }
  // The axioms of a theory may name terms of the ones before it.
  for (Type type = TYPE_MAP; type >= TYPE_LIST; type--)
    if (theory_of_type(type)->finish) theory_of_type(type)->finish(query, scope);
}

Query *query_encode(const Term *facts, size_t count, Strategy strategy) {
  static uint32_t queries;
  translations_start();
  Query *query = BOX(Query, .strategy = strategy, .number = ++queries);
  for (size_t i = 0; i < count; i++) query_assert(query, facts[i], strategy.fuel);
  describe_grids(query);
  query_finish_scope(query, &query->root);
  describe_triggers(query);
  finish_products(query);
  return query;
}
