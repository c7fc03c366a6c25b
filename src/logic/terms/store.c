#include "logic/store.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/table.h"
#include "base/tuning.h"
#include "logic/budget.h"
#include "logic/smt.h"
#include "logic/theory.h"

#include <stdlib.h>
#include <string.h>

// Traversals recurse, so a taller term counts as running out of memory.
enum { MAX_HEIGHT = 400000 };

// Global, because a term's identity is its pointer: there can be only one table.
static struct {
  Node **slots;
  size_t filled, capacity;
  uint32_t terms, visits;
  uint64_t work;
  Term null, truths[2], small[2 * SMALL_INT];
  Table memos;
} store;

static bool sets_exist;

void logic_allow_sets(bool allowed) {
  if (allowed != sets_exist) logic_reset();
  sets_exist = allowed;
}

bool logic_has_type(Type type) { return sets_exist || (type != TYPE_SET && type != TYPE_MAP); }

void logic_reset(void) {
  memset(&store, 0, sizeof store);
  smt_reset();
  budgets_reset();
}

uint64_t logic_work(void) { return store.work; }
void store_count_work(void) { store.work++; }

uint32_t store_new_visit(void) { return ++store.visits; }

// Ids stay below 2^30: the region cannot hold that many terms.
static uint64_t memo_key(Memo memo, uint32_t a, uint32_t b) {
  AUDIT((a | b) >> 30 == 0 && memo < 16);
  return (uint64_t)memo << 60 | (uint64_t)a << 30 | b;
}

const void *memo_get(Memo memo, uint32_t a, uint32_t b) {
  return table_get(&store.memos, memo_key(memo, a, b));
}

const void *memo_put(Memo memo, uint32_t a, uint32_t b, const void *result) {
  table_put(&store.memos, memo_key(memo, a, b), result);
  return result;
}

static bool is_call(TermKind kind) { return kind == TERM_APPLY || kind == TERM_DEFINED; }

static uint32_t shape_hash(const struct TermNode *shape) {
  uint64_t hash = hash_combine(shape->kind, (uint64_t)shape->type << 8);
  if (shape->kind == TERM_CONSTANT) hash = hash_combine(hash, value_hash(shape->value));
  if (shape->kind == TERM_IS) hash = hash_combine(hash, shape->tested);
  if (is_call(shape->kind)) hash = hash_combine(hash, (uintptr_t)shape->function);
  for (uint32_t i = 0; i < shape->count; i++) hash = hash_combine(hash, shape->args[i]->id);
  return (uint32_t)hash;
}

static bool same_shape(Term a, Term b) {
  if (a->kind != b->kind || a->type != b->type || a->count != b->count) return false;
  if (a->kind == TERM_CONSTANT) return value_equal(a->value, b->value);
  if (a->kind == TERM_IS && a->tested != b->tested) return false;
  if (is_call(a->kind) && a->function != b->function) return false;
  for (uint32_t i = 0; i < a->count; i++)
    if (a->args[i] != b->args[i]) return false;
  return true;
}

static void grow(void) {
  size_t capacity = store.capacity ? 4 * store.capacity : 256;
  Node **slots = NEW_ARRAY(Node *, capacity);
  for (size_t i = 0; i < store.capacity; i++) {
    if (!store.slots[i]) continue;
    size_t at = store.slots[i]->hash & (capacity - 1);
    while (slots[at]) at = (at + 1) & (capacity - 1);
    slots[at] = store.slots[i];
  }
  store.slots = slots;
  store.capacity = capacity;
}

static uint8_t own_flags(const struct TermNode *shape) {
  switch (shape->kind) {
  case TERM_APPLY:
  case TERM_DEFINED: return CONTAINS_CALL | CONTAINS_CHOICE;
  case TERM_AND:
  case TERM_OR:
  case TERM_ITE: return CONTAINS_CHOICE;
  case TERM_DIV:
  case TERM_MOD: return CONTAINS_CHOICE | CONTAINS_NONLINEAR;
  case TERM_BIT_AND:
  case TERM_POWER: return CONTAINS_NONLINEAR;
  case TERM_MUL: return is_constant(shape->args[0]) ? 0 : CONTAINS_NONLINEAR;
  case TERM_FORALL:
  case TERM_EVERY: return CONTAINS_CHOICE | CONTAINS_QUANTIFIER;
  default: return has_trait(shape->kind, OPERATOR_CHOICE) ? CONTAINS_CHOICE : 0;
  }
}

