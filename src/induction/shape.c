#include "induction/shape.h"

#include "base/region.h"
#include "base/tuning.h"
#include "logic/budget.h"

static Cases with_conjunct(Cases cases, Conjunct conjunct) {
  Cases longer = {0};
  EACH (each, cases) {
    Case copy = {0};
    EACH (old, each->conjuncts) PUSH(&copy.conjuncts, *old);
    PUSH(&copy.conjuncts, conjunct);
    PUSH(&longer, copy);
  }
  return longer;
}

static void add_cases(Cases *all, Cases more) {
  EACH (each, more) PUSH(all, *each);
}

// Each of `cases` with each case of the assertion. It gives up once there are too many.
static Cases conjoin(Cases cases, const Expr *expr) {
  if (cases.count > SHAPE_CASES || expr->kind == EXPR_EMP) return cases;
  Cases all = {0};
  if (expr->kind == EXPR_STAR || expr->kind == EXPR_EXISTS || expr->kind == EXPR_AND) {
    for (size_t i = 0; i < expr->count; i++) cases = conjoin(cases, expr->args[i]);
    return cases;
  }
  if (expr->kind == EXPR_CASES) {
    for (size_t i = 0; i < expr->count; i++) add_cases(&all, conjoin(cases, expr->args[i]));
    return all;
  }
  if (!expr->spatial || (expr->kind != EXPR_CONDITIONAL && expr->kind != EXPR_IMPLIES))
    return with_conjunct(cases, (Conjunct){expr, false});
  add_cases(&all, conjoin(conjoin(cases, expr->args[0]), expr->args[1]));
  Cases otherwise = with_conjunct(cases, (Conjunct){expr->args[0], true});
  add_cases(&all, expr->kind == EXPR_IMPLIES ? otherwise : conjoin(otherwise, expr->args[2]));
  return all;
}

bool is_child(const Shape *shape, const Expr *expr) {
  return expr->kind == EXPR_PREDICATE && expr->decl == shape->predicate;
}

static bool is_variable(const Expr *expr) {
  return expr->kind == EXPR_VARIABLE || expr->kind == EXPR_LOGICAL;
}

static bool names(const Expr *expr, size_t slot) { return is_variable(expr) && expr->slot == slot; }

// The other side, if the conjunct says that the variable is `equal` to it, or that it is not.
static const Expr *compared_with(Conjunct conjunct, size_t slot, bool equal) {
  const Expr *expr = conjunct.expr;
  if (expr->kind != (equal != conjunct.negated ? EXPR_EQ : EXPR_NE)) return NULL;
  if (names(expr->args[0], slot)) return expr->args[1];
  return names(expr->args[1], slot) ? expr->args[0] : NULL;
}

static const Expr *value_in(const Case *one, size_t slot) {
  EACH (conjunct, one->conjuncts) {
    const Expr *value = compared_with(*conjunct, slot, true);
    if (value) return value;
  }
  return NULL;
}

static bool stands_for(const Case *one, const Expr *expr, size_t slot) {
  if (names(expr, slot)) return true;
  EACH (conjunct, one->conjuncts) {
    const Expr *value = compared_with(*conjunct, slot, true);
    if (value && is_variable(expr) && names(value, expr->slot)) return true;
  }
  return false;
}

static bool never_changes(const Shape *shape, size_t slot) {
  EACH (each, shape->cases)
    EACH (conjunct, each->conjuncts)
      if (is_child(shape, conjunct->expr) && !stands_for(each, conjunct->expr->args[slot], slot))
        return false;
  return true;
}

// It looks into the predicates below this one's group, so it ends.
static bool is_permission(const Model *model, const Decl *predicate, size_t slot) {
  EACH (each, predicate->exprs) {
    const Expr *expr = *each;
    const Resource *resource = expr->kind == EXPR_RESOURCE ? &model->resources[expr->index] : NULL;
    if (resource && resource->fractional && names(expr->args[resource->ins - 1], slot)) return true;
    if (expr->kind != EXPR_PREDICATE || expr->decl->group == predicate->group) continue;
    for (size_t i = 0; i < expr->decl->ins; i++)
      if (names(expr->args[i], slot) && is_permission(model, expr->decl, i)) return true;
  }
  return false;
}

static bool child_comes_first(const Case *step, size_t slot) {
  const Expr *first = value_in(step, slot), *rest = step->child->args[slot];
  if (!first || first->kind != EXPR_CONCAT || !is_variable(rest)) return false;
  while (first->kind == EXPR_CONCAT) first = first->args[0];
  return names(first, rest->slot);
}

static bool is_literal(const Expr *expr, Type type) {
  return expr && expr->kind == EXPR_LITERAL && expr->value.type == type;
}

static bool steps_by_one(const Expr *expr) {
  for (size_t i = 0; expr && (expr->kind == EXPR_ADD || expr->kind == EXPR_SUB) && i < 2; i++)
    if (is_literal(expr->args[i], TYPE_INT) && value_equal(expr->args[i]->value, value_int(1)))
      return true;
  return false;
}

