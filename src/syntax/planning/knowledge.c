// What is known and which conjuncts are left, with a trail to undo changes to either.
#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "syntax/planning/planner.h"

const Expr *first_unknown(Planner *planner, const Expr *expr) {
  planner->effort++;
  if (is_variable(expr)) return planner->variables.items[expr->slot].unknown ? expr : NULL;
  const Expr *unknown = NULL;
  for (size_t i = 0; i < expr->count && !unknown; i++)
    unknown = first_unknown(planner, expr->args[i]);
  return unknown;
}

size_t count_ins(const Planner *planner, const Expr *atom) {
  INVARIANT(atom->kind == EXPR_RESOURCE || atom->kind == EXPR_PREDICATE);
  return atom->kind == EXPR_RESOURCE ? planner->model->resources[atom->index].ins : atom->decl->ins;
}

static uint64_t scramble(uint64_t key) {
  return hash_combine(hash_combine(hash_combine(key, 0x243F6A8885A308D3U), key), 1);
}

// Adds the variable to the fingerprint, or takes it out, if it belongs there as it is now.
static void toggle_variable(Planner *planner, Slot slot) {
  const VariableState *variable = &planner->variables.items[slot];
  if (variable->unknown && variable->uses) planner->fingerprint ^= scramble(2 * (uint64_t)slot);
}

static void set_unknown(Planner *planner, Slot slot, bool unknown) {
  toggle_variable(planner, slot);
  planner->variables.items[slot].unknown = unknown;
  toggle_variable(planner, slot);
}

void count_use(Planner *planner, Slot slot, int change) {
  INVARIANT(change > 0 || planner->variables.items[slot].uses > 0);
  toggle_variable(planner, slot);
  planner->variables.items[slot].uses += (uint32_t)change;
  toggle_variable(planner, slot);
}

void mark_known(Planner *planner, Slot slot) {
  INVARIANT(slot < planner->variables.count);
  set_unknown(planner, slot, false);
  PUSH(&planner->trail, (Change){.kind = CHANGE_LEARN, .slot = slot});
}

static void set_pending(Planner *planner, Conjunct *conjunct, bool pending) {
  int change = pending ? 1 : -1;
  conjunct->taken = !pending;
  planner->pending += (size_t)change;
  planner->fingerprint ^= scramble(2 * (uint64_t)conjunct->expr->id + 1);
  planner->effort += conjunct->end - conjunct->first;
  for (size_t i = conjunct->first; i < conjunct->end; i++) {
    Occurrence occurrence = planner->occurrences.items[i];
    count_use(planner, occurrence.variable->slot, change);
    if (occurrence.role == ROLE_OUT)
      planner->variables.items[occurrence.variable->slot].out_uses += (uint32_t)change;
  }
}

static void add_occurrence(Planner *planner, Conjunct *conjunct, Occurrence occurrence) {
  Watcher **watcher = &planner->variables.items[occurrence.variable->slot].watchers;
  if (!*watcher || (*watcher)->conjunct != conjunct) *watcher = BOX(Watcher, conjunct, 0, *watcher);
  if ((*watcher)->roles & 1U << occurrence.role) return;
  (*watcher)->roles |= 1U << occurrence.role;
  planner->effort += OCCURRENCE_EFFORT;
  PUSH(&planner->occurrences, occurrence);
}

static void add_occurrences(Planner *planner, Conjunct *conjunct, const Expr *expr, Role role) {
  planner->effort++;
  if (is_variable(expr) && planner->variables.items[expr->slot].unknown)
    add_occurrence(planner, conjunct, (Occurrence){expr, role});
  bool atom = expr->kind == EXPR_RESOURCE || expr->kind == EXPR_PREDICATE;
  size_t ins = atom ? count_ins(planner, expr) : expr->count;
  if (expr->kind == EXPR_EQ && role == ROLE_USED) role = ROLE_EQUATED;
  bool iterates = expr->kind == EXPR_EACH;
  for (size_t i = 0; i < expr->count - iterates; i++)
    add_occurrences(planner, conjunct, expr->args[i], i < ins ? role : ROLE_OUT);
  if (iterates)
    EACH (shared, expr->iteration->shared)
      add_occurrences(planner, conjunct, shared->variable, shared->teachable ? ROLE_OUT : role);
}

Conjunct *conjunct_add(Planner *planner, const Expr *expr) {
  Conjunct *conjunct = BOX(Conjunct, .expr = expr, .first = planner->occurrences.count);
  planner->effort += CONJUNCT_EFFORT;
  add_occurrences(planner, conjunct, expr, ROLE_USED);
  conjunct->end = planner->occurrences.count;
  set_pending(planner, conjunct, true);
  PUSH(&planner->trail, (Change){.kind = CHANGE_ADD, .conjunct = conjunct});
  return conjunct;
}

static void conjunct_remove(Planner *planner, Conjunct *conjunct) {
  INVARIANT(!conjunct->taken && conjunct->end == planner->occurrences.count);
  set_pending(planner, conjunct, false);
  while (planner->occurrences.count > conjunct->first) {
    Slot slot = planner->occurrences.items[--planner->occurrences.count].variable->slot;
    Watcher **watchers = &planner->variables.items[slot].watchers;
    if (*watchers && (*watchers)->conjunct == conjunct) *watchers = (*watchers)->next;
  }
}

void conjunct_take(Planner *planner, Conjunct *conjunct) {
  INVARIANT(!conjunct->taken && planner->pending > 0);
  planner->effort += CONJUNCT_EFFORT;
  set_pending(planner, conjunct, false);
  PUSH(&planner->trail, (Change){.kind = CHANGE_TAKE, .conjunct = conjunct});
}

void undo_to(Planner *planner, size_t trail_length) {
  INVARIANT(trail_length <= planner->trail.count);
  while (planner->trail.count > trail_length) {
    Change change = planner->trail.items[--planner->trail.count];
    switch (change.kind) {
    case CHANGE_LEARN: set_unknown(planner, change.slot, true); break;
    case CHANGE_ADD: conjunct_remove(planner, change.conjunct); break;
    case CHANGE_TAKE: set_pending(planner, change.conjunct, true); break;
    }
  }
}

const char *known_variable_hint(const Planner *planner, Symbol name) {
  const Decl *decl = planner->decl;
  Symbol plain = intern(name + 1);
  Words known = {0};
  for (Slot slot = 0; slot < decl->slot_names.count; slot++) {
    Symbol other = decl->slot_names.items[slot];
    if (other == plain && slot < decl->arity) return format("; did you mean `%s`?", plain);
    if (*other == '#' && other != name && !planner->variables.items[slot].unknown)
      PUSH(&known, other);
  }
  // Among names of one letter, any is a near miss of any other.
  return plain[1] ? suggestion(name, known) : "";
}
