#include "biabduce/classification/definite.h"

#include "biabduce/classification/avoidable.h"
#include "biabduce/classification/chosen.h"
#include "biabduce/classification/driver.h"
#include "engine/assertions/consume.h"
#include "logic/variables.h"

#include <string.h>

// Whether the specification that the path starts from says that it may fail so.
static bool is_declared(Engine *engine, const Ending *ending) {
  const History *history = history_of(ending->exit.state);
  const Spec *spec = history->spec;
  if (!spec || !spec->has_fails || history->abduced) return false;
  Map env = map_put(ending->entry, spec->fails.expr->owner->result_slot, ending->exit.value);
  Matches matches = {0};
  return consume(engine, ending->exit.state, (Demand){.plan = spec->fails.plan, .env = env},
                 EFFORT_BRANCH, false, &matches, &(Mismatch){0});
}

// Only an edge that fixes a number can decide a check.
static bool is_about_types(Term guard) {
  if (guard->kind == TERM_IS) return true;
  bool junction = guard->kind == TERM_NOT || guard->kind == TERM_AND || guard->kind == TERM_OR;
  for (uint32_t i = 0; junction && i < guard->count; i++) junction = is_about_types(guard->args[i]);
  return junction;
}

static bool cannot_pass(const Pc *before, Term guard) {
  return pc_admits(before, term_not(guard), EFFORT_BRANCH) == IMPOSSIBLE;
}

// A check, on the path just before it and on the part of that where it fails.
typedef struct {
  const Pc *before, *after;
  Term guard;
  Table tried; // edges, by id
} FailedCheck;

// The edge of the comparison's outcome, if the check cannot pass there and can fail; else NULL.
static Term deciding_edge(FailedCheck *check, const Comparison *comparison) {
  for (int holds = 0; holds < 2; holds++) {
    Term edge = pc_simplify(check->before, comparison_edge(comparison, holds));
    if (edge->kind == TERM_CONSTANT || table_get(&check->tried, edge->id) ||
        pc_admits(check->after, edge, EFFORT_QUICK) == IMPOSSIBLE ||
        !pc_entails(check->before, comparison_outcome(comparison, holds), EFFORT_BRANCH))
      continue;
    table_put(&check->tried, edge->id, edge);
    if (cannot_pass(pc_assume(check->before, edge), check->guard) &&
        pc_admits(check->after, edge, EFFORT_BRANCH) == POSSIBLE)
      return edge;
  }
  return NULL;
}

// Tries the comparisons of what the check is about, and then those of what that is compared with:
// under `n < m`, an edge that fixes `m` can decide a check of `n`.
static Verdict find_edge(FailedCheck *check, const Comparison *latest) {
  Map variables = origin_variables(check->guard, NULL), earlier = NULL;
  Table seen = {0};
  while (map_count(variables) > map_count(earlier)) {
    earlier = variables;
    for (const Comparison *each = latest; each; each = each->earlier) {
      Term operands = pc_simplify(check->before, LIST_OF(each->left, each->right));
      if (table_get(&seen, (uintptr_t)each) || !mentions_any(operands, earlier)) continue;
      table_put(&seen, (uintptr_t)each, each);
      variables = origin_variables(operands, variables);
      Term edge = deciding_edge(check, each);
      if (edge) return (Verdict){edge, each->key};
    }
  }
  return (Verdict){0};
}

// Where the check cannot pass. `part` picks one path out of several that were merged.
static Verdict forced_on(const Exit *fault, Term part) {
  FailedCheck check = {.before = pc_assume(fault->before, part),
                       .after = pc_assume(fault->state->pc, part)};
  if (!check.before || !check.after) return (Verdict){0};
  check.guard = pc_simplify(check.before, fault->guard);
  if (cannot_pass(check.before, check.guard)) return (Verdict){part, 0};
  if (is_about_types(check.guard)) return (Verdict){0};
  Verdict verdict = find_edge(&check, history_of(fault->state)->comparisons);
  if (verdict.condition) verdict.condition = term_and(part, verdict.condition);
  return verdict;
}

typedef VEC(const Merge *) Merges;

static Term side_of(const Merge *merge, bool taken) {
  return term_and(merge->where, taken ? merge->test : term_not(merge->test));
}

// Settles each merged test, starting from `part` and the way that is `preferred`, so that the fault
// still happens.
static Verdict forced_when_settled(const Exit *fault, Merges merges, Term part, bool preferred) {
  if (pc_admits(fault->state->pc, part, EFFORT_BRANCH) != POSSIBLE) return (Verdict){0};
  const Pc *pc = pc_assume(fault->state->pc, part);
  EACH (merge, merges)
    for (int other = 0; other < 2; other++) {
      Term side = side_of(*merge, preferred != other);
      if (pc_admits(pc, side, EFFORT_BRANCH) != POSSIBLE) continue;
      pc = pc_assume(pc, side);
      part = term_and(part, side);
      break;
    }
  return forced_on(fault, part);
}

// Definiteness is about single paths. Of those that were merged, it tries the ones on which the
// tests that bear on the check go the same way, but for at most one.
static Verdict forced_when_merged(const Exit *fault) {
  Map variables = origin_variables(pc_simplify(fault->before, fault->guard), NULL);
  Merges merges = {0};
  for (const Merge *each = history_of(fault->state)->merges; each; each = each->earlier)
    if (mentions_any(pc_simplify(fault->before, each->test), variables)) PUSH(&merges, each);
  Verdict verdict = {0};
  for (int taken = 0; merges.count && taken < 2 && !verdict.condition; taken++)
    verdict = forced_when_settled(fault, merges, term_bool(true), taken);
  for (size_t i = 0; merges.count > 1 && i < merges.count; i++)
    for (int taken = 0; taken < 2 && !verdict.condition; taken++)
      verdict = forced_when_settled(fault, merges, side_of(merges.items[i], taken), !taken);
  return verdict;
}

Verdict classify(Analysis *analysis, Engine *engine, const Exploration *found,
                 const Ending *ending) {
  const Exit *fault = &ending->exit;
  const History *history = history_of(fault->state);
  if (is_promised(history)) return (Verdict){term_bool(true), 0};
  if (history->adverse || !strcmp(fault->kind, "Fail")) return (Verdict){0};
  Verdict verdict = {driver_condition(analysis, found->role, fault), 0};
  if (!verdict.condition && !history->avoidable && fails_by_choice(engine->model, fault))
    verdict.condition = term_bool(true);
  if (!verdict.condition) {
    verdict = forced_on(fault, term_bool(true));
    if (!verdict.condition && history->merges) verdict = forced_when_merged(fault);
    if (verdict.condition && is_avoidable(analysis, found->function, fault, verdict.edge))
      return (Verdict){0};
  }
  return verdict.condition && is_declared(engine, ending) ? (Verdict){0} : verdict;
}