// Of a parameter that changes, by its value in the base case.
static void read_role(Shape *shape, const Case *base, size_t slot) {
  Parameter *parameter = &shape->parameters[slot];
  const Expr *last = parameter->last = value_in(base, slot);
  if (last && last->kind == EXPR_VARIABLE && shape->parameters[last->slot].role == ROLE_SHARED) {
    parameter->end = last->slot;
    shape->parameters[last->slot].role = ROLE_END;
  } else if (slot && is_literal(last, TYPE_INT)) {
    parameter->role = ROLE_COUNT;
    parameter->counts_nodes =
        steps_by_one(value_in(shape->step, slot)) || steps_by_one(shape->step->child->args[slot]);
  } else if (slot && last && (last->kind == EXPR_LIST || is_literal(last, TYPE_LIST))) {
    parameter->role = ROLE_CONTENTS;
    parameter->reversed = child_comes_first(shape->step, slot);
  } else if (slot >= shape->predicate->ins) {
    parameter->role = ROLE_OTHER;
  }
  parameter->trails = slot && stands_for(shape->step, shape->step->child->args[slot], 0);
}

// Of a first cursor that has no end but the one that its length gives.
static const Expr *stride_of(const Shape *shape) {
  const Expr *next = shape->step->child->args[0];
  if (shape->parameters[0].last || next->kind != EXPR_ADD ||
      length_parameter(shape) == NO_PARAMETER)
    return NULL;
  for (size_t side = 0; side < 2; side++)
    if (names(next->args[side], 0) && is_literal(next->args[!side], TYPE_INT))
      return next->args[!side];
  return NULL;
}

// If the base case owns a node, what the first cursor equals there is the last node and not the
// end: that is where a cursor one node behind would stop.
static void pass_end_to_trailer(Shape *shape) {
  Parameter *parameters = shape->parameters;
  for (size_t i = 1; i < shape->predicate->arity; i++)
    if (parameters[i].trails && parameters[i].end == NO_PARAMETER) {
      parameters[i].role = ROLE_CURSOR;
      parameters[i].end = parameters[0].end;
    }
  parameters[0].end = NO_PARAMETER;
  parameters[0].last = NULL;
}

static void read_roles(const Model *model, Shape *shape, const Case *base) {
  size_t arity = shape->predicate->arity;
  Parameter *parameters = shape->parameters = NEW_ARRAY(Parameter, arity);
  for (size_t i = 0; i < arity; i++) {
    parameters[i].end = NO_PARAMETER;
    if (never_changes(shape, i))
      parameters[i].role =
          is_permission(model, shape->predicate, i) ? ROLE_PERMISSION : ROLE_SHARED;
  }
  for (size_t i = 0; i < arity; i++)
    if (parameters[i].role == ROLE_CURSOR) read_role(shape, base, i);
  if (!shape->may_be_empty && parameters[0].end != NO_PARAMETER) pass_end_to_trailer(shape);
  shape->stride = stride_of(shape);
  // Where the base case has no equation for a cursor, as when it owns a node, order decides.
  for (size_t i = shape->stride != NULL; i < arity; i++) {
    if (parameters[i].role != ROLE_CURSOR || parameters[i].end != NO_PARAMETER ||
        (parameters[i].last && parameters[i].last->kind == EXPR_LITERAL))
      continue;
    parameters[i].end = parameter_with(shape, ROLE_SHARED, 0);
    if (parameters[i].end != NO_PARAMETER) parameters[parameters[i].end].role = ROLE_END;
  }
}

static void read_step(Shape *shape) {
  EACH (conjunct, shape->step->conjuncts) {
    const Expr *expr = conjunct->expr, *other = compared_with(*conjunct, 0, false);
    shape->avoids_end |= other && names(other, shape->parameters[0].end);
    bool owns = expr->kind == EXPR_RESOURCE || expr->kind == EXPR_PREDICATE;
    if (!shape->node && owns && expr->count && names(expr->args[0], 0)) shape->node = expr;
  }
}

const Shape *shape_of(const Model *model, const Decl *predicate) {
  if (!predicate->ins || !predicate->group->recursive) return NULL;
  Shape *shape = BOX(Shape, .predicate = predicate);
  shape->cases = conjoin((Cases){NEW(Case), 1, 1}, predicate->definition.expr);
  if (shape->cases.count > SHAPE_CASES) {
    budget_met("a predicate has too many cases for lemmas to be conjectured about it");
    return NULL;
  }
  const Case *base = NULL;
  EACH (each, shape->cases) {
    bool owns = false;
    EACH (conjunct, each->conjuncts) {
      owns |= conjunct->expr->spatial;
      if (!each->child && is_child(shape, conjunct->expr)) each->child = conjunct->expr;
    }
    if (each->child && !shape->step) shape->step = each;
    if (!each->child && (!base || (!owns && !shape->may_be_empty))) base = each;
    shape->may_be_empty |= !owns;
  }
  if (!base || !shape->step) return NULL;
  read_roles(model, shape, base);
  read_step(shape);
  return shape->parameters[0].role == ROLE_CURSOR ? shape : NULL;
}

size_t parameter_with(const Shape *shape, Role role, size_t rank) {
  for (size_t i = 0; i < shape->predicate->arity; i++)
    if (shape->parameters[i].role == role && !rank--) return i;
  return NO_PARAMETER;
}

size_t length_parameter(const Shape *shape) {
  size_t count = parameter_with(shape, ROLE_COUNT, 0);
  return count != NO_PARAMETER ? count : parameter_with(shape, ROLE_CONTENTS, 0);
}

size_t counterpart(const Shape *shape, size_t parameter, const Shape *other) {
  Role role = shape->parameters[parameter].role;
  size_t rank = 0;
  for (size_t i = 0; i < parameter; i++) rank += shape->parameters[i].role == role;
  return parameter_with(other, role, rank);
}
