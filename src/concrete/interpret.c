#include "concrete/interpret.h"

#include "base/invariant.h"
#include "base/limits.h"
#include "base/region.h"
#include "base/tuning.h"
#include "concrete/evaluate.h"
#include "concrete/wording.h"

#include <stdlib.h>
#include <string.h>

// What is left to do: the rest of a block, a statement that waits for the value on top of the
// stack, or an expression whose first `next` operands have been started; or the step of a
// `for`, which comes after its body.
typedef struct {
  enum { TASK_BLOCK, TASK_STATEMENT, TASK_EXPRESSION, TASK_STEP } kind;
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
  const Value *operands; // of the last operator that was applied here, until the next push
  size_t inputs_taken;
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

static Value pop_value(Machine *machine) {
  AUDIT(machine->values.count > 0);
  return machine->values.items[--machine->values.count];
}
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
  INVARIANT(!machine->stopped);
  machine->stopped = true;
  machine->run->outcome = outcome;
  machine->run->message = message;
  machine->run->where = backtrace(machine, span, outcome == RUN_LIMIT ? LISTED_ITEMS : SIZE_MAX);
}

static void stop_at_limit(Machine *machine, Span span, const char *reason) {
  stop(machine, RUN_LIMIT, span, format("the run was stopped: %s", reason));
}

static void stop_at_fault(Machine *machine, RunOutcome outcome, Span span, Value error,
                          const char *kind, const char *detail) {
  stop(machine, outcome, span,
       fault_sentence(span, NULL, fault_wording(machine->model, kind)->says, detail));
  machine->run->value = error;
  machine->run->kind = kind;
  machine->run->detail = detail;
}

static void raise_error(Machine *machine, const char *kind, Span span, const char *detail) {
  stop_at_fault(machine, RUN_ERROR, span, VALUE_LIST(value_str(kind)), kind, detail);
}

// The indices and the length of a list operation that is out of range, or NULL.
static const char *range_detail(Machine *machine, const Expr *expr) {
  if (!machine->frames.count) return NULL;
  size_t count = expr->kind == EXPR_UPDATE ? 2 : expr->count;
  Evaluator evaluator = EVALUATOR(machine->options.max_steps);
  Values operands = {0};
  for (size_t i = 0; i < count; i++) {
    Value value = expr->has_call ? machine->operands[i] : value_null();
    if (!expr->has_call && !evaluate(&evaluator, expr->args[i], variables(machine), &value))
      return NULL;
    PUSH(&operands, value);
  }
  if (count < 2) return "the list is empty";
  if (operands.items[0].type == TYPE_MAP)
    return format("the map has no key %s", quote_value(operands.items[1]));
  return format("index %s%s, length %zu", quote_value(operands.items[1]),
                count > 2 ? format("..%s", quote_value(operands.items[2])) : "",
                list_length(operands.items[0]));
}

static void stop_without_value(Machine *machine, Span span) {
  const Evaluator *evaluator = &machine->evaluator;
  if (evaluator->over_limit) {
    stop_at_limit(machine, span, evaluator->reason);
    return;
  }
  const char *detail = !strcmp(evaluator->kind, "ExprEval") ? evaluator->reason
                       : !strcmp(evaluator->kind, "IndexOutOfRange")
                           ? range_detail(machine, evaluator->culprit)
                           : NULL;
  stop_at_fault(machine, RUN_ERROR, evaluator->culprit->span, VALUE_LIST(value_str("ExprEval")),
                evaluator->kind, detail);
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
  INVARIANT(call->count == callee->arity && machine->values.count >= callee->arity);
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
  RunObserver *observer = machine->options.observer;
  if (observer) observer->enters(observer, call, variables(machine), machine->heap);
  if (callee->kind == DECL_FUNCTION) push_block(machine, &callee->body);
}

static void leave(Machine *machine, Value result) {
  INVARIANT(machine->frames.count > 0);
  Frame frame = machine->frames.items[--machine->frames.count];
  machine->values.count = frame.values;
  machine->tasks.count = frame.tasks;
  RunObserver *observer = machine->options.observer;
  if (observer) observer->leaves(observer, result, machine->heap);
  push_value(machine, result);
  if (machine->frames.count == 0) {
    machine->stopped = true;
    machine->run->value = result;
  }
}

