// Axioms for counts and permutations. `before(v, xs, j)` counts among the first `j` elements, so
// that slices which meet at an index add up however they were cut.
#include "base/tuning.h"
#include "logic/smt_query.h"

static Z3_ast one_if(Z3_ast test) { return smt_ite(test, smt_int(1), smt_int(0)); }
static Z3_ast is_counted(Z3_ast value) { return one_if(smt_eq(any_value(), value)); }

// The occurrences of `any_value` before the index `end`, or anywhere if that is NULL.
static Z3_ast occurrences(Z3_ast list, Z3_ast end) {
  return end ? SMT_CALL("before", TYPE_INT, any_value(), list, end)
             : SMT_CALL("count", TYPE_INT, any_value(), list);
}

// `share`, if the element at `index` comes before `end`.
static Z3_ast share_at(Z3_ast index, Z3_ast end, Z3_ast share) {
  return end ? smt_ite(smt_le(end, index), smt_int(0), share) : share;
}

// How many elements come before `end`.
static Z3_ast reached(Term list, Z3_ast end) {
  Z3_ast length = smt_len(translate(list)), zero = smt_int(0);
  return end ? smt_ite(smt_le(end, zero), zero, smt_ite(smt_le(length, end), length, end)) : length;
}

static Z3_ast by_parts(Term list, Z3_ast end) {
  Z3_ast total = smt_int(0), offset = smt_int(0);
  for (uint32_t i = 0; i < list->count; i++) {
    Term part = list->args[i];
    if (list->kind == TERM_LIST) {
      total = smt_add(total, share_at(smt_int(i), end, is_counted(translate_boxed(part))));
      continue;
    }
    total = smt_add(total, occurrences(translate(part), end ? smt_sub(end, offset) : NULL));
    offset = smt_add(offset, smt_len(translate(part)));
  }
  return total;
}

static Z3_ast in_update(Term list, Z3_ast end) {
  Z3_ast before = translate(list->args[0]), at = translate(list->args[1]);
  Z3_ast change =
      smt_sub(is_counted(translate_boxed(list->args[2])), is_counted(smt_nth(before, at)));
  change = smt_ite(smt_in_range(before, at), share_at(at, end, change), smt_int(0));
  return smt_add(occurrences(before, end), change);
}

// That the element at `index`, if there is one, is counted from the next index on.
static Z3_ast step(Z3_ast list, Z3_ast index, Z3_ast next) {
  Z3_ast grown = smt_add(occurrences(list, index), is_counted(smt_nth(list, index)));
  return smt_implies(smt_in_range(list, index), smt_eq(occurrences(list, next), grown));
}

static Z3_ast in_slice(Term list, Z3_ast end) {
  Z3_ast whole = translate(list->args[0]);
  Z3_ast from = translate(list->args[1]), to = translate(list->args[2]);
  Z3_ast fits = SMT_AND(smt_le(smt_int(0), from), smt_le(from, to), smt_le(to, smt_len(whole)));
  Z3_ast upper = occurrences(whole, end ? smt_add(from, reached(list, end)) : to);
  return smt_implies(
      fits, smt_eq(occurrences(translate(list), end), smt_sub(upper, occurrences(whole, from))));
}

// The list is counted across each of its elements that the query names.
static void describe_steps(Query *query, Term list) {
  Z3_ast whole = translate(list), i = any_index();
  query_add(query, list,
            smt_forall(AST_ARRAY(any_value(), i),
                       AST_ARRAY(occurrences(whole, NULL), smt_nth(whole, i)), 2, 1,
                       step(whole, i, smt_add(i, smt_int(1)))));
}

static void describe_ends(Query *query, Term slice) {
  Z3_ast whole = translate(slice->args[0]), one = smt_int(1);
  Z3_ast from = translate(slice->args[1]), to = translate(slice->args[2]);
  for_values(query, slice, AST_ARRAY(occurrences(translate(slice), NULL)),
             SMT_AND(step(whole, smt_sub(to, one), to), step(whole, from, smt_add(from, one))));
}

// What the operands of a list say of its occurrences, or NULL.
static Z3_ast by_operands(Term list, Z3_ast end) {
  Z3_ast own = occurrences(translate(list), end);
  switch (list->kind) {
  case TERM_LIST:
  case TERM_CONCAT: return smt_eq(own, by_parts(list, end));
  case TERM_UPDATE: return smt_eq(own, in_update(list, end));
  case TERM_SLICE: return in_slice(list, end);
  case TERM_REPEAT:
    return smt_eq(own, smt_ite(smt_eq(any_value(), translate_boxed(list->args[0])),
                               reached(list, end), smt_int(0)));
  default: return NULL;
  }
}

