#include "biabduce/explanation/replay.h"

#include "base/region.h"
#include "base/tuning.h"
#include "biabduce/abduction/inputs.h"
#include "biabduce/explanation/unreached.h"
#include "engine/assertions/produce.h"
#include "engine/typical.h"
#include "engine/witness.h"

#include <string.h>

Span candidate_span(const Candidate *candidate) {
  const Exit *exit = &candidate->ending->exit;
  return candidate->leak ? candidate->own->span : outermost_span(exit->state, exit->span);
}

static bool starts_at(Backtrace where, Span span) {
  const Span *first = where.items;
  return where.count && first->source == span.source && first->begin < span.end &&
         span.begin < first->end;
}

// Of the leaks that came through one call, the one that is meant has the same innermost place.
static const RunLeak *find_leak(const Run *run, const Candidate *candidate) {
  const RunLeak *first = NULL;
  EACH (leak, run->leaks) {
    if (!starts_at(leak->where, candidate->own->span)) continue;
    Span made = leak->where.items[leak->where.count - 1], meant = candidate->leak->expr->span;
    if (made.source == meant.source && made.begin == meant.begin) return leak;
    if (!first) first = leak;
  }
  return first;
}

// Bindings serve only to check a specification, and so are left out.
static Replay check_run(const Candidate *candidate, Witness input, Evidence *evidence) {
  input.bindings = NULL;
  evidence->witness = duplicate(&input, sizeof input);
  RunOptions options = {.find_leaks = candidate->leak != NULL, .max_steps = REPLAY_STEPS};
  Run run = run_program(evidence->program, evidence->witness, options);
  evidence->run = duplicate(&run, sizeof run);
  if (run.outcome == RUN_LIMIT) return REPLAY_UNDECIDED;
  const RunLeak *leak = candidate->leak ? find_leak(&run, candidate) : NULL;
  evidence->where = leak ? leak->where : run.where;
  if (leak) evidence->leaked = leak->address;
  bool same =
      leak || (!candidate->leak && run.outcome == RUN_ERROR && !strcmp(run.kind, candidate->kind) &&
               starts_at(run.where, candidate_span(candidate)));
  return same ? REPLAY_CONFIRMED : REPLAY_FAILED;
}

static void add_calls(Backtrace *where, const Frame *frame) {
  if (!frame->call) return;
  add_calls(where, frame->caller);
  PUSH(where, frame->call->span);
}

static Backtrace symbolic_place(const Candidate *candidate) {
  const Origin *leak = candidate->leak;
  Backtrace where = {0};
  add_calls(&where, leak ? leak->frame : candidate->state->frame);
  PUSH(&where, leak ? leak->expr->span : candidate->ending->exit.span);
  return where;
}

// Up to `wanted` ways of unfolding the instances beside `memory`.
static States unfolded(Engine *engine, const State *state, const Memory *memory,
                       const Instances *instances, size_t wanted) {
  State *all = state_copy(state);
  all->memory = memory;
  all->instances = NULL;
  for (; instances; instances = instances->rest) {
    Instance *instance = duplicate(instances->first, sizeof *instance);
    instance->initial = true;
    all->instances = instances_add(all->instances, instance);
  }
  return ground(engine, all, wanted);
}

// The state with the facts of such a way, or NULL. With `input`, what the instances unfold to joins
// the anti-heap.
static const State *realise(Engine *engine, const State *state, const Memory *memory,
                            const Instances *instances, bool input) {
  States shapes = unfolded(engine, state, memory, instances, 1);
  if (!shapes.count) return NULL;
  State *real = state_copy(state);
  real->pc = shapes.items[0]->pc;
  if (input) real->initial = shapes.items[0]->initial;
  return real;
}

// Opening an instance copies it, but not its arguments.
static bool is_among(const Instance *instance, const Instances *list) {
  while (list && list->first->args != instance->args) list = list->rest;
  return list != NULL;
}

