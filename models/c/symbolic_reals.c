// The rules of floating point. What is computed from an unknown float stays a call, of which the
// solver knows nothing. No test is made on one, so no path rests on a guess of its value.
#include "models/c/reals.h"
#include "models/c/symbolic.h"
#include "models/parts/block_items.h"

static const Function real_function = {.name = "real", .arity = 4, .compute = real_result};

// Concludes each case in which both of the last two operands are constants. False if one is not.
static bool decide(Step *step, const Memory *memory, size_t action, const Term *args) {
  size_t count = action == C_REAL ? 4 : 2;
  Value values[4];
  if (action == C_REAL) {
    values[0] = args[0]->value;
    values[1] = args[1]->value;
  }
  Term a = args[count - 2], b = args[count - 1];
  Terms lefts = alternatives(a), rights = alternatives(b);
  EACH (left, lefts)
    EACH (right, rights) {
      if (!term_to_value(*left, &values[count - 2]) || !term_to_value(*right, &values[count - 1]))
        continue;
      Value result = action == C_REAL ? real_result(values) : spelt_number(values[0], values[1]);
      rule(step, "C-Real-Known", term_and(selects(a, *left), selects(b, *right)),
           result.type == TYPE_NULL ? aborted(memory, C_NO_REAL_RESULT)
                                    : ok(memory, term_constant(result)));
    }
  return !step->pc;
}

void compute_real(Step *step, const Memory *memory, const Term *args) {
  uint32_t bits = 0;
  RealOperation operation = args[0]->kind == TERM_CONSTANT && args[1]->kind == TERM_CONSTANT
                                ? real_operation(args[0]->value, args[1]->value, &bits)
                                : REAL_UNKNOWN;
  Term numbers = term_and(term_is(TYPE_INT, args[2]), term_is(TYPE_INT, args[3]));
  if (rule(step, "C-Abort-Real", operation ? term_not(numbers) : term_bool(true),
           aborted(memory, C_NO_REAL_RESULT)))
    return;
  const Term operands[] = {args[0], args[1], typed(step, TYPE_INT, args[2]),
                           typed(step, TYPE_INT, args[3])};
  bool constant = operands[2]->kind == TERM_CONSTANT && operands[3]->kind == TERM_CONSTANT;
  if (operation == REAL_COMPUTES && !constant) {
    Term span = term_constant(value_shift_left(value_int(1), bits));
    otherwise(step, "C-Real", ok(memory, term_mod(term_apply(&real_function, operands), span)));
  } else if (!decide(step, memory, C_REAL, operands)) {
    otherwise(step, "C-Abort-Unknown-Real",
              aborted(memory, "csev cannot follow a test on an unknown floating-point value"));
  }
}

void spell_number(Step *step, const Memory *memory, const Term *args) {
  if (!decide(step, memory, C_SPELL, args))
    otherwise(step, "C-Abort-Spell",
              aborted(memory, "csev cannot follow this conversion of an unknown number"));
}
