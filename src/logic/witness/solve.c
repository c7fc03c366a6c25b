// Witnesses: find any solution of a path condition, then make it plain to read.
#include "base/tuning.h"
#include "logic/facts.h"
#include "logic/solve_problem.h"

// The numbers that an address should avoid.
typedef struct {
  Table taken, seen;
  int64_t next;
} Numbers;

static void take_value(Numbers *numbers, Value value) {
  if (value.type == TYPE_INT && !value.big)
    table_put(&numbers->taken, (uint64_t)value.small, numbers);
  for (size_t i = 0; i < value_width(value); i++) take_value(numbers, value_part(value, i));
}

// A comparison keeps its constant on either side, and `x < c` as `x <= c - 1`.
static void take_constants(Numbers *numbers, Term term) {
  if (term->kind == TERM_CONSTANT && term->type == TYPE_INT)
    for (int64_t near = -1; near <= 1; near++) {
      take_value(numbers, value_add(term->value, value_int(near)));
      take_value(numbers, value_sub(value_int(near), term->value));
    }
  if (!term->count || table_get(&numbers->seen, term->id)) return;
  table_put(&numbers->seen, term->id, term);
  for (size_t i = 0; i < term->count; i++) take_constants(numbers, term->args[i]);
}

static bool is_free(const Numbers *numbers, int64_t number) {
  return !table_get(&numbers->taken, (uint64_t)number);
}

static Value next_address(Numbers *numbers) {
  do numbers->next += WITNESS_STRIDE;
  while (!is_free(numbers, numbers->next));
  return value_int(numbers->next);
}

// Takes the values of the parts of `term` that no address goes into.
static void take_wanted(Numbers *numbers, Problem *problem, Term term) {
  if (term->kind == TERM_LIST) {
    for (size_t i = 0; i < term->count; i++) take_wanted(numbers, problem, term->args[i]);
    return;
  }
  MapEntries variables = map_entries(term_variables(term, NULL));
  EACH (entry, variables)
    if (problem_unknown(problem, entry->value)->is_address) return;
  Value value;
  if (problem_evaluate(problem, term, &value)) take_value(numbers, value);
}

static void separate_addresses(Problem *problem, Terms wanted) {
  Numbers numbers = {.next = WITNESS_ADDRESS - WITNESS_STRIDE};
  EACH (fact, problem->facts) take_constants(&numbers, *fact);
  EACH (term, wanted) take_wanted(&numbers, problem, *term);
  EACH (entry, problem->unknowns)
    if (!(*entry)->is_address) take_value(&numbers, (*entry)->value);
  EACH (entry, problem->unknowns) {
    Unknown *unknown = *entry;
    Value value = unknown->value;
    if (!unknown->is_address || value.type != TYPE_INT || value.big) continue;
    bool placed = value.small >= WITNESS_ADDRESS && is_free(&numbers, value.small);
    for (int i = 0; i < WITNESS_ADDRESS_TRIES && !placed; i++)
      placed = problem_try(problem, unknown, next_address(&numbers));
    // Its bounds keep it from the usual places, so look nearby.
    placed = placed || is_free(&numbers, value.small);
    for (int64_t i = 2; i < WITNESS_ADDRESS && !placed; i++) {
      Value near = value_add(value, value_int(i % 2 ? -(i / 2) : i / 2));
      placed = !near.big && is_free(&numbers, near.small) && problem_try(problem, unknown, near);
    }
    take_value(&numbers, unknown->value);
  }
}

// Replaces the value, or the item `at` of it, with the plainest that will do.
static bool simplify_place(Problem *problem, Unknown *unknown, const size_t *at) {
  const Value plain[] = {value_null(),       value_int(0),      value_int(1),    value_int(2),
                         value_int(3),       value_int(-1),     value_rat(0, 1), value_rat(1, 1),
                         value_str(""),      value_bool(false), value_str("a"),  value_str("b"),
                         value_list(NULL, 0)};
  Value whole = unknown->value, old = at ? list_items(whole)[*at] : whole;
  for (size_t i = 0; i < COUNT_OF(plain) && !value_equal(plain[i], old); i++)
    if (problem_try(problem, unknown, at ? list_update(whole, *at, plain[i]) : plain[i]))
      return true;
  return false;
}

// The search gives arbitrary values to what the facts leave open.
static void simplify_values(Problem *problem) {
  EACH (entry, problem->unknowns) {
    Unknown *unknown = *entry;
    if (unknown->is_address || simplify_place(problem, unknown, NULL)) continue;
    if (unknown->value.type != TYPE_LIST) continue;
    for (size_t i = 0; i < list_length(unknown->value) && i < SIMPLIFIED_ITEMS; i++)
      simplify_place(problem, unknown, &i);
  }
}

static void place_addresses(Problem *problem, const Pc *pc, Terms addresses) {
  Numbers numbers = {.next = WITNESS_ADDRESS - WITNESS_STRIDE};
  EACH (address, addresses) {
    Term term = pc_simplify(pc, *address);
    if (term->kind == TERM_AS) term = term->args[0];
    if (term->kind != TERM_VARIABLE || (term->type != TYPE_INT && term->type != TYPE_ANY)) continue;
    Unknown *unknown = problem_unknown(problem, term);
    if (!unknown->is_address) unknown->value = next_address(&numbers);
    unknown->is_address = true;
  }
}

static bool solve(Problem *problem, Terms wanted) {
  if (!solve_by_repair(problem)) {
    if (!solve_by_restarts(problem) && !solve_by_solver(problem)) return false;
    simplify_values(problem);
  }
  separate_addresses(problem, wanted);
  return true;
}

// Enough for all that was assumed apart to hold, and linear.
static bool keys_differ(Problem *problem, const Pc *pc) {
  Terms keys = slice_of_all(pc).keys;
  Table hashes = {0};
  EACH (key, keys) {
    Value value;
    if (!problem_evaluate(problem, *key, &value) || table_get(&hashes, value_hash(value)))
      return false;
    table_put(&hashes, value_hash(value), *key);
  }
  return true;
}

bool pc_solve(const Pc *pc, Terms wanted, Terms addresses, Values *values) {
  if (!pc) return false;
  Problem problem = {0};
  Terms facts = pc_facts(pc), normal = {0};
  place_addresses(&problem, pc, addresses);
  EACH (fact, facts) problem_add(&problem, *fact);
  EACH (term, wanted) PUSH(&normal, pc_simplify(pc, *term));
  if (!solve(&problem, normal)) return false;
  if (!keys_differ(&problem, pc)) {
    facts = pc_apart_facts(pc);
    EACH (fact, facts) problem_add(&problem, *fact);
    if (!solve(&problem, normal)) return false;
  }
  *values = (Values){0};
  EACH (term, normal) {
    Value value;
    if (!problem_evaluate(&problem, *term, &value)) return false;
    PUSH(values, value);
  }
  return true;
}
