// Axioms for lists. Those about elements fire in both directions, from a list to its parts and
// back; a round trip gives the index that it started from, so they do not feed each other.
#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/smt_query.h"

static void has_length(Query *query, Term list, Z3_ast length) {
  query_add(query, list, smt_eq(smt_len(translate(list)), length));
}

static Z3_ast at_least_zero(Z3_ast n) { return smt_ite(smt_le(smt_int(0), n), n, smt_int(0)); }

// The items of `literal` stand in `list` from `offset` on.
static void place_literal(Query *query, Term list, Z3_ast offset, Term literal) {
  INVARIANT(literal->kind == TERM_LIST);
  Z3_ast whole = translate(list), i = any_index();
  Formulas cases = {0};
  for (uint32_t k = 0; k < literal->count; k++) {
    Z3_ast at = smt_add(offset, smt_int(k)), item = translate_boxed(literal->args[k]);
    query_add(query, list, smt_eq(smt_nth(whole, at), item));
    PUSH(&cases, smt_implies(smt_eq(i, at), smt_eq(smt_nth(whole, i), item)));
  }
  if (cases.count && cases.count <= SHORT_LIST)
    for_elements(query, list, whole, Z3(mk_and, (unsigned)cases.count, cases.items));
}

// All of `part` stands in `whole` from `offset` on.
static void place(Query *query, Term about, Z3_ast whole, Z3_ast offset, Z3_ast part) {
  Z3_ast i = any_index(), inner = smt_sub(i, offset), outer = smt_add(i, offset);
  for_elements(
      query, about, whole,
      smt_implies(smt_in_range(part, inner), smt_eq(smt_nth(whole, i), smt_nth(part, inner))));
  for_elements(query, about, part,
               smt_implies(smt_in_range(part, i), smt_eq(smt_nth(whole, outer), smt_nth(part, i))));
}

static void describe_concat(Query *query, Term list) {
  Z3_ast offset = smt_int(0);
  for (size_t k = 0; k < list->count; k++) {
    Term part = list->args[k];
    if (part->kind == TERM_LIST)
      place_literal(query, list, offset, part);
    else
      place(query, list, translate(list), offset, translate(part));
    offset =
        smt_add(offset, part->kind == TERM_LIST ? smt_int(part->count) : smt_len(translate(part)));
  }
  has_length(query, list, offset);
}

// Gives one handle to the slices that are the same part of a list, however they were cut.
static void identify_slice(Query *query, Term slice) {
  Z3_ast from = translate(slice->args[1]), to = translate(slice->args[2]), zero = smt_int(0);
  Z3_ast within = z3.mk_true(z3.context);
  Term source = slice->args[0];
  Z3_ast is_all = SMT_AND(smt_eq(from, zero), smt_eq(to, smt_len(translate(source))));
  if (slice->args[1]->kind != TERM_CONSTANT || slice->args[1] == term_int(0))
    query_add(query, slice, smt_implies(is_all, smt_eq(translate(slice), translate(source))));
  for (; source->kind == TERM_SLICE; source = source->args[0]) {
    within = SMT_AND(within, smt_le(zero, from), smt_le(to, smt_len(translate(source))));
    from = smt_add(from, translate(source->args[1]));
    to = smt_add(to, translate(source->args[1]));
  }
  if (source == slice->args[0]) return;
  Z3_ast direct = SMT_CALL("slice", TYPE_LIST, translate(source), from, to);
  query_add(query, slice, smt_implies(within, smt_eq(translate(slice), direct)));
}

static void describe_slice(Query *query, Term list) {
  Z3_ast from = translate(list->args[1]);
  has_length(query, list, at_least_zero(smt_sub(translate(list->args[2]), from)));
  place(query, list, translate(list->args[0]), from, translate(list));
  identify_slice(query, list);
}

static void describe_update(Query *query, Term list) {
  Z3_ast after = translate(list), before = translate(list->args[0]);
  Z3_ast at = translate(list->args[1]), i = any_index();
  has_length(query, list, smt_len(before));
  query_add(query, list,
            smt_ite(smt_in_range(before, at),
                    smt_eq(smt_nth(after, at), translate_boxed(list->args[2])),
                    smt_eq(after, before)));
  Z3_ast kept = SMT_OR(smt_eq(i, at), smt_eq(smt_nth(after, i), smt_nth(before, i)));
  query_add(query, list,
            smt_forall(&i, 1, AST_ARRAY(smt_nth(after, i), smt_nth(before, i)), 1, 1, kept));
}

static void describe_repeat(Query *query, Term list) {
  Z3_ast copies = translate(list), i = any_index();
  has_length(query, list, at_least_zero(translate(list->args[1])));
  for_elements(query, list, copies,
               smt_implies(smt_in_range(copies, i),
                           smt_eq(smt_nth(copies, i), translate_boxed(list->args[0]))));
}

