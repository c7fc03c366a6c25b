#include "biabduce/abduction/abduce.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "biabduce/abduction/inputs.h"
#include "biabduce/classification/leak.h"
#include "engine/assertions/produce.h"
#include "engine/assertions/take.h"
#include "engine/commands/action.h"

const State *suppose_adverse(const Engine *engine, const State *state,
                             const Supposition *supposed) {
  const History *old = history_of(state);
  if (!is_promised(old) && (!abducer_of(engine)->adverse || old->adverse)) return NULL;
  History *history = history_edit(&state);
  history->supposed = old->adverse ? NULL : supposed;
  history->adverse = true;
  return state;
}

// Memory that the path allocated was not there at its start, nor can an input lie at a place that
// is computed from a later allocation's address.
static bool follows_allocation(const Model *model, const State *state, const Atom *atom) {
  if (is_allocation(state, atom->args[0])) return true;
  for (size_t i = 0; history_of(state)->origins && i < model->resources[atom->resource].ins; i++) {
    MapEntries variables = map_entries(term_variables(pc_simplify(state->pc, atom->args[i]), NULL));
    EACH (variable, variables)
      if (is_allocation(state, variable->value)) return true;
  }
  return false;
}

const State *allow_fix(Engine *engine, const State *state, const Fix *fix) {
  abducer_of(engine)->missed = true;
  if (fix->cut) {
    engine_cut(engine, state, fix->cut);
    return NULL;
  }
  EACH (atom, fix->atoms)
    if (follows_allocation(engine->model, state, atom)) return NULL;
  if (!history_of(state)->abduced) {
    if (history_of(state)->adverse && !abducer_of(engine)->adverse) return NULL;
    history_edit(&state)->abduced = true;
  }
  if (!fix->adverse) return state;
  abducer_of(engine)->skipped_fix = true;
  return suppose_adverse(engine, state,
                         BOX(Supposition, .memory = state->memory, .atom = fix->atoms.items[0]));
}

// The condition of an adverse fix, that a block is too small say, is the check that then fails.
static void retry(Engine *engine, const State *produced, const Fix *fix, const Expr *action,
                  const Term *args, Results *results) {
  const State *state = fix->condition ? engine_narrow(engine, produced, fix->condition) : produced;
  size_t from = engine->exits.count;
  if (state) execute_action(engine, state, action, args, results);
  for (size_t i = from; fix->adverse && fix->condition && i < engine->exits.count; i++) {
    Exit *fault = &engine->exits.items[i];
    if (fault->before != state->pc) continue;
    fault->before = produced->pc;
    fault->guard = term_and(fix->condition, fault->guard);
  }
}

static const State *add_case(const State *state, const Expr *action, Terms deciding) {
  History *history = history_edit(&state);
  history_add_turn(history, state->frame,
                   (Turn){TURN_CASE, action, .about = term_list(deciding.items, deciding.count)});
  return state;
}

// Records that the model has split the path by the arguments whose types the branch depends on.
static const State *take_case(const State *state, const Expr *action, const Term *args,
                              const Branch *branch) {
  Terms deciding = {0};
  for (size_t i = 0; i < action->count; i++)
    if (!i || pc_simplify(branch->pc, args[i])->type != TYPE_ANY) PUSH(&deciding, args[i]);
  return add_case(state, action, deciding);
}

// The same for a compiled program, in which what the memory holds decides as many cases.
static const State *take_compiled_case(const State *state, const Expr *action, const Term *args,
                                       Branches all) {
  Terms deciding = {0};
  for (size_t i = is_allocation(state, args[0]); i < action->count; i++) PUSH(&deciding, args[i]);
  EACH (branch, all) PUSH(&deciding, branch->guard);
  return add_case(state, action, deciding);
}

static void fix_action(Engine *engine, const State *state, const Expr *action, const Term *args,
                       const Branch *missed, Results *results) {
  Abducer *abducer = abducer_of(engine);
  state = state_after(state, missed);
  if (abducer->fixes == FIXES_IN_A_ROW) {
    engine_cut(engine, state, "an action misses too much memory");
    return;
  }
  abducer->fixes++;
  Fixes fixes = engine->model->symbolic->fix(engine->model, missed, action->index, args);
  size_t benign = 0;
  EACH (fix, fixes) benign += !fix->adverse && !fix->cut;
  EACH (fix, fixes) {
    const State *from = fix->adverse || benign < 2 ? state : take_case(state, action, args, missed);
    States fixed = produce_atoms(engine, allow_fix(engine, from, fix), fix->atoms, true);
    EACH (each, fixed) retry(engine, *each, fix, action, args, results);
  }
  abducer->fixes--;
}

