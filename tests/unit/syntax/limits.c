// Large programs load, and one that passes a limit is refused.
#include "base/limits.h"

#include "base/region.h"
#include "support.h"

static void expect_loads(const char *text) {
  RegionMark mark = region_mark();
  cr_expect_str_empty(errors_in(text), "%.60s...\n%s", text, errors_in(text));
  region_release(mark);
}

static const char *nested(const char *open, const char *middle, const char *close, size_t depth) {
  return format("%s%s%s", repeated(open, "", depth), middle, repeated(close, "", depth));
}

static void chains(void) {
  enum { BELOW = LIMIT_TREE_HEIGHT - 5, ABOVE = LIMIT_TREE_HEIGHT + 5 };
  const char *forms[][4] = {{"fun f(x) { return ", "x", " + ", "; }"},
                            {"fun f(x) { return ", "x", " :: ", "; }"},
                            {"fun f(x) { return ", "x ? 1 :", " ", " 0; }"},
                            {"fun f(x) { return ", "!", "", "x; }"},
                            {"fun f(x) {", "if (x) {}", " else ", "}"}};
  for (size_t i = 0; i < COUNT_OF(forms); i++) {
    const char **form = forms[i];
    expect_loads(format("%s%s%s", form[0], repeated(form[1], form[2], BELOW), form[3]));
    EXPECT_HOLDS(errors_in(format("%s%s%s", form[0], repeated(form[1], form[2], ABOVE), form[3])),
                 "Limit: this chain");
  }
  EXPECT_HOLDS(errors_in(format("fun f(x) { return %sx; }", repeated("-", "", 1000000))),
               "Limit: this chain");
}

Test(limits, chains) { on_command_stack(chains); }

static void assertions(void) {
  enum { MANY = 10000 };
  const char *conjuncts[] = {"x + @ |-> #v@ ** #v@ is Int", "#v$ |-> #v@",
                             "(x == @ \\/ x + @ |-> #v@)", "#v@ == x && #w@ == #v@"};
  for (size_t i = 0; i < COUNT_OF(conjuncts); i++)
    expect_loads(
        format("fun f(x) requires %s ** #v%d == x {}", repeated(conjuncts[i], " ** ", MANY), MANY));
  expect_loads(format("pred p(x; v) { %s }", repeated("x == @ ** v == @", " \\/ ", MANY)));
  expect_loads(format("fun f(x) requires x == [%s] ** %s {}", repeated("#v@", ", ", MANY),
                      repeated("@ |-> #v@", " ** ", MANY)));
  const char *all = repeated("#v@", ", ", 40);
  EXPECT_HOLDS(errors_in(format("fun f(x) requires %s ** (x == [%s] \\/ x == [%s]) {}",
                                repeated("(x == @ \\/ #v@ == 1)", " ** ", 40), all, all)),
               "Limit: this assertion has too many cases");
}

Test(limits, long_assertions) { on_command_stack(assertions); }

Test(limits, nesting) {
  expect_loads(format("fun f(x) { return %s; }", nested("[", "x", "]", LIMIT_NESTING - 1)));
  expect_loads(format("fun f(x) { %s }", nested("while (x) {", "x := 1;", "}", LIMIT_NESTING - 1)));
  EXPECT_HOLDS(errors_in(format("fun f(x) { return %s; }", nested("(", "x", ")", LIMIT_NESTING))),
               "nest too deeply");
  EXPECT_HOLDS(errors_in(format("fun f(x) { %s }", nested("ghost {", "", "}", LIMIT_NESTING))),
               "nest too deeply");
}

Test(limits, long_functions_and_long_call_chains) {
  enum { MANY = 100000 };
  expect_loads(
      format("fun f(%s) { %s }", repeated("p@", ", ", MANY), repeated("x@ := p@;", "\n", MANY)));
  const Program *program =
      accepted(format("%s fun f%d() { f1(); }", repeated("fun f@() { f$(); }", "\n", MANY), MANY));
  cr_assert_eq(program->groups.count, 2);
  cr_expect_eq(program->groups.items[0]->members.count, MANY);
}

Test(limits, numbers) {
  expect_loads(format("fun f() { return %s; }", repeated("9", "", LIMIT_NUMBER_BITS / 4)));
  EXPECT_HOLDS(
      errors_in(format("fun f() { return %s; }", repeated("9", "", LIMIT_NUMBER_BITS / 3))),
      "Limit: the number is too large");
}

Test(limits, size_of_the_tree) {
  EXPECT_HOLDS(
      errors_in(format("fun f() { return [%s]; }", repeated("0", ",", LIMIT_TREE_NODES + 1))),
      "Limit: the program is too large");
}

Test(limits, specifications_times_body) {
  EXPECT_HOLDS(errors_in(format("fun f() %s { %s }", repeated("ensures emp", " also ", 2000),
                                repeated("check true;", "", 2000))),
               "too many specifications");
}

Test(limits, errors) {
  const char *forms[] = {"fun f@() { g@(); }", "fun f@() { x = 1; }"};
  for (size_t i = 0; i < COUNT_OF(forms); i++) {
    size_t lines = 0;
    const char *errors = errors_in(repeated(forms[i], "\n", 1000));
    for (const char *at = errors; *at; at++) lines += *at == '\n';
    cr_expect_eq(lines, LIMIT_ERRORS + 1);
    EXPECT_HOLDS(errors, "the rest are not shown");
  }
}
