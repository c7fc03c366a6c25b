// The theory of maps: its operators, their values, and how to steer them to a wanted value.
#include "base/invariant.h"
#include "base/region.h"
#include "logic/repair.h"
#include "logic/set.h"
#include "logic/smt_query.h"

// clang-format off
static const Operator operators[] = {
  [TERM_MAP]    = {"map", "map_of", NOTATION_CALL, 0, TYPE_MAP, 1, {TYPE_LIST}},
  [TERM_PUT]    = {"update", "put", NOTATION_CALL, OPERATOR_CHOICE,
                   TYPE_MAP, 3, {TYPE_MAP, TYPE_ANY, TYPE_ANY}},
  [TERM_REMOVE] = {"remove", "remove", NOTATION_CALL, OPERATOR_CHOICE,
                   TYPE_MAP, 2, {TYPE_MAP, TYPE_ANY}},
  [TERM_GET]    = {NULL, "get", NOTATION_INDEX, OPERATOR_REWRITABLE,
                   TYPE_ANY, 2, {TYPE_MAP, TYPE_ANY}},
  [TERM_KEYS]   = {"keys", "keys", NOTATION_CALL, 0, TYPE_SET, 1, {TYPE_MAP}},
};
// clang-format on

static Term size(Term map) { return term_size(term_keys(map)); }
static Term contains(Term key, Term map) { return term_has(key, term_keys(map)); }

static Value of_pairs(Value pairs) {
  size_t count = list_length(pairs);
  Value *parts = NEW_ARRAY(Value, 2 * count);
  for (size_t i = 0; i < 2 * count; i++) {
    Value pair = list_items(pairs)[i / 2];
    if (pair.type == TYPE_LIST && i % 2 < list_length(pair)) parts[i] = list_items(pair)[i % 2];
  }
  return value_map(parts, count);
}

static bool evaluate(TermKind kind, const Value *args, size_t count, size_t *steps, Value *value) {
  INVARIANT(count == operators[kind].arity);
  if (count == 1 && !spend_evaluation(steps, collection_size(args[0]))) return false;
  switch (kind) {
  case TERM_MAP: *value = of_pairs(args[0]); break;
  case TERM_PUT: *value = mapping_put(args[0], args[1], args[2]); break;
  case TERM_REMOVE: *value = collection_without(args[0], args[1]); break;
  case TERM_GET: *value = mapping_get(args[0], args[1]); break;
  case TERM_KEYS: *value = mapping_keys(args[0]); break;
  default: UNREACHABLE();
  }
  return true;
}

// A new key has the value zero.
static Value with_keys(Value map, Value keys) {
  Values parts = {0};
  for (size_t i = 0; i < collection_size(keys); i++) {
    Value key = collection_item(keys, i);
    PUSH(&parts, key);
    PUSH(&parts, collection_has(map, key) ? mapping_get(map, key) : value_int(0));
  }
  return value_map(parts.items, parts.count / 2);
}

static Value resized(Value map, size_t size) {
  return with_keys(map, set_theory.resized(mapping_keys(map), size));
}

static Value pairs_of(Value map) {
  Values pairs = {0};
  for (size_t i = 0; i < value_width(map); i += 2)
    PUSH(&pairs, VALUE_LIST(value_part(map, i), value_part(map, i + 1)));
  return value_list(pairs.items, pairs.count);
}

// The map that is changed becomes the target at every other key.
static void want_change(Repairer *repairer, Term term, Value target) {
  Value before = repair_current(repairer, term->args[0]);
  Value key = repair_current(repairer, term->args[1]);
  bool stays = collection_has(target, key);
  repair_want(repairer, term->args[0],
              collection_has(before, key) ? mapping_put(target, key, mapping_get(before, key))
                                          : collection_without(target, key));
  if (term->kind == TERM_PUT && stays)
    repair_want(repairer, term->args[2], mapping_get(target, key));
  else if (term->kind == TERM_PUT && collection_size(target))
    repair_want(repairer, term->args[1], collection_item(target, 0));
  else if (stays)
    repair_want_other(repairer, term->args[1], key);
}

static void want(Repairer *repairer, Term term, Value target) {
  Term operand = term->args[0];
  Value now = repair_current(repairer, operand);
  switch (term->kind) {
  case TERM_MAP: repair_want(repairer, operand, pairs_of(target)); break;
  case TERM_KEYS: repair_want(repairer, operand, with_keys(now, target)); break;
  case TERM_GET:
    repair_want(repairer, operand,
                mapping_put(now, repair_current(repairer, term->args[1]), target));
    break;
  default: want_change(repairer, term, target);
  }
}

const Theory map_theory = {
    .type = TYPE_MAP,
    .operators = operators,
    .build = map_build,
    .equal = map_eq,
    .literal = map_literal,
    .size = size,
    .contains = contains,
    .evaluate = evaluate,
    .want = want,
    .resized = resized,
    .describe = describe_map,
    .describe_operation = describe_map_operation,
    .distinguish = distinguish_maps,
};
