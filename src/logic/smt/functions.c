// Axioms for recursive pure functions, which Z3 sees as uninterpreted: instances of the definition
// and the specification at the applications present, built as terms so that they simplify.
#include "logic/smt_query.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/table.h"
#include "base/tuning.h"
#include "logic/estimate.h"
#include "logic/normalize.h"

static const char TOO_MANY_LISTS[] =
    "a query applies pure functions to more lists than the solver compares";

static size_t literal_items(Term term) {
  if (term->kind == TERM_LIST) return term->count;
  size_t items = 0;
  if (term->kind == TERM_CONCAT || term->kind == TERM_APPLY || term->kind == TERM_DEFINED)
    for (size_t i = 0; i < term->count; i++) items += literal_items(term->args[i]);
  return items;
}

static bool has_constant_arguments(Term application) {
  Value value;
  for (size_t i = 0; i < application->count; i++)
    if (!term_to_value(application->args[i], &value)) return false;
  return true;
}

// Whether each call of `function` in `term` has under `items` literal items in its arguments.
static bool calls_shrink(Term term, const Function *function, size_t items, Table *seen) {
  if (!term->count || table_get(seen, term->id)) return true;
  table_put(seen, term->id, term);
  if ((term->kind == TERM_APPLY || term->kind == TERM_DEFINED) && term->function == function &&
      literal_items(term) >= items)
    return false;
  for (size_t i = 0; i < term->count; i++)
    if (!calls_shrink(term->args[i], function, items, seen)) return false;
  return true;
}

// Whether unfolding `application` to `instance` is a step of evaluation rather than a guess.
static bool makes_progress(Term application, Term instance) {
  const Function *function = application->function;
  Term body = function->body;
  if (has_constant_arguments(application)) return true;
  if (body->kind == TERM_ITE &&
      function_instance(function, body->args[0], application->args)->kind == TERM_CONSTANT)
    return true;
  size_t items = literal_items(application);
  return items && calls_shrink(instance, function, items, &(Table){0});
}

// Under a quantifier an application is unfolded again at each instance. One with a quantifier in
// its specification would bring another for each call of its body.
static bool is_worth_unfolding(Query *query, Term application) {
  if (has_quantified_specification(application->function) && query_omits(query)) return false;
  if (!translation(application)->binders.count) return true;
  if (query->strategy.eager) return true;
  return !query_omits(query) && !query_scope(query, application)->by_value &&
         translation(application)->visit.fuel == query->strategy.fuel;
}

static void unfold(Query *query, Term application, unsigned fuel) {
  INVARIANT(application->function->body && application->function->domain);
  const Function *function = application->function;
  bool is_value = application->kind == TERM_APPLY;
  Term meaning =
      function_instance(function, is_value ? function->body : function->domain, application->args);
  if (query->unfoldings < query->strategy.free_unfoldings && makes_progress(application, meaning))
    fuel++;
  else if (fuel && !is_worth_unfolding(query, application))
    fuel = 0;
  if (fuel == 0) {
    query->reduced = query->approximate = true;
    query->bound = "the solver unfolds a recursive pure function only a few calls deep";
    return;
  }
  Term guard = is_value ? term_defined(function, application->args) : term_bool(true);
  query_visit(query, guard, EITHER, translation(application)->visit.fuel);
  query_visit(query, meaning, EITHER, fuel - 1);
  query_add(query, application,
            smt_implies(translate(guard),
                        is_value ? smt_eq(translate_boxed(application), translate_boxed(meaning))
                                 : smt_eq(translate(application), translate(meaning))));
}

// Names the application at each list that `argument` may be built as.
static void apply_to_cases(Query *query, Term application, size_t position, Term argument,
                           unsigned fuel) {
  if (argument->kind == TERM_AS || argument->kind == TERM_ITE) {
    for (size_t i = argument->kind == TERM_ITE; i < argument->count; i++)
      apply_to_cases(query, application, position, argument->args[i], fuel);
  } else if (argument->kind == TERM_CONCAT || argument->kind == TERM_LIST) {
    Term *args = duplicate(application->args, application->count * sizeof(Term));
    args[position] = argument;
    query_visit(query, term_rebuild(application, args), EITHER, fuel);
  }
}

