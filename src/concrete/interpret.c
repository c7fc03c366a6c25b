#include "concrete/interpret.h"

#include "base/limits.h"
#include "base/region.h"
#include "concrete/evaluate.h"

#include <stdlib.h>
#include <string.h>

#define MAX_EVENT_DEPTH 64U

// What is left to do: the rest of a block, a statement that waits for the value on top of the
// stack, or an expression whose first `next` operands have been started.
typedef struct {
  enum { TASK_BLOCK, TASK_STATEMENT, TASK_EXPRESSION } kind;
  uint32_t next;
  union {
    const Block *block;
    const Stmt *stmt;
    const Expr *expr;
  };
} Task;

// A call owns the values and the tasks from these heights up. Its variables come first.
typedef struct {
  const Expr *call;
  uint32_t values, tasks;
} Frame;

typedef struct {
  const Model *model;
  Heap *heap;
  Addresses *addresses;
  RunOptions options;
  Run *run;
  Evaluator evaluator;
  // From malloc, so that they grow in place and are given back.
  Values values;
  VEC(Task) tasks;
  VEC(Frame) frames;
  bool stopped;
} Machine;

static void *grow_stack(Machine *machine, void *items, size_t *capacity, size_t needed,
                        size_t item_size) {
  size_t larger = needed + (needed / 4) + 32;
  machine->evaluator.outside_bytes += (larger - *capacity) * item_size;
  *capacity = larger;
  void *grown = realloc(items, larger * item_size);
  if (!grown) region_exhausted();
  return grown;
}

#define RESERVE(machine, stack, extra)                                                             \
  do {                                                                                             \
    if ((stack).count + (extra) > (stack).capacity)                                                \
      (stack).items = grow_stack(machine, (stack).items, &(stack).capacity,                        \
                                 (stack).count + (extra), sizeof *(stack).items);                  \
  } while (0)

static void push_value(Machine *machine, Value value) {
  RESERVE(machine, machine->values, 1);
  machine->values.items[machine->values.count++] = value;
}

static void push_task(Machine *machine, Task task) {
  RESERVE(machine, machine->tasks, 1);
  machine->tasks.items[machine->tasks.count++] = task;
}

static void push_block(Machine *machine, const Block *block) {
  if (block->count) push_task(machine, (Task){TASK_BLOCK, .block = block});
}

static Value pop_value(Machine *machine) { return machine->values.items[--machine->values.count]; }
static Task *top_task(Machine *machine) { return &machine->tasks.items[machine->tasks.count - 1]; }
static Frame *top_frame(Machine *machine) {
  return &machine->frames.items[machine->frames.count - 1];
}
static Value *variables(Machine *machine) {
  return machine->values.items + top_frame(machine)->values;
}

// The outermost call is the input's, and is no place in the program.
static Backtrace backtrace(const Machine *machine, Span here, size_t max_depth) {
  size_t calls = machine->frames.count ? machine->frames.count - 1 : 0;
  size_t skipped = calls > max_depth ? calls - max_depth : 0;
  size_t count = calls - skipped + 1;
  Backtrace trace = {NEW_ARRAY(Span, count), count, count};
  for (size_t i = 0; i + 1 < count; i++)
    trace.items[i] = machine->frames.items[1 + i + (i < max_depth / 2 ? 0 : skipped)].call->span;
  trace.items[count - 1] = here;
  return trace;
}

static void stop(Machine *machine, RunOutcome outcome, Span span, const char *message) {
  machine->stopped = true;
  machine->run->outcome = outcome;
  machine->run->message = message;
  machine->run->where = backtrace(machine, span, outcome == RUN_LIMIT ? MAX_EVENT_DEPTH : SIZE_MAX);
}

static void stop_at_limit(Machine *machine, Span span, const char *reason) {
  stop(machine, RUN_LIMIT, span, format("the run was stopped: %s", reason));
}

static void raise_error(Machine *machine, const char *kind, Span span, const char *message) {
  stop(machine, RUN_ERROR, span, message);
  machine->run->kind = kind;
  machine->run->value = VALUE_LIST(value_str(kind));
}

static void stop_without_value(Machine *machine, Span span) {
  const Evaluator *evaluator = &machine->evaluator;
  if (evaluator->over_limit) {
    stop_at_limit(machine, span, evaluator->reason);
    return;
  }
  span = evaluator->culprit->span;
  raise_error(machine, "ExprEval", span,
              format("`%s` cannot be evaluated: %s", span_text(span), evaluator->reason));
  machine->run->kind = evaluator->kind;
}

// How many operands of a waiting expression are on the stack while another is being evaluated.
static size_t operands_held(const Task *task) { return is_lazy(task->expr) ? 0 : task->next - 1; }

// `expr` has no value, and has left nothing on the stacks. The nearest `is` around it is false;
// with none, the run stops.
static void propagate_undefined(Machine *machine, const Expr *expr) {
  while (!machine->evaluator.over_limit && top_task(machine)->kind == TASK_EXPRESSION) {
    const Task *task = &machine->tasks.items[--machine->tasks.count];
    machine->values.count -= operands_held(task);
    if (task->expr->kind == EXPR_IS) {
      push_value(machine, value_bool(false));
      return;
    }
  }
  stop_without_value(machine, expr->span);
}

