#include "logic/print.h"

#include "base/tuning.h"
#include "logic/boolean.h"
#include "logic/linear.h"
#include "logic/set.h"

#include <ctype.h>
#include <string.h>

// How tightly each form binds, loosest first.
typedef enum {
  CHOICE,
  DISJUNCTION,
  CONJUNCTION,
  COMPARISON,
  CONS,
  BITS,
  SUM,
  PRODUCT,
  UNARY,
  ATOM
} Level;

typedef struct {
  Text *text;
  Names *names;
  size_t end; // the length of `text` at which to give up
} Printer;

static void print(Printer *printer, Term term, Level context);
static void put(Printer *printer, const char *string) {
  if (printer->text->length < printer->end) text_add(printer->text, string);
}

static uint64_t name_key(const char *name) { return (uintptr_t)intern(name); }

void names_bind(Names *names, Term term, const char *name) {
  term = term_identity(term);
  table_put(&names->taken, name_key(name), term);
  if (!table_get(&names->by_id, term->id)) table_put(&names->by_id, term->id, intern(name));
}

// The hint as a logical variable, with a number after it if that is taken.
static const char *unused_name(Names *names, const char *hint) {
  Text stem = {0};
  if (*hint == '#') hint++;
  text_add(&stem, isalpha((unsigned char)*hint) || *hint == '_' ? "#" : "#v");
  for (; *hint; hint++) text_add_bytes(&stem, isalnum((unsigned char)*hint) ? hint : "_", 1);
  const char *name = text_string(&stem);
  // The count of names stands in for a search that would take quadratic time.
  for (size_t n = 2; table_get(&names->taken, name_key(name));
       n = n == 32 ? n + names->taken.count : n + 1)
    name = format("%s%zu", text_string(&stem), n);
  return name;
}

static const char *name_of(Names *names, Term term) {
  term = term_identity(term);
  if (term->kind == TERM_VARIABLE && !table_get(&names->by_id, term->id))
    names_bind(names, term, unused_name(names, term->name));
  return table_get(&names->by_id, term->id);
}

static void print_all(Printer *printer, const Term *terms, size_t count, const char *separator,
                      Level level) {
  for (size_t i = 0; i < count; i++) {
    if (i) put(printer, separator);
    print(printer, terms[i], level);
  }
}

static void print_call(Printer *printer, const char *name, const Term *args, size_t count) {
  put(printer, name);
  put(printer, "(");
  print_all(printer, args, count, ", ", CHOICE);
  put(printer, ")");
}

static void print_comparison(Printer *printer, Term a, const char *sign, Term b) {
  print_all(printer, TERM_ARRAY(a, b), sign, CONS);
}

// The form's negative part moves to the right, where it joins the constant.
static void print_numeric(Printer *printer, Term atom, bool truth) {
  bool reversed = is_constant(atom->args[0]), equation = atom->kind == TERM_EQ;
  Term form = atom->args[reversed], limit = atom->args[!reversed], left, right;
  if (!equation && form->kind == TERM_LEN && !value_sign(limit->value)) {
    print_comparison(printer, form->args[0], truth ? " == " : " != ", term_list(NULL, 0));
    return;
  }
  linear_sides(form, &left, &right);
  bool above = reversed == truth, strict = !truth;
  if (!equation && form->type == TYPE_INT && number_is(limit->value, -1)) {
    limit = term_int(0);
    strict = !strict;
  }
  right = term_add(right, limit);
  bool swapped = left->kind == TERM_SUM && right->kind != TERM_SUM && !is_constant(right);
  if (equation)
    print_comparison(printer, swapped ? right : left,
                     truth ? " == " : " != ", swapped ? left : right);
  else if (above && is_constant(right) && !printer->names->ascending)
    print_comparison(printer, left, strict ? " > " : " >= ", right);
  else
    print_comparison(printer, above ? right : left, strict ? " < " : " <= ", above ? left : right);
}

// Whether `fact`, as it is printed, is false unless the type test holds.
static bool implies_type(Term fact, Term test) {
  Term typed = term_as(test->tested, test->args[0]);
  if (fact->kind == TERM_LE) return fact == term_eq(typed, term_list(NULL, 0));
  if (fact->kind != TERM_EQ) return false;
  Term left = fact->args[0], right = fact->args[1];
  if (left->kind == TERM_SUM) {
    linear_sides(fact->args[0], &left, &right);
    right = term_add(right, fact->args[1]);
  }
  Term other = left == typed ? right : left;
  return (left == typed || right == typed) && other->kind != TERM_AS && other->kind != TERM_ITE;
}

