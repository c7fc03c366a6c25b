#include "c/cataloguing.h"

#include "base/region.h"
#include "c/library.h"

#include <ctype.h>
#include <string.h>

const Named *named_lowered(const Catalogue *catalogue, const char *name) {
  return table_get(&catalogue->lowered, (uintptr_t)intern(name));
}

const Named *named_block(const Catalogue *catalogue, Value block) {
  bool small = block.type == TYPE_INT && !block.big;
  return small ? table_get(&catalogue->blocks, (uint64_t)block.small) : NULL;
}

const Named *named_undefined(const Catalogue *catalogue, const char *spelling) {
  return table_get(&catalogue->undefined, (uintptr_t)intern(spelling));
}

const Named *named_function(const Catalogue *catalogue, Value block) {
  if (block.type != TYPE_STR) return NULL;
  const Named *named = named_lowered(catalogue, block.string);
  if (named || strncmp(block.string, LIBRARY_PREFIX, strlen(LIBRARY_PREFIX)) != 0) return named;
  return named_undefined(catalogue, block.string + strlen(LIBRARY_PREFIX));
}

const char *lowered_spelling(const char *spelling) {
  Text text = {0};
  bool like_callback = !strncmp(format(LIBRARY_PREFIX "unknown_%s", spelling), LOWERED_CALLBACK,
                                strlen(LOWERED_CALLBACK));
  for (const char *at = spelling; *at; at++) {
    bool plain = (isalnum((unsigned char)*at) || *at == '_') && !(like_callback && at == spelling);
    text_printf(&text, plain ? "%c" : "_x%02X", (unsigned char)*at);
  }
  return text_string(&text);
}

const char *function_text(const Catalogue *catalogue, Value block) {
  const Named *named = named_function(catalogue, block);
  if (named) return named->spelling;
  bool unknown = !strncmp(block.string, LOWERED_CALLBACK, strlen(LOWERED_CALLBACK));
  return format(SHOWN_CALLBACK "%s", unknown ? block.string + strlen(LOWERED_CALLBACK) : "0");
}

static Symbol type_spelling(CXType type) { return take_string(clang.getTypeSpelling(type)); }

static ShapeKind shape_kind(Sort sort) {
  switch (sort) {
  case SORT_VOID: return SHAPE_VOID;
  case SORT_INTEGER: return SHAPE_INTEGER;
  case SORT_FLOAT: return SHAPE_FLOAT;
  case SORT_POINTER: return SHAPE_POINTER;
  case SORT_RECORD: return SHAPE_RECORD;
  case SORT_ARRAY: return SHAPE_ARRAY;
  case SORT_FUNCTION: return SHAPE_FUNCTION;
  default: return SHAPE_OTHER;
  }
}

typedef struct {
  Table by_spelling;
  uint64_t members;
} Shapes;

static const Shape *shape_of(Shapes *shapes, CXType written);

// An array or a function is passed as a pointer.
static const Shape *passed_shape(Shapes *shapes, CXType written) {
  const Shape *shape = shape_of(shapes, written);
  if (shape->kind != SHAPE_ARRAY && shape->kind != SHAPE_FUNCTION) return shape;
  return BOX(Shape, SHAPE_POINTER, .spelling = shape->spelling, .size = sizeof(void *),
             .target = shape->kind == SHAPE_ARRAY ? shape->target : shape);
}

static void add_members(Shapes *shapes, Shape *record, CXType type) {
  Cursors fields = fields_of(type);
  EACH (field, fields) {
    Member member = member_at(*field);
    CXType written = clang.getCursorType(*field);
    Symbol name = spelling_of(*field);
    if (strchr(name, '(')) name = intern(""); // clang describes an anonymous one
    shapes->members += hash_combine(hash_bytes(name, strlen(name)), (uint64_t)member.bit_offset);
    PUSH(&record->parts, (Part){name, type_spelling(written), shape_of(shapes, written),
                                member.bit_offset / 8, (int)(member.bit_offset % 8), member.width});
  }
}

static void add_signature(Shapes *shapes, Shape *function, CXType type) {
  function->target = shape_of(shapes, clang.getResultType(type));
  function->is_variadic = type.kind == CXType_FunctionProto && clang.isFunctionTypeVariadic(type);
  for (int i = 0; i < clang.getNumArgTypes(type); i++) {
    CXType written = clang.getArgType(type, (unsigned)i);
    PUSH(&function->parts,
         (Part){intern(""), type_spelling(written), .shape = passed_shape(shapes, written)});
  }
}