static void start_expression(Machine *machine, const Expr *expr) {
  Value value;
  if (expr->has_call)
    push_task(machine, (Task){TASK_EXPRESSION, .expr = expr});
  else if (evaluate(&machine->evaluator, expr, variables(machine), &value))
    push_value(machine, value);
  else
    propagate_undefined(machine, expr);
}

// The arguments are on top of the stack, and become the callee's first variables.
static void enter(Machine *machine, const Expr *call) {
  const Decl *callee = call->decl;
  if (callee->kind == DECL_EXTERN) {
    stop(machine, RUN_EXTERN, call->span,
         format("`%s` is an extern, and has no body to run", callee->name));
    return;
  }
  if (machine->frames.count == LIMIT_CALL_DEPTH) {
    stop_at_limit(machine, call->span,
                  format("it passed the limit of %u nested calls", LIMIT_CALL_DEPTH));
    return;
  }
  size_t locals = callee->slot_names.count - callee->arity;
  RESERVE(machine, machine->values, locals + 1);
  if (!memory_is_left(&machine->evaluator)) {
    stop_without_value(machine, call->span);
    return;
  }
  RESERVE(machine, machine->frames, 1);
  machine->frames.items[machine->frames.count++] = (Frame){
      call, (uint32_t)(machine->values.count - callee->arity), (uint32_t)machine->tasks.count};
  memset(machine->values.items + machine->values.count, 0, locals * sizeof(Value));
  machine->values.count += locals;
  if (callee->kind == DECL_FUNCTION) push_block(machine, &callee->body);
}

static void leave(Machine *machine, Value result) {
  Frame frame = machine->frames.items[--machine->frames.count];
  machine->values.count = frame.values;
  machine->tasks.count = frame.tasks;
  push_value(machine, result);
  if (machine->frames.count == 0) {
    machine->stopped = true;
    machine->run->value = result;
  }
}

static void record_action(Machine *machine, const Expr *action, const Value *args,
                          ConcreteResult result) {
  Values recent = machine->addresses->recent;
  machine->addresses->recent.count = 0;
  bool listed = machine->options.find_leaks && recent.count;
  if (!listed && !machine->options.keep_events) return;
  Backtrace where = backtrace(machine, action->span, MAX_EVENT_DEPTH);
  if (listed)
    EACH (address, recent) PUSH(&machine->run->leaks, (RunLeak){*address, where});
  if (machine->options.keep_events) {
    Values allocated = {duplicate(recent.items, recent.count * sizeof(Value)), recent.count,
                        recent.count};
    PUSH(&machine->run->events, (RunEvent){action, duplicate(args, action->count * sizeof(Value)),
                                           result, allocated, where});
  }
}

static void stop_at_fault(Machine *machine, const Expr *action, const Value *args,
                          ConcreteResult result) {
  bool missing = result.outcome == OUTCOME_MISSING;
  bool null_address =
      action->count && args[0].type == TYPE_NULL && !machine->model->actions[action->index].sized;
  stop(machine, missing ? RUN_MISSING : RUN_ERROR, action->span,
       format("`%s` %s %s", span_text(action->span), missing ? "misses a resource:" : "fails with",
              value_show(result.value)));
  Run *run = machine->run;
  run->value = result.value;
  run->kind = action_fault_kind(machine->model, action->index, missing,
                                list_items(result.value)[0].string, null_address);
  run->faulty_action = action;
  run->faulty_args = duplicate(args, action->count * sizeof(Value));
}

static void act(Machine *machine, const Expr *action, const Value *args) {
  Addresses *addresses = machine->addresses;
  ConcreteResult result =
      machine->model->concrete->act(machine->heap, action->index, args, &addresses->allocator);
  if (addresses->clashed) {
    stop(machine, RUN_REFUSED, action->span,
         format("--allocs gives `%s` the address %s, which is in use", span_text(action->span),
                value_show(addresses->prescribed.items[addresses->handed_out])));
    return;
  }
  record_action(machine, action, args, result);
  if (result.outcome == OUTCOME_ABORT)
    stop_at_limit(machine, action->span, result.value.string);
  else if (result.outcome != OUTCOME_OK)
    stop_at_fault(machine, action, args, result);
  else if (!memory_is_left(&machine->evaluator))
    stop_without_value(machine, action->span);
  else
    push_value(machine, result.value);
}

// An operand of a lazy operator has just given its value. `next` is 1 if it was the first.
static void resume_lazy(Machine *machine, Task *task) {
  const Expr *expr = task->expr;
  Value value = pop_value(machine);
  const Expr *operand = expr->args[task->next - 1];
  if (!require_bool(&machine->evaluator, operand, value)) {
    propagate_undefined(machine, operand);
    return;
  }
  operand = task->next++ == 1 ? select_operand(expr, &value) : NULL;
  if (!operand || expr->kind == EXPR_CONDITIONAL) machine->tasks.count--;
  if (operand)
    start_expression(machine, operand);
  else
    push_value(machine, value);
}

