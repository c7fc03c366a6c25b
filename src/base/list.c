// A list is a view into a buffer, which it may share with the lists that it was made from.
#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "base/value_layout.h"

#include <stdlib.h>
#include <string.h>

static const ValueList empty_list = {.items = &(const Value){0}};

static ListShape shape_join(ListShape a, ListShape b) {
  ListShape shape = a.depth >= b.depth ? a : b;
  if (a.depth == b.depth) shape.deepest += b.deepest;
  shape.size = a.size + b.size < SATURATED ? a.size + b.size : SATURATED;
  return shape;
}

static ListShape shape_of(const Value *items, size_t count) {
  ListShape shape = {0};
  for (size_t i = 0; i < count; i++) {
    ListShape item = {.size = 1, .deepest = 1};
    if (is_collection(items[i].type)) {
      item.size += value_size(items[i]);
      item.depth = collection_depth(items[i]) + 1;
    }
    shape = shape_join(shape, item);
  }
  return shape;
}

// Costs nothing for a flat list, and otherwise usually the shorter of what is kept and dropped.
static ListShape shape_of_slice(const ValueList *list, size_t from, size_t to) {
  ListShape shape = list->shape;
  size_t kept = to - from;
  if (shape.depth == 0) return (ListShape){.size = kept, .deepest = kept};
  if (2 * kept > list->length && shape.size < SATURATED) {
    ListShape dropped =
        shape_join(shape_of(list->items, from), shape_of(list->items + to, list->length - to));
    INVARIANT(dropped.size <= shape.size && dropped.depth <= shape.depth);
    shape.size -= dropped.size;
    shape.deepest -= dropped.depth == shape.depth ? dropped.deepest : 0;
    if (shape.deepest) return shape;
  }
  return shape_of(list->items + from, kept);
}

static bool lies_in_its_buffer(const ValueList *list) {
  const ListBuffer *buffer = list->buffer;
  return buffer->slots <= buffer->low && buffer->low <= list->items &&
         list->items + list->length <= buffer->high && buffer->high <= buffer->end;
}

// Only a short list is counted again, so that adding to a long one still takes constant time.
static bool has_its_shape(const ValueList *list) {
  if (list->length > AUDITED_SIZE || list->shape.size >= SATURATED) return true;
  ListShape shape = shape_of(list->items, list->length);
  return shape.size == list->shape.size && shape.depth == list->shape.depth &&
         shape.deepest == list->shape.deepest;
}

static Value boxed(ValueList list) {
  AUDIT(!list.length || lies_in_its_buffer(&list));
  AUDIT(has_its_shape(&list));
  return (Value){.type = TYPE_LIST,
                 .list = list.length ? duplicate(&list, sizeof list) : &empty_list};
}

// The caller fills the `length` slots from `low`.
static ListBuffer *new_buffer(size_t before, size_t length, size_t after) {
  size_t capacity = before + length + after;
  if (capacity > SIZE_MAX / (2 * sizeof(Value))) region_exhausted();
  ListBuffer *buffer = allocate_uninitialised(sizeof(ListBuffer) + (capacity * sizeof(Value)));
  buffer->low = buffer->slots + before;
  buffer->high = buffer->low + length;
  buffer->end = buffer->high + after;
  return buffer;
}

static Value whole_buffer(ListBuffer *buffer) {
  size_t length = (size_t)(buffer->high - buffer->low);
  return boxed((ValueList){buffer->low, length, buffer, shape_of(buffer->low, length)});
}

static void copy_items(Value *target, const ValueList *list) {
  memcpy(target, list->items, list->length * sizeof(Value));
}

Value value_list(const Value *items, size_t count) {
  if (count == 0) return boxed(empty_list);
  ListBuffer *buffer = new_buffer(0, count, 0);
  memcpy(buffer->low, items, count * sizeof(Value));
  return whole_buffer(buffer);
}

