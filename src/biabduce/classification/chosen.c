#include "biabduce/classification/chosen.h"

#include "biabduce/abduction/inputs.h"
#include "logic/solve.h"

Map chosen_variables(const State *state) {
  Map variables = NULL;
  for (const Chosen *each = state->chosen; each; each = each->earlier)
    variables = map_put(variables, each->variable->id, each->variable);
  return variables;
}

static Map add_among(Map found, Term term, Map wanted) {
  MapEntries variables = map_entries(origin_variables(term, NULL));
  EACH (each, variables)
    if (map_get(wanted, each->key)) found = map_put(found, each->key, each->value);
  return found;
}

// A failed check, with what its path says. No term here has a twin.
typedef struct {
  const Exit *fault;
  Map chosen, inputs;
  Term guard;
  Terms facts;
} Question;

// Whether all the inputs that can take the path can take it with these values, and then fail.
static bool always_fails(const Question *question, Map values) {
  Term all = question->guard;
  EACH (fact, question->facts)
    if (mentions_any(*fact, values)) all = term_and(all, *fact);
  return pc_entails(question->fault->before, term_substitute(all, values), EFFORT_BRANCH);
}

// The chosen values in the guard, and those that facts tie to them.
static Map tied_to_guard(const Question *question) {
  Map tied = add_among(NULL, question->guard, question->chosen);
  for (size_t count = 0; count < map_count(tied);) {
    count = map_count(tied);
    EACH (fact, question->facts)
      if (mentions_any(*fact, tied)) tied = add_among(tied, *fact, question->chosen);
  }
  return tied;
}

static bool involves_inputs(const Question *question, Map tied) {
  EACH (fact, question->facts)
    if (mentions_any(*fact, tied) && mentions_any(*fact, question->inputs)) return true;
  return mentions_any(question->guard, question->inputs);
}

// Tries the values of one run that fails.
static bool fails_at_constants(const Question *question, Map tied) {
  MapEntries entries = map_entries(tied);
  Terms wanted = {0};
  Values solution = {0};
  EACH (entry, entries) PUSH(&wanted, entry->value);
  if (!pc_solve(question->fault->state->pc, wanted, (Terms){0}, &solution)) return false;
  Map values = NULL;
  for (size_t i = 0; i < wanted.count; i++)
    values = map_put(values, wanted.items[i]->id, term_constant(solution.items[i]));
  return always_fails(question, values);
}

// Tries the values of `variable` that put a comparison of Ints at its edge and just past it, such
// as `len(xs)` for an index.
static bool fails_at_edge(const Question *question, Term comparison, Term variable) {
  Term gap = term_sub(comparison->args[1], comparison->args[0]), at[2];
  for (int64_t i = 0; i < 2; i++)
    at[i] = term_substitute(gap, map_put(NULL, variable->id, term_int(i)));
  int64_t slope;
  if (!term_to_small(term_sub(at[0], at[1]), &slope) || (slope != 1 && slope != -1)) return false;
  for (int64_t past = 0; past < 2; past++) {
    Term value = term_mul(term_int(slope), term_add(at[0], term_int(past)));
    if (always_fails(question, map_put(NULL, variable->id, value))) return true;
  }
  return false;
}

static bool fails_at_some_edge(const Question *question, Term part) {
  if (part->kind == TERM_NOT || part->kind == TERM_AND || part->kind == TERM_OR)
    for (uint32_t i = 0; i < part->count; i++)
      if (fails_at_some_edge(question, part->args[i])) return true;
  if ((part->kind != TERM_LE && part->kind != TERM_EQ) || part->args[0]->type != TYPE_INT)
    return false;
  MapEntries variables = map_entries(add_among(NULL, part, question->chosen));
  EACH (each, variables)
    if (fails_at_edge(question, part, each->value)) return true;
  return false;
}

bool fails_by_choice(const Model *model, const Exit *fault) {
  if (!fault->state->chosen) return false;
  Question question = {fault, chosen_variables(fault->state),
                       input_variables(model, state_with_pc(fault->state, fault->before)),
                       .guard = without_twins(pc_simplify(fault->before, fault->guard))};
  if (!mentions_any(question.guard, question.chosen)) return false;
  Map variables = question.inputs;
  for (const Chosen *each = fault->state->chosen; each; each = each->earlier)
    variables = map_put(variables, each->variable->id, each->variable);
  question.facts = facts_about(fault->before, variables);
  EACH (fact, question.facts) *fact = without_twins(*fact);
  Map tied = tied_to_guard(&question);
  return !involves_inputs(&question, tied) || fails_at_some_edge(&question, question.guard) ||
         fails_at_constants(&question, tied);
}

bool is_decided_by_any(const Turn *turn, const State *state) {
  if (!state->chosen) return false;
  Term about = (turn->kind == TURN_NO_ROUND ? turn->earlier : turn)->about;
  return about && term_variables(about, NULL) && is_known(about, chosen_variables(state));
}