// A conjunction of a type test and one more fact often has a shorter form.
static bool is_typed_pair(Term term, Term *test, Term *fact) {
  if (term->kind != TERM_AND || term->count != 2) return false;
  bool second = term->args[0]->kind != TERM_IS;
  *test = term->args[second];
  *fact = term->args[!second];
  return (*test)->kind == TERM_IS;
}

static bool is_nat_test(Term term) {
  Term test, fact;
  return is_typed_pair(term, &test, &fact) && test->tested == TYPE_INT &&
         term == term_is_nat(test->args[0]);
}

static Term shortened(Term term) {
  bool truth = term->kind != TERM_NOT;
  Term test, fact;
  if (!is_typed_pair(truth ? term : term->args[0], &test, &fact) || !implies_type(fact, test))
    return term;
  return truth ? fact : term_not(fact);
}

// Operands that are always defined come first, as they may guard the others.
static int guard_rank(Term operand) {
  Term atom = shortened(operand);
  if (atom->kind == TERM_NOT) atom = atom->args[0];
  if (atom->kind == TERM_IS || atom->kind == TERM_DEFINED || is_nat_test(atom)) return 0;
  return node_of(atom)->contains & CONTAINS_CHOICE ? 3 : atom->kind == TERM_EQ ? 1 : 2;
}

static void print_junction(Printer *printer, TermKind kind, Term term) {
  bool first = true;
  for (int rank = 0; rank <= 3; rank++)
    for (size_t i = 0; i < junction_width(kind, term); i++) {
      Term operand = junction_operand(term, i);
      if (guard_rank(operand) != rank) continue;
      if (!first) put(printer, kind == TERM_AND ? " && " : " || ");
      print(printer, operand, kind == TERM_AND ? CONJUNCTION : DISJUNCTION);
      first = false;
    }
}

static bool is_negative(Term operand) {
  return value_sign(is_constant(operand) ? operand->value : monomial_of(operand).coefficient) < 0;
}

// What is added comes before what is subtracted.
static void print_sum(Printer *printer, Term sum) {
  bool first = true;
  for (int negative = 0; negative < 2; negative++)
    for (uint32_t i = 0; i < sum->count; i++) {
      Term operand = sum->args[i];
      if (is_negative(operand) != negative) continue;
      if (!first) put(printer, negative ? " - " : " + ");
      print(printer, !first && negative ? term_neg(operand) : operand, PRODUCT);
      first = false;
    }
}

static bool is_negation(Term term) {
  return term->kind == TERM_MUL && is_constant(term->args[0]) &&
         number_is(term->args[0]->value, -1);
}

static void print_product(Printer *printer, Term term) {
  if (is_negation(term)) {
    put(printer, "-");
    print(printer, term->args[1], ATOM);
    return;
  }
  print(printer, term->args[0], PRODUCT);
  put(printer, term->kind == TERM_MUL ? " * " : term->kind == TERM_DIV ? " / " : " % ");
  bool associates = term->kind == TERM_MUL && term->args[1]->kind == TERM_MUL;
  print(printer, term->args[1], associates && node_of(term)->contains == 0 ? PRODUCT : UNARY);
}

static void print_concat(Printer *printer, Term concat) {
  for (uint32_t i = 0; i + 1 < concat->count; i++) {
    Term part = concat->args[i];
    bool cons = part->kind == TERM_LIST && part->count <= 2;
    print_all(printer, cons ? part->args : &part, cons ? part->count : 1, " :: ", SUM);
    put(printer, cons ? " :: " : " ++ ");
  }
  print(printer, concat->args[concat->count - 1], CONS);
}

static void print_selection(Printer *printer, Term term) {
  const Term *args = term->args;
  if (term->kind == TERM_SLICE && args[1] == term_int(1) && args[2] == term_len(args[0])) {
    print_call(printer, "tail", args, 1);
    return;
  }
  print(printer, args[0], ATOM);
  put(printer, "[");
  print_all(printer, args + 1, term->count - 1, "..", SUM);
  put(printer, "]");
}

