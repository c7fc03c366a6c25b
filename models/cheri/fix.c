// Abduction for `cheri`.
#include "models/cheri/symbolic.h"

static Fixes abduce(Atom atom) {
  Fixes fixes = {0};
  PUSH(&fixes, fix_of(atom, false));
  return fixes;
}

// What an abduced cell holds is a variable, or an element of one, and is younger than its block.
static bool may_be_abduced(Term datum, Term block) {
  if (datum->kind != TERM_VARIABLE) return datum->kind == TERM_NTH;
  return block->kind != TERM_VARIABLE || term_origin(datum)->id > term_origin(block)->id;
}

// Whether the program has plainly written data over part of the capability at `addr`.
static bool is_overwritten(const Branch *missed, Term block, Term addr) {
  Site site = site_find(missed->pc, EFFORT_QUICK, missed->conclusion.memory,
                        pc_simplify(missed->pc, block));
  for (int64_t i = 0; i < CAP_CELLS; i++) {
    Term offset = term_add(addr, term_int(i));
    EACH (range, site.block.ranges)
      if (!range->first && proves(missed->pc, range_contains(*range, offset), EFFORT_QUICK) &&
          !may_be_abduced(range_at(*range, offset), site.name))
        return true;
  }
  return false;
}

// A capability where none of the cells is owned; otherwise data. That is adverse, unless the
// program has itself spoilt whatever was there.
static Fixes fix_load_cap(const Branch *missed, Term block, Term addr) {
  Fixes others = block_fix_access(missed, block, addr, CAP_CELLS);
  if (is_overwritten(missed, block, addr)) return others;
  Fixes fixes = abduce(ATOM(CHERI_CAP_AT, block, addr, cap_fresh()));
  EACH (fix, others) {
    const Atom *first = fix->atoms.items;
    if (!fix->adverse) {
      // Data that spells out a capability would only repeat the above.
      Term datum =
          first->resource == BLOCK_CELL ? first->args[2] : term_nth(first->args[3], term_int(0));
      fix->condition = term_and(fix->condition, term_not(term_is(TYPE_LIST, datum)));
      fix->adverse = true;
    }
    PUSH(&fixes, *fix);
  }
  return fixes;
}

Fixes cheri_fix(const Model *model, const Branch *missed, size_t action, const Term *args) {
  Term fault = missed->conclusion.value;
  if (fault->args[0] == term_str("MissingRegister"))
    return abduce(ATOM(CHERI_REG, fault->args[1], cap_fresh()));
  Step step = step_begin(model, MODE_UX, EFFORT_FULL, missed->pc, NULL);
  const Entry *held =
      keyed_find(&step, cheri_registers(missed->conclusion.memory), term_as(TYPE_INT, args[0]));
  if (!held) return (Fixes){0};
  Term block = cap_field(held->value, CAP_BLOCK), addr = cap_field(held->value, CAP_ADDR);
  if (action == CHERI_FREE) return block_fix_free(missed, block);
  if (action == CHERI_LOAD_CAP) return fix_load_cap(missed, block, addr);
  return block_fix_access(missed, block, addr, action == CHERI_STORE_CAP ? CAP_CELLS : 1);
}

Fixes cheri_fix_resource(const Model *model, const Branch *missed, size_t resource,
                         const Term *ins) {
  switch (resource) {
  case CHERI_REG: return abduce(ATOM(resource, ins[0], cap_fresh()));
  case CHERI_FRAG:
    return abduce(ATOM(resource, ins[0], ins[1], cap_fresh(), term_fresh(TYPE_INT, "i")));
  case CHERI_CAP_AT: return abduce(ATOM(resource, ins[0], ins[1], cap_fresh()));
  default: return block_fix_resource(model, missed, resource, ins);
  }
}
