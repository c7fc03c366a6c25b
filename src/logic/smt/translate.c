#include "logic/smt_translate.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/table.h"
#include "base/tuning.h"
#include "logic/budget.h"
#include "logic/linear.h"
#include "logic/theory.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
  Z3_sort sorts[TYPE_ANY + 1];
  Z3_func_decl box[TYPE_ANY], test[TYPE_ANY], unbox[TYPE_ANY];
  Table by_term, binders, skolems, function_names, string_numbers;
  VEC(Symbol) strings; // by number
} Translations;
static Translations known;

void translations_reset(void) { known = (Translations){0}; }

static void declare_val(void) {
  Type end = logic_has_type(TYPE_SET) ? TYPE_ANY : TYPE_SET;
  Z3_constructor constructors[TYPE_ANY];
  for (Type type = TYPE_NULL; type < end; type++) {
    const char *name = type_name(type);
    Z3_symbol field = Z3(mk_string_symbol, format("as%s", name));
    unsigned no_recursion = 0;
    constructors[type] = Z3(mk_constructor, Z3(mk_string_symbol, format("box%s", name)),
                            Z3(mk_string_symbol, format("is%s", name)), type != TYPE_NULL, &field,
                            &known.sorts[type], &no_recursion);
  }
  known.sorts[TYPE_ANY] = Z3(mk_datatype, Z3(mk_string_symbol, "Val"), end, constructors);
  known.sorts[TYPE_NULL] = known.sorts[TYPE_ANY];
  for (Type type = TYPE_NULL; type < end; type++) {
    Z3(query_constructor, constructors[type], type != TYPE_NULL, &known.box[type],
       &known.test[type], &known.unbox[type]);
    Z3(del_constructor, constructors[type]);
  }
}

void translations_start(void) {
  if (known.sorts[TYPE_ANY]) return;
  known.sorts[TYPE_BOOL] = z3.mk_bool_sort(z3.context);
  known.sorts[TYPE_INT] = known.sorts[TYPE_STR] = z3.mk_int_sort(z3.context);
  known.sorts[TYPE_RAT] = z3.mk_real_sort(z3.context);
  known.sorts[TYPE_LIST] = Z3(mk_uninterpreted_sort, Z3(mk_string_symbol, "Handle"));
  for (Type type = TYPE_SET; type < TYPE_ANY && logic_has_type(type); type++)
    known.sorts[type] =
        Z3(mk_uninterpreted_sort, Z3(mk_string_symbol, format("%sHandle", type_name(type))));
  declare_val();
}

Z3_ast smt_int(int64_t number) { return Z3(mk_int64, number, known.sorts[TYPE_INT]); }
Z3_ast smt_is(Type type, Z3_ast val) {
  INVARIANT(type < TYPE_ANY);
  return Z3(mk_app, known.test[type], 1, &val);
}

static Z3_ast box(Type type, Z3_ast native) {
  return type == TYPE_ANY || type == TYPE_NULL ? native : Z3(mk_app, known.box[type], 1, &native);
}

Z3_ast smt_as(Type type, Z3_ast val) {
  return type == TYPE_ANY || type == TYPE_NULL ? val : Z3(mk_app, known.unbox[type], 1, &val);
}

Z3_ast smt_call(const char *name, Type result, const Z3_ast *args, size_t count) {
  INVARIANT(known.sorts[result] != NULL);
  Z3_sort few[4];
  Z3_sort *sorts = count <= COUNT_OF(few) ? few : NEW_ARRAY(Z3_sort, count);
  for (size_t i = 0; i < count; i++) sorts[i] = Z3(get_sort, args[i]);
  Z3_func_decl function =
      Z3(mk_func_decl, Z3(mk_string_symbol, name), (unsigned)count, sorts, known.sorts[result]);
  return Z3(mk_app, function, (unsigned)count, args);
}

Z3_ast smt_placeholder(Type type, int number) {
  Z3_func_decl constant = Z3(mk_func_decl, Z3(mk_int_symbol, number), 0, NULL, known.sorts[type]);
  return Z3(mk_app, constant, 0, NULL);
}

