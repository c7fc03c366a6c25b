#include "biabduce/classification/demands.h"

#include "biabduce/classification/chosen.h"
#include "logic/variables.h"

bool has_input(const State *state, Map chosen, Term term) {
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

static Demands demands_of(const Asking *asking, const State *state) {
  Demands demands = {0};
  Map chosen = chosen_variables(state);
  for (const Decision *each = state->decisions; each; each = each->earlier) {
    Term fact = each->taken ? each->condition : term_not(each->condition);
    bool of_inputs = has_input(state, chosen, each->condition);
    if (!of_inputs && asking->after_choices) break;
    if (of_inputs && !says_null(term_not(fact)) &&
        (!asking->counts || asking->counts(asking, state, each->test, fact)))
      PUSH(&demands, each);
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

bool some_input_avoids(const Asking *asking, const State *path, States others) {
  Paths paths = {0};
  PUSH(&paths, demands_of(asking, path));
  EACH (other, others) PUSH(&paths, demands_of(asking, *other));
  return !take_all_inputs(paths);
}
