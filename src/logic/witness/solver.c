// Solutions from Z3. Its guess is often one already. If not, the guess still proposes a shape: the
// size of each collection, and the numbers that bound quantifiers and recursion. With those put in,
// the facts unfold to ones about single values, where its models are real.
#include "logic/solve_problem.h"

#include "base/region.h"
#include "base/tuning.h"
#include "logic/smt.h"
#include "logic/theory.h"

// The limits to try in turn; a negative one is none.
static const struct { int64_t length, magnitude; } sizes[] = GUESSED_SIZES;

typedef struct {
  Table seen[2]; // by whether the term decides a shape
  Map deciding;  // the variables that do
} Survey;

static bool decides_shape(Term term, size_t position) {
  switch (term->kind) {
  case TERM_FORALL: return position < 2;
  case TERM_POWER: return true;
  case TERM_BIT_AND:
  case TERM_SLICE:
  case TERM_REPEAT: return position > 0;
  case TERM_APPLY:
  case TERM_DEFINED: return !is_collection(term->args[position]->type);
  default: return false;
  }
}

static void survey(Survey *found, Term term, bool deciding) {
  if (table_get(&found->seen[deciding], term->id)) return;
  table_put(&found->seen[deciding], term->id, term);
  if (term->kind == TERM_VARIABLE && deciding)
    found->deciding = map_put(found->deciding, term->id, term);
  for (size_t i = 0; i < term->count; i++)
    survey(found, term->args[i],
           (deciding && term->kind != TERM_LEN && term->kind != TERM_SIZE) ||
               decides_shape(term, i));
}

// Maps variables to their shapes, and gives the condition for having those.
static Term current_shape(const Problem *problem, Map *shapes) {
  Survey found = {0};
  EACH (fact, problem->facts) survey(&found, *fact, false);
  Terms conditions = {0};
  EACH (entry, problem->unknowns) {
    Term variable = (*entry)->variable;
    Value value = (*entry)->value;
    const Theory *theory = theory_of_type(value.type);
    if (theory && value_width(value) <= GUESSED_LENGTH) {
      Terms parts = {0};
      while (parts.count < value_width(value)) PUSH(&parts, term_fresh(TYPE_ANY, "item"));
      *shapes = map_put(*shapes, variable->id, theory->literal(parts.items, parts.count));
      PUSH(&conditions, term_is(value.type, variable));
      PUSH(&conditions, term_eq(theory->size(variable), term_int((int64_t)collection_size(value))));
    } else if (map_get(found.deciding, variable->id)) {
      *shapes = map_put(*shapes, variable->id, term_constant(value));
      PUSH(&conditions, term_eq(variable, term_constant(value)));
    }
  }
  return term_all(conditions.items, conditions.count);
}

static Term current_values(const Problem *problem) {
  Terms equalities = {0};
  EACH (entry, problem->unknowns)
    PUSH(&equalities, term_eq((*entry)->variable, term_constant((*entry)->value)));
  return term_all(equalities.items, equalities.count);
}

static Term is_small(Term term, int64_t magnitude) {
  Term number = term_as(TYPE_INT, term);
  return term_and(term_le(term_int(-magnitude), number), term_le(number, term_int(magnitude)));
}

static Term within_size(const Unknown *unknown, size_t size) {
  Term variable = unknown->variable, limit = term_bool(true);
  int64_t length = sizes[size].length, magnitude = sizes[size].magnitude;
  for (Type type = TYPE_LIST; length >= 0 && type < TYPE_ANY; type++)
    if (logic_has_type(type) && (variable->type == type || variable->type == TYPE_ANY))
      limit = term_and(limit, term_le(theory_of_type(type)->size(variable), term_int(length)));
  if (magnitude < 0 || unknown->is_address) return limit;
  for (int64_t i = 0; i < length && variable->type == TYPE_LIST; i++)
    limit = term_and(limit, is_small(term_nth(variable, term_int(i)), magnitude));
  return term_and(limit, is_small(variable, magnitude));
}

static Possibility guess(Problem *problem, Terms excluded, size_t size, bool closely) {
  Terms facts = {0}, variables = {0};
  EACH (fact, problem->facts) PUSH(&facts, *fact);
  EACH (condition, excluded) PUSH(&facts, term_not(*condition));
  EACH (entry, problem->unknowns) {
    PUSH(&variables, (*entry)->variable);
    PUSH(&facts, within_size(*entry, size));
  }
  Value *values = NEW_ARRAY(Value, variables.count);
  Possibility answer = smt_guess(facts, variables, closely, values);
  if (answer == POSSIBLE)
    for (size_t i = 0; i < variables.count; i++)
      problem_set(problem, problem->unknowns.items[i], values[i]);
  return answer;
}

static bool search(Problem *problem, unsigned depth, unsigned *guesses_left);

static bool solve_shaped(Problem *problem, Map shapes, unsigned depth, unsigned *guesses_left) {
  Problem shaped = {0};
  EACH (fact, problem->facts) {
    Term instance = term_substitute(*fact, shapes);
    if (term_is_false(instance)) return false;
    problem_add(&shaped, instance);
  }
  EACH (entry, shaped.unknowns) {
    const Unknown *outer = table_get(&problem->by_id, (*entry)->variable->id);
    if (!outer) continue;
    (*entry)->value = outer->value;
    (*entry)->is_address = outer->is_address;
  }
  if (!solve_by_repair(&shaped) && !search(&shaped, depth + 1, guesses_left)) return false;
  EACH (entry, problem->unknowns) {
    Term variable = (*entry)->variable;
    Value value;
    if (!problem_evaluate(&shaped, term_substitute(variable, shapes), &value)) return false;
    problem_set(problem, *entry, value);
  }
  return problem_holds_all(problem, problem->facts);
}

// Moves to larger sizes when the smaller have no solution, or have had their share of guesses.
static bool search(Problem *problem, unsigned depth, unsigned *guesses_left) {
  Terms excluded = {0};
  size_t last = COUNT_OF(sizes) - 1, share = depth ? GUESSES_FOR_A_SHAPE : GUESSES / 8;
  bool admitted = false;
  for (size_t size = 0, misses = 0; size <= last && *guesses_left > 0;) {
    --*guesses_left;
    Possibility answer = guess(problem, excluded, size, depth > 0);
    if (answer != POSSIBLE) {
      if (!admitted && guess(problem, excluded, last, depth > 0) == IMPOSSIBLE) return false;
      if (answer == UNDECIDED) *guesses_left /= 4;
      admitted = true;
      size++;
      continue;
    }
    if (problem_holds_all(problem, problem->facts)) return true;
    Map shapes = NULL;
    Term shape = current_shape(problem, &shapes);
    PUSH(&excluded, shapes ? shape : current_values(problem));
    if (shapes && depth < GUESSED_NESTING && solve_shaped(problem, shapes, depth, guesses_left))
      return true;
    if (++misses % share != 0) continue;
    if (depth) return false;
    size++;
  }
  return false;
}

bool solve_by_solver(Problem *problem) { return search(problem, 0, &(unsigned){GUESSES}); }