static Z3_ast string_number(Symbol string) {
  const size_t *number = table_get(&known.string_numbers, (uintptr_t)string);
  if (!number) {
    number = BOX(size_t, known.strings.count);
    table_put(&known.string_numbers, (uintptr_t)string, number);
    PUSH(&known.strings, string);
  }
  return smt_int((int64_t)*number);
}

// Z3 reads a numeral in quadratic time, and cannot be interrupted meanwhile. A very long one
// becomes an unknown that is named by its digits, which only weakens the query.
static Z3_ast numeral(const char *digits, Type type) {
  if (strlen(digits) <= SOLVER_DIGITS) return Z3(mk_numeral, digits, known.sorts[type]);
  budget_met("a number has more digits than the solver reads");
  return smt_call(digits, type, NULL, 0);
}

static Z3_ast constant(Value value) {
  INVARIANT(value.type < TYPE_LIST);
  switch (value.type) {
  case TYPE_BOOL: return value.boolean ? z3.mk_true(z3.context) : z3.mk_false(z3.context);
  case TYPE_INT:
    if (!value.big) return smt_int(value.small);
    return numeral(value_show(value), TYPE_INT);
  case TYPE_RAT:
    return numeral(
        format("%s/%s", value_show(value_numerator(value)), value_show(value_denominator(value))),
        TYPE_RAT);
  case TYPE_STR: return string_number(value.string);
  default: return Z3(mk_app, known.box[TYPE_NULL], 0, NULL);
  }
}

Z3_ast smt_default(Type type) {
  return is_collection(type) ? translate(empty_of(type)) : constant(default_of(type));
}

static void add_binder(Terms *binders, Term binder) {
  EACH (present, *binders)
    if (*present == binder) return;
  PUSH(binders, binder);
}

Translation *translation(Term term) {
  Translation *found = (Translation *)table_get(&known.by_term, term->id);
  if (found) return found;
  found = NEW(Translation);
  for (size_t i = 0; i < term->count; i++) {
    Terms inner = translation(term->args[i])->binders;
    EACH (binder, inner) add_binder(&found->binders, *binder);
  }
  table_put(&known.by_term, term->id, found);
  return found;
}

// A function of the term's binders that nothing else uses. Z3's search depends on names, so it gets
// none of the user's.
static Z3_ast name_of(Term term) {
  Formulas args = {0};
  Terms binders = translation(term)->binders;
  EACH (binder, binders)
    if (*binder != term) PUSH(&args, translate(*binder));
  return smt_call(format("t.%" PRIu32, term->id), term->type, args.items, args.count);
}

Term binder_variable(uint64_t key, Type type) {
  Term variable = table_get(&known.binders, key);
  INVARIANT(!variable || variable->type == type);
  if (variable) return variable;
  variable = term_fresh(type, "i");
  PUSH(&translation(variable)->binders, variable);
  table_put(&known.binders, key, variable);
  return variable;
}

static Term skolem(Term about, Type type) {
  Term variable = table_get(&known.skolems, about->id);
  INVARIANT(!variable || variable->type == type);
  if (variable) return variable;
  variable = term_fresh(type, "at");
  translation(variable)->binders = translation(about)->binders;
  table_put(&known.skolems, about->id, variable);
  return variable;
}

Term skolem_variable(Term forall) { return skolem(forall, TYPE_INT); }
Term skolem_value(Term about) { return skolem(about, TYPE_ANY); }

bool depends_on(Term term, Term binder) {
  EACH (present, translation(term)->binders)
    if (*present == binder) return true;
  return false;
}

static Z3_ast *operands(Term term, Z3_ast (*translator)(Term)) {
  Z3_ast *args = NEW_ARRAY(Z3_ast, term->count);
  for (size_t i = 0; i < term->count; i++) args[i] = translator(term->args[i]);
  return args;
}

// Functions of one name are still different functions.
static Z3_ast application(Term term, Type result) {
  const char *name = table_get(&known.function_names, (uintptr_t)term->function);
  if (!name) {
    name = format("f.%zu", known.function_names.count);
    table_put(&known.function_names, (uintptr_t)term->function, name);
  }
  if (result == TYPE_BOOL) name = format("%s.defined", name);
  return smt_call(name, result, operands(term, translate_boxed), term->count);
}

