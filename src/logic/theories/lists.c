// The theory of lists: its operators, their values, and how to steer them to a wanted value.
#include "base/invariant.h"
#include "base/limits.h"
#include "base/region.h"
#include "base/tuning.h"
#include "logic/list.h"
#include "logic/repair.h"
#include "logic/smt_query.h"

// clang-format off
static const Operator operators[] = {
  [TERM_LIST]   = {NULL, "literal", NOTATION_BRACKETS, OPERATOR_VARIADIC, TYPE_LIST, 0, {TYPE_ANY}},
  [TERM_CONCAT] = {NULL, "concat", NOTATION_JOIN, OPERATOR_VARIADIC | OPERATOR_CONDITIONAL,
                   TYPE_LIST, 2, {TYPE_LIST}},
  [TERM_LEN]    = {"len", "len", NOTATION_CALL,
                   OPERATOR_REWRITABLE | OPERATOR_NATURAL | OPERATOR_CONDITIONAL,
                   TYPE_INT, 1, {TYPE_LIST}},
  [TERM_NTH]    = {NULL, "nth", NOTATION_INDEX, OPERATOR_CHOICE | OPERATOR_REWRITABLE,
                   TYPE_ANY, 2, {TYPE_LIST, TYPE_INT}},
  [TERM_SLICE]  = {NULL, "slice", NOTATION_INDEX, OPERATOR_CHOICE,
                   TYPE_LIST, 3, {TYPE_LIST, TYPE_INT, TYPE_INT}},
  [TERM_UPDATE] = {"update", "update", NOTATION_CALL, OPERATOR_CHOICE,
                   TYPE_LIST, 3, {TYPE_LIST, TYPE_INT, TYPE_ANY}},
  [TERM_REPEAT] = {"repeat", "copies", NOTATION_CALL, OPERATOR_CHOICE,
                   TYPE_LIST, 2, {TYPE_ANY, TYPE_INT}},
  [TERM_MEMBER] = {NULL, "member", NOTATION_IN, 0, TYPE_BOOL, 2, {TYPE_ANY, TYPE_LIST}},
  [TERM_COUNT]  = {"count", "count", NOTATION_CALL, OPERATOR_NATURAL,
                   TYPE_INT, 2, {TYPE_ANY, TYPE_LIST}},
  [TERM_PERM]   = {"perm", "perm", NOTATION_CALL, 0, TYPE_BOOL, 2, {TYPE_LIST, TYPE_LIST}},
};
// clang-format on

static bool in_range(Value list, Value index) {
  INVARIANT(index.type == TYPE_INT);
  return !index.big && index.small >= 0 && (size_t)index.small < list_length(list);
}

static Value element(Value list, Value index) {
  return in_range(list, index) ? list_items(list)[index.small] : value_null();
}

// A list of max(0, `length`) elements is affordable.
static bool afford(size_t *steps, Value length, size_t *count) {
  *count = value_sign(length) <= 0 ? 0 : length.big ? LIMIT_ALLOCATION : (size_t)length.small;
  return *count < EVALUATION_STEPS && spend_evaluation(steps, *count);
}

static bool slice(const Value *args, size_t *steps, Value *value) {
  size_t count;
  if (!afford(steps, value_sub(args[2], args[1]), &count)) return false;
  Value *items = NEW_ARRAY(Value, count);
  for (size_t i = 0; i < count; i++)
    items[i] = element(args[0], value_add(args[1], value_int((int64_t)i)));
  *value = value_list(items, count);
  return true;
}

static bool concatenate(const Value *lists, size_t count, size_t *steps, Value *value) {
  *value = lists[0];
  for (size_t i = 1; i < count; i++) {
    if (!spend_evaluation(steps, list_length(lists[i]))) return false;
    *value = list_concat(*value, lists[i]);
  }
  return true;
}

