// Abduction for symbolic block memory.
#include "base/tuning.h"
#include "model/model.h"
#include "models/parts/block_memory.h"
#include "models/parts/freed.h"
#include "models/parts/keyed.h"

static Fix fix_bound(Site site, Term size, Term condition, bool adverse) {
  Fix fix = fix_of(ATOM(BLOCK_BOUND, site.name, size), adverse);
  fix.condition = condition;
  return fix;
}

// Looks for the ways in which abduced data can fill the gaps that a block's ranges leave.
typedef struct {
  Term name, end;
  size_t steps;
  Fixes fixes;
  bool cut;
} Filling;

// The gaps below `at` are filled by `fix`, and the ranges `left` have not been passed.
typedef struct {
  const Pc *pc;
  Term at;
  Ranges left;
  Fix fix;
} Layout;

static bool suppose(Layout *layout, Term fact) {
  fact = pc_simplify(layout->pc, fact);
  if (pc_admits(layout->pc, fact, EFFORT_QUICK) == IMPOSSIBLE) return false;
  layout->pc = pc_assume(layout->pc, fact);
  layout->fix.condition = term_and(layout->fix.condition, fact);
  return layout->pc != NULL;
}

static Atom fresh_data(Term name, Term offset, Term length) {
  int64_t count;
  if (!term_to_small(length, &count) || count > NAMED_ITEMS)
    return ATOM(BLOCK_ARRAY, name, offset, length, term_fresh(TYPE_LIST, "vs"));
  Term items[NAMED_ITEMS];
  for (int64_t i = 0; i < count; i++) items[i] = term_fresh(TYPE_ANY, "v");
  return count == 1 ? ATOM(BLOCK_CELL, name, offset, items[0])
                    : ATOM(BLOCK_ARRAY, name, offset, length, term_list(items, (size_t)count));
}

// Supposes that no range lies from `at` up to `to`, and abduces those cells.
static bool fill_gap(const Filling *filling, Layout *layout, Term to) {
  Term clear = term_le(layout->at, to);
  EACH (range, layout->left)
    clear = term_and(clear, ANY_OF(term_le(range->end, layout->at), term_le(to, range->offset),
                                   range_is_empty(*range)));
  if (!suppose(layout, clear)) return false;
  Term length = pc_simplify(layout->pc, term_sub(to, layout->at));
  if (length != term_int(0)) {
    Atoms atoms = {0};
    EACH (atom, layout->fix.atoms) PUSH(&atoms, *atom);
    PUSH(&atoms, fresh_data(filling->name, layout->at, length));
    layout->fix.atoms = atoms;
  }
  return true;
}

static void fill(Filling *filling, Layout layout) {
  if (filling->fixes.count == GAP_LAYOUTS || filling->steps++ > GAP_STEPS) {
    filling->cut = true;
    return;
  }
  Layout last = layout, beyond = layout;
  if (fill_gap(filling, &last, filling->end) && last.fix.atoms.count)
    PUSH(&filling->fixes, last.fix);
  if (layout.fix.atoms.count && suppose(&beyond, term_lt(filling->end, layout.at)))
    PUSH(&filling->fixes, beyond.fix);
  for (size_t i = 0; i < layout.left.count; i++) {
    Range range = layout.left.items[i];
    Layout ahead = layout;
    ahead.left = ranges_without(layout.left, i);
    Layout astride = ahead;
    if (suppose(&ahead,
                term_and(term_lt(range.offset, filling->end), term_not(range_is_empty(range)))) &&
        fill_gap(filling, &ahead, range.offset)) {
      ahead.at = range.end;
      fill(filling, ahead);
    }
    if (suppose(&astride,
                term_and(term_lt(range.offset, layout.at), term_lt(layout.at, range.end)))) {
      astride.at = range.end;
      fill(filling, astride);
    }
  }
}

