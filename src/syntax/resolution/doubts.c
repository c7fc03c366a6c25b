#include "syntax/resolution/doubts.h"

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

// The first use of the variable in `expr`, or NULL. A parameter is also used by its `old`.
static const Expr *use_of(const Expr *expr, Slot slot) {
  if (expr->kind >= EXPR_VARIABLE && expr->kind <= EXPR_OLD)
    return expr->slot == slot ? expr : NULL;
  const Expr *use = NULL;
  for (size_t i = 0; !use && i < expr->count; i++) use = use_of(expr->args[i], slot);
  return use;
}

// Whether a conjunct shows that the two are meant to differ: it names both, or, in a precondition,
// reads `logical` from memory, as `p |-> #v` does beside a new value `v`.
static bool tells_apart(const Expr *expr, Slot logical, Slot parameter, bool reads) {
  if (expr->kind != EXPR_STAR && expr->kind != EXPR_CASES)
    return use_of(expr, logical) && (use_of(expr, parameter) || (reads && expr->spatial));
  for (size_t i = 0; i < expr->count; i++)
    if (tells_apart(expr->args[i], logical, parameter, reads)) return true;
  return false;
}

static void doubt_names(const Decl *decl, const Assertion *clause, bool reads,
                        Diagnostics *diagnostics) {
  EACH (slot, clause->binds) {
    Symbol name = decl->slot_names.items[*slot];
    Slot parameter = 0;
    while (parameter < decl->arity && strcmp(decl->slot_names.items[parameter], name + 1) != 0)
      parameter++;
    const Expr *use = parameter < decl->arity ? use_of(clause->expr, *slot) : NULL;
    if (!use || tells_apart(clause->expr, *slot, parameter, reads)) continue;
    warn(diagnostics, use->span,
         format("`%s` is a new logical variable, and has nothing to do with the parameter `%s`; "
                "write `%s` for that, or choose another name",
                name, name + 1, name + 1),
         replacement(use->span, name + 1));
  }
}

void warn_of_doubts(const Program *program, Diagnostics *diagnostics) {
  EACH (each, program->decls) {
    const Decl *decl = *each;
    if (decl->span.source != program->sources.items[0]) continue;
    EACH (spec, decl->specs) {
      if (spec->kind != SPEC_PLAIN) continue; // `biabduce` names what it writes after parameters
      doubt_names(decl, &spec->requires, true, diagnostics);
      doubt_names(decl, &spec->ensures, false, diagnostics);
      doubt_names(decl, &spec->fails, false, diagnostics);
    }
    EACH (expr, decl->exprs)
      if ((*expr)->kind == EXPR_RESOURCE && (*expr)->count > 1) doubt_cell(*expr, diagnostics);
  }
}
