// Which logical variables are known where. Each specification is a scope of its own, so a body is
// walked once for each.
#include "base/limits.h"
#include "base/region.h"
#include "syntax/planning/planner.h"

typedef enum { ONLY_PRODUCED, CLOSED_INS, OPEN_INS } Consumption;

// Learns each unknown logical variable of `expr`, and lists it.
static void bind_all(Planner *planner, const Expr *expr, Slots *binds) {
  if (expr->kind == EXPR_LOGICAL && planner->variables.items[expr->slot].unknown) {
    mark_known(planner, expr->slot);
    PUSH(binds, expr->slot);
  }
  bool iterates = expr->kind == EXPR_EACH;
  for (size_t i = 0; i < expr->count - iterates; i++) bind_all(planner, expr->args[i], binds);
  if (iterates)
    EACH (shared, expr->iteration->shared) bind_all(planner, shared->variable, binds);
}

void plan_scope(Planner *planner, Assertion *assertion, bool open_ins) {
  size_t before = planner->trail.count;
  share_variables(planner, assertion->expr);
  bind_all(planner, assertion->expr, &assertion->binds);
  bool iterates = holds_each(assertion->expr);
  if ((planner->lenient && !iterates) || errors_full(planner->errors)) return;
  undo_to(planner, before);
  plan_assertion(planner, assertion, open_ins);
  if (iterates) plan_unreached(planner, assertion->expr);
  if (planner->lenient) assertion->plan = NULL; // it has only decided what each `each` teaches
  EACH (slot, assertion->binds) mark_known(planner, *slot);
}

static void enter(Planner *planner, Assertion *assertion, Consumption consumption) {
  planner->lenient = consumption == ONLY_PRODUCED;
  plan_scope(planner, assertion, consumption == OPEN_INS);
}

static void require_known(Planner *planner, const Expr *expr) {
  const Expr *unknown = expr ? first_unknown(planner, expr) : NULL;
  if (!unknown || errors_full(planner->errors)) return;
  const Decl *decl = planner->decl;
  refuse(planner->errors, "Unlearnable", unknown->span,
         "the logical variable `%s` is not known here: it must first be named in %s%s%s",
         unknown->name,
         decl->specs.count > 1 ? "the `requires` of every specification" : "`requires`",
         decl->kind == DECL_PURE ? "" : ", or in an invariant or a `check` that is in scope",
         known_variable_hint(planner, unknown->name));
}

// A loop's `ensures` knows the variables of its `requires`, and keeps its own to itself.
static void plan_loop_ensures(Planner *planner, Assertion *ensures) {
  size_t before = planner->trail.count;
  enter(planner, ensures, CLOSED_INS);
  undo_to(planner, before);
}

static void plan_block(Planner *planner, Block block, size_t spec) {
  size_t before = planner->trail.count;
  EACH (entry, block) {
    Stmt *stmt = *entry;
    if (stmt->assertions)
      enter(planner, (Assertion *)&stmt->assertions[spec],
            stmt->kind == STMT_CHECK || stmt->ensures ? OPEN_INS : CLOSED_INS);
    if (stmt->ensures) plan_loop_ensures(planner, (Assertion *)&stmt->ensures[spec]);
    require_known(planner, stmt->expr);
    require_known(planner, stmt->decreases);
    plan_block(planner, stmt->body, spec);
    plan_block(planner, stmt->otherwise, spec);
  }
  undo_to(planner, before);
}

static void plan_body(Planner *planner, size_t spec) {
  require_known(planner, planner->decl->decreases);
  require_known(planner, planner->decl->value);
  plan_block(planner, planner->decl->body, spec);
}

static void plan_spec(Planner *planner, Spec *spec) {
  Consumption outcome = planner->decl->kind == DECL_EXTERN ? ONLY_PRODUCED : CLOSED_INS;
  enter(planner, &spec->requires, OPEN_INS);
  size_t fixed = planner->trail.count;
  enter(planner, &spec->ensures, outcome);
  undo_to(planner, fixed);
  enter(planner, &spec->fails, outcome);
  undo_to(planner, fixed);
  plan_body(planner, (size_t)(spec - planner->decl->specs.items));
  undo_to(planner, 0);
}

static const Assertion *one_for_each_spec(Decl *decl, const Assertion *assertion) {
  if (!assertion) return NULL;
  Assertion *copies = NEW_ARRAY(Assertion, decl->specs.count);
  for (size_t i = 0; i < decl->specs.count; i++)
    copies[i].expr = i ? for_another_scope(decl, assertion->expr) : assertion->expr;
  return copies;
}

static void copy_assertions_for_each_spec(Decl *decl) {
  EACH (entry, decl->stmts) {
    Stmt *stmt = (Stmt *)*entry;
    stmt->assertions = one_for_each_spec(decl, stmt->assertions);
    stmt->ensures = one_for_each_spec(decl, stmt->ensures);
  }
}

// At first only the parameters, the locals, the result and the variables of quantifiers are known.
static void reset(Planner *planner, Decl *decl) {
  planner->decl = decl;
  planner->variables.count = planner->trail.count = 0;
  EACH (name, decl->slot_names)
    PUSH(&planner->variables, (VariableState){.unknown = **name == '#'});
  EACH (expr, decl->exprs)
    if (is_binder((*expr)->kind)) planner->variables.items[(*expr)->slot].unknown = false;
  for (Slot out = (Slot)decl->ins; out < decl->arity; out++) {
    planner->variables.items[out].unknown = true;
    count_use(planner, out, 1); // needed to the very end of each case
  }
}

// The body, written out once for each specification, must fit in a file.
static bool within_limits(Planner *planner, const Decl *decl) {
  size_t bytes = decl->body.count ? decl->span.end - decl->body.items[0]->span.begin : 0;
  if (decl->specs.count < 2 || decl->specs.count * bytes <= LIMIT_FILE_BYTES) return true;
  refuse(planner->errors, "Limit", decl->name_span,
         "`%s` has too many specifications: a copy of its body for each would pass %u MiB",
         decl->name, LIMIT_FILE_BYTES >> 20);
  return false;
}

void plan_decl(Planner *planner, Decl *decl) {
  if (!within_limits(planner, decl)) return;
  reset(planner, decl);
  if (decl->kind == DECL_PREDICATE) enter(planner, &decl->definition, CLOSED_INS);
  if (decl->specs.count > 1) copy_assertions_for_each_spec(decl);
  EACH (spec, decl->specs) plan_spec(planner, spec);
  if (!decl->specs.count) plan_body(planner, 0);
}