static void describe_occurrences(Query *query, Term list) {
  Z3_ast whole = by_operands(list, NULL), end = any_index();
  if (!whole && query->strategy.eager) describe_steps(query, list);
  if (!whole) return;
  if (list->kind == TERM_SLICE) describe_steps(query, list->args[0]);
  if (list->kind == TERM_SLICE && !query_omits(query)) describe_ends(query, list);
  Formulas triggers = {0};
  PUSH(&triggers, occurrences(translate(list), NULL));
  for (uint32_t i = 0; list->kind == TERM_CONCAT && i < list->count; i++)
    if (list->args[i]->kind != TERM_LIST)
      PUSH(&triggers, occurrences(translate(list->args[i]), NULL));
  if (list->kind == TERM_UPDATE || list->kind == TERM_SLICE)
    PUSH(&triggers, occurrences(translate(list->args[0]), NULL));
  for_values(query, list, triggers.items, triggers.count, whole);
  query_add(query, list,
            smt_forall(AST_ARRAY(any_value(), end), AST_ARRAY(occurrences(translate(list), end)), 1,
                       1, by_operands(list, end)));
}

// The bounds of any count; and a value is counted exactly if it is a member.
static void describe_any_count(Query *query, bool by_membership) {
  Z3_ast v = any_value(), list = any_list(), end = any_index(), zero = smt_int(0);
  Z3_ast all = occurrences(list, NULL), some = occurrences(list, end), member = smt_member(v, list);
  Formulas *axioms = &query->root.axioms;
  PUSH(axioms, smt_forall(AST_ARRAY(v, list), &all, 1, 1, 0,
                          SMT_AND(smt_le(zero, all), smt_le(all, smt_len(list)))));
  PUSH(axioms, smt_forall(AST_ARRAY(v, list, end), &some, 1, 1, 0,
                          SMT_AND(smt_le(zero, some), smt_le(some, all),
                                  smt_implies(smt_le(end, zero), smt_eq(some, zero)),
                                  smt_implies(smt_le(smt_len(list), end), smt_eq(some, all)))));
  if (!by_membership) return;
  query->has_membership = true;
  PUSH(axioms, smt_forall(AST_ARRAY(v, list), AST_ARRAY(all, member), 1, 1,
                          smt_eq(member, smt_not(smt_le(all, zero)))));
}

// Counts in one list, against each other and against its length. These pair their triggers.
static void relate_counts(Query *query) {
  Z3_ast v = any_value(), list = any_list(), i = any_index(), length = smt_len(list);
  Z3_ast w = smt_placeholder(TYPE_ANY, 3), j = smt_placeholder(TYPE_INT, 4);
  Z3_ast all = occurrences(list, NULL), others = SMT_CALL("count", TYPE_INT, w, list);
  Z3_ast early = occurrences(list, i), late = occurrences(list, j);
  Z3_ast odd = SMT_CALL("other_than", TYPE_INT, v, list);
  Formulas *axioms = &query->root.axioms;
  PUSH(axioms, smt_forall(AST_ARRAY(v, w, list), AST_ARRAY(all, others), 2, 1,
                          SMT_OR(smt_eq(v, w), smt_le(smt_add(all, others), length))));
  Z3_ast grows = SMT_AND(smt_le(early, late), smt_le(smt_sub(late, early), smt_sub(j, i)));
  PUSH(axioms, smt_forall(AST_ARRAY(v, list, i, j), AST_ARRAY(early, late), 2, 1,
                          smt_implies(smt_le(i, j), grows)));
  Z3_ast differs = SMT_AND(smt_in_range(list, odd), smt_not(smt_eq(smt_nth(list, odd), v)));
  PUSH(axioms, smt_forall(AST_ARRAY(v, list), &all, 1, 1, LOOPING_WEIGHT,
                          SMT_OR(smt_le(length, all), differs)));
}

// Lists of one length count alike before the first index where they differ, and after the last.
static void describe_agreement(Query *query, Term perm) {
  Z3_ast a = translate(perm->args[0]), b = translate(perm->args[1]), end = any_index();
  Z3_ast first = SMT_CALL("first_difference", TYPE_INT, a, b);
  Z3_ast last = SMT_CALL("last_difference", TYPE_INT, a, b);
  Z3_ast apart = SMT_OR(smt_eq(a, b), smt_not(smt_eq(smt_len(a), smt_len(b))));
  for (size_t i = 0; i < 2; i++) {
    Z3_ast at = i ? last : first, same = smt_eq(smt_nth(a, at), smt_nth(b, at));
    query_add(query, perm, SMT_OR(apart, SMT_AND(smt_in_range(a, at), smt_not(same))));
  }
  Z3_ast x = occurrences(a, end), y = occurrences(b, end);
  Z3_ast after = smt_eq(smt_sub(occurrences(a, NULL), x), smt_sub(occurrences(b, NULL), y));
  Z3_ast alike =
      SMT_AND(smt_implies(smt_le(end, first), smt_eq(x, y)), SMT_OR(smt_le(end, last), after));
  query_add(query, perm,
            smt_forall(AST_ARRAY(any_value(), end), AST_ARRAY(x, y), 1, 1, SMT_OR(apart, alike)));
}

