// Sets and maps, as persistent AVL trees ordered by `value_order`. A set is a map whose values are
// all null.
#include "base/invariant.h"
#include "base/region.h"
#include "base/value_layout.h"

#include <stdlib.h>

typedef const ValueTree *Tree;

static size_t count_of(Tree tree) { return tree ? tree->count : 0; }
static uint32_t height_of(Tree tree) { return tree ? tree->height : 0; }
static uint64_t larger(uint64_t a, uint64_t b) { return a > b ? a : b; }

static void add_weight(ValueTree *node, uint64_t size, uint64_t depth) {
  node->size = node->size + size < SATURATED ? node->size + size : SATURATED;
  node->depth = (uint32_t)larger(node->depth, depth);
}

static void add_part(ValueTree *node, Value part) {
  if (is_collection(part.type)) add_weight(node, value_size(part), collection_depth(part) + 1);
}

static Tree node_of(Tree left, Value key, Value value, Tree right) {
  ValueTree *node =
      BOX(ValueTree, left, right, key, value, .count = count_of(left) + 1 + count_of(right),
          .size = 1, .height = (uint32_t)larger(height_of(left), height_of(right)) + 1);
  add_part(node, key);
  add_part(node, value);
  if (left) add_weight(node, left->size, left->depth);
  if (right) add_weight(node, right->size, right->depth);
  AUDIT(height_of(left) + 2 >= node->height && height_of(right) + 2 >= node->height);
  return node;
}

static Tree between(Tree left, Tree entry, Tree right) {
  return node_of(left, entry->key, entry->value, right);
}

// The heights of the two sides differ by at most two.
static Tree balanced(Tree left, Tree entry, Tree right) {
  if (left && left->height > height_of(right) + 1) {
    Tree inner = left->right;
    if (!inner || inner->height <= height_of(left->left))
      return between(left->left, left, between(inner, entry, right));
    Tree lower = between(left->left, left, inner->left);
    return between(lower, inner, between(inner->right, entry, right));
  }
  if (right && right->height > height_of(left) + 1) {
    Tree inner = right->left;
    if (!inner || inner->height <= height_of(right->right))
      return between(between(left, entry, inner), right, right->right);
    Tree lower = between(left, entry, inner->left);
    return between(lower, inner, between(inner->right, right, right->right));
  }
  return between(left, entry, right);
}

static Tree entry_at(Tree tree, size_t index) {
  INVARIANT(tree && index < tree->count);
  size_t before = count_of(tree->left);
  if (index == before) return tree;
  return index < before ? entry_at(tree->left, index) : entry_at(tree->right, index - before - 1);
}

static Tree find(Tree tree, Value key) {
  for (int order; tree && (order = value_order(key, tree->key));)
    tree = order < 0 ? tree->left : tree->right;
  return tree;
}

static Tree insert(Tree tree, Value key, Value value) {
  if (!tree) return node_of(NULL, key, value, NULL);
  int order = value_order(key, tree->key);
  if (!order) return node_of(tree->left, key, value, tree->right);
  return order < 0 ? balanced(insert(tree->left, key, value), tree, tree->right)
                   : balanced(tree->left, tree, insert(tree->right, key, value));
}

static Tree erase(Tree tree, Value key) {
  INVARIANT(tree != NULL);
  int order = value_order(key, tree->key);
  if (order < 0) return balanced(erase(tree->left, key), tree, tree->right);
  if (order > 0) return balanced(tree->left, tree, erase(tree->right, key));
  if (!tree->right) return tree->left;
  Tree next = entry_at(tree->right, 0);
  return balanced(tree->left, next, erase(tree->right, next->key));
}

typedef struct {
  Value key, value;
  size_t position; // among those given; the last of equal keys wins
} Pair;
typedef VEC(Pair) Pairs;

static Tree from_sorted(const Pair *pairs, size_t count) {
  if (!count) return NULL;
  const Pair *middle = pairs + (count / 2);
  Tree left = from_sorted(pairs, count / 2);
  return node_of(left, middle->key, middle->value, from_sorted(middle + 1, (count - 1) / 2));
}

static int pair_order(const void *a, const void *b) {
  const Pair *x = a, *y = b;
  int order = value_order(x->key, y->key);
  return order ? order : (x->position > y->position) - (x->position < y->position);
}

static Value boxed(Type type, Tree tree) { return (Value){.type = type, .tree = tree}; }

