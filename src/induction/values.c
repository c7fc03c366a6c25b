#include "induction/values.h"

#include "engine/commands/triple.h"

static bool is_parameter(const Expr *expr, size_t slot) {
  return expr->kind == EXPR_VARIABLE && expr->slot == slot;
}

// What a recursive call of the function passes at a position: `tail(xs)` or `n - k`; or NULL.
static const Expr *descent_at(const Decl *function, size_t position) {
  EACH (each, function->exprs) {
    if ((*each)->kind != EXPR_PURE_CALL || (*each)->decl != function) continue;
    const Expr *arg = (*each)->args[position];
    if ((arg->kind == EXPR_TAIL || arg->kind == EXPR_SUB) && is_parameter(arg->args[0], position))
      return arg;
  }
  return NULL;
}

static const Expr *descent_of(const Decl *lemma, size_t slot) {
  EACH (each, lemma->exprs)
    for (size_t i = 0; (*each)->kind == EXPR_PURE_CALL && i < (*each)->count; i++) {
      const Expr *descent =
          is_parameter((*each)->args[i], slot) ? descent_at((*each)->decl, i) : NULL;
      if (descent) return descent;
    }
  return NULL;
}

static const char *clause_text(const Assertion *clause) {
  Conjuncts conjuncts = conjuncts_of(clause->expr);
  Phrases parts = {0};
  EACH (each, conjuncts) PUSH(&parts, (*each)->kind == EXPR_EMP ? "emp" : span_text((*each)->span));
  return phrases_joined(parts, " ** ");
}

static const char *lemma_text(const Program *program, const Decl *decl, size_t slot, bool list) {
  const char *subject = decl->slot_names.items[slot];
  const char *name = unused_decl_name(program, format("%s_by_%s", decl->name, subject));
  Phrases args = {0};
  for (size_t i = 0; i < decl->arity; i++) PUSH(&args, decl->slot_names.items[i]);
  const char *parameters = phrases_joined(args, ", ");
  args.items[slot] = format(list ? "tail(%s)" : "%s - 1", subject);
  const char *test =
      format(list ? "%s is List && %s != []" : "%s is Int && %s > 0", subject, subject);
  return format("lemma %s(%s)\n  requires %s\n  ensures %s\n  decreases %s\n{\n"
                "  if (%s) { apply %s(%s); }\n}\n",
                name, parameters, clause_text(&decl->specs.items[0].requires),
                clause_text(&decl->specs.items[0].ensures), subject, test, name,
                phrases_joined(args, ", "));
}

Phrases value_inductions(const Program *program, const Decl *decl) {
  Phrases lemmas = {0};
  if (decl->kind != DECL_LEMMA || decl->body.count || decl->specs.items[0].ensures.expr->spatial)
    return lemmas;
  for (size_t slot = 0; slot < decl->arity; slot++) {
    const Expr *descent = descent_of(decl, slot);
    if (descent) PUSH(&lemmas, lemma_text(program, decl, slot, descent->kind == EXPR_TAIL));
  }
  return lemmas;
}