// Z3 multiplies a product out as a tree, which repeated squaring makes exponential. Such a product
// stays uninterpreted.
static bool is_huge_product(Term term) {
  return term->kind == TERM_MUL && !is_constant(term->args[0]) &&
         node_of(term)->size > PRODUCT_NODES;
}

static Z3_ast product(Term term) {
  const Z3_ast *factors = operands(term, translate);
  if (!is_huge_product(term)) return Z3(mk_mul, term->count, factors);
  budget_met("a product is too large for the solver to multiply out");
  return smt_call("product", term->type, factors, term->count);
}

// Division by an unknown is uninterpreted, since Z3 would treat it as non-linear at once; see
// `describe_division`.
static Z3_ast division(Term term) {
  Z3_ast a = translate(term->args[0]), b = translate(term->args[1]);
  bool quotient = term->kind == TERM_DIV;
  if (term->args[1]->kind != TERM_CONSTANT)
    return SMT_CALL(quotient ? "quotient" : "remainder", term->type, a, b);
  if (value_sign(term->args[1]->value) == 0) return quotient ? b : a;
  return quotient ? Z3(mk_div, a, b) : Z3(mk_mod, a, b);
}

static Z3_ast operation(Term term) {
  const Operator *op = operator_of(term->kind);
  Z3_ast *args = NEW_ARRAY(Z3_ast, term->count);
  for (size_t i = 0; i < term->count; i++)
    args[i] = (operand_type(op, i) == TYPE_ANY ? translate_boxed : translate)(term->args[i]);
  return smt_call(term->count ? op->symbol : "empty", op->result, args, term->count);
}

// Z3 merges the sides of `a == b` at once, and those of `a - b == 0` only late in its search.
static Z3_ast equal_sides(Term difference) {
  Term positive, negative;
  linear_sides(difference, &positive, &negative);
  return smt_eq(translate(positive), translate(negative));
}

static Z3_ast expression(Term term) {
  const Term *args = term->args;
  switch (term->kind) {
  case TERM_CONSTANT: return constant(term->value);
  case TERM_VARIABLE:
  case TERM_BOUND:
  case TERM_FORALL:
  case TERM_EVERY: return name_of(term);
  case TERM_IS: return smt_is(term->tested, translate_boxed(args[0]));
  case TERM_AS: return smt_as(term->type, translate_boxed(args[0]));
  case TERM_NOT: return smt_not(translate(args[0]));
  case TERM_AND: return Z3(mk_and, term->count, operands(term, translate));
  case TERM_OR: return Z3(mk_or, term->count, operands(term, translate));
  case TERM_ITE:
    if (term->type != TYPE_ANY)
      return smt_ite(translate(args[0]), translate(args[1]), translate(args[2]));
    return smt_ite(translate(args[0]), translate_boxed(args[1]), translate_boxed(args[2]));
  case TERM_EQ:
    if (args[0]->kind == TERM_SUM && is_constant(args[1]) && !value_sign(args[1]->value))
      return equal_sides(args[0]);
    if (args[0]->type == args[1]->type) return smt_eq(translate(args[0]), translate(args[1]));
    return smt_eq(translate_boxed(args[0]), translate_boxed(args[1]));
  case TERM_LE: return smt_le(translate(args[0]), translate(args[1]));
  case TERM_SUM: return Z3(mk_add, term->count, operands(term, translate));
  case TERM_MUL: return product(term);
  case TERM_DIV:
  case TERM_MOD: return division(term);
  case TERM_BIT_AND: return smt_call("bit_and", TYPE_INT, operands(term, translate), 2);
  case TERM_POWER: return SMT_CALL("power_of_two", TYPE_INT, translate(args[0]));
  case TERM_APPLY: return smt_as(term->type, application(term, TYPE_ANY));
  case TERM_DEFINED: return application(term, TYPE_BOOL);
  default: return operation(term);
  }
}

static bool has_element(Term number) {
  if (number->kind == TERM_AS) return number->args[0]->kind == TERM_NTH;
  if ((number->kind != TERM_SUM && number->kind != TERM_MUL) || is_huge_product(number))
    return false;
  for (size_t i = 0; i < number->count; i++)
    if (has_element(number->args[i])) return true;
  return false;
}

