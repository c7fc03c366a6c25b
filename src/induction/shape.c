#include "induction/shape.h"

#include "base/region.h"
#include "base/tuning.h"
#include "logic/budget.h"

bool is_child(const Shape *shape, const Expr *expr) {
  return expr->kind == EXPR_PREDICATE && expr->decl == shape->predicate;
}

static bool is_variable(const Expr *expr) {
  return expr->kind == EXPR_VARIABLE || expr->kind == EXPR_LOGICAL;
}

static bool names(const Expr *expr, size_t slot) { return is_variable(expr) && expr->slot == slot; }

size_t occurrences(const Expr *expr, size_t slot) {
  size_t count = names(expr, slot);
  for (size_t i = 0; i < expr->count; i++) count += occurrences(expr->args[i], slot);
  return count;
}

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

static bool keeps(const Case *one, const Expr *child, size_t slot) {
  return stands_for(one, child->args[slot], slot);
}

// A definition that grows at either end is read by the cases that go the way of its first.
static bool never_changes(const Shape *shape, size_t slot) {
  bool keeps_first = keeps(shape->step, shape->step->child, 0);
  EACH (each, shape->cases)
    EACH (conjunct, each->conjuncts)
      if (is_child(shape, conjunct->expr) && keeps(each, each->child, 0) == keeps_first &&
          !keeps(each, conjunct->expr, slot))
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

// In the first recursive case that adds to the list: a tree's hole has one list for each side.
static bool child_comes_first(const Shape *shape, size_t slot) {
  const Case *step = shape->step;
  EACH (each, shape->cases)
    if (each->child && keeps(step, step->child, slot)) step = each;
  const Expr *first = value_in(step, slot), *rest = step->child->args[slot];
  if (!first || first->kind != EXPR_CONCAT || !is_variable(rest)) return false;
  while (first->kind == EXPR_CONCAT) first = first->args[0];
  return names(first, rest->slot);
}

static bool is_literal(const Expr *expr, Type type) {
  return expr && expr->kind == EXPR_LITERAL && expr->value.type == type;
}

static bool is_one(const Expr *expr) {
  if (expr->kind == EXPR_NEG) expr = expr->args[0];
  return is_literal(expr, TYPE_INT) &&
         (value_equal(expr->value, value_int(1)) || value_equal(expr->value, value_int(-1)));
}

static bool steps_by_one(const Expr *expr) {
  return expr && (expr->kind == EXPR_ADD || expr->kind == EXPR_SUB) &&
         (is_one(expr->args[0]) || is_one(expr->args[1]));
}

static bool counts_nodes(const Case *step, size_t slot) {
  const Expr *rest = step->child->args[slot];
  return steps_by_one(value_in(step, slot)) ||
         steps_by_one(is_variable(rest) ? value_in(step, rest->slot) : rest);
}

static bool is_sum_over(const Expr *expr, size_t slot) {
  if (expr->kind != EXPR_ADD && expr->kind != EXPR_SUB && expr->kind != EXPR_NEG)
    return is_literal(expr, TYPE_INT) || names(expr, slot);
  return is_sum_over(expr->args[0], slot) && is_sum_over(expr->args[expr->count - 1], slot);
}

// Whether an equation of the case, such as `n - 1 == 0`, makes the variable a fixed Int.
static bool is_fixed_number(const Case *one, size_t slot) {
  EACH (conjunct, one->conjuncts) {
    const Expr *expr = conjunct->expr;
    if (expr->kind == (conjunct->negated ? EXPR_NE : EXPR_EQ) && occurrences(expr, slot) == 1 &&
        is_sum_over(expr->args[0], slot) && is_sum_over(expr->args[1], slot))
      return true;
  }
  return false;
}

// Of a parameter that changes, by its value in the base case.
static void read_role(Shape *shape, const Case *base, size_t slot) {
  Parameter *parameter = &shape->parameters[slot];
  const Expr *last = parameter->last = value_in(base, slot);
  if (last && last->kind == EXPR_VARIABLE && shape->parameters[last->slot].role == ROLE_SHARED) {
    parameter->end = last->slot;
    shape->parameters[last->slot].role = ROLE_END;
  } else if (slot == shape->root) {
    return;
  } else if (is_fixed_number(base, slot)) {
    parameter->role = ROLE_COUNT;
    parameter->counts_nodes = counts_nodes(shape->step, slot);
  } else if (last && (last->kind == EXPR_LIST || is_literal(last, TYPE_LIST))) {
    parameter->role = ROLE_CONTENTS;
    parameter->reversed = child_comes_first(shape, slot);
  } else if (last && (last->kind == EXPR_SET || is_literal(last, TYPE_SET))) {
    parameter->role = ROLE_MEMBERS;
  } else if (slot >= shape->predicate->ins) {
    parameter->role = ROLE_OTHER;
  }
  parameter->trails =
      slot != shape->root && stands_for(shape->step, shape->step->child->args[slot], shape->root);
}

// Of a root that has no end but the one that its length gives.
static const Expr *stride_of(const Shape *shape) {
  const Expr *next = shape->step->child->args[0];
  if (shape->root || shape->parameters[0].last || next->kind != EXPR_ADD ||
      length_parameter(shape) == NO_PARAMETER)
    return NULL;
  for (size_t side = 0; side < 2; side++)
    if (names(next->args[side], 0) && is_literal(next->args[!side], TYPE_INT))
      return next->args[!side];
  return NULL;
}

// If the base case owns a node, what the root equals there is the last node and not the
// end: that is where a cursor one node behind would stop.
static void pass_end_to_trailer(Shape *shape) {
  Parameter *parameters = shape->parameters, *root = &parameters[shape->root];
  for (size_t i = 0; i < shape->predicate->arity; i++)
    if (parameters[i].trails && parameters[i].end == NO_PARAMETER) {
      parameters[i].role = ROLE_CURSOR;
      parameters[i].end = root->end;
    }
  root->end = NO_PARAMETER;
  root->last = NULL;
}

static const Expr *node_at(const Shape *shape, size_t slot) {
  EACH (conjunct, shape->step->conjuncts) {
    const Expr *expr = conjunct->expr;
    bool owns = expr->kind == EXPR_RESOURCE || expr->kind == EXPR_PREDICATE;
    if (owns && !is_child(shape, expr) && expr->count && names(expr->args[0], slot)) return expr;
  }
  return NULL;
}

// Of the parameters that change: the first of all, or one at which a node lies, or no number.
static size_t moving_root(const Shape *shape, const Case *base) {
  for (size_t i = 0; i < shape->predicate->arity; i++)
    if (shape->parameters[i].role == ROLE_CURSOR && (!i || node_at(shape, i))) return i;
  for (size_t i = 0; i < shape->predicate->arity; i++)
    if (shape->parameters[i].role == ROLE_CURSOR && !is_fixed_number(base, i)) return i;
  return NO_PARAMETER;
}

static bool read_roles(const Model *model, Shape *shape, const Case *base) {
  size_t arity = shape->predicate->arity;
  Parameter *parameters = shape->parameters = NEW_ARRAY(Parameter, arity);
  for (size_t i = 0; i < arity; i++) {
    parameters[i].end = NO_PARAMETER;
    if (never_changes(shape, i))
      parameters[i].role =
          is_permission(model, shape->predicate, i) ? ROLE_PERMISSION : ROLE_SHARED;
  }
  shape->root = moving_root(shape, base);
  if (shape->root == NO_PARAMETER) return false;
  for (size_t i = 0; i < arity; i++)
    if (parameters[i].role == ROLE_CURSOR) read_role(shape, base, i);
  if (!shape->may_be_empty && parameters[shape->root].end != NO_PARAMETER)
    pass_end_to_trailer(shape);
  shape->stride = stride_of(shape);
  // Where the base case has no equation for a cursor, as when it owns a node, order decides.
  for (size_t i = shape->stride != NULL; i < arity; i++) {
    if (parameters[i].role != ROLE_CURSOR || parameters[i].end != NO_PARAMETER ||
        (parameters[i].last && parameters[i].last->kind == EXPR_LITERAL))
      continue;
    parameters[i].end = parameter_with(shape, ROLE_SHARED, 0);
    if (parameters[i].end != NO_PARAMETER) parameters[parameters[i].end].role = ROLE_END;
  }
  return true;
}

static void read_step(Shape *shape) {
  shape->node = node_at(shape, shape->root);
  EACH (conjunct, shape->step->conjuncts) {
    const Expr *other = compared_with(*conjunct, shape->root, false);
    shape->avoids_end |= other && names(other, shape->parameters[shape->root].end);
  }
}

// The same predicate, with each cursor and its end exchanged; NULL if one has no end.
static Shape *mirrored(const Shape *shape) {
  size_t arity = shape->predicate->arity, last = last_node_parameter(shape);
  Shape *mirror = duplicate(shape, sizeof *shape);
  Parameter *parameters = mirror->parameters =
      duplicate(shape->parameters, arity * sizeof *parameters);
  for (size_t i = 0; i < arity; i++) {
    const Parameter *old = &shape->parameters[i];
    if (old->role == ROLE_CONTENTS) parameters[i].reversed = !old->reversed;
    if (old->role != ROLE_CURSOR) continue;
    if (old->end == NO_PARAMETER) return NULL;
    parameters[i] = (Parameter){.role = ROLE_END, .end = NO_PARAMETER};
    parameters[old->end] = (Parameter){
        .role = ROLE_CURSOR, .end = i, .trails = i == shape->root && last != NO_PARAMETER};
  }
  mirror->root = last != NO_PARAMETER ? last : shape->parameters[shape->root].end;
  mirror->backward = true;
  mirror->avoids_end = false;
  mirror->node = NULL;
  return mirror;
}

// The base case that owns least, or NULL.
static const Case *read_cases(Shape *shape) {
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
  return base;
}

const Shape *shape_of(const Program *program, const Decl *predicate) {
  if (!predicate->ins || !predicate->group->recursive) return NULL;
  const Decl *definition = direct_definition(program, predicate);
  if (!definition) return NULL;
  Shape *shape =
      BOX(Shape, .predicate = predicate, .definition = definition, .cases = cases_of(definition));
  if (shape->cases.count > SHAPE_CASES) {
    budget_met("a predicate has too many cases for lemmas to be conjectured about it");
    return NULL;
  }
  const Case *base = read_cases(shape);
  if (!base || !shape->step || !read_roles(program->model, shape, base)) return NULL;
  read_step(shape);
  bool doubly = last_node_parameter(shape) != NO_PARAMETER;
  Shape *mirror = doubly || shape->root ? mirrored(shape) : NULL;
  Shape *first = shape->root ? mirror : shape;
  if (!first || first->root) return NULL;
  if (doubly) first->other = first == shape ? mirror : shape;
  return first;
}

size_t parameter_with(const Shape *shape, Role role, size_t rank) {
  bool rooted = role == ROLE_CURSOR && shape->parameters[shape->root].role == ROLE_CURSOR;
  if (rooted && !rank--) return shape->root;
  for (size_t i = 0; i < shape->predicate->arity; i++)
    if (shape->parameters[i].role == role && !(rooted && i == shape->root) && !rank--) return i;
  return NO_PARAMETER;
}

size_t length_parameter(const Shape *shape) {
  size_t count = parameter_with(shape, ROLE_COUNT, 0);
  return count != NO_PARAMETER ? count : parameter_with(shape, ROLE_CONTENTS, 0);
}

size_t last_node_parameter(const Shape *shape) {
  for (size_t i = 0; i < shape->predicate->arity; i++)
    if (shape->parameters[i].trails) return shape->parameters[i].end;
  return NO_PARAMETER;
}

bool has_open_end(const Shape *shape) {
  size_t end = shape->parameters[shape->root].end;
  return end != NO_PARAMETER && end >= shape->predicate->ins;
}

bool grows_at_far_end(const Shape *shape) {
  EACH (each, shape->cases)
    if (each->child && keeps(each, each->child, shape->root)) return true;
  return shape->backward;
}

const Expr *next_across_gap(const Shape *shape, size_t cursor) {
  const Parameter *parameter = &shape->parameters[cursor];
  const Expr *next = shape->step->child->args[cursor];
  return parameter->role == ROLE_CURSOR && !shape->may_be_empty && parameter->last &&
                 cursor >= shape->predicate->ins && next->kind == EXPR_LOGICAL
             ? next
             : NULL;
}

bool accumulates(const Parameter *parameter) {
  return parameter->role == ROLE_COUNT || parameter->role == ROLE_CONTENTS ||
         parameter->role == ROLE_MEMBERS;
}

size_t counterpart(const Shape *shape, size_t parameter, const Shape *other) {
  if (parameter == NO_PARAMETER) return NO_PARAMETER;
  Role role = shape->parameters[parameter].role;
  size_t rank = 0;
  while (parameter_with(shape, role, rank) != parameter) rank++;
  return parameter_with(other, role, rank);
}

size_t cursor_of(const Shape *shape, size_t end) {
  for (size_t i = 0; i < shape->predicate->arity; i++)
    if (shape->parameters[i].role == ROLE_CURSOR && shape->parameters[i].end == end) return i;
  return NO_PARAMETER;
}
