// The rules of `length` and `find`. They step at once over a run of equal cells, and over cells
// that plainly are not the byte sought, whatever their number.
#include "models/c/symbolic.h"

#include "base/tuning.h"
#include "logic/pack.h"
#include "models/parts/block_items.h"

#include <limits.h>

static Term least(Term a, Term b) { return term_ite(term_le(a, b), a, b); }

// The byte that ends the search, from 0 to 255, on one path.
typedef struct {
  const Pc *pc;
  Term byte;
} Sought;

// A byte is held with a sign or without.
static Term is_other_byte(Sought sought, Term cell) {
  Term wrap = term_int(UCHAR_MAX + 1);
  return ALL_OF(term_lt(term_sub(sought.byte, wrap), cell), term_ne(cell, sought.byte),
                term_lt(cell, wrap));
}

static bool is_passed(Sought sought, Term cell) {
  return cell->type == TYPE_INT && proves(sought.pc, is_other_byte(sought, cell), EFFORT_QUICK);
}

static bool are_passed(Sought sought, Term list, int depth) {
  const Term *args = list->args;
  if (depth == STRING_RUN_DEPTH) return false;
  if (list->kind == TERM_REPEAT) return is_passed(sought, args[0]);
  if (list->kind == TERM_SLICE)
    return are_passed(sought, args[0], depth + 1) &&
           proves(sought.pc,
                  term_and(term_le(term_int(0), args[1]), term_le(args[2], term_len(args[0]))),
                  EFFORT_QUICK);
  bool all = list->kind == TERM_LIST || list->kind == TERM_CONCAT;
  for (uint32_t i = list->count; all && i--;)
    all = list->kind == TERM_LIST ? is_passed(sought, args[i])
                                  : are_passed(sought, args[i], depth + 1);
  return all;
}

// An index beyond `index`, and at most the length, below which each cell is passed over or equals
// that at `index`.
static Term run_end(Sought sought, Term list, Term index, int depth) {
  Term next = term_add(index, term_int(1));
  if (depth == STRING_RUN_DEPTH) return next;
  if (list->kind == TERM_REPEAT || are_passed(sought, list, depth)) return term_len(list);
  const Term *args = list->args;
  switch (list->kind) {
  case TERM_SLICE: {
    Term at = term_add(args[1], index);
    Term inside = term_and(term_le(term_int(0), at), term_lt(at, term_len(args[0])));
    Term end = term_sub(least(run_end(sought, args[0], at, depth + 1), args[2]), args[1]);
    return term_ite(inside, end, next);
  }
  case TERM_UPDATE: {
    Term end = run_end(sought, args[0], index, depth + 1);
    end = term_ite(term_lt(index, args[1]), least(args[1], end), end);
    return term_ite(term_eq(args[1], index), next, end);
  }
  case TERM_CONCAT: {
    Term end = NULL, start = term_len(list);
    for (uint32_t i = list->count; i--;) {
      Term stop = start;
      start = term_sub(stop, term_len(args[i]));
      Term here = term_add(start, run_end(sought, args[i], term_sub(index, start), depth + 1));
      end = end ? term_ite(term_lt(index, stop), here, end) : here;
    }
    return end;
  }
  default: return next;
  }
}

// The offset of the next cell that needs a look, after the one at `at`.
static Term pass_cells(Sought sought, RangePart part, Term at) {
  const Range *range = &part.range;
  Term index = term_sub(at, range->offset);
  for (;;) {
    index = pc_simplify(sought.pc, run_end(sought, range->values, index, 0));
    at = term_add(range->offset, index);
    if (index->kind != TERM_CONSTANT || !term_is_true(term_lt(index, range->length)) ||
        !is_passed(sought, part_cell(part, at)))
      return pc_simplify(sought.pc, at);
  }
}

// The number of cells at the start of the list that are passed over, which may be none. Stepping
// over them unseen spares a path on which they are none.
static Term leading_cells(Sought sought, Term list) {
  if (list->kind != TERM_CONCAT) return are_passed(sought, list, 0) ? term_len(list) : term_int(0);
  Term count = term_int(0);
  for (uint32_t i = 0; i < list->count && are_passed(sought, list->args[i], 0); i++)
    count = term_add(count, term_len(list->args[i]));
  return count;
}