// In `f(g(xs))`, where `g` builds `x :: rest`, unfolding `f` needs `f(rest)`. Z3 cannot derive that
// term, so `f` is applied here to each list that `g` may build.
static void look_into_arguments(Query *query, Term application, unsigned fuel) {
  INVARIANT(fuel > 0);
  for (size_t i = 0; i < application->count; i++) {
    Term inner = application->args[i];
    if (inner->kind == TERM_AS) inner = inner->args[0];
    bool is_call = inner->kind == TERM_APPLY && inner->function->body;
    if ((!is_call && inner->kind != TERM_ITE) || !is_worth_unfolding(query, application)) continue;
    if (is_call) inner = function_instance(inner->function, inner->function->body, inner->args);
    apply_to_cases(query, application, i, inner, fuel - 1);
  }
}

void describe_application(Query *query, Term application, unsigned fuel) {
  INVARIANT(application->kind == TERM_APPLY || application->kind == TERM_DEFINED);
  const Function *function = application->function;
  if (query->unfoldings++ >= SOLVER_UNFOLDINGS) {
    query->bound = "a query has more calls of pure functions than the solver unfolds";
    return;
  }
  if (application->kind == TERM_APPLY) PUSH(&query->applications, application);
  for (size_t i = 0; i < application->count; i++) {
    Term argument = application->args[i];
    if (argument->type == TYPE_LIST && application->kind == TERM_APPLY)
      describe_emptiness(query, argument);
  }
  if (function->requires) {
    Term promise = application->kind == TERM_DEFINED
                       ? application
                       : function_instance(function, function->ensures, application->args);
    Term requires = function_instance(function, function->requires, application->args);
    query_assert(query, term_implies(requires, promise), fuel);
  }
  if (!function->body) return;
  if (function->estimate && function->estimate->claim && application->kind == TERM_APPLY) {
    Term estimate = function_instance(function, function->estimate->claim, application->args);
    query_assert(query, term_implies(term_defined(function, application->args), estimate), 0);
    describe_elements(query, application, fuel);
  }
  if (fuel) look_into_arguments(query, application, fuel);
  bool is_settled = describe_by_laws(query, application, fuel);
  if (!is_settled) unfold(query, application, fuel);
}

static unsigned argument_types(Term term) {
  return translation(term)->binders.count ? 0 : collection_types(term);
}

// The length of a list, supposing that its slices are in range.
static Term usual_length(Term list) {
  if (list->kind != TERM_SLICE) return term_len(list);
  Term to = list->args[2] == term_len(list->args[0]) ? usual_length(list->args[0]) : list->args[2];
  return term_sub(to, list->args[1]);
}

static bool may_be_equal(unsigned types, Term a, Term b) {
  if (types != 1U << TYPE_LIST) return types && a != b;
  return a != b && !(a->kind == TERM_LIST && b->kind == TERM_LIST) &&
         !term_is_false(term_eq(usual_length(a), usual_length(b)));
}

static void pair_arguments(Query *query, Term x, Term y, Table *paired) {
  INVARIANT(x->function == y->function && x->count == y->count);
  for (size_t k = 0; k < x->count; k++) {
    Term a = x->args[k], b = y->args[k];
    uint64_t key = a->id < b->id ? (uint64_t)a->id << 32 | b->id : (uint64_t)b->id << 32 | a->id;
    unsigned types = argument_types(a) & argument_types(b);
    if (table_get(paired, key) || !may_be_equal(types, a, b)) continue;
    query->approximate = true;
    if (paired->count == query->strategy.argument_pairs) {
      if (paired->count) query->bound = TOO_MANY_LISTS;
      return;
    }
    table_put(paired, key, a);
    query_distinguish(query, &query->root, types, a, b);
  }
}

// Congruence needs equal collections to have one handle. The applications nearest the facts come
// first.
void describe_arguments(Query *query) {
  Table paired = {0};
  Terms all = query->applications;
  if (all.count > SOLVER_PAIRED_CALLS) query->bound = TOO_MANY_LISTS;
  for (size_t i = 1; i < all.count && i < SOLVER_PAIRED_CALLS; i++)
    for (size_t j = 0; j < i; j++)
      if (all.items[i]->function == all.items[j]->function)
        pair_arguments(query, all.items[i], all.items[j], &paired);
}
