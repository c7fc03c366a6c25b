// The constructors and the path condition, against evaluation on random terms.
#include "base/text.h"
#include "logic/smt.h"
#include "naive.h"

static Term any_term(int depth) { return build(random_expression(draw_type(TYPE_BOOL), depth)); }

Test(constructors, keep_the_value) {
  for (uint64_t seed = 0; seed < trials(20000); seed++) {
    begin(seed);
    Term expression = random_expression(draw_type(TYPE_BOOL), 2 + (int)(seed % 4));
    Term term = build(expression);
    REQUIRE(build(expression) == term, "%s is not shared", show(term));
    for (int i = 0; i < 4; i++) {
      World world = random_world();
      Value expected = value_in(expression, &world), value = value_in(term, &world);
      REQUIRE(value_equal(expected, value), "%s is %s, not %s, where %s", show(term),
              value_show(value), value_show(expected), show_world(&world));
      REQUIRE(term->type == TYPE_ANY || term->type == value.type, "%s has another type",
              show(term));
    }
  }
}

Test(constructors, commute_with_substitution) {
  for (uint64_t seed = 0; seed < trials(10000); seed++) {
    begin(seed);
    Term term = any_term(4);
    World world = random_world(), changed = world;
    Map replacements = NULL;
    for (size_t i = 0; i < VARIABLES; i++) {
      if (draw(2)) continue;
      Term replacement = build(random_expression(variables[i]->type, 1));
      replacements = map_put(replacements, variables[i]->id, replacement);
      changed.values[i] = value_in(replacement, &world);
    }
    Term result = term_substitute(term, replacements);
    REQUIRE(value_equal(value_in(result, &world), value_in(term, &changed)), "%s became %s",
            show(term), show(result));
  }
}

// A random fact that holds in the world. Equations seldom would, unless they were sought.
static Term true_fact(const World *world) {
  bool sought = draw(2);
  for (;;) {
    Term fact = build(random_expression(TYPE_BOOL, 1 + (int)draw(3)));
    if (holds_in(fact, world)) return fact;
    if (!sought) return term_not(fact);
  }
}

// A path condition, and the facts that it was given.
typedef struct {
  const Pc *pc;
  Term given;
  Map keys;
} Path;

static Path add_key(Path path, const World *world) {
  Term key = build(random_expression(draw(4) ? TYPE_INT : TYPE_ANY, (int)draw(2)));
  Map others = NULL;
  MapEntries keys = map_entries(path.keys);
  EACH (other, keys) {
    Term differs = term_ne(key, other->value);
    if (!holds_in(differs, world)) continue;
    others = map_put(others, other->key, other->value);
    path.given = term_and(path.given, differs);
  }
  return (Path){pc_assume_apart(path.pc, key, others), path.given,
                map_put(path.keys, key->id, key)};
}

static Path add_fact(Path path, Term fact) {
  return (Path){pc_assume(path.pc, fact), term_and(path.given, fact), path.keys};
}

static Path grow(Path path, const World *world, int64_t steps) {
  while (steps--) path = draw(6) ? add_fact(path, true_fact(world)) : add_key(path, world);
  return path;
}

static Path random_path(const World *world, int64_t steps) {
  return grow((Path){pc_true(), term_bool(true), NULL}, world, steps);
}

static Term all_facts(const Pc *pc) {
  Terms facts = pc_facts(pc), apart = pc_apart_facts(pc);
  return term_and(term_all(facts.items, facts.count), term_all(apart.items, apart.count));
}

// Everything that the path condition says is true in the world.
static void check_sound(uint64_t seed, Path path, const World *world, Effort effort) {
  REQUIRE(path.pc, "%s is refuted, but %s", show(path.given), show_world(world));
  REQUIRE(holds_in(all_facts(path.pc), world), "%s gave %s, but %s", show(path.given),
          show(all_facts(path.pc)), show_world(world));
  for (int i = 0; i < 4; i++) {
    Term term = any_term(1 + i), normal = pc_simplify(path.pc, term), fact = true_fact(world);
    REQUIRE(value_equal(value_in(term, world), value_in(normal, world)),
            "under %s, %s became %s, but %s", show(path.given), show(term), show(normal),
            show_world(world));
    REQUIRE(pc_admits(path.pc, fact, effort) != IMPOSSIBLE, "%s refutes %s, but %s",
            show(path.given), show(fact), show_world(world));
    int64_t number;
    REQUIRE(!pc_fixes(path.pc, term, effort, &number) || value_in(term, world).small == number,
            "%s fixes %s", show(path.given), show(term));
  }
}

