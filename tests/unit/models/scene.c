#include "tests/unit/models/scene.h"

#include <criterion/criterion.h>

// An assignment keeps each variable beside its value, so that it can list them.
typedef struct {
  Value value;
  Term variable;
} Binding;

Assignment assign(Assignment assignment, Term variable, Value value) {
  return map_put(assignment, variable->id, BOX(Binding, value, variable));
}

// A typed twin has the value of the variable that it stands for.
Value evaluate(Term term, Assignment assignment) {
  MapEntries variables = map_entries(term_variables(term, NULL));
  EACH (entry, variables) {
    Term variable = entry->value;
    const Binding *origin = map_get(assignment, term_origin(variable)->id);
    if (origin && origin->variable != variable && origin->value.type == variable->type)
      assignment = assign(assignment, variable, origin->value);
  }
  Value value;
  if (!term_evaluate(term, assignment, &value)) cr_assert_fail("a model's term has no value");
  return value;
}

Values evaluate_all(const Term *terms, size_t count, Assignment assignment) {
  Values values = {0};
  for (size_t i = 0; i < count; i++) PUSH(&values, evaluate(terms[i], assignment));
  return values;
}

Snapshot interpret(const Model *model, const Memory *memory, Assignment assignment) {
  ConcreteAtoms concrete = {0};
  Atoms atoms = model->symbolic->inventory(memory);
  EACH (atom, atoms) {
    if (atom->empty && evaluate(atom->empty, assignment).boolean) continue;
    Values args = evaluate_all(atom->args, resource_arity(model, atom->resource), assignment);
    PUSH(&concrete, (ConcreteAtom){atom->resource, args.items});
  }
  return snapshot_of(model, concrete);
}

static Terms conjuncts(const Pc *pc, Assignment assignment) {
  Terms all = {0}, facts = pc_facts(pc), apart = pc_apart_facts(pc);
  MapEntries bindings = map_entries(assignment);
  EACH (entry, bindings) {
    Term variable = ((const Binding *)entry->value)->variable;
    PUSH(&all, term_eq(variable, pc_simplify(pc, variable)));
  }
  EACH (fact, facts) PUSH(&all, *fact);
  EACH (fact, apart) PUSH(&all, *fact);
  return all;
}

static void list_unassigned(Term term, Assignment assignment, Terms *unassigned) {
  MapEntries variables = map_entries(term_variables(term, NULL));
  EACH (entry, variables)
    if (!map_get(assignment, term_origin(entry->value)->id))
      PUSH(unassigned, term_origin(entry->value));
}

static bool solve_for(const Pc *pc, Terms unassigned, Assignment *assignment) {
  MapEntries bindings = map_entries(*assignment);
  EACH (entry, bindings) {
    const Binding *binding = entry->value;
    pc = pc_assume(pc, term_eq(binding->variable, term_constant(binding->value)));
  }
  Values values = {0};
  if (!pc || !pc_solve(pc, unassigned, (Terms){0}, &values)) return false;
  for (size_t i = 0; i < unassigned.count; i++)
    *assignment = assign(*assignment, unassigned.items[i], values.items[i]);
  return true;
}

// Evaluation decides, unless a fact that fails has a variable that the model made.
bool satisfies(const Pc *pc, Assignment *assignment) {
  Terms facts = conjuncts(pc, *assignment), unassigned = {0};
  bool holds = true;
  EACH (fact, facts) {
    size_t earlier = unassigned.count;
    list_unassigned(*fact, *assignment, &unassigned);
    if (evaluate(*fact, *assignment).boolean) continue;
    if (unassigned.count == earlier) return false;
    holds = false;
  }
  return holds || solve_for(pc, unassigned, assignment);
}

bool takes_branch(Trial *trial, const Branch *branch, Assignment *assignment, Values *addresses) {
  size_t count = 0;
  for (const Allocation *made = branch->allocations; made; made = made->earlier) count++;
  while (addresses->count < count) PUSH(addresses, random_nat(&trial->random, ADDRESS_RANGE));
  addresses->count = count;
  for (const Allocation *made = branch->allocations; made; made = made->earlier)
    *assignment = assign(*assignment, made->address, addresses->items[--count]);
  return satisfies(branch->pc, assignment);
}

static Term any_variable(Scene *scene) {
  return scene->variables.items[random_below(&scene->trial->random, scene->variables.count)];
}

static Term new_variable(Scene *scene, Value value) {
  bool typed = value.type != TYPE_NULL && random_chance(&scene->trial->random, 50);
  Term variable = term_fresh(typed ? value.type : TYPE_ANY, "x");
  PUSH(&scene->variables, variable);
  scene->assignment = assign(scene->assignment, variable, value);
  return variable;
}

