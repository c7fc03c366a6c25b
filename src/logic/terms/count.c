// How often a value is in a list, and permutations. A count goes through literals, joins, updates
// and repetitions; a permutation loses what its two sides have in common.
#include "base/tuning.h"
#include "logic/linear.h"
#include "logic/list.h"

static Term one_if(Term test) { return term_ite(test, term_int(1), term_int(0)); }

static Term count_in_update(Term item, Term list) {
  Term before = list->args[0], index = list->args[1];
  Term gained = one_if(term_eq(item, list->args[2]));
  Term change = term_sub(gained, one_if(term_eq(item, term_nth(before, index))));
  Term from_start = term_le(term_int(0), index);
  change = term_ite(term_and(from_start, term_lt(index, term_len(before))), change, term_int(0));
  return term_add(term_count(item, before), change);
}

Term term_count(Term item, Term list) {
  list = term_as(TYPE_LIST, list);
  Term folded = theory_fold(TERM_COUNT, TERM_ARRAY(item, list));
  if (folded) return folded;
  bool is_small = node_of(list)->size <= COPIED_NODES;
  if (list->kind == TERM_UPDATE && is_small) return count_in_update(item, list);
  if (list->kind == TERM_REPEAT) {
    Term same = term_eq(item, list->args[0]);
    return term_ite(same, term_len(list), term_int(0));
  }
  if (list->kind != TERM_LIST && (list->kind != TERM_CONCAT || !is_small))
    return MAKE(TERM_COUNT, TYPE_INT, item, list);
  SCRATCH(counts);
  PUSH(&counts, term_int(0));
  for (uint32_t i = 0; i < list->count; i++)
    PUSH(&counts, list->kind == TERM_LIST ? one_if(term_eq(item, list->args[i]))
                                          : term_count(item, list->args[i]));
  return number_sum(counts.items, counts.count);
}

// A list with its order forgotten: single items, and lists whose elements are not known.
typedef struct {
  Terms items, lists;
} Bag;

static void fill(Bag *bag, Term list) {
  if (list->kind == TERM_LIST && list->count <= LITERAL_WIDTH)
    for (uint32_t i = 0; i < list->count; i++) PUSH(&bag->items, list->args[i]);
  else if (list->kind == TERM_CONCAT && node_of(list)->size <= COPIED_NODES)
    for (uint32_t i = 0; i < list->count; i++) fill(bag, list->args[i]);
  else
    PUSH(&bag->lists, list);
}

// Removes what the two have in common, and tells whether there was any.
static bool cancel(Terms *a, Terms *b) {
  size_t before = a->count;
  for (size_t i = a->count; i--;)
    for (size_t j = 0; j < b->count; j++) {
      if (a->items[i] != b->items[j]) continue;
      a->items[i] = a->items[--a->count];
      b->items[j] = b->items[--b->count];
      break;
    }
  return a->count < before;
}

static Term contents(Bag bag) {
  PUSH(&bag.lists, term_list(bag.items.items, bag.items.count));
  return list_join(NULL, bag.lists.items, bag.lists.count);
}

// For literals of one length.
static Term equally_often(Term a, Term b) {
  SCRATCH(conditions);
  for (uint32_t i = 0; i < a->count; i++) {
    Term own = term_count(a->args[i], a);
    PUSH(&conditions, term_eq(own, term_count(a->args[i], b)));
  }
  return term_all(conditions.items, conditions.count);
}

Term term_perm(Term a, Term b) {
  a = term_as(TYPE_LIST, a);
  b = term_as(TYPE_LIST, b);
  if (a == b) return term_bool(true);
  Term folded = theory_fold(TERM_PERM, TERM_ARRAY(a, b));
  if (folded) return folded;
  Term length = term_len(a), same_length = term_eq(length, term_len(b));
  if (term_is_false(same_length) || length == term_int(0) || term_len(b) == term_int(0))
    return same_length;
  if (length == term_int(1) || term_len(b) == term_int(1)) return term_eq(a, b);
  Bag x = {0}, y = {0};
  fill(&x, a);
  fill(&y, b);
  bool shared_items = cancel(&x.items, &y.items), shared_lists = cancel(&x.lists, &y.lists);
  if (shared_items || shared_lists) {
    Term rest = contents(x);
    return term_perm(rest, contents(y));
  }
  if (a->kind == TERM_LIST && b->kind == TERM_LIST && a->count <= SHORT_LIST)
    return equally_often(a, b);
  return a->id < b->id ? MAKE(TERM_PERM, TYPE_BOOL, a, b) : MAKE(TERM_PERM, TYPE_BOOL, b, a);
}