// An operator that takes any number of operands is written with two at a time.
static void print_nested(Printer *printer, const char *name, const Term *args, size_t count) {
  for (size_t i = 0; i + 1 < count; i++) {
    put(printer, name);
    put(printer, "(");
    print(printer, args[i], CHOICE);
    put(printer, ", ");
  }
  print(printer, args[count - 1], CHOICE);
  for (size_t i = 1; i < count; i++) put(printer, ")");
}

// A map has the size and the members of its keys, so those go without saying.
static Term without_keys(Term set) { return set->kind == TERM_KEYS ? set->args[0] : set; }

static void print_operation(Printer *printer, Term term) {
  const Operator *op = operator_of(term->kind);
  const Term *args = term->args;
  Value value;
  switch (op->notation) {
  case NOTATION_INDEX: print_selection(printer, term); break;
  case NOTATION_IN: print_comparison(printer, args[0], " in ", without_keys(args[1])); break;
  case NOTATION_JOIN: print_concat(printer, term); break;
  case NOTATION_BRACKETS:
    put(printer, "[");
    print_all(printer, args, term->count, ", ", CHOICE);
    put(printer, "]");
    break;
  case NOTATION_CALL:
    if (written_out(term) && term_to_value(term, &value))
      put(printer, value_show(value));
    else if (term->kind == TERM_SIZE)
      print_call(printer, op->name, TERM_ARRAY(without_keys(args[0])));
    else if (op->traits & OPERATOR_VARIADIC)
      print_nested(printer, op->name, args, term->count);
    else
      print_call(printer, op->name, args, term->count);
  }
}

static void print_quantifier(Printer *printer, Term forall, bool truth) {
  Term index = term_fresh(binder_type(forall), forall->kind == TERM_FORALL ? "i" : "x");
  Term body = term_open(forall, index);
  put(printer, truth ? "forall (" : "exists (");
  print(printer, index, ATOM);
  put(printer, " in ");
  print_all(printer, forall->args, forall->count - 1, "..", SUM);
  put(printer, ") ");
  print(printer, truth ? body : term_not(body), DISJUNCTION);
}

static void print_type_test(Printer *printer, Term operand, const char *type) {
  print(printer, operand, CONS);
  put(printer, " is ");
  put(printer, type);
}

static bool is_null_test(Term term) { return term->kind == TERM_IS && term->tested == TYPE_NULL; }

// Whether the negation of `atom` has a form of its own.
static bool has_opposite(Term atom) {
  return atom->kind == TERM_EQ || atom->kind == TERM_LE || is_quantifier(atom) ||
         is_null_test(atom);
}

// The difference that an equation says is empty, or NULL.
static Term empty_difference(Term atom) {
  for (size_t i = 0; atom->kind == TERM_EQ && i < 2; i++)
    if (atom->args[i]->kind == TERM_MINUS && is_written_empty(atom->args[1 - i]))
      return atom->args[i];
  return NULL;
}

static void print_literal(Printer *printer, Term atom, bool truth) {
  if (is_quantifier(atom))
    print_quantifier(printer, atom, truth);
  else if (empty_difference(atom))
    print_call(printer, truth ? "subset" : "!subset", empty_difference(atom)->args, 2);
  else if (is_number(atom->args[0]->type))
    print_numeric(printer, atom, truth);
  else if (is_null_test(atom))
    print_comparison(printer, atom->args[0], truth ? " == " : " != ", term_null());
  else {
    Term first = atom->args[0];
    bool swapped = is_constant(first) || first->kind == TERM_LIST || first->kind == TERM_CONCAT ||
                   written_out(first);
    print_comparison(printer, atom->args[swapped], truth ? " == " : " != ", atom->args[!swapped]);
  }
}

static Level constant_level(Value value) {
  if (value.type == TYPE_RAT && strchr(value_show(value), '/')) return PRODUCT;
  return is_number(value.type) && value_sign(value) < 0 ? UNARY : ATOM;
}

