#include "biabduce/abduction/inputs.h"

#include "base/region.h"

Atoms map_atoms(const Model *model, Atoms atoms, Term (*change)(const void *context, Term),
                const void *context) {
  Atoms changed = {0};
  EACH (atom, atoms) {
    size_t arity = resource_arity(model, atom->resource);
    Term *args = NEW_ARRAY(Term, arity);
    for (size_t i = 0; i < arity; i++) args[i] = change(context, atom->args[i]);
    PUSH(&changed, (Atom){.resource = atom->resource, .args = args});
  }
  return changed;
}

Map atom_variables(const Model *model, Atom atom, Map variables) {
  return origin_variables(term_list(atom.args, resource_arity(model, atom.resource)), variables);
}

// Code outside the program gives its values in lists, which `any()` is then known to have been.
static Map add_given(const State *state, Map variables) {
  for (const Chosen *each = state->chosen; each; each = each->earlier) {
    Term value = pc_simplify(state->pc, each->variable);
    MapEntries inside =
        map_entries(value->type == TYPE_LIST ? origin_variables(value, NULL) : NULL);
    EACH (entry, inside)
      if (!is_allocation(state, entry->value))
        variables = map_put(variables, entry->key, entry->value);
  }
  return variables;
}

Map input_variables(const Model *model, const State *state) {
  Map variables = history_of(state)->parameters;
  for (const InitialAtom *each = state->initial; each; each = each->earlier)
    variables = atom_variables(model, each->atom, variables);
  return history_of(state)->assumptions ? add_given(state, variables) : variables;
}

Atoms initial_atoms(const State *state) {
  Atoms atoms;
  OLDEST_FIRST(&atoms, state->initial, atom);
  return atoms;
}
