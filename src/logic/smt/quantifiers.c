// Axioms for bounded quantifiers. Each is a proposition: where it fails there is a Skolem index,
// and where it holds its body is instantiated at the indices of the elements that the query names.
#include "logic/smt_query.h"

#include "base/invariant.h"
#include "base/table.h"
#include "base/tuning.h"
#include "logic/store.h"

// Elements `list[scale * i + offset]` of the body. Giving `i` the value that makes this index a
// bare variable lets every element of those lists trigger an instance.
typedef struct {
  int64_t scale;
  Term offset;
  Terms lists;
} Access;

typedef struct {
  Term variable;
  VEC(Access) accesses;
  bool irregular; // some index depends on the variable in another way
} Binder;

// Directly nested quantifiers, as one: `body` holds for all values of the binders.
typedef struct {
  Term forall, body;
  Binder binders[NESTED_BINDERS];
  size_t count;
  unsigned variants; // made so far
} Universal;

// Keys for `binder_variable`. Variant 0 is the body as written; the last stands for inner indices.
static Term variable_for(Term forall, unsigned variant, size_t position) {
  INVARIANT(variant <= TRIGGER_VARIANTS && position < NESTED_BINDERS);
  return binder_variable((uint64_t)forall->id << 32 | variant << 8 | position, TYPE_INT);
}
static Term inner_variable(void) { return binder_variable(UINT32_MAX, TYPE_INT); }

// Whether a term is fixed before the quantifier is instantiated.
static bool is_outer(const Universal *universal, Term term) {
  for (size_t i = 0; i < universal->count; i++)
    if (depends_on(term, universal->binders[i].variable)) return false;
  return !depends_on(term, inner_variable());
}

static bool split_index(const Universal *universal, Term index, Term variable, Access *access) {
  bool is_sum = index->kind == TERM_SUM;
  for (size_t i = 0; i < (is_sum ? index->count : 1); i++) {
    Term part = is_sum ? index->args[i] : index;
    access->scale = 1;
    if (part == variable || (part->kind == TERM_MUL && part->args[1] == variable &&
                             term_to_small(part->args[0], &access->scale))) {
      access->offset = term_sub(index, part);
      return is_outer(universal, access->offset);
    }
  }
  return false;
}

static void add_access(const Universal *universal, Binder *binder, Term list, Term index) {
  Access found = {0};
  if (!is_outer(universal, list) || !split_index(universal, index, binder->variable, &found)) {
    binder->irregular = true;
    return;
  }
  EACH (access, binder->accesses) {
    if (access->scale != found.scale || access->offset != found.offset) continue;
    EACH (present, access->lists)
      if (*present == list) return;
    PUSH(&access->lists, list);
    return;
  }
  PUSH(&found.lists, list);
  PUSH(&binder->accesses, found);
}

static void find_accesses(const Universal *universal, Binder *binder, Term term, Table *seen) {
  if (!depends_on(term, binder->variable) || table_get(seen, term->id)) return;
  table_put(seen, term->id, term);
  if (term->kind == TERM_NTH && depends_on(term->args[1], binder->variable))
    add_access(universal, binder, term->args[0], term->args[1]);
  for (size_t i = 0; i < term->count; i++) {
    find_accesses(universal, binder,
                  is_body(term, i) ? term_open(term, inner_variable()) : term->args[i], seen);
  }
}

// Whether every binder has an access.
static bool analyse(Universal *universal) {
  bool triggered = true;
  for (size_t i = 0; i < universal->count; i++) {
    Binder *binder = &universal->binders[i];
    *binder = (Binder){.variable = binder->variable};
    find_accesses(universal, binder, universal->body, &(Table){0});
    triggered = triggered && binder->accesses.count;
  }
  return triggered;
}

// Takes in a quantifier that is a disjunct of the body; unless `always`, only if all binders then
// have triggers.
static bool merge_inner(Query *query, Universal *universal, bool always) {
  Term body = universal->body;
  if (body->kind != TERM_OR) return false;
  for (size_t i = 0; i < body->count; i++) {
    if (body->args[i]->kind != TERM_FORALL) continue;
    if (universal->count == NESTED_BINDERS) {
      query->bound = "more quantifiers nest than the solver takes together";
      return false;
    }
    Universal merged = *universal;
    Term variable = variable_for(universal->forall, 0, merged.count);
    merged.binders[merged.count++].variable = variable;
    merged.body = instance_at_index(body->args[i], variable);
    for (size_t other = 0; other < body->count; other++)
      if (other != i) merged.body = term_or(merged.body, body->args[other]);
    if (!analyse(&merged) && !always) continue;
    *universal = merged;
    return true;
  }
  return false;
}

