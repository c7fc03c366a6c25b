#include "audit.h"

#include "base/region.h"
#include "base/text.h"
#include "syntax/planning/conditions.h"

enum { STEPS_PER_PLAN = 2000 }; // plans share their tails, so paths can be too many to follow

typedef struct Premises {
  Premise latest;
  const struct Premises *earlier;
} Premises;

// One path through a plan.
typedef struct {
  bool *known;     // by slot
  unsigned *taken; // by expression: 0, or 1 more than the branch that was chosen
  bool after_anyheap;
  const Premises *premises;
} Path;

typedef struct {
  const Model *model;
  const Decl *decl;
  const Assertion *assertion;
  bool open_ins;
  size_t steps_left;
  const char *fault;
} Audit;

static void demand(Audit *audit, bool holds, const char *promise) {
  if (!holds && !audit->fault) audit->fault = format("%s: %s", audit->decl->name, promise);
}

static bool is_known(const Path *path, const Expr *expr) {
  if ((expr->kind == EXPR_LOGICAL || expr->kind == EXPR_VARIABLE) && !path->known[expr->slot])
    return false;
  for (size_t i = 0; i < expr->count; i++)
    if (!is_known(path, expr->args[i])) return false;
  return true;
}

static void follow_pattern(Audit *audit, Path *path, const Pattern *pattern) {
  if (pattern->kind == PATTERN_BIND) {
    demand(audit, !path->known[pattern->slot], "a pattern binds only what is unknown");
    path->known[pattern->slot] = true;
  } else if (pattern->kind != PATTERN_LIST && pattern->kind != PATTERN_CONS) {
    demand(audit, is_known(path, pattern->expr), "a pattern's expression is known");
  }
  for (size_t i = 0; i < pattern->count; i++) follow_pattern(audit, path, &pattern->parts[i]);
}

static void follow_atom(Audit *audit, Path *path, const Plan *step) {
  const Expr *atom = step->conjunct;
  size_t ins =
      step->kind == PLAN_RESOURCE ? audit->model->resources[atom->index].ins : atom->decl->ins;
  demand(audit, !path->after_anyheap, "`anyheap` is last");
  for (size_t i = 0; i < ins; i++) {
    const Pattern *in = &step->patterns[i];
    if (in->kind == PATTERN_KNOWN)
      demand(audit, is_known(path, in->expr), "an in is known beforehand");
    else
      demand(audit, in->kind == PATTERN_BIND && audit->open_ins && i > 0, "only some ins are open");
  }
  for (size_t i = 0; i < atom->count; i++) follow_pattern(audit, path, &step->patterns[i]);
}

static bool is_covered(const Path *path, const Expr *expr) {
  unsigned taken = path->taken[expr->id];
  if (taken > 1) {
    size_t operand = taken - 2 + (expr->kind != EXPR_CASES);
    return operand == expr->count || is_covered(path, expr->args[operand]);
  }
  if (taken) return true;
  const Expr *rest = NULL;
  for (const Premises *each = path->premises; each; each = each->earlier)
    if (premise_decides(each->latest, expr, &rest) && (!rest || is_covered(path, rest)))
      return true;
  bool covered = expr->kind == EXPR_STAR || expr->kind == EXPR_AND || expr->kind == EXPR_EXISTS ||
                 expr->kind == EXPR_EMP;
  for (size_t i = 0; covered && i < expr->count; i++) covered = is_covered(path, expr->args[i]);
  return covered;
}

static void follow(Audit *audit, Path path, const Plan *step);

static void follow_branches(Audit *audit, const Path *path, const Plan *step) {
  for (size_t i = 0; i < step->branch_count && audit->steps_left; i++) {
    Path branch = {duplicate(path->known, audit->decl->slot_names.count),
                   duplicate(path->taken, audit->decl->exprs.count * sizeof(unsigned)),
                   path->after_anyheap,
                   BOX(Premises, branch_premise(step->conjunct, i), path->premises)};
    branch.taken[step->conjunct->id] = (unsigned)i + 2;
    follow(audit, branch, step->branches[i]);
  }
}

// A member is an assertion of its own, which owes none of the outs.
static void follow_each(Audit *audit, Path *path, const Expr *each) {
  const Iteration *iteration = each->iteration;
  const Assertion *outer = audit->assertion;
  for (size_t i = 0; i + 1 < each->count; i++)
    demand(audit, is_known(path, each->args[i]), "the domain of an `each` is known");
  Path member = {duplicate(path->known, audit->decl->slot_names.count),
                 NEW_ARRAY(unsigned, audit->decl->exprs.count), path->after_anyheap, NULL};
  for (size_t slot = 0; slot < audit->decl->arity; slot++) member.known[slot] = true;
  EACH (slot, iteration->body.binds) member.known[*slot] = false;
  audit->assertion = &iteration->body;
  follow(audit, member, iteration->body.plan);
  audit->assertion = outer;
  EACH (taught, iteration->taught) path->known[taught->variable->slot] = true;
  EACH (shared, iteration->shared)
    demand(audit, is_known(path, shared->variable), "what members share is known or taught");
}

