#include "c/wording/witness.h"

#include "base/region.h"
#include "base/tuning.h"
#include "c/wording/constants.h"

#include <inttypes.h>
#include <string.h>

const char *scalar_in_c(const Catalogue *catalogue, CMemory *memory, Value value,
                        const Shape *shape) {
  Value id;
  int64_t offset;
  if (value.type == TYPE_INT && shape && shape->kind == SHAPE_INTEGER &&
      shape->size > (int64_t)sizeof offset)
    return value_show(value);
  if (!split_pointer(value, &id, &offset))
    return value.type == TYPE_INT ? number_text(value, shape ? shape->size : 0, shape)
                                  : "unwritten";
  if (id.type == TYPE_NULL) return "NULL";
  if (id.type == TYPE_BOOL) return format("(void *)%" PRId64, offset);
  CBlock *block = ensure_block(memory, id);
  if (id.type == TYPE_STR) return function_text(catalogue, id);
  const char *constant = id.type == TYPE_LIST ? read_only_text(block) : NULL;
  if (constant) return offset ? format("%s + %" PRId64, constant, offset) : constant;
  if (!block->handle.text) name_the_rest(memory, "block");
  return pointer_at(block->handle, offset - block->origin);
}

void name_the_rest(CMemory *memory, const char *stem) {
  for (size_t i = 0; i < memory->blocks.count; i++) {
    const CBlock *block = memory->blocks.items[i];
    if (!block->handle.text)
      name_from(memory, VALUE_LIST(block->id, value_int(0)), format("%s%zu", stem, i + 1), NULL);
  }
}

Words block_statements(const Catalogue *catalogue, CMemory *memory, const CBlock *block) {
  Words statements = {0};
  Pieces pieces = pieces_of(block);
  for (size_t at = 0, count; at < pieces.count; at += count) {
    const Piece *piece = &pieces.items[at];
    int64_t delta = piece->offset - block->origin;
    bool pointer = piece->value.type == TYPE_LIST;
    const char *bytes = bytes_call(pointer_at(block->handle, delta), pieces, at, &count);
    Lvalue place = lvalue_at(block->handle, delta, piece->size, pointer);
    const char *value = pointer ? scalar_in_c(catalogue, memory, piece->value, NULL)
                                : number_text(piece->value, piece->size, place.shape);
    if (count > 1)
      PUSH(&statements, bytes);
    else if (strcmp(place.text, value) != 0) // else it is where the block that it points to is made
      PUSH(&statements, format("%s = %s", place.text, value));
  }
  return statements;
}

static void add_statement(Text *text, const char *statement) {
  text_printf(text, "%s%s;", text->length ? " " : "", statement);
}

static const char *allocation(const CBlock *block, bool trims) {
  int64_t start, end;
  block_extent(block, &start, &end);
  if (!trims) start = 0;
  const char *maker = !strcmp(block->storage, "stack")    ? "alloca"
                      : !strcmp(block->storage, "global") ? "reserve"
                                                          : "malloc";
  const char *made = format("%s = %s(%" PRId64 ")", block->handle.text, maker, end - start);
  return block->origin != start ? format("%s + %" PRId64, made, block->origin - start) : made;
}

// A block is made after the one that holds its name, which is the order in which they were named.
const char *memory_in_c(const Catalogue *catalogue, CMemory *memory, bool trims, Words *allocs) {
  Text made = {0}, filled = {0}, freed = {0};
  name_the_rest(memory, "block");
  for (size_t i = 0; i < memory->named.count; i++) {
    const CBlock *block = memory->named.items[i];
    const Named *global = global_of(catalogue, block);
    if (block->id.type != TYPE_INT && block->id.type != TYPE_NULL) continue;
    Words statements = block_statements(catalogue, memory, block);
    EACH (statement, statements) add_statement(&filled, *statement);
    if (global && !statements.count) add_statement(&made, format("extern %s", global->spelling));
    if (global || block->id.type == TYPE_NULL) continue;
    add_statement(&made, allocation(block, trims));
    PUSH(allocs, value_is_nat(block->id) ? value_show(block->id) : format("%zu", RUN_ADDRESS + i));
    if (block->freed)
      add_statement(&freed, format("free(%s)", pointer_at(block->handle, -block->origin)));
  }
  const Text *parts[] = {&filled, &freed};
  for (size_t i = 0; i < COUNT_OF(parts); i++)
    if (parts[i]->length) text_printf(&made, "%s%s", made.length ? " " : "", text_string(parts[i]));
  return made.length ? text_string(&made) : "emp";
}

// `main` gives the globals their values itself.
static ConcreteAtoms inputs_of(const Catalogue *catalogue, const Named *function,
                               ConcreteAtoms heap) {
  if (strcmp(function->spelling, "main") != 0) return heap;
  ConcreteAtoms inputs = {0};
  EACH (atom, heap) {
    const Named *global = named_block(catalogue, atom->args[0]);
    if (!global || !global->unit) PUSH(&inputs, *atom);
  }
  return inputs;
}

CWitness witness_to_c(const Catalogue *catalogue, const Decl *function, WitnessStyle style,
                      const Value *args, ConcreteAtoms heap, Words allocs) {
  const Named *named = named_lowered(catalogue, function->name);
  Values given = c_arguments(named->parameters, function, args, 0);
  CMemory memory = c_memory(inputs_of(catalogue, named, heap));
  name_inputs(&memory, catalogue, named, given);
  CWitness witness = {0};
  witness.heap = memory_in_c(catalogue, &memory, style.trims, &witness.allocs);
  EACH (address, allocs) PUSH(&witness.allocs, *address);
  Text call = {0};
  for (size_t i = 0; i < given.count; i++) {
    const Part *part = i < named->parameters.count ? &named->parameters.items[i] : NULL;
    bool record = part && part->shape->kind == SHAPE_RECORD;
    text_printf(&call, "%s%s", i ? ", " : "",
                record
                    ? part->name
                    : scalar_in_c(catalogue, &memory, given.items[i], part ? part->shape : NULL));
  }
  witness.call =
      format("%s(%s)", style.exact_name ? function->name : named->spelling, text_string(&call));
  return witness;
}