// Nearby worlds of the normal form, with the solved variables put back, satisfy what was given.
static size_t check_complete(uint64_t seed, Path path, const World *world) {
  Term facts = all_facts(path.pc);
  Map free = term_variables(facts, NULL);
  size_t solutions = 0;
  for (int attempt = 0; attempt < 6; attempt++) {
    World near = *world, other = random_world(), solved;
    for (size_t i = 0; i < VARIABLES; i++)
      if (!draw(4)) near.values[i] = other.values[i];
    for (size_t i = 0; i < VARIABLES; i++) {
      Term normal = pc_simplify(path.pc, variables[i]);
      REQUIRE(normal == variables[i] || !map_get(free, variables[i]->id), "%s is solved, and in %s",
              show(variables[i]), show(facts));
      solved.values[i] = value_in(normal, &near);
    }
    if (!holds_in(facts, &near)) continue;
    solutions++;
    REQUIRE(holds_in(path.given, &solved), "%s became the weaker %s: %s", show(path.given),
            show(facts), show_world(&solved));
  }
  return solutions;
}

Test(path_conditions, are_equivalent_to_their_facts) {
  size_t solutions = 0;
  for (uint64_t seed = 0; seed < trials(6000); seed++) {
    begin(seed);
    World world = random_world();
    Path path = random_path(&world, 1 + (int64_t)(seed % 16));
    check_sound(seed, path, &world, EFFORT_QUICK);
    solutions += check_complete(seed, path, &world);
  }
  cr_assert_gt(solutions, 6000);
}

// Small numbers, and those at which machine words overflow.
static Term coefficient(Type type, bool extreme) {
  static const int64_t edges[] = {INT64_MAX, INT64_MIN, INT64_MIN + 1, 1LL << 62, 3037000500};
  int64_t number = extreme && !draw(3) ? edges[draw(COUNT_OF(edges))] : draw(7) - 3;
  return term_constant(type == TYPE_INT ? value_int(number) : value_rat(number, 1 + draw(3)));
}

static Term random_sum(Type type, bool extreme) {
  Term sum = coefficient(type, extreme);
  for (int64_t count = 1 + draw(3); count--;) {
    Term atom = build(random_expression(type, 0));
    if (!draw(5)) atom = term_mul(atom, build(random_expression(type, 0)));
    if (!draw(8))
      atom = (type == TYPE_INT && draw(2) ? term_mod : term_div)(atom, coefficient(type, extreme));
    if (!draw(8)) atom = term_ite(term_le(atom, sum), sum, draw(2) ? atom : term_neg(atom));
    sum = term_add(sum, term_mul(coefficient(type, extreme), atom));
  }
  return sum;
}

// Bounds that the world only just meets, so that an error of one shows.
Test(path_conditions, keep_tight_bounds) {
  for (uint64_t seed = 0; seed < trials(4000); seed++) {
    begin(seed);
    World world = random_world();
    Type type = seed % 3 ? TYPE_INT : TYPE_RAT;
    Path path = random_path(&world, 0);
    for (int step = 0; step < 10; step++) {
      Term sum = random_sum(type, seed % 4 == 0);
      Term edge = term_constant(value_in(sum, &world)), fact;
      if (draw(3)) edge = term_add(edge, coefficient(type, false));
      fact = (draw(8) ? draw(2) ? term_le : term_lt : term_eq)(sum, edge);
      path = add_fact(path, holds_in(fact, &world) ? fact : term_not(fact));
      REQUIRE(path.pc && holds_in(all_facts(path.pc), &world), "%s is misread where %s",
              show(path.given), show_world(&world));
    }
    check_complete(seed, path, &world);
  }
}

