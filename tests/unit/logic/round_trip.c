// A printed term parses again, and has the term's value wherever the interpreter finds it defined.
#include "concrete/run.h"
#include "logic/print.h"
#include "naive.h"
#include "syntax/load.h"

#include <string.h>

// Printing leaves coercions out, so only those that a constructor adds and guards are tried.
static bool coerces(Term expression) {
  if (expression->kind == TERM_AS || expression->kind == TERM_DEFINED) return true;
  for (uint32_t i = 0; i < expression->count; i++)
    if (coerces(expression->args[i])) return true;
  return false;
}

static const char *as_function(Term term) {
  Names names = {0};
  Text text = {0};
  text_add(&text, "pure f(");
  for (size_t i = 0; i < VARIABLES; i++) {
    names_bind(&names, variables[i], variables[i]->name);
    text_printf(&text, "%s%s", i ? ", " : "", variables[i]->name);
  }
  text_add(&text, ") { ");
  term_print(&text, &names, term, false);
  text_add(&text, " }");
  return text_string(&text);
}

static const char *as_call(const World *world) {
  Text text = {0};
  for (size_t i = 0; i < VARIABLES; i++)
    text_printf(&text, "%s%s", i ? ", " : "f(", value_show(world->values[i]));
  return format("%s)", text_string(&text));
}

// A quantifier's body and a type test are false where a part of them is undefined, so the
// interpreter would not say that it is.
static bool hides_undefined(Term term) {
  for (uint32_t i = 0; i < term->count; i++)
    if (hides_undefined(term->args[i])) return true;
  return term->kind == TERM_FORALL || (term->kind == TERM_IS && term->args[0]->count);
}

Test(printing, reads_back) {
  size_t defined = 0;
  for (uint64_t seed = 0; seed < trials(10000); seed++) {
    begin(seed);
    Term expression = random_expression(draw_type(TYPE_BOOL), 2 + (int)(seed % 3));
    if (coerces(expression)) continue;
    Term term = build(expression);
    const char *source = as_function(term);
    Diagnostics diagnostics = {0};
    const Program *program =
        program_from_bytes("printed.cse", source, strlen(source), &(LoadOptions){0}, &diagnostics);
    REQUIRE(program, "%s: %s", source, diagnostics.items[0].message);
    World world = random_world();
    Run run = run_program(program, &(Witness){.call = as_call(&world)}, (RunOptions){0});
    if (run.outcome != RUN_OK || hides_undefined(term)) continue;
    defined++;
    REQUIRE(value_equal(run.value, value_in(term, &world)), "%s is %s at %s", source,
            value_show(run.value), as_call(&world));
  }
  cr_assert_gt(defined, 3000);
}