static Node *new_node(const struct TermNode *shape) {
  check_shape(shape);
  Node *node = NEW(Node);
  node->term = *shape;
  node->term.id = store.terms++;
  node->size = 1;
  node->contains = own_flags(shape);
  for (uint32_t i = 0; i < shape->count; i++) {
    const Node *arg = node_of(shape->args[i]);
    AUDIT(arg->term.id < node->term.id);
    uint16_t loose = arg->loose;
    if (is_body(shape, i) && loose) loose--;
    if (loose > node->loose) node->loose = loose;
    if (arg->youngest > node->youngest) node->youngest = arg->youngest;
    node->size = node->size + arg->size < SIZE_CAP ? node->size + arg->size : SIZE_CAP;
    node->contains |= arg->contains;
    if (arg->height >= node->height) node->height = arg->height + 1;
  }
  if (node->height > MAX_HEIGHT) region_exhausted();
  return node;
}

Term store_intern(const struct TermNode *shape, bool lasting) {
  store.work++;
  if (2 * store.filled >= store.capacity) grow();
  AUDIT(shape->kind != TERM_VARIABLE && shape->kind != TERM_BOUND);
  uint32_t hash = shape_hash(shape);
  size_t at = hash & (store.capacity - 1);
  for (; store.slots[at]; at = (at + 1) & (store.capacity - 1))
    if (store.slots[at]->hash == hash && same_shape(&store.slots[at]->term, shape))
      return &store.slots[at]->term;
  Node *node = new_node(shape);
  node->hash = hash;
  if (!shape->count)
    node->term.args = NULL;
  else if (!lasting)
    node->term.args = duplicate(shape->args, shape->count * sizeof(Term));
  store.slots[at] = node;
  store.filled++;
  return &node->term;
}

Term store_make(TermKind kind, Type type, const Term *args, size_t count) {
  struct TermNode shape = {.kind = kind, .type = type, .count = (uint32_t)count, .args = args};
  return store_intern(&shape, false);
}

Term store_bound(uint32_t index) { return store_bound_of(TYPE_INT, index); }

Term store_bound_of(Type type, uint32_t index) {
  INVARIANT(index < UINT16_MAX);
  Term known = memo_get(MEMO_BOUND, index, type);
  if (known) return known;
  Node *node = new_node(&(struct TermNode){.kind = TERM_BOUND, .type = type});
  node->index = index;
  node->loose = (uint16_t)(index + 1);
  return memo_put(MEMO_BOUND, index, type, node);
}

Term term_fresh(Type type, const char *name) {
  if (type == TYPE_NULL) return term_null();
  struct TermNode shape = {.kind = TERM_VARIABLE, .type = type, .name = intern(name ? name : "v")};
  Node *node = new_node(&shape);
  node->youngest = node->term.id + 1;
  return &node->term;
}

Term store_twin(Type type, Term variable) {
  INVARIANT(variable->kind == TERM_VARIABLE && variable->type == TYPE_ANY && type != TYPE_ANY);
  if (type == TYPE_NULL) return term_null();
  Term known = memo_get(MEMO_TWIN, variable->id, type);
  if (known) return known;
  Node *twin = node_of(term_fresh(type, variable->name));
  twin->origin = variable;
  twin->youngest = node_of(variable)->youngest;
  return memo_put(MEMO_TWIN, variable->id, type, twin);
}

Term term_origin(Term variable) {
  AUDIT(variable->kind == TERM_VARIABLE);
  return node_of(variable)->origin ? node_of(variable)->origin : variable;
}

static Term intern_scalar(Value value) {
  struct TermNode shape = {.kind = TERM_CONSTANT, .type = value.type, .value = value};
  return store_intern(&shape, true);
}

