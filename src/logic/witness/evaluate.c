// The value of a term under an assignment: the total semantics of term.h, with no simplifier.
#include "logic/solve.h"

#include "base/invariant.h"
#include "base/limits.h"
#include "base/region.h"
#include "base/table.h"
#include "base/tuning.h"
#include "logic/theory.h"

typedef struct {
  size_t steps;
  unsigned depth;
  bool calls_barred;
  Table calls;   // Call, by hash
  Table *opened; // Opened, by the quantifier's id
} Evaluation;

// Terms share their parts, so a frame that has taken long remembers their values.
typedef struct {
  Evaluation *evaluation;
  Assignment assignment;
  Evaluator *memory; // of Remembered values; NULL until it is needed
  size_t steps;
} Frame;

typedef struct {
  uint64_t version;
  Value value;
} Remembered;

typedef struct {
  const Function *function;
  Value arguments, result;
  bool defined;
} Call;

typedef struct {
  Term index, body;
} Opened;

Value default_of(Type type) {
  switch (type) {
  case TYPE_BOOL: return value_bool(false);
  case TYPE_INT: return value_int(0);
  case TYPE_RAT: return value_rat(0, 1);
  case TYPE_STR: return value_str("");
  case TYPE_LIST: return value_list(NULL, 0);
  case TYPE_SET: return value_set(NULL, 0);
  case TYPE_MAP: return value_map(NULL, 0);
  default: return value_null();
  }
}

static bool evaluate(Frame *frame, Term term, Value *value);

static bool spend(Frame *frame, size_t steps) {
  return spend_evaluation(&frame->evaluation->steps, steps);
}

static bool evaluate_all(Frame *frame, Term term, Value *values) {
  for (size_t i = 0; i < term->count; i++)
    if (!evaluate(frame, term->args[i], &values[i])) return false;
  return true;
}

static bool evaluate_list(Frame *frame, Term term, Value *list) {
  Value *items = NEW_ARRAY(Value, term->count);
  if (!evaluate_all(frame, term, items)) return false;
  *list = value_list(items, term->count);
  return true;
}

// An operand that decides the result excuses those that have no value.
static bool scan_operands(Frame *frame, Term term, Value *value) {
  bool decisive = term->kind == TERM_OR, complete = true;
  for (size_t i = 0; i < term->count; i++) {
    if (!evaluate(frame, term->args[i], value))
      complete = false;
    else if (value->boolean == decisive)
      return true;
  }
  *value = value_bool(!decisive);
  return complete;
}

// Operands are not in source order, so the test that ends a recursion may come after the call.
static bool evaluate_connective(Frame *frame, Term term, Value *value) {
  Evaluation *evaluation = frame->evaluation;
  if (evaluation->depth > 0 && !evaluation->calls_barred) {
    evaluation->calls_barred = true;
    bool decided = scan_operands(frame, term, value);
    evaluation->calls_barred = false;
    if (decided) return true;
  }
  return scan_operands(frame, term, value);
}

static const Opened *open_quantifier(Evaluation *evaluation, Term forall) {
  const Opened *opened = table_get(evaluation->opened, forall->id);
  if (opened) return opened;
  Term index = term_fresh(binder_type(forall), "i");
  opened = BOX(Opened, index, term_open(forall, index));
  table_put(evaluation->opened, forall->id, opened);
  return opened;
}

static bool evaluate_forall(Frame *frame, Term term, Value *value) {
  Value index, to;
  if (!evaluate(frame, term->args[0], &index) || !evaluate(frame, term->args[1], &to)) return false;
  const Opened *opened = open_quantifier(frame->evaluation, term);
  Assignment inner = map_put(frame->assignment, opened->index->id, &index);
  *value = value_bool(true);
  for (; value->boolean && value_compare(index, to) < 0; index = value_add(index, value_int(1)))
    if (!evaluate(&(Frame){frame->evaluation, .assignment = inner}, opened->body, value))
      return false;
  return true;
}