// Whether the path has unfolded the instance to values that another unfolding would choose anew.
static bool has_shown_more(const State *state, const Instance *instance) {
  if (is_among(instance, state->instances) || is_among(instance, state->lent)) return false;
  return !instance->opened || instance->family || instance->predicate->calls.count;
}

// What an extern took is gone from the state, but lay apart from all that was held at its call: the
// instances, and the part of the input that was found only later.
static const State *realise_handover(Engine *engine, const State *state, const State *then) {
  Atoms later = {0};
  for (const InitialAtom *each = state->initial; each != then->initial; each = each->earlier)
    PUSH(&later, each->atom);
  const Instances *given = NULL;
  for (const Instances *each = then->instances; each; each = each->rest) {
    if (each->first->initial) continue;
    if (has_shown_more(state, each->first)) {
      engine_cut(engine, state, "what an extern took may lie in a predicate that another gave");
      return NULL;
    }
    given = instances_add(given, each->first);
  }
  State *whole = state_copy(state);
  whole->memory = then->memory;
  States cases = produce_atoms(engine, whole, later, false);
  EACH (each, cases) {
    const State *real =
        realise(engine, state_with_pc(state, (*each)->pc), (*each)->memory, given, false);
    if (real && (cases.count == 1 || !is_infeasible(real))) return real;
  }
  return NULL;
}

// No run checks a path through an extern, so the predicates that one took must be shown to hold
// too. One that the function started with lay apart from the rest of its input.
static const State *realise_externs(Engine *engine, const State *state) {
  const Instances *lent = state->lent;
  const Handover *handovers = history_of(state)->handovers;
  for (const Handover *each = handovers; state && each; each = each->earlier)
    state = realise_handover(engine, state, each->state);
  for (; state && lent; lent = lent->rest) {
    bool input = lent->first->initial;
    State *empty = state_copy(state);
    empty->memory = engine->model->symbolic->empty(engine->model);
    States beside = produce_atoms(engine, empty, input ? initial_atoms(state) : (Atoms){0}, false);
    if (!beside.count) return NULL;
    state = realise(engine, state_with_pc(state, beside.items[0]->pc), beside.items[0]->memory,
                    instances_add(NULL, lent->first), input);
  }
  return state;
}

// Replaces the evidence if another input shows the bug too.
static void try_instead(const Candidate *candidate, Witness input, Evidence *evidence) {
  Evidence other = *evidence;
  if (check_run(candidate, input, &other) == REPLAY_CONFIRMED) *evidence = other;
}

// The bug is confirmed already, so nothing here decides whether it is reported.
static void improve_witness(Engine *engine, const Candidate *candidate, const State *state,
                            Evidence *evidence) {
  const Ending *ending = candidate->ending;
  Term guard = candidate->leak ? term_bool(true) : ending->exit.guard;
  const State *typical =
      typical_part(engine, state, ending->entry, guard, !history_of(state)->spec);
  const Witness *input = typical == state ? NULL : witness_of(engine, typical, ending->entry);
  if (input) try_instead(candidate, *input, evidence);
  input = evidence->witness;
  if (input->allocs.count > LISTED_ALLOCATIONS)
    try_instead(candidate,
                (Witness){.call = input->call, .heap = input->heap, .inputs = input->inputs},
                evidence);
}

// With `apart`, the input is one whose solution is known not to reach the leak.
static Replay replay_shape(const Analysis *analysis, Engine *engine, const Candidate *candidate,
                           const State *state, bool apart, Evidence *evidence) {
  const State *solved = state;
  const Witness *input = apart ? losing_witness(engine, candidate, state->memory, &solved)
                               : witness_of(engine, state, candidate->ending->entry);
  if (!input) return !solved || is_infeasible(solved) ? REPLAY_INFEASIBLE : REPLAY_UNDECIDED;
  *evidence = (Evidence){.program = analysis->program, .state = state};
  Replay result = check_run(candidate, *input, evidence);
  if (result == REPLAY_CONFIRMED) improve_witness(engine, candidate, solved, evidence);
  return result;
}

