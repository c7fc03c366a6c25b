// Stand-ins come before the source, and cannot name its types. They use types that the x86-64
// calling convention treats alike.
#include "reproduce/writer.h"

#include <inttypes.h>

enum { WORD = 8, MOST_IN_REGISTERS = 2 * WORD };

// What the scalars of a record are.
typedef struct {
  bool has_integer[MOST_IN_REGISTERS / WORD], has_wide, has_long_double;
} Contents;

static void survey(Contents *contents, const Shape *shape, int64_t offset) {
  if (shape->kind == SHAPE_RECORD) {
    EACH (part, shape->parts) survey(contents, part->shape, offset + part->offset);
  } else if (shape->kind == SHAPE_ARRAY) {
    int64_t stride = shape->target->size;
    for (int64_t at = 0; stride > 0 && at < shape->size && at < MOST_IN_REGISTERS; at += stride)
      survey(contents, shape->target, offset + at);
  } else {
    contents->has_wide |= shape->size > WORD;
    contents->has_long_double |= shape->size > WORD && shape->kind == SHAPE_FLOAT;
    if (shape->kind != SHAPE_FLOAT && offset < MOST_IN_REGISTERS)
      contents->has_integer[offset / WORD] = true;
  }
}

static const char *members_like(const Shape *record) {
  Contents contents = {0};
  survey(&contents, record, 0);
  if (record->size > MOST_IN_REGISTERS || record->size <= 0)
    return format("%schar bytes[%" PRId64 "];", contents.has_wide ? "_Alignas(16) " : "",
                  record->size);
  if (contents.has_wide) return contents.has_long_double ? "long double all;" : "__int128 all;";
  const char *first = contents.has_integer[0] ? "long first;" : "double first;";
  if (record->size <= WORD) return first;
  return format("%s %s second;", first, contents.has_integer[1] ? "long" : "double");
}

const char *passed_type(Writer *writer, const Shape *shape) {
  if (!shape || shape->kind == SHAPE_POINTER) return "char *";
  if (shape->kind == SHAPE_VOID) return "void ";
  if (shape->kind == SHAPE_FLOAT)
    return shape->size > WORD ? "long double " : shape->size == WORD ? "double " : "float ";
  if (shape->kind != SHAPE_RECORD)
    return shape->size > WORD ? "__int128 " : shape->size == WORD ? "long " : "int ";
  const char *name = table_get(&writer->record_types, (uintptr_t)shape);
  if (name) return format("%s ", name);
  name = fresh_variable(writer, shape->spelling);
  table_put(&writer->record_types, (uintptr_t)shape, name);
  text_printf(&writer->declarations, "typedef struct { %s } %s;\n", members_like(shape), name);
  return format("%s ", name);
}
