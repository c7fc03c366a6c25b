// Length, indexing, slices, updates, repetition and membership.
#include "logic/list.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "logic/linear.h"

static bool at_most(const Oracle *oracle, Term a, Term b) {
  return oracle_holds(oracle, term_le(a, b));
}

static bool below(const Oracle *oracle, Term a, Term b) {
  return oracle_holds(oracle, term_lt(a, b));
}

static bool inside(const Oracle *oracle, Term index, Term length) {
  return at_most(oracle, term_int(0), index) && below(oracle, index, length);
}

static bool outside(const Oracle *oracle, Term index, Term from, Term to) {
  return below(oracle, index, from) || at_most(oracle, to, index);
}

Term list_extent(Term list) {
  if (list->kind == TERM_SLICE) return term_sub(list->args[2], list->args[1]);
  return list->kind == TERM_REPEAT ? list->args[1] : NULL;
}

static Term compound_len(Term list) {
  Term known = memo_get(MEMO_LEN, list->id, 0);
  if (known) return known;
  SCRATCH(lengths);
  for (uint32_t i = list->kind == TERM_ITE; i < list->count; i++)
    PUSH(&lengths, term_len(list->args[i]));
  return memo_put(MEMO_LEN, list->id, 0,
                  list->kind == TERM_ITE
                      ? term_ite(list->args[0], lengths.items[0], lengths.items[1])
                      : number_sum(lengths.items, lengths.count));
}

static Term len(const Oracle *oracle, Term list) {
  switch (list->kind) {
  case TERM_LIST: return term_int(list->count);
  case TERM_UPDATE: {
    Term known = memo_get(MEMO_LEN, list->id, 0);
    return known ? known : memo_put(MEMO_LEN, list->id, 0, term_len(list->args[0]));
  }
  case TERM_CONCAT:
  case TERM_ITE: return compound_len(list);
  case TERM_SLICE:
  case TERM_REPEAT:
    if (at_most(oracle, term_int(0), list_extent(list))) return list_extent(list);
    break;
  default: break;
  }
  return MAKE(TERM_LEN, TYPE_INT, list);
}

// The parts of a concatenation from `from` up to `to`.
static Term some_parts(Term concat, size_t from, size_t to) {
  INVARIANT(concat->kind == TERM_CONCAT && from <= to && to <= concat->count);
  return list_join(NULL, concat->args + from, to - from);
}

// The parts of a concatenation that the indices from `from` up to `to` can reach, and the index at
// which the first of them starts.
typedef struct {
  size_t first, end;
  Term start;
} Reach;

static Reach reach(const Oracle *oracle, Term concat, Term from, Term to) {
  Reach reached = {0, concat->count, term_int(0)};
  for (; reached.first + 1 < reached.end; reached.first++) {
    Term next = term_add(reached.start, term_len(concat->args[reached.first]));
    if (!at_most(oracle, next, from)) break;
    reached.start = next;
  }
  for (Term end = term_len(concat); reached.first + 1 < reached.end; reached.end--) {
    end = term_sub(end, term_len(concat->args[reached.end - 1]));
    if (!at_most(oracle, to, end)) break;
  }
  INVARIANT(reached.first < reached.end);
  return reached;
}

static bool reaches_all(Reach reached, Term concat) {
  return reached.end - reached.first == concat->count;
}

static Term successor(Term index) { return term_add(index, term_int(1)); }

static Term choose_item(Term literal, Term index) {
  INVARIANT(literal->kind == TERM_LIST && literal->count > 0);
  Term item = literal->args[literal->count - 1];
  for (uint32_t i = literal->count - 1; i--;)
    item = term_ite(term_eq(index, term_int(i)), literal->args[i], item);
  return item;
}

