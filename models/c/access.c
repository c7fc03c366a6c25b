// The rules of the actions that read and write cells.
#include "base/region.h"
#include "base/tuning.h"
#include "models/c/symbolic.h"
#include "models/parts/block_items.h"

bool is_read_only(Term block) {
  return block->kind == TERM_LIST && block->count == 2 && block->args[1]->type == TYPE_LIST;
}

// True if no case is left.
static bool require_inside(Step *step, const Memory *memory, Term name, Term offset, Term end,
                           Term size) {
  if (!step->pc) return true;
  Term outside = term_lt(offset, term_int(0));
  if (size) outside = term_or(outside, term_lt(size, end));
  outside = pc_simplify(step->pc, outside);
  if (term_is_false(outside)) return false;
  Term straddles = size ? term_and(term_le(term_int(0), offset), term_lt(offset, size)) : NULL;
  return rule(
      step, "C-Err-Out-Of-Bounds", outside,
      FAULT(memory, "OutOfBounds", name, size ? term_ite(straddles, size, offset) : offset));
}

typedef struct {
  const Memory *memory;
  Term offset, count, end;
  bool writes;
  Covers covers;
} Access;

static void reach_read_only(Access *access, Step *step, Term block) {
  Term cells = block->args[1], size = term_len(cells);
  if (access->writes &&
      !rule(step, "C-Abort-Environment", term_eq(block->args[0], term_str(C_ENVIRONMENT)),
            aborted(access->memory, C_WRITES_ENVIRONMENT)))
    otherwise(step, "C-Err-Read-Only", named_error(access->memory, "ReadOnlyWrite"));
  if (require_inside(step, access->memory, block->args[0], access->offset, access->end, size))
    return;
  Cover cover = {.step = *step, .site.memory = access->memory};
  PUSH(&cover.parts,
       (RangePart){data_range(term_int(0), size, cells), access->offset, access->end});
  PUSH(&access->covers, cover);
}

bool is_plain_gap(Site site, Term offset, Term count) {
  int64_t wanted, distance, length;
  if (site.block.freed || !term_to_small(count, &wanted)) return false;
  EACH (range, site.block.ranges)
    if (!term_to_small(term_sub(offset, range->offset), &distance) ||
        !term_to_small(range->length, &length) || (distance < length && distance > -wanted))
      return false;
  return true;
}

// The bound is one check, made before the search: a symbolic count is then judged as a whole.
static void reach_site(Access *access, Step *step, Site site) {
  if (require_inside(step, site.memory, site.name, access->offset, access->end, site.block.bound))
    return;
  Covers covers = {0};
  if (as_blocks(site.memory)->apart && site.block.ranges.count &&
      is_plain_gap(site, access->offset, access->count))
    PUSH(&covers, (Cover){*step, site, .lacking = access->offset});
  else
    covers = search_cells(step, site, access->offset, access->count, WANT_ACCESS);
  step->pc = NULL;
  EACH (cover, covers) {
    Site found = cover->site;
    if (!cover->lacking)
      PUSH(&access->covers, *cover);
    else if (!require_inside(&cover->step, found.memory, found.name, access->offset, access->end,
                             found.block.bound))
      otherwise(&cover->step, "C-Miss-Cell", missing_cell(found, cover->lacking));
  }
}

// True if no case is left.
static bool require_not_null(const Access *access, Step *step, Term block) {
  Term null = term_is(TYPE_NULL, block);
  if (term_is_false(null)) return false;
  Term failed = term_le(term_constant(failed_allocation_offset()), access->offset);
  return rule(step, "C-Err-Unchecked", term_and(null, failed),
              named_error(access->memory, "UncheckedAllocation")) ||
         rule(step, "C-Err-Null", null, type_error(access->memory));
}

