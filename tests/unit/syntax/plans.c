// Matching plans.
#include "support.h"

static const char predicates[] = "pred p(x; v) { v == x } pred q(x, lo, hi; v) { v == x }";

static void write_pattern(Text *text, const Pattern *pattern) {
  static const char *const kinds[] = {"", "?", "list", "cons", "before", "after", "plus", "minus"};
  text_add(text, kinds[pattern->kind]);
  if (pattern->count) text_add(text, "(");
  for (size_t i = 0; i < pattern->count; i++) {
    if (i) text_add(text, ", ");
    write_pattern(text, &pattern->parts[i]);
  }
  if (pattern->kind > PATTERN_CONS) text_add(text, ", ");
  if (pattern->kind == PATTERN_BIND)
    text_add(text, pattern->expr->name);
  else if (pattern->kind != PATTERN_LIST && pattern->kind != PATTERN_CONS)
    text_add(text, span_text(pattern->expr->span));
  if (pattern->count) text_add(text, ")");
}

static void write_plan(Text *text, const Plan *step) {
  for (; step; step = step->next) {
    size_t patterns = step->kind == PLAN_EQUATION ? 1 : step->patterns ? step->conjunct->count : 0;
    if (step->known)
      text_printf(text, step->kind == PLAN_IF ? "if %s " : "%s ->", span_text(step->known->span));
    else if (patterns)
      text_add(text, step->conjunct->name);
    else if (step->conjunct->count && step->conjunct->args[0]->name &&
             step->conjunct->args[0]->name[1] == '_')
      text_printf(text, "%s == %s", step->conjunct->args[0]->name,
                  span_text(step->conjunct->args[1]->span));
    else if (!step->branch_count)
      text_add(text, span_text(step->conjunct->span));
    for (size_t i = 0; i < patterns; i++) {
      text_add(text, " ");
      write_pattern(text, &step->patterns[i]);
    }
    for (size_t i = 0; i < step->branch_count; i++) {
      text_add(text, "{");
      write_plan(text, step->branches[i]);
      text_add(text, "}");
    }
    if (step->next) text_add(text, "; ");
  }
}

static const char *plan_shown(const Plan *plan) {
  Text text = {0};
  write_plan(&text, plan);
  return text_string(&text);
}

static const Plan *plan_of(const char *assertion) {
  return last_decl(format("%s fun f(x, y) requires %s {}", predicates, assertion))
      ->specs.items[0]
      .requires.plan;
}

static void expect_plans(const char *cases[][2], size_t count) {
  for (size_t i = 0; i < count; i++)
    cr_expect_str_eq(plan_shown(plan_of(cases[i][0])), cases[i][1]);
}

Test(plans, order) {
  const char *cases[][2] = {
      {"emp", ""},
      {"x |-> #a ** y > 0 ** y |-> #a", "Cell x ?#a; y > 0; Cell y #a"},
      {"#b > 0 ** #a |-> #b ** x |-> #a ** y > 0", "Cell x ?#a; Cell #a ?#b; #b > 0; y > 0"},
      {"anyheap ** x |-> 1", "Cell x 1; anyheap"},
      {"#a == 1 ** x |-> #a", "Cell x ?#a; #a == 1"},
      {"#a == y ** #a |-> #a", "y -> ?#a; Cell #a #a"},
      {"#a > 0 && y == #a", "y -> ?#a; #a > 0"},
      {"x > 0 && y > 0 ** (x ? y ** y : emp)", "x > 0 && y > 0; x ? y ** y : emp"},
      {"exists (#a) x |-> #a ** #a > 0", "Cell x ?#a; #a > 0"},
  };
  expect_plans(cases, COUNT_OF(cases));
}

Test(plans, patterns) {
  const char *cases[][2] = {
      {"x == [#a, #a + 1, #b :: #c]", "x -> list(?#a, #a + 1, cons(?#b, ?#c))"},
      {"y ++ #a ++ [1] == x", "x -> after(before(?#a, [1]), y)"},
      {"x |-> 1 + #a + y - 2", "Cell x minus(plus(plus(?#a, 1), y), 2)"},
      {"x |-> [len(#a), #a]", "Cell x list(?#_4, ?#a); #_4 == len(#a)"},
      {"x |-> [#a + #b, #b]", "Cell x list(?#_5, ?#b); #a + #b -> plus(?#a, #b)"},
  };
  expect_plans(cases, COUNT_OF(cases));
}

