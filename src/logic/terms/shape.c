// The type rules and the normal forms of terms, checked once for each as it is made. Simplification
// and the translation for the solver both rely on them.
#include "base/invariant.h"
#include "logic/linear.h"
#include "logic/theory.h"

static bool all_have_type(Term term, Type type) {
  for (uint32_t i = 0; i < term->count; i++)
    if (term->args[i]->type != type) return false;
  return true;
}

// TYPE_ANY stands for an operand of any type.
static bool has_signature(Term term, Type result, const Type *operands, size_t count) {
  if (term->type != result || term->count != count) return false;
  for (size_t i = 0; i < count; i++)
    if (operands[i] != TYPE_ANY && term->args[i]->type != operands[i]) return false;
  return true;
}

#define TYPED(term, result, ...)                                                                   \
  has_signature(term, result, (const Type[]){__VA_ARGS__}, COUNT_OF(((const Type[]){__VA_ARGS__})))

// Only the last operand may be a constant, and it is not zero. The atoms rise by id.
static bool is_ordered_sum(Term sum) {
  uint32_t monomials = sum->count - is_constant(sum->args[sum->count - 1]);
  if (monomials < sum->count && !value_sign(sum->args[monomials]->value)) return false;
  for (uint32_t i = 0; i < monomials; i++) {
    Monomial monomial = monomial_of(sum->args[i]);
    if (is_constant(monomial.atom) || !value_sign(monomial.coefficient) ||
        (i && monomial_of(sum->args[i - 1]).atom->id >= monomial.atom->id))
      return false;
  }
  return true;
}

// A form has no constant, and its first coefficient is positive. A sum that is too wide to be
// spliced is an atom, and so a form by itself.
static bool is_form(Term term) {
  bool sum = term->kind == TERM_SUM;
  if (sum && !is_narrow_sum(term)) return true;
  return !is_constant(sum ? term->args[term->count - 1] : term) &&
         value_sign(monomial_of(sum ? term->args[0] : term).coefficient) > 0;
}

static bool is_ordered_junction(Term junction) {
  for (uint32_t i = 0; i < junction->count; i++)
    if (is_constant(junction->args[i]) || (i && junction->args[i - 1]->id >= junction->args[i]->id))
      return false;
  return true;
}

static void check_equation(Term term) {
  INVARIANT(term->count == 2 && term->type == TYPE_BOOL);
  Term a = term->args[0], b = term->args[1];
  INVARIANT(a->type == b->type && a != b);
  INVARIANT(is_number(a->type) ? is_constant(b) : a->id < b->id);
  AUDIT(!is_number(a->type) || is_form(a));
  AUDIT(a->type != TYPE_BOOL || (a->kind != TERM_NOT && b->kind != TERM_NOT));
}

static void check_order(Term term) {
  INVARIANT(term->count == 2 && term->type == TYPE_BOOL);
  Term a = term->args[0], b = term->args[1];
  INVARIANT(is_number(a->type) && a->type == b->type);
  INVARIANT(is_constant(a) ? a->type == TYPE_RAT && !is_constant(b) : is_constant(b));
  AUDIT(is_form(is_constant(a) ? b : a));
}

static void check_conditional(Term term) {
  INVARIANT(term->count == 3);
  Term test = term->args[0], then = term->args[1], otherwise = term->args[2];
  INVARIANT(test->type == TYPE_BOOL);
  INVARIANT(term->type == (then->type == otherwise->type ? then->type : TYPE_ANY));
  AUDIT(!is_constant(test) && test->kind != TERM_NOT && then != otherwise);
  AUDIT(term->type != TYPE_BOOL || (!is_constant(then) && !is_constant(otherwise)));
}

static void check_arithmetic(Term term) {
  INVARIANT(is_number(term->type) &&
            (term->kind == TERM_SUM ? term->count >= 2 : term->count == 2));
  AUDIT(all_have_type(term, term->type));
  if (term->kind == TERM_SUM) {
    AUDIT(is_ordered_sum(term));
  } else if (term->kind == TERM_MUL) {
    AUDIT(is_constant(term->args[0]) || !is_constant(term->args[1]));
  } else {
    INVARIANT(term->kind == TERM_DIV || term->type == TYPE_INT);
    AUDIT(!is_constant(term->args[1]) ||
          (value_sign(term->args[1]->value) && !is_constant(term->args[0])));
  }
}

static bool has_evident_length(Term list) {
  return list->kind == TERM_LIST || list->kind == TERM_CONCAT || list->kind == TERM_UPDATE ||
         list->kind == TERM_ITE;
}