// Each `stride` parts give a key, and then its value if there is room.
static Value from_parts(Type type, const Value *parts, size_t count, size_t stride) {
  if (!count) return boxed(type, NULL);
  Pair *pairs = NEW_ARRAY(Pair, count);
  for (size_t i = 0; i < count; i++)
    pairs[i] = (Pair){parts[i * stride], stride > 1 ? parts[(i * stride) + 1] : value_null(), i};
  qsort(pairs, count, sizeof *pairs, pair_order);
  size_t kept = 0;
  for (size_t i = 0; i < count; i++)
    if (i + 1 == count || !value_equal(pairs[i].key, pairs[i + 1].key)) pairs[kept++] = pairs[i];
  return boxed(type, from_sorted(pairs, kept));
}

Value value_set(const Value *items, size_t count) { return from_parts(TYPE_SET, items, count, 1); }
Value value_map(const Value *parts, size_t count) { return from_parts(TYPE_MAP, parts, count, 2); }

static Tree tree_of(Value collection) {
  INVARIANT(collection.type == TYPE_SET || collection.type == TYPE_MAP);
  return collection.tree;
}

size_t collection_size(Value collection) {
  return collection.type == TYPE_LIST ? list_length(collection) : count_of(tree_of(collection));
}

Value collection_item(Value collection, size_t index) {
  if (collection.type == TYPE_LIST) return list_items(collection)[index];
  return entry_at(tree_of(collection), index)->key;
}

bool collection_has(Value collection, Value item) {
  if (collection.type == TYPE_LIST) return list_contains(collection, item);
  return find(tree_of(collection), item) != NULL;
}

uint64_t collection_depth(Value collection) {
  if (collection.type == TYPE_LIST) return collection.list->shape.depth;
  return tree_of(collection) ? collection.tree->depth : 0;
}

size_t value_width(Value value) {
  if (!is_collection(value.type)) return 0;
  return collection_size(value) * (value.type == TYPE_MAP ? 2 : 1);
}

Value value_part(Value value, size_t index) {
  if (value.type != TYPE_MAP) return collection_item(value, index);
  Tree entry = entry_at(value.tree, index / 2);
  return index % 2 ? entry->value : entry->key;
}

Value collection_without(Value set_or_map, Value item) {
  Tree tree = tree_of(set_or_map);
  return find(tree, item) ? boxed(set_or_map.type, erase(tree, item)) : set_or_map;
}

Value set_with(Value set, Value item) {
  INVARIANT(set.type == TYPE_SET);
  return find(set.tree, item) ? set : boxed(TYPE_SET, insert(set.tree, item, value_null()));
}

// Adds, in order, the keys of `tree` that `other` has if `shared`, or else those that it lacks.
static void select_keys(Tree tree, Tree other, bool shared, Pairs *keys) {
  for (; tree; tree = tree->right) {
    select_keys(tree->left, other, shared, keys);
    if ((find(other, tree->key) != NULL) == shared) PUSH(keys, (Pair){.key = tree->key});
  }
}

static Value selection(Tree tree, Tree other, bool shared) {
  Pairs keys = {0};
  select_keys(tree, other, shared, &keys);
  return boxed(TYPE_SET, from_sorted(keys.items, keys.count));
}

static Value with_each(Value set, Tree items, Value (*change)(Value, Value)) {
  for (; items; items = items->right) set = change(with_each(set, items->left, change), items->key);
  return set;
}

static bool is_smaller(Value a, Value b) { return count_of(tree_of(a)) < count_of(tree_of(b)); }

Value set_union(Value a, Value b) {
  return is_smaller(a, b) ? with_each(b, a.tree, set_with) : with_each(a, b.tree, set_with);
}

Value set_inter(Value a, Value b) {
  return is_smaller(a, b) ? selection(a.tree, b.tree, true) : selection(b.tree, a.tree, true);
}

Value set_minus(Value a, Value b) {
  return is_smaller(b, a) ? with_each(a, b.tree, collection_without)
                          : selection(a.tree, b.tree, false);
}

static bool is_within(Tree part, Tree whole) {
  return !part ||
         (find(whole, part->key) && is_within(part->left, whole) && is_within(part->right, whole));
}

bool set_is_subset(Value a, Value b) { return !is_smaller(b, a) && is_within(a.tree, b.tree); }

Value mapping_get(Value map, Value key) {
  Tree entry = find(tree_of(map), key);
  return entry ? entry->value : value_null();
}

Value mapping_put(Value map, Value key, Value value) {
  INVARIANT(map.type == TYPE_MAP);
  return boxed(TYPE_MAP, insert(map.tree, key, value));
}

Value mapping_keys(Value map) { return selection(tree_of(map), NULL, false); }
