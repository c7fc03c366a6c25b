// Reads back the few forms that witness_write.c writes.
#include "c/wording/witness.h"

#include "base/limits.h"
#include "base/region.h"
#include "base/tuning.h"
#include "c/library.h"
#include "c/wording/constants.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_C_INPUT = 1 << 18 }; // bytes of one block, each of which is spelt out

// A block of the memory; or, with no `id`, a variable of the input.
typedef struct {
  Value id;
  const char *storage;
  bool freed;
  Values cells;
} Object;

// A number, a pointer or an lvalue.
typedef struct {
  Value value;        // a number; or the block of a pointer that points to no Object
  Object *object;     // that it points to, or lies in
  int64_t offset;     //
  const Shape *shape; // of an lvalue, or of what a pointer points to; or NULL
  enum { NUMBER, REAL, POINTER, LVALUE } sort;
  double real;
} Item;

typedef struct {
  const Catalogue *catalogue;
  const Named *function;
  const char *at, *problem;
  Words allocs; // that are left
  size_t depth;
  Table variables;
  VEC(Object *) blocks;
} Reader;

static const Shape any_pointer = {SHAPE_POINTER, .spelling = "void *", .size = 8};
static const Shape casts[] = {
    {SHAPE_INTEGER, .spelling = "char", .size = 1}, {SHAPE_INTEGER, .spelling = "short", .size = 2},
    {SHAPE_INTEGER, .spelling = "int", .size = 4},  {SHAPE_INTEGER, .spelling = "long", .size = 8},
    {SHAPE_VOID, .spelling = "void", .size = 1},
};

static Item reject(Reader *r, const char *expected) {
  if (!r->problem) r->problem = format("expected %s at `%.20s`", expected, r->at);
  r->at = "";
  return (Item){value_int(0), .sort = NUMBER};
}

static bool takes(Reader *r, const char *token) {
  r->at += strspn(r->at, " \t\r\n");
  size_t length = strlen(token);
  if (strncmp(r->at, token, length) != 0) return false;
  if (isalpha((unsigned char)token[length - 1]) &&
      (isalnum((unsigned char)r->at[length]) || r->at[length] == '_'))
    return false;
  r->at += length;
  return true;
}

static void expect(Reader *r, const char *token) {
  if (!takes(r, token)) reject(r, format("`%s`", token));
}

static Symbol identifier(Reader *r) {
  const char *start = r->at += strspn(r->at, " \t\r\n");
  while (isalnum((unsigned char)*r->at) || *r->at == '_' || *r->at == '$' || *r->at & 0x80) r->at++;
  if (r->at == start) reject(r, "a name");
  return intern_bytes(start, r->problem ? 0 : (size_t)(r->at - start));
}

static Object *new_object(Reader *r, Value id, const char *storage, int64_t size) {
  if (size < 0 || size > LARGEST_C_INPUT) size = reject(r, "a block of a smaller size").offset;
  Object *object =
      BOX(Object, id, storage, .cells = {NEW_ARRAY(Value, size + 1), (size_t)size, (size_t)size});
  if (id.type == TYPE_INT) PUSH(&r->blocks, object);
  return object;
}

// A parameter, a global, or else a new pointer.
static Item variable(Reader *r, Symbol name) {
  const Item *known = table_get(&r->variables, (uintptr_t)name);
  if (known) return *known;
  const Shape *shape = NULL;
  Value id = value_null();
  EACH (parameter, r->function->parameters)
    if (parameter->name == name) shape = parameter->shape;
  EACH (global, r->catalogue->globals) {
    if (shape || (*global)->spelling != name) continue;
    shape = (*global)->shape;
    id = value_int((*global)->block);
  }
  Symbol function = table_get(&r->catalogue->pointed_to, (uintptr_t)name);
  if (!function && named_undefined(r->catalogue, name))
    function = format(LIBRARY_PREFIX "%s", name); // the allocator of a hook
  if (!shape && function) return (Item){value_str(function), .sort = POINTER};
  if (!shape && !strncmp(name, SHOWN_CALLBACK, strlen(SHOWN_CALLBACK)))
    return (Item){value_str(format(LOWERED_CALLBACK "%s", name + strlen(SHOWN_CALLBACK))),
                  .sort = POINTER};
  if (!shape) shape = &any_pointer;
  Item *item =
      BOX(Item, .object = new_object(r, id, "global", shape->size), .shape = shape, .sort = LVALUE);
  table_put(&r->variables, (uintptr_t)name, item);
  return *item;
}

