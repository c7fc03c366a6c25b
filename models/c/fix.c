// Abduction for the `c` model. A cell that is abduced with no type gets one from the first `load`.
#include "models/c/symbolic.h"
#include "models/parts/keyed.h"

#include <limits.h>

static Fixes only(Atom atom) {
  Fixes fixes = {0};
  PUSH(&fixes, fix_of(atom, false));
  return fixes;
}

// A string of any length. Its characters are all alike, which spares the path a quantifier.
static Fix fix_string(Term block, Term offset) {
  Term length = term_fresh(TYPE_INT, "length"), letter = term_fresh(TYPE_INT, "letter");
  Fix fix = fix_of(ATOM(BLOCK_ARRAY, block, offset, length, term_repeat(letter, length)), false);
  PUSH(&fix.atoms, ATOM(BLOCK_CELL, block, term_add(offset, length), term_int(0)));
  fix.condition = ALL_OF(term_le(term_int(1), letter), term_le(letter, term_int(SCHAR_MAX)),
                         term_le(length, term_int(INT_MAX)));
  return fix;
}

static Term cell_count(size_t action, Term extent) {
  if (action == C_WRITE) return term_len(term_as(TYPE_LIST, extent));
  return action <= C_STORE ? term_int(scalar_named(extent->value)->size) : extent;
}

// Whether each range lies at a known distance from the cells, and clear of them.
static bool is_plain_gap(Site site, Term offset, Term count) {
  EACH (range, site.block.ranges)
    if (!term_is_true(range_avoids(*range, offset, term_add(offset, count)))) return false;
  return !site.block.freed;
}

// Cells that were written at the type that is about to read them.
static Fix fix_scalar(Term block, Term offset, const Scalar *scalar) {
  Term range, value = input_value(scalar, &range), cells[WIDEST_SCALAR] = {value};
  for (int64_t i = 0; scalar->size > 1 && i < scalar->size; i++)
    cells[i] = LIST_OF(value, term_int(i));
  Term list = term_list(cells, (size_t)scalar->size);
  Fix fix = fix_of(ATOM(BLOCK_ARRAY, block, offset, term_len(list), list), false);
  fix.condition = range;
  return fix;
}

static Fixes fix_cells(const Model *model, const Branch *missed, size_t action, const Term *args) {
  Term error = missed->conclusion.value, block = error->args[1];
  Term offset = term_as(TYPE_INT, error->count > 2 ? error->args[2] : args[1]);
  Fixes fixes = {0};
  Site site = site_named(missed->conclusion.memory, block);
  if (action >= C_LENGTH) {
    PUSH(&fixes, fix_string(block, offset));
  } else if (action == C_LOAD && as_blocks(site.memory)->apart && offset == args[1] &&
             is_plain_gap(site_find(missed->pc, EFFORT_QUICK, site.memory, block), offset,
                          cell_count(action, args[2]))) {
    PUSH(&fixes, fix_scalar(block, offset, scalar_named(args[2]->value)));
  } else {
    const Term ins[] = {block, args[1], cell_count(action, args[2])};
    fixes = block_fix_resource(model, missed, BLOCK_ARRAY, ins);
  }
  if (as_blocks(site.memory)->apart) return fixes; // its search follows nothing adverse
  Fixes of_one_cell = block_fix_access(missed, block, offset, 1);
  EACH (fix, of_one_cell)
    if (fix->adverse) PUSH(&fixes, *fix);
  return fixes;
}

Fixes c_fix(const Model *model, const Branch *missed, size_t action, const Term *args) {
  Term name = missed->conclusion.value->args[0], block = missed->conclusion.value->args[1];
  if (name == term_str("MissingStorage"))
    return only(ATOM(C_STORAGE, block, term_str(action == C_GLOBAL ? "global" : "heap")));
  switch (action) {
  case C_FREE:
  case C_RELEASE: return block_fix_free(missed, block);
  case C_GLOBAL: return only(ATOM(BLOCK_BOUND, block, args[1]));
  case C_SIZE: return block_fix_resource(model, missed, BLOCK_BOUND, &block);
  default: return fix_cells(model, missed, action, args);
  }
}

Fixes c_fix_resource(const Model *model, const Branch *missed, size_t resource, const Term *ins) {
  if (resource != C_STORAGE) return block_fix_resource(model, missed, resource, ins);
  return only(ATOM(C_STORAGE, ins[0], term_fresh(TYPE_STR, "storage")));
}