static Z3_ast index_mark(Z3_ast index) { return SMT_CALL("index", TYPE_BOOL, index); }

// Whether an instance may name an element that triggers another instance.
static bool may_loop(const Universal *universal) {
  for (size_t i = 0; i < universal->count; i++)
    if (universal->binders[i].irregular || universal->binders[i].accesses.count > 1) return true;
  return false;
}

// Each level of the solver follows one more round of such instances than the one before.
static unsigned looping_weight(const Query *query) {
  return LOOPING_WEIGHT + !query->strategy.eager;
}

// Appends each way to pick one list for each binder, as a trigger.
static void add_triggers(Formulas *triggers, const Access *const *chosen, const Z3_ast *variables,
                         size_t count) {
  size_t ways = 1;
  for (size_t i = 0; i < count; i++) ways *= chosen[i] ? chosen[i]->lists.count : 1;
  for (size_t way = 0; way < ways; way++)
    for (size_t i = 0, rest = way; i < count; i++) {
      if (!chosen[i]) {
        PUSH(triggers, index_mark(variables[i]));
        continue;
      }
      INVARIANT(chosen[i]->lists.count > 0);
      Terms lists = chosen[i]->lists;
      PUSH(triggers, smt_nth(translate(lists.items[rest % lists.count]), variables[i]));
      rest /= lists.count;
    }
}

static Term solve_index(const Access *access, Term index) {
  if (!access) return index;
  INVARIANT(access->scale != 0);
  Term scaled = term_sub(index, access->offset);
  return access->scale == -1 ? term_neg(scaled) : term_div(scaled, term_int(access->scale));
}

// One Z3 quantifier, triggered by the chosen access of each binder, or by a mark where it has none.
static void add_variant(Query *query, Universal *universal, const Access *const *chosen,
                        unsigned fuel) {
  INVARIANT(universal->count >= 1 && universal->count <= NESTED_BINDERS);
  Scope scope = {.depth = query_scope(query, universal->forall)->depth + 1};
  Z3_ast variables[NESTED_BINDERS];
  Map shifts = NULL;
  universal->variants++;
  for (size_t i = 0; i < universal->count; i++) {
    Term variable = variable_for(universal->forall, universal->variants, i);
    translation(variable)->scope = &scope;
    variables[i] = translate(variable);
    shifts = map_put(shifts, universal->binders[i].variable->id, solve_index(chosen[i], variable));
    if (chosen[i])
      EACH (list, chosen[i]->lists) query_visit(query, *list, EITHER, fuel);
  }
  Z3_ast body = query_close_scope(query, &scope, term_substitute(universal->body, shifts), fuel);
  Formulas triggers = {0};
  add_triggers(&triggers, chosen, variables, universal->count);
  Z3_ast all = smt_forall(variables, universal->count, triggers.items, triggers.count,
                          universal->count, may_loop(universal) ? looping_weight(query) : 1, body);
  query_add(query, universal->forall, smt_implies(translate(universal->forall), all));
}

// A body at the index `binder`, with `item` to be put for `element`.
typedef struct {
  Term binder, element, item;
  Term typing; // what is supposed of the type of `item`
  Table done;
  Formulas triggers; // the applications to `item`
} Abstraction;

static bool is_trigger(const Abstraction *abstraction, Term term) {
  if (term->kind != TERM_APPLY || !depends_on(term, abstraction->item)) return false;
  for (size_t i = 0; i < term->count; i++) {
    Term argument = term->args[i];
    bool is_named = argument->kind == TERM_CONSTANT || argument->kind == TERM_VARIABLE ||
                    (argument->type == TYPE_LIST && !depends_on(argument, abstraction->item));
    if (!is_named || depends_on(argument, abstraction->binder)) return false;
  }
  return true;
}

// An element of known type is wrapped in a coercion, which no trigger would match. This removes it,
// and supposes the type instead.
static Term uncoerced(Abstraction *abstraction, Term argument) {
  if (argument->kind != TERM_AS || argument->args[0] != abstraction->item) return argument;
  abstraction->typing = term_and(abstraction->typing, term_is(argument->type, abstraction->item));
  return abstraction->item;
}

