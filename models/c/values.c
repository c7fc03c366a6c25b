// The rules of the actions that use no memory: C's arithmetic, and its checks.
#include "models/c/symbolic.h"
#include "models/parts/block_items.h"

// No object is as large as this, so the offset of a pointer that comes from outside is less.
#define OFFSET_LIMIT ((int64_t)1 << 47)

// The Str that the term is. If it is not known to be one, concludes and gives NULL.
static const char *known_word(Step *step, const Memory *memory, Term word) {
  if (word->kind == TERM_CONSTANT && word->type == TYPE_STR) return word->value.string;
  rule(step, "C-Err-Word", term_not(term_is(TYPE_STR, word)), type_error(memory));
  otherwise(step, "C-Abort-Word", aborted(memory, "the name of a type or a fault is not known"));
  return NULL;
}

const Scalar *known_scalar(Step *step, const Memory *memory, Term name) {
  if (!known_word(step, memory, name)) return NULL;
  const Scalar *scalar = scalar_named(name->value);
  if (!scalar) otherwise(step, "C-Err-Scalar", type_error(memory));
  return scalar;
}

Term is_of_type(const Scalar *scalar, Term number) {
  return term_and(term_le(term_constant(scalar_min(scalar)), number),
                  term_le(number, term_constant(scalar_max(scalar))));
}

Term is_input_of(const Scalar *scalar, Term number) {
  if (!scalar->is_pointer) return is_of_type(scalar, number);
  return term_and(term_le(term_int(0), number), term_lt(number, term_int(OFFSET_LIMIT)));
}

static bool lies_within(const Pc *pc, Term least, Term number, Term most) {
  return proves(pc, term_and(term_le(least, number), term_le(number, most)), EFFORT_QUICK);
}

// A remainder would burden every later question. A number that is out by at most one span needs
// only a conditional.
static Term wrapped(const Pc *pc, const Scalar *scalar, Term number) {
  Term least = term_constant(scalar_min(scalar)), most = term_constant(scalar_max(scalar));
  if (lies_within(pc, least, number, most)) return number;
  Term span = term_constant(byte_weight(scalar->size));
  if (lies_within(pc, term_sub(least, span), number, most))
    return term_ite(term_le(least, number), number, term_add(number, span));
  if (lies_within(pc, least, number, term_add(most, span)))
    return term_ite(term_le(number, most), number, term_sub(number, span));
  return term_add(least, term_mod(term_sub(number, least), span));
}

static void suppose(Step *step, Term fact) {
  fact = pc_simplify(step->pc, fact);
  if (fact->kind != TERM_CONSTANT && pc_admits(step->pc, fact, step->effort) == POSSIBLE)
    learn(step, fact);
}

// UX may leave cases out. Where a sum of 64 bits could wrap, it keeps those in which the inputs in
// it are no larger than an object, and then those in which a product fits, as far as the path
// allows. It leaves a value of `any()` free.
static void suppose_sizes(Step *step, const Scalar *scalar, Term number) {
  Term most = term_constant(scalar_max(scalar));
  if (step->mode != MODE_UX || scalar->size != WIDEST_SCALAR || number->kind == TERM_VARIABLE ||
      proves(step->pc, term_le(number, most), EFFORT_QUICK))
    return;
  MapEntries variables = map_entries(term_variables(number, NULL));
  EACH (each, variables)
    if (((Term)each->value)->name == intern("input")) return;
  EACH (each, variables)
    if (((Term)each->value)->type == TYPE_INT)
      suppose(step, term_lt(each->value, term_int(OFFSET_LIMIT)));
  Term span = term_constant(byte_weight(WIDEST_SCALAR));
  if (!proves(step->pc, term_le(number, term_add(most, span)), EFFORT_QUICK))
    suppose(step, term_le(number, most));
}

Term convert_scalar(const Pc *pc, const Scalar *scalar, Term number) {
  number = wrapped(pc, scalar, number);
  return scalar->is_pointer ? pointer_of_address(pc, number) : number;
}

bool require_number(Step *step, const Memory *memory, Term value) {
  if (value->type == TYPE_INT) return !step->pc;
  return rule(step, "C-Err-Uninitialized", term_is(TYPE_NULL, value),
              named_error(memory, "Uninitialized")) ||
         rule(step, "C-Abort-Number", term_not(term_is(TYPE_INT, value)),
              aborted(memory, C_NOT_A_NUMBER));
}

static bool require_ints(Step *step, const Memory *memory, const Term *args, size_t count) {
  Term all = term_bool(true);
  for (size_t i = 0; i < count; i++) all = term_and(all, term_is(TYPE_INT, args[i]));
  return rule(step, "C-Err-Operand", term_not(all), type_error(memory));
}

static bool is_open(Term term) { return term->kind == TERM_VARIABLE && term->type == TYPE_ANY; }

// UX may leave cases out. It keeps those in which a value of which nothing is known has the type.
static void suppose_type(Step *step, const Scalar *scalar, Term value) {
  if (step->mode != MODE_UX) return;
  if (scalar->is_pointer && (value->kind != TERM_LIST || value->count != 2)) return;
  Term number = scalar->is_pointer ? value->args[1] : value;
  if (!is_open(number) || !learn(step, term_is(TYPE_INT, number))) return;
  number = typed(step, TYPE_INT, number);
  learn(step, is_input_of(scalar, number));
}