static Term nth(const Oracle *oracle, Term list, Term index) {
  AUDIT(list->type == TYPE_LIST && index->type == TYPE_INT);
  int64_t at;
  while (list->kind == TERM_UPDATE && oracle_holds(oracle, term_ne(list->args[1], index)))
    list = list->args[0];
  switch (list->kind) {
  case TERM_LIST:
    if (!list->count || is_constant(index))
      return term_to_small(index, &at) && at >= 0 && at < list->count ? list->args[at]
                                                                      : term_null();
    if (list->count <= SHORT_LIST && inside(oracle, index, term_len(list)))
      return choose_item(list, index);
    break;
  case TERM_CONCAT: {
    Reach reached = reach(oracle, list, index, successor(index));
    if (reaches_all(reached, list)) break;
    Term part = some_parts(list, reached.first, reached.end);
    return nth(oracle, part, term_sub(index, reached.start));
  }
  case TERM_SLICE:
    if (!inside(oracle, index, list_extent(list))) break;
    return nth(oracle, list->args[0], term_add(list->args[1], index));
  case TERM_UPDATE:
    if (list->args[1] == index && inside(oracle, index, term_len(list))) return list->args[2];
    break;
  case TERM_REPEAT:
    if (inside(oracle, index, list_extent(list))) return list->args[0];
    break;
  default: break;
  }
  return MAKE(TERM_NTH, TYPE_ANY, list, index);
}

static Term slice(const Oracle *oracle, Term list, Term from, Term to);

// NULL if no part can be told from the others.
static Term slice_concat(const Oracle *oracle, Term concat, Term from, Term to) {
  Reach reached = reach(oracle, concat, from, to);
  if (!reaches_all(reached, concat)) {
    Term part = some_parts(concat, reached.first, reached.end);
    from = term_sub(from, reached.start);
    return slice(oracle, part, from, term_sub(to, reached.start));
  }
  Term seam = term_len(concat->args[0]);
  if (!at_most(oracle, from, seam) || !at_most(oracle, seam, to)) return NULL;
  Term front = slice(oracle, concat->args[0], from, seam);
  Term rest = some_parts(concat, 1, concat->count), end = term_sub(to, seam);
  return term_concat(front, slice(oracle, rest, term_int(0), end));
}

static Term slice_literal(Term literal, Term from, Term to) {
  int64_t a, b;
  if (!term_to_small(from, &a) || !term_to_small(to, &b) || a < 0 || b > literal->count)
    return NULL;
  INVARIANT(a < b);
  struct TermNode shape = {
      .kind = TERM_LIST, .type = TYPE_LIST, .count = (uint32_t)(b - a), .args = literal->args + a};
  return store_intern(&shape, true);
}

static Term slice_parts(const Oracle *oracle, Term list, Term from, Term to) {
  switch (list->kind) {
  case TERM_LIST: return slice_literal(list, from, to);
  case TERM_CONCAT: return slice_concat(oracle, list, from, to);
  case TERM_UPDATE:
    return outside(oracle, list->args[1], from, to) ? slice(oracle, list->args[0], from, to) : NULL;
  case TERM_SLICE:
  case TERM_REPEAT:
    if (to == term_len(list)) to = list_extent(list); // if they differ, both slices are empty
    if (!at_most(oracle, term_int(0), from) || !at_most(oracle, to, list_extent(list))) return NULL;
    if (list->kind == TERM_REPEAT) return term_repeat(list->args[0], term_sub(to, from));
    from = term_add(list->args[1], from);
    return slice(oracle, list->args[0], from, term_add(list->args[1], to));
  default: return NULL;
  }
}

static Term slice(const Oracle *oracle, Term list, Term from, Term to) {
  if (at_most(oracle, to, from)) return term_list(NULL, 0);
  if (from == term_int(0) && oracle_holds(oracle, term_eq(to, term_len(list)))) return list;
  Term parts = slice_parts(oracle, list, from, to);
  if (parts) return parts;
  if (to == successor(from)) return LIST_OF(nth(oracle, list, from));
  return MAKE(TERM_SLICE, TYPE_LIST, list, from, to);
}