static Term abstract(Abstraction *abstraction, Term term) {
  if (!depends_on(term, abstraction->binder) || !term->count || is_quantifier(term)) return term;
  if (term == abstraction->element) return abstraction->item;
  Term result = table_get(&abstraction->done, term->id);
  if (result) return result;
  Terms args = {0};
  for (size_t i = 0; i < term->count; i++) PUSH(&args, abstract(abstraction, term->args[i]));
  if (term->kind == TERM_APPLY || term->kind == TERM_DEFINED)
    EACH (argument, args) *argument = uncoerced(abstraction, *argument);
  result = term_rebuild(term, args.items);
  if (is_trigger(abstraction, result)) PUSH(&abstraction->triggers, translate(result));
  table_put(&abstraction->done, term->id, result);
  return result;
}

// A body that only applies functions to an element does not depend on its index. It is then
// quantified over the members of the list, and triggered by the applications of those functions.
static bool add_member_variant(Query *query, Term forall, const Access *access, unsigned fuel) {
  if (access->scale != 1 || access->lists.count != 1) return false;
  Term source = access->lists.items[0], binder = variable_for(forall, 0, 0);
  Term item = binder_variable((uint64_t)forall->id << 32 | UINT16_MAX, TYPE_ANY);
  Abstraction abstraction = {binder, term_nth(source, term_add(binder, access->offset)),
                             .item = item, .typing = term_bool(true)};
  Term body = abstract(&abstraction, term_open(forall, abstraction.binder));
  if (depends_on(body, abstraction.binder) || !abstraction.triggers.count) return false;
  Term list = term_slice(source, term_add(forall->args[0], access->offset),
                         term_add(forall->args[1], access->offset));
  Scope scope = {.depth = query_scope(query, forall)->depth + 1, .by_value = true};
  translation(item)->scope = &scope;
  query_visit(query, list, EITHER, fuel);
  if (!translation(list)->binders.count) PUSH(&query->ranged_over, list);
  if (!query->strategy.lean)
    PUSH(&abstraction.triggers, smt_member(translate(item), translate(list)));

  body = term_implies(term_and(term_member(item, list), abstraction.typing), body);
  Z3_ast all =
      smt_forall(AST_ARRAY(translate(item)), abstraction.triggers.items, abstraction.triggers.count,
                 1, 1, query_close_scope(query, &scope, body, fuel));
  query_add(query, forall, smt_implies(translate(forall), all));
  return true;
}

// The calls that have every binder as an argument, and no other argument that depends on one.
static void find_calls(const Universal *universal, Term term, Table *seen, Formulas *calls) {
  if (is_outer(universal, term) || is_quantifier(term) || table_get(seen, term->id)) return;
  table_put(seen, term->id, term);
  unsigned named = 0;
  bool plain = term->kind == TERM_APPLY;
  for (size_t i = 0; i < term->count; i++) {
    Term argument = term->args[i];
    find_calls(universal, argument, seen, calls);
    for (size_t k = 0; k < universal->count; k++)
      named |= (unsigned)(argument == universal->binders[k].variable) << k;
    plain &= is_constant(argument) || argument->kind == TERM_VARIABLE ||
             (is_collection(argument->type) && is_outer(universal, argument));
  }
  if (plain && named + 1 == 1U << universal->count) PUSH(calls, translate(term));
}

// A body that reads no list at its index is triggered by its calls on the indices.
static bool add_call_variant(Query *query, Universal universal, unsigned fuel) {
  while (merge_inner(query, &universal, true)) continue;
  Formulas triggers = {0};
  find_calls(&universal, universal.body, &(Table){0}, &triggers);
  if (!triggers.count) return false;
  Scope scope = {.depth = query_scope(query, universal.forall)->depth + 1, .by_value = true};
  Z3_ast variables[NESTED_BINDERS];
  for (size_t i = 0; i < universal.count; i++) {
    translation(universal.binders[i].variable)->scope = &scope;
    variables[i] = translate(universal.binders[i].variable);
  }
  Z3_ast all =
      smt_forall(variables, universal.count, triggers.items, triggers.count, 1,
                 looping_weight(query), query_close_scope(query, &scope, universal.body, fuel));
  query_add(query, universal.forall, smt_implies(translate(universal.forall), all));
  return true;
}

static bool is_unit(const Access *access) { return access->scale == 1 || access->scale == -1; }