static Value allocation_of(const Machine *machine, Value pointer) {
  const Model *model = machine->model;
  return model->allocation_of ? model->allocation_of(model, machine->heap, pointer) : pointer;
}

static bool is_watched(const Machine *machine, Value address) {
  EACH (watched, machine->options.watched)
    if (value_equal(*watched, address)) return true;
  return false;
}

static void add_event(Machine *machine, const Expr *action, const char *note) {
  PUSH(&machine->run->events, (RunEvent){note, backtrace(machine, action->span, LISTED_ITEMS)});
}

// Of an action that has succeeded.
static void record_action(Machine *machine, const Expr *action, const Value *args) {
  const Action *shape = &machine->model->actions[action->index];
  Values made = machine->addresses->recent;
  machine->addresses->recent.count = 0;
  bool made_watched = false;
  EACH (address, made) {
    made_watched |= is_watched(machine, *address);
    if (machine->options.find_leaks)
      PUSH(&machine->run->leaks,
           (RunLeak){*address, backtrace(machine, action->span, LISTED_ITEMS)});
  }
  if (made_watched)
    add_event(machine, action, shape->allocation_note ? shape->allocation_note : "allocated here");
  if (machine->options.watched.count && action->count &&
      action_frees(machine->model, action->index) &&
      is_watched(machine, allocation_of(machine, args[0])))
    add_event(machine, action, shape->free_note ? shape->free_note : "freed here");
}

static void stop_at_action(Machine *machine, const Expr *action, const Value *args,
                           ConcreteResult result) {
  INVARIANT(list_length(result.value) > 0 && list_items(result.value)[0].type == TYPE_STR);
  const Model *model = machine->model;
  const Value *error = list_items(result.value);
  bool missing = result.outcome == OUTCOME_MISSING;
  bool has_address = action->count && !model->actions[action->index].sized;
  const char *kind = action_fault_kind(model, action->index, missing, error[0].string,
                                       has_address && args[0].type == TYPE_NULL);
  ActionFault fault = {model, machine->heap, action->index, args, result.value};
  stop_at_fault(machine, missing ? RUN_MISSING : RUN_ERROR, action->span, result.value, kind,
                action_fault_detail(&fault, kind));
  Run *run = machine->run;
  run->faulty_action = action;
  run->faulty_args = duplicate(args, action->count * sizeof(Value));
  if (list_length(result.value) < 2) return;
  PUSH(&run->faulty_addresses, error[1]);
  if (has_address) PUSH(&run->faulty_addresses, allocation_of(machine, args[0]));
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
  if (result.outcome == OUTCOME_OK) record_action(machine, action, args);
  if (result.outcome == OUTCOME_ABORT)
    stop_at_limit(machine, action->span, result.value.string);
  else if (result.outcome != OUTCOME_OK)
    stop_at_action(machine, action, args, result);
  else if (!memory_is_left(&machine->evaluator))
    stop_without_value(machine, action->span);
  else
    push_value(machine, result.value);
}

// The name and the arguments are on top of the stack. The name is taken from under them.
static void dispatch(Machine *machine, const Expr *expr) {
  size_t arity = expr->count - 1;
  Value *operands = machine->values.items + machine->values.count - expr->count;
  EACH (callee, expr->callees->all) {
    if (!value_equal(callee->name->value, operands[0])) continue;
    memmove(operands, operands + 1, arity * sizeof *operands);
    machine->values.count--;
    enter(machine, callee->call);
    return;
  }
  raise_error(machine, "Type", expr->span,
              format("%s names no function of %zu argument%s", quote_value(operands[0]), arity,
                     arity == 1 ? "" : "s"));
}

static void take_input(Machine *machine, const Expr *expr) {
  Values inputs = machine->run->inputs;
  if (machine->options.observer) machine->options.observer->takes_input(machine->options.observer);
  if (machine->inputs_taken < inputs.count)
    push_value(machine, inputs.items[machine->inputs_taken++]);
  else
    stop(machine, RUN_DROPPED, expr->span,
         format("`any()` needs input number %zu, which --inputs does not give", inputs.count + 1));
}