// Extensions of `start` with the data that the site lacks from `from` up to `to`.
static Fixes fill_gaps(const Pc *pc, Site site, Term from, Term to, Fix start) {
  Filling filling = {.name = site.name, .end = to};
  Layout layout = {
      pc, from, site.block.ranges, {.atoms = start.atoms, .condition = term_bool(true)}};
  if (!start.condition || suppose(&layout, start.condition)) fill(&filling, layout);
  if (filling.cut) {
    Fix rest = fix_of(fresh_data(site.name, from, term_int(1)), false);
    rest.condition = term_bool(false);
    rest.cut = "the cells of an input may lie in more orders than were tried";
    PUSH(&filling.fixes, rest);
  }
  return filling.fixes;
}

static Site missed_site(const Branch *missed, Term name) {
  name = pc_simplify(missed->pc, term_as(TYPE_INT, name));
  return site_find(missed->pc, EFFORT_BRANCH, missed->conclusion.memory, name);
}

static Fixes fix_cells(const Branch *missed, Site site, Term offset, Term length) {
  Fixes fixes = {0};
  if (site.block.freed) return fixes;
  offset = pc_simplify(missed->pc, term_as(TYPE_INT, offset));
  if (length != term_int(1))
    return fill_gaps(missed->pc, site, offset, term_add(offset, length), (Fix){0});
  PUSH(&fixes, fix_of(fresh_data(site.name, offset, length), false));
  return fixes;
}

// The bound, if the site lacks it, and all cells below.
static Fixes fix_whole(const Branch *missed, Site site) {
  if (site.block.bound) return fix_cells(missed, site, term_int(0), site.block.bound);
  Fixes fixes = {0};
  if (block_is_blank(&site.block))
    PUSH(&fixes, fix_of(ATOM(BLOCK_WHOLE, site.name, term_fresh(TYPE_LIST, "vs")), false));
  if (!site.block.ranges.count) return fixes;
  Term size = term_fresh(TYPE_INT, "size"), room = term_le(term_int(0), size);
  EACH (range, site.block.ranges)
    room = term_and(room, term_or(term_le(range->end, size), range_is_empty(*range)));
  Fix bound = fix_bound(site, size, room, false);
  return fill_gaps(missed->pc, site, term_int(0), size, bound);
}

static void add_freed(Fixes *fixes, Site site) {
  if (block_is_blank(&site.block)) PUSH(fixes, fix_freed(BLOCK_FREED, site.name));
}

Fixes block_fix_access(const Branch *missed, Term name, Term offset, int64_t length) {
  Site site = missed_site(missed, name);
  Fixes fixes = fix_cells(missed, site, offset, term_int(length));
  add_freed(&fixes, site);
  if (!block_has_header(&site.block)) {
    Term size = term_fresh(TYPE_INT, "size");
    PUSH(&fixes, fix_bound(site, size, term_le(size, offset), true));
  }
  return fixes;
}

Fixes block_fix_free(const Branch *missed, Term name) {
  Site site = missed_site(missed, name);
  Fixes fixes = fix_whole(missed, site);
  add_freed(&fixes, site);
  return fixes;
}

Fixes block_fix_resource(const Model *model, const Branch *missed, size_t resource,
                         const Term *ins) {
  Fixes fixes = {0};
  Term ill_typed = term_not(all_nats(ins, model->resources[resource].ins));
  if (proves(missed->pc, ill_typed, EFFORT_QUICK)) return fixes;
  Site site = missed_site(missed, ins[0]);
  switch (resource) {
  case BLOCK_CELL: return fix_cells(missed, site, ins[1], term_int(1));
  case BLOCK_ARRAY:
    return fix_cells(missed, site, ins[1], pc_simplify(missed->pc, term_as(TYPE_INT, ins[2])));
  case BLOCK_WHOLE: return fix_whole(missed, site);
  case BLOCK_BOUND:
    if (!block_has_header(&site.block))
      PUSH(&fixes, fix_of(ATOM(BLOCK_BOUND, site.name, term_fresh(TYPE_INT, "size")), false));
    return fixes;
  default: add_freed(&fixes, site); return fixes;
  }
}
