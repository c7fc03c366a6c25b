// What a symbolic memory holds, lvalue by lvalue.
#include "c/wording/phrasing.h"

#include "base/region.h"
#include "base/tuning.h"
#include "c/wording/constants.h"
#include "logic/variables.h"

#include <string.h>

enum { WORD = 8, PHRASED_CELLS = 256 };

static bool is_pair(Term term) { return term->kind == TERM_LIST && term->count == 2; }
static Term as_int(Term term) { return term_as(TYPE_INT, plain_term(term)); }

static bool is_nameless(const Phrasing *phrasing, Term term) {
  TermKind kind = plain_term(term)->kind;
  return (kind == TERM_VARIABLE || kind == TERM_LEN || kind == TERM_NTH) &&
         !meaning_in_c(phrasing, term);
}

static void give_meaning(Phrasing *phrasing, Term term, Meaning meaning) {
  meaning.variable = plain_term(term);
  if (is_nameless(phrasing, term)) PUSH(&phrasing->meanings, meaning);
}

// A global gets its pointer when it is first met.
static const Pointer *pointer_into(Phrasing *phrasing, Term block) {
  block = plain_term(block);
  EACH (pointer, phrasing->pointers)
    if (pointer->block == block) return pointer;
  const Named *global =
      block->kind == TERM_CONSTANT ? named_block(phrasing->catalogue, block->value) : NULL;
  if (!global) return NULL;
  PUSH(&phrasing->pointers,
       (Pointer){block, term_int(0), {format("&%s", global->spelling), global->shape}});
  return pointer_into(phrasing, block);
}

// False if the block has a name already.
static bool name_pointer(Phrasing *phrasing, Term block, Term offset, Lvalue holder,
                         bool in_memory) {
  if (plain_term(block)->kind != TERM_VARIABLE || pointer_into(phrasing, block)) return false;
  const Shape *shape = holder.shape;
  Handle handle = {holder.text, shape && shape->kind == SHAPE_POINTER ? shape->target : NULL};
  PUSH(&phrasing->pointers, (Pointer){plain_term(block), as_int(offset), handle});
  give_meaning(phrasing, block, (Meaning){MEANS_BLOCK, holder.text, .in_memory = in_memory});
  give_meaning(phrasing, offset, (Meaning){MEANS_OFFSET, holder.text, .in_memory = in_memory});
  return true;
}

static const char *pointer_in_c(Phrasing *phrasing, Term block, Term offset) {
  if (block->type == TYPE_NULL) return "NULL";
  if (block->kind == TERM_CONSTANT && block->type == TYPE_STR)
    return function_text(phrasing->catalogue, block->value);
  Value literal;
  if (is_pair(block) && offset == term_int(0) && term_to_value(block, &literal))
    return read_only_text(ensure_block(&(CMemory){0}, literal));
  const Pointer *base = pointer_into(phrasing, block);
  if (!base) return NULL;
  const Meaning *meaning = meaning_in_c(phrasing, block);
  Handle handle = base->handle;
  if (meaning) handle.text = meaning_text(phrasing, meaning);
  Term distance = term_sub(as_int(offset), base->offset);
  int64_t delta;
  if (term_to_small(distance, &delta)) return pointer_at(handle, delta);
  const char *bytes = number_in_c(phrasing, distance);
  return bytes ? format("(char *)%s + %s", handle.text, bytes) : NULL;
}

static void say_equal(Phrasing *phrasing, const char *place, const char *value) {
  PUSH(&phrasing->said, format("%s == %s", place, value ? value : "…"));
}

// A value that has no name yet takes that of its place.
static void note_value(Phrasing *phrasing, Lvalue place, Term value, bool in_memory) {
  uintptr_t key = (uintptr_t)intern(place.text);
  bool first = !phrasing->after, named;
  if (table_get(&phrasing->held, key) == without_twins(value)) return;
  if (first) table_put(&phrasing->held, key, without_twins(value));
  if (is_pair(value)) {
    named = name_pointer(phrasing, value->args[0], value->args[1], place, in_memory && first);
  } else {
    named = is_nameless(phrasing, value);
    give_meaning(phrasing, value,
                 (Meaning){MEANS_NUMBER, place.text, place.shape, .in_memory = in_memory && first,
                           .cast_size = place.cast_size});
  }
  if (named && first && in_memory) PUSH(&phrasing->valid, place.text);
  if (named) return;
  if (value->type == TYPE_NULL || (is_pair(value) && value->args[1]->type == TYPE_NULL)) return;
  bool constant = value->kind == TERM_CONSTANT && value->type == TYPE_INT && place.shape;
  say_equal(phrasing, place.text,
            is_pair(value) ? pointer_in_c(phrasing, value->args[0], value->args[1])
            : constant     ? number_text(value->value, place.shape->size, place.shape)
                           : number_in_c(phrasing, value));
}