static bool has_operand_types(Term term, const Operator *op) {
  for (uint32_t i = 0; i < term->count; i++)
    if (operand_type(op, i) != TYPE_ANY && term->args[i]->type != operand_type(op, i)) return false;
  return true;
}

static bool is_normal_operation(Term term) {
  const Term *args = term->args;
  switch (term->kind) {
  case TERM_LEN: return !has_evident_length(args[0]);
  case TERM_NTH: return args[0]->kind != TERM_LIST || !is_constant(args[1]);
  case TERM_SLICE: return args[1] != args[2];
  case TERM_UPDATE: return args[0]->kind != TERM_UPDATE || args[0]->args[1] != args[1];
  case TERM_REPEAT: return !is_constant(args[1]) || value_sign(args[1]->value) > 0;
  case TERM_MEMBER: return args[1]->kind != TERM_LIST && args[1]->kind != TERM_CONCAT;
  case TERM_COUNT: return args[1]->kind != TERM_LIST && args[1]->kind != TERM_REPEAT;
  case TERM_PERM:
  case TERM_INTER: return args[0]->id < args[1]->id;
  case TERM_UNION: return is_ordered_junction(term);
  case TERM_HAS: return theory_of_kind(args[1]->kind) != &set_theory;
  case TERM_GET:
  case TERM_KEYS: return args[0]->kind != TERM_PUT && args[0]->kind != TERM_REMOVE;
  default: return true;
  }
}

static void check_operation(Term term) {
  const Operator *op = operator_of(term->kind);
  INVARIANT(op && term->type == op->result);
  bool variadic = op->traits & OPERATOR_VARIADIC;
  INVARIANT(variadic ? term->count >= op->arity : term->count == op->arity);
  INVARIANT(variadic || has_operand_types(term, op));
  AUDIT(has_operand_types(term, op) && is_normal_operation(term));
}

void check_shape(Term term) {
  const Term *args = term->args;
  INVARIANT(term->type != TYPE_NULL || is_constant(term));
  INVARIANT(logic_has_type(term->type));
  switch (term->kind) {
  case TERM_CONSTANT:
    INVARIANT(!term->count && term->type == term->value.type && term->type < TYPE_LIST);
    break;
  case TERM_VARIABLE: INVARIANT(!term->count && term->name); break;
  case TERM_BOUND:
    INVARIANT(!term->count && (term->type == TYPE_INT || term->type == TYPE_ANY));
    break;
  case TERM_IS:
    INVARIANT(TYPED(term, TYPE_BOOL, TYPE_ANY) && term->tested != TYPE_ANY);
    INVARIANT(args[0]->type == TYPE_ANY && args[0]->kind != TERM_ITE);
    break;
  case TERM_AS:
    INVARIANT(term->count == 1 && term->type != TYPE_ANY);
    INVARIANT(args[0]->type == TYPE_ANY && args[0]->kind != TERM_ITE);
    break;
  case TERM_NOT:
    INVARIANT(TYPED(term, TYPE_BOOL, TYPE_BOOL));
    INVARIANT(!is_constant(args[0]) && args[0]->kind != TERM_NOT);
    break;
  case TERM_AND:
  case TERM_OR:
    INVARIANT(term->type == TYPE_BOOL && term->count >= 2);
    AUDIT(all_have_type(term, TYPE_BOOL) && is_ordered_junction(term));
    break;
  case TERM_ITE: check_conditional(term); break;
  case TERM_EQ: check_equation(term); break;
  case TERM_LE: check_order(term); break;
  case TERM_SUM:
  case TERM_MUL:
  case TERM_DIV:
  case TERM_MOD: check_arithmetic(term); break;
  case TERM_BIT_AND:
    INVARIANT(TYPED(term, TYPE_INT, TYPE_INT, TYPE_INT) && !is_constant(args[0]));
    break;
  case TERM_POWER: INVARIANT(TYPED(term, TYPE_INT, TYPE_INT)); break;
  case TERM_EVERY:
    INVARIANT(TYPED(term, TYPE_BOOL, TYPE_SET, TYPE_BOOL) && !is_closed(args[1]));
    break;
  case TERM_FORALL:
    INVARIANT(TYPED(term, TYPE_BOOL, TYPE_INT, TYPE_INT, TYPE_BOOL) && !is_closed(args[2]));
    break;
  case TERM_APPLY: INVARIANT(term->type == TYPE_ANY && term->count == term->function->arity); break;
  case TERM_DEFINED:
    INVARIANT(term->type == TYPE_BOOL && term->count == term->function->arity);
    break;
  default: check_operation(term);
  }
}