// An access that needs a division is chosen only where there is no other.
static void choose_accesses(Query *query, Universal *universal, const Access **chosen, size_t done,
                            unsigned fuel) {
  if (universal->variants == TRIGGER_VARIANTS) {
    query->bound = "a quantifier indexes its lists in more ways than the solver follows";
    return;
  }
  if (done == universal->count) {
    add_variant(query, universal, chosen, fuel);
    return;
  }
  const Binder *binder = &universal->binders[done];
  bool has_unit = false;
  EACH (access, binder->accesses) has_unit = has_unit || is_unit(access);
  EACH (access, binder->accesses) {
    chosen[done] = access;
    if (is_unit(access) || !has_unit) choose_accesses(query, universal, chosen, done + 1, fuel);
  }
  if (has_unit) return;
  chosen[done] = NULL;
  query->needs_indices = true;
  choose_accesses(query, universal, chosen, done + 1, fuel);
}

static void describe_truth(Query *query, Term forall, unsigned fuel) {
  Term variable = variable_for(forall, 0, 0);
  Universal universal = {
      forall, instance_at_index(forall, variable), {{.variable = variable}}, 1, 0};
  analyse(&universal);
  const Binder *binder = &universal.binders[0];
  query->approximate = query->has_quantifier = true;
  bool outermost = query_scope(query, forall)->depth == 0;
  if (outermost) describe_roots(query, forall, fuel);
  if (outermost && binder->irregular && note_grid(query, forall, fuel) && !query->strategy.eager)
    return;
  if (!binder->accesses.count && !query->strategy.eager && add_call_variant(query, universal, fuel))
    return;
  if (binder->accesses.count == 1 &&
      add_member_variant(query, forall, binder->accesses.items, fuel) && !query->strategy.eager)
    return;
  if (!binder->accesses.count && query_omits(query)) return;
  while (merge_inner(query, &universal, false)) continue;
  choose_accesses(query, &universal, (const Access *[NESTED_BINDERS]){0}, 0, fuel);
  if (!outermost) return;
  if (!query->strategy.eager && universal.binders[0].accesses.count) return;
  Term first = forall->args[0], last = term_sub(forall->args[1], term_int(1));
  query_follows(query, forall, true,
                term_and(instance_at_index(forall, first), instance_at_index(forall, last)), fuel);
}

static bool expand(Query *query, Term forall, unsigned polarity, unsigned fuel) {
  int64_t size;
  if (!term_to_small(term_sub(forall->args[1], forall->args[0]), &size) ||
      size > query->strategy.expanded_range)
    return false;
  Terms instances = {0};
  for (int64_t i = 0; i < size; i++)
    PUSH(&instances, term_open(forall, term_add(forall->args[0], term_int(i))));
  Term all = term_all(instances.items, instances.count);
  if (polarity & POSITIVE) query_follows(query, forall, true, all, fuel);
  if (polarity & NEGATIVE) query_follows(query, forall, false, term_not(all), fuel);
  return true;
}

void describe_quantifier(Query *query, Term forall, unsigned polarity, unsigned fuel) {
  if (expand(query, forall, polarity, fuel)) return;
  if (polarity & POSITIVE) describe_truth(query, forall, fuel);
  if (!(polarity & NEGATIVE)) return;
  Term index = skolem_variable(forall);
  query_follows(query, forall, false, term_not(instance_at_index(forall, index)), fuel);
  // A proof by induction on a list needs the hypothesis at a neighbour of the failing index.
  for (int64_t shift = -1; shift <= 1; shift++)
    query_offer_index(query, term_add(index, term_int(shift)));
}

// The newest terms are the likeliest to matter.
static Terms newest(Terms terms, size_t count) {
  return terms.count <= count ? terms : (Terms){terms.items + terms.count - count, count, count};
}

void describe_triggers(Query *query) {
  Terms indices = newest(query->indices, TRIGGER_INDICES),
        elements = newest(query->elements, TRIGGER_ELEMENTS);
  if ((query->needs_indices && indices.count < query->indices.count) ||
      (query->ranged_over.count && elements.count < query->elements.count))
    query->bound = "a query has more terms than the solver tries a quantifier at";
  if (query->needs_indices)
    EACH (index, indices) PUSH(&query->root.axioms, index_mark(translate(*index)));
  if (!query->ranged_over.count || query_omits(query)) return;
  EACH (list, query->ranged_over)
    EACH (element, elements) {
      Z3_ast member = smt_member(translate(*element), translate(*list));
      PUSH(&query->root.axioms, SMT_CALL("named", TYPE_BOOL, member));
    }
}
