// Axioms for products of unknowns and division by an unknown, where Z3 is incomplete.
#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/linear.h"
#include "logic/smt_query.h"

// Two multiples of one number differ by at least that number.
static Z3_ast lies_above(Multiple low, Multiple high) {
  Z3_ast gap = smt_sub(high.product, low.product);
  return SMT_OR(smt_le(low.factor, smt_int(-1)), smt_le(high.times, low.times),
                smt_le(low.factor, gap));
}

static void compare_multiples(Query *query, Multiple a, Multiple b) {
  Z3_ast same = smt_implies(smt_eq(a.times, b.times), smt_eq(a.product, b.product));
  PUSH(&query->root.axioms, SMT_AND(same, lies_above(a, b), lies_above(b, a)));
}

static void add_multiple(Query *query, Multiple multiple) {
  if (query->multiples.count == SOLVER_MULTIPLES) {
    query->bound = "a query has more products than the solver compares";
    return;
  }
  EACH (other, query->multiples)
    if (other->factor == multiple.factor && other->times == multiple.times) return;
  compare_multiples(query, multiple, (Multiple){multiple.factor, smt_int(0), smt_int(0)});
  EACH (other, query->multiples)
    if (other->factor == multiple.factor) compare_multiples(query, multiple, *other);
  PUSH(&query->multiples, multiple);
}

void describe_product(Query *query, Term term) {
  INVARIANT(term->kind == TERM_MUL);
  if (term->type == TYPE_INT && !is_constant(term->args[0]) && !translation(term)->binders.count)
    PUSH(&query->products, term);
}

// Makes each product an unknown of its own.
static void hide_products(Query *query) {
  Formulas products = {0}, unknowns = {0};
  EACH (term, query->products) {
    PUSH(&products, translate(*term));
    PUSH(&unknowns, SMT_CALL("hidden", TYPE_INT, smt_int((*term)->id)));
  }
  EACH (axiom, query->root.axioms)
    *axiom = Z3(substitute, *axiom, (unsigned)products.count, products.items, unknowns.items);
  query->reduced = true;
}

static bool multiplies_quotients(const Query *query) {
  EACH (term, query->products)
    if ((*term)->args[0]->kind == TERM_DIV || (*term)->args[1]->kind == TERM_DIV) return true;
  return false;
}

// Beside a quantifier or on quotients, Z3's non-linear search seldom ends unless it finds a
// contradiction. A linear query then knows only how the multiples of a number are ordered.
void finish_products(Query *query) {
  bool hides = query->strategy.linear && (query->has_quantifier || multiplies_quotients(query));
  if (!query->products.count || (!hides && query_omits(query))) return;
  EACH (term, query->products) {
    Z3_ast a = translate((*term)->args[0]), b = translate((*term)->args[1]);
    add_multiple(query, (Multiple){a, b, translate(*term)});
    add_multiple(query, (Multiple){b, a, translate(*term)});
  }
  if (hides) hide_products(query);
}

static Term squared_atom(Term sum) {
  for (size_t i = 0; sum->kind == TERM_SUM && i < sum->count; i++) {
    Term atom = is_constant(sum->args[i]) ? sum : monomial_of(sum->args[i]).atom;
    if (atom->kind == TERM_MUL && atom->args[0] == atom->args[1]) return atom->args[0];
  }
  return NULL;
}

// Products are multiplied out, which hides a square. This completes one for each squared atom of a
// sum in turn, as for a quadratic form, and says that it is not negative.
void describe_squares(Query *query, Term sum) {
  if (translation(sum)->binders.count) return;
  Term zero = term_constant(number_of(sum->type, 0));
  for (size_t rounds = sum->count; rounds--;) {
    Term x = squared_atom(sum), slope = x ? coefficient_of(sum, x) : NULL;
    Term a = x ? coefficient_of(slope, x) : NULL;
    if (!x || !is_constant(a)) return;
    Term root = term_add(slope, term_mul(a, x)), square = term_mul(root, root);
    query_add(query, square, translate(term_le(zero, square)));
    sum = term_sub(term_mul(term_mul(term_constant(number_of(sum->type, 4)), a), sum), square);
  }
}

