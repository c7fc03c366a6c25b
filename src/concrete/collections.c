// The operators on sets and maps, and counting in lists.
#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "concrete/evaluate.h"

bool is_keyed_access(ExprKind kind, Type type) {
  if (kind == EXPR_LEN || kind == EXPR_IN) return type == TYPE_SET || type == TYPE_MAP;
  return (kind == EXPR_INDEX || kind == EXPR_UPDATE) && type == TYPE_MAP;
}

bool is_on_collections(const Expr *expr, const Value *operands) {
  return is_collection_function(expr->kind) ||
         (expr->count && is_keyed_access(expr->kind, operands[expr->kind == EXPR_IN].type) &&
          takes_sets(expr));
}

// Why the operands do not suit the operator, or NULL.
static const char *unfitness(const Expr *expr, const Value *operands) {
  Type first = operands[0].type, last = operands[expr->count - 1].type;
  switch (expr->kind) {
  case EXPR_SET:
  case EXPR_MAP:
  case EXPR_COUNT: return last == TYPE_LIST ? NULL : "an operand is not a list";
  case EXPR_PERM: return first == TYPE_LIST && last == first ? NULL : "an operand is not a list";
  case EXPR_UNION:
  case EXPR_INTER:
  case EXPR_MINUS:
  case EXPR_SUBSET: return first == TYPE_SET && last == first ? NULL : "an operand is not a set";
  case EXPR_REMOVE:
  case EXPR_KEYS: return first == TYPE_MAP ? NULL : "an operand is not a map";
  default: return NULL;
  }
}

static uint64_t smaller(uint64_t a, uint64_t b) { return a < b ? a : b; }

// The items that the operator reads, give or take a logarithmic factor.
static uint64_t work_of(const Expr *expr, const Value *operands) {
  uint64_t first = value_size(operands[0]), last = value_size(operands[expr->count - 1]);
  switch (expr->kind) {
  case EXPR_LEN: return 0;
  case EXPR_IN: return first;
  case EXPR_INDEX:
  case EXPR_UPDATE:
  case EXPR_REMOVE: return value_size(operands[1]);
  case EXPR_UNION:
  case EXPR_INTER:
  case EXPR_MINUS:
  case EXPR_SUBSET: return smaller(first, last);
  default: return last;
  }
}

static bool map_of(Evaluator *evaluator, const Expr *expr, Value pairs, Value *result) {
  size_t count = list_length(pairs);
  Value *parts = NEW_ARRAY(Value, 2 * count);
  for (size_t i = 0; i < 2 * count; i++) {
    Value pair = list_items(pairs)[i / 2];
    if (pair.type != TYPE_LIST || list_length(pair) != 2)
      return undefined(evaluator, expr, "ExprEval", "an element is not a `[key, value]`");
    parts[i] = list_items(pair)[i % 2];
  }
  return deliver(evaluator, value_map(parts, count), result);
}

static Value value_of(ExprKind kind, const Value *operands) {
  Value a = operands[0];
  switch (kind) {
  case EXPR_LEN: return value_int((int64_t)collection_size(a));
  case EXPR_IN: return value_bool(collection_has(operands[1], a));
  case EXPR_INDEX: return mapping_get(a, operands[1]);
  case EXPR_UPDATE: return mapping_put(a, operands[1], operands[2]);
  case EXPR_SET: return value_set(list_items(a), list_length(a));
  case EXPR_UNION: return set_union(a, operands[1]);
  case EXPR_INTER: return set_inter(a, operands[1]);
  case EXPR_MINUS: return set_minus(a, operands[1]);
  case EXPR_SUBSET: return value_bool(set_is_subset(a, operands[1]));
  case EXPR_REMOVE: return collection_without(a, operands[1]);
  case EXPR_KEYS: return mapping_keys(a);
  case EXPR_COUNT: return value_int((int64_t)list_count(operands[1], a));
  case EXPR_PERM: return value_bool(list_is_permutation(a, operands[1]));
  default: UNREACHABLE();
  }
}

bool apply_to_collections(Evaluator *evaluator, const Expr *expr, const Value *operands,
                          Value *result) {
  const char *reason = unfitness(expr, operands);
  if (reason) return undefined(evaluator, expr, "ExprEval", reason);
  if (!spend_steps(evaluator, work_of(expr, operands) / WORDS_PER_STEP)) return false;
  if (expr->kind == EXPR_MAP) return map_of(evaluator, expr, operands[0], result);
  if (expr->kind == EXPR_INDEX && !collection_has(operands[0], operands[1]))
    return undefined(evaluator, expr, "IndexOutOfRange", "the map has no such key");
  return deliver(evaluator, value_of(expr->kind, operands), result);
}