// The cells of one block that lie at known distances from one place.
typedef struct {
  Handle handle;
  Term base; // the distance of that place from the block's pointer
  bool in_memory;
  VEC(struct Byte {
    int64_t delta;
    Term cell;
  })
  bytes;
} Stretch;

// How many cells from `at` on hold one value, and that value.
static int64_t value_at(const Stretch *stretch, size_t at, Term *value) {
  const struct Byte *bytes = stretch->bytes.items + at;
  size_t left = stretch->bytes.count - at, size = 0;
  *value = is_pair(bytes->cell) ? bytes->cell->args[0] : bytes->cell;
  while (size < left && size < WORD && bytes[size].delta == bytes->delta + (int64_t)size &&
         is_pair(bytes[size].cell) && bytes[size].cell->args[0] == *value &&
         bytes[size].cell->args[1] == term_int((int64_t)size))
    size++;
  if (size) return (int64_t)size;
  *value = bytes->cell;
  return 1;
}

static void note_stretch(Phrasing *phrasing, const Stretch *stretch) {
  const Shape *target = stretch->handle.target;
  int64_t covered = INT64_MIN; // bytes that are only written have no type, and are told of once
  for (size_t at = 0; at < stretch->bytes.count;) {
    Term value;
    int64_t delta = stretch->bytes.items[at].delta, size = value_at(stretch, at, &value);
    Lvalue place = lvalue_at(stretch->handle, delta, size, size == WORD && is_pair(value));
    Lvalue whole = lvalue_at(stretch->handle, delta, 0, false);
    bool untyped = size == 1 && (is_nameless(phrasing, value) || is_pair(value));
    if (untyped && whole.shape && whole.shape->size > 1) {
      covered = delta + whole.shape->size;
      if (!phrasing->after) PUSH(&phrasing->valid, whole.text);
    } else if (untyped && !whole.shape && target && target->kind == SHAPE_RECORD &&
               !is_pair(value)) {
      give_meaning(phrasing, value,
                   (Meaning){MEANS_NUMBER, place.text, .in_memory = true}); // padding, or bits
    } else if (delta >= covered && !(size == 1 && is_pair(value))) {
      note_value(phrasing, place, value, stretch->in_memory);
    }
    at += (size_t)size;
  }
}

// At a distance that is not known, the cells are an element of an array: `p[i]`.
static Handle handle_at(Phrasing *phrasing, Handle handle, Term distance) {
  if (distance == term_int(0)) return handle;
  const Shape *target = handle.target;
  const char *array = *handle.text == '&' ? handle.text + 1 : handle.text;
  if (*handle.text == '&') target = target->kind == SHAPE_ARRAY ? target->target : NULL;
  Term stride = term_int(target && target->size > 0 ? target->size : 1);
  Term index = term_div(distance, stride);
  const char *text = term_mul(index, stride) == distance ? number_in_c(phrasing, index) : NULL;
  if (text && target) return (Handle){format("&%s[%s]", array, text), target};
  text = number_in_c(phrasing, distance);
  return (Handle){format("((char *)%s + %s)", handle.text, text ? text : "…"), NULL};
}

static const char *resource_name(Atom atom) { return c_model()->resources[atom.resource].name; }

static int64_t constant_part(Term sum) {
  int64_t number = 0;
  term_to_small(sum->kind == TERM_SUM ? sum->args[sum->count - 1] : sum, &number);
  return number;
}

typedef VEC(Stretch) Stretches;

static void add_cells(Phrasing *phrasing, Stretches *stretches, Handle handle, Term distance,
                      Term cells) {
  int64_t delta = constant_part(distance);
  Term base = term_sub(distance, term_int(delta));
  Stretch *stretch = NULL;
  EACH (known, *stretches)
    if (known->base == base) stretch = known;
  if (!stretch) {
    PUSH(stretches, (Stretch){handle_at(phrasing, handle, base), base, .in_memory = true});
    stretch = &stretches->items[stretches->count - 1];
  }
  for (uint32_t i = 0; i < cells->count && stretch->bytes.count < PHRASED_CELLS; i++)
    PUSH(&stretch->bytes, (struct Byte){delta + i, cells->args[i]});
}

