#include "engine/commands/measure.h"

#include "base/region.h"
#include "engine/assertions/search.h"

// A run of a list's elements, and how much of the list's size lies in it.
typedef struct {
  Term list, from, to, weight;
} Piece;

// The size of a list is the sum of one more than the size of each element, and that of any other
// value is zero. It is an uninterpreted function, of which `facts` are true.
typedef struct {
  const Function *size;
  Terms facts;
  VEC(Piece) pieces;
  Table sizes; // by Term
} Sizer;

static Term size_of(Sizer *sizer, Term value);

static Term is_within(Piece piece) {
  return ALL_OF(term_le(term_int(0), piece.from), term_le(piece.from, piece.to),
                term_le(piece.to, term_len(piece.list)));
}

// Pieces that do not overlap leave at least one of the size for each element outside them.
static void add_partition(Sizer *sizer, const Piece *pieces, size_t count) {
  Term whole = size_of(sizer, pieces->list), apart = term_bool(true);
  Term weight = term_int(0), outside = term_len(pieces->list);
  for (size_t i = 0; i < count; i++) {
    apart = term_and(apart, is_within(pieces[i]));
    for (size_t j = 0; j < i; j++)
      apart = term_and(apart, term_or(term_le(pieces[i].to, pieces[j].from),
                                      term_le(pieces[j].to, pieces[i].from)));
    weight = term_add(weight, pieces[i].weight);
    outside = term_sub(outside, term_sub(pieces[i].to, pieces[i].from));
  }
  Term exact = term_implies(term_le(outside, term_int(0)), term_eq(weight, whole));
  PUSH(&sizer->facts,
       term_implies(apart, term_and(term_le(term_add(weight, outside), whole), exact)));
}

static void add_piece(Sizer *sizer, Piece piece) {
  add_partition(sizer, &piece, 1);
  VEC(Piece) siblings = {0};
  PUSH(&sizer->pieces, piece);
  EACH (other, sizer->pieces)
    if (other->list == piece.list) PUSH(&siblings, *other);
  if (siblings.count > 1) add_partition(sizer, siblings.items, siblings.count);
}

static Term size_of_atom(Sizer *sizer, Term value) {
  Term size = term_as(TYPE_INT, term_apply(sizer->size, &value));
  Term length = term_len(value); // zero if it is no list
  PUSH(&sizer->facts, term_le(length, size));
  PUSH(&sizer->facts, term_implies(term_le(length, term_int(0)), term_eq(size, length)));
  const Term *args = value->args;
  if (value->kind == TERM_SLICE) add_piece(sizer, (Piece){args[0], args[1], args[2], size});
  if (value->kind == TERM_NTH)
    add_piece(sizer, (Piece){args[0], args[1], term_add(args[1], term_int(1)),
                             term_add(size, term_int(1))});
  return size;
}

// Where the index is in range, one element takes the place of another.
static Term size_of_update(Sizer *sizer, const Term *args) {
  Term in_range = term_and(term_le(term_int(0), args[1]), term_lt(args[1], term_len(args[0])));
  Term added = size_of(sizer, args[2]), removed = size_of(sizer, term_nth(args[0], args[1]));
  return term_add(size_of(sizer, args[0]),
                  term_ite(in_range, term_sub(added, removed), term_int(0)));
}

static Term size_by_form(Sizer *sizer, Term value) {
  if (value->type != TYPE_LIST && value->type != TYPE_ANY) return term_int(0);
  if (value->kind == TERM_AS) return size_of(sizer, value->args[0]);
  if (value->kind == TERM_UPDATE) return size_of_update(sizer, value->args);
  if (value->kind == TERM_ITE) {
    Term then = size_of(sizer, value->args[1]);
    return term_ite(value->args[0], then, size_of(sizer, value->args[2]));
  }
  if (value->kind != TERM_LIST && value->kind != TERM_CONCAT) return size_of_atom(sizer, value);
  Term sum = term_int(value->kind == TERM_LIST ? value->count : 0);
  for (uint32_t i = 0; i < value->count; i++) sum = term_add(sum, size_of(sizer, value->args[i]));
  return sum;
}