// With every comparison between a few indices and lengths known, the conditional rewrites apply.
Test(path_conditions, resolve_list_operators) {
  for (uint64_t seed = 0; seed < trials(3000); seed++) {
    begin(seed);
    World world = random_world();
    Term marks[] = {
        term_int(0),  variables[0],           variables[1],           variables[2],
        variables[3], term_len(variables[4]), term_len(variables[5]), term_len(variables[6])};
    Path path = random_path(&world, 0);
    for (size_t i = 0; i < COUNT_OF(marks); i++)
      for (size_t j = 0; j < i; j++) {
        Term fact = draw(2) ? term_le(marks[i], marks[j]) : term_lt(marks[i], marks[j]);
        path = add_fact(path, holds_in(fact, &world) ? fact : term_not(fact));
      }
    for (int round = 0; round < 12; round++) {
      Term term = build(random_expression(draw(2) ? TYPE_LIST : TYPE_ANY, 2 + round % 3));
      if (round % 4 == 0) {
        Term list = term, middle = marks[draw(5)], next = term_add(middle, term_int(draw(2)));
        term =
            term_concat(term_slice(list, marks[draw(5)], middle), LIST_OF(term_nth(list, middle)));
        term = term_concat(term, term_slice(list, next, marks[draw(8)]));
      }
      Term normal = pc_simplify(path.pc, term);
      REQUIRE(value_equal(value_in(term, &world), value_in(normal, &world)),
              "%s became %s where %s", show(term), show(normal), show_world(&world));
    }
  }
}

Test(path_conditions, merge_into_their_disjunction) {
  size_t merges = 0;
  for (uint64_t seed = 0; seed < trials(4000); seed++) {
    begin(seed);
    World worlds[2] = {random_world()};
    Path base = random_path(&worlds[0], draw(4)), branches[2];
    Term test = true_fact(&worlds[0]), second = term_and(base.given, term_not(test));
    int attempts = 20;
    do worlds[1] = random_world();
    while (!holds_in(second, &worlds[1]) && --attempts);
    if (!attempts) continue;
    for (int i = 0; i < 2; i++) {
      branches[i] = grow(add_fact(base, i ? term_not(test) : test), &worlds[i], draw(4));
    }
    Path merged = {pc_merge(base.pc, test, branches[0].pc, branches[1].pc),
                   term_or(branches[0].given, branches[1].given), NULL};
    merges++;
    for (int i = 0; i < 2; i++) {
      check_sound(seed, merged, &worlds[i], EFFORT_QUICK);
      check_complete(seed, merged, &worlds[i]);
      Term term = any_term(2), kept = pc_simplify(merged.pc, pc_simplify(branches[i].pc, term));
      REQUIRE(value_equal(value_in(term, &worlds[i]), value_in(kept, &worlds[i])), "%s became %s",
              show(term), show(kept));
    }
  }
  cr_assert_gt(merges, 1000);
}

Test(path_conditions, stay_sound_with_the_solver) {
  for (uint64_t seed = 0; seed < trials(60); seed++) {
    begin(seed);
    World world = random_world();
    check_sound(seed, random_path(&world, 5), &world, seed % 2 ? EFFORT_FULL : EFFORT_BRANCH);
  }
}

// Types, Booleans and linear arithmetic, on which the solver's answer is exact.
static bool is_decidable(Term term) {
  if (term->type == TYPE_LIST || term->kind == TERM_FORALL || term->kind == TERM_APPLY ||
      term->kind == TERM_DEFINED)
    return false;
  if (term->kind == TERM_MUL && term->args[0]->kind != TERM_CONSTANT) return false;
  if ((term->kind == TERM_DIV || term->kind == TERM_MOD) && term->args[1]->kind != TERM_CONSTANT)
    return false;
  for (uint32_t i = 0; i < term->count; i++)
    if (!is_decidable(term->args[i])) return false;
  return true;
}

Test(path_conditions, agree_with_the_solver) {
  size_t counts[2] = {0};
  for (uint64_t seed = 0; seed < trials(20); seed++) {
    begin(seed);
    for (int round = 0; round < 30; round++) {
      Terms facts = {0};
      const Pc *pc = pc_true();
      Possibility answer = POSSIBLE;
      while (answer == POSSIBLE && facts.count < 8) {
        Term fact = build(random_expression(TYPE_BOOL, 1 + (int)draw(3)));
        if (!is_decidable(fact) || fact->kind == TERM_CONSTANT) continue;
        PUSH(&facts, draw(3) ? fact : term_not(fact));
        answer = pc_admits(pc, facts.items[facts.count - 1], EFFORT_FULL);
        pc = pc_assume(pc, facts.items[facts.count - 1]);
      }
      Possibility expected = smt_check(facts.items, facts.count, true);
      if (answer == UNDECIDED || expected == UNDECIDED) continue;
      REQUIRE(answer == expected, "%s is %spossible", show(term_all(facts.items, facts.count)),
              expected == IMPOSSIBLE ? "im" : "");
      counts[answer == POSSIBLE]++;
    }
  }
  cr_assert(counts[0] > 100 && counts[1] > 100);
}
