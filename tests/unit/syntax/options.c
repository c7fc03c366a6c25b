// The texts of `--call`, `--heap` and `--bind`.
#include "support.h"

static const char text[] =
    "pred p(x, lo) { emp } pure g() { 1 } fun f(a, b) requires p(a, #lo) ** p(b, #hi) {}";

Test(options, call) {
  const Program *program = accepted(text);
  Diagnostics diagnostics = {0};
  const Expr *call = parse_call(program, "f(-1, [len([]), 1.0 / 3.0])", &diagnostics);
  cr_assert(call && call->kind == EXPR_CALL && call->decl == program_find(program, "f") &&
            call->count == 2);
  cr_expect_eq(parse_call(program, "g()", &diagnostics)->kind, EXPR_CALL);
  const char *cases[][2] = {
      {"", "expected an expression, but found the end of the input"},
      {"f", "expected a call, such as `f()`"},
      {"f(1, 2", "1:7 Syntax: expected `)` or `,`"},
      {"f(1)", "`f` takes 2 arguments"},
      {"p(1, 2)", "`p` is a predicate, but a function is needed here"},
      {"f(x, 1)", "an input is made of constants"},
      {"f(new(), 1)", "an input is made of constants"},
      {"f(#lo, 1)", "not in an input"},
      {"f(1 |-> 2, 1)", "is an assertion"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    diagnostics = (Diagnostics){0};
    cr_expect_null(parse_call(program, cases[i][0], &diagnostics));
    EXPECT_HOLDS(shown(diagnostics), cases[i][1]);
  }
}

Test(options, heap) {
  const Program *program = accepted(text);
  Diagnostics diagnostics = {0};
  const Expr *heap = parse_heap(program, "1 |-> [2] ** (emp ** Freed(3))", &diagnostics);
  cr_assert(heap && heap->kind == EXPR_STAR && heap->count == 3 &&
            heap->args[2]->kind == EXPR_RESOURCE);
  const char *refused[] = {"true",     "anyheap",      "emp \\/ emp", "p(1, 2)",
                           "1 |-> #v", "true ==> emp", "Fred(1)"};
  for (size_t i = 0; i < COUNT_OF(refused); i++) {
    size_t before = diagnostics.count;
    cr_expect(!parse_heap(program, refused[i], &diagnostics) && diagnostics.count == before + 1,
              "%s", refused[i]);
  }
}

Test(options, bindings) {
  const Decl *f = last_decl(text);
  Diagnostics diagnostics = {0};
  Bindings bindings = {0};
  cr_expect(parse_bindings(f, "", &bindings, &diagnostics));
  cr_assert(parse_bindings(f, "#hi=9, #lo = -len([1])", &bindings, &diagnostics) &&
            bindings.count == 2);
  cr_expect_str_eq(f->slot_names.items[bindings.items[0].slot], "#hi");
  cr_expect_eq(bindings.items[0].value->value.small, 9);
  const char *cases[][2] = {
      {"#low=1", "no specification of `f` has a variable `#low`; did you mean `#lo`?"},
      {"#lo=1, #lo=2", "`#lo` is bound twice"},
      {"lo=1", "expected a logical variable"},
      {"#lo=#hi", "not in an input"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    diagnostics = (Diagnostics){0};
    cr_expect_not(parse_bindings(f, cases[i][0], &bindings, &diagnostics));
    EXPECT_HOLDS(shown(diagnostics), cases[i][1]);
  }
}
