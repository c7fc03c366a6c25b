// Tells coverage.py which syntax a request uses. It is linked with a parser that traces its
// reductions and a scanner that traces its rules. The answer lists what is used, which is nothing
// if the program is refused, and the types, actions and resources that could have been.
#include "tests/differential/census.h"

#include "base/region.h"
#include "syntax/load.h"
#include "tests/differential/serve.h"

#include <stdarg.h>
#include <string.h>

extern int cse_debug;

static json_t *used; // a set; the hooks of the parser and the scanner have no context to hold it

static void add(json_t *set, const char *name) { json_object_set_new(set, name, json_null()); }

int census_trace(FILE *stream, const char *message, ...) {
  (void)stream;
  if (!strstr(message, "Reducing stack by rule")) return 0;
  va_list args;
  va_start(args, message);
  add(used, format("production %d", va_arg(args, int)));
  va_end(args);
  return 0;
}

void census_token(int rule, const char *text) {
  add(used, format("token %d", rule));
  add(used, format("token %d %s", rule, text));
}

static const char *type_test(const char *name) { return format("the test `is %s`", name); }

static const char *action(const Model *model, size_t index) {
  return format("the action `%s` of %s", model->actions[index].name, model->name);
}

static const char *resource(const Model *model, size_t index) {
  return format("the resource `%s` of %s", model->resources[index].name, model->name);
}

static void add_patterns(const Pattern *patterns, size_t count) {
  for (size_t i = 0; i < count; i++) {
    add(used, format("PatternKind %d", patterns[i].kind));
    add_patterns(patterns[i].parts, patterns[i].count);
  }
}

static void add_plan(const Plan *plan) {
  for (; plan; plan = plan->next) {
    add(used, format("PlanKind %d", plan->kind));
    if (plan->kind == PLAN_EQUATION) add_patterns(plan->patterns, 1);
    if (plan->kind == PLAN_RESOURCE || plan->kind == PLAN_PREDICATE)
      add_patterns(plan->patterns, plan->conjunct->count);
    if (plan->kind == PLAN_EACH) add_plan(plan->conjunct->iteration->body.plan);
    for (size_t i = 0; i < plan->branch_count; i++) add_plan(plan->branches[i]);
  }
}

static void add_expr(const Model *model, const Expr *expr) {
  add(used, format("ExprKind %d", expr->kind));
  if (expr->kind == EXPR_IS) add(used, type_test(expr->natural ? "Nat" : type_name(expr->type)));
  if (expr->kind == EXPR_ACTION) add(used, action(model, expr->index));
  if (expr->kind == EXPR_RESOURCE) add(used, resource(model, expr->index));
}

static void add_decl(const Model *model, const Decl *decl) {
  add(used, format("DeclKind %d", decl->kind));
  EACH (expr, decl->exprs) add_expr(model, *expr);
  EACH (stmt, decl->stmts) add(used, format("StmtKind %d", (*stmt)->kind));
  EACH (spec, decl->specs) {
    add(used, format("SpecKind %d", spec->kind));
    add_plan(spec->requires.plan);
    add_plan(spec->ensures.plan);
  }
  add_plan(decl->definition.plan);
}

static bool parse_input(const Program *program, Witness input, Diagnostics *diagnostics) {
  const Expr *call = parse_call(program, input.call, diagnostics);
  return call && parse_heap(program, input.heap, diagnostics) &&
         (!input.bindings ||
          parse_bindings(call->decl, input.bindings, &(Bindings){0}, diagnostics));
}

static json_t *offered(const Model *model) {
  json_t *all = json_object();
  add(all, type_test("Nat"));
  for (Type type = TYPE_NULL; type <= TYPE_ANY; type++) add(all, type_test(type_name(type)));
  for (size_t i = 0; i < model->action_count; i++) add(all, action(model, i));
  for (size_t i = 0; i < model->resource_count; i++) add(all, resource(model, i));
  return all;
}

json_t *answer(const json_t *request) {
  Diagnostics diagnostics = {0};
  cse_debug = 1;
  used = json_object();
  const Program *program = requested_program(request, "source", &diagnostics);
  const json_t *runs = json_object_get(request, "runs");
  bool accepted = program != NULL;
  for (size_t i = 0; accepted && i < json_array_size(runs); i++)
    accepted = parse_input(program, requested_input(json_array_get(runs, i)), &diagnostics);
  if (!accepted) {
    json_decref(used);
    return json_pack("[{}{}]");
  }
  EACH (decl, program->decls) add_decl(program->model, *decl);
  return json_pack("[oo]", used, offered(program->model));
}