static Value *cells_at(Reader *r, Item place, int64_t size) {
  if (place.object && place.offset >= 0 && size >= 0 &&
      size <= (int64_t)place.object->cells.count - place.offset)
    return place.object->cells.items + place.offset;
  reject(r, "a place within a block");
  return NULL;
}

static Item as_pointer(Reader *r, Item item) {
  if (item.sort == POINTER) return item;
  if (item.sort != LVALUE) return reject(r, "a pointer");
  Item pointer = {.shape = item.shape->target, .sort = POINTER};
  if (item.shape->kind == SHAPE_ARRAY) {
    pointer.object = item.object;
    pointer.offset = item.offset;
    return pointer;
  }
  const Value *cell = cells_at(r, item, any_pointer.size);
  if (!cell || cell->type != TYPE_LIST ||
      !split_pointer(list_items(*cell)[0], &pointer.value, &pointer.offset))
    return reject(r, "a pointer that has been given a value");
  EACH (block, r->blocks)
    if (value_equal((*block)->id, pointer.value)) pointer.object = *block;
  return pointer;
}

static Item moved(Item pointer, Item count, int64_t sign) {
  uint64_t stride = pointer.shape && pointer.shape->size > 0 ? (uint64_t)pointer.shape->size : 1;
  pointer.offset =
      (int64_t)((uint64_t)pointer.offset + stride * (uint64_t)sign * (uint64_t)count.offset);
  return pointer;
}

static Item pointed_at(Reader *r, Item pointer) {
  pointer = as_pointer(r, pointer);
  pointer.sort = LVALUE;
  return pointer.shape ? pointer : reject(r, "a pointer that has a type");
}

static bool find_member(Item *record, Symbol name) {
  EACH (part, record->shape->parts) {
    Item member = {.object = record->object, record->offset + part->offset, part->shape, LVALUE};
    if (part->width || (*part->name ? part->name != name : !find_member(&member, name))) continue;
    *record = member;
    return true;
  }
  return false;
}

static Item expression(Reader *r);
static Item unary(Reader *r);

static Item number(Reader *r) {
  char *end = (char *)r->at + 1 + strspn(r->at + 1, "0123456789");
  Item item = {.sort = NUMBER};
  if (!value_parse_number(format("%.*s", (int)(end - r->at), r->at), &item.value))
    return reject(r, "a shorter number");
  item.offset = (int64_t)low_bits(item.value);
  if (*end == '.' || *end == 'e') item = (Item){.sort = REAL, .real = strtod(r->at, &end)};
  r->at = end + (*end == 'U');
  return item;
}

static Item literal(Reader *r) {
  Values cells = {0};
  for (; *r->at && *r->at != '"'; r->at++) {
    bool octal = *r->at == '\\' && strspn(r->at + 1, "01234567") >= 3;
    if (*r->at == '\\' && !octal) return reject(r, "three octal digits after the backslash");
    PUSH(&cells,
         value_int((signed char)(octal ? strtol(format("%.3s", r->at + 1), NULL, 8) : *r->at)));
    r->at += octal ? 3 : 0;
  }
  expect(r, "\"");
  PUSH(&cells, value_int(0));
  return (Item){VALUE_LIST(value_str("literal"), value_list(cells.items, cells.count)),
                .sort = POINTER};
}

static Item allocated(Reader *r, const char *storage) {
  Item size = expression(r);
  expect(r, ")");
  Value id = value_int((int64_t)(r->catalogue->globals.count + r->blocks.count) + RUN_ADDRESS);
  if (r->allocs.count) {
    r->allocs.count--;
    if (!value_parse_number(*r->allocs.items++, &id)) return reject(r, "numbers in --allocs");
  }
  return (Item){.object = new_object(r, id, storage, size.offset), .sort = POINTER};
}

static Item cast(Reader *r, const Shape *target) {
  expect(r, "*");
  if (takes(r, "*")) target = &any_pointer;
  expect(r, ")");
  Item item = unary(r);
  if (item.sort == NUMBER) return (Item){value_bool(false), .offset = item.offset, .sort = POINTER};
  item = as_pointer(r, item);
  item.shape = target;
  return item;
}