// Linear facts settle the usual uses of an unknown divisor, such as an index that wraps round.
static void describe_integer_division(Query *query, Term term, Z3_ast q, Z3_ast a, Z3_ast b) {
  Z3_ast r = SMT_CALL("remainder", TYPE_INT, a, b), zero = smt_int(0);
  Z3_ast cases[] = {
      smt_implies(smt_eq(b, zero), smt_eq(r, a)),
      SMT_OR(smt_le(b, zero), smt_between(zero, r, b)),
      SMT_OR(smt_le(zero, b), smt_between(zero, r, smt_sub(zero, b))),
      smt_implies(smt_between(zero, a, b), SMT_AND(smt_eq(r, a), smt_eq(q, zero))),
      smt_implies(smt_between(b, a, smt_add(b, b)),
                  SMT_AND(smt_eq(r, smt_sub(a, b)), smt_eq(q, smt_int(1)))),
      smt_implies(smt_between(smt_sub(zero, b), a, zero),
                  SMT_AND(smt_eq(r, smt_add(a, b)), smt_eq(q, smt_int(-1)))),
      smt_implies(SMT_AND(smt_le(zero, a), smt_le(zero, b)),
                  SMT_AND(smt_le(zero, q), smt_le(q, a), smt_le(r, a))),
  };
  query_add(query, term, Z3(mk_and, COUNT_OF(cases), cases));
  if (query->strategy.linear) {
    query->reduced = true;
    return;
  }
  if (query_scope(query, term)->depth > 0 && !query->strategy.eager) {
    query->reduced = query->approximate = true;
    return;
  }
  if (!translation(term)->binders.count && !query_omits(query))
    add_multiple(query, (Multiple){b, q, SMT_NARY(mk_mul, b, q)});
  query_add(query, term,
            SMT_OR(smt_between(smt_sub(zero, b), a, smt_add(b, b)),
                   smt_eq(a, smt_add(SMT_NARY(mk_mul, b, q), r))));
}

static Z3_ast remainder_of(Z3_ast a, Z3_ast b) { return SMT_CALL("remainder", TYPE_INT, a, b); }

static Z3_ast is_multiple(Z3_ast a, Z3_ast b) { return smt_eq(remainder_of(a, b), smt_int(0)); }

// That `divisor` is one of the factors of a product, or divides one.
static Z3_ast divides_a_factor(Z3_ast divisor, Term product) {
  if (product->kind == TERM_CONSTANT) return z3.mk_false(z3.context);
  Z3_ast whole =
      SMT_OR(smt_eq(translate(product), divisor), is_multiple(translate(product), divisor));
  if (product->kind != TERM_MUL) return whole;
  return SMT_OR(whole, divides_a_factor(divisor, product->args[0]),
                divides_a_factor(divisor, product->args[1]));
}

// A multiple of the divisor adds nothing to a remainder: each such operand of a sum may go, and so
// may all at once.
static void describe_remainder(Query *query, Term term) {
  Term sum = term->args[0], rest = sum;
  Z3_ast divisor = translate(term->args[1]), remainder = remainder_of(translate(sum), divisor);
  if (sum->kind != TERM_SUM && sum->kind != TERM_MUL) return;
  Formulas all = {0};
  for (size_t i = 0; i < (sum->kind == TERM_SUM ? sum->count : 1); i++) {
    Term part = sum->kind == TERM_SUM ? sum->args[i] : sum;
    if (part->kind == TERM_CONSTANT) continue;
    Z3_ast goes = divides_a_factor(divisor, part);
    PUSH(&all, goes);
    rest = term_sub(rest, part);
    Z3_ast without = remainder_of(translate(term_sub(sum, part)), divisor);
    query_add(query, term, smt_implies(goes, smt_eq(remainder, without)));
  }
  Z3_ast left = rest == term_int(0) ? smt_int(0) : remainder_of(translate(rest), divisor);
  query_add(query, term,
            smt_implies(Z3(mk_and, (unsigned)all.count, all.items), smt_eq(remainder, left)));
}

// `a % b % d` is `a % d` if `d` divides `b`.
static void describe_nested_remainder(Query *query, Term term) {
  Term inner = term->args[0];
  if (inner->kind != TERM_MOD) return;
  Z3_ast divisor = translate(term->args[1]);
  Z3_ast same = smt_eq(translate(term), remainder_of(translate(inner->args[0]), divisor));
  query_add(query, term, smt_implies(is_multiple(translate(inner->args[1]), divisor), same));
}

void describe_division(Query *query, Term term) {
  INVARIANT(term->kind == TERM_DIV || term->kind == TERM_MOD);
  if (term->args[1]->kind == TERM_CONSTANT) return;
  Z3_ast a = translate(term->args[0]), b = translate(term->args[1]);
  Z3_ast q = SMT_CALL("quotient", term->type, a, b), zero = smt_default(term->type);
  query_add(query, term, smt_implies(smt_eq(b, zero), smt_eq(q, zero)));
  if (term->kind == TERM_MOD && !translation(term)->binders.count) {
    describe_remainder(query, term);
    describe_nested_remainder(query, term);
  }
  if (term->type == TYPE_INT)
    describe_integer_division(query, term, q, a, b);
  else
    query_add(query, term, SMT_OR(smt_eq(b, zero), smt_eq(a, SMT_NARY(mk_mul, b, q))));
}
