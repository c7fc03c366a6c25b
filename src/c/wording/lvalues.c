#include "c/wording/lvalues.h"

#include <inttypes.h>
#include <string.h>

const char *cast_type(int64_t size, bool is_pointer) {
  if (is_pointer) return "void *";
  return size == 8 ? "long" : size == 4 ? "int" : size == 2 ? "short" : "char";
}

const char *postfix_operand(const char *text) {
  bool loose = strchr("*&(", *text) != NULL;
  int depth = 0;
  for (const char *at = text; *at && !loose; at++) {
    depth += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
    loose = !depth && *at == ' ';
  }
  return loose ? format("(%s)", text) : text;
}

static const char *member_text(const char *record, const char *name) {
  if (!*name) return record;
  if (*record == '*') return format("%s->%s", postfix_operand(record + 1), name);
  return format("%s.%s", record, name);
}

static bool has_size(const Shape *shape) {
  return shape && shape->size > 0 && shape->kind != SHAPE_VOID && shape->kind != SHAPE_FUNCTION;
}

static bool is_scalar(const Shape *shape) {
  return shape->kind >= SHAPE_INTEGER && shape->kind <= SHAPE_POINTER;
}

// Has no text if there is no such scalar within the object.
static Lvalue descend(Lvalue object, int64_t offset, int64_t size, bool is_pointer) {
  const Shape *shape = object.shape;
  if (offset < 0 || (shape->size > 0 && offset >= shape->size && shape->kind != SHAPE_RECORD))
    return (Lvalue){0};
  if (is_scalar(shape)) {
    bool fits = !offset && (!size || size == shape->size);
    return fits && (!is_pointer || shape->kind == SHAPE_POINTER) ? object : (Lvalue){0};
  }
  if (shape->kind == SHAPE_ARRAY && has_size(shape->target)) {
    int64_t stride = shape->target->size;
    Lvalue element = {format("%s[%" PRId64 "]", postfix_operand(object.text), offset / stride),
                      .shape = shape->target};
    return descend(element, offset % stride, size, is_pointer);
  }
  for (size_t i = 0; shape->kind == SHAPE_RECORD && i < shape->parts.count; i++) {
    const Part *part = &shape->parts.items[i];
    if (part->width || offset < part->offset ||
        (part->shape->size > 0 && offset - part->offset >= part->shape->size))
      continue;
    Lvalue found = descend((Lvalue){member_text(object.text, part->name), .shape = part->shape},
                           offset - part->offset, size, is_pointer);
    if (found.text) return found;
  }
  return (Lvalue){0};
}

static Lvalue typed_lvalue(Handle handle, int64_t delta, int64_t size, bool is_pointer) {
  const Shape *target = handle.target;
  if (!target) return (Lvalue){0};
  bool is_variable = *handle.text == '&';
  Lvalue first = {is_variable ? handle.text + 1 : format("*%s", handle.text), .shape = target};
  Lvalue found = descend(first, delta, size, is_pointer); // a last member may be a flexible array
  if (found.text || is_variable || !has_size(target)) return found;
  int64_t index = delta / target->size - (delta % target->size < 0);
  if (!index) return found;
  Lvalue element = {format("%s[%" PRId64 "]", postfix_operand(handle.text), index),
                    .shape = target};
  return descend(element, delta - index * target->size, size, is_pointer);
}

static const char *plus(const char *text, int64_t number) {
  if (!number) return text;
  return format("%s %c %" PRIu64, text, number < 0 ? '-' : '+',
                number < 0 ? -(uint64_t)number : (uint64_t)number);
}

Lvalue lvalue_at(Handle handle, int64_t delta, int64_t size, bool is_pointer) {
  Lvalue found = typed_lvalue(handle, delta, size, is_pointer);
  if (found.text) return found;
  if (size <= 1)
    return (Lvalue){format("((char *)%s)[%" PRId64 "]", handle.text, delta), .cast_size = size};
  const char *address =
      delta ? format("(%s)", plus(format("(char *)%s", handle.text), delta)) : handle.text;
  return (Lvalue){format("*(%s%s*)%s", cast_type(size, is_pointer), is_pointer ? "" : " ", address),
                  .cast_size = size};
}

const char *pointer_at(Handle handle, int64_t delta) {
  if (!delta) return handle.text;
  if (*handle.text != '&' && has_size(handle.target) && delta % handle.target->size == 0)
    return plus(handle.text, delta / handle.target->size);
  Lvalue found = typed_lvalue(handle, delta, 0, false);
  return found.text ? format("&%s", found.text) : plus(format("(char *)%s", handle.text), delta);
}