static bool evaluate_every(Frame *frame, Term term, Value *value) {
  Value set, member;
  if (!evaluate(frame, term->args[0], &set)) return false;
  const Opened *opened = open_quantifier(frame->evaluation, term);
  Assignment inner = map_put(frame->assignment, opened->index->id, &member);
  *value = value_bool(true);
  for (size_t i = 0; value->boolean && i < collection_size(set); i++) {
    member = collection_item(set, i);
    if (!evaluate(&(Frame){frame->evaluation, .assignment = inner}, opened->body, value))
      return false;
  }
  return true;
}

static bool run_call(Evaluation *evaluation, Call *call) {
  INVARIANT(list_length(call->arguments) == call->function->arity);
  const Function *function = call->function;
  Frame frame = {.evaluation = evaluation};
  for (size_t i = 0; i < function->arity; i++)
    frame.assignment =
        map_put(frame.assignment, function->parameters[i]->id, &list_items(call->arguments)[i]);
  Value defined;
  if (!evaluate(&frame, function->domain, &defined)) return false;
  call->defined = defined.boolean;
  return !call->defined || evaluate(&frame, function->body, &call->result);
}

static bool evaluate_call(Frame *frame, Term term, Value *value) {
  Evaluation *evaluation = frame->evaluation;
  if (term->kind == TERM_APPLY && term->function->compute) {
    if (!evaluate_list(frame, term, value)) return false;
    *value = term->function->compute(list_items(*value));
    return true;
  }
  if (!term->function->body || evaluation->calls_barred || evaluation->depth == EVALUATION_DEPTH)
    return false;
  Call call = {.function = term->function};
  if (!evaluate_list(frame, term, &call.arguments)) return false;
  uint64_t key = hash_combine(value_hash(call.arguments), (uintptr_t)call.function);
  const Call *earlier = table_get(&evaluation->calls, key);
  if (earlier && earlier->function == call.function &&
      value_equal(earlier->arguments, call.arguments)) {
    call = *earlier;
  } else {
    evaluation->depth++;
    bool finished = spend(frame, STEPS_BEFORE_MEMO) && run_call(evaluation, &call);
    evaluation->depth--;
    if (!finished) return false;
    table_put(&evaluation->calls, key, duplicate(&call, sizeof call));
  }
  *value = term->kind == TERM_DEFINED ? value_bool(call.defined) : call.result;
  return true;
}

static bool evaluate_sum(Frame *frame, Term term, Value *value) {
  if (!evaluate(frame, term->args[0], value)) return false;
  for (size_t i = 1; i < term->count; i++) {
    Value next;
    if (!evaluate(frame, term->args[i], &next)) return false;
    *value = value_add(*value, next);
  }
  return true;
}

static bool evaluate_operation(Frame *frame, Term term, Value *value) {
  Value few[FEW_OPERANDS];
  Value *args = term->count <= FEW_OPERANDS ? few : NEW_ARRAY(Value, term->count);
  return evaluate_all(frame, term, args) &&
         theory_of_kind(term->kind)
             ->evaluate(term->kind, args, term->count, &frame->evaluation->steps, value);
}

// A chain of updates copies its list once, and not once for each: a block of memory may be large.
static bool evaluate_updates(Frame *frame, Term term, Value *value) {
  Terms chain = {0};
  for (; term->kind == TERM_UPDATE; term = term->args[0]) PUSH(&chain, term);
  if (!evaluate(frame, term, value) || !spend(frame, list_length(*value))) return false;
  size_t length = list_length(*value);
  Value *items = length ? duplicate(list_items(*value), length * sizeof *items) : NULL;
  while (chain.count) {
    Term update = chain.items[--chain.count];
    Value index, item;
    if (!evaluate(frame, update->args[1], &index) || !evaluate(frame, update->args[2], &item))
      return false;
    if (items && !index.big && (uint64_t)index.small < length) items[index.small] = item;
  }
  *value = value_list(items, length);
  return true;
}