static bool is_sliced(const Scope *scope, Term list) {
  EACH (other, scope->lists)
    if ((*other)->kind == TERM_SLICE && (*other)->args[0] == list) return true;
  return false;
}

// Each element of `from` is somewhere in `to`. That names an element, which may be carried back.
static void carry_elements(Query *query, Term perm, Z3_ast from, Z3_ast to) {
  Z3_ast i = any_index(), element = smt_nth(from, i), at = smt_position(element, to);
  Z3_ast found = SMT_AND(smt_in_range(to, at), smt_eq(smt_nth(to, at), element));
  query_add(query, perm,
            smt_forall(&i, 1, &element, 1, 1, LOOPING_WEIGHT,
                       smt_implies(SMT_AND(translate(perm), smt_in_range(from, i)), found)));
}

// The same by a bijection of indices, which moves only the elements that differ, among themselves.
// Each instance names two elements, so it is too heavy to feed another.
static void carry_indices(Query *query, Term perm, size_t side) {
  static const char *const ways[] = {"forwards", "backwards"};
  Z3_ast a = translate(perm->args[0]), b = translate(perm->args[1]), i = any_index();
  Z3_ast from = side ? b : a, to = side ? a : b, element = smt_nth(from, i);
  Z3_ast at = SMT_CALL(ways[side], TYPE_INT, a, b, i);
  Z3_ast found = SMT_AND(smt_in_range(to, at), smt_eq(smt_nth(to, at), element),
                         smt_eq(SMT_CALL(ways[1 - side], TYPE_INT, a, b, at), i),
                         smt_eq(smt_eq(at, i), smt_eq(smt_nth(from, at), element)));
  query_add(query, perm,
            smt_forall(&i, 1, &element, 1, 1, 2 * LOOPING_WEIGHT,
                       smt_implies(SMT_AND(translate(perm), smt_in_range(from, i)), found)));
}

static void describe_permutation(Query *query, Term perm, bool counts_suffice) {
  Z3_ast holds = translate(perm), a = translate(perm->args[0]), b = translate(perm->args[1]);
  Z3_ast x = occurrences(a, NULL), y = occurrences(b, NULL);
  Z3_ast if_short = smt_implies(smt_le(smt_len(a), smt_int(1)), smt_eq(a, b));
  query_add(query, perm, smt_implies(holds, SMT_AND(smt_eq(smt_len(a), smt_len(b)), if_short)));
  for_values(query, perm, AST_ARRAY(x, y), smt_implies(holds, smt_eq(x, y)));
  query->approximate = query->reduced = true;
  if (query->strategy.eager) {
    carry_indices(query, perm, 0);
    carry_indices(query, perm, 1);
  } else if (!counts_suffice && !query->strategy.lean) {
    carry_elements(query, perm, a, b);
    carry_elements(query, perm, b, a);
  }
}

// Lists that are no permutations of each other differ in some count.
static void describe_mismatch(Query *query, Term perm) {
  Term a = perm->args[0], b = perm->args[1], item = skolem_value(perm);
  Term own = term_count(item, a);
  query_follows(query, perm, false, term_ne(own, term_count(item, b)), 0);
}

void describe_counts(Query *query, Scope *scope) {
  bool asked = query->has_counts || query->has_membership;
  bool mismatches = false;
  for (size_t i = 0; i < scope->permutations.count; i++) {
    Term perm = scope->permutations.items[i];
    if (!(translation(perm)->visit.polarities & NEGATIVE)) continue;
    describe_mismatch(query, perm);
    mismatches = true;
  }
  EACH (perm, scope->permutations)
    if (translation(*perm)->visit.polarities & POSITIVE)
      describe_permutation(query, *perm, mismatches);
  if (!query->has_counts) return;
  EACH (list, scope->lists) describe_occurrences(query, *list);
  EACH (perm, scope->permutations) {
    bool denied = translation(*perm)->visit.polarities & NEGATIVE;
    if ((denied || (is_sliced(scope, (*perm)->args[0]) && is_sliced(scope, (*perm)->args[1]))) &&
        !query_omits(query))
      describe_agreement(query, *perm);
  }
  if (scope != &query->root) return;
  describe_any_count(query, asked || !query_omits(query));
  query->approximate = query->reduced = true;
  if (query->strategy.eager) relate_counts(query);
}