// The engine splits a Type error by whether the address is null. The null part fails a narrower
// check, and the other lies on a narrower path.
static void sharpen_type_fault(Exit *fault, Term address) {
  Term null = term_is(TYPE_NULL, address);
  if (!term_is_true(pc_simplify(fault->state->pc, null)))
    fault->before = pc_assume(fault->before, term_not(null));
  else if (pc_entails(pc_assume(fault->before, null), fault->guard, EFFORT_QUICK))
    fault->guard = null;
  else
    fault->guard = term_and(fault->guard, null);
}

// A model may give a constant for an input that the path has fixed. This gives that input back, as
// `with_known_type` keeps it, if the anti-heap has it at the address of the action.
static Term as_input(const Model *model, Result result, const Term *args, size_t count) {
  const State *state = result.state;
  if (result.value->kind != TERM_CONSTANT || !count || model->compiled ||
      is_allocation(state, args[0]))
    return result.value;
  for (const InitialAtom *each = state->initial; each; each = each->earlier) {
    const Resource *resource = &model->resources[each->atom.resource];
    const Term *held = each->atom.args;
    bool same = resource->outs == 1 && resource->ins - resource->fractional == count;
    for (size_t i = 0; same && i < count; i++)
      same = pc_simplify(state->pc, held[i]) == pc_simplify(state->pc, args[i]);
    if (same && pc_simplify(state->pc, held[resource->ins]) == result.value)
      return held[resource->ins];
  }
  return result.value;
}

static void conclude(Engine *engine, const State *state, const Expr *action, const Term *args,
                     const Branch *branch, Results *results) {
  if (branch->conclusion.outcome == OUTCOME_MISSING) {
    fix_action(engine, state, action, args, branch, results);
    return;
  }
  for (const Allocation *each = branch->allocations; each; each = each->earlier)
    state = history_allocate(state, (Origin){each->address, state->frame, action, false});
  size_t from = engine->exits.count;
  conclude_action(engine, state, action, args, branch, results);
  if (branch->conclusion.outcome == OUTCOME_OK) {
    Result *result = &results->items[results->count - 1];
    result->value = as_input(engine->model, *result, args, action->count);
    route_pass(abducer_of(engine)->route, result->state, action);
  }
  for (size_t i = from; i < engine->exits.count; i++) {
    Exit *fault = &engine->exits.items[i];
    if (action->count && fault->value->count == 1 && fault->value->args[0] == term_str("Type"))
      sharpen_type_fault(fault, args[0]);
  }
}

// The inputs to which `after` gives a value. One that it only gives a type is not among them.
static Terms solved_inputs(const Engine *engine, const State *state, const Pc *after) {
  MapEntries inputs = map_entries(input_variables(engine->model, state));
  Terms solved = {0};
  EACH (input, inputs) {
    Term was = pc_simplify(state->pc, input->value), now = pc_simplify(after, input->value);
    bool typed = was->kind == TERM_VARIABLE && now->kind == TERM_VARIABLE &&
                 term_origin(was) == term_origin(now);
    if (was != now && !typed) PUSH(&solved, now);
  }
  return solved;
}

// Whether `after` takes a fresh allocation for an input or a constant, whichever it solves.
static bool aliases_allocation(const State *state, const Pc *after, Terms solved) {
  MapEntries origins = map_entries(history_of(state)->origins);
  EACH (entry, origins) {
    Term address = ((const Origin *)entry->value)->address, now = pc_simplify(after, address);
    if (now != pc_simplify(state->pc, address)) return true;
    EACH (value, solved)
      if (*value == now) return true;
  }
  return false;
}

// A fault needs no further search, so it is kept on a path that is adverse already.
const State *allow_alias(Engine *engine, const State *state, const Branch *branch) {
  Abducer *abducer = abducer_of(engine);
  abducer->skipped_alias = true;
  if (!abducer->adverse && !is_promised(history_of(state))) return NULL;
  Terms solved = solved_inputs(engine, state, branch->pc);
  if (aliases_allocation(state, branch->pc, solved)) return NULL;
  if (branch->conclusion.outcome == OUTCOME_ERROR && history_of(state)->adverse) return state;
  return suppose_adverse(engine, state, BOX(Supposition, .aliases = solved));
}