static void print_line(Machine *machine, const Expr *expr, const Value *values) {
  Text *output = &machine->run->output;
  for (size_t i = 0; machine->options.keeps_output && i < expr->count; i++) {
    if (!spend_steps(&machine->evaluator, value_size(values[i])) ||
        !memory_is_left(&machine->evaluator)) {
      stop_without_value(machine, expr->span);
      return;
    }
    if (i) text_add(output, " ");
    if (values[i].type == TYPE_STR)
      text_add(output, values[i].string);
    else
      value_print(output, values[i]);
  }
  if (machine->options.keeps_output) text_add(output, "\n");
  push_value(machine, value_null());
}

// Puts a value in a hidden variable, or takes it out.
static void use_hidden(Machine *machine, const Expr *expr, const Value *operands) {
  Value *variable = &variables(machine)[expr->slot];
  Value value = expr->kind == EXPR_KEEP ? operands[0] : *variable;
  *variable = expr->kind == EXPR_KEEP ? value : value_null();
  push_value(machine, value);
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

// NOLINTBEGIN(*.Malloc): the machine still owns `operands`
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
  if (expr->kind == EXPR_CALL || expr->kind == EXPR_DISPATCH) {
    (expr->kind == EXPR_CALL ? enter : dispatch)(machine, expr);
    return;
  }
  machine->values.count -= expr->count;
  const Value *operands = machine->operands = machine->values.items + machine->values.count;
  Value value;
  if (expr->kind == EXPR_ACTION)
    act(machine, expr, operands);
  else if (expr->kind == EXPR_ANY)
    take_input(machine, expr);
  else if (expr->kind == EXPR_PRINT)
    print_line(machine, expr, operands);
  else if (expr->kind == EXPR_KEEP || expr->kind == EXPR_TAKE)
    use_hidden(machine, expr, operands);
  else if (expr->kind == EXPR_SEQUENCE)
    push_value(machine, operands[expr->count - 1]);
  else if (apply_operator(&machine->evaluator, expr, operands, &value))
    push_value(machine, value);
  else
    propagate_undefined(machine, expr);
}
// NOLINTEND(*.Malloc)

static void assign(Machine *machine, const Stmt *stmt, Value value) {
  size_t count = stmt->targets.count;
  if (count > 1 && (value.type != TYPE_LIST || list_length(value) != count)) {
    raise_error(machine, "Type", stmt->span,
                format("%s is not a list of %zu values", quote_value(value), count));
    return;
  }
  for (size_t i = 0; i < count; i++)
    variables(machine)[stmt->targets.items[i]] = count > 1 ? list_items(value)[i] : value;
}

static void start_range(Machine *machine, const Stmt *stmt, Value bounds) {
  const Value *ends = list_items(bounds);
  if (ends[0].type == TYPE_INT && ends[1].type == TYPE_INT)
    assign(machine, stmt, bounds);
  else
    raise_error(machine, "Type", stmt->span,
                format("%s is not an Int", quote_value(ends[ends[0].type == TYPE_INT])));
}

// Drops what is left of the loop's body. Below that lie the step of a `for`, and then the block
// that is about to run the loop again.
static void jump(Machine *machine, const Stmt *stmt) {
  while (top_task(machine)->kind != TASK_BLOCK || top_task(machine)->block != &stmt->loop->body)
    machine->tasks.count--;
  machine->tasks.count--;
  if (stmt->kind == STMT_CONTINUE) return;
  if (stmt->loop->range) machine->tasks.count--;
  top_task(machine)->next++;
}

static void branch(Machine *machine, const Stmt *stmt, Value test) {
  if (test.type != TYPE_BOOL) {
    raise_error(machine, "Type", stmt->span, format("%s is not a Bool", quote_value(test)));
  } else if (stmt->kind == STMT_IF) {
    push_block(machine, test.boolean ? &stmt->body : &stmt->otherwise);
  } else if (stmt->kind == STMT_WHILE && test.boolean) {
    top_task(machine)->next--; // the loop comes again after its body
    if (stmt->range) push_task(machine, (Task){TASK_STEP, .stmt = stmt});
    push_block(machine, &stmt->body);
  } else if (stmt->kind == STMT_ASSERT && !test.boolean) {
    raise_error(machine, "AssertionFailed", stmt->span, NULL);
  } else if (stmt->kind == STMT_ASSUME && !test.boolean) {
    stop(machine, RUN_DROPPED, stmt->span,
         format("the assumption `%s` is false", span_text(stmt->expr->span)));
  }
}

