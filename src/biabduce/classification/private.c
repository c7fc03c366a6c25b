#include "biabduce/classification/private.h"

#include "biabduce/classification/chosen.h"
#include "logic/variables.h"

bool is_private(const Model *model, const Decl *function) {
  EACH (expr, function->exprs)
    if ((*expr)->kind == EXPR_ACTION && model->actions[(*expr)->index].role == ACTION_ROLE_PRIVATE)
      return true;
  return false;
}

static bool has_input(const State *state, Map chosen, Term term) {
  MapEntries variables = map_entries(origin_variables(term, NULL));
  EACH (each, variables)
    if (!map_get(chosen, each->key) && !map_get(history_of(state)->origins, each->key)) return true;
  return false;
}

bool depends_on_inputs(const State *state, Term term) {
  return has_input(state, chosen_variables(state), term);
}

// What a path asks of the inputs, latest first.
typedef VEC(const Decision *) Demands;
typedef VEC(Demands) Paths;

static bool finds_not_null(const Decision *decision) {
  Term condition = decision->taken ? term_not(decision->condition) : decision->condition;
  return condition->kind == TERM_IS && condition->tested == TYPE_NULL;
}

// Tests that come before the environment's last choice only lead to the place of that choice, and
// an input that is not null is no particular one.
static Demands demands_of(const State *state) {
  Demands demands = {0};
  Map chosen = chosen_variables(state);
  for (const Decision *each = state->decisions; each; each = each->earlier) {
    if (!has_input(state, chosen, each->condition)) break;
    if (!finds_not_null(each)) PUSH(&demands, each);
  }
  return demands;
}

static const Decision *earliest(Demands demands) { return demands.items[demands.count - 1]; }

// The paths that go on from this side of the condition.
static Paths following(Paths paths, Term condition, bool taken) {
  Paths side = {0};
  EACH (path, paths)
    if (earliest(*path)->condition == condition && earliest(*path)->taken == taken)
      PUSH(&side, (Demands){path->items, path->count - 1, 0});
  return side;
}

// Whether every input can take one of the paths.
static bool take_all_inputs(Paths paths) {
  EACH (path, paths)
    if (!path->count) return true;
  Table tried = {0};
  EACH (path, paths) {
    Term condition = earliest(*path)->condition;
    if (table_get(&tried, condition->id)) continue;
    table_put(&tried, condition->id, condition);
    if (take_all_inputs(following(paths, condition, true)) &&
        take_all_inputs(following(paths, condition, false)))
      return true;
  }
  return false;
}

bool needs_particular_input(const State *path, Term part, States others) {
  if (depends_on_inputs(path, part)) return true;
  Paths paths = {0};
  PUSH(&paths, demands_of(path));
  EACH (other, others) PUSH(&paths, demands_of(*other));
  return !take_all_inputs(paths);
}
