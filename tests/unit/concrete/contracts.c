#include "harness.h"

// What checking says: the kind by which the contract is broken, or the name of its other state.
static const char *checked(const char *source, Witness input) {
  static const char *const names[] = {"unchecked", "kept", NULL, "inapplicable", "undecided"};
  Run run = run_source(source, input, (RunOptions){.check = true, .max_steps = 5000});
  cr_assert_neq(run.outcome, RUN_REFUSED, "%s", run.message);
  return run.contract == CONTRACT_BROKEN ? run.broken_kind : names[run.contract];
}

#define EXPECT(verdict, source, ...)                                                               \
  cr_expect_str_eq(checked(source, (Witness){__VA_ARGS__}), verdict, "%s on %s is %s", source,     \
                   #__VA_ARGS__, checked(source, (Witness){__VA_ARGS__}))

Test(contract, a_precondition_describes_the_whole_heap) {
  const char *source =
      "fun f(p) requires p |-> #v ensures p |-> #v ** ret == 1 { return lookup(p); }";
  EXPECT("kept", source, "f(4)", "4 |-> 1");
  EXPECT("Postcondition", source, "f(4)", "4 |-> 2");
  EXPECT("inapplicable", source, "f(4)", "emp");
  EXPECT("inapplicable", source, "f(4)", "4 |-> 1 ** 5 |-> 1");
  EXPECT("unchecked", "fun f() { skip; }", "f()");
}

Test(contract, leftovers_leak_unless_droppable_absorbed_or_after_an_error) {
  EXPECT("Leak", "fun f() ensures emp { new(); }", "f()");
  EXPECT("kept", "fun f() ensures emp { free(new()); }", "f()");
  EXPECT("kept", "pred any() { anyheap } fun f() ensures any() { new(); }", "f()");
  EXPECT("kept", "fun f() fails err == [\"Fail\", #v] { fail new(); }", "f()");
  EXPECT("Leak", "fun f() ensures anyheap ** false \\/ emp { new(); }", "f()");
}

Test(contract, faults_break_it_under_their_own_kind) {
  EXPECT("DivisionByZero", "fun f(n) ensures emp { return 1 / n; }", "f(0)");
  EXPECT("MissingResource", "fun f(p) fails anyheap { lookup(p); }", "f(0)");
  EXPECT("undecided", "fun f() ensures false { while (true) { skip; } }", "f()");
}

Test(contract, every_specification_that_applies_is_checked) {
  const char *source = "fun f(n) requires n > 0 ensures ret > 0 "
                       "also requires n > 5 ensures ret > 9 { return n; }";
  EXPECT("kept", source, "f(3)");
  EXPECT("Postcondition", source, "f(7)");
}

Test(contract, every_way_into_a_precondition_is_checked) {
  EXPECT("Postcondition", "fun f() requires #a == 1 \\/ #a == 2 ensures ret == #a { return 1; }",
         "f()");
  EXPECT("kept", "fun f() ensures (#a == 1 \\/ #a == 2) ** ret == 2 * #a { return 4; }", "f()");
}

Test(contract, cases_are_undone_when_a_later_conjunct_fails) {
  const char *source =
      "pred seg(x, y; n) { x == y ** n == 0 \\/ x |-> #z ** seg(#z, y; #m) ** n == #m + 1 }"
      "fun f(x) requires seg(x, x; #n) ensures seg(x, x; ret) { return 2; }";
  EXPECT("kept", source, "f(1)", "1 |-> 2 ** 2 |-> 1");
  EXPECT("Postcondition", source, "f(1)", "1 |-> 1");
}

Test(contract, predicates_are_least_fixed_points) {
  EXPECT("Postcondition", "pred p(n) { p(n) } fun f() ensures p(0) { skip; }", "f()");
  const char *idle = "pred p(n) { p(n) \\/ n == 1 } fun f(n) ensures p(n) { skip; }";
  EXPECT("kept", idle, "f(1)");
  EXPECT("Leak", "pred p(n) { p(n) \\/ n == 1 } fun f() ensures p(1) { new(); }", "f()");
  const char *even = "pred even(z; n) { n == z \\/ even(z; #m) ** n == #m + 2 }"
                     "fun f(n) ensures even(0; n) { skip; }";
  EXPECT("kept", even, "f(10)");
  EXPECT("undecided", even, "f(1000)");
  EXPECT("undecided", "pred up(n) { up(n + 1) } fun f() ensures up(0) { skip; }", "f()");
}

Test(contract, patterns_learn_their_variables) {
  const char *source = "lemma l(s) requires s == [0] ++ (#a + 1 :: #r) ** #r == #t ++ [9] "
                       "ensures #a == 4 ** #t == [7] { }";
  EXPECT("kept", source, "l([0, 5, 7, 9])");
  EXPECT("Postcondition", source, "l([0, 5, 9])");
  EXPECT("inapplicable", source, "l([0, 5.0, 7, 9])");
}

Test(contract, open_ins_come_from_the_heap_or_from_bindings) {
  const char *part =
      "model frac; lemma l(p) requires p |->{#q} #v ensures p |->{#q} #v ** #q < 1.0 { }";
  EXPECT("kept", part, "l(1)", "1 |->{0.5} 0");
  EXPECT("Postcondition", part, "l(1)", "1 |-> 0");
  const char *range =
      "pred above(x, low) { x > low } lemma l(x) requires above(x, #low) ensures x > 0 { }";
  EXPECT("undecided", range, "l(0)");
  EXPECT("Postcondition", range, "l(0)", .bindings = "#low=-1");
  EXPECT("inapplicable", range, "l(0)", .bindings = "#low=0");
  EXPECT("Postcondition",
         "pred above(x, low) { x > low } fun f(x) requires above(x, #low) "
         "also requires above(x, #low) ensures x > 0 { skip; }",
         "f(0)", .bindings = "#low=-1");
}

Test(contract, a_pure_function_is_undefined_outside_its_precondition) {
  const char *source = "pure half(n) requires n is Nat ensures 2 * ret == n { n / 2 }"
                       "pure loops(n) { loops(n) }"
                       "lemma l(n) ensures half(n) is Int { }"
                       "lemma m() ensures !(loops(0) is Int) { }"
                       "lemma q(s) ensures forall (#i in 0..2) s[#i] > 0 { }";
  EXPECT("kept", source, "half(4)");
  EXPECT("Postcondition", source, "half(3)");
  EXPECT("kept", source, "l(3)");
  EXPECT("Postcondition", source, "l(-2)");
  EXPECT("undecided", source, "m()");
  EXPECT("kept", source, "q([1, 2])");
  EXPECT("Postcondition", source, "q([1])");
}
