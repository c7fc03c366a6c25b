// Values and cells, as C expressions and statements.
#include "reproduce/writer.h"

#include "c/wording/constants.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum { LONGEST_NAME = 40, WORD = 8 };

const char *fresh_variable(Writer *writer, const char *wanted) {
  Text stem = {0};
  text_add(&stem, "csev_");
  for (; *wanted && stem.length < LONGEST_NAME; wanted++)
    if (isalnum((unsigned char)*wanted) || stem.bytes[stem.length - 1] != '_')
      text_add_bytes(&stem, isalnum((unsigned char)*wanted) ? wanted : "_", 1);
  if (stem.bytes[stem.length - 1] != '_') text_add(&stem, "_");
  for (size_t number = 1;; number++) { // no other name ends in a number
    Symbol name = intern(format("%s%zu", text_string(&stem), number));
    if (table_get(&writer->taken, (uintptr_t)name)) continue;
    table_put(&writer->taken, (uintptr_t)name, name);
    return name;
  }
}

const char *input_address(Writer *writer, Value id) {
  CBlock *block = ensure_block(&writer->script->inputs, id);
  const char *variable = table_get(&writer->variables, (uintptr_t)block);
  if (variable) return variable;
  variable =
      fresh_variable(writer, id.type == TYPE_STR  ? function_text(writer->script->catalogue, id)
                             : block->handle.text ? block->handle.text
                                                  : "block");
  table_put(&writer->variables, (uintptr_t)block, variable);
  PUSH(&writer->used, block);
  text_printf(&writer->declarations, "static char *%s;\n", variable);
  return variable;
}

const char *plus_offset(const char *address, int64_t offset) {
  return offset ? format("%s + %" PRId64, address, offset) : address;
}

bool is_stream(const Shape *target) {
  return target && !strcmp(target->spelling, "struct _IO_FILE");
}

Value as_address(const CMemory *memory, Value value) {
  if (value.type != TYPE_INT || value.big) return value;
  const Model *model = c_model();
  size_t wrap = 0;
  while (strcmp(model->actions[wrap].name, "wrap") != 0) wrap++;
  ConcreteResult made = model->concrete->act(model->concrete->empty(model), wrap,
                                             (Value[]){value, value_str("ptr")}, NULL);
  Value block;
  bool leads_back = made.outcome == OUTCOME_OK && split_pointer(made.value, &block, &(int64_t){0});
  return leads_back && block.type == TYPE_INT && find_block(memory, block) ? made.value : value;
}

static const char *scalar_text(Writer *writer, Scope *scope, Value number, int64_t size,
                               const Shape *shape) {
  bool is_integer = number.type == TYPE_INT && (!shape || shape->kind == SHAPE_INTEGER);
  if (is_integer && size > WORD) {
    Value low = value_mod(number, value_shift_left(value_int(1), 8 * WORD));
    Value high = value_div(value_sub(number, low), value_shift_left(value_int(1), 8 * WORD));
    return format("(unsigned __int128)%" PRIu64 "U << 64 | %" PRIu64 "U", low_bits(high),
                  low_bits(low));
  }
  bool is_word = is_integer && (!size || size == WORD);
  Value address = is_word ? as_address(&writer->script->inputs, number) : number;
  if (address.type != TYPE_LIST || !is_word) return number_text(number, size, shape);
  return format("(long)(%s)", value_text(writer, scope, address, NULL));
}

const char *value_text(Writer *writer, Scope *scope, Value value, const Shape *shape) {
  Value block;
  int64_t offset;
  if (!split_pointer(value, &block, &offset))
    return scalar_text(writer, scope, value, shape ? shape->size : 0, shape);
  if (block.type == TYPE_NULL) return "0";
  if (block.type == TYPE_BOOL) return format("(char *)%" PRId64, offset);
  const char *address = scope ? scope->address(scope, block) : NULL;
  if (!address) address = input_address(writer, block);
  // No offset means anything in a function or a stream that comes from outside.
  const CBlock *input = find_block(&writer->script->inputs, block);
  const Shape *target = input ? input->handle.target : NULL;
  bool opaque = target && (target->kind == SHAPE_FUNCTION || is_stream(target));
  return plus_offset(address, opaque || block.type == TYPE_STR ? 0 : offset);
}

void write_cells(Writer *writer, Scope *scope, Text *out, const char *indent, const char *address,
                 const CBlock *block) {
  Pieces pieces = pieces_of(block);
  for (size_t at = 0, count; at < pieces.count; at += count) {
    const Piece *piece = &pieces.items[at];
    const char *place = plus_offset(address, piece->offset);
    bool pointer = piece->value.type == TYPE_LIST;
    const char *bytes = bytes_call(place, pieces, at, &count);
    const char *statement =
        bytes ? format("__builtin_%s", bytes)
              : format("*(%s%s*)%s = %s", cast_type(piece->size, pointer), pointer ? "" : " ",
                       piece->offset ? format("(%s)", place) : place,
                       pointer ? value_text(writer, scope, piece->value, NULL)
                               : scalar_text(writer, scope, piece->value, piece->size, NULL));
    Lvalue meant = block->handle.text ? lvalue_at(block->handle, piece->offset - block->origin,
                                                  piece->size, pointer)
                                      : (Lvalue){0};
    text_printf(out, "%s%s;%s%s\n", indent, statement, meant.shape ? " // " : "",
                meant.shape ? meant.text : "");
  }
}
