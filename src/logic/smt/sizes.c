// Axioms for the sizes of sets. Two sets cut each other into three regions, whose sizes add up to
// theirs, and a region has a positive size exactly if it has a member.
#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/set.h"
#include "logic/smt_query.h"

static Z3_ast size_of(Term set) { return smt_size(translate(set)); }

// The members of `set` that `other` has, if `shared`, or else lacks. With no `other`, all of them.
typedef struct {
  Term set, other;
  bool shared;
} Region;

static Z3_ast lies_in(Region region, Z3_ast value) {
  Z3_ast own = smt_has(value, translate(region.set));
  if (!region.other) return own;
  Z3_ast also = smt_has(value, translate(region.other));
  return SMT_AND(own, region.shared ? also : smt_not(also));
}

static void describe_region(Query *query, Term about, Region region, Z3_ast size) {
  Z3_ast set = translate(region.set), zero = smt_int(0), empty = smt_le(size, zero);
  Z3_ast member = region.other ? SMT_CALL(region.shared ? "some_shared" : "some_own", TYPE_ANY, set,
                                          translate(region.other))
                               : SMT_CALL("some", TYPE_ANY, set);
  query_add(query, about, SMT_AND(smt_le(zero, size), SMT_OR(empty, lies_in(region, member))));
  for_values(query, about, AST_ARRAY(smt_has(any_value(), set)),
             smt_implies(lies_in(region, any_value()), smt_not(empty)));
}

// The number of members that two sets share.
static Z3_ast overlap(Query *query, Term a, Term b) {
  if (a->id > b->id) return overlap(query, b, a);
  Term pair = LIST_OF(a, b);
  Z3_ast shared = SMT_CALL("shared", TYPE_INT, translate(a), translate(b));
  Scope *scope = query_scope(query, pair);
  if (table_get(&scope->overlaps, pair->id)) return shared;
  table_put(&scope->overlaps, pair->id, pair);
  describe_region(query, pair, (Region){a, b, true}, shared);
  describe_region(query, pair, (Region){a, b, false}, smt_sub(size_of(a), shared));
  describe_region(query, pair, (Region){b, a, false}, smt_sub(size_of(b), shared));
  return shared;
}

// A list has as many members as elements, unless one is repeated.
static Z3_ast size_of_members(Query *query, Term set) {
  Z3_ast list = translate(set->args[0]), length = smt_len(list), i = any_index();
  Z3_ast fewer = smt_not(smt_le(length, size_of(set)));
  if (query_omits(query)) return smt_le(size_of(set), length);
  Z3_ast first = SMT_CALL("repeated", TYPE_INT, list), again = SMT_CALL("again", TYPE_INT, list);
  Z3_ast repeats = SMT_AND(smt_between(smt_int(0), first, again), smt_in_range(list, again),
                           smt_eq(smt_nth(list, first), smt_nth(list, again)));
  for_elements(query, set, list,
               SMT_OR(fewer, smt_not(smt_in_range(list, i)),
                      smt_eq(smt_position(smt_nth(list, i), list), i)));
  return SMT_AND(smt_le(size_of(set), length), smt_implies(fewer, repeats));
}

// What the operands of a set say of its size, or NULL.
static Z3_ast size_by_operands(Query *query, Term set) {
  const Term *args = set->args;
  switch (set->kind) {
  case TERM_UNION: {
    Term rest = theory_apply(TERM_UNION, args + 1, set->count - 1);
    query_visit(query, rest, EITHER, 0);
    Z3_ast both = smt_add(size_of(args[0]), size_of(rest));
    return smt_eq(size_of(set), smt_sub(both, overlap(query, args[0], rest)));
  }
  case TERM_INTER: return smt_eq(size_of(set), overlap(query, args[0], args[1]));
  case TERM_MINUS:
    return smt_eq(size_of(set), smt_sub(size_of(args[0]), overlap(query, args[0], args[1])));
  case TERM_SET: return size_of_members(query, set);
  case TERM_KEYS:
    if (args[0]->kind != TERM_MAP) return NULL;
    return smt_le(size_of(set), smt_len(translate(args[0]->args[0])));
  default: return NULL;
  }
}

static void describe_size(Query *query, Term set) {
  Term size = term_size(set);
  bool is_atom = size->kind == TERM_SIZE && size->args[0] == set;
  if (is_atom || !query_omits(query))
    describe_region(query, set, (Region){.set = set}, size_of(set));
  if (!is_atom) query_visit(query, size, EITHER, 0);
  Z3_ast axiom = is_atom ? size_by_operands(query, set) : smt_eq(size_of(set), translate(size));
  if (axiom) query_add(query, set, axiom);
}

// Names the set without the items that the query asks it for, so that its size counts those.
static void count_members(Query *query, Terms memberships, Term set) {
  SCRATCH(items);
  EACH (test, memberships)
    if ((*test)->args[1] == set) PUSH(&items, (*test)->args[0]);
  if (items.count > COUNTED_MEMBERS) {
    query->bound = "a set has more known members than the solver counts";
    items.count = COUNTED_MEMBERS;
  }
  query_visit(query, term_minus(set, set_literal(items.items, items.count)), EITHER, 0);
}