size_t list_length(Value list) {
  INVARIANT(list.type == TYPE_LIST);
  return list.list->length;
}
const Value *list_items(Value list) {
  INVARIANT(list.type == TYPE_LIST);
  return list.list->items;
}

static bool starts_buffer(const ValueList *list) {
  return list->buffer && list->items == list->buffer->low;
}

static bool ends_buffer(const ValueList *list) {
  return list->buffer && list->items + list->length == list->buffer->high;
}

// Neither list is empty.
static Value concatenate(const ValueList *a, const ValueList *b) {
  INVARIANT(a->length && b->length);
  ValueList sum = {a->items, a->length + b->length, a->buffer, shape_join(a->shape, b->shape)};
  if (a->buffer == b->buffer && a->items + a->length == b->items) return boxed(sum);
  if (ends_buffer(a) && b->length <= (size_t)(a->buffer->end - a->buffer->high)) {
    copy_items(a->buffer->high, b);
    a->buffer->high += b->length;
    return boxed(sum);
  }
  if (starts_buffer(b) && a->length <= (size_t)(b->buffer->low - b->buffer->slots)) {
    sum.buffer = b->buffer;
    sum.buffer->low -= a->length;
    copy_items(sum.buffer->low, a);
  } else {
    // The end that is growing gets the more room.
    size_t more = (sum.length / 2) + 1;
    size_t less = sum.length / 8;
    sum.buffer = a->length < b->length ? new_buffer(more, sum.length, less)
                                       : new_buffer(less, sum.length, more);
    copy_items(sum.buffer->low, a);
    copy_items(sum.buffer->low + a->length, b);
  }
  sum.items = sum.buffer->low;
  return boxed(sum);
}

Value list_concat(Value a, Value b) {
  if (list_length(a) == 0) return b;
  return list_length(b) ? concatenate(a.list, b.list) : a;
}

Value list_cons(Value head, Value tail) {
  if (list_length(tail) == 0) return value_list(&head, 1);
  return concatenate(&(ValueList){&head, 1, NULL, shape_of(&head, 1)}, tail.list);
}

Value list_slice(Value list, size_t from, size_t to) {
  INVARIANT(from <= to && to <= list_length(list));
  if (to - from == list_length(list)) return list;
  return boxed((ValueList){list_items(list) + from, to - from, list.list->buffer,
                           shape_of_slice(list.list, from, to)});
}

Value list_update(Value list, size_t index, Value item) {
  INVARIANT(index < list_length(list));
  ListBuffer *buffer = new_buffer(0, list_length(list), 0);
  copy_items(buffer->low, list.list);
  buffer->low[index] = item;
  return whole_buffer(buffer);
}

Value list_repeat(Value item, size_t count) {
  ListBuffer *buffer = new_buffer(0, count, 0);
  for (size_t i = 0; i < count; i++) buffer->low[i] = item;
  return whole_buffer(buffer);
}

bool list_contains(Value list, Value item) {
  for (size_t i = 0; i < list_length(list); i++)
    if (value_equal(list_items(list)[i], item)) return true;
  return false;
}

size_t list_count(Value list, Value item) {
  size_t count = 0;
  for (size_t i = 0; i < list_length(list); i++) count += value_equal(list_items(list)[i], item);
  return count;
}

static int item_order(const void *a, const void *b) {
  return value_order(*(const Value *)a, *(const Value *)b);
}

static const Value *sorted_items(Value list) {
  Value *items = duplicate(list_items(list), list_length(list) * sizeof(Value));
  qsort(items, list_length(list), sizeof *items, item_order);
  return items;
}

bool list_is_permutation(Value a, Value b) {
  if (list_length(a) != list_length(b)) return false;
  RegionMark mark = region_mark();
  const Value *x = sorted_items(a), *y = sorted_items(b);
  size_t same = 0;
  while (same < list_length(a) && value_equal(x[same], y[same])) same++;
  region_release(mark);
  return same == list_length(a);
}