void describe_list(Query *query, Term list) {
  INVARIANT(list->type == TYPE_LIST);
  Scope *scope = query_scope(query, list);
  PUSH(&scope->lists, list);
  query->approximate |= list->count > 0;
  switch (list->kind) {
  case TERM_LIST:
    has_length(query, list, smt_int(list->count));
    place_literal(query, list, smt_int(0), list);
    break;
  case TERM_CONCAT: describe_concat(query, list); break;
  case TERM_SLICE: describe_slice(query, list); break;
  case TERM_UPDATE: describe_update(query, list); break;
  case TERM_REPEAT: describe_repeat(query, list); break;
  default: query_add(query, list, smt_le(smt_int(0), smt_len(translate(list)))); break;
  }
}

static void describe_element(Query *query, Term nth) {
  INVARIANT(nth->kind == TERM_NTH);
  if (query_scope(query, nth)->depth > 0) return;

  PUSH(&query->elements, nth);
  query_add(query, nth,
            SMT_OR(smt_in_range(translate(nth->args[0]), translate(nth->args[1])),
                   smt_is(TYPE_NULL, translate_boxed(nth))));
}

void describe_list_operation(Query *query, Term term) {
  if (term->kind == TERM_NTH) describe_element(query, term);
  if (term->kind == TERM_PERM) PUSH(&query_scope(query, term)->permutations, term);
  query->has_membership |= term->kind == TERM_MEMBER;
  query->has_counts |= term->kind == TERM_COUNT;
}

// Adds the ways for `any_value` to be in `part`.
static void add_member_cases(Formulas *cases, Formulas *triggers, Term part) {
  if (part->kind == TERM_LIST) {
    for (size_t k = 0; k < part->count; k++)
      PUSH(cases, smt_eq(any_value(), translate_boxed(part->args[k])));
  } else {
    PUSH(cases, smt_member(any_value(), translate(part)));
    PUSH(triggers, cases->items[cases->count - 1]);
  }
}

// Membership in the other kinds of list follows from their elements.
static void describe_members(Query *query, Term list) {
  if (list->kind != TERM_LIST && list->kind != TERM_CONCAT) return;
  Z3_ast v = any_value(), member = smt_member(v, translate(list));
  Formulas cases = {0}, triggers = {0};
  PUSH(&cases, z3.mk_false(z3.context));
  PUSH(&triggers, member);
  if (list->kind == TERM_LIST)
    add_member_cases(&cases, &triggers, list);
  else
    for (size_t k = 0; k < list->count; k++) add_member_cases(&cases, &triggers, list->args[k]);
  query_add(query, list,
            smt_forall(&v, 1, triggers.items, triggers.count, 1, 1,
                       smt_eq(member, Z3(mk_or, (unsigned)cases.count, cases.items))));
}

// A member has a position, and an element is a member. The second axiom concludes `holds`, which
// implies `member` but is no trigger, so that each element does not ask for a position.
static void describe_membership(Query *query) {
  Z3_ast v = any_value(), list = any_list(), i = any_index();
  Z3_ast member = smt_member(v, list), at = smt_position(v, list);
  Z3_ast found = SMT_AND(smt_in_range(list, at), smt_eq(smt_nth(list, at), v));
  // Each position is a new index for every quantifier over that list.
  if (query->ranged_over.count && query_omits(query)) found = member;
  Z3_ast meaning = smt_ite(member, found, smt_not(SMT_CALL("holds", TYPE_BOOL, v, list)));
  PUSH(&query->root.axioms, smt_forall(AST_ARRAY(v, list), &member, 1, 1, 1, meaning));
  Z3_ast element = smt_nth(list, i), held = SMT_CALL("holds", TYPE_BOOL, element, list);
  PUSH(&query->root.axioms,
       smt_forall(AST_ARRAY(list, i), &element, 1, 1, 0, smt_implies(smt_in_range(list, i), held)));
}

void finish_lists(Query *query, Scope *scope) {
  describe_counts(query, scope);
  if (!query->has_membership) return;
  EACH (list, scope->lists) describe_members(query, *list);
  if (scope == &query->root) describe_membership(query);
}

void describe_emptiness(Query *query, Term list) {
  INVARIANT(list->type == TYPE_LIST);
  Z3_ast handle = translate(list);
  query_visit(query, term_list(NULL, 0), EITHER, 0);
  query_add(
      query, list,
      smt_implies(smt_le(smt_len(handle), smt_int(0)), smt_eq(handle, smt_default(TYPE_LIST))));
}

void describe_difference(Query *query, Scope *scope, Term a, Term b) {
  (void)query;
  Z3_ast x = translate(a), y = translate(b), at = SMT_CALL("difference", TYPE_INT, x, y);
  PUSH(&scope->axioms,
       SMT_OR(smt_eq(x, y), smt_not(smt_eq(smt_len(x), smt_len(y))),
              SMT_AND(smt_in_range(x, at), smt_not(smt_eq(smt_nth(x, at), smt_nth(y, at))))));
}