static bool evaluate(TermKind kind, const Value *args, size_t count, size_t *steps, Value *value) {
  bool reads_all = kind == TERM_UPDATE || kind == TERM_COUNT || kind == TERM_PERM;
  if (reads_all && !spend_evaluation(steps, list_length(args[kind == TERM_COUNT]))) return false;
  switch (kind) {
  case TERM_CONCAT: return concatenate(args, count, steps, value);
  case TERM_SLICE: return slice(args, steps, value);
  case TERM_REPEAT:
    if (!afford(steps, args[1], &count)) return false;
    *value = list_repeat(args[0], count);
    break;
  case TERM_UPDATE:
    *value =
        in_range(args[0], args[1]) ? list_update(args[0], (size_t)args[1].small, args[2]) : args[0];
    break;
  case TERM_LIST: *value = value_list(args, count); break;
  case TERM_LEN: *value = value_int((int64_t)list_length(args[0])); break;
  case TERM_NTH: *value = element(args[0], args[1]); break;
  case TERM_MEMBER: *value = value_bool(list_contains(args[1], args[0])); break;
  case TERM_COUNT: *value = value_int((int64_t)list_count(args[1], args[0])); break;
  case TERM_PERM: *value = value_bool(list_is_permutation(args[0], args[1])); break;
  default: UNREACHABLE();
  }
  return true;
}

static Value resized(Value list, size_t length) {
  size_t have = list_length(list);
  if (length <= have) return list_slice(list, 0, length);
  return list_concat(list, list_repeat(value_int(0), length - have));
}

static void want_element(Repairer *repairer, Term term, Value target) {
  Value list = repair_current(repairer, term->args[0]);
  Value index = repair_current(repairer, term->args[1]);
  if (!repair_allows_size(index)) return;
  size_t at = (size_t)index.small;
  if (at >= list_length(list)) list = resized(list, at + 1);
  repair_want(repairer, term->args[0], list_update(list, at, target));
}

// For `item in list` and `count(item, list)`: one occurrence `more`, or else fewer.
static void want_occurrence(Repairer *repairer, Term term, bool more) {
  Value item = repair_current(repairer, term->args[0]);
  Value list = repair_current(repairer, term->args[1]);
  if (!more) {
    repair_want_other(repairer, term->args[0], item);
    return;
  }
  if (list_length(list)) repair_want(repairer, term->args[0], list_items(list)[0]);
  repair_want(repairer, term->args[1], list_cons(item, list));
}

static void want_count(Repairer *repairer, Term term, Value target) {
  Value item = repair_current(repairer, term->args[0]);
  Value list = repair_current(repairer, term->args[1]);
  if (!repair_allows_size(target)) return;
  Values items = {0};
  size_t missing = (size_t)target.small;
  for (size_t i = 0; i < list_length(list); i++) {
    bool same = value_equal(list_items(list)[i], item);
    if (!same || missing) PUSH(&items, list_items(list)[i]);
    missing -= same && missing;
  }
  repair_want(repairer, term->args[1],
              list_concat(value_list(items.items, items.count), list_repeat(item, missing)));
  want_occurrence(repairer, term, missing > 0);
}

// One side becomes the other, as it is or turned by one place.
static void want_permutation(Repairer *repairer, Term term, bool truth) {
  for (size_t i = 0; i < 2; i++) {
    Value other = repair_current(repairer, term->args[truth ? 1 - i : i]);
    size_t length = list_length(other);
    if (!truth) {
      repair_want_other(repairer, term->args[i], other);
      if (length) repair_want(repairer, term->args[i], list_update(other, 0, value_int(-1)));
      continue;
    }
    repair_want(repairer, term->args[i], other);
    if (length > 1)
      repair_want(repairer, term->args[i],
                  list_concat(list_slice(other, 1, length), list_slice(other, 0, 1)));
  }
}

static void want(Repairer *repairer, Term term, Value target) {
  switch (term->kind) {
  case TERM_LIST:
    for (size_t i = 0; i < term->count && i < list_length(target); i++)
      repair_want(repairer, term->args[i], list_items(target)[i]);
    break;
  case TERM_LEN: repair_want_size(repairer, term->args[0], target); break;
  case TERM_NTH: want_element(repairer, term, target); break;
  case TERM_MEMBER: want_occurrence(repairer, term, target.boolean); break;
  case TERM_COUNT: want_count(repairer, term, target); break;
  case TERM_PERM: want_permutation(repairer, term, target.boolean); break;
  default: break;
  }
}

const Theory list_theory = {
    .type = TYPE_LIST,
    .operators = operators,
    .build = list_build,
    .equal = list_eq,
    .literal = term_list,
    .size = term_len,
    .contains = term_member,
    .evaluate = evaluate,
    .want = want,
    .resized = resized,
    .describe = describe_list,
    .describe_operation = describe_list_operation,
    .distinguish = describe_difference,
    .finish = finish_lists,
};