static void follow(Audit *audit, Path path, const Plan *step) {
  audit->steps_left -= audit->steps_left > 0;
  for (; step; step = step->next) {
    demand(audit, !path.taken[step->conjunct->id]++, "a conjunct is consumed once");
    if (step->known) demand(audit, is_known(&path, step->known), "`known` is known");
    switch (step->kind) {
    case PLAN_PURE:
      demand(audit, !step->conjunct->spatial && is_known(&path, step->conjunct),
             "a pure step is known");
      break;
    case PLAN_EQUATION: follow_pattern(audit, &path, step->patterns); break;
    case PLAN_RESOURCE:
    case PLAN_PREDICATE: follow_atom(audit, &path, step); break;
    case PLAN_EACH: follow_each(audit, &path, step->conjunct); break;
    case PLAN_ANYHEAP: path.after_anyheap = true; break;
    case PLAN_IF:
    case PLAN_CASES: follow_branches(audit, &path, step); return;
    }
  }
  demand(audit, is_covered(&path, audit->assertion->expr), "every conjunct is consumed");
  for (size_t slot = 0; slot < audit->decl->arity; slot++)
    demand(audit, path.known[slot], "every out is learned");
}

static void audit_plan(Audit *audit, const Assertion *assertion, bool open_ins) {
  const Decl *decl = audit->decl;
  if (audit->fault) return;
  RegionMark mark = region_mark();
  Path path = {NEW_ARRAY(bool, decl->slot_names.count), NEW_ARRAY(unsigned, decl->exprs.count),
               false, NULL};
  for (size_t slot = 0; slot < decl->slot_names.count; slot++)
    path.known[slot] = slot < decl->ins || slot >= decl->arity;
  EACH (slot, assertion->binds) path.known[*slot] = false;
  audit->assertion = assertion;
  audit->open_ins = open_ins;
  audit->steps_left = STEPS_PER_PLAN;
  follow(audit, path, assertion->plan);
  if (!audit->fault) region_release(mark);
}

static void audit_plans(Audit *audit) {
  const Decl *decl = audit->decl;
  if (decl->kind == DECL_PREDICATE) audit_plan(audit, &decl->definition, false);
  EACH (spec, decl->specs) {
    audit_plan(audit, &spec->requires, true);
    if (decl->kind == DECL_EXTERN) continue;
    audit_plan(audit, &spec->ensures, false);
    audit_plan(audit, &spec->fails, false);
  }
  EACH (stmt, decl->stmts)
    for (size_t i = 0; (*stmt)->assertions && (i == 0 || i < decl->specs.count); i++)
      audit_plan(audit, &(*stmt)->assertions[i], (*stmt)->kind == STMT_CHECK);
}

static void audit_tree(Audit *audit) {
  const Decl *decl = audit->decl;
  for (size_t i = 0; i < decl->exprs.count; i++) {
    const Expr *expr = decl->exprs.items[i];
    demand(audit, expr->id == i && expr->owner == decl, "an expression knows its place");
    demand(audit, expr->kind != EXPR_NAMED && expr->slot < decl->slot_names.count,
           "names are resolved");
    demand(audit, expr->span.begin <= expr->span.end && expr->span.end <= expr->span.source->length,
           "spans are in range");
    if (expr->decl)
      demand(audit, expr->decl->group->index <= decl->group->index, "callees come first");
    for (size_t j = 0; j < expr->count; j++) {
      bool flat = expr->kind == EXPR_STAR || expr->kind == EXPR_CASES;
      demand(audit, expr->args[j]->owner == decl && !(flat && expr->args[j]->kind == expr->kind),
             "operands are checked and flat");
    }
  }
  for (size_t i = 0; i < decl->stmts.count; i++) {
    demand(audit, decl->stmts.items[i]->id == i, "a statement knows its place");
    EACH (slot, decl->stmts.items[i]->targets)
      demand(audit, *slot != decl->result_slot && *decl->slot_names.items[*slot] != '#',
             "targets are program variables");
  }
}

const char *audit_program(const Program *program) {
  Audit audit = {.model = program->model};
  EACH (decl, program->decls) {
    audit.decl = *decl;
    audit_tree(&audit);
    audit_plans(&audit);
  }
  return audit.fault;
}