static void reach_block(Access *access, Step *step, Term block) {
  if (require_not_null(access, step, block)) return;
  if (is_read_only(block)) {
    reach_read_only(access, step, block);
    return;
  }
  // UX may leave cases out. It takes a block of which nothing is known for one in memory.
  if (step->mode == MODE_UX && block->kind == TERM_VARIABLE && block->type == TYPE_ANY)
    learn(step, term_is_nat(block));
  if (rule(step, "C-Abort-Block", term_not(term_is_nat(block)),
           aborted(access->memory, C_NOT_A_BLOCK)))
    return;
  SiteCases cases = site_cases(step, access->memory, typed(step, TYPE_INT, block));
  EACH (each, cases) reach_site(access, &each->step, each->site);
}

// Most accesses lie at a known place within one range, and so need no check and no search.
static bool reach_plainly(Access *access, Step *step, Term block) {
  int64_t count, index, length;
  if (block->type != TYPE_INT || !term_to_small(access->count, &count)) return false;
  Site site = site_named(access->memory, block);
  for (size_t i = 0; i < site.block.ranges.count; i++) {
    Range range = site.block.ranges.items[i];
    if (!term_to_small(range.length, &length) ||
        !term_to_small(term_sub(access->offset, range.offset), &index) || index < 0 ||
        index > length - count)
      continue;
    Cover cover = {*step, site, .others = ranges_without(site.block.ranges, i)};
    cover.parts = (RangeParts){BOX(RangePart, range, access->offset, access->end), 1, 1};
    access->covers = (Covers){duplicate(&cover, sizeof cover), 1, 1};
    step->pc = NULL;
    return true;
  }
  return false;
}

Covers reach_cells(Step *step, const Memory *memory, Term block, Term offset, Term count,
                   bool writes) {
  Access access = {memory, offset, count, term_add(offset, count), writes, {0}};
  if (!step->pc || reach_plainly(&access, step, block)) return access.covers;
  if (block->kind == TERM_ITE && block->type != TYPE_INT) {
    Terms candidates = alternatives(block);
    Step inside;
    EACH (candidate, candidates)
      if (is_read_only(*candidate) && split(step, selects(block, *candidate), &inside))
        reach_block(&access, &inside, *candidate);
  }
  if (step->pc) reach_block(&access, step, block);
  step->pc = NULL;
  return access.covers;
}

Term part_cell(RangePart part, Term offset) {
  Range range = part.range;
  return holds_joined(range.values) ? list_cell(range.values, term_sub(offset, range.offset))
                                    : range_at(range, offset);
}

static Term cover_cell(const Cover *cover, Term offset) {
  const RangePart *parts = cover->parts.items;
  Term cell = part_cell(parts[cover->parts.count - 1], offset);
  for (size_t i = cover->parts.count - 1; i--;)
    cell = term_ite(term_lt(offset, parts[i].to), part_cell(parts[i], offset), cell);
  return cell;
}

// The place of the cells in the literal list that holds them all, or NULL.
static const Term *literal_cells(const Cover *cover, Term offset, int64_t count) {
  const Range *range = &cover->parts.items->range;
  int64_t index;
  bool literal = cover->parts.count == 1 && range->values->kind == TERM_LIST &&
                 term_to_small(term_sub(offset, range->offset), &index) && index >= 0 &&
                 index <= range->values->count - count;
  return literal ? range->values->args + index : NULL;
}

static void gather_cells(const Cover *cover, Term offset, int64_t count, Term *cells) {
  const Term *literal = literal_cells(cover, offset, count);
  for (int64_t i = 0; i < count; i++)
    cells[i] = literal ? literal[i] : cover_cell(cover, term_add(offset, term_int(i)));
}

static bool is_few(Term count, int64_t *number) {
  return term_to_small(count, number) && *number <= SINGLE_CELLS;
}

static Term cover_cells(const Cover *cover, Term offset, Term count) {
  int64_t number;
  if (is_few(count, &number)) {
    Term cells[SINGLE_CELLS];
    gather_cells(cover, offset, number, cells);
    return term_list(cells, (size_t)number);
  }
  Term list = term_list(NULL, 0);
  EACH (part, cover->parts) {
    Term start = part->range.offset;
    list = term_concat(list, term_slice(part->range.values, term_sub(part->from, start),
                                        term_sub(part->to, start)));
  }
  return list;
}

