// Plans `each`: which variables its body shares with the rest of the assertion, and which of those
// it teaches. The body is planned once, as an assertion of its own.
#include "base/region.h"
#include "syntax/planning/planner.h"
#include "syntax/resolution/resolve.h"

// A set of variables maps each one's slot to an expression that names or binds it.
static Map with_variables(const Expr *expr, Map variables) {
  if (is_variable(expr)) return map_put(variables, expr->slot, expr);
  for (size_t i = 0; i < expr->count; i++) variables = with_variables(expr->args[i], variables);
  return variables;
}

static bool is_element(const Expr *expr, const Expr *each) {
  return expr->kind == EXPR_INDEX && is_variable(expr->args[0]) &&
         expr->args[1]->kind == EXPR_LOGICAL && expr->args[1]->slot == each->slot;
}

// Adds each `#vs` of a `#vs[#i]` that stands in an out-position or in an equation.
static Map with_teachable(const Planner *planner, const Expr *each, const Expr *expr, bool out,
                          Map variables) {
  if (out && is_element(expr, each)) return with_variables(expr->args[0], variables);
  bool atom = expr->kind == EXPR_RESOURCE || expr->kind == EXPR_PREDICATE;
  for (size_t i = 0; i < expr->count; i++) {
    bool is_out = atom ? i >= count_ins(planner, expr) : out || expr->kind == EXPR_EQ;
    variables = with_teachable(planner, each, expr->args[i], is_out, variables);
  }
  for (size_t i = 0; expr->kind == EXPR_EXISTS && i < expr->index; i++)
    variables = map_remove(variables, expr->slot + (Slot)i);
  return variables;
}

// Adds the variables that `expr` offers to the conjuncts beside it.
static Map with_exposed(const Planner *planner, const Expr *expr, Map variables) {
  if (!expr->spatial) return with_variables(expr, variables);
  bool iterates = expr->kind == EXPR_EACH;
  for (size_t i = 0; i < expr->count - iterates; i++)
    variables = with_exposed(planner, expr->args[i], variables);
  return iterates ? with_teachable(planner, expr, binder_body(expr), false, variables) : variables;
}

static void share(const Planner *planner, Expr *each, Map outside) {
  Iteration *iteration = NEW(Iteration);
  Map teachable = with_teachable(planner, each, binder_body(each), false, NULL);
  MapEntries named = map_entries(with_variables(binder_body(each), NULL));
  EACH (entry, named) {
    const Expr *variable = entry->value;
    const VariableState *state = &planner->variables.items[entry->key];
    bool is_out = variable->kind == EXPR_VARIABLE || state->element;
    bool may_teach = map_get(teachable, entry->key);
    if (state->unknown && (is_out || may_teach || map_get(outside, entry->key)))
      PUSH(&iteration->shared, (Shared){variable, may_teach});
  }
  each->iteration = iteration;
  if (!binds_a_range(each)) source_note_sets(each->span.source); // or it could never hold
}

// `outside` holds the variables that are named in what is conjoined with `expr`.
static void share_within(const Planner *planner, Expr *expr, Map outside) {
  bool selects = expr->kind == EXPR_IMPLIES || expr->kind == EXPR_CONDITIONAL;
  if (expr->kind == EXPR_STAR || expr->kind == EXPR_EACH)
    outside = with_exposed(planner, expr, outside);
  if (selects) outside = with_variables(expr->args[0], outside);
  for (size_t i = 0; expr->kind == EXPR_EXISTS && i < expr->index; i++)
    outside = map_put(outside, expr->slot + (Slot)i, expr);
  if (expr->kind == EXPR_EACH) {
    share(planner, expr, outside);
    return;
  }
  for (size_t i = 0; i < expr->count; i++)
    if (holds_each(expr->args[i])) share_within(planner, expr->args[i], outside);
}

bool holds_each(const Expr *expr) {
  bool found = expr->kind == EXPR_EACH;
  for (size_t i = 0; expr->spatial && !found && i < expr->count; i++)
    found = holds_each(expr->args[i]);
  return found;
}

