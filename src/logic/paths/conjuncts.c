#include "logic/conjuncts.h"

#include "base/tuning.h"
#include "logic/store.h"

static void add_parts(Term term, bool holds, unsigned depth, Terms *parts);

static Term literal(Term term, bool holds) { return holds ? term : term_not(term); }

// The disjunct with the most parts is split, and each part stands with the other disjuncts.
static void add_disjunction(Term term, bool holds, unsigned depth, Terms *parts) {
  Terms most = {0};
  size_t chosen = 0;
  for (size_t i = 0; i < term->count; i++) {
    Terms own = {0};
    add_parts(term->args[i], holds, depth, &own);
    if (own.count > most.count) most = own, chosen = i;
  }
  Term others = term_bool(false);
  for (size_t i = 0; i < term->count; i++)
    if (i != chosen) others = term_or(others, literal(term->args[i], holds));
  EACH (part, most) PUSH(parts, term_or(others, *part));
}

static void add_conditional(Term term, bool holds, unsigned depth, Terms *parts) {
  for (size_t side = 1; side <= 2; side++) {
    Terms own = {0};
    add_parts(term->args[side], holds, depth, &own);
    EACH (part, own) PUSH(parts, term_implies(literal(term->args[0], side == 1), *part));
  }
}

static void add_universal(Term forall, unsigned depth, Terms *parts) {
  Term index = term_fresh(TYPE_INT, "i");
  Terms own = {0};
  add_parts(term_open(forall, index), true, depth, &own);
  EACH (part, own) PUSH(parts, term_forall(index, forall->args[0], forall->args[1], *part));
}

// Of the term if it `holds`, and otherwise of its negation.
static void add_parts(Term term, bool holds, unsigned depth, Terms *parts) {
  bool opens = depth && parts->count <= GOAL_PARTS && node_of(term)->size <= BRANCH_NODES;
  if (term->kind == TERM_NOT) {
    add_parts(term->args[0], !holds, depth, parts);
  } else if (opens && term->kind == (holds ? TERM_AND : TERM_OR)) {
    for (size_t i = 0; i < term->count; i++) add_parts(term->args[i], holds, depth - 1, parts);
  } else if (opens && term->kind == (holds ? TERM_OR : TERM_AND)) {
    add_disjunction(term, holds, depth - 1, parts);
  } else if (opens && term->kind == TERM_ITE && term->type == TYPE_BOOL) {
    add_conditional(term, holds, depth - 1, parts);
  } else if (opens && holds && term->kind == TERM_FORALL) {
    add_universal(term, depth - 1, parts);
  } else {
    PUSH(parts, literal(term, holds));
  }
}

Terms goal_conjuncts(Term goal) {
  Terms parts = {0};
  add_parts(goal, true, GOAL_DEPTH, &parts);
  if (parts.count > 1 && parts.count <= GOAL_PARTS) return parts;
  parts.count = 0;
  PUSH(&parts, goal);
  return parts;
}