static Value operate(Term term, const Value *args) {
  Value a = args[0], b = args[1];
  switch (term->kind) {
  case TERM_IS: return value_bool(a.type == term->tested);
  case TERM_AS: return a.type == term->type ? a : default_of(term->type);
  case TERM_NOT: return value_bool(!a.boolean);
  case TERM_EQ: return value_bool(value_equal(a, b));
  case TERM_LE: return value_bool(value_compare(a, b) <= 0);
  case TERM_MUL: return value_mul(a, b);
  case TERM_DIV: return value_sign(b) ? value_div(a, b) : b;
  case TERM_MOD: return value_sign(b) ? value_mod(a, b) : a;
  case TERM_BIT_AND: return value_bit_and(a, b);
  case TERM_POWER: return value_shift_left(value_int(1), value_sign(a) > 0 ? (uint32_t)a.small : 0);
  default: UNREACHABLE();
  }
}

static bool evaluate_strict(Frame *frame, Term term, Value *value) {
  INVARIANT(term->count >= 1 && term->count <= 2);
  Value args[2] = {0};
  if (!evaluate_all(frame, term, args)) return false;
  if (term->kind == TERM_POWER && value_compare(args[0], value_int(LIMIT_NUMBER_BITS)) >= 0)
    return false;
  *value = operate(term, args);
  return true;
}

static bool evaluate_compound(Frame *frame, Term term, Value *value) {
  switch (term->kind) {
  case TERM_BOUND: return false;
  case TERM_AND:
  case TERM_OR: return evaluate_connective(frame, term, value);
  case TERM_ITE:
    return evaluate(frame, term->args[0], value) &&
           evaluate(frame, term->args[value->boolean ? 1 : 2], value);
  case TERM_SUM: return evaluate_sum(frame, term, value);
  case TERM_UPDATE:
    return (term->args[0]->kind == TERM_UPDATE ? evaluate_updates : evaluate_operation)(frame, term,
                                                                                        value);
  case TERM_EVERY: return evaluate_every(frame, term, value);
  case TERM_FORALL: return evaluate_forall(frame, term, value);
  case TERM_APPLY:
  case TERM_DEFINED: return evaluate_call(frame, term, value);
  default:
    return (theory_of_kind(term->kind) ? evaluate_operation : evaluate_strict)(frame, term, value);
  }
}

static bool evaluate_shared(Frame *frame, Term term, Value *value) {
  Remembered *known =
      frame->memory ? (Remembered *)table_get(&frame->memory->values, term->id) : NULL;
  if (known && known->version == frame->memory->version) {
    *value = known->value;
    return true;
  }
  if (!evaluate_compound(frame, term, value) || !value_within_limits(*value)) return false;
  AUDIT(term->type == TYPE_ANY || value->type == term->type);
  if (!known && ++frame->steps > STEPS_BEFORE_MEMO) {
    if (!frame->memory) frame->memory = NEW(Evaluator);
    table_put(&frame->memory->values, term->id, known = NEW(Remembered));
  }
  if (known) *known = (Remembered){frame->memory->version, *value};
  return true;
}

static bool evaluate(Frame *frame, Term term, Value *value) {
  if (!spend(frame, 1)) return false;
  if (term->kind == TERM_CONSTANT) {
    *value = term->value;
  } else if (term->kind == TERM_VARIABLE) {
    const Value *given = map_get(frame->assignment, term->id);
    *value = given ? *given : default_of(term->type);
  } else {
    return evaluate_shared(frame, term, value);
  }
  return true;
}

bool evaluator_run(Evaluator *evaluator, Term term, Assignment assignment, Value *value) {
  Evaluation evaluation = {.opened = &evaluator->opened};
  bool finished = evaluate(&(Frame){&evaluation, assignment, .memory = evaluator}, term, value);
  evaluator->steps += evaluation.steps;
  return finished;
}

bool term_evaluate(Term term, Assignment assignment, Value *value) {
  return evaluator_run(&(Evaluator){0}, term, assignment, value);
}
