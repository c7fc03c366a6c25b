// From values to the cells that hold them, and back.
#include "base/tuning.h"
#include "models/c/symbolic.h"
#include "models/parts/block_items.h"

Term encode_scalar(const Pc *pc, const Scalar *scalar, Term value, int64_t index) {
  if (scalar->size > 1) return LIST_OF(value, term_int(index));
  Term numeric = term_is(TYPE_INT, value);
  if (term_is_false(numeric)) return value;
  return term_ite(numeric, convert_scalar(pc, scalar, term_as(TYPE_INT, value)), value);
}

static Term cell_within(Term list, Term index, int depth);

static Term joined_cell(Term list, Term index, int depth) {
  Term cell = NULL, start = term_len(list);
  for (uint32_t i = list->count; i--;) {
    Term end = start;
    start = term_sub(end, term_len(list->args[i]));
    Term here = cell_within(list->args[i], term_sub(index, start), depth);
    cell = cell ? term_ite(term_lt(index, end), here, cell) : here;
  }
  return cell;
}

bool holds_joined(Term list) {
  for (int depth = 0; depth < STRING_RUN_DEPTH; depth++, list = list->args[0])
    if (list->kind != TERM_SLICE && list->kind != TERM_UPDATE) break;
  return list->kind == TERM_CONCAT;
}

static Term cell_within(Term list, Term index, int depth) {
  if (depth == STRING_RUN_DEPTH || !holds_joined(list)) return item_at(list, index);
  if (list->kind == TERM_CONCAT) return joined_cell(list, index, depth + 1);
  const Term *args = list->args;
  if (list->kind == TERM_UPDATE)
    return term_ite(term_eq(args[1], index), args[2], cell_within(args[0], index, depth + 1));
  Term at = term_add(args[1], index);
  return term_ite(term_and(term_le(term_int(0), at), term_lt(at, term_len(args[0]))),
                  cell_within(args[0], at, depth + 1), term_null());
}

Term list_cell(Term list, Term index) { return cell_within(list, index, 0); }

// Byte `index` of `whole`. A cell that is not plainly a byte of a wider value is its own whole.
typedef struct {
  Term whole;
  int64_t index;
  bool fragment;
} Byte;

static Byte byte_in(Term cell) {
  int64_t index;
  if (cell->kind == TERM_LIST && cell->count == 2 && term_to_small(cell->args[1], &index) &&
      index >= 0 && index < WIDEST_SCALAR)
    return (Byte){cell->args[0], index, true};
  return (Byte){cell, 0, false};
}

// The value is right where `known` holds.
typedef struct {
  Term value, known;
} Decoded;

// The one value whose bytes the cells are, in order; or NULL.
static Term intact_value(const Scalar *scalar, const Term *cells) {
  Term whole = byte_in(cells[0]).whole;
  for (int64_t i = 0; i < scalar->size; i++) {
    Byte byte = byte_in(cells[i]);
    if (!byte.fragment || byte.index != i || byte.whole != whole) return NULL;
  }
  return whole;
}

static Term unwritten_value(const Scalar *scalar) {
  return scalar->is_pointer ? LIST_OF(term_null(), term_null()) : term_null();
}

static Decoded decode_intact(const Pc *pc, const Scalar *scalar, Term whole) {
  Term numeric = term_is(TYPE_INT, whole), value = whole;
  if (scalar->is_pointer)
    value = term_ite(term_is(TYPE_NULL, whole), unwritten_value(scalar), whole);
  if (!term_is_false(numeric))
    value = term_ite(numeric, convert_scalar(pc, scalar, term_as(TYPE_INT, whole)), value);
  bool fits = scalar->size == WIDEST_SCALAR || term_is_true(numeric);
  return (Decoded){value, fits ? term_bool(true) : term_or(numeric, term_is(TYPE_NULL, whole))};
}

// The program has written the cells at another type, or not at all.
static Decoded decode_bytes(const Pc *pc, const Scalar *scalar, const Term *cells) {
  const Scalar *octet = scalar_named(value_str("u8"));
  Term unwritten = term_bool(true), numeric = term_bool(true), sum = term_int(0);
  for (int64_t i = 0; i < scalar->size; i++) {
    Byte byte = byte_in(cells[i]);
    unwritten = term_and(unwritten, term_is(TYPE_NULL, byte.whole));
    numeric = term_and(numeric, term_is(TYPE_INT, byte.whole));
    if (term_is_false(numeric)) continue;
    Term bits = term_div(term_as(TYPE_INT, byte.whole), term_constant(byte_weight(byte.index)));
    if (scalar->size > 1) bits = convert_scalar(pc, octet, bits);
    sum = term_add(sum, term_mul(term_constant(byte_weight(i)), bits));
  }
  Byte first = byte_in(cells[0]);
  if (scalar->size == 1 && first.fragment && first.whole->type == TYPE_LIST)
    return (Decoded){cells[0], term_bool(true)};
  Term value = term_is_false(numeric) ? unwritten_value(scalar) : convert_scalar(pc, scalar, sum);
  return (Decoded){term_ite(unwritten, unwritten_value(scalar), value),
                   term_or(unwritten, numeric)};
}

