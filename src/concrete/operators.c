// The strict operators on values.
#include "base/invariant.h"
#include "base/limits.h"
#include "base/region.h"
#include "base/table.h"
#include "base/tuning.h"
#include "concrete/evaluate.h"

bool undefined(Evaluator *evaluator, const Expr *expr, const char *kind, const char *reason) {
  evaluator->culprit = expr;
  evaluator->kind = kind;
  evaluator->reason = reason;
  evaluator->over_limit = false;
  return false;
}

static bool unfit(Evaluator *evaluator, const Expr *expr, const char *reason) {
  return undefined(evaluator, expr, "ExprEval", reason);
}

bool require_bool(Evaluator *evaluator, const Expr *operand, Value value) {
  return value.type == TYPE_BOOL || unfit(evaluator, operand, "a Bool is needed here");
}

static bool too_large(Evaluator *evaluator, Type type) {
  const char *noun = type == TYPE_LIST ? "list" : type == TYPE_SET ? "set" : "map";
  return pass_limit(evaluator, format("a %s passed the limit of %u elements or %u levels", noun,
                                      LIMIT_ALLOCATION, LIMIT_NESTING));
}

static bool number_too_large(Evaluator *evaluator) {
  return pass_limit(evaluator, format("a number passed the limit of %u bits", LIMIT_NUMBER_BITS));
}

bool deliver(Evaluator *evaluator, Value value, Value *result) {
  *result = value;
  if (value.type == TYPE_INT && !value.big) return true;
  if (value_within_limits(value)) return memory_is_left(evaluator);
  return is_collection(value.type) ? too_large(evaluator, value.type) : number_too_large(evaluator);
}

static bool deliver_bool(bool boolean, Value *result) {
  *result = (Value){.type = TYPE_BOOL, .boolean = boolean};
  return true;
}

static bool pay_to_read(Evaluator *evaluator, Value value) {
  return (value.type == TYPE_INT && !value.big) ||
         spend_steps(evaluator, value_size(value) / WORDS_PER_STEP);
}

static bool is_number(Value value) { return value.type == TYPE_INT || value.type == TYPE_RAT; }

static bool divide(Evaluator *evaluator, const Expr *expr, Value a, Value b, Value *result) {
  if (expr->kind == EXPR_MOD && a.type != TYPE_INT)
    return unfit(evaluator, expr, "its operands are not Ints");
  if (value_sign(b) == 0)
    return undefined(evaluator, expr, "DivisionByZero", "the divisor is zero");
  return deliver(evaluator, expr->kind == EXPR_MOD ? value_mod(a, b) : value_div(a, b), result);
}

static bool arithmetic(Evaluator *evaluator, const Expr *expr, Value a, Value b, Value *result) {
  if (a.type != b.type || !is_number(a))
    return unfit(evaluator, expr, "its operands are not both Ints or both Rats");
  if (!pay_to_read(evaluator, a) || !pay_to_read(evaluator, b)) return false;
  switch (expr->kind) {
  case EXPR_ADD: return deliver(evaluator, value_add(a, b), result);
  case EXPR_SUB: return deliver(evaluator, value_sub(a, b), result);
  case EXPR_MUL: return deliver(evaluator, value_mul(a, b), result);
  case EXPR_MIN: return deliver(evaluator, value_compare(a, b) <= 0 ? a : b, result);
  case EXPR_MAX: return deliver(evaluator, value_compare(a, b) <= 0 ? b : a, result);
  case EXPR_LT: return deliver_bool(value_compare(a, b) < 0, result);
  case EXPR_LE: return deliver_bool(value_compare(a, b) <= 0, result);
  case EXPR_GT: return deliver_bool(value_compare(a, b) > 0, result);
  case EXPR_GE: return deliver_bool(value_compare(a, b) >= 0, result);
  default: return divide(evaluator, expr, a, b, result);
  }
}

// Whether the Int `index` is at least 0 and below `bound`.
static bool below(Value index, size_t bound) {
  INVARIANT(index.type == TYPE_INT);
  return !index.big && index.small >= 0 && (size_t)index.small < bound;
}

