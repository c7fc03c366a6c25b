#include "syntax/resolution/doubts.h"

#include "base/region.h"
#include "base/table.h"
#include "base/text.h"
#include "syntax/errors.h"

#include <string.h>

static void warn(Diagnostics *diagnostics, Span span, const char *message, const QuickFix *fix) {
  PUSH(diagnostics, (Diagnostic){SEVERITY_WARNING, "Misleading", span, message, fix});
}

static bool is_comparison(const Expr *expr) {
  return (expr->kind >= EXPR_EQ && expr->kind <= EXPR_GE) || expr->kind == EXPR_IS ||
         expr->kind == EXPR_IN;
}

// The `&&` or `||` nearest to the arrow, or else such a `*` in a comparison; or NULL. `operand`
// stands on one side of `|->`, and its own operand at the index `side` is the one that touches the
// arrow.
static const Expr *false_joint(const Expr *operand, size_t side) {
  const Expr *joint = NULL;
  bool compares = false;
  while (operand->count > side) {
    compares |= is_comparison(operand);
    bool has_connective = joint && joint->kind != EXPR_MUL;
    if (operand->kind == EXPR_AND || operand->kind == EXPR_OR ||
        (operand->kind == EXPR_MUL && compares && !has_connective))
      joint = operand;
    const Expr *inner = operand->args[side];
    if (side ? inner->span.end != operand->span.end : inner->span.begin != operand->span.begin)
      break;
    operand = inner;
  }
  return joint;
}

// Past the comment or the string that starts at `at`; or else past one byte.
static const char *step_over(const char *at) {
  if (!strncmp(at, "//", 2)) return strchrnul(at, '\n');
  if (!strncmp(at, "/*", 2) && strstr(at + 2, "*/")) return strstr(at + 2, "*/") + 2;
  if (*at != '"') return at + 1;
  for (at++; *at && *at != '"'; at++) at += at[0] == '\\' && at[1];
  return at + (*at != 0);
}

Span last_sign(Span within, const char *sign) {
  const char *text = within.source->text;
  uint32_t length = (uint32_t)strlen(sign);
  Span found = {0};
  for (uint32_t at = within.begin; at + length <= within.end;
       at = (uint32_t)(step_over(text + at) - text))
    if (!strncmp(text + at, sign, length)) found = (Span){within.source, at, at + length};
  return found;
}

Span sign_of(const Expr *binary, const char *sign) {
  return last_sign(
      (Span){binary->span.source, binary->args[0]->span.end, binary->args[1]->span.begin}, sign);
}

static void doubt_operand(const Expr *operand, size_t side, Diagnostics *diagnostics) {
  const Expr *joint = false_joint(operand, side);
  if (!joint) return;
  const char *sign = joint->kind == EXPR_AND ? "&&" : joint->kind == EXPR_OR ? "||" : "*";
  const char *meant = joint->kind == EXPR_OR ? "\\/" : "**";
  Span at = sign_of(joint, sign);
  if (!at.source) return;
  warn(diagnostics, at,
       format("`%s` binds tighter than `|->`, so the %s of this cell is all of `%s`; join "
              "assertions with `%s`, or add brackets",
              sign, side ? "address" : "value", excerpt(operand->span), meant),
       replacement(at, meant));
}

// An operand that is in brackets, or in `Name(…)`, does not reach the end of the resource.
static void doubt_cell(const Expr *cell, Diagnostics *diagnostics) {
  const Expr *address = cell->args[0], *value = cell->args[cell->count - 1];
  if (address->span.begin == cell->span.begin) doubt_operand(address, 1, diagnostics);
  if (value->span.end == cell->span.end) doubt_operand(value, 0, diagnostics);
}

// What one clause does with a variable.
typedef struct {
  const Expr *first_use;
  const Expr *conjunct; // the latest that uses it
  const Symbol *twin;   // for `#v`, the entry of the parameter `v` among the names of the slots
  bool told_apart;      // from that parameter
} Use;

typedef struct {
  const Symbol *names;
  Use *uses; // by slot
  bool reads;
} Clause;

