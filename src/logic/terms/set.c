// Sets. Membership goes through every operator, and a size through those that add or remove
// written items, so that neither needs the solver for a set that the program has built itself.
#include "logic/set.h"

#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/boolean.h"
#include "logic/linear.h"

static void sort_distinct(Terms *terms) {
  sort_by_id(terms->items, terms->count);
  size_t kept = 0;
  EACH (term, *terms)
    if (!kept || terms->items[kept - 1] != *term) terms->items[kept++] = *term;
  terms->count = kept;
}

Term set_literal(const Term *items, size_t count) {
  SCRATCH(sorted);
  for (size_t i = 0; i < count; i++) PUSH(&sorted, items[i]);
  sort_distinct(&sorted);
  return MAKE(TERM_SET, TYPE_SET, term_list(sorted.items, sorted.count));
}

static Term set_of(Term list) {
  if (list->kind == TERM_LIST) return set_literal(list->args, list->count);
  if (list->kind != TERM_CONCAT || node_of(list)->size > COPIED_NODES)
    return MAKE(TERM_SET, TYPE_SET, list);
  SCRATCH(parts);
  for (uint32_t i = 0; i < list->count; i++) PUSH(&parts, set_of(list->args[i]));
  return theory_apply(TERM_UNION, parts.items, parts.count);
}

// Sorts the operands of a union into written items and other sets.
static void gather(Term set, Terms *items, Terms *others) {
  Term list = written_out(set);
  if (list && list->count <= LITERAL_WIDTH)
    for (uint32_t i = 0; i < list->count; i++) PUSH(items, list->args[i]);
  else if (set->kind == TERM_UNION && set->count <= SPLICED_WIDTH)
    for (uint32_t i = 0; i < set->count; i++) gather(set->args[i], items, others);
  else
    PUSH(others, set);
}

static Term join(Terms items, Terms others) {
  if (items.count || !others.count) PUSH(&others, set_literal(items.items, items.count));
  sort_distinct(&others);
  if (others.count == 1) return others.items[0];
  return store_make(TERM_UNION, TYPE_SET, others.items, others.count);
}

static Term unite(const Term *sets, size_t count) {
  SCRATCH(items);
  SCRATCH(others);
  for (size_t i = 0; i < count; i++) gather(sets[i], &items, &others);
  return join(items, others);
}

static Term intersect(Term a, Term b) {
  if (a == b || is_written_empty(a)) return a;
  if (is_written_empty(b)) return b;
  return a->id < b->id ? MAKE(TERM_INTER, TYPE_SET, a, b) : MAKE(TERM_INTER, TYPE_SET, b, a);
}

static bool is_part_of_union(Term part, Term set) {
  for (uint32_t i = 0; set->kind == TERM_UNION && i < set->count; i++)
    if (set->args[i] == part) return true;
  return part == set;
}

// What plainly is in `b` is left out of `a`.
static Term subtract(Term a, Term b) {
  if (is_written_empty(b)) return a;
  if (a->kind == TERM_MINUS) return subtract(a->args[0], term_union(a->args[1], b));
  SCRATCH(items);
  SCRATCH(others);
  gather(a, &items, &others);
  size_t kept = 0;
  EACH (item, items)
    if (!term_is_true(term_has(*item, b))) items.items[kept++] = *item;
  items.count = kept;
  kept = 0;
  EACH (other, others)
    if (!is_part_of_union(*other, b)) others.items[kept++] = *other;
  others.count = kept;
  a = join(items, others);
  return is_written_empty(a) ? a : MAKE(TERM_MINUS, TYPE_SET, a, b);
}

static Term has_by_parts(Term item, Term set) {
  SCRATCH(cases);
  for (uint32_t i = set->kind == TERM_ITE; i < set->count; i++)
    PUSH(&cases, term_has(item, set->args[i]));
  switch (set->kind) {
  case TERM_ITE: return term_ite(set->args[0], cases.items[0], cases.items[1]);
  case TERM_UNION: return term_any(cases.items, cases.count);
  case TERM_INTER: return term_all(cases.items, cases.count);
  default: return term_and(cases.items[0], term_not(cases.items[1]));
  }
}

static bool is_combination(Term set) {
  return set->kind == TERM_ITE || set->kind == TERM_UNION || set->kind == TERM_INTER ||
         set->kind == TERM_MINUS;
}

static Term has(Term item, Term set) {
  if (set->kind == TERM_SET) return term_member(item, set->args[0]);
  // Values are finite, so none holds itself.
  Term holder = set->kind == TERM_KEYS ? set->args[0] : set;
  if (item == holder || item == without_coercion(holder)) return term_bool(false);
  if (!is_combination(set)) return MAKE(TERM_HAS, TYPE_BOOL, item, set);
  Term known = memo_get(MEMO_MEMBER, item->id, set->id);
  return known ? known : memo_put(MEMO_MEMBER, item->id, set->id, has_by_parts(item, set));
}

