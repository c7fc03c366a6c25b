// Random terms over every operator of every theory, each drawn together with its value. Normal
// forms must keep that value, and neither a path condition nor the axioms may refute it.
#include "support.h"

#include "base/region.h"
#include "logic/theory.h"

#include <stdlib.h>

enum { VARIABLES = 2 };

typedef struct {
  Term term;
  Value value;
} Drawn;

static uint64_t state;
static Drawn variables[TYPE_ANY + 1][VARIABLES], member;
static Assignment assignment;

static uint32_t draw(uint32_t limit) {
  state = hash_combine(state, 1);
  return (uint32_t)(state >> 33) % limit;
}

static Value random_value(Type type, int depth) {
  static const Type types[] = {TYPE_NULL, TYPE_LIST, TYPE_SET, TYPE_MAP};
  if (type == TYPE_ANY) type = depth && !draw(4) ? types[draw(4)] : TYPE_INT;
  if (type == TYPE_BOOL) return value_bool(draw(2));
  if (type == TYPE_INT) return value_int((int64_t)draw(5) - !draw(4));
  if (type == TYPE_NULL) return value_null();
  Value parts[8];
  size_t count = draw(5);
  bool pairs = type == TYPE_LIST && depth && !draw(4);
  for (size_t i = 0; i < 2 * count; i++) {
    parts[i] = random_value(TYPE_ANY, depth > 1);
    if (pairs) parts[i] = VALUE_LIST(parts[i], random_value(TYPE_INT, 0));
  }
  return (type == TYPE_LIST ? value_list : type == TYPE_SET ? value_set : value_map)(parts, count);
}

static void start(uint64_t seed) {
  static const Type types[] = {TYPE_BOOL, TYPE_INT, TYPE_LIST, TYPE_SET, TYPE_MAP, TYPE_ANY};
  logic_allow_sets(true);
  logic_reset();
  state = seed;
  assignment = NULL;
  member = (Drawn){0};
  for (size_t t = 0; t < COUNT_OF(types); t++)
    for (Drawn *v = variables[types[t]]; v < variables[types[t]] + VARIABLES; v++) {
      *v = (Drawn){term_fresh(types[t], type_name(types[t])), random_value(types[t], 1 + !draw(3))};
      assignment = map_put(assignment, v->term->id, &v->value);
    }
}

static Drawn random_term(Type type, int depth);

static Drawn coerced(Type type, Drawn drawn) {
  bool fits = type == TYPE_ANY || type == drawn.value.type;
  return (Drawn){term_as(type, drawn.term), fits ? drawn.value : default_of(type)};
}

static Drawn operation(TermKind kind, int depth) {
  const Operator *op = operator_of(kind);
  size_t count = op->arity + ((op->traits & OPERATOR_VARIADIC) ? draw(op->arity ? 2 : 4) : 0);
  Term terms[4];
  Value values[4], value;
  for (size_t i = 0; i < count; i++) {
    Drawn operand = random_term(operand_type(op, i), depth - 1);
    terms[i] = operand.term;
    values[i] = operand.value;
  }
  cr_assert(theory_of_kind(kind)->evaluate(kind, values, count, &(size_t){0}, &value));
  return (Drawn){theory_apply(kind, terms, count), value};
}

// The body is drawn again for each member, from the same state.
static Drawn quantifier(int depth) {
  Drawn set = random_term(TYPE_SET, depth - 1), outer = member;
  uint64_t before = state;
  member = (Drawn){term_fresh(TYPE_ANY, "x"), value_null()};
  Term body = random_term(TYPE_BOOL, depth - 1).term;
  bool all = true;
  for (size_t i = 0; i < collection_size(set.value); i++) {
    state = before;
    member.value = collection_item(set.value, i);
    all &= random_term(TYPE_BOOL, depth - 1).value.boolean;
  }
  Term every = term_every(member.term, set.term, body);
  member = outer;
  return (Drawn){every, value_bool(all)};
}

static Drawn equation(int depth) {
  static const Type types[] = {TYPE_INT, TYPE_LIST, TYPE_SET, TYPE_SET, TYPE_MAP, TYPE_ANY};
  Type type = types[draw(COUNT_OF(types))];
  Drawn a = random_term(type, depth - 1), b = random_term(type, depth - 1);
  return (Drawn){term_eq(a.term, b.term), value_bool(value_equal(a.value, b.value))};
}

