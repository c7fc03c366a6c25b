#include "models/cheri/capability.h"

#include "models/parts/block_memory.h"

Term cap_field(Term capability, size_t field) { return capability->args[field]; }

Term cap_permits(Term capability, size_t permission) {
  return cap_field(capability, CAP_PERMS)->args[permission];
}

Term cap_with(Term capability, size_t field, Term value) {
  Term fields[CAP_FIELD_COUNT];
  for (size_t i = 0; i < CAP_FIELD_COUNT; i++) fields[i] = i == field ? value : capability->args[i];
  return term_list(fields, CAP_FIELD_COUNT);
}

Term cap_reaches(Term capability, Term count) {
  Term addr = cap_field(capability, CAP_ADDR), base = cap_field(capability, CAP_BASE);
  Term limit = term_add(base, cap_field(capability, CAP_LENGTH));
  return term_and(term_le(base, addr), term_le(term_add(addr, count), limit));
}

Term cap_make(Term block, Term length, bool valid) {
  Term zero = term_int(0), flag = term_bool(valid);
  return LIST_OF(block, zero, zero, length, LIST_OF(flag, flag, flag, flag), flag);
}

static Term fresh_permissions(void) {
  Term perms[PERM_COUNT];
  for (size_t i = 0; i < PERM_COUNT; i++)
    perms[i] = term_fresh(TYPE_BOOL, cheri_permission_names[i]);
  return term_list(perms, PERM_COUNT);
}

Term cap_fresh(void) {
  static const char *const names[CAP_PERMS] = {"block", "addr", "base", "length"};
  Term fields[CAP_FIELD_COUNT];
  for (size_t i = 0; i < CAP_PERMS; i++) fields[i] = term_fresh(TYPE_INT, names[i]);
  fields[CAP_PERMS] = fresh_permissions();
  fields[CAP_TAG] = term_fresh(TYPE_BOOL, "tag");
  return term_list(fields, CAP_FIELD_COUNT);
}

static Term element(Term list, size_t index) { return term_nth(list, term_int((int64_t)index)); }

// The capability that `term` is, if it is one.
static Term coerce(Term term) {
  Term fields[CAP_FIELD_COUNT], perms[PERM_COUNT];
  for (size_t i = 0; i < CAP_PERMS; i++) fields[i] = term_as(TYPE_INT, element(term, i));
  for (size_t i = 0; i < PERM_COUNT; i++)
    perms[i] = term_as(TYPE_BOOL, element(element(term, CAP_PERMS), i));
  fields[CAP_PERMS] = term_list(perms, PERM_COUNT);
  fields[CAP_TAG] = term_as(TYPE_BOOL, element(term, CAP_TAG));
  return term_list(fields, CAP_FIELD_COUNT);
}

static Term has_nats(Term capability) {
  Term all = term_bool(true);
  for (size_t i = 0; i < CAP_PERMS; i++) all = term_and(all, term_is_nat(cap_field(capability, i)));
  return all;
}

// `term` as a literal list of `count` elements; where it is not literal, those of `fresh()`.
static Term learn_literal(Step *step, Term term, uint32_t count, Term (*fresh)(void)) {
  if (step->pc) term = pc_simplify(step->pc, term);
  if (term->kind == TERM_LIST && term->count == count) return term;
  Term literal = fresh();
  learn(step, term_eq(term, literal));
  return literal;
}

Term cap_learn(Step *step, Term term) {
  term = learn_literal(step, term, CAP_FIELD_COUNT, cap_fresh);
  Term perms = learn_literal(step, cap_field(term, CAP_PERMS), PERM_COUNT, fresh_permissions);
  term = cap_with(term, CAP_PERMS, perms);
  for (size_t i = 0; i < PERM_COUNT; i++) learn(step, term_is(TYPE_BOOL, perms->args[i]));
  learn(step, term_is(TYPE_BOOL, cap_field(term, CAP_TAG)));
  learn(step, has_nats(term));
  return typed(step, TYPE_LIST, coerce(term));
}

static Term untagged(Term capability) { return cap_with(capability, CAP_TAG, term_bool(false)); }

Term cap_read_data(Range range, Term offset) {
  Term held = range_at(range, offset);
  return range.first ? LIST_OF(term_str("frag"), untagged(range.values), held) : held;
}

// Whether a datum counts as fragment `index` of `capability`, whatever tag it shows.
static Term spells_fragment(Term datum, Term capability, Term index) {
  Term tag = term_as(TYPE_BOOL, element(element(datum, 1), CAP_TAG));
  return term_eq(datum, LIST_OF(term_str("frag"), cap_with(capability, CAP_TAG, tag), index));
}

// Whether the cells of a part count as those fragments of `capability` that lie at their offsets.
static Term holds_fragments(RangePart part, Term capability, Term start) {
  Range range = part.range;
  if (range.first)
    return term_or(term_le(part.to, part.from),
                   term_and(term_eq(untagged(range.values), capability),
                            term_eq(range.first, term_sub(range.offset, start))));
  Term all = term_bool(true);
  for (int64_t i = 0; i < CAP_CELLS && !term_is_false(all); i++) {
    Term index = term_int(i), offset = term_add(start, index);
    Term inside = term_and(term_le(part.from, offset), term_lt(offset, part.to));
    if (!term_is_false(inside))
      all = term_and(
          all, term_implies(inside, spells_fragment(range_at(range, offset), capability, index)));
  }
  return all;
}

// The capability that the first cell is a fragment of, if it is of any.
static Term first_capability(RangeParts parts, Term start) {
  Term first = NULL;
  for (size_t i = parts.count; i--;) {
    Range range = parts.items[i].range;
    Term here = range.first ? range.values : element(range_at(range, start), 1);
    first = first ? term_ite(term_lt(start, parts.items[i].to), here, first) : here;
  }
  return untagged(coerce(first));
}

Reading cap_read(RangeParts parts, Term offset) {
  Term capability = first_capability(parts, offset);
  Term intact = has_nats(capability), tag = term_bool(true);
  EACH (part, parts) {
    intact = term_and(intact, holds_fragments(*part, capability, offset));
    Term own = part->range.first ? cap_field(part->range.values, CAP_TAG) : term_bool(false);
    tag = term_and(tag, term_or(own, term_le(part->to, part->from)));
  }
  return (Reading){intact, cap_with(capability, CAP_TAG, tag)};
}