// Where an index was symbolic the cells are conditionals, and each alternative is decoded alone.
static Decoded decode_choices(const Pc *pc, const Scalar *scalar, const Term *given, int *budget) {
  Term cells[WIDEST_SCALAR] = {given[0]}, test = NULL;
  for (int64_t i = 0; i < scalar->size; i++) {
    cells[i] = pc_simplify(pc, given[i]);
    if (!test && cells[i]->kind == TERM_ITE) test = cells[i]->args[0];
  }
  if (!test || --*budget < 0) {
    Term whole = scalar->size > 1 ? intact_value(scalar, cells) : NULL;
    return whole ? decode_intact(pc, scalar, whole) : decode_bytes(pc, scalar, cells);
  }
  Decoded sides[2] = {{term_null(), term_bool(true)}};
  size_t count = 0;
  for (int side = 1; side <= 2; side++) {
    const Pc *inside = pc_assume(pc, side == 1 ? test : term_not(test));
    Term chosen[WIDEST_SCALAR] = {cells[0]};
    for (int64_t i = 0; i < scalar->size; i++)
      chosen[i] =
          cells[i]->kind == TERM_ITE && cells[i]->args[0] == test ? cells[i]->args[side] : cells[i];
    if (inside) sides[count++] = decode_choices(inside, scalar, chosen, budget);
  }
  if (count < 2) return sides[0];
  return (Decoded){block_merge_values(test, sides[0].value, sides[1].value),
                   term_ite(test, sides[0].known, sides[1].known)};
}

// Whether it is a cell that came from outside, and that nothing has read yet.
static bool is_unread_input(const Step *step, Term cell) {
  Term root = cell;
  while (root->kind == TERM_NTH || root->kind == TERM_SLICE || root->kind == TERM_AS)
    root = root->args[0];
  return cell->type == TYPE_ANY && root->kind == TERM_VARIABLE &&
         !proves(step->pc, term_is(TYPE_INT, cell), EFFORT_QUICK);
}

Term input_value(const Scalar *scalar, Term *range) {
  Term number = term_fresh(TYPE_INT, scalar->is_pointer ? "offset" : "v");
  *range = is_input_of(scalar, number);
  return scalar->is_pointer ? LIST_OF(term_fresh(TYPE_ANY, "block"), number) : number;
}

static Term fresh_value(Step *step, const Scalar *scalar) {
  Term range, value = input_value(scalar, &range);
  learn(step, range);
  return value;
}

// UX may leave cases out. It keeps those in which an input was written at the type that first reads
// it.
static void suppose_written(Step *step, const Scalar *scalar, Term *cells) {
  int64_t unread = 0;
  for (int64_t i = 0; i < scalar->size; i++) unread += is_unread_input(step, cells[i]);
  if (!unread) return;
  Term whole = unread == scalar->size ? fresh_value(step, scalar) : NULL;
  for (int64_t i = 0; i < scalar->size && step->pc; i++) {
    if (!whole && !is_unread_input(step, cells[i])) continue;
    Term cell = !whole             ? fresh_value(step, scalar_named(value_str("u8")))
                : scalar->size > 1 ? LIST_OF(whole, term_int(i))
                                   : whole;
    learn(step, term_eq(cells[i], cell));
    cells[i] = cell;
  }
}

// A value that is read as it was written is given back as that very term, and not as its normal
// form. So a check of it is still seen to be about the input that a test has fixed.
static bool is_unchanged(const Pc *pc, const Scalar *scalar, Term whole) {
  if (scalar->is_pointer) return whole->kind == TERM_LIST;
  return whole->type == TYPE_INT && term_is_true(pc_simplify(pc, is_of_type(scalar, whole)));
}

Term decode_scalar(Step *step, const Memory *memory, const Scalar *scalar, const Term *given) {
  if (!step->pc) return term_null();
  Term whole = scalar->size > 1 ? intact_value(scalar, given) : NULL;
  if (is_unchanged(step->pc, scalar, whole ? whole : scalar->size > 1 ? term_null() : *given))
    return whole ? whole : *given;
  Term cells[WIDEST_SCALAR] = {given[0]};
  for (int64_t i = 0; !whole && i < scalar->size; i++) cells[i] = pc_simplify(step->pc, given[i]);
  if (!whole && step->mode == MODE_UX) suppose_written(step, scalar, cells);
  Term word = whole || !scalar->is_pointer ? whole : intact_value(scalar, cells);
  if (step->pc && word && scalar->is_pointer) suppose_no_address(step, pc_simplify(step->pc, word));
  if (!step->pc) return term_null();
  Decoded decoded = whole ? decode_intact(step->pc, scalar, pc_simplify(step->pc, whole))
                          : decode_choices(step->pc, scalar, cells, &(int){DECODINGS});
  if (!term_is_true(decoded.known))
    rule(step, "C-Abort-Decode", term_not(decoded.known), aborted(memory, C_NOT_A_SCALAR));
  return decoded.value;
}