// Types that are spelt alike and have one size are taken for one, whatever their files. A record
// that a file only declares is the first that is defined under its name.
static const Shape *shape_of(Shapes *shapes, CXType written) {
  CType type = object_type(clang.getUnqualifiedType(clang.getCanonicalType(written)));
  Symbol spelling = type_spelling(type.whole);
  uint64_t key = (uintptr_t)spelling;
  Shape *shape = (Shape *)table_get(&shapes->by_spelling, key);
  if (shape && shape->size >= 0 && type.size >= 0 && shape->size != type.size)
    shape = (Shape *)table_get(&shapes->by_spelling, key = hash_combine(key, (uint64_t)type.size));
  if (shape && (shape->size >= 0 || type.size < 0)) return shape;
  if (!shape) table_put(&shapes->by_spelling, key, shape = NEW(Shape));
  *shape = (Shape){shape_kind(type.sort), .spelling = spelling, .size = type.size,
                   .is_signed = type.is_signed};
  if (type.sort == SORT_POINTER || type.sort == SORT_ARRAY)
    shape->target = shape_of(shapes, type.target);
  if (type.sort == SORT_RECORD && type.size >= 0) add_members(shapes, shape, type.whole);
  if (type.sort == SORT_FUNCTION) add_signature(shapes, shape, type.whole);
  return shape;
}

static Named *named_of(Shapes *shapes, const Entity *entity) {
  CXCursor cursor = entity->cursor, parent = clang.getCursorSemanticParent(cursor);
  Named *named = BOX(Named, entity->spelling, entity->spelling,
                     .shape = shape_of(shapes, clang.getCursorType(cursor)));
  named->is_local = clang.getCursorLinkage(cursor) == CXLinkage_NoLinkage;
  named->is_inline = clang.Cursor_isFunctionInlined(cursor) &&
                     clang.getCursorLinkage(cursor) == CXLinkage_External;
  if (named->is_local)
    named->symbol = intern(format("%s.%s", spelling_of(parent), named->spelling));
  Cursors parts = entity->defined ? (Cursors){0} : children_of(cursor);
  EACH (part, parts)
    if (part->kind == CXCursor_AsmLabelAttr) named->symbol = spelling_of(*part);
  for (int i = 0; entity->defined && i < clang.Cursor_getNumArguments(cursor); i++) {
    CXCursor parameter = clang.Cursor_getArgument(cursor, (unsigned)i);
    CXType written = clang.getCursorType(parameter);
    PUSH(&named->parameters, (Part){spelling_of(parameter), type_spelling(written),
                                    .shape = passed_shape(shapes, written)});
  }
  return named;
}

// The library keeps it in block 0.
static void add_errno(Catalogue *catalogue) {
  const Named *location = named_undefined(catalogue, ERRNO_LOCATION);
  if (!location || location->shape->target->kind != SHAPE_POINTER) return;
  const Named *named =
      BOX(Named, intern("errno"), location->symbol, .shape = location->shape->target->target);
  table_put(&catalogue->blocks, 0, named);
  PUSH(&catalogue->globals, named);
}

static void add_undefined(Catalogue *catalogue, const Named *named) {
  table_put(&catalogue->undefined, (uintptr_t)named->spelling, named);
  table_put(&catalogue->undefined, (uintptr_t)intern(lowered_spelling(named->spelling)), named);
}

const Catalogue *catalogue_of(CUnits units, const CXTranslationUnit *parsed, const Entity *entities,
                              size_t count) {
  Catalogue *catalogue = BOX(Catalogue, .units = units);
  Shapes shapes = {0};
  Table homes = {0};
  for (size_t i = 0; i < units.count; i++) table_put(&homes, (uintptr_t)parsed[i], &units.items[i]);
  for (const Entity *entity = entities; entity < entities + count; entity++) {
    Named *named = named_of(&shapes, entity);
    if (entity->defined)
      named->unit = table_get(&homes, (uintptr_t)clang.Cursor_getTranslationUnit(entity->cursor));
    else if (named->shape->kind == SHAPE_FUNCTION)
      add_undefined(catalogue, named);
    if (entity->name) table_put(&catalogue->lowered, (uintptr_t)intern(entity->name), named);
    if (named->shape->kind == SHAPE_FUNCTION && entity->name && entity->addressed)
      table_put(&catalogue->pointed_to, (uintptr_t)named->spelling, intern(entity->name));
    named->block = entity->block;
    if (!entity->block) continue;
    table_put(&catalogue->blocks, (uint64_t)entity->block, named);
    PUSH(&catalogue->globals, named);
  }
  catalogue->members = shapes.members;
  add_errno(catalogue);
  return catalogue;
}
