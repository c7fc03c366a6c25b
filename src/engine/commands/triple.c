#include "engine/commands/triple.h"

#include <string.h>

Conjuncts conjuncts_of(const Expr *assertion) {
  Conjuncts all = {0};
  if (assertion->kind != EXPR_STAR) PUSH(&all, assertion);
  for (size_t i = 0; assertion->kind == EXPR_STAR && i < assertion->count; i++)
    PUSH(&all, assertion->args[i]);
  return all;
}

const Expr *hidden_state(const Expr *precondition) {
  ExprKind kind = precondition->kind;
  if (kind == EXPR_EXISTS || kind == EXPR_CASES || kind == EXPR_ANYHEAP) return precondition;
  const Iteration *iteration = precondition->iteration;
  if (iteration && iteration->body.binds.count > iteration->taught.count) return precondition;
  const Expr *found = NULL;
  for (size_t i = 0; precondition->spatial && !found && i < precondition->count; i++)
    found = hidden_state(precondition->args[i]);
  return found;
}

static size_t uses(const Expr *expr, Slot slot) {
  size_t count = expr->kind == EXPR_LOGICAL && expr->slot == slot;
  for (size_t i = 0; i < expr->count; i++) count += uses(expr->args[i], slot);
  return count;
}

// The value that the conjunct gives the mark. A variable that is named anywhere else is no mark.
static const Value *mark_value(const Assertion *post, const Expr *conjunct, const char *mark,
                               Type type) {
  for (size_t side = 0; conjunct->kind == EXPR_EQ && side < 2; side++) {
    const Expr *variable = conjunct->args[side], *literal = conjunct->args[!side];
    if (variable->kind != EXPR_LOGICAL || strcmp(variable->name, mark) != 0 ||
        literal->kind != EXPR_LITERAL || literal->value.type != type)
      continue;
    EACH (slot, post->binds)
      if (*slot == variable->slot && uses(post->expr, *slot) == 1) return &literal->value;
  }
  return NULL;
}

// The check is the facts that follow the kind.
static void read_marks(const Assertion *assertion, Postcondition *post) {
  Conjuncts all = conjuncts_of(assertion->expr);
  EACH (each, all) {
    const Value *kind = mark_value(assertion, *each, MARK_KIND, TYPE_STR);
    const Value *reported = mark_value(assertion, *each, MARK_REPORTED, TYPE_BOOL);
    const Value *adverse = mark_value(assertion, *each, MARK_ADVERSE, TYPE_BOOL);
    if (kind && post->outcome == OUTCOME_ERROR) post->kind = kind->string;
    if (reported) post->reported = reported->boolean;
    if (adverse) post->adverse = adverse->boolean;
    if (kind || reported || adverse) continue;
    PUSH(post->kind && !(*each)->spatial ? &post->check : &post->conjuncts, *each);
  }
}

static Postcondition postcondition(const Assertion *assertion, Outcome outcome, Mode mode) {
  Postcondition post = {.outcome = outcome, .binds = assertion->binds};
  if (mode == MODE_UX)
    read_marks(assertion, &post);
  else
    PUSH(&post.conjuncts, assertion->expr);
  return post;
}

static bool holds_in(const Spec *spec, Mode mode) {
  if (mode == MODE_OX) return spec->kind != SPEC_UNDER;
  return spec->kind != SPEC_PLAIN && !hidden_state(spec->requires.expr);
}

Triples specified_triples(const Decl *function, Mode mode) {
  Triples triples = {0};
  EACH (spec, function->specs) {
    if (!holds_in(spec, mode)) continue;
    Triple triple = {.pre = spec->requires.plan, .binds = spec->requires.binds};
    triple.posts[triple.post_count++] = postcondition(&spec->ensures, OUTCOME_OK, mode);
    if (spec->has_fails)
      triple.posts[triple.post_count++] = postcondition(&spec->fails, OUTCOME_ERROR, mode);
    PUSH(&triples, triple);
  }
  return triples;
}
