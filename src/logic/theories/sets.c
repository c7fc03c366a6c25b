// The theory of sets: its operators, their values, and how to steer them to a wanted value.
#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/repair.h"
#include "logic/set.h"
#include "logic/smt_query.h"

// clang-format off
static const Operator operators[] = {
  [TERM_SET]   = {"set", "set_of", NOTATION_CALL, 0, TYPE_SET, 1, {TYPE_LIST}},
  [TERM_UNION] = {"union", "unite", NOTATION_CALL, OPERATOR_VARIADIC, TYPE_SET, 2, {TYPE_SET}},
  [TERM_INTER] = {"inter", "inter", NOTATION_CALL, 0, TYPE_SET, 2, {TYPE_SET, TYPE_SET}},
  [TERM_MINUS] = {"minus", "minus", NOTATION_CALL, 0, TYPE_SET, 2, {TYPE_SET, TYPE_SET}},
  [TERM_HAS]   = {NULL, "has", NOTATION_IN, 0, TYPE_BOOL, 2, {TYPE_ANY, TYPE_SET}},
  [TERM_SIZE]  = {"len", "size", NOTATION_CALL, OPERATOR_NATURAL, TYPE_INT, 1, {TYPE_SET}},
};
// clang-format on

static bool evaluate(TermKind kind, const Value *args, size_t count, size_t *steps, Value *value) {
  for (size_t i = 0; kind != TERM_HAS && kind != TERM_SIZE && i < count; i++)
    if (!spend_evaluation(steps, collection_size(args[i]))) return false;
  switch (kind) {
  case TERM_SET: *value = value_set(list_items(args[0]), list_length(args[0])); break;
  case TERM_UNION:
    *value = args[0];
    for (size_t i = 1; i < count; i++) *value = set_union(*value, args[i]);
    break;
  case TERM_INTER: *value = set_inter(args[0], args[1]); break;
  case TERM_MINUS: *value = set_minus(args[0], args[1]); break;
  case TERM_HAS: *value = value_bool(collection_has(args[1], args[0])); break;
  case TERM_SIZE: *value = value_int((int64_t)collection_size(args[0])); break;
  default: UNREACHABLE();
  }
  return true;
}

static Value resized(Value set, size_t size) {
  while (collection_size(set) > size)
    set = collection_without(set, collection_item(set, collection_size(set) - 1));
  for (int64_t item = 0; collection_size(set) < size; item++) set = set_with(set, value_int(item));
  return set;
}

static void want_membership(Repairer *repairer, Term term, bool truth) {
  Value item = repair_current(repairer, term->args[0]);
  Value set = repair_current(repairer, term->args[1]);
  repair_want(repairer, term->args[1], (truth ? set_with : collection_without)(set, item));
  if (!truth) repair_want_other(repairer, term->args[0], item);
  for (size_t i = 0; truth && i < collection_size(set) && i < SHORT_LIST; i++)
    repair_want(repairer, term->args[0], collection_item(set, i));
}

// A written item becomes one that is missing, or stops being one too many.
static void want_items(Repairer *repairer, Term items, Value target, Value missing) {
  for (uint32_t i = 0; i < items->count; i++) {
    Value item = repair_current(repairer, items->args[i]);
    if (collection_size(missing))
      repair_want(repairer, items->args[i], collection_item(missing, 0));
    if (collection_has(target, item)) continue;
    if (collection_size(target)) repair_want(repairer, items->args[i], collection_item(target, 0));
    repair_want_other(repairer, items->args[i], item);
  }
}

// Each operand gains what the result lacks and loses what it has too much of, or the reverse if it
// is subtracted.
static void want_combination(Repairer *repairer, Term term, Value target) {
  Value now = repair_current(repairer, term);
  Value missing = set_minus(target, now), extra = set_minus(now, target);
  if (written_out(term)) {
    want_items(repairer, written_out(term), target, missing);
  } else if (term->kind == TERM_SET) {
    Values items = {0};
    for (size_t i = 0; i < collection_size(target); i++) PUSH(&items, collection_item(target, i));
    repair_want(repairer, term->args[0], value_list(items.items, items.count));
  } else {
    for (uint32_t i = 0; i < term->count; i++) {
      bool reversed = term->kind == TERM_MINUS && i == 1;
      Value grown = set_union(repair_current(repairer, term->args[i]), reversed ? extra : missing);
      repair_want(repairer, term->args[i], set_minus(grown, reversed ? missing : extra));
    }
  }
}

static void want(Repairer *repairer, Term term, Value target) {
  if (term->kind == TERM_HAS)
    want_membership(repairer, term, target.boolean);
  else if (term->kind == TERM_SIZE)
    repair_want_size(repairer, term->args[0], target);
  else
    want_combination(repairer, term, target);
}

const Theory set_theory = {
    .type = TYPE_SET,
    .operators = operators,
    .build = set_build,
    .equal = set_eq,
    .literal = set_literal,
    .size = term_size,
    .contains = term_has,
    .evaluate = evaluate,
    .want = want,
    .resized = resized,
    .describe = describe_set,
    .describe_operation = describe_set_operation,
    .distinguish = distinguish_sets,
    .finish = finish_sets,
};