static void divide(Step *step, const Memory *memory, size_t action, const Term *args) {
  if (require_ints(step, memory, args, 2)) return;
  Term a = typed(step, TYPE_INT, args[0]), b = typed(step, TYPE_INT, args[1]);
  if (rule(step, "C-Err-Zero", term_eq(b, term_int(0)), named_error(memory, "DivisionByZero")))
    return;
  Term (*operation)(Term, Term) = action == C_QUOTIENT ? term_div : term_mod;
  Term negative = pc_simplify(step->pc, term_lt(a, term_int(0)));
  Term result = term_ite(negative, term_neg(operation(term_neg(a), b)), operation(a, b));
  otherwise(step, "C-Divide", ok(memory, result));
}

static void check_within(Step *step, const Memory *memory, const Term *args) {
  const char *kind = known_word(step, memory, args[3]);
  if (!kind || require_ints(step, memory, args, 3)) return;
  Term number = typed(step, TYPE_INT, args[0]);
  Term inside = term_and(term_le(term_as(TYPE_INT, args[1]), number),
                         term_le(number, term_as(TYPE_INT, args[2])));
  rule(step, "C-Err-Within", term_not(inside), named_error(memory, kind));
  otherwise(step, "C-Within", ok(memory, number));
}

// A pointer that stands for its address.
static bool is_pointer(Term term) { return term->kind == TERM_LIST && term->count == 2; }

static void make_number(Step *step, const Memory *memory, Term value) {
  if (is_pointer(value))
    take_address(step, memory, value->args[0], value->args[1], true);
  else if (!require_number(step, memory, value))
    otherwise(step, "C-Number", ok(memory, typed(step, TYPE_INT, value)));
}

static void wrap_pointer(Step *step, const Memory *memory, Term value) {
  if (is_pointer(value))
    otherwise(step, "C-Wrap-Pointer", ok(memory, value));
  else if (!require_number(step, memory, value))
    make_pointer(step, memory, typed(step, TYPE_INT, value));
}

static void give_type(Step *step, const Memory *memory, size_t action, const Term *args) {
  const Scalar *scalar = known_scalar(step, memory, args[1]);
  if (!scalar) return;
  if (action == C_INPUT) {
    suppose_type(step, scalar, args[0]);
    if (step->pc) otherwise(step, "C-Input", ok(memory, pc_simplify(step->pc, args[0])));
  } else if (scalar->is_pointer) {
    wrap_pointer(step, memory, args[0]);
  } else if (!require_ints(step, memory, args, 1)) {
    suppose_sizes(step, scalar, args[0]);
    otherwise(step, "C-Wrap",
              ok(memory, convert_scalar(step->pc, scalar, typed(step, TYPE_INT, args[0]))));
  }
}

// The program's own choice among constants is known; an input is not.
static void require_known(Step *step, const Memory *memory, Term value) {
  Terms candidates = alternatives(value);
  Value constant;
  EACH (candidate, candidates)
    if (term_to_value(*candidate, &constant))
      rule(step, "C-Known", selects(value, *candidate), ok(memory, *candidate));
  otherwise(step, "C-Abort-Known", aborted(memory, "a value that has to be known is an input"));
}

// A null pointer equals any other, whatever its offset says of where it came from. UX may leave
// cases out: it takes two pointers that are subtracted to share a block, if they can.
static void relate(Step *step, const Memory *memory, size_t action, const Term *args) {
  if (require_ints(step, memory, TERM_ARRAY(args[1], args[3]))) return;
  Term together = term_eq(args[0], args[2]),
       null = term_or(term_is(TYPE_NULL, args[0]), term_is(TYPE_NULL, args[2]));
  Term distance = term_sub(typed(step, TYPE_INT, args[1]), typed(step, TYPE_INT, args[3]));
  if (action == C_SAME) {
    // UX also leaves out the case in which an input that the program has stepped along is null.
    bool stepped = step->mode == MODE_UX && args[0] == args[2] && is_open(args[0]);
    if (stepped && !learn(step, term_implies(null, term_eq(distance, term_int(0))))) return;
    Term same = term_and(
        together, term_or(stepped ? term_bool(false) : null, term_eq(distance, term_int(0))));
    otherwise(step, "C-Same", ok(memory, pc_simplify(step->pc, same)));
    return;
  }
  if (step->mode == MODE_UX && pc_admits(step->pc, together, EFFORT_QUICK) == POSSIBLE)
    learn(step, together);
  rule(step, "C-Abort-Distance", term_not(together), aborted(memory, C_TWO_BLOCKS));
  distance = term_ite(pc_simplify(step->pc, null), term_int(0), distance);
  otherwise(step, "C-Distance", ok(memory, distance));
}

void compute_value(Step *step, const Memory *memory, size_t action, const Term *args) {
  switch (action) {
  case C_KNOWN: require_known(step, memory, args[0]); break;
  case C_NUMBER: make_number(step, memory, args[0]); break;
  case C_ADDRESS: take_address(step, memory, args[0], args[1], false); break;
  case C_SAME:
  case C_DISTANCE: relate(step, memory, action, args); break;
  case C_OUTLIVES: check_outliving(step, memory, args[0], args[1]); break;
  case C_REAL: compute_real(step, memory, args); break;
  case C_SPELL: spell_number(step, memory, args); break;
  case C_INPUT:
  case C_WRAP: give_type(step, memory, action, args); break;
  case C_WITHIN: check_within(step, memory, args); break;
  case C_STOP: {
    const char *why = known_word(step, memory, args[0]);
    if (why) otherwise(step, "C-Stop", aborted(memory, why));
    break;
  }
  default: divide(step, memory, action, args); break;
  }
}