static Term pass_leading(Sought sought, const Memory *memory, Term block, Term offset) {
  if (is_read_only(block))
    return offset == term_int(0) ? leading_cells(sought, block->args[1]) : offset;
  Ranges ranges = block->type == TYPE_INT ? site_named(memory, block).block.ranges : (Ranges){0};
  EACH (range, ranges)
    if (pc_simplify(sought.pc, range->offset) == offset)
      return term_add(offset, leading_cells(sought, range->values));
  return offset;
}

// No cell below `at` ends the search.
typedef struct {
  Step step;
  const Memory *memory;
  Term at;
  int open_cells;
} Scan;
typedef VEC(Scan) Scans;

// Supposes that the bytes in the term which may be anything are not the one sought.
static void suppose_passed(Step *step, Term sought, Term term, int depth) {
  if (term->kind == TERM_VARIABLE) {
    term = pc_simplify(step->pc, term);
    Term other = term->type == TYPE_INT ? is_other_byte((Sought){NULL, sought}, term) : NULL;
    if (other && pc_admits(step->pc, other, step->effort) == POSSIBLE) learn(step, other);
  }
  if (term->type != TYPE_LIST || !term->count || depth == STRING_RUN_DEPTH) return;
  uint32_t count = term->kind == TERM_LIST || term->kind == TERM_CONCAT ? term->count : 1;
  for (uint32_t i = 0; i < count; i++) suppose_passed(step, sought, term->args[i], depth + 1);
}

static void look_at(Scans *pending, Scan scan, Cover *cover, Term start, Term sought) {
  Step *step = &cover->step;
  const Memory *memory = cover->site.memory;
  RangePart part = cover->parts.items[0];
  Term cell = part_cell(part, scan.at);
  // UX may leave cases out. It lets the search end at the first few, and then only where it must.
  if (step->mode == MODE_UX && scan.open_cells >= STRING_SHORT_ENDS)
    suppose_passed(step, sought, holds_joined(part.range.values) ? part.range.values : cell, 0);
  const Scalar *scalar = scalar_named(value_str(sought == term_int(0) ? "i8" : "u8"));
  Term byte = decode_scalar(step, memory, scalar, &cell);
  if (require_number(step, memory, byte)) return;
  size_t ended = step->branches->count;
  if (rule(step, "C-Length", term_eq(term_as(TYPE_INT, byte), sought),
           ok(memory, term_sub(scan.at, start))))
    return;
  PUSH(pending, (Scan){*step, memory, pass_cells((Sought){step->pc, sought}, part, scan.at),
                       scan.open_cells + (step->branches->count > ended)});
}

void measure_string(Step *step, const Memory *memory, Term block, Term offset, Term most,
                    Term byte) {
  if (rule(step, "C-Err-Byte", term_not(term_is(TYPE_INT, byte)), type_error(memory))) return;
  byte = convert_scalar(step->pc, scalar_named(value_str("u8")), typed(step, TYPE_INT, byte));
  Scans pending = {0};
  Term start = pass_leading((Sought){step->pc, byte}, memory, block, offset);
  PUSH(&pending, (Scan){*step, memory, pc_simplify(step->pc, start), 0});
  step->pc = NULL;
  for (int runs = 0; pending.count;) {
    Scan scan = pending.items[--pending.count];
    Term distance = term_sub(scan.at, offset);
    if (rule(&scan.step, "C-Length-Most", term_le(most, distance), ok(scan.memory, most))) continue;
    runs += distance->kind != TERM_CONSTANT;
    if (scan.open_cells == STRING_OPEN_CELLS || runs > STRING_RUNS ||
        !term_is_within(distance, TERM_DEFINED, &(size_t){STRING_PLACE_NODES})) {
      otherwise(&scan.step, "C-Abort-Length",
                aborted(scan.memory, "a string may end in too many places"));
      continue;
    }
    Covers covers = reach_cells(&scan.step, scan.memory, block, scan.at, term_int(1), false);
    EACH (cover, covers) look_at(&pending, scan, cover, offset, byte);
  }
}