// A run of equal cells that has a length of its own is a string.
static void note_range(Phrasing *phrasing, Term block, Term offset, Term count, Term cells) {
  static const Shape length = {SHAPE_INTEGER, .spelling = "int", .size = sizeof(int),
                               .is_signed = true};
  const char *start = pointer_in_c(phrasing, block, offset);
  if (!start || phrasing->after) return;
  bool is_string = cells->kind == TERM_REPEAT && is_nameless(phrasing, count);
  if (is_string) {
    give_meaning(phrasing, count,
                 (Meaning){MEANS_NUMBER, format("strlen(%s)", start), &length, .in_memory = true});
    give_meaning(phrasing, cells->args[0], (Meaning){MEANS_LETTER, .text = start});
    PUSH(&phrasing->said, format("string(%s)", start));
    const char *ends[] = {format("%s[strlen(%s)]", start, start),
                          format("%s[old(strlen(%s))]", start, start)};
    for (size_t i = 0; i < COUNT_OF(ends); i++)
      table_put(&phrasing->held, (uintptr_t)intern(ends[i]), term_int(0));
  }
  const char *bytes = is_string ? NULL : number_in_c(phrasing, count);
  if (bytes) PUSH(&phrasing->said, format("valid_bytes(%s, %s)", start, bytes));
}

static const char *pointer_text(const Phrasing *phrasing, Pointer pointer) {
  const Meaning *meaning = meaning_in_c(phrasing, pointer.block);
  return meaning ? meaning_text(phrasing, meaning) : pointer.handle.text;
}

// Says it of the block, unless that was so at the start.
static void note_state(Phrasing *phrasing, Pointer pointer, const char *state) {
  uintptr_t key = (uintptr_t)intern(format("%s(%s)", state, pointer.handle.text));
  if (table_get(&phrasing->held, key)) return;
  table_put(&phrasing->held, key, pointer.block);
  PUSH(&phrasing->said, format("%s(%s)", state, pointer_text(phrasing, pointer)));
}

static void note_size(Phrasing *phrasing, Pointer pointer, Term size) {
  static const Shape shape = {SHAPE_INTEGER, .spelling = "size_t", .size = sizeof(size_t),
                              .is_signed = false};
  if (*pointer.handle.text == '&') return;
  const char *text = format("block_size(%s)", pointer.handle.text);
  if (is_nameless(phrasing, size))
    give_meaning(phrasing, size, (Meaning){MEANS_NUMBER, text, .shape = &shape});
  else if (number_in_c(phrasing, size) && strcmp(number_in_c(phrasing, size), text) != 0)
    note_value(phrasing, (Lvalue){text, .shape = &shape}, size, true);
}

static void note_whole(Phrasing *phrasing, Pointer pointer, Atom atom) {
  const char *name = resource_name(atom);
  if (!strcmp(name, "Freed")) note_state(phrasing, pointer, "freed");
  if (!strcmp(name, "Storage") && atom.args[1] == term_str("heap"))
    note_state(phrasing, pointer, "allocated");
  if (!strcmp(name, "Bound")) note_size(phrasing, pointer, atom.args[1]);
  if (!strcmp(name, "Block")) note_size(phrasing, pointer, term_len(atom.args[1]));
}

// The cells at known distances from the pointer; or else, with `indexed`, the others. What is left
// of a whole block is of no interest.
static void note_block(Phrasing *phrasing, Pointer pointer, Atoms atoms, bool indexed) {
  Stretches stretches = {0};
  EACH (atom, atoms) {
    if (plain_term(atom->args[0]) != pointer.block) continue;
    if (!indexed) note_whole(phrasing, pointer, *atom);
    const char *name = resource_name(*atom);
    bool whole = !strcmp(name, "Block"), array = !strcmp(name, "Array");
    if (!whole && !array && strcmp(name, "Cell") != 0) continue;
    Term offset = whole ? term_int(0) : as_int(atom->args[1]);
    Term cells = whole ? atom->args[1] : array ? atom->args[3] : LIST_OF(atom->args[2]);
    bool joined = cells->kind == TERM_CONCAT;
    for (uint32_t i = 0; i < (joined ? cells->count : 1); i++) {
      Term part = joined ? cells->args[i] : cells, distance = term_sub(offset, pointer.offset);
      Term count = !joined && array ? atom->args[2] : term_len(part);
      if (indexed == (distance->kind != TERM_CONSTANT) && part->kind == TERM_LIST)
        add_cells(phrasing, &stretches, pointer.handle, distance, part);
      else if (!indexed && part->kind != TERM_LIST && (!whole || part->kind == TERM_REPEAT))
        note_range(phrasing, pointer.block, offset, count, part);
      offset = term_add(offset, count);
    }
  }
  EACH (stretch, stretches) note_stretch(phrasing, stretch);
}

