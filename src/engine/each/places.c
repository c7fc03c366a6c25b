// Where the members of a family lie, and at which index one of them may lie at a given address.
#include "engine/each/family.h"

#include "base/region.h"
#include "base/tuning.h"
#include "logic/budget.h"
#include "logic/linear.h"

static size_t locating_ins(const Model *model, size_t index) {
  return model->resources[index].ins - model->resources[index].fractional;
}

static void add_places(const Eval *eval, const Expr *expr, bool nested, size_t depth, Places *out) {
  if (!expr->spatial) return;
  Eval inner = *eval;
  if (expr->kind == EXPR_EACH) {
    Type type = binds_a_range(expr) ? TYPE_INT : TYPE_ANY;
    inner.env = map_put(env_without(eval->env, expr->iteration->body.binds), expr->slot,
                        term_fresh(type, expr->name));
    add_places(&inner, binder_body(expr), true, depth, out);
    return;
  }
  if (expr->kind != EXPR_RESOURCE && expr->kind != EXPR_PREDICATE) {
    for (size_t i = 0; i < expr->count; i++) add_places(eval, expr->args[i], nested, depth, out);
    return;
  }
  Term defined;
  const Term *args = denote_operands(eval, expr, expr->count, &defined);
  const Decl *predicate = expr->kind == EXPR_PREDICATE ? expr->decl : NULL;
  size_t ins = predicate ? predicate->ins : locating_ins(eval->engine->model, expr->index);
  PUSH(out, (Place){expr, args, ins, nested, depth > 0});
  if (!predicate || (depth && predicate->group->recursive)) return;
  if (depth == PLACE_DEPTH) {
    budget_met("the addresses of a member of an `each` are sought only a few predicates deep");
    return;
  }
  inner.env = NULL;
  for (Slot slot = 0; slot < predicate->arity; slot++)
    inner.env = map_put(inner.env, slot, args[slot]);
  add_places(&inner, predicate->definition.expr, nested, depth + 1, out);
}

Places places_of(const Eval *eval, const Expr *body) {
  Places places = {0};
  add_places(eval, body, false, 0, &places);
  return places;
}

Places held_places(const Engine *engine, const State *state) {
  Places places = {0};
  Atoms atoms = engine->model->symbolic->inventory(state->memory);
  EACH (atom, atoms)
    PUSH(&places, (Place){.args = atom->args, .ins = locating_ins(engine->model, atom->resource)});
  for (const Instances *each = state->instances; each; each = each->rest)
    if (each->first->predicate->ins &&
        !is_collection(pc_simplify(state->pc, each->first->args[0])->type))
      PUSH(&places, (Place){.args = each->first->args, .ins = each->first->predicate->ins});
  return places;
}

static bool is_change(Term table) { return table->kind == TERM_UPDATE || table->kind == TERM_PUT; }

void add_changed_indices(Term table, Terms *indices) {
  for (; is_change(table); table = table->args[0]) add_once(indices, table->args[1]);
}

// Where an element may come from: `table` at `index`. The table is a literal, or has no parts.
typedef struct {
  Term table, index;
} Reading;
typedef VEC(Reading) Readings;

static bool has_enough(size_t indices) {
  if (indices >= GUESSED_INDICES)
    budget_met("only a few members of an `each` are tried for one address");
  return indices >= GUESSED_INDICES;
}

static void add_readings(Term table, Term index, Readings *out) {
  if (has_enough(out->count)) return;
  if (is_change(table) || table->kind == TERM_REMOVE || table->kind == TERM_AS) {
    add_readings(table->args[0], index, out);
  } else if (table->kind == TERM_SLICE) {
    add_readings(table->args[0], term_add(index, table->args[1]), out);
  } else if (table->kind == TERM_ITE) {
    for (size_t i = 1; i < 3; i++) add_readings(table->args[i], index, out);
  } else if (table->kind == TERM_CONCAT) {
    for (size_t i = 0; i < table->count; index = term_sub(index, term_len(table->args[i++])))
      add_readings(table->args[i], index, out);
  } else {
    PUSH(out, (Reading){table, index});
  }
}

static Readings readings_of(Term element) {
  Readings readings = {0};
  if (element->kind == TERM_NTH || element->kind == TERM_GET)
    add_readings(element->args[0], element->args[1], &readings);
  return readings;
}

// Finds values of `index` at which a pattern may equal a term.
typedef struct {
  Term index;
  bool nested; // the pattern may have other unknowns
  Terms *found;
} Solver;

static void solve(const Solver *solver, Term pattern, Term target);

// How often `unit` goes into an atom of a sum: once, or by the other factor of a product. Or NULL.
static Term times_in(Term atom, Term unit) {
  if (atom == unit) return term_int(1);
  if (atom->kind != TERM_MUL || (atom->args[0] != unit && atom->args[1] != unit)) return NULL;
  return atom->args[atom->args[0] == unit];
}