static Level level_of(Term term) {
  switch (term->kind) {
  case TERM_CONSTANT: return constant_level(term->value);
  case TERM_NOT:
    if (has_opposite(term->args[0])) return level_of(term->args[0]);
    if (is_nat_test(term->args[0])) return UNARY;
    return junction_width(TERM_OR, term)    ? DISJUNCTION
           : junction_width(TERM_AND, term) ? CONJUNCTION
                                            : UNARY;
  case TERM_AND: return is_nat_test(term) ? COMPARISON : CONJUNCTION;
  case TERM_OR: return DISJUNCTION;
  case TERM_ITE:
  case TERM_FORALL:
  case TERM_EVERY: return CHOICE;
  case TERM_IS:
  case TERM_EQ:
  case TERM_LE:
  case TERM_MEMBER:
  case TERM_HAS:
  case TERM_DEFINED: return COMPARISON;
  case TERM_CONCAT: return CONS;
  case TERM_BIT_AND:
  case TERM_POWER: return BITS;
  case TERM_SUM: return SUM;
  case TERM_MUL: return is_negation(term) ? UNARY : PRODUCT;
  case TERM_DIV:
  case TERM_MOD: return PRODUCT;
  default: return ATOM;
  }
}

static void print_boolean(Printer *printer, Term term, Level level) {
  bool truth = term->kind != TERM_NOT;
  Term atom = truth ? term : term->args[0], test, fact;
  if (has_opposite(atom)) {
    print_literal(printer, atom, truth);
  } else if (level == UNARY) {
    put(printer, "!");
    print(printer, atom, UNARY);
  } else if (level != COMPARISON) {
    print_junction(printer, level == CONJUNCTION ? TERM_AND : TERM_OR, term);
  } else if (is_typed_pair(term, &test, &fact)) {
    print_type_test(printer, test->args[0], "Nat");
  } else {
    print_type_test(printer, term->args[0], type_name(term->tested));
  }
}

static void print_bare(Printer *printer, Term term, Level level) {
  const Term *args = term->args;
  switch (term->kind) {
  case TERM_CONSTANT: put(printer, value_show(term->value)); break;
  case TERM_VARIABLE:
  case TERM_BOUND:
  case TERM_AS: break; // named, opened and skipped by the caller
  case TERM_IS:
  case TERM_NOT:
  case TERM_AND:
  case TERM_OR:
  case TERM_EQ:
  case TERM_LE:
  case TERM_FORALL:
  case TERM_EVERY: print_boolean(printer, term, level); break;
  case TERM_ITE:
    print_all(printer, args, 2, " ? ", DISJUNCTION);
    put(printer, " : ");
    print(printer, args[2], CHOICE);
    break;
  case TERM_SUM: print_sum(printer, term); break;
  case TERM_MUL:
  case TERM_DIV:
  case TERM_MOD: print_product(printer, term); break;
  case TERM_BIT_AND: print_all(printer, args, 2, " & ", SUM); break;
  case TERM_POWER:
    put(printer, "1 << ");
    print(printer, args[0], SUM);
    break;
  case TERM_APPLY: print_call(printer, term->function->name, args, term->count); break;
  case TERM_DEFINED: print_type_test(printer, term_apply(term->function, args), "Val"); break;
  default: print_operation(printer, term);
  }
}

// An operator on numbers of no known type has a case for Ints and one for Rats, which read alike.
static bool reads_alike(Names *names, Term ite) {
  if (ite->kind != TERM_ITE || ite->args[0]->kind != TERM_IS || node_of(ite)->size > SMALL_TERM)
    return false;
  Text cases[2] = {0};
  for (size_t i = 0; i < 2; i++) term_print(&cases[i], names, ite->args[i + 1], false);
  return !strcmp(text_string(&cases[0]), text_string(&cases[1]));
}

static void print(Printer *printer, Term term, Level context) {
  if (printer->text->length >= printer->end) return;
  while (reads_alike(printer->names, term)) term = term->args[1];
  const char *name = name_of(printer->names, term);
  if (name) {
    put(printer, name);
    return;
  }
  term = without_coercion(shortened(term));
  Level level = level_of(term);
  if (level < context) put(printer, "(");
  print_bare(printer, term, level);
  if (level < context) put(printer, ")");
}

void term_print(Text *text, Names *names, Term term, bool operand) {
  print(&(Printer){text, names, SIZE_MAX}, term, operand ? DISJUNCTION : CHOICE);
}

const char *term_show(Names *names, Term term) {
  Text text = {0};
  print(&(Printer){&text, names, SHOWN_TERM_BYTES}, term, CHOICE);
  if (text.length < SHOWN_TERM_BYTES) return text_string(&text);
  size_t kept = SHOWN_TERM_BYTES - 1;
  while (((unsigned char)text.bytes[kept] & 0xC0) == 0x80) kept--; // not within a character
  return format("%.*s…", (int)kept, text.bytes);
}