static bool shift(Evaluator *evaluator, const Expr *expr, Value a, Value by, Value *result) {
  if (value_sign(by) < 0) return unfit(evaluator, expr, "the shift is negative");
  bool left = expr->kind == EXPR_SHIFT_LEFT;
  if (!below(by, (size_t)LIMIT_NUMBER_BITS + 1)) // every bit of `a` is passed
    return left && value_sign(a) ? number_too_large(evaluator)
                                 : deliver(evaluator, value_int(-(value_sign(a) < 0)), result);
  return deliver(evaluator, (left ? value_shift_left : value_shift_right)(a, (uint32_t)by.small),
                 result);
}

static bool on_bits(Evaluator *evaluator, const Expr *expr, const Value *operands, Value *result) {
  Value a = operands[0], b = operands[expr->count - 1];
  if (a.type != TYPE_INT || b.type != TYPE_INT)
    return unfit(evaluator, expr, "an operand is not an Int");
  if (!pay_to_read(evaluator, a) || !pay_to_read(evaluator, b)) return false;
  switch (expr->kind) {
  case EXPR_BIT_NOT: return deliver(evaluator, value_bit_not(a), result);
  case EXPR_BIT_AND: return deliver(evaluator, value_bit_and(a, b), result);
  case EXPR_BIT_OR: return deliver(evaluator, value_bit_or(a, b), result);
  case EXPR_BIT_XOR: return deliver(evaluator, value_bit_xor(a, b), result);
  default: return shift(evaluator, expr, a, b, result);
  }
}

static bool out_of_range(Evaluator *evaluator, const Expr *expr, const char *reason) {
  return undefined(evaluator, expr, "IndexOutOfRange", reason);
}

static bool indexed(Evaluator *evaluator, const Expr *expr, const Value *operands, Value *result) {
  Value list = operands[0];
  Value index = operands[1];
  if (index.type != TYPE_INT || (expr->kind == EXPR_SLICE && operands[2].type != TYPE_INT))
    return unfit(evaluator, expr, "an index is not an Int");
  if (expr->kind == EXPR_SLICE) {
    Value end = operands[2];
    if (!below(end, list_length(list) + 1) || !below(index, (size_t)end.small + 1))
      return out_of_range(evaluator, expr, "the slice is out of range");
    return deliver(evaluator, list_slice(list, (size_t)index.small, (size_t)end.small), result);
  }
  if (!below(index, list_length(list)))
    return out_of_range(evaluator, expr, "the index is out of range");
  if (expr->kind == EXPR_UPDATE)
    return deliver(evaluator, list_update(list, (size_t)index.small, operands[2]), result);
  *result = list_items(list)[index.small];
  return true;
}

static const char *why_no_list(const Expr *expr, Value operand) {
  bool would_fit = is_keyed_access(expr->kind, operand.type);
  return would_fit
             ? "it takes only lists in a file that names no `Set`, `Map` or function of theirs"
             : "an operand is not a list";
}

static bool on_list(Evaluator *evaluator, const Expr *expr, const Value *operands, Value *result) {
  bool item_first = expr->kind == EXPR_IN || expr->kind == EXPR_CONS;
  Value list = operands[item_first];
  if (list.type != TYPE_LIST || (expr->kind == EXPR_CONCAT && operands[1].type != TYPE_LIST))
    return unfit(evaluator, expr, why_no_list(expr, list));
  size_t length = list_length(list);
  switch (expr->kind) {
  case EXPR_IN:
    return pay_to_read(evaluator, list) && deliver_bool(list_contains(list, operands[0]), result);
  case EXPR_CONS: return deliver(evaluator, list_cons(operands[0], list), result);
  case EXPR_CONCAT:
    if (length + list_length(operands[1]) > LIMIT_ALLOCATION)
      return too_large(evaluator, TYPE_LIST);
    return deliver(evaluator, list_concat(list, operands[1]), result);
  case EXPR_LEN: return deliver(evaluator, value_int((int64_t)length), result);
  case EXPR_HEAD:
  case EXPR_TAIL:
    if (length == 0) return out_of_range(evaluator, expr, "the list is empty");
    return deliver(evaluator,
                   expr->kind == EXPR_HEAD ? list_items(list)[0] : list_slice(list, 1, length),
                   result);
  default: return indexed(evaluator, expr, operands, result);
  }
}