void share_variables(const Planner *planner, const Expr *assertion) {
  if (holds_each(assertion)) share_within(planner, (Expr *)assertion, NULL);
}

static Expr *copy_of(Decl *decl, const Expr *expr) {
  Expr *copy = duplicate(expr, sizeof *expr);
  decl_add_expr(decl, copy);
  copy->args = NEW_ARRAY(Expr *, expr->count);
  for (size_t i = 0; i < expr->count; i++) copy->args[i] = copy_of(decl, expr->args[i]);
  return copy;
}

const Expr *for_another_scope(Decl *decl, const Expr *assertion) {
  return holds_each(assertion) ? copy_of(decl, assertion) : assertion;
}

static bool is_unknown(const Planner *planner, const Expr *variable) {
  return planner->variables.items[variable->slot].unknown;
}

static bool is_taught(const Iteration *iteration, Slot slot) {
  EACH (taught, iteration->taught)
    if (taught->variable->slot == slot) return true;
  return false;
}

bool starts_at_zero(const Expr *each) {
  return !binds_a_range(each) ||
         (each->args[0]->kind == EXPR_LITERAL && value_equal(each->args[0]->value, value_int(0)));
}

bool each_can_teach(Planner *planner, const Expr *each) {
  const Iteration *iteration = each->iteration;
  for (size_t i = 0; i + 1 < each->count; i++)
    if (first_unknown(planner, each->args[i])) return false;
  EACH (shared, iteration->shared)
    if (is_unknown(planner, shared->variable) &&
        !(iteration->body.expr ? is_taught(iteration, shared->variable->slot) : shared->teachable))
      return false;
  return starts_at_zero(each);
}

// A place at which `expr` uses a taught variable otherwise than as `#vs[#i]`, or NULL.
static const Expr *whole_use(const Expr *each, const Expr *expr) {
  if (is_variable(expr)) return is_taught(each->iteration, expr->slot) ? expr : NULL;
  const Expr *use = NULL;
  for (size_t i = 0; i < expr->count && !use && !is_element(expr, each); i++)
    use = whole_use(each, expr->args[i]);
  return use;
}

static bool names_only_shared(const Planner *planner, const Expr *each, const Expr *expr) {
  Map named = with_variables(expr, NULL);
  EACH (shared, each->iteration->shared) named = map_remove(named, shared->variable->slot);
  MapEntries others = map_entries(named);
  EACH (other, others)
    if (is_unknown(planner, other->value)) return false;
  return true;
}

static Expr *add_expr(Decl *decl, ExprKind kind, Span span, Exprs operands) {
  Expr *expr = expr_new(kind, span, operands.count, operands.items);
  EACH (operand, operands) expr->spatial |= (*operand)->spatial;
  decl_add_expr(decl, expr);
  return expr;
}

static Expr *forall_like(Decl *decl, const Expr *each, Expr *fact) {
  Exprs operands = {0};
  for (size_t i = 0; i + 1 < each->count; i++) PUSH(&operands, each->args[i]);
  PUSH(&operands, fact);
  Expr *forall = add_expr(decl, EXPR_FORALL, fact->span, operands);
  forall->slot = each->slot;
  forall->name = each->name;
  return forall;
}

// The body without the facts that need all of a taught variable. Those go to `later`.
static Expr *postpone_facts(Planner *planner, const Expr *each) {
  Expr *body = binder_body(each);
  if (body->kind != EXPR_STAR || !whole_use(each, body)) return body;
  Exprs kept = {0};
  for (size_t i = 0; i < body->count; i++) {
    Expr *conjunct = body->args[i];
    if (!conjunct->spatial && whole_use(each, conjunct) &&
        names_only_shared(planner, each, conjunct))
      PUSH(&each->iteration->later, forall_like(planner->decl, each, conjunct));
    else
      PUSH(&kept, conjunct);
  }
  if (kept.count == 1) return kept.items[0];
  return add_expr(planner->decl, kept.count ? EXPR_STAR : EXPR_EMP, body->span, kept);
}

