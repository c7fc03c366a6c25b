// Reads the input of a run, and puts together the run and its checks.
#include "concrete/run.h"

#include "base/limits.h"
#include "base/region.h"
#include "concrete/contract.h"
#include "concrete/interpret.h"
#include "concrete/match.h"
#include "syntax/load.h"

typedef struct {
  const Expr *call;
  Value *args, *bindings;
  Heap *heap;
  Addresses addresses;
} Input;

static bool refuse(Run *run, Span span, const char *message) {
  PUSH(&run->diagnostics, (Diagnostic){SEVERITY_ERROR, "Input", span, message, NULL});
  return false;
}

static bool read_value(const Expr *expr, Input *input, Run *run, Value *value) {
  Evaluator evaluator = EVALUATOR(LIMIT_RUN_STEPS);
  if (!evaluate(&evaluator, expr, NULL, value))
    return refuse(run, expr->span,
                  format("`%s` has no value: %s", span_text(expr->span), evaluator.reason));
  addresses_avoid(&input->addresses, value, 1);
  return true;
}

static Value *read_operands(const Expr *expr, Input *input, Run *run) {
  Value *values = NEW_ARRAY(Value, expr->count);
  for (size_t i = 0; i < expr->count; i++)
    if (!read_value(expr->args[i], input, run, &values[i])) return NULL;
  return values;
}

static bool read_heap(const Model *model, const Expr *expr, Input *input, Run *run) {
  if (expr->kind != EXPR_RESOURCE) {
    for (size_t i = 0; i < expr->count; i++)
      if (!read_heap(model, expr->args[i], input, run)) return false;
    return true;
  }
  const Value *args = read_operands(expr, input, run);
  return args &&
         (model->concrete->add(input->heap, (ConcreteAtom){expr->index, args}) ||
          refuse(run, expr->span,
                 format("no heap holds `%s` beside what comes before it: it is ill-formed, or "
                        "they overlap or disagree",
                        span_text(expr->span))));
}

static bool read_allocs(Strings allocs, Input *input, Run *run) {
  Values prescribed = {0};
  EACH (digits, allocs) {
    Value address;
    if (!value_parse_number(*digits, &address) || !value_is_nat(address))
      return refuse(run, (Span){0}, format("`%s` in --allocs is not a natural number", *digits));
    PUSH(&prescribed, address);
  }
  input->addresses = addresses_new(prescribed);
  return true;
}

// A name that is bound once has that value in every specification.
static void share_binding(const Decl *function, Value *slots, Slot given) {
  for (size_t i = 0; i < function->slot_names.count; i++)
    if (!is_bound(slots[i]) && function->slot_names.items[i] == function->slot_names.items[given])
      slots[i] = slots[given];
}

static bool read_bindings(const char *text, Input *input, Run *run) {
  Bindings bindings = {0};
  if (text && !parse_bindings(input->call->decl, text, &bindings, &run->diagnostics)) return false;
  input->bindings = new_slots(input->call->decl, NULL, 0);
  EACH (binding, bindings) {
    if (!read_value(binding->value, input, run, &input->bindings[binding->slot])) return false;
    share_binding(input->call->decl, input->bindings, binding->slot);
  }
  return true;
}

static bool read_inputs(const Program *program, const char *text, Input *input, Run *run) {
  if (!text) return true;
  const Expr *expr = parse_inputs(program, text, &run->diagnostics);
  Value list;
  if (!expr || !read_value(expr, input, run, &list)) return false;
  if (list.type != TYPE_LIST)
    return refuse(run, expr->span, "expected a list of values, such as `[1, \"a\"]`");
  for (size_t i = 0; i < list_length(list); i++) PUSH(&run->inputs, list_items(list)[i]);
  return true;
}

static bool read_input(const Program *program, const Witness *witness, Input *input, Run *run) {
  const Model *model = program->model;
  input->heap = model->concrete->empty(model);
  input->call = parse_call(program, witness->call, &run->diagnostics);
  if (!input->call || !read_allocs(witness->allocs, input, run)) return false;
  input->args = read_operands(input->call, input, run);
  if (!input->args || !read_bindings(witness->bindings, input, run)) return false;
  if (!read_inputs(program, witness->inputs, input, run)) return false;
  if (!witness->heap) return true;
  const Expr *heap = parse_heap(program, witness->heap, &run->diagnostics);
  return heap && read_heap(model, heap, input, run);
}

Run run_program(const Program *program, const Witness *input, RunOptions options) {
  Run run = {0};
  Input given = {0};
  if (!read_input(program, input, &given, &run)) {
    run.outcome = RUN_REFUSED;
    run.message = run.diagnostics.items[0].message;
    return run;
  }
  const Model *model = program->model;
  const Decl *function = given.call->decl;
  run.function = function;
  run.args = given.args;
  options.max_steps = options.max_steps ? options.max_steps : LIMIT_RUN_STEPS;
  options.check &= function->specs.count > 0;
  options.find_leaks &= !model->collects_garbage;
  run.initial_heap = model->concrete->inventory(given.heap);

  ContractCheck check = {model, function, given.heap, .max_steps = options.max_steps};
  if (options.check) contract_enter(&check, given.args, given.bindings);
  interpret(model, given.call, given.args, given.heap, &given.addresses, options, &run);
  if (run.outcome == RUN_REFUSED) refuse(&run, run.where.items[run.where.count - 1], run.message);
  if (run.outcome != RUN_LIMIT) run.heap = model->concrete->inventory(given.heap);
  if (run.outcome != RUN_OK) run.leaks.count = 0;
  if (run.leaks.count) keep_leaks(model, given.args, function->arity, &run);
  if (options.check) contract_leave(&check, &run);
  return run;
}

const char *heap_show(const Model *model, ConcreteAtoms atoms) {
  Text text = {0};
  EACH (atom, atoms) {
    const Resource *resource = &model->resources[atom->resource];
    const char **args = NEW_ARRAY(const char *, resource->ins + resource->outs);
    for (size_t i = 0; i < resource->ins + resource->outs; i++) args[i] = value_show(atom->args[i]);
    text_add(&text, atom == atoms.items ? "" : " ** ");
    resource_print(&text, model, atom->resource, args);
  }
  return atoms.count ? text_string(&text) : "emp";
}