static bool repeat(Evaluator *evaluator, const Expr *expr, Value item, Value count, Value *result) {
  if (!value_is_nat(count)) return unfit(evaluator, expr, "the count is not a Nat");
  if (!below(count, (size_t)LIMIT_ALLOCATION + 1)) return too_large(evaluator, TYPE_LIST);
  return deliver(evaluator, list_repeat(item, (size_t)count.small), result);
}

static bool equality(Evaluator *evaluator, const Expr *expr, Value a, Value b, Value *result) {
  if (is_collection(a.type) && value_size(a) == value_size(b) && !pay_to_read(evaluator, a))
    return false;
  return deliver_bool(value_equal(a, b) == (expr->kind == EXPR_EQ), result);
}

static bool has_type(const Expr *test, Value value) {
  if (test->natural) return value_is_nat(value);
  if (test->type != TYPE_ANY && test->type != value.type) return false;
  for (size_t i = 0; test->element && i < list_length(value); i++)
    if (!has_type(test->element, list_items(value)[i])) return false;
  return true;
}

void share_pairs(Evaluator *evaluator) { evaluator->pairs = NEW_ARRAY(Value, SHARED_PAIRS); }

static uint64_t identity_of(Value value) {
  return value.type == TYPE_NULL   ? 0
         : value.type == TYPE_BOOL ? value.boolean
                                   : (uint64_t)value.small;
}

static bool is_identical(Value a, Value b) {
  return a.type == b.type && a.big == b.big && identity_of(a) == identity_of(b);
}

// A pointer of C is a pair, and a loop makes the same ones again and again.
static Value list_of(Evaluator *evaluator, const Value *items, size_t count) {
  if (count != 2 || !evaluator->pairs) return value_list(items, count);
  uint64_t hash = hash_combine(hash_combine(1, identity_of(items[0])), identity_of(items[1]));
  Value *pair = &evaluator->pairs[(hash >> 32) % SHARED_PAIRS];
  if (pair->type != TYPE_LIST || !is_identical(list_items(*pair)[0], items[0]) ||
      !is_identical(list_items(*pair)[1], items[1]))
    *pair = value_list(items, count);
  return *pair;
}

bool apply_operator(Evaluator *evaluator, const Expr *expr, const Value *operands, Value *result) {
  if (is_bit_operation(expr->kind)) return on_bits(evaluator, expr, operands, result);
  if (is_on_collections(expr, operands))
    return apply_to_collections(evaluator, expr, operands, result);
  switch (expr->kind) {
  case EXPR_LIST: return deliver(evaluator, list_of(evaluator, operands, expr->count), result);
  case EXPR_NEG:
    if (!is_number(operands[0])) return unfit(evaluator, expr, "its operand is not a number");
    return deliver(evaluator, value_neg(operands[0]), result);
  case EXPR_NOT:
    return require_bool(evaluator, expr->args[0], operands[0]) &&
           deliver_bool(!operands[0].boolean, result);
  case EXPR_EQ:
  case EXPR_NE: return equality(evaluator, expr, operands[0], operands[1], result);
  case EXPR_IS:
    return (!expr->element || pay_to_read(evaluator, operands[0])) &&
           deliver_bool(has_type(expr, operands[0]), result);
  case EXPR_IFF:
    return require_bool(evaluator, expr->args[0], operands[0]) &&
           require_bool(evaluator, expr->args[1], operands[1]) &&
           deliver_bool(operands[0].boolean == operands[1].boolean, result);
  case EXPR_OFFSET:
    *result = operands[0];
    return result->type != TYPE_INT || deliver(evaluator, value_add(*result, operands[1]), result);
  case EXPR_REPEAT: return repeat(evaluator, expr, operands[0], operands[1], result);
  case EXPR_IN:
  case EXPR_CONS:
  case EXPR_CONCAT:
  case EXPR_INDEX:
  case EXPR_SLICE:
  case EXPR_LEN:
  case EXPR_HEAD:
  case EXPR_TAIL:
  case EXPR_UPDATE: return on_list(evaluator, expr, operands, result);
  default: return arithmetic(evaluator, expr, operands[0], operands[1], result);
  }
}
