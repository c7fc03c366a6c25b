// Slots, scopes, the call graph, and what is refused.
#include "support.h"

static const char *slots_shown(const Decl *decl, Slots slots) {
  Text text = {0};
  EACH (slot, slots) text_printf(&text, "%s ", decl->slot_names.items[*slot]);
  return text_string(&text);
}

static const char *decls_shown(Decls decls) {
  Text text = {0};
  EACH (decl, decls) text_printf(&text, "%s ", (*decl)->name);
  return text_string(&text);
}

Test(names, refusals) {
  const char *cases[][2] = {
      {"fun f(x, x) {}", "1:10 Duplicate: duplicate parameter `x`"},
      {"pred p(x; x) { emp }", "Duplicate: duplicate parameter `x`"},
      {"fun f() {}\npred f() { emp }",
       "2:6 Duplicate: duplicate declaration: `f` is already a function, at test.cse:1"},
      {"fun free(x) {}", "`free` is already a memory action of the `linear` model"},
      {"pure len(x) { 0 }", "`len` is already a built-in function"},
      {"pred p() { exists (#a, #a) #a == 1 }", "duplicate variable `#a`"},
      {"fun f() { f(1); }", "Arity: `f` takes 0 arguments, but is given 1 argument"},
      {"fun f() { return len(1; 2); }", "Arity: `len` takes 1 argument"},
      {"pred p(x; v) { p(x, v) }", "Arity: `p` takes 1 argument before the `;` and 1 after it"},
      {"pred p(x; v) { v == x } fun f() { fold p(1; 1); }", "takes its in-arguments alone"},
      {"pred p(x) { (x, 1) |-> 1 }", "this form of `|->` is not part of the `linear` model"},
      {"pred p(x) { x |->{0.5} 1 }", "which has no permissions"},
      {"pred p(x) { x is Integer }", "unknown type `Integer`"},
      {"fun f(x) requires y > 0 { y := 1; }", "`y` is a local variable"},
      {"fun f(x) requires x |-> #val ensures x |-> val {}", "did you mean `#val`?"},
      {"fun f(x) requires ret > 0 {}", "`ret` is the result, and may stand only in `ensures`"},
      {"fun f(x) fails ret > 0 {}", "`ret` is the result"},
      {"fun f(x) ensures err == 1 {}", "`err` is the error value, and may stand only in `fails`"},
      {"fun f(x) { return ret; }", "`ret` is the result"},
      {"lemma l() ensures ret == null {}", "a lemma has no result"},
      {"fun f(x) { return old(x); }", "may stand in annotations only"},
      {"fun f(x) { y := 1; check old(y) == 1; }", "`old` takes a parameter"},
      {"fun f(x) { check old(x + 1) == 1; }", "`old` takes a parameter"},
      {"pure f(x) { old(x) }", "`old` has no meaning"},
      {"fun f(x) { assert forall (#i in 0..x) true; }",
       "the quantifier over `#i` may stand in annotations only"},
      {"pure g() { 1 } fun f() { return g(); }",
       "`g` is a pure function, and may stand in annotations only"},
      {"fun f(x) { assert x |-> 1; }", "`x |-> 1` is an assertion"},
      {"fun f(x) { assert x ==> emp; }", "`emp` is an assertion"},
      {"pred p(x) { !(x |-> 1) }", "is an assertion, and a value is needed here"},
      {"pred p(x) { (x ** x) ? emp : emp }", "between Booleans, write `&&`"},
      {"pred p(x) { forall (#i in 0..x) #i |-> 1 }", "is an assertion, and a value is needed here"},
      {"pure g(x) { x \\/ x }", "between Booleans, write `||`"},
      {"fun f(x) ensures lookup(x) == 1 {}",
       "`lookup` is a memory action, and code may not stand in an annotation"},
      {"fun f(x) { ghost { if (f(x)) {} } }", "`f` is a function, and code may not stand"},
      {"fun f(x) { while (x) decreases f(x) {} }", "code may not stand"},
      {"fun f(x) { ghost { if (x) {} else { x := 1; } } }",
       "an assignment is code, but a `ghost` block"},
      {"lemma l() ensures emp { assert true; }", "`assert` is code, but a lemma"},
      {"lemma l() ensures emp {} fun f() { l(); }", "`l` is a lemma, and is used by `apply`"},
      {"fun f() { apply f(); }", "`f` is a function, but a lemma is needed here"},
      {"fun f() { unfold Freed(1); }", "`Freed` is a resource, but a predicate is needed here"},
      {"fun f() under ensures emp {}", "`under` is allowed on `extern` functions only"},
      {"lemma l() exact ensures emp {}", "`exact` is allowed on `extern` functions only"},
      {"lemma l() fails true {}", "a lemma raises no error"},
      {"lemma l() {}", "needs a `requires` or an `ensures`"},
      {"lemma l() ensures emp also ensures emp {}", "no `also`"},
      {"pure g() fails true { 1 }", "a pure function raises no error"},
      {"pure g(x) requires x |-> 1 { 1 }", "owns no memory"},
      {"pure g(x) ensures x ==> anyheap { 1 }", "owns no memory"},
      {"pure g(x) ensures g(x) == 1 { 1 }",
       "Circular: the specification and the measure of `g` may not name `g`"},
      {"pure a(x) decreases b(x) { 1 } pure b(x) { c(x) } pure c(x) { a(x) }", "1:21 Circular"},
      {"pure a(x) requires b(x) { 1 } pure b(x) requires a(x) { 1 }", "1:50 Circular"},
      {"pred p(x) { emp } lemma l(x, y) requires p(x) decreases p(y) {}",
       "must be a conjunct of the lemma's `requires`"},
      {"pred p(x) { emp } lemma l(x) requires x ==> p(x) decreases p(x) {}", "must be a conjunct"},
      {"pred p(x) { emp } fun f(x) requires p(x) decreases p(x) {}",
       "only a lemma may have a predicate as its measure"},
      {"fun f(x) ensures x |-> #v { fold p(#v); } pred p(x) { emp }", "`#v` is not known here"},
      {"fun f(x) { if (x) { check x |-> #v; } ghost { if (#v) {} } }", "`#v` is not known here"},
      {"fun f(x) requires x |-> #v also requires emp { ghost { if (#v) {} } }",
       "every specification"},
      {"fun f(x) requires exists (#v) x |-> #v ensures #v > 0 {}", "`#v` cannot be learned"},
      {"fun f(x) ensures x |-> #v fails #v > 0 {}", "`#v` cannot be learned"},
      {"pure g(x) { #v }", "`#v` is not known here"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) EXPECT_HOLDS(errors_in(cases[i][0]), cases[i][1]);
}

Test(names, permissions) {
  need_model("frac");
  const char *refused[] = {"x |->{1} 0", "x |->{1 / 2} 0", "x |->{1.0 / 2} 0", "Cell(x, -1; 0)"};
  for (size_t i = 0; i < COUNT_OF(refused); i++)
    EXPECT_HOLDS(errors_in(format("model frac; pred p(x) { %s }", refused[i])), "Permission");
  const Expr *cell = last_decl("model frac; pred p(x) { x |-> 7 }")->definition.expr;
  cr_assert(cell->kind == EXPR_RESOURCE && cell->count == 3);
  cr_expect(value_equal(cell->args[1]->value, value_rat(1, 1)) &&
            value_equal(cell->args[2]->value, value_int(7)));
}

Test(names, binders_have_slots_of_their_own) {
  const Decl *f = last_decl(
      "fun f(x) requires x |-> #v ** (exists (#v) x + 1 |-> #v) ** forall (#v in 0..#v) #v > 0"
      " ensures x |-> #v ** ret == #w fails err == #w {}");
  const Spec *spec = f->specs.items;
  Expr **conjuncts = spec->requires.expr->args;
  Slot outer = conjuncts[0]->args[1]->slot, inner = conjuncts[1]->args[0]->args[1]->slot;
  cr_expect(outer != inner && conjuncts[2]->slot != outer && conjuncts[2]->slot != inner);
  cr_expect_eq(conjuncts[2]->args[1]->slot, outer);
  cr_expect_eq(conjuncts[2]->args[2]->args[0]->slot, conjuncts[2]->slot);
  cr_expect_str_eq(slots_shown(f, spec->requires.binds), "#v #v ");
  cr_expect_str_eq(slots_shown(f, spec->ensures.binds), "#w ");
  cr_expect_str_eq(slots_shown(f, spec->fails.binds), "#w ");
}

Test(names, each_specification_is_a_scope) {
  const Decl *f = last_decl("fun f(x) requires x |-> #v also requires emp {"
                            "  while (x) invariant x |-> #v ** #n == 1 decreases #n {"
                            "    check #c == #v; a := 1; while (a) { b, a := 2; }"
                            "  }"
                            "  check #c == #n ** old(x) == x;"
                            "}");
  const Stmt *loop = f->body.items[0];
  cr_expect_str_eq(slots_shown(f, loop->assertions[0].binds), "#n ");
  cr_expect_str_eq(slots_shown(f, loop->assertions[1].binds), "#v #n ");
  cr_expect_str_eq(slots_shown(f, f->body.items[1]->assertions[1].binds), "#c ");
  cr_expect_str_eq(slots_shown(f, loop->targets), "a b ");
  cr_expect_str_eq(slots_shown(f, loop->body.items[2]->targets), "b a ");
}

Test(names, a_measure_is_the_conjunct_itself) {
  const Decl *l = last_decl("pred p(x; v) { v == x } lemma l(x, y) requires p(x; #a) ** p(y + 1; "
                            "#b) decreases p(y + 1) {}");
  cr_expect_eq(l->decreases, l->specs.items[0].requires.expr->args[1]);
}

Test(names, groups_come_callees_first) {
  const Program *program =
      accepted("fun top() requires p() { odd(); odd(); out(); apply l(); }"
               "fun even() { odd(); } fun odd() { even(); self(); } fun self() { self(); }"
               "extern fun out() ensures emp; pred p() { k() } pure k() { true }"
               "lemma l() ensures p() {}");
  Text groups = {0};
  EACH (group, program->groups)
    text_printf(&groups, "%s%s", decls_shown((*group)->members), (*group)->recursive ? "* " : "/ ");
  cr_expect_str_eq(text_string(&groups), "self * even odd * out / k / p / l / top / ");
  const Decl *top = program_find(program, "top");
  cr_expect_str_eq(decls_shown(top->calls), "odd out ");
  cr_expect_str_eq(decls_shown(top->body_uses), "odd out l ");
  cr_expect_str_eq(decls_shown(top->contract_uses), "p ");
  cr_expect_null(program_find(program, "lookup"));
}