bool compares_elements_as_rats(Term term) {
  return term->kind == TERM_LE && term->args[0]->type == TYPE_RAT &&
         (has_element(term->args[0]) || has_element(term->args[1]));
}

Z3_ast translate_definition(Term term) { return expression(term); }

Z3_ast translate(Term term) {
  Translation *entry = translation(term);
  if (entry->ast) return entry->ast;
  INVARIANT(is_closed(term));
  if (term->type == TYPE_NULL) return entry->ast = smt_default(TYPE_NULL);
  bool is_named = (is_collection(term->type) && term->count) || compares_elements_as_rats(term);
  return entry->ast = is_named ? name_of(term) : expression(term);
}

Z3_ast translate_boxed(Term term) { return box(term->type, translate(term)); }

typedef struct {
  Z3_model model;
  int64_t elements_left;
} Reading;

static bool read_value(Reading *reading, Type type, Z3_ast ast, unsigned depth, Value *value);

// A handle may contain itself, so deep lists are cut short.
static bool read_list(Reading *reading, Z3_ast list, unsigned depth, Value *value) {
  Value length;
  if (!read_value(reading, TYPE_INT, smt_len(list), depth, &length)) return false;
  if (length.big || length.small > reading->elements_left) return false;
  size_t count = length.small > 0 && depth < GUESSED_NESTING ? (size_t)length.small : 0;
  reading->elements_left -= (int64_t)count;
  Value *items = NEW_ARRAY(Value, count);
  for (size_t i = 0; i < count; i++)
    if (!read_value(reading, TYPE_ANY, smt_nth(list, smt_int((int64_t)i)), depth + 1, &items[i]))
      return false;
  *value = value_list(items, count);
  return true;
}

// A model lists no members, so only the size is taken from it.
static bool read_size(Reading *reading, Type type, Z3_ast handle, Value *value) {
  Value size;
  if (!read_value(reading, TYPE_INT, smt_size(type == TYPE_MAP ? smt_keys(handle) : handle), 0,
                  &size))
    return false;
  if (size.big || size.small > reading->elements_left) return false;
  size_t count = size.small > 0 ? (size_t)size.small : 0;
  reading->elements_left -= (int64_t)count;
  *value = theory_of_type(type)->resized(default_of(type), count);
  return true;
}

static bool read_number(Type type, Z3_ast numeral, Value *value) {
  if (!Z3(is_numeral_ast, numeral)) return false;
  if (!value_parse_number(Z3(get_numeral_string, numeral), value)) return false;
  if (type == TYPE_RAT && value->type == TYPE_INT) *value = value_to_rat(*value);
  if (type != TYPE_STR) return true;
  bool is_known = !value->big && (uint64_t)value->small < known.strings.count;
  *value =
      value_str(is_known ? known.strings.items[value->small] : format("s%s", value_show(*value)));
  return true;
}

static bool read_value(Reading *reading, Type type, Z3_ast ast, unsigned depth, Value *value) {
  if (type == TYPE_LIST) return read_list(reading, ast, depth, value);
  if (is_collection(type)) return read_size(reading, type, ast, value);
  Z3_ast result;
  if (!Z3(model_eval, reading->model, ast, true, &result)) return false;
  if (type == TYPE_BOOL) {
    *value = value_bool(Z3(get_bool_value, result) == Z3_L_TRUE);
    return true;
  }
  if (type != TYPE_ANY && type != TYPE_NULL) return read_number(type, result, value);
  Z3_app boxed = Z3(to_app, result);
  for (Type inner = TYPE_BOOL; inner < TYPE_ANY; inner++)
    if (Z3(get_app_decl, boxed) == known.box[inner])
      return read_value(reading, inner, Z3(get_app_arg, boxed, 0), depth, value);
  *value = value_null();
  return true;
}

bool model_value(Z3_model model, Term variable, Value *value) {
  return read_value(&(Reading){model, GUESSED_ELEMENTS}, variable->type, translate(variable), 0,
                    value);
}