static Item primary(Reader *r) {
  if (takes(r, "NULL")) return (Item){.sort = POINTER};
  if (takes(r, "\"")) return literal(r);
  if (takes(r, "malloc(")) return allocated(r, "heap");
  if (takes(r, "alloca(")) return allocated(r, "stack");
  if (takes(r, "reserve(")) return allocated(r, "global");
  if (isdigit((unsigned char)r->at[*r->at == '-'])) return number(r);
  if (!takes(r, "(")) return variable(r, identifier(r));
  for (size_t i = 0; i < COUNT_OF(casts); i++)
    if (takes(r, casts[i].spelling)) return cast(r, &casts[i]);
  Item item = expression(r);
  expect(r, ")");
  return item;
}

static Item postfix(Reader *r) {
  for (Item item = primary(r);;) {
    bool arrow = takes(r, "->");
    if (arrow) item = pointed_at(r, item);
    if (arrow || takes(r, ".")) {
      if (item.sort != LVALUE || !find_member(&item, identifier(r))) return reject(r, "a member");
    } else if (takes(r, "[")) {
      item = as_pointer(r, item);
      item = pointed_at(r, moved(item, expression(r), 1));
      expect(r, "]");
    } else {
      return item;
    }
  }
}

static Item unary(Reader *r) {
  if (++r->depth > LIMIT_NESTING) return reject(r, "less nesting");
  bool reads = takes(r, "*"), addresses = !reads && takes(r, "&");
  Item item = reads || addresses ? unary(r) : postfix(r);
  r->depth--;
  if (addresses && item.sort != LVALUE) return reject(r, "an object");
  if (addresses) item.sort = POINTER;
  return reads ? pointed_at(r, item) : item;
}

static Item expression(Reader *r) {
  Item item = unary(r);
  bool adds = takes(r, "+");
  if (!adds && !takes(r, "-")) return item;
  item = as_pointer(r, item);
  return moved(item, unary(r), adds ? 1 : -1);
}

// The value as the model has it in a scalar of this type.
static Value scalar(Reader *r, Item item, const Shape *shape) {
  if (item.sort <= REAL && (item.sort == REAL) != (shape->kind == SHAPE_FLOAT))
    return reject(r, item.sort == REAL ? "a whole number" : "a number with a point").value;
  if (item.sort == REAL) {
    float narrow = (float)item.real;
    memcpy(&item.offset, shape->size == sizeof narrow ? (void *)&narrow : &item.real,
           shape->size == sizeof narrow ? sizeof narrow : sizeof item.real);
  }
  if (item.sort == NUMBER && shape->kind == SHAPE_POINTER)
    return VALUE_LIST(item.offset ? value_bool(false) : value_null(), value_int(item.offset));
  if (item.sort == NUMBER && shape->size > any_pointer.size) return item.value;
  Value bits;
  if (item.sort <= REAL) {
    Shape integer = {SHAPE_INTEGER, .is_signed = shape->is_signed};
    const char *digits = number_text(value_int(item.offset), shape->size, &integer);
    value_parse_number(format("%.*s", (int)strcspn(digits, "U"), digits), &bits);
    return bits;
  }
  item = as_pointer(r, item);
  return VALUE_LIST(item.object ? item.object->id : item.value, value_int(item.offset));
}

static void assignment(Reader *r) {
  Item place = expression(r);
  expect(r, "=");
  Item given = expression(r);
  if (place.sort != LVALUE || place.shape->size > any_pointer.size) reject(r, "a scalar to assign");
  Value *cells = r->problem ? NULL : cells_at(r, place, place.shape->size);
  if (!cells) return;
  Value value = scalar(r, given, place.shape);
  for (int64_t i = 0; i < place.shape->size; i++)
    cells[i] = place.shape->size == 1 ? value : VALUE_LIST(value, value_int(i));
}

