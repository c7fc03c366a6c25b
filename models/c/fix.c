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

// Cells that are about to be read were written at that type.
static Fix fix_scalar(Term block, Term offset, const Scalar *scalar, bool read) {
  Term range = NULL, value = read ? input_value(scalar, &range) : NULL, cells[WIDEST_SCALAR];
  for (int64_t i = 0; i < scalar->size; i++)
    cells[i] = !read              ? term_fresh(TYPE_ANY, "v")
               : scalar->size > 1 ? LIST_OF(value, term_int(i))
                                  : value;
  Term list = term_list(cells, (size_t)scalar->size);
  Fix fix = fix_of(ATOM(BLOCK_ARRAY, block, offset, term_len(list), list), false);
  fix.condition = range;
  return fix;
}

// The offset of the NUL, if the range is a string that `fix_string` gave, of a length still
// unknown.
static Term terminator_of(const Pc *pc, Range range) {
  Term text = range.values;
  if (text->kind == TERM_CONCAT && text->count == 2 && text->args[1] == LIST_OF(term_int(0)))
    text = text->args[0];
  bool abduced = text->kind == TERM_REPEAT && text->args[0]->kind == TERM_VARIABLE &&
                 text->args[0]->name == intern("letter");
  return abduced && pc_simplify(pc, term_len(text))->kind != TERM_CONSTANT
             ? term_add(range.offset, term_len(text))
             : NULL;
}

// A read that ends a fixed distance past the NUL of an input string has left that string's block.
// Gives the bound of the block then, and otherwise NULL.
static Term passed_terminator(const Pc *pc, Site site, Term end) {
  EACH (range, site.block.ranges) {
    Term nul = site.block.bound ? NULL : terminator_of(pc, *range);
    int64_t distance;
    if (nul && term_to_small(pc_simplify(pc, term_sub(end, nul)), &distance) && distance > 1)
      return term_add(nul, term_int(1));
  }
  return NULL;
}

static Fixes fix_cells(const Model *model, const Branch *missed, size_t action, const Term *args) {
  Term error = missed->conclusion.value, block = error->args[1];
  Term offset = term_as(TYPE_INT, error->count > 2 ? error->args[2] : args[1]);
  Fixes fixes = {0};
  Site site = site_find(missed->pc, EFFORT_QUICK, missed->conclusion.memory, block);
  Term bound =
      action == C_LOAD || action == C_READ
          ? passed_terminator(missed->pc, site, term_add(args[1], cell_count(action, args[2])))
          : NULL;
  if (bound) {
    fixes = only(ATOM(BLOCK_BOUND, block, bound));
  } else if (action >= C_LENGTH) {
    PUSH(&fixes, fix_string(block, offset));
  } else if (action <= C_STORE && as_blocks(site.memory)->apart && offset == args[1] &&
             is_plain_gap(site, offset, cell_count(action, args[2]))) {
    PUSH(&fixes, fix_scalar(block, offset, scalar_named(args[2]->value), action == C_LOAD));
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