static Drawn random_term(Type type, int depth) {
  if (depth <= 0 || !draw(6)) {
    if (member.term && (type == TYPE_ANY || type == TYPE_INT) && draw(3))
      return coerced(type, member);
    if (draw(5)) return variables[type][draw(VARIABLES)];
    Value value = random_value(type, 1);
    return (Drawn){term_constant(value), value};
  }
  if (!draw(12)) {
    Drawn test = random_term(TYPE_BOOL, depth - 1), a = random_term(type, depth - 1);
    Drawn b = random_term(type, depth - 1);
    return (Drawn){term_ite(test.term, a.term, b.term), test.value.boolean ? a.value : b.value};
  }
  if (!draw(12)) return coerced(type, random_term(TYPE_ANY, depth));
  if (type == TYPE_BOOL && draw(2)) return (draw(3) ? equation : quantifier)(depth);
  for (;;) {
    TermKind kind = (TermKind)(TERM_LIST + draw(TERM_KEYS - TERM_LIST + 1));
    if (operator_of(kind)->result == type || (type == TYPE_ANY && !draw(8)))
      return operation(kind, depth);
  }
}

static Term has_its_value(Drawn drawn) { return term_eq(drawn.term, term_constant(drawn.value)); }

// Sizes and Booleans, and some whole values, so that an axiom that is false of them has no way out.
static Terms true_facts(uint64_t seed) {
  static const Type types[] = {TYPE_BOOL, TYPE_BOOL, TYPE_INT, TYPE_INT, TYPE_SET, TYPE_MAP};
  start(seed);
  Terms facts = {0};
  for (uint32_t i = 2 + draw(3); i--;)
    PUSH(&facts, has_its_value(random_term(types[draw(COUNT_OF(types))], 2 + (int)draw(2))));
  Map used = term_variables(term_list(facts.items, facts.count), NULL);
  for (Type type = TYPE_BOOL; type <= TYPE_ANY && seed % 2; type++)
    for (const Drawn *v = variables[type]; v < variables[type] + VARIABLES; v++)
      if (v->term && map_get(used, v->term->id) && draw(4)) PUSH(&facts, has_its_value(*v));
  return facts;
}

static uint64_t seeds(void) {
  const char *count = getenv("CSEV_SEEDS");
  return count ? strtoull(count, NULL, 10) : 10;
}

Test(theories, normal_forms_keep_the_value) {
  for (uint64_t seed = 1; seed <= 100 * seeds(); seed++) {
    RegionMark mark = region_mark();
    Terms facts = true_facts(seed);
    const Pc *pc = pc_assume(pc_true(), term_all(facts.items, facts.count));
    cr_assert_not_null(pc, "seed %lu", seed);
    Drawn drawn = random_term(seed % 2 ? TYPE_ANY : TYPE_BOOL, 4);
    Value value;
    cr_assert(term_evaluate(drawn.term, assignment, &value), "seed %lu", seed);
    cr_assert(value_equal(value, drawn.value), "seed %lu", seed);
    cr_assert_neq(pc_admits(pc, has_its_value(drawn), EFFORT_QUICK), IMPOSSIBLE, "seed %lu", seed);
    region_release(mark);
  }
}

Test(theories, axioms_hold_of_the_values) {
  for (uint64_t seed = 1; seed <= seeds(); seed++) {
    RegionMark mark = region_mark();
    Terms facts = true_facts(seed);
    cr_expect_neq(smt_check(facts.items, facts.count, true), IMPOSSIBLE, "seed %lu", seed);
    cr_expect(!smt_statistics().reason || !strstr(smt_statistics().reason, "error"), "seed %lu",
              seed);
    region_release(mark);
  }
}

Test(theories, most_solutions_are_found) {
  uint64_t found = 0;
  for (uint64_t seed = 1; seed <= seeds(); seed++) {
    RegionMark mark = region_mark();
    Terms facts = true_facts(2 * seed);
    const Pc *pc = pc_assume(pc_true(), term_all(facts.items, facts.count));
    found += pc_solve(pc, (Terms){0}, (Terms){0}, &(Values){0});
    region_release(mark);
  }
  cr_expect_geq(found * 100, seeds() * 80, "found %lu", found);
}