static void resume_expression(Machine *machine, Task *task) {
  const Expr *expr = task->expr;
  if (task->next && is_lazy(expr)) {
    resume_lazy(machine, task);
    return;
  }
  if (task->next < expr->count) {
    start_expression(machine, expr->args[task->next++]);
    return;
  }
  machine->tasks.count--;
  if (expr->kind == EXPR_CALL) {
    enter(machine, expr);
    return;
  }
  machine->values.count -= expr->count;
  const Value *operands = machine->values.items + machine->values.count;
  Value value;
  if (expr->kind == EXPR_ACTION)
    act(machine, expr, operands);
  else if (apply_operator(&machine->evaluator, expr, operands, &value))
    push_value(machine, value);
  else
    propagate_undefined(machine, expr); // NOLINT(*.Malloc): the machine still owns `operands`
}

static void assign(Machine *machine, const Stmt *stmt, Value value) {
  size_t count = stmt->targets.count;
  if (count > 1 && (value.type != TYPE_LIST || list_length(value) != count)) {
    raise_error(machine, "Type", stmt->span,
                format("`%s` is not a list of %zu values", span_text(stmt->expr->span), count));
    return;
  }
  for (size_t i = 0; i < count; i++)
    variables(machine)[stmt->targets.items[i]] = count > 1 ? list_items(value)[i] : value;
}

static void branch(Machine *machine, const Stmt *stmt, Value test) {
  if (test.type != TYPE_BOOL) {
    raise_error(machine, "Type", stmt->span,
                format("the test `%s` is not a Bool", span_text(stmt->expr->span)));
  } else if (stmt->kind == STMT_IF) {
    push_block(machine, test.boolean ? &stmt->body : &stmt->otherwise);
  } else if (stmt->kind == STMT_WHILE && test.boolean) {
    top_task(machine)->next--; // the loop comes again after its body
    push_block(machine, &stmt->body);
  } else if (stmt->kind == STMT_ASSERT && !test.boolean) {
    raise_error(machine, "AssertionFailed", stmt->span,
                format("the assertion `%s` is false", span_text(stmt->expr->span)));
  } else if (stmt->kind == STMT_ASSUME && !test.boolean) {
    stop(machine, RUN_DROPPED, stmt->span,
         format("the assumption `%s` is false", span_text(stmt->expr->span)));
  }
}

static void finish_statement(Machine *machine, const Stmt *stmt, Value value) {
  if (stmt->kind == STMT_ASSIGN) {
    assign(machine, stmt, value);
  } else if (stmt->kind == STMT_RETURN) {
    leave(machine, value);
  } else if (stmt->kind == STMT_FAIL) {
    raise_error(machine, "Fail", stmt->span, format("it fails with %s", value_show(value)));
    machine->run->value = VALUE_LIST(value_str("Fail"), value);
  } else {
    branch(machine, stmt, value);
  }
}

static bool has_effect(const Stmt *stmt) {
  return stmt->kind >= STMT_ASSIGN && stmt->kind <= STMT_FAIL;
}

static void start_statement(Machine *machine, const Stmt *stmt) {
  Value value;
  if (!has_effect(stmt)) return;
  if (!spend_steps(&machine->evaluator, 1)) {
    stop_without_value(machine, stmt->span);
  } else if (!stmt->expr) {
    leave(machine, value_null()); // a bare `return`
  } else if (stmt->expr->has_call) {
    push_task(machine, (Task){TASK_STATEMENT, .stmt = stmt});
    start_expression(machine, stmt->expr);
  } else if (evaluate(&machine->evaluator, stmt->expr, variables(machine), &value)) {
    finish_statement(machine, stmt, value);
  } else {
    stop_without_value(machine, stmt->expr->span);
  }
}

static void step(Machine *machine) {
  if (machine->tasks.count == top_frame(machine)->tasks) {
    leave(machine, value_null());
    return;
  }
  Task *task = top_task(machine);
  if (task->kind == TASK_EXPRESSION) {
    resume_expression(machine, task);
  } else if (task->kind == TASK_STATEMENT) {
    machine->tasks.count--;
    finish_statement(machine, task->stmt, pop_value(machine));
  } else if (task->next < task->block->count) {
    start_statement(machine, task->block->items[task->next++]);
  } else {
    machine->tasks.count--;
  }
}

void interpret(const Model *model, const Expr *call, const Value *args, Heap *heap,
               Addresses *addresses, RunOptions options, Run *run) {
  Machine machine = {model,   heap, addresses,
                     options, run,  .evaluator = EVALUATOR(options.max_steps)};
  if (call->decl->kind == DECL_PURE) {
    if (!evaluate_pure_call(&machine.evaluator, call, args, &run->value)) {
      run->value = value_null();
      stop_without_value(&machine, call->decl->name_span);
    }
    return;
  }
  for (size_t i = 0; i < call->count; i++) push_value(&machine, args[i]);
  enter(&machine, call);
  while (!machine.stopped) step(&machine);
  free(machine.values.items);
  free(machine.tasks.items);
  free(machine.frames.items);
}