// A parameter is also used by its `old`.
static bool is_variable(const Expr *expr) {
  return expr->kind >= EXPR_VARIABLE && expr->kind <= EXPR_OLD;
}

static void note_uses(const Clause *clause, const Expr *conjunct, const Expr *expr) {
  if (is_variable(expr)) {
    Use *use = &clause->uses[expr->slot];
    if (!use->first_use) use->first_use = expr;
    use->conjunct = conjunct;
    return;
  }
  for (size_t i = 0; i < expr->count; i++) note_uses(clause, conjunct, expr->args[i]);
}

// A conjunct shows that the two are meant to differ if it names both, or, in a precondition, reads
// the logical one from memory, as `p |-> #v` does beside a new value `v`.
static void tell_apart(const Clause *clause, const Expr *conjunct, const Expr *expr) {
  if (is_variable(expr)) {
    Use *use = &clause->uses[expr->slot];
    use->told_apart |= use->twin && (clause->uses[use->twin - clause->names].conjunct == conjunct ||
                                     (clause->reads && conjunct->spatial));
    return;
  }
  for (size_t i = 0; i < expr->count; i++) tell_apart(clause, conjunct, expr->args[i]);
}

static void read_conjuncts(const Clause *clause, const Expr *expr) {
  if (expr->kind == EXPR_STAR || expr->kind == EXPR_CASES) {
    for (size_t i = 0; i < expr->count; i++) read_conjuncts(clause, expr->args[i]);
    return;
  }
  note_uses(clause, expr, expr);
  tell_apart(clause, expr, expr);
}

// It has no `uses` unless the assertion binds the twin of a parameter.
static Clause with_twins(const Decl *decl, const Table *parameters, const Assertion *assertion) {
  Clause clause = {.names = decl->slot_names.items};
  EACH (slot, assertion->binds) {
    const Symbol *twin = table_get(parameters, (uintptr_t)intern(clause.names[*slot] + 1));
    if (!twin) continue;
    if (!clause.uses) clause.uses = NEW_ARRAY(Use, decl->slot_names.count);
    clause.uses[*slot].twin = twin;
  }
  return clause;
}

static void doubt_names(const Decl *decl, const Table *parameters, const Assertion *assertion,
                        bool reads, Diagnostics *diagnostics) {
  Clause clause = with_twins(decl, parameters, assertion);
  if (!clause.uses) return;
  clause.reads = reads;
  read_conjuncts(&clause, assertion->expr);
  EACH (slot, assertion->binds) {
    Use use = clause.uses[*slot];
    if (!use.twin || !use.first_use || use.told_apart) continue;
    warn(diagnostics, use.first_use->span,
         format("`%s` is a new logical variable, and has nothing to do with the parameter `%s`; "
                "write `%s` for that, or choose another name",
                clause.names[*slot], *use.twin, *use.twin),
         replacement(use.first_use->span, *use.twin));
  }
}

static void doubt_specs(const Decl *decl, Diagnostics *diagnostics) {
  Table parameters = {0};
  for (Slot slot = 0; decl->specs.count && slot < decl->arity; slot++)
    table_put(&parameters, (uintptr_t)decl->slot_names.items[slot], &decl->slot_names.items[slot]);
  EACH (spec, decl->specs) {
    if (spec->kind != SPEC_PLAIN) continue; // `biabduce` names what it writes after parameters
    doubt_names(decl, &parameters, &spec->requires, true, diagnostics);
    doubt_names(decl, &parameters, &spec->ensures, false, diagnostics);
    doubt_names(decl, &parameters, &spec->fails, false, diagnostics);
  }
}

void warn_of_doubts(const Program *program, Diagnostics *diagnostics) {
  EACH (each, program->decls) {
    const Decl *decl = *each;
    if (decl->span.source != program->sources.items[0]) continue;
    doubt_specs(decl, diagnostics);
    EACH (expr, decl->exprs)
      if ((*expr)->kind == EXPR_RESOURCE && (*expr)->count > 1) doubt_cell(*expr, diagnostics);
  }
}