static bool is_short_literal(Term set) {
  return written_out(set) && written_out(set)->count <= SHORT_LIST;
}

// How many members of a literal `set` has, if `shared`, or else lacks.
static Term tally(Term literal, Term set, bool shared) {
  Term items = written_out(literal), total = term_int(0);
  for (uint32_t i = 0; i < items->count; i++) {
    Term item = items->args[i], in = term_has(item, set);
    Term repeated = term_member(item, term_list(items->args, i));
    Term counts = term_and(term_not(repeated), shared ? in : term_not(in));
    total = term_add(total, term_ite(counts, term_int(1), term_int(0)));
  }
  return total;
}

// The set without the short literal that it is the union with, which goes to `*literal`; or NULL.
static Term beside_literal(Term set, Term *literal) {
  *literal = set;
  if (is_short_literal(set)) return empty_of(TYPE_SET);
  SCRATCH(rest);
  for (uint32_t i = 0; set->kind == TERM_UNION && i < set->count; i++)
    if (*literal == set && is_short_literal(set->args[i]))
      *literal = set->args[i];
    else
      PUSH(&rest, set->args[i]);
  return *literal == set ? NULL : unite(rest.items, rest.count);
}

static Term size_by_parts(Term set) {
  const Term *args = set->args;
  Term literal, rest = beside_literal(set, &literal);
  if (rest) {
    Term added = tally(literal, rest, false);
    return is_written_empty(rest) ? added : term_add(term_size(rest), added);
  }
  if (set->kind == TERM_ITE) {
    Term then = term_size(args[1]);
    return term_ite(args[0], then, term_size(args[2]));
  }
  for (size_t i = 0; set->kind == TERM_INTER && i < 2; i++)
    if (is_short_literal(args[i])) return tally(args[i], args[1 - i], true);
  if (set->kind == TERM_MINUS && is_short_literal(args[0])) return tally(args[0], args[1], false);
  rest = set->kind == TERM_MINUS ? beside_literal(args[1], &literal) : NULL;
  if (!rest) return MAKE(TERM_SIZE, TYPE_INT, set);
  Term before = term_minus(args[0], rest), removed = tally(literal, before, true);
  return term_sub(term_size(before), removed);
}

static Term size(Term set) {
  Term known = memo_get(MEMO_LEN, set->id, 0);
  return known ? known : memo_put(MEMO_LEN, set->id, 0, size_by_parts(set));
}

Term set_build(const Oracle *oracle, TermKind kind, const Term *args, size_t count) {
  (void)oracle;
  Term folded = theory_fold(kind, args, count);
  if (folded) return folded;
  switch (kind) {
  case TERM_SET: return set_of(args[0]);
  case TERM_UNION: return unite(args, count);
  case TERM_INTER: return intersect(args[0], args[1]);
  case TERM_MINUS: return subtract(args[0], args[1]);
  case TERM_HAS: return has(args[0], args[1]);
  case TERM_SIZE: return size(args[0]);
  default: UNREACHABLE();
  }
}

// That `set` has all the members of a literal.
static Term has_all(Term literal, Term set) {
  SCRATCH(conditions);
  Term items = written_out(literal);
  for (uint32_t i = 0; i < items->count; i++) PUSH(&conditions, term_has(items->args[i], set));
  return term_all(conditions.items, conditions.count);
}

static Term is_empty(Term set) {
  if (set->kind == TERM_SET) return term_eq(set->args[0], term_list(NULL, 0));
  if (set->kind == TERM_MINUS && written_out(set->args[0]))
    return has_all(set->args[0], set->args[1]);
  if (set->kind != TERM_UNION) return plain_eq(set, empty_of(TYPE_SET));
  SCRATCH(conditions);
  for (uint32_t i = 0; i < set->count; i++) PUSH(&conditions, is_empty(set->args[i]));
  return term_all(conditions.items, conditions.count);
}

Term set_eq(Term a, Term b) {
  INVARIANT(a->type == TYPE_SET && b->type == TYPE_SET && a != b);
  Term folded = theory_fold_equation(a, b);
  if (folded) return folded;
  if (is_written_empty(a) || is_written_empty(b)) return is_empty(is_written_empty(a) ? b : a);
  if (!is_short_literal(a) || !is_short_literal(b)) return plain_eq(a, b);
  Term within = has_all(a, b);
  return term_and(within, has_all(b, a));
}

Term term_set(Term list) { return APPLY(TERM_SET, list); }
Term term_union(Term a, Term b) { return APPLY(TERM_UNION, a, b); }
Term term_inter(Term a, Term b) { return APPLY(TERM_INTER, a, b); }
Term term_minus(Term a, Term b) { return APPLY(TERM_MINUS, a, b); }
Term term_has(Term item, Term set) { return APPLY(TERM_HAS, item, set); }
Term term_size(Term set) { return APPLY(TERM_SIZE, set); }

Term term_subset(Term a, Term b) {
  Term rest = term_minus(a, b);
  return term_eq(rest, empty_of(TYPE_SET));
}