static Term abstract(Scene *scene, Value value) {
  Random *random = &scene->trial->random;
  if (!random_chance(random, scene->symbolic_percent)) return term_constant(value);
  if (random_chance(random, 60))
    EACH (variable, scene->variables)
      if (value_equal(evaluate(*variable, scene->assignment), value)) return *variable;
  if (value.type == TYPE_LIST && random_chance(random, 60))
    return term_list(scene_terms(scene, list_items(value), list_length(value)), list_length(value));
  if (value.type == TYPE_INT && scene->variables.count && random_chance(random, 20)) {
    Term base = any_variable(scene);
    if (base->type == TYPE_INT)
      return term_add(base, term_constant(value_sub(value, evaluate(base, scene->assignment))));
  }
  if (random_chance(random, 10)) {
    bool first = random_chance(random, 50);
    Term test = term_as(TYPE_BOOL, new_variable(scene, value_bool(first)));
    Term taken = abstract(scene, value), other = abstract(scene, random_value(random));
    return first ? term_ite(test, taken, other) : term_ite(test, other, taken);
  }
  return new_variable(scene, value);
}

// Assumes something true of two variables. Equalities make keys stale, and orders imply matches.
static void relate_variables(Scene *scene) {
  Term a = any_variable(scene), b = any_variable(scene);
  Term facts[] = {term_eq(a, b), term_and(term_le(a, b), term_le(b, a)), term_lt(a, b),
                  term_eq(a, term_constant(evaluate(a, scene->assignment)))};
  Term fact = facts[random_below(&scene->trial->random, COUNT_OF(facts))];
  scene->pc =
      pc_assume(scene->pc, evaluate(fact, scene->assignment).boolean ? fact : term_not(fact));
  if (!scene->pc) cr_assert_fail("a path condition with a solution was found contradictory");
}

Term *scene_terms(Scene *scene, const Value *values, size_t count) {
  Term *terms = NEW_ARRAY(Term, count);
  for (size_t i = 0; i < count; i++) terms[i] = abstract(scene, values[i]);
  if (scene->variables.count && random_chance(&scene->trial->random, 15)) relate_variables(scene);
  for (size_t i = 0; i < count; i++) terms[i] = pc_simplify(scene->pc, terms[i]);
  return terms;
}

Assignment scene_variation(Scene *scene) {
  Random *random = &scene->trial->random;
  Assignment varied = scene->assignment;
  for (size_t left = scene->variables.count ? 1 + random_below(random, 2) : 0; left; left--) {
    Term variable = any_variable(scene);
    Value value =
        random_chance(random, 60) ? evaluate(any_variable(scene), varied) : random_value(random);
    if (variable->type == TYPE_ANY || variable->type == value.type)
      varied = assign(varied, variable, value);
  }
  return varied;
}

static Step begin(const Scene *scene) {
  return step_begin(scene->trial->model, scene->trial->mode, scene->effort, scene->pc,
                    NEW(Branches));
}

static Branches end(const Scene *scene, Step *step) {
  step_end(step, scene->memory);
  return *step->branches;
}

Branches scene_act(const Scene *scene, size_t action, const Term *args) {
  Step step = begin(scene);
  step.model->symbolic->act(&step, scene->memory, action, args);
  return end(scene, &step);
}

Branches scene_consume(const Scene *scene, size_t resource, const Term *ins) {
  Step step = begin(scene);
  step.model->symbolic->consume(&step, scene->memory, resource, ins);
  return end(scene, &step);
}

Branches scene_produce(const Scene *scene, Atom atom) {
  Step step = begin(scene);
  size_t count = resource_arity(step.model, atom.resource);
  Term *args = NEW_ARRAY(Term, count);
  for (size_t i = 0; i < count; i++) args[i] = pc_simplify(scene->pc, atom.args[i]);
  step.model->symbolic->produce(&step, scene->memory, (Atom){atom.resource, args, NULL});
  return end(scene, &step);
}

const Branch *scene_follow(Scene *scene, Branches branches) {
  EACH (branch, branches) {
    Assignment assignment = scene->assignment;
    if (branch->conclusion.outcome == OUTCOME_ABORT ||
        !takes_branch(scene->trial, branch, &assignment, &(Values){0}))
      continue;
    scene->assignment = assignment;
    scene->pc = branch->pc;
    scene->memory = branch->conclusion.memory;
    return branch;
  }
  return NULL;
}

bool scene_begin(Scene *scene, Trial *trial) {
  const Model *model = trial->model;
  *scene = (Scene){.trial = trial, .pc = pc_true(), .memory = model->symbolic->empty(model)};
  scene->effort = random_chance(&trial->random, 85) ? EFFORT_QUICK : EFFORT_BRANCH;
  scene->symbolic_percent = 30 * (1 + random_below(&trial->random, 3));
  scene->held = draw_heap(trial);
  EACH (atom, scene->held) {
    const Term *args = scene_terms(scene, atom->args, resource_arity(model, atom->resource));
    if (!scene_follow(scene, scene_produce(scene, (Atom){atom->resource, args, NULL})))
      return false;
  }
  return true;
}