// `memset` or `memcpy`.
static void fill(Reader *r, bool copies) {
  Item place = as_pointer(r, expression(r));
  expect(r, ",");
  Item source = expression(r);
  expect(r, ",");
  int64_t count = expression(r).offset;
  expect(r, ")");
  CCells bytes =
      cells_of(source.value.type == TYPE_LIST ? list_items(source.value)[1] : source.value);
  if (copies && (int64_t)bytes.count < count) reject(r, "a string of that many bytes");
  Value *cells = r->problem ? NULL : cells_at(r, place, count);
  for (int64_t i = 0; cells && i < count; i++)
    cells[i] = copies ? bytes.items[i].value : value_int((signed char)source.offset);
}

static void statement(Reader *r) {
  bool copies = takes(r, "memcpy(");
  if (copies || takes(r, "memset(")) {
    fill(r, copies);
  } else if (takes(r, "extern")) {
    variable(r, identifier(r));
  } else if (takes(r, "free(")) {
    Item pointer = as_pointer(r, expression(r));
    if (cells_at(r, pointer, 0)) pointer.object->freed = true;
    expect(r, ")");
  } else {
    assignment(r);
  }
  if (r->at[strspn(r->at, " \t\r\n")]) expect(r, ";");
}

static void add_value(Text *list, Value value) {
  text_printf(list, "%s%s", list->length ? ", " : "", value_show(value));
}

// What follows the `(` of the call, as the lowered function takes it.
static const char *arguments(Reader *r) {
  Text list = {0};
  Parts parameters = strcmp(r->function->spelling, "main") ? r->function->parameters : (Parts){0};
  EACH (parameter, parameters) {
    if (parameter != parameters.items) expect(r, ",");
    const Shape *shape = parameter->shape;
    Item item = expression(r);
    const Value *cells = shape->kind == SHAPE_RECORD ? cells_at(r, item, shape->size) : NULL;
    if (r->problem) return "";
    Value value = cells ? value_list(cells, (size_t)shape->size) : scalar(r, item, shape);
    bool pair = shape->kind == SHAPE_POINTER && value.type == TYPE_LIST;
    if (pair) add_value(&list, list_items(value)[0]);
    add_value(&list, pair ? list_items(value)[1] : value);
  }
  Values rest = {0};
  while (r->function->shape->is_variadic && takes(r, ","))
    PUSH(&rest, scalar(r, expression(r), &(Shape){SHAPE_INTEGER, .size = 8, .is_signed = true}));
  if (r->function->shape->is_variadic) add_value(&list, value_list(rest.items, rest.count));
  expect(r, ")");
  if (r->at[strspn(r->at, " ")]) reject(r, "the end of the call");
  return text_string(&list);
}

static void add_block(Text *heap, Value id, const char *storage, const char *cells) {
  const char *name = value_show(id);
  text_add(heap, cells ? format(" ** Block(%s; %s)", name, cells) : format(" ** Freed(%s)", name));
  text_printf(heap, " ** Storage(%s; \"%s\")", name, storage);
}

static const char *lowered_heap(const Program *program, const Reader *r) {
  Text heap = {0};
  bool is_main = !strcmp(r->function->spelling, "main");
  text_add(&heap, is_main && program->start_heap ? program->start_heap : "emp");
  EACH (each, r->blocks) {
    const Object *block = *each;
    const char *id = value_show(block->id);
    if (is_main && strstr(text_string(&heap), format(" Storage(%s;", id))) continue;
    add_block(&heap, block->id, block->storage,
              block->freed ? NULL : value_show(value_list(block->cells.items, block->cells.count)));
  }
  return text_string(&heap);
}

const char *witness_from_c(const Program *program, CWitness *witness) {
  Reader r = {program->catalogue, .at = witness->call, .allocs = witness->allocs};
  Symbol name = identifier(&r);
  const Decl *function = NULL;
  EACH (decl, program->decls)
    if ((*decl)->title && ((*decl)->name == name || (!function && (*decl)->title == name)))
      function = *decl;
  if (!function) return format("the program defines no function `%s`", name);
  r.function = named_lowered(r.catalogue, function->name);
  expect(&r, "(");
  const char *call = r.at;
  r.at = witness->heap && strcmp(witness->heap, "emp") != 0 ? witness->heap : "";
  while (!r.problem && r.at[strspn(r.at, " \t\r\n")]) statement(&r);
  r.at = call;
  const char *list = arguments(&r);
  if (r.problem) return r.problem;
  *witness =
      (CWitness){format("%s(%s)", function->name, list), lowered_heap(program, &r), r.allocs};
  return NULL;
}