// The monomials of `total` that are multiples of `stride`, each divided by it.
static Term plain_quotient(Term total, Term stride) {
  Linear linear;
  linear_of(&linear, total);
  Term quotient = term_int(0);
  bool constant = stride->kind == TERM_CONSTANT;
  if (constant) quotient = term_div(term_constant(linear.constant), stride);
  EACH (monomial, linear.monomials) {
    Term factor = term_constant(monomial->coefficient);
    Term times = constant ? NULL : times_in(monomial->atom, stride);
    if (constant && term_mod(factor, stride) == term_int(0))
      quotient = term_add(quotient, term_mul(term_div(factor, stride), monomial->atom));
    else if (times)
      quotient = term_add(quotient, term_mul(factor, times));
  }
  return quotient;
}

// `part * stride` is to be `total`, or in a nested place the start of the row that holds it.
static void solve_multiple(const Solver *solver, Term part, Term stride, Term total) {
  Term quotient = plain_quotient(total, stride);
  Term remainder = term_sub(total, term_mul(quotient, stride));
  if (remainder == term_int(0) || solver->nested) solve(solver, part, quotient);
  if (remainder->kind != TERM_CONSTANT) solve(solver, part, term_div(total, stride));
}

// The indices of inner binders count as zero. They are younger than the family's own.
static void solve_sum(const Solver *solver, Term pattern, Term target) {
  Linear linear;
  linear_of(&linear, pattern);
  const Monomial *unknown = NULL;
  Term total = term_sub(term_as(TYPE_INT, target), term_constant(linear.constant));
  EACH (monomial, linear.monomials) {
    if (mentions(monomial->atom, solver->index)) {
      if (unknown) return;
      unknown = monomial;
    } else if (is_older(monomial->atom, solver->index)) {
      total = term_sub(total, term_mul(term_constant(monomial->coefficient), monomial->atom));
    } else if (!solver->nested) {
      return;
    }
  }
  if (!unknown || unknown->atom == pattern) return;
  solve_multiple(solver, unknown->atom, term_constant(unknown->coefficient), total);
}

static void solve_reading(const Solver *solver, Reading pattern, Term target) {
  for (size_t i = 0; pattern.table->kind == TERM_LIST && i < pattern.table->count; i++)
    if (without_coercion(pattern.table->args[i]) == target)
      solve(solver, pattern.index, term_int((int64_t)i));
  Readings readings = readings_of(target);
  EACH (reading, readings) {
    if (reading->table == pattern.table) solve(solver, pattern.index, reading->index);
    solve(solver, pattern.table, reading->table);
  }
}

static void solve(const Solver *solver, Term pattern, Term target) {
  pattern = without_coercion(pattern);
  if (!mentions(pattern, solver->index) || has_enough(solver->found->count)) return;
  Term bare = without_coercion(target);
  Readings readings = readings_of(pattern);
  bool product = pattern->kind == TERM_MUL && pattern->args[0]->kind != TERM_CONSTANT;
  if (pattern->kind == TERM_VARIABLE) {
    add_once(solver->found, target);
  } else if (pattern->kind == TERM_ITE) {
    for (size_t i = 1; i < 3; i++) solve(solver, pattern->args[i], target);
  } else if (product && pattern->type == TYPE_INT) {
    size_t known = mentions(pattern->args[0], solver->index);
    if (!mentions(pattern->args[known], solver->index))
      solve_multiple(solver, pattern->args[!known], pattern->args[known],
                     term_as(TYPE_INT, target));
  } else if ((pattern->kind == TERM_SUM || pattern->kind == TERM_MUL) &&
             pattern->type == TYPE_INT) {
    solve_sum(solver, pattern, target);
  } else if (bare->kind == TERM_ITE) {
    for (size_t i = 1; i < 3; i++) solve(solver, pattern, bare->args[i]);
  } else if (readings.count) {
    EACH (reading, readings) solve_reading(solver, *reading, bare);
  } else if (bare->kind == pattern->kind && bare->count == pattern->count &&
             pattern->type != TYPE_BOOL) {
    for (size_t i = 0; i < pattern->count; i++) solve(solver, pattern->args[i], bare->args[i]);
  }
}

// The first in that names the index decides it, if those before it are the ones wanted.
void guess_indices(const Pc *pc, const Family *family, const Term *ins, size_t count,
                   Terms *indices) {
  Term index = family->domain.index;
  EACH (place, family->places)
    for (size_t i = 0; i < place->ins && i < count && ins[i]; i++) {
      Term pattern = pc_simplify(pc, place->args[i]), target = pc_simplify(pc, ins[i]);
      if (mentions(pattern, index)) {
        solve(&(Solver){index, place->nested, indices}, pattern, target);
        break;
      }
      if (!pc_entails(pc, term_eq(pattern, target), EFFORT_QUICK)) break;
    }
}
