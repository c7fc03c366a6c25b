#include "c/wording/memory.h"

#include "base/region.h"
#include "c/wording/constants.h"

#include <string.h>

enum { WORD = 8 };

static bool is_small(Value value) { return value.type == TYPE_INT && !value.big; }

CBlock *find_block(const CMemory *memory, Value id) {
  CBlock *block = (CBlock *)table_get(&memory->by_id, value_hash(id));
  while (block && !value_equal(block->id, id)) block = block->same_hash;
  return block;
}

CBlock *ensure_block(CMemory *memory, Value id) {
  CBlock *block = find_block(memory, id);
  if (block) return block;
  block = BOX(CBlock, id, -1, .storage = "",
              .same_hash = (CBlock *)table_get(&memory->by_id, value_hash(id)));
  table_put(&memory->by_id, value_hash(id), block);
  PUSH(&memory->blocks, block);
  if (id.type == TYPE_INT && !value_is_nat(id)) block->storage = "global"; // no heap has it
  if (id.type == TYPE_LIST && list_length(id) == 2) { // read-only, and so it holds its own cells
    block->cells = cells_of(list_items(id)[1]);
    block->size = (int64_t)block->cells.count;
  }
  return block;
}

const Named *global_of(const Catalogue *catalogue, const CBlock *block) {
  const Named *named = named_block(catalogue, block->id);
  return named && (named->shape->size < 0 || !strcmp(block->storage, "global")) ? named : NULL;
}

static void add_cells(CCells *cells, int64_t start, Value list) {
  for (size_t i = 0; list.type == TYPE_LIST && i < list_length(list); i++)
    PUSH(cells, (CCell){start + (int64_t)i, list_items(list)[i]});
}

CCells cells_of(Value list) {
  CCells cells = {0};
  add_cells(&cells, 0, list);
  return cells;
}

CMemory c_memory(ConcreteAtoms atoms) {
  CMemory memory = {0};
  EACH (atom, atoms) {
    const char *name = c_model()->resources[atom->resource].name;
    const Value *args = atom->args;
    CBlock *block = ensure_block(&memory, args[0]);
    if (!strcmp(name, "Freed")) block->freed = true;
    if (!strcmp(name, "Storage") && args[1].type == TYPE_STR) block->storage = args[1].string;
    if (!strcmp(name, "Bound") && is_small(args[1])) block->size = args[1].small;
    if (!strcmp(name, "Cell") && is_small(args[1]))
      PUSH(&block->cells, (CCell){args[1].small, args[2]});
    if (!strcmp(name, "Array") && is_small(args[1]))
      add_cells(&block->cells, args[1].small, args[3]);
    if (strcmp(name, "Block") != 0) continue;
    block->cells = cells_of(args[1]);
    block->size = (int64_t)block->cells.count;
  }
  return memory;
}

void block_extent(const CBlock *block, int64_t *start, int64_t *end) {
  const Shape *target = block->handle.target;
  *start = block->origin;
  *end = block->origin + (target && target->size > 0 ? target->size : 1);
  EACH (cell, block->cells) {
    if (cell->offset < *start) *start = cell->offset;
    if (cell->offset >= *end) *end = cell->offset + 1;
  }
  bool placed = *block->storage || block->size >= 0 || block->freed || *start < 0;
  if (placed) *start = 0;
  if (block->size >= 0) *end = block->size;
}

static bool is_pair(Value value) { return value.type == TYPE_LIST && list_length(value) == 2; }

bool split_pointer(Value value, Value *block, int64_t *offset) {
  if (!is_pair(value) || list_items(value)[1].type != TYPE_INT) return false;
  *block = list_items(value)[0];
  *offset = block->type == TYPE_NULL ? 0 : (int64_t)low_bits(list_items(value)[1]);
  return true;
}

// Which byte of `*whole` the cell is.
static int64_t byte_index(Value cell, Value *whole) {
  bool part = is_pair(cell) && is_small(list_items(cell)[1]) && list_items(cell)[1].small >= 0 &&
              list_items(cell)[1].small < WORD;
  *whole = part ? list_items(cell)[0] : cell;
  return part ? list_items(cell)[1].small : 0;
}

// False unless `size` cells in a row, of the `left` that there are, make up a number or a pointer.
static bool read_piece(const CCell *cells, size_t left, int64_t size, Piece *piece) {
  if ((size_t)size > left || cells[size - 1].offset != cells->offset + size - 1) return false;
  Value first, whole;
  byte_index(cells->value, &first);
  uint64_t bits = 0;
  for (int64_t i = 0; i < size; i++) {
    int64_t index = byte_index(cells[i].value, &whole);
    if (is_pair(first) ? size != WORD || index != i : whole.type != TYPE_INT) return false;
    if (!is_pair(first)) bits |= (low_bits(whole) >> (8 * index) & UINT8_MAX) << (8 * i);
  }
  *piece = (Piece){cells->offset, size, is_pair(first) ? first : value_int((int64_t)bits)};
  return true;
}

