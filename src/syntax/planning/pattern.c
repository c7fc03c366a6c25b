// Reads the operands of one conjunct as patterns, given what is known.
#include "base/region.h"
#include "syntax/planning/planner.h"
#include "syntax/resolution/resolve.h"

typedef struct {
  Planner *planner;
  const Expr *conjunct;
  Fit fit;
} Matcher;

// Throughout, a NULL `pattern` only asks whether there is one.
static bool match(const Matcher *matcher, const Expr *expr, Pattern *pattern);

static bool is_known(const Matcher *matcher, const Expr *expr) {
  return !first_unknown(matcher->planner, expr);
}

// Binds a new variable in the place of `expr`, and leaves the equation between them for later.
static void set_aside(const Matcher *matcher, const Expr *expr, Pattern *pattern) {
  if (!pattern) return;
  Planner *planner = matcher->planner;
  Expr *variable = expr_new(EXPR_LOGICAL, expr->span, 0, NULL);
  variable->name = intern(format("#_%zu", planner->decl->slot_names.count));
  variable->slot = decl_add_slot(planner->decl, variable->name);
  PUSH(&planner->variables, (VariableState){0});
  PUSH(&planner->assertion->binds, variable->slot);
  Expr *equation =
      expr_new(EXPR_EQ, matcher->conjunct->span, 2, (Expr *[]){variable, (Expr *)expr});
  decl_add_expr(planner->decl, variable);
  decl_add_expr(planner->decl, equation);
  PUSH(&planner->residue, equation);
  *pattern = (Pattern){.kind = PATTERN_BIND, .slot = variable->slot, .expr = variable};
}

static bool match_parts(const Matcher *matcher, const Expr *expr, Pattern *pattern) {
  PatternKind kind = expr->kind == EXPR_LIST ? PATTERN_LIST : PATTERN_CONS;
  Pattern *parts = pattern ? NEW_ARRAY(Pattern, expr->count) : NULL;
  if (pattern)
    *pattern = (Pattern){.kind = kind, .expr = expr, .parts = parts, .count = expr->count};
  for (size_t i = 0; i < expr->count; i++)
    if (!match(matcher, expr->args[i], parts ? &parts[i] : NULL)) return false;
  return true;
}

// The kind of pattern that `expr` is when its operand `known` is known, or PATTERN_KNOWN for none.
static PatternKind inverse(const Expr *expr, size_t known) {
  switch (expr->kind) {
  case EXPR_CONCAT: return known ? PATTERN_BEFORE : PATTERN_AFTER;
  case EXPR_ADD: return PATTERN_PLUS;
  case EXPR_SUB: return known ? PATTERN_MINUS : PATTERN_KNOWN;
  default: return PATTERN_KNOWN;
  }
}

static bool match_unknown(const Matcher *matcher, const Expr *expr, Pattern *pattern) {
  if (is_variable(expr)) {
    mark_known(matcher->planner, expr->slot);
    if (pattern) *pattern = (Pattern){.kind = PATTERN_BIND, .slot = expr->slot, .expr = expr};
    return true;
  }
  if (expr->kind == EXPR_LIST || expr->kind == EXPR_CONS)
    return match_parts(matcher, expr, pattern);
  for (size_t known = 2; known--;) {
    if (inverse(expr, known) == PATTERN_KNOWN || !is_known(matcher, expr->args[known])) continue;
    Pattern *part = pattern ? NEW(Pattern) : NULL;
    if (pattern)
      *pattern = (Pattern){
          .kind = inverse(expr, known), .expr = expr->args[known], .parts = part, .count = 1};
    return match_unknown(matcher, expr->args[1 - known], part);
  }
  if (matcher->fit == FIT_EXACT) return false;
  set_aside(matcher, expr, pattern);
  return true;
}

static bool match(const Matcher *matcher, const Expr *expr, Pattern *pattern) {
  if (!is_known(matcher, expr)) return match_unknown(matcher, expr, pattern);
  if (pattern) *pattern = (Pattern){.kind = PATTERN_KNOWN, .expr = expr};
  return true;
}

static bool match_equation(const Matcher *matcher, Plan *step) {
  Expr *const *sides = matcher->conjunct->args;
  size_t known = is_known(matcher, sides[0]) ? 0 : 1;
  if (known && !is_known(matcher, sides[1])) return false;
  Pattern *pattern = step ? NEW(Pattern) : NULL;
  if (step) *step = (Plan){.kind = PLAN_EQUATION, .known = sides[known], .patterns = pattern};
  return match(matcher, sides[1 - known], pattern);
}

static bool may_be_open(const Matcher *matcher, size_t position) {
  const Expr *atom = matcher->conjunct;
  if (matcher->fit != FIT_OPEN) return false;
  if (atom->kind == EXPR_PREDICATE) return position > 0;
  const Resource *resource = &matcher->planner->model->resources[atom->index];
  return resource->fractional && position + 1 == resource->ins;
}

// A PATTERN_KNOWN in is known before the match: one that needs an open in is set aside.
static bool match_ins(const Matcher *matcher, size_t ins, Pattern *patterns) {
  Expr *const *args = matcher->conjunct->args;
  for (size_t i = 0; i < ins; i++) {
    if (!is_known(matcher, args[i]) && !may_be_open(matcher, i)) return false;
    if (patterns && is_known(matcher, args[i]))
      patterns[i] = (Pattern){.kind = PATTERN_KNOWN, .expr = args[i]};
  }
  if (matcher->fit != FIT_OPEN) return true;
  for (size_t i = 0; i < ins; i++)
    if (is_variable(args[i]) && !is_known(matcher, args[i]))
      match(matcher, args[i], patterns ? &patterns[i] : NULL);
  for (size_t i = 0; i < ins; i++) {
    if (!is_known(matcher, args[i])) return false;
    if (patterns && !patterns[i].expr) set_aside(matcher, args[i], &patterns[i]);
  }
  return true;
}

static bool match_atom(const Matcher *matcher, Plan *step) {
  const Expr *atom = matcher->conjunct;
  Pattern *patterns = step ? NEW_ARRAY(Pattern, atom->count) : NULL;
  if (step)
    *step = (Plan){.kind = atom->kind == EXPR_RESOURCE ? PLAN_RESOURCE : PLAN_PREDICATE,
                   .patterns = patterns};
  size_t ins = count_ins(matcher->planner, atom);
  if (!match_ins(matcher, ins, patterns)) return false;
  for (size_t i = ins; i < atom->count; i++)
    if (!match(matcher, atom->args[i], patterns ? &patterns[i] : NULL)) return false;
  return true;
}

bool match_conjunct(Planner *planner, const Expr *conjunct, Fit fit, Plan *step) {
  Matcher matcher = {planner, conjunct, fit};
  size_t before = planner->trail.count;
  bool matches =
      conjunct->kind == EXPR_EQ ? match_equation(&matcher, step) : match_atom(&matcher, step);
  // To set parts aside is progress only if the rest teaches something.
  return matches && (fit == FIT_EXACT || planner->trail.count > before);
}