static Term scalar(Value value) {
  if (value.type != TYPE_INT || value.big || value.small < -SMALL_INT || value.small >= SMALL_INT)
    return intern_scalar(value);
  Term *known = &store.small[value.small + SMALL_INT];
  if (!*known) *known = intern_scalar(value);
  return *known;
}

// Collections may share their parts, so each is converted once.
static Term constant(Value value, Table *seen) {
  if (!is_collection(value.type)) return scalar(value);
  size_t count = value_width(value);
  if (!count) return empty_of(value.type);
  uint64_t key = value.type == TYPE_LIST ? (uintptr_t)value.list : (uintptr_t)value.tree;
  Term term = table_get(seen, key);
  if (term) return term;
  Term *parts = NEW_ARRAY(Term, count);
  for (size_t i = 0; i < count; i++) parts[i] = constant(value_part(value, i), seen);
  term = theory_of_type(value.type)->literal(parts, count);
  table_put(seen, key, term);
  return term;
}

Term term_constant(Value value) {
  return is_collection(value.type) ? constant(value, &(Table){0}) : scalar(value);
}
Term term_int(int64_t number) { return scalar(value_int(number)); }
Term term_str(const char *string) { return scalar(value_str(string)); }

Term term_null(void) {
  if (!store.null) store.null = scalar(value_null());
  return store.null;
}

Term term_bool(bool boolean) {
  if (!store.truths[boolean]) store.truths[boolean] = scalar(value_bool(boolean));
  return store.truths[boolean];
}

static bool is_truth(Term term) { return is_constant(term) && term->type == TYPE_BOOL; }
bool term_is_true(Term term) { return is_truth(term) && term->value.boolean; }
bool term_is_false(Term term) { return is_truth(term) && !term->value.boolean; }

bool term_to_small(Term term, int64_t *number) {
  if (!is_constant(term) || term->type != TYPE_INT || term->value.big) return false;
  *number = term->value.small;
  return true;
}

static bool literal_to_value(Term term, Value *value) {
  INVARIANT(is_ground(term));
  Value *parts = NEW_ARRAY(Value, term->count);
  for (uint32_t i = 0; i < term->count; i++)
    if (!term_to_value(term->args[i], &parts[i])) return false;
  if (term->type != TYPE_LIST)
    return value_within_limits(parts[0]) &&
           theory_of_type(term->type)->evaluate(term->kind, parts, 1, &(size_t){0}, value);
  *value = value_list(parts, term->kind == TERM_LIST ? term->count : 0);
  for (uint32_t i = 0; term->kind == TERM_CONCAT && i < term->count; i++) {
    *value = list_concat(*value, parts[i]);
    if (!value_within_limits(*value)) return false;
  }
  return true;
}

bool term_to_value(Term term, Value *value) {
  if (is_constant(term)) {
    *value = term->value;
    return true;
  }
  bool is_literal = term->kind == TERM_LIST || term->kind == TERM_CONCAT ||
                    term->kind == TERM_SET || term->kind == TERM_MAP;
  if (!is_literal || !is_ground(term)) return false;
  const Value *known = memo_get(MEMO_VALUE, term->id, 0);
  if (known) {
    *value = *known;
    return true;
  }
  if (!literal_to_value(term, value)) return false;
  memo_put(MEMO_VALUE, term->id, 0, duplicate(value, sizeof *value));
  return true;
}

static int compare_ids(const void *a, const void *b) {
  uint32_t x = (*(const Term *)a)->id, y = (*(const Term *)b)->id;
  return (x > y) - (x < y);
}

void sort_by_id(Term *terms, size_t count) {
  if (count > INSERTION_SORTED) {
    qsort(terms, count, sizeof *terms, compare_ids);
    return;
  }
  for (size_t i = 1; i < count; i++) {
    Term term = terms[i];
    size_t at = i;
    for (; at && terms[at - 1]->id > term->id; at--) terms[at] = terms[at - 1];
    terms[at] = term;
  }
}