static Term size_of(Sizer *sizer, Term value) {
  Term size = table_get(&sizer->sizes, (uintptr_t)value);
  if (!size) table_put(&sizer->sizes, (uintptr_t)value, size = size_by_form(sizer, value));
  return size;
}

// Each is stated under the facts, which always hold, so it may be assumed as well as proved.
static Movement size_movement(Term before, Term after) {
  Term *parameter = BOX(Term, term_fresh(TYPE_ANY, "value"));
  Sizer sizer = {.size = BOX(Function, intern("size"), 1, .parameters = parameter)};
  Term from = size_of(&sizer, before), to = size_of(&sizer, after);
  PUSH(&sizer.facts, term_implies(term_member(after, before), term_lt(to, from)));
  PUSH(&sizer.facts, term_implies(term_eq(after, before), term_eq(to, from)));
  Term facts = term_all(sizer.facts.items, sizer.facts.count);
  return (Movement){term_implies(facts, term_lt(to, from)),
                    term_and(term_is(TYPE_LIST, after), term_implies(facts, term_le(to, from)))};
}

static Movement length_movement(Term before, Term after) {
  Term is_list = term_is(TYPE_LIST, after), from = term_len(before), to = term_len(after);
  return (Movement){term_and(is_list, term_lt(to, from)), term_and(is_list, term_eq(to, from))};
}

Movement value_movement(const Pc *pc, Denotation before, Denotation after, Counting counting) {
  Term from = before.value, to = after.value;
  Term defined = term_and(before.defined, after.defined), is_list = term_is(TYPE_LIST, from);
  Movement list = counting == COUNT_LENGTH
                      ? length_movement(from, to)
                      : size_movement(pc_simplify(pc, from), pc_simplify(pc, to));
  Term number_falls = ALL_OF(term_is_nat(from), term_is(TYPE_INT, to),
                             term_lt(term_as(TYPE_INT, to), term_as(TYPE_INT, from)));
  return (Movement){term_and(defined, term_or(number_falls, term_and(is_list, list.falls))),
                    term_and(defined, term_or(term_eq(from, to), term_and(is_list, list.stays)))};
}

Term falls_lexicographically(const Movement *parts, size_t count) {
  Term falls = term_bool(false);
  while (count--) falls = term_or(parts[count].falls, term_and(parts[count].stays, falls));
  return falls;
}

static Term round_falls(Engine *engine, const Expr *measure, Round round, Counting counting) {
  Eval before = eval_in(engine, round.state, round.before);
  Eval after = eval_in(engine, round.state, round.after);
  size_t count = measure_parts(measure);
  Movement *parts = NEW_ARRAY(Movement, count);
  for (size_t i = 0; i < count; i++) {
    Denotation from = denote(&before, measure_part(measure, i));
    parts[i] =
        value_movement(round.state->pc, from, denote(&after, measure_part(measure, i)), counting);
  }
  return falls_lexicographically(parts, count);
}

// How many of the rounds, from the first on, the counting is proved to serve.
static size_t rounds_served(Engine *engine, const Expr *measure, Rounds rounds, Counting counting) {
  size_t served = 0;
  for (Mismatch why; served < rounds.count; served++) {
    Round round = rounds.items[served];
    if (!prove(engine, round.state, round_falls(engine, measure, round, counting), &why)) break;
  }
  return served;
}

void require_descents(Engine *engine, const Stmt *loop, Rounds rounds) {
  const Expr *measure = loop->decreases;
  if (!measure || !engine->proving) return;
  size_t by_length = rounds_served(engine, measure, rounds, COUNT_LENGTH);
  if (by_length == rounds.count) return;
  if (rounds_served(engine, measure, rounds, COUNT_SIZE) == rounds.count) return;
  for (const Round *round = rounds.items + by_length; round < rounds.items + rounds.count; round++)
    require_fact(engine, round->state, round_falls(engine, measure, *round, COUNT_LENGTH),
                 (Problem){.kind = "Termination",
                           .span = measure->span,
                           .message = "this measure may not fall in an iteration, or be no Nat or "
                                      "list at its start"});
}
