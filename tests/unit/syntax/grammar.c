// Precedence, the shape of the tree, and syntax errors.
#include "support.h"

// The source text, with brackets around every operator's application.
static const char *bracketed(const Expr *expr) {
  if (!expr->count) return span_text(expr->span);
  Text text = {0};
  uint32_t at = expr->span.begin;
  for (size_t i = 0; i < expr->count; i++) {
    text_add(&text, span_text((Span){expr->span.source, at, expr->args[i]->span.begin}));
    text_add(&text, bracketed(expr->args[i]));
    at = expr->args[i]->span.end;
  }
  return format("<%s%s>", text_string(&text),
                span_text((Span){expr->span.source, at, expr->span.end}));
}

Test(grammar, precedence) {
  const char *cases[][2] = {
      {"a - b - c * -a % b", "<<a-b>-<<c*<-a>>%b>>"},
      {"-a[b][0..c]", "<-<<a[b]>[0..c]>>"},
      {"a + 1 :: b ++ c == a", "<<<a+1>::<b++c>>==a>"},
      {"!a || b && c in a", "<<!a>||<b&&<cina>>>"},
      {"a + 1 is Int && b", "<<<a+1>is Int>&&b>"},
      {"a + 1 |-> b || c", "<<a+1>|-><b||c>>"},
      {"a ==> b ==> c |-> 1", "<a==><b==><c|->1>>>"},
      {"a ==> b ? c : a ? b : c ** a", "<<<a==>b>?c:<a?b:c>>**a>"},
      {"a ? b ** c : a ==> b", "<a?<b**c>:<a==>b>>"},
      {"a ** b ** c \\/ a \\/ b ** c", "<<a**b**c>\\/a\\/<b**c>>"},
      {"forall (#i in a..b) a ==> b ? c : a ** b", "<<forall (#i ina..b)<<a==>b>?c:a>>**b>"},
      {"a && exists (#i in 0..b) a || c", "<a&&<exists (#i in0..b)<a||c>>>"},
      {"a ** exists (#x) b ** c \\/ a", "<a**<exists (#x)<<b**c>\\/a>>>"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    cr_expect_str_eq(
        bracketed(last_decl(format("pred p(a, b, c) { %s }", cases[i][0]))->definition.expr),
        cases[i][1]);
}

Test(grammar, clauses_are_joined_and_have_defaults) {
  const Decl *f = last_decl(
      "fun f(x) requires x > 0 ** x < 9 ensures x == 1 \\/ x == 2 requires (x != 3 ** emp)"
      " also fails true also ensures true {}");
  cr_assert_eq(f->specs.count, 3);
  const Spec *specs = f->specs.items;
  cr_expect(specs[0].requires.expr->kind == EXPR_STAR && specs[0].requires.expr->count == 4);
  cr_expect(specs[0].has_requires && !specs[0].has_fails && !specs[0].fails.expr->value.boolean);
  cr_expect(!specs[1].has_requires && specs[1].has_fails &&
            specs[1].requires.expr->kind == EXPR_EMP);
  cr_expect(specs[1].ensures.expr->kind == EXPR_LITERAL && !specs[1].ensures.expr->value.boolean);
  cr_expect_str_eq(span_text(specs[2].span), "ensures true");
  cr_expect_eq(last_decl("fun f() requires true {}")->specs.items[0].ensures.expr->kind, EXPR_EMP);
}

Test(grammar, soft_keywords_and_built_ins_may_name_variables) {
  const Decl *f = last_decl("fun f(model, exact) { old := model; under, import := exact; len := "
                            "len(old); new := new(); }");
  cr_expect_eq(f->slot_names.count, 8);
}

Test(grammar, errors_are_in_plain_words) {
  const char *cases[][2] = {
      {"fun f(x) {\n  x := 1\n  skip;\n}", "2:9 Syntax: expected `;`, but found `skip`\n"},
      {"fun f(x) { if (x = 1) { skip; } else { skip; } }",
       "1:18 Syntax: expected `)`, but found `=`; to compare, write `==`\n"},
      {"fun f(x) { retrun x; }",
       "1:19 Syntax: expected `:=`, but found `x`; did you mean `return`?\n"},
      {"fun f(x) { whlie (x) { skip; } }",
       "1:22 Syntax: expected `;`, but found `{`; did you mean `while`?\n"},
      {"fun f(x) requires x ensure x {}", "1:21 Syntax: expected a clause such as `requires` or "
                                          "`{`, but found `ensure`; did you mean `ensures`?\n"},
      {"fun f(x) { let y := 1; }",
       "1:16 Syntax: expected `:=`, but found `y`; variables are not declared: write `x := 1;`\n"},
      {"fun f(pred) {}", "1:7 Syntax: expected a name or `)`, but found `pred`; `pred` is a "
                         "keyword, and cannot be a name\n"},
      {"fun f() { check := 1; }", "1:17 Syntax: expected an expression, but found `:=`; `check` is "
                                  "a keyword, and cannot be a name\n"},
      {"fun f(x) { return 0 < x > 2; }",
       "1:25 Syntax: these comparisons do not chain, as only `<` and `<=`, or `>` and `>=`, do: "
       "write `&&` or brackets before this `>`\n"},
      {"fun f() {\n  skip;\nfun g() {}",
       "1:9 Syntax: this `{` is never closed: expected `}` before line 3\n"},
      {"fun f() { if (true) {",
       "1:21 Syntax: this `{` is never closed: expected `}` before the end of the input\n"},
      {"fun f() {}\nmodel linear;",
       "2:1 Syntax: `model` comes once, before every import and declaration\n"},
      {"model linear\nfun f() {}", "1:13 Syntax: expected `;`, but found `fun`\n"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    cr_expect_str_eq(errors_in(cases[i][0]), cases[i][1]);
}

Test(grammar, sound_declarations_are_checked_unless_one_was_lost) {
  const char *user = "\nfun g() { f(1); h(); }";
  cr_expect_str_eq(
      errors_in(format("fun f(x) { y := ; return y; }%s", user)),
      "1:17 Syntax: expected an expression, but found `;`\n2:17 UnknownName: unknown name `h`\n");
  cr_expect_str_eq(errors_in(format("fun f(x y) {}%s", user)),
                   "1:9 Syntax: expected `)` or `,`, but found `y`\n");
}

Test(grammar, recovery_finds_each_error_once) {
  const char *errors = errors_in("fun f(x) requires x > { \n"
                                 "  x = 1;\n"
                                 "  if (x +) { skip; } else { skip; }\n"
                                 "  while (x) { x := ; }\n"
                                 "  return x @ 1;\n"
                                 "}\n"
                                 "pred p(x) { x ** }\n"
                                 "fun g() { return 1 }\n");
  Text places = {0};
  for (const char *line = errors; *line; line = strchr(line, '\n') + 1)
    text_add_bytes(&places, line, strcspn(line, " ") + 1);
  cr_expect_str_eq(text_string(&places), "1:23 2:5 3:10 4:20 5:12 7:18 8:20 ");
}