static void load(Step *step, const Memory *memory, Term block, Term offset, const Scalar *scalar) {
  Covers covers = reach_cells(step, memory, block, offset, term_int(scalar->size), false);
  EACH (cover, covers) {
    Term cells[WIDEST_SCALAR];
    gather_cells(cover, offset, scalar->size, cells);
    Term value = decode_scalar(&cover->step, cover->site.memory, scalar, cells);
    otherwise(&cover->step, "C-Load", ok(cover->site.memory, value));
  }
}

// The one range of the cover, with a few cells replaced.
static Range rewritten(const Cover *cover, Term offset, int64_t count, Term cells) {
  Range range = cover->parts.items->range;
  const Term *place = literal_cells(cover, offset, count), *old = range.values->args;
  Term *items = place ? duplicate(old, range.values->count * sizeof(Term)) : NULL;
  for (int64_t i = 0; i < count; i++) {
    Term cell = list_cell(cells, term_int(i));
    if (items)
      items[place - old + i] = cell;
    else
      range = range_write(range, term_add(offset, term_int(i)), cell);
  }
  if (!items) return range;
  return data_range(range.offset, range.length, term_list(items, range.values->count));
}

static void write_cells(Step *step, const Memory *memory, Term block, Term offset, Term count,
                        Term cells) {
  Covers covers = reach_cells(step, memory, block, offset, count, true);
  EACH (cover, covers) {
    int64_t number;
    if (cover->parts.count != 1 || !is_few(count, &number)) {
      block_write(cover, data_range(offset, count, cells));
      continue;
    }
    Range range = rewritten(cover, offset, number, cells);
    memory = site_with_ranges(cover->site, ranges_add(cover->others, range));
    otherwise(&cover->step, "C-Write", ok(memory, term_null()));
  }
}

static void access_scalar(Step *step, const Memory *memory, size_t action, const Term *args,
                          Term offset) {
  const Scalar *scalar = known_scalar(step, memory, args[2]);
  if (!scalar) return;
  if (action == C_LOAD) {
    load(step, memory, args[0], offset, scalar);
    return;
  }
  Term cells[WIDEST_SCALAR];
  for (int64_t i = 0; i < scalar->size; i++) cells[i] = encode_scalar(step->pc, scalar, args[3], i);
  write_cells(step, memory, args[0], offset, term_int(scalar->size),
              term_list(cells, (size_t)scalar->size));
}

static bool skip_nothing(Step *step, const Memory *memory, size_t action, Term count) {
  Term result = action == C_READ ? term_list(NULL, 0) : term_null();
  return rule(step, "C-Nothing", term_le(count, term_int(0)), ok(memory, result));
}

static void access_range(Step *step, const Memory *memory, size_t action, const Term *args,
                         Term offset) {
  Term fit = action == C_WRITE ? term_is(TYPE_LIST, args[2]) : term_is_nat(args[2]);
  if (rule(step, "C-Err-Count", term_not(fit), type_error(memory))) return;
  Term cells = action == C_WRITE ? typed(step, TYPE_LIST, args[2]) : NULL;
  Term count = typed(step, TYPE_INT, cells ? term_len(cells) : args[2]);
  if (action >= C_LENGTH) {
    measure_string(step, memory, args[0], offset, count, action == C_FIND ? args[3] : term_int(0));
  } else if (skip_nothing(step, memory, action, count)) {
    return;
  } else if (action == C_READ) {
    Covers covers = reach_cells(step, memory, args[0], offset, count, false);
    EACH (cover, covers)
      otherwise(&cover->step, "C-Read", ok(cover->site.memory, cover_cells(cover, offset, count)));
  } else {
    write_cells(step, memory, args[0], offset, count, cells ? cells : term_repeat(args[3], count));
  }
}

void access_memory(Step *step, const Memory *memory, size_t action, const Term *args) {
  if (args[1]->type != TYPE_INT &&
      rule(step, "C-Err-Offset", term_not(term_is(TYPE_INT, args[1])), type_error(memory)))
    return;
  Term offset = typed(step, TYPE_INT, args[1]);
  (action <= C_STORE ? access_scalar : access_range)(step, memory, action, args, offset);
}