static Term update(const Oracle *oracle, Term list, Term index, Term item) {
  int64_t at;
  if (outside(oracle, index, term_int(0), term_len(list))) return list;
  if (item->kind == TERM_NTH && item->args[0] == list && item->args[1] == index) return list;
  if (list->kind == TERM_REPEAT && list->args[0] == item) return list;
  if (list->kind == TERM_UPDATE && list->args[1] == index)
    return update(oracle, list->args[0], index, item);
  if (list->kind == TERM_LIST && term_to_small(index, &at)) {
    Term *items = duplicate(list->args, list->count * sizeof(Term));
    INVARIANT(at >= 0 && at < list->count);
    items[at] = item;
    struct TermNode shape = *list;
    shape.args = items;
    return store_intern(&shape, true);
  }
  if (list->kind == TERM_CONCAT) {
    Reach reached = reach(oracle, list, index, successor(index));
    if (!reaches_all(reached, list)) {
      Term parts[3];
      parts[0] = some_parts(list, 0, reached.first);
      parts[1] = some_parts(list, reached.first, reached.end);
      parts[1] = update(oracle, parts[1], term_sub(index, reached.start), item);
      parts[2] = some_parts(list, reached.end, list->count);
      return list_join(NULL, parts, 3);
    }
  }
  return MAKE(TERM_UPDATE, TYPE_LIST, list, index, item);
}

static Term repeat(const Oracle *oracle, Term item, Term count) {
  int64_t n;
  if (at_most(oracle, count, term_int(0))) return term_list(NULL, 0);
  if (!term_to_small(count, &n) || n > LITERAL_WIDTH)
    return MAKE(TERM_REPEAT, TYPE_LIST, item, count);
  INVARIANT(n > 0);
  Term items[LITERAL_WIDTH];
  for (int64_t i = 0; i < n; i++) items[i] = item;
  return term_list(items, (size_t)n);
}

Term term_len(Term list) { return len(NULL, term_as(TYPE_LIST, list)); }

Term term_nth(Term list, Term index) {
  list = term_as(TYPE_LIST, list);
  return nth(NULL, list, term_as(TYPE_INT, index));
}

Term term_slice(Term list, Term from, Term to) {
  list = term_as(TYPE_LIST, list);
  from = term_as(TYPE_INT, from);
  return slice(NULL, list, from, term_as(TYPE_INT, to));
}

Term term_update(Term list, Term index, Term item) {
  list = term_as(TYPE_LIST, list);
  return update(NULL, list, term_as(TYPE_INT, index), item);
}

Term term_repeat(Term item, Term count) { return repeat(NULL, item, term_as(TYPE_INT, count)); }

Term term_member(Term item, Term list) {
  list = term_as(TYPE_LIST, list);
  if (item == list || item == without_coercion(list)) return term_bool(false); // it is finite
  if (list->kind == TERM_REPEAT) {
    Term some = term_lt(term_int(0), list->args[1]);
    return term_and(some, term_eq(item, list->args[0]));
  }
  if (list->kind != TERM_LIST && list->kind != TERM_CONCAT)
    return MAKE(TERM_MEMBER, TYPE_BOOL, item, list);
  Term known = memo_get(MEMO_MEMBER, item->id, list->id);
  if (known) return known;
  SCRATCH(cases);
  for (uint32_t i = 0; i < list->count; i++)
    PUSH(&cases, (list->kind == TERM_LIST ? term_eq : term_member)(item, list->args[i]));
  return memo_put(MEMO_MEMBER, item->id, list->id, term_any(cases.items, cases.count));
}

Term list_build(const Oracle *oracle, TermKind kind, const Term *args, size_t count) {
  switch (kind) {
  case TERM_LIST: return term_list(args, count);
  case TERM_CONCAT: return list_join(oracle, args, count);
  case TERM_LEN: return len(oracle, args[0]);
  case TERM_NTH: return nth(oracle, args[0], args[1]);
  case TERM_SLICE: return slice(oracle, args[0], args[1], args[2]);
  case TERM_UPDATE: return update(oracle, args[0], args[1], args[2]);
  case TERM_REPEAT: return repeat(oracle, args[0], args[1]);
  case TERM_MEMBER: return term_member(args[0], args[1]);
  case TERM_COUNT: return term_count(args[0], args[1]);
  case TERM_PERM: return term_perm(args[0], args[1]);
  default: UNREACHABLE();
  }
}