Test(plans, open_ins_are_the_last_resort) {
  const char *cases[][2] = {
      {"q(x, #lo, #hi; #v) ** #hi == 9", "9 -> ?#hi; q x ?#lo #hi ?#v"},
      {"q(x, #a, 0; 1) ** q(y, #b, 0; #a)", "q y ?#b 0 ?#a; q x #a 0 1"},
      {"q(x, #a, #a + 1; 0)", "q x ?#a ?#_4 0; #_4 == #a + 1"},
      {"(y ==> #a > 0) ** q(x, #a, 0; 0)", "q x ?#a 0 0; y ==> #a > 0"},
  };
  expect_plans(cases, COUNT_OF(cases));
}

Test(plans, branches) {
  const char *cases[][2] = {
      {"x |-> 1 ** y == 1 \\/ x == null", "{y == 1; Cell x 1}{x == null}"},
      {"#a > 0 ** (y ? #a == 1 : x |-> #a)", "if y {1 -> ?#a; #a > 0}{Cell x ?#a; #a > 0}"},
      {"(y ==> (x |-> #a ** #a > 0)) ** y |-> 1", "Cell y 1; if y {Cell x ?#a; #a > 0}{}"},
      {"(y ==> #a > 0) ** x |-> #a", "Cell x ?#a; y ==> #a > 0"},
      {"(x |-> #a ** #b > 0 \\/ #a == 0) ** #a |-> #b",
       "{Cell x ?#a; Cell #a ?#b; #b > 0}{0 -> ?#a; Cell #a ?#b}"},
  };
  expect_plans(cases, COUNT_OF(cases));
}

Test(plans, branches_share_their_tail) {
  const Plan *plan = plan_of("(x |-> #a ** #own == 1 \\/ #a == 2) ** #a |-> 3");
  cr_expect_not_null(plan->branches[1]->next);
  cr_expect_eq(plan->branches[0]->next->next, plan->branches[1]->next);
}

Test(plans, a_predicate_learns_its_outs_in_each_case) {
  const Decl *list = last_decl("pred list(x; vs) { vs == [] ** x == null \\/ vs == #v :: #r ** x "
                               "|-> [#v, #n] ** list(#n; #r) }");
  cr_expect_str_eq(plan_shown(list->definition.plan),
                   "{x == null; [] -> ?vs}{Cell x list(?#v, ?#n); list #n ?#r; #v :: #r -> ?vs}");
  EXPECT_HOLDS(errors_in("pred p(x; v) { v == 1 \\/ x == 2 }"),
               "1:26 Unlearnable: the out-parameter `v`");
  EXPECT_HOLDS(errors_in("pred p(x; v) { (x ==> v == 1) ** anyheap }"), "the out-parameter `v`");
}

Test(plans, what_cannot_be_learned) {
  const char *clauses[] = {"requires #k * 2 == x",
                           "requires #k + #k == x",
                           "requires 1 - #k == x",
                           "requires #k |-> 1",
                           "requires p(#k; 1)",
                           "requires q(x, #k + 1, 0; 0)",
                           "ensures q(x, #k, 0; 0)",
                           "requires #k == 1 || #k == 2",
                           "requires #k ==> x |-> #k",
                           "requires (x ==> #k == 1) ** #k > 0",
                           "requires x |-> [#a, #k * #a]",
                           "requires #k |-> #a ** #a > 0"};
  for (size_t i = 0; i < COUNT_OF(clauses); i++)
    EXPECT_HOLDS(errors_in(format("%s fun f(x) %s {}", predicates, clauses[i])),
                 "`#k` cannot be learned");
  EXPECT_HOLDS(
      errors_in(format("%s fun f(x) { while (x) invariant q(x, #k, 0; 0) {} }", predicates)),
      "`#k` cannot be learned");
}