static void name_elements(const Expr *each, Expr *expr) {
  for (size_t i = 0; i < expr->count; i++) name_elements(each, expr->args[i]);
  EACH (taught, each->iteration->taught) {
    if (!is_element(expr, each) || expr->args[0]->slot != taught->variable->slot) continue;
    expr->kind = EXPR_LOGICAL;
    expr->count = 0;
    expr->slot = taught->element;
    expr->name = expr->owner->slot_names.items[expr->slot];
  }
}

// Every shared variable that is still unknown is taught.
static void choose_taught(Planner *planner, const Expr *each) {
  EACH (shared, each->iteration->shared) {
    const Expr *variable = shared->variable;
    if (!is_unknown(planner, variable)) continue;
    const char *name = format("#%s[%s]", variable->name + (*variable->name == '#'), each->name);
    PUSH(&each->iteration->taught, (Taught){variable, decl_add_slot(planner->decl, intern(name))});
    PUSH(&planner->variables, (VariableState){.unknown = true, .element = true});
  }
}

// A planner with no conjuncts, to which the outs and the shared variables are known. An element
// must be learned in every case if the rest of the assertion needs its variable.
static Planner planner_for_body(const Planner *outer, const Iteration *iteration) {
  Planner inner = {outer->model, outer->errors, outer->decl, .lenient = outer->lenient};
  inner.variables.count = inner.variables.capacity = outer->variables.count;
  inner.variables.items = NEW_ARRAY(VariableState, outer->variables.count);
  for (size_t slot = outer->decl->arity; slot < outer->variables.count; slot++) {
    inner.variables.items[slot].unknown = outer->variables.items[slot].unknown;
    inner.variables.items[slot].element = outer->variables.items[slot].element;
  }
  EACH (taught, iteration->taught) {
    inner.variables.items[taught->variable->slot].unknown = false;
    if (!outer->variables.items[taught->variable->slot].uses && !iteration->later.count) continue;
    PUSH(&inner.needed, taught->element);
    count_use(&inner, taught->element, 1);
  }
  return inner;
}

static void plan_body(Planner *planner, const Expr *each) {
  Iteration *iteration = each->iteration;
  choose_taught(planner, each);
  Expr *body = postpone_facts(planner, each);
  const Expr *use = whole_use(each, body);
  if (use && !planner->lenient)
    refuse(planner->errors, "Unlearnable", use->span,
           "`%s` cannot be learned: this `each` would teach it one `%s[%s]` at a time, but needs "
           "more of it here",
           use->name, use->name, each->name);
  name_elements(each, body);
  iteration->body.expr = body;
  Planner inner = planner_for_body(planner, iteration);
  plan_scope(&inner, &iteration->body, planner->open_ins);
  while (planner->variables.count < inner.variables.count)
    PUSH(&planner->variables, (VariableState){0});
}

void plan_each(Planner *planner, const Expr *each) {
  Iteration *iteration = each->iteration;
  if (!iteration->body.expr) plan_body(planner, each);
  EACH (taught, iteration->taught)
    if (is_unknown(planner, taught->variable)) mark_known(planner, taught->variable->slot);
  EACH (fact, iteration->later) PUSH(&planner->residue, *fact);
}

void plan_unreached(Planner *planner, const Expr *expr) {
  if (expr->kind != EXPR_EACH) {
    for (size_t i = 0; expr->spatial && i < expr->count; i++)
      plan_unreached(planner, expr->args[i]);
    return;
  }
  if (expr->iteration->body.expr) return;
  size_t before = planner->trail.count;
  bool lenient = planner->lenient;
  planner->lenient = true;
  EACH (shared, expr->iteration->shared) mark_known(planner, shared->variable->slot);
  plan_body(planner, expr);
  planner->lenient = lenient;
  undo_to(planner, before);
}
