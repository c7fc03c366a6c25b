// A memory of a C program: a table for each block, with a row for each lvalue.
#include "cli/dot_parts.h"

#include "base/tuning.h"
#include "c/wording/witness.h"

#include <inttypes.h>

static size_t index_of(const CMemory *memory, const CBlock *block) {
  size_t index = 0;
  while (index < memory->named.count && memory->named.items[index] != block) index++;
  return index;
}

static const char *title_of(const CBlock *block) {
  const char *name = block->handle.text;
  return format("%s%s%s", *name == '&' ? name + 1 : format("*%s", name),
                block->size < 0
                    ? ""
                    : format(", %" PRId64 " byte%s", block->size, block->size == 1 ? "" : "s"),
                block->freed ? ", freed" : "");
}

static void draw_block(Text *text, const char *name, const Catalogue *catalogue, CMemory *memory,
                       size_t index, bool is_faulty) {
  const CBlock *block = memory->named.items[index];
  Words rows = block_statements(catalogue, memory, block);
  text_printf(text, "    %s%zu " TABLE_START "      <tr><td bgcolor=%s><b>%s</b></td></tr>\n", name,
              index, is_faulty ? FAULT_FILL : HEAD_FILL, dot_label(title_of(block)));
  for (size_t i = 0; i < rows.count && i < DRAWN_ROWS; i++)
    text_printf(text, "      <tr><td align=\"left\">%s</td></tr>\n", dot_label(rows.items[i]));
  if (rows.count > DRAWN_ROWS)
    text_printf(text, "      <tr><td>and %zu more</td></tr>\n", rows.count - DRAWN_ROWS);
  text_add(text, "    </table>>];\n");
  Pieces pieces = pieces_of(block);
  EACH (piece, pieces) {
    Value id;
    if (!split_pointer(piece->value, &id, &(int64_t){0}) || id.type != TYPE_INT) continue;
    size_t target = index_of(memory, find_block(memory, id));
    if (target >= DRAWN_OWNERS || target == memory->named.count) continue;
    Lvalue holder = lvalue_at(block->handle, piece->offset - block->origin, piece->size, true);
    text_printf(text, "    %s%zu -> %s%zu [label=<%s>];\n", name, index, name, target,
                dot_label(holder.text));
  }
}

// A block that had a name at the start keeps it.
void draw_c_memory(Text *text, const char *name, const Program *program, const Run *run,
                   bool at_start) {
  const Named *function = named_lowered(program->catalogue, run->function->name);
  CMemory first = c_memory(run->initial_heap), memory = at_start ? first : c_memory(run->heap);
  if (function)
    name_inputs(&first, program->catalogue, function,
                c_arguments(function->parameters, run->function, run->args, 0));
  if (at_start) memory = first;
  for (size_t i = 0; !at_start && i < first.named.count; i++) {
    const CBlock *old = first.named.items[i];
    CBlock *block = find_block(&memory, old->id);
    if (!block) continue;
    block->handle = old->handle;
    block->origin = old->origin;
    PUSH(&memory.named, block);
  }
  name_the_rest(&memory, "block");
  size_t count = memory.named.count;
  for (size_t i = 0; i < count; i++) {
    Value id = memory.named.items[i]->id;
    bool is_faulty = !at_start && run->faulty_action && value_equal(id, run->faulty_args[0]);
    if ((i < DRAWN_OWNERS || is_faulty) && (id.type == TYPE_INT || id.type == TYPE_NULL))
      draw_block(text, name, program->catalogue, &memory, i, is_faulty);
  }
  if (!count || count > DRAWN_OWNERS)
    text_printf(text, "    %s [label=\"%s\"];\n", name,
                count ? format("%zu blocks in all", count) : "emp");
}