// A set of Ints is no larger than the span from its least member to its greatest, and smaller if it
// has a hole; in any other set, `least` is a member that is no Int. Of the Nats up to its size, any
// set lacks one.
static void describe_extremes(Query *query, Term set) {
  Z3_ast handle = translate(set), size = size_of(set), one = smt_int(1);
  Z3_ast least = SMT_CALL("least", TYPE_ANY, handle), last = SMT_CALL("greatest", TYPE_ANY, handle);
  Z3_ast span = smt_add(smt_sub(smt_as(TYPE_INT, last), smt_as(TYPE_INT, least)), one);
  Z3_ast within =
      smt_implies(smt_is(TYPE_INT, least), SMT_AND(smt_is(TYPE_INT, last), smt_le(size, span)));
  query_add(query, set,
            SMT_OR(smt_le(size, one), SMT_AND(smt_has(least, handle), smt_has(last, handle),
                                              smt_not(smt_eq(least, last)), within)));
  Z3_ast v = any_value(), number = smt_as(TYPE_INT, v);
  Z3_ast is_hole =
      SMT_AND(smt_is(TYPE_INT, least), smt_is(TYPE_INT, v), smt_not(smt_has(v, handle)),
              smt_between(smt_as(TYPE_INT, least), number, smt_as(TYPE_INT, last)));
  for_values(query, set, AST_ARRAY(smt_has(v, handle)),
             SMT_OR(smt_le(size, one), smt_not(is_hole), smt_not(smt_le(span, size))));
  if (!query->needs_indices) return;
  Term gap = skolem_variable(set), from_zero = term_le(term_int(0), gap);
  Term low = term_and(from_zero, term_le(gap, term_size(set)));
  query_assert(query, term_and(low, term_not(term_has(gap, set))), 0);
}

static bool is_combination(Term set) {
  return set->kind == TERM_UNION || set->kind == TERM_INTER || set->kind == TERM_MINUS;
}

// Whether a set includes the region whose members are in just those `atoms` whose bits are set.
static bool includes(Term set, Terms atoms, unsigned region) {
  for (size_t i = 0; i < atoms.count; i++)
    if (atoms.items[i] == set) return region >> i & 1;
  if (!is_combination(set)) return false; // it is empty
  bool result = includes(set->args[0], atoms, region);
  for (uint32_t i = 1; i < set->count; i++) {
    bool next = includes(set->args[i], atoms, region);
    result = set->kind == TERM_UNION ? result || next : result && next == (set->kind == TERM_INTER);
  }
  return result;
}

static Z3_ast venn_region(Query *query, Terms atoms, unsigned region) {
  Z3_ast size = SMT_CALL("region", TYPE_INT, smt_int(region));
  Z3_ast member = SMT_CALL("in_region", TYPE_ANY, smt_int(region)), zero = smt_int(0);
  Z3_ast places[VENN_SETS];
  for (size_t i = 0; i < atoms.count; i++) {
    Z3_ast in = smt_has(member, translate(atoms.items[i]));
    places[i] = region >> i & 1 ? in : smt_not(in);
  }
  PUSH(&query->root.axioms,
       SMT_AND(smt_le(zero, size),
               SMT_OR(smt_le(size, zero), Z3(mk_and, (unsigned)atoms.count, places))));
  return size;
}

// Each size is a sum over the Venn diagram of the sets that are no combination of others.
static void describe_diagram(Query *query, Terms sets) {
  SCRATCH(atoms);
  EACH (set, sets)
    if (!is_combination(*set) && !is_written_empty(*set)) PUSH(&atoms, *set);
  if (atoms.count > VENN_SETS) query->bound = "a query has more sets than the solver divides";
  if (atoms.count < 3 || atoms.count > VENN_SETS) return;
  query->approximate = true;
  if (!query->strategy.eager) return;
  Z3_ast regions[1U << VENN_SETS] = {0};
  for (unsigned r = 1; r < 1U << atoms.count; r++) regions[r] = venn_region(query, atoms, r);
  EACH (set, sets) {
    if (node_of(*set)->size > COPIED_NODES) continue;
    Z3_ast total = smt_int(0);
    for (unsigned r = 1; r < 1U << atoms.count; r++)
      if (includes(*set, atoms, r)) total = smt_add(total, regions[r]);
    query_add(query, *set, smt_eq(size_of(*set), total));
  }
}

static void compare_sizes(Query *query, const Scope *scope) {
  Terms sized = scope->sized, memberships = scope->memberships;
  if (sized.count > COMPARED_SIZES) {
    query->bound = "a query has more sizes of sets than the solver compares";
    sized.count = COMPARED_SIZES;
  }
  describe_diagram(query, scope->sets);
  for (size_t i = 0; i < sized.count; i++) {
    describe_extremes(query, sized.items[i]);
    count_members(query, memberships, sized.items[i]);
    for (size_t j = 0; j < i; j++) overlap(query, sized.items[i], sized.items[j]);
  }
}

// A set that the query takes no size of may still equal one that it does, so all get their axioms.
void finish_sets(Query *query, Scope *scope) {
  if (!query->has_sizes) return;
  if (scope == &query->root && !query_omits(query)) compare_sizes(query, scope);
  for (size_t i = 0; i < scope->sets.count; i++) describe_size(query, scope->sets.items[i]);
}