static bool is_same_atom(const Model *model, const Pc *pc, Atom a, Atom b) {
  size_t arity = resource_arity(model, a.resource);
  return a.resource == b.resource &&
         term_is_true(pc_simplify(pc, term_eq(term_list(a.args, arity), term_list(b.args, arity))));
}

// An action tests for an atom, an absent field say, if it would have abduced that as a benign case.
static bool tests_for(const Engine *engine, const State *state, const Supposition *supposed,
                      const Expr *action, const Term *args) {
  const Model *model = engine->model;
  Branches branches = {0};
  Step step = step_begin(model, MODE_UX, EFFORT_QUICK, state->pc, &branches);
  model->symbolic->act(&step, supposed->memory, action->index, args);
  EACH (branch, branches) {
    if (branch->conclusion.outcome != OUTCOME_MISSING) continue;
    Fixes fixes = model->symbolic->fix(model, branch, action->index, args);
    EACH (fix, fixes)
      if (!fix->adverse && is_same_atom(model, state->pc, fix->atoms.items[0], supposed->atom))
        return true;
  }
  return false;
}

static const State *note_inquiry(const Engine *engine, const State *state, const Expr *action,
                                 const Term *args, Branches branches) {
  if (branches.count != 1 || branches.items->conclusion.value->type != TYPE_BOOL ||
      branches.items->conclusion.value->kind != TERM_CONSTANT)
    return state;
  Abducer *abducer = abducer_of(engine);
  abducer->inquires = true;
  abducer->tests_adversity |= abducer->skipped_fix;
  const Supposition *supposed = history_of(state)->supposed;
  bool tested = supposed && supposed->memory && tests_for(engine, state, supposed, action, args);
  return tested ? history_clear_adverse(state) : state;
}

// A fault of which the model says only that this case has it, as where an index picks a freed
// address. After a merge, the program's own tests may have picked that address.
static bool is_unguarded_fault(const State *state, const Branch *branch) {
  return !branch->aliased && branch->conclusion.outcome == OUTCOME_ERROR &&
         term_is_true(branch->guard) && !history_of(state)->merges;
}

// Whether the branch is one of several between which the model chooses, and no failed check. A
// missing resource counts only beside an unguarded fault, as the case in which that is avoided.
static bool is_case(const State *state, const Branch *branch, Branches all) {
  if (branch->aliased || branch->conclusion.outcome == OUTCOME_OK) return true;
  if (branch->conclusion.outcome != OUTCOME_MISSING) return is_unguarded_fault(state, branch);
  EACH (other, all)
    if (is_unguarded_fault(state, other)) return true;
  return false;
}

// What comes from code outside the program is an input, as abduced memory is.
static const State *note_assumption(const Model *model, const State *state, const Term *args) {
  state = mark_kept(model, state, args[1]);
  History *history = history_edit(&state);
  history->abduced = true;
  bool answers = args[0]->kind == TERM_LIST && args[0]->count == 3;
  Term name = answers ? args[0]->args[0] : args[0];
  if (name->kind != TERM_CONSTANT || name->type != TYPE_STR) return state;
  history->assumptions = BOX(Assumption, name->value.string, frame_of_check(model, state)->call,
                             answers ? args[0]->args[1] : NULL, answers ? args[0]->args[2] : NULL,
                             history->assumptions);
  return state;
}

void abduce_branches(Engine *engine, const State *state, const Expr *action, const Term *args,
                     Branches branches, Results *results) {
  state = note_inquiry(engine, state, action, args, branches);
  INVARIANT(state);
  if (engine->model->actions[action->index].role == ACTION_ROLE_ASSUMES)
    state = note_assumption(engine->model, state, args);
  // The solver may have given up on the case with no alias, which does not make one necessary.
  bool open = engine->model->compiled || may_be_new(branches);
  size_t cases = 0;
  EACH (branch, branches) cases += branch->aliased ? !open : is_case(state, branch, branches);
  EACH (branch, branches) {
    const State *from = state;
    if (branch->aliased && open)
      from = allow_alias(engine, state, branch);
    else if (cases > 1 && is_case(state, branch, branches))
      from = engine->model->compiled ? take_compiled_case(state, action, args, branches)
                                     : take_case(state, action, args, branch);
    if (from) conclude(engine, from, action, args, branch, results);
  }
}