// How many of the cells were written with the first.
static int64_t written_size(const CCell *cells, size_t left) {
  Value whole;
  int64_t size = 1;
  while ((size_t)size < left && byte_index(cells[size].value, &whole) == size) size++;
  return size & (size - 1) ? 1 : size;
}

Pieces pieces_of(const CBlock *block) {
  Pieces pieces = {0};
  const Shape *target = block->handle.target;
  for (size_t at = 0; at < block->cells.count;) {
    const CCell *cells = block->cells.items + at;
    size_t left = block->cells.count - at;
    const Shape *shape =
        target && target->size > 1 && cells->value.type != TYPE_NULL
            ? lvalue_at(block->handle, cells->offset - block->origin, 0, false).shape
            : NULL;
    Piece piece = {.size = 1};
    if ((shape && shape->size <= WORD && read_piece(cells, left, shape->size, &piece)) ||
        read_piece(cells, left, written_size(cells, left), &piece) ||
        read_piece(cells, left, 1, &piece))
      PUSH(&pieces, piece);
    at += (size_t)piece.size;
  }
  return pieces;
}

// The lowering names the offset of a pointer `p` as `p_at`.
static bool is_offset(const Decl *callee, size_t slot) {
  return slot < callee->arity && strstr(callee->slot_names.items[slot], "_at");
}

Values c_arguments(Parts parameters, const Decl *callee, const Value *args, size_t first) {
  Values values = {0};
  for (size_t at = first; at < callee->arity; at++) {
    bool declared = values.count < parameters.count;
    if (!declared && !strncmp(callee->slot_names.items[at], LOWERED_FLOAT, strlen(LOWERED_FLOAT)))
      continue;
    bool pointer = declared ? parameters.items[values.count].shape->kind == SHAPE_POINTER
                            : is_offset(callee, at + 1);
    if (pointer && at + 1 < callee->arity) {
      PUSH(&values, VALUE_LIST(args[at], args[at + 1]));
      at++;
    } else if (declared || args[at].type != TYPE_LIST) {
      PUSH(&values, args[at]);
    } else {
      for (size_t i = 0; i < list_length(args[at]); i++) PUSH(&values, list_items(args[at])[i]);
    }
  }
  return values;
}

typedef VEC(const CBlock *) Queue;

static void reach(CMemory *memory, Queue *queue, Value value, const char *text,
                  const Shape *shape) {
  Value id;
  int64_t offset;
  if (!split_pointer(value, &id, &offset) || id.type == TYPE_NULL || id.type == TYPE_BOOL) return;
  CBlock *block = ensure_block(memory, id);
  if (block->handle.text) return;
  block->handle = (Handle){text, shape && shape->kind == SHAPE_POINTER ? shape->target : NULL};
  block->origin = offset;
  PUSH(queue, block);
}

// Breadth first, so that each name is a shortest one.
static void spread(CMemory *memory, Queue queue) {
  for (size_t i = 0; i < queue.count; i++) {
    const CBlock *block = queue.items[i];
    PUSH(&memory->named, block);
    Pieces pieces = pieces_of(block);
    EACH (piece, pieces) {
      if (piece->value.type != TYPE_LIST) continue;
      Lvalue holder = lvalue_at(block->handle, piece->offset - block->origin, WORD, true);
      reach(memory, &queue, piece->value, holder.text, holder.shape);
    }
  }
}

static void add_root(CMemory *memory, Queue *queue, Value value, const char *text,
                     const Shape *shape) {
  if (shape && shape->kind == SHAPE_RECORD)
    PUSH(queue, BOX(CBlock, .cells = cells_of(value), .handle = {format("&%s", text), shape}));
  else
    reach(memory, queue, value, text, shape);
}

void name_from(CMemory *memory, Value value, const char *text, const Shape *shape) {
  Queue queue = {0};
  add_root(memory, &queue, value, text, shape);
  spread(memory, queue);
}

void name_inputs(CMemory *memory, const Catalogue *catalogue, const Named *function, Values args) {
  Queue queue = {0};
  for (size_t i = 0; i < args.count && i < function->parameters.count; i++) {
    Value id;
    if (split_pointer(args.items[i], &id, &(int64_t){0}) && named_block(catalogue, id))
      ensure_block(memory, id);
  }
  EACH (block, memory->blocks) {
    const Named *global = global_of(catalogue, *block);
    if (!global) continue;
    (*block)->handle = (Handle){format("&%s", global->spelling), global->shape};
    PUSH(&queue, *block);
  }
  for (size_t i = 0; i < args.count; i++) {
    const Part *part = i < function->parameters.count ? &function->parameters.items[i] : NULL;
    add_root(memory, &queue, args.items[i],
             part && *part->name ? part->name : format("argument%zu", i + 1),
             part ? part->shape : NULL);
  }
  spread(memory, queue);
}