// Each block is told of once it has a name, which a block before it may have given it. An index may
// need the name of a value in any block.
static void note_memory(Phrasing *phrasing, Atoms atoms) {
  EACH (atom, atoms) pointer_into(phrasing, atom->args[0]);
  for (size_t plain = 0, indexed = 0; indexed < phrasing->pointers.count;) {
    bool late = plain == phrasing->pointers.count;
    note_block(phrasing, phrasing->pointers.items[late ? indexed++ : plain++], atoms, late);
  }
}

static void note_record(Phrasing *phrasing, const char *name, const Shape *shape, Term cells) {
  Stretch stretch = {{format("&%s", name), shape}, .in_memory = false};
  for (uint32_t i = 0; cells->kind == TERM_LIST && i < cells->count; i++)
    PUSH(&stretch.bytes, (struct Byte){i, cells->args[i]});
  size_t valid = phrasing->valid.count;
  note_stretch(phrasing, &stretch);
  phrasing->valid.count = valid;
}

// The path knows of a record's cells only one by one, in equations.
static Term record_cells(const Pc *pc, Term record, int64_t size) {
  Terms facts = facts_about(pc, term_variables(record, NULL)), cells = {0};
  for (int64_t i = 0; i < size && i < PHRASED_CELLS; i++) {
    Term cell = pc_simplify(pc, term_nth(term_as(TYPE_LIST, record), term_int(i)));
    EACH (fact, facts)
      for (size_t side = 0; (*fact)->kind == TERM_EQ && side < 2; side++)
        if (is_pair((*fact)->args[side]) && plain_term((*fact)->args[!side]) == plain_term(cell))
          cell = (*fact)->args[side];
    PUSH(&cells, cell);
  }
  return term_list(cells.items, cells.count);
}

Phrasing *phrasing_of(const Catalogue *catalogue, const Decl *function, Terms parameters,
                      const Pc *pc, Atoms anti_heap) {
  Phrasing *phrasing =
      BOX(Phrasing, catalogue, .function = named_lowered(catalogue, function->name));
  size_t at = 0;
  EACH (part, phrasing->function->parameters) {
    bool pointer = part->shape->kind == SHAPE_POINTER;
    if (at + pointer >= parameters.count) break;
    Lvalue place = {part->name, .shape = part->shape};
    if (part->shape->kind == SHAPE_RECORD) {
      note_record(phrasing, part->name, part->shape,
                  record_cells(pc, parameters.items[at], part->shape->size));
    } else if (pointer) {
      name_pointer(phrasing, pc_simplify(pc, parameters.items[at]),
                   pc_simplify(pc, parameters.items[at + 1]), place, false);
      give_meaning(phrasing, parameters.items[at], (Meaning){MEANS_BLOCK, .text = part->name});
      give_meaning(phrasing, parameters.items[at + 1], (Meaning){MEANS_OFFSET, .text = part->name});
    } else {
      note_value(phrasing, place, parameters.items[at], false);
    }
    at += 1 + (size_t)pointer;
  }
  note_memory(phrasing, anti_heap);
  return phrasing;
}

const char *anti_heap_in_c(Phrasing *phrasing) {
  Text valid = {0};
  Words parts = {0};
  for (size_t i = 0; i < phrasing->valid.count && i < SHOWN_ITEMS; i++)
    text_printf(&valid, "%s%s", i ? ", " : "", phrasing->valid.items[i]);
  if (valid.length)
    PUSH(&parts, format("valid(%s%s)", text_string(&valid),
                        phrasing->valid.count > SHOWN_ITEMS ? ", …" : ""));
  EACH (said, phrasing->said) PUSH(&parts, *said);
  return conjunction(parts, "emp");
}

const char *outcome_in_c(Phrasing *phrasing, Atoms after, Term result) {
  const Shape *shape = phrasing->function->shape->target;
  phrasing->after = true;
  phrasing->said = (Words){0};
  if (result && shape->kind == SHAPE_RECORD)
    note_record(phrasing, "result", shape, result);
  else if (result && shape->kind != SHAPE_VOID)
    note_value(phrasing, (Lvalue){"result", .shape = shape}, result, false);
  note_memory(phrasing, after);
  return conjunction(phrasing->said, "true");
}