// Most inputs lose a leak unasked, which the run shows.
static Replay replay_by_run(const Analysis *analysis, Engine *engine, const Candidate *candidate,
                            const State *state, Evidence *evidence) {
  Replay result = replay_shape(analysis, engine, candidate, state, false, evidence);
  return result == REPLAY_FAILED && candidate->leak
             ? replay_shape(analysis, engine, candidate, state, true, evidence)
             : result;
}

// In place of a run, the predicates that externs gave are unfolded beside the final memory. What
// they hold may reach a leak in one shape and not in another.
static Replay replay_past_extern(const Analysis *analysis, Engine *engine,
                                 const Candidate *candidate, const State *state,
                                 Evidence *evidence) {
  States ends =
      unfolded(engine, state, state->memory, state->instances, candidate->leak ? SHAPES : 1);
  EACH (end, ends) {
    const State *real = realise_externs(engine, state_with_pc(state, (*end)->pc)), *solved = real;
    if (!real) continue;
    const Witness *input = candidate->leak
                               ? losing_witness(engine, candidate, (*end)->memory, &solved)
                               : witness_of(engine, real, candidate->ending->entry);
    if (!input && solved && !is_infeasible(solved))
      engine_cut(engine, state, "no input was found for a path through an extern");
    if (!input) continue;
    *evidence = (Evidence){
        .program = analysis->program,
        .state = solved,
        .witness = BOX(Witness, input->call, input->heap, input->allocs, NULL, input->inputs),
        .where = symbolic_place(candidate)};
    return REPLAY_CONFIRMED;
  }
  if (ends.count == SHAPES)
    engine_cut(engine, state, "what an extern gave may have more shapes than were tried");
  return REPLAY_INFEASIBLE;
}

// Whether the path takes an input, or a constant, for an address that it allocates.
static bool guesses_address(const Model *model, const Candidate *candidate) {
  const State *state = candidate->state;
  Map given = NULL;
  MapEntries args = map_entries(candidate->ending->entry);
  EACH (arg, args) given = term_variables(pc_simplify(state->pc, arg->value), given);
  Atoms atoms = initial_atoms(state);
  EACH (atom, atoms)
    for (size_t i = 0; i < resource_arity(model, atom->resource); i++)
      given = term_variables(pc_simplify(state->pc, atom->args[i]), given);
  MapEntries origins = map_entries(history_of(state)->origins);
  EACH (origin, origins) {
    Term address = pc_simplify(state->pc, ((const Origin *)origin->value)->address);
    if (address->kind != TERM_VARIABLE || map_get(given, address->id)) return true;
  }
  return false;
}

Replay replay(const Analysis *analysis, Engine *engine, const Candidate *candidate,
              Evidence *evidence) {
  Replay worst = REPLAY_INFEASIBLE;
  if (engine->model->unguessable_addresses && guesses_address(engine->model, candidate))
    return worst;
  States shapes = ground(engine, candidate->state, SHAPES);
  EACH (shape, shapes) {
    Replay result = (history_of(*shape)->external ? replay_past_extern : replay_by_run)(
        analysis, engine, candidate, *shape, evidence);
    if (result == REPLAY_CONFIRMED) return result;
    if (result > worst) worst = result;
  }
  if (shapes.count == SHAPES)
    engine_cut(engine, candidate->state, "an input may have more shapes than were tried");
  return worst;
}

void warn_of_missing(const Program *program, const Exploration *found, Diagnostics *warnings) {
  const Decl *function = found->function;
  if (!found->missed || function->arity || !is_main(function)) return;
  EACH (spec, function->specs)
    if (spec->has_requires) return;
  Witness input = {.call = "main()", .heap = program->start_heap ? program->start_heap : "emp"};
  Run run = run_program(program, &input, (RunOptions){.max_steps = REPLAY_STEPS});
  if (run.outcome == RUN_MISSING)
    PUSH(warnings, (Diagnostic){SEVERITY_WARNING, run.kind, run.where.items[0],
                                format("when `%s` is run, %s", input.call, run.message), NULL});
}