Test(plans, what_is_only_produced_needs_none) {
  const Spec *spec =
      last_decl("extern fun f(x) under requires x |-> #v ensures #a |-> #b * #v;")->specs.items;
  cr_expect(spec->kind == SPEC_UNDER && spec->requires.plan && !spec->ensures.plan);
  cr_expect_eq(spec->ensures.binds.count, 2);
}

static size_t draw(uint64_t *seed, size_t bound) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (size_t)(*seed >> 33) % bound;
}

// In a form, `V` is a variable, `T` a term and `A` an assertion.
static void write_random(Text *text, uint64_t *seed, char sort, size_t depth) {
  static const char *const variables[] = {"x", "x", "#a", "#b", "#c", "out"};
  static const char *const terms[] = {"V",      "V",       "V",      "V",       "1",
                                      "[V, T]", "(T + V)", "len(V)", "(V :: T)"};
  static const char *const assertions[] = {
      "V |-> T",           "x |-> T",   "T == T",      "V > 0",
      "q(V, V, T; T)",     "anyheap",   "(A ** A)",    "(A ** A ** A)",
      "(A \\/ A)",         "(V ==> A)", "(V ? A : A)", "(exists (#a) A)",
      "(V == T && T == V)"};
  const char *form = sort == 'V'   ? variables[draw(seed, COUNT_OF(variables))]
                     : sort == 'T' ? terms[draw(seed, depth ? COUNT_OF(terms) : 5)]
                                   : assertions[draw(seed, depth ? COUNT_OF(assertions) : 6)];
  for (; *form; form++) {
    if (strchr("VTA", *form))
      write_random(text, seed, *form, depth ? depth - 1 : 0);
    else
      text_add_bytes(text, form, 1);
  }
}

static bool loads_and_passes(const char *declaration, const char *const parts[3], size_t first) {
  const char *assertion =
      format("%s ** %s ** %s", parts[first], parts[(first + 2) % 3], parts[(first + 1) % 3]);
  const char *text =
      format("%s %s %s %s", predicates, declaration, assertion, *declaration == 'f' ? "{}" : "}");
  return !*errors_in(text) && accepted(text);
}

Test(plans, random_assertions_pass_the_audit_in_any_order) {
  enum { ROUNDS = 2000 };
  uint64_t seed = 1;
  size_t planned = 0;
  for (size_t round = 0; round < ROUNDS; round++) {
    const char *declaration = round % 2 ? "pred r(x; out) {" : "fun f(x, out) requires";
    const char *parts[3];
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
      Text text = {0};
      write_random(&text, &seed, 'A', 2);
      parts[i] = text_string(&text);
    }
    bool loads = loads_and_passes(declaration, parts, 0);
    for (size_t first = 1; first < COUNT_OF(parts); first++)
      cr_assert_eq(loads_and_passes(declaration, parts, first), loads, "%s ** %s ** %s", parts[0],
                   parts[1], parts[2]);
    planned += loads;
  }
  cr_expect(planned > ROUNDS / 10 && planned < ROUNDS * 9 / 10, "%zu were planned", planned);
}

Test(plans, repeated_tests) {
  const char *cases[][2] = {
      {"(y ==> x |-> #a) ** (y ==> #a > 0)", "if y {Cell x ?#a; #a > 0}{}"},
      {"(y ==> #b > 0) ** (y ==> #a |-> #b) ** (!y ? emp : x |-> #a)",
       "if y {Cell x ?#a; Cell #a ?#b; #b > 0}{}"},
      {"(x != null ==> x |-> #a) ** (null == x || #a > 0)", "if x != null {Cell x ?#a; #a > 0}{}"},
      {"(x < y ==> #a == 1) ** (y <= x ==> #a == 2) ** #a > 0",
       "if x < y {1 -> ?#a; #a > 0}{2 -> ?#a; #a > 0}"},
      {"(x == null \\/ x |-> #a) ** (x != null ==> #a > 0)",
       "{x == null}{Cell x ?#a; x != null ==> #a > 0}"},
      {"(x < y ==> #a == 1) ** (x > y ==> #a == 2)",
       "if x < y {1 -> ?#a; x > y ==> #a == 2}{if x > y {2 -> ?#a}{}}"},
  };
  expect_plans(cases, COUNT_OF(cases));
}
