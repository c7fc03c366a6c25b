// Random facts that hold of a random assignment: the solver must never call them impossible.
#include "support.h"

#include "base/region.h"
#include "base/table.h"

#include <stdlib.h>
#include <string.h>

static uint64_t state;
static Terms variables[TYPE_ANY + 1];

static unsigned below(size_t limit) {
  state = hash_combine(state, 1);
  return (unsigned)((state >> 20) % limit);
}

static Value random_value(Type type, int depth) {
  switch (type) {
  case TYPE_NULL: return value_null();
  case TYPE_BOOL: return value_bool(below(2));
  case TYPE_INT: return value_int((int64_t)below(7) - 2);
  case TYPE_RAT: return value_rat((int64_t)below(5) - 2, 2);
  case TYPE_STR: return value_str(below(2) ? "" : "a");
  case TYPE_ANY: return random_value(below(2) ? TYPE_INT : (Type)below(TYPE_SET), depth);
  default: break;
  }
  Value list = value_list(NULL, 0);
  for (unsigned n = depth ? below(4) : 0; n > 0; n--)
    list = list_cons(random_value(TYPE_ANY, depth - 1), list);
  return list;
}

static Term random_term(Type type, int depth);

static Term random_forall(int depth) {
  INT(index);
  Term from = random_term(TYPE_INT, 0), to = random_term(TYPE_INT, 1);
  PUSH(&variables[TYPE_INT], index);
  Term element = term_nth(random_term(TYPE_LIST, 1), term_add(index, random_term(TYPE_INT, 0)));
  Term measure = below(3) ? element : occurrences(element, random_term(TYPE_LIST, 1));
  Term test = term_le(measure, random_term(TYPE_INT, depth));
  Term body = term_or(test, random_term(TYPE_BOOL, depth));
  variables[TYPE_INT].count--;
  return term_forall(index, from, to, body);
}

// The operands are drawn in a fixed order, whatever the compiler's order of evaluation.
static Term random_operation(Type type, int depth) {
  static const char *const shapes[TYPE_ANY + 1][8] = {
      [TYPE_BOOL] = {"=aa", "=ll", "<ii", "<rr", "&bb", "mal", "F", "Ta"},
      [TYPE_INT] = {"+ii", "-ia", "*ii", "/ii", "%ii", "#l", "Sl", "Cal"},
      [TYPE_RAT] = {"+rr", "-rr", "*rr", "/rr", "+rr", "-rr", "+rr", "-ra"},
      [TYPE_LIST] = {"cll", ":al", "slii", "ulia", "rai", "Rl", "cal", "slii"},
      [TYPE_ANY] = {"nli", "nli", "nai", "?baa", "?bll", "?bii", "+ii", "cll"}};
  static const Type types[] = {
      ['a'] = TYPE_ANY, ['b'] = TYPE_BOOL, ['i'] = TYPE_INT, ['l'] = TYPE_LIST, ['r'] = TYPE_RAT};
  const char *shape = shapes[type][below(8)];
  Term x[3] = {0};
  for (int i = 0; shape[i + 1]; i++) x[i] = random_term(types[(int)shape[i + 1]], depth);
  switch (shape[0]) {
  case '=': return term_eq(x[0], x[1]);
  case '<': return term_lt(x[0], x[1]);
  case '&': return term_not(term_and(x[0], x[1]));
  case 'm': return term_member(x[0], x[1]);
  case 'F': return random_forall(depth);
  case 'T': return term_is((Type)below(TYPE_SET), x[0]);
  case '+': return term_add(x[0], x[1]);
  case '-': return term_sub(x[0], x[1]);
  case '*': return term_mul(x[0], x[1]);
  case '/': return term_div(x[0], x[1]);
  case '%': return term_mod(x[0], x[1]);
  case '#': return term_len(x[0]);
  case 'S': return term_as(TYPE_INT, (below(2) ? total : alternating)(x[0]));
  case 'C': return term_as(TYPE_INT, occurrences(x[0], x[1]));
  case 'R': return term_as(TYPE_LIST, reversed(x[0]));
  case 'c': return term_concat(x[0], x[1]);
  case ':': return term_cons(x[0], x[1]);
  case 's': return term_slice(x[0], x[1], x[2]);
  case 'u': return term_update(x[0], x[1], x[2]);
  case 'r': return term_repeat(x[0], x[1]);
  case 'n': return term_nth(x[0], x[1]);
  default: return term_ite(x[0], x[1], x[2]);
  }
}

static Term random_term(Type type, int depth) {
  if (depth > 0 && below(5)) return random_operation(type, depth - 1);
  if (!below(4)) return term_constant(random_value(type, 1));
  return variables[type].items[below(variables[type].count)];
}

static Terms true_facts(uint64_t seed) {
  reset_terms();
  state = seed;
  Assignment assignment = NULL;
  for (Type type = TYPE_BOOL; type <= TYPE_ANY; type++)
    for (variables[type] = (Terms){0}; logic_has_type(type) && variables[type].count < 2;) {
      Term variable = term_fresh(type, "x");
      Value value = random_value(type, 2);
      PUSH(&variables[type], variable);
      assignment = map_put(assignment, variable->id, duplicate(&value, sizeof value));
    }
  Terms facts = {0};
  for (int i = 0; i < 5; i++) {
    Term fact = random_term(TYPE_BOOL, 3);
    Value truth;
    if (term_evaluate(fact, assignment, &truth))
      PUSH(&facts, truth.boolean ? fact : term_not(fact));
  }
  return facts;
}

// CSEV_SEEDS asks for a longer run.
static uint64_t seeds(void) {
  const char *count = getenv("CSEV_SEEDS");
  return count ? strtoull(count, NULL, 10) : 40;
}

Test(random, facts_with_a_solution_are_never_impossible) {
  for (uint64_t seed = 1; seed <= seeds(); seed++) {
    Terms facts = true_facts(seed);
    cr_expect_neq(smt_check(facts.items, facts.count, true), IMPOSSIBLE, "seed %lu", seed);
    cr_expect(!smt_statistics().reason || !strstr(smt_statistics().reason, "error"), "seed %lu",
              seed);
  }
}

Test(random, most_solutions_are_found_and_all_are_real) {
  uint64_t found = 0;
  for (uint64_t seed = 1; seed <= seeds(); seed++) {
    Terms facts = true_facts(seed);
    Values values;
    const Pc *pc = pc_assume(pc_true(), term_all(facts.items, facts.count));
    cr_assert_not_null(pc, "seed %lu", seed);
    Terms wanted = {0};
    for (Type type = TYPE_BOOL; type <= TYPE_ANY; type++)
      EACH (variable, variables[type]) PUSH(&wanted, *variable);
    if (!pc_solve(pc, wanted, (Terms){0}, &values)) continue;
    found++;
    Assignment assignment = NULL;
    for (size_t i = 0; i < wanted.count; i++)
      assignment = map_put(assignment, wanted.items[i]->id, &values.items[i]);
    Value truth;
    EACH (fact, facts)
      cr_expect(!term_evaluate(*fact, assignment, &truth) || truth.boolean, "seed %lu", seed);
  }
  cr_expect_geq(found * 100, seeds() * 95, "found %lu", found);
}