static void finish_statement(Machine *machine, const Stmt *stmt, Value value) {
  if (stmt->kind == STMT_ASSIGN) {
    assign(machine, stmt, value);
  } else if (stmt->kind == STMT_RANGE) {
    start_range(machine, stmt, value);
  } else if (stmt->kind == STMT_RETURN) {
    leave(machine, value);
  } else if (stmt->kind == STMT_FAIL) {
    stop_at_fault(
        machine, RUN_ERROR, stmt->span, VALUE_LIST(value_str("Fail"), value), "Fail",
        stmt->expr->kind == EXPR_LITERAL ? NULL : format("it fails with %s", quote_value(value)));
  } else {
    branch(machine, stmt, value);
  }
}

static bool has_effect(const Stmt *stmt) {
  return stmt->kind >= STMT_ASSIGN && stmt->kind <= STMT_CONTINUE;
}

static void start_statement(Machine *machine, const Stmt *stmt) {
  Value value;
  if (!has_effect(stmt)) return;
  if (!spend_steps(&machine->evaluator, 1)) {
    stop_without_value(machine, stmt->span);
  } else if (stmt->loop) {
    jump(machine, stmt);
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
  AUDIT(machine->tasks.count >= top_frame(machine)->tasks);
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
  } else if (task->kind == TASK_STEP) {
    machine->tasks.count--;
    Value *counter = &variables(machine)[loop_counter(task->stmt)];
    *counter = value_add(*counter, value_int(1));
  } else if (task->next < task->block->count) {
    start_statement(machine, task->block->items[task->next++]);
  } else {
    machine->tasks.count--;
  }
}

static const Stmt *statement_at(const Machine *machine, const Frame *frame) {
  size_t top = frame == &machine->frames.items[machine->frames.count - 1] ? machine->tasks.count
                                                                          : frame[1].tasks;
  while (top-- > frame->tasks) {
    const Task *task = &machine->tasks.items[top];
    if (task->kind == TASK_STATEMENT) return task->stmt;
    if (task->kind == TASK_BLOCK && task->next < task->block->count)
      return task->block->items[task->next];
  }
  return NULL;
}

static void pause_run(Machine *machine, const Value *args, size_t arity) {
  RunPause pause = {.function = top_frame(machine)->call->decl};
  for (size_t i = 0; i < arity; i++) PUSH(&pause.values, args[i]);
  EACH (value, machine->values) PUSH(&pause.values, *value);
  pause.variables =
      pause.values.count ? pause.values.items + arity + top_frame(machine)->values : NULL;
  EACH (frame, machine->frames)
    PUSH(&pause.calls,
         (PausedCall){frame->call->decl, statement_at(machine, frame),
                      pause.values.count ? pause.values.items + arity + frame->values : NULL});
  Span span = pause.function->span;
  span.begin = span.end - 1; // the closing brace
  if (machine->tasks.count > top_frame(machine)->tasks) {
    const Task *task = top_task(machine);
    if (task->kind == TASK_EXPRESSION)
      pause.expr = task->expr;
    else if (task->kind != TASK_BLOCK)
      pause.stmt = task->stmt;
    else if (task->next < task->block->count)
      pause.stmt = task->block->items[task->next];
  }
  stop(machine, RUN_PAUSED,
       pause.expr   ? pause.expr->span
       : pause.stmt ? pause.stmt->span
                    : span,
       "the run was paused");
  machine->run->pause = pause;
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
  if (model->compiled) share_pairs(&machine.evaluator);
  for (size_t i = 0; i < call->count; i++) push_value(&machine, args[i]);
  enter(&machine, call);
  while (!machine.stopped) {
    if (++run->moves == options.pause_before)
      pause_run(&machine, args, call->count);
    else
      step(&machine);
  }
  free(machine.values.items);
  free(machine.tasks.items);
  free(machine.frames.items);
}
