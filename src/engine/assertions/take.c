#include "engine/assertions/take.h"

#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/predicate.h"
#include "engine/assertions/produce.h"
#include "engine/assertions/search.h"
#include "engine/each/family.h"

typedef struct {
  Engine *engine;
  size_t resource;
  const Term *ins;
  Takings *out;
} Want;

static bool take(const Want *want, Taking from, unsigned fixes);

bool may_be_new(Branches branches) {
  EACH (branch, branches)
    if (!branch->aliased && branch->conclusion.outcome == OUTCOME_MISSING) return true;
  return false;
}

static const State *with_memory(const State *state, const Memory *memory) {
  State *next = state_copy(state);
  next->memory = memory;
  return next;
}

// Adds atoms to the whole memory and to the rest alike, and takes the step again.
static bool take_with(const Want *want, Taking from, Fix added, bool initial, unsigned fixes) {
  Engine *engine = want->engine;
  const Memory *rest = from.rest->memory;
  bool served = true;
  States wholes = produce_atoms(engine, with_memory(from.rest, from.whole), added.atoms, initial);
  EACH (each, wholes) {
    const State *whole = added.condition ? engine_narrow(engine, *each, added.condition) : *each;
    if (!whole) continue;
    States rests = {0};
    if (from.whole != rest)
      rests = produce_atoms(engine, with_memory(whole, rest), added.atoms, false);
    else
      states_add(&rests, whole);
    EACH (one, rests) served &= take(want, (Taking){*one, whole->memory, NULL}, fixes);
  }
  return served;
}

static Fixes fixes_for(const Want *want, const Branch *missed, const Term *ins) {
  const Model *model = want->engine->model;
  if (model->symbolic->fix_resource)
    return model->symbolic->fix_resource(model, missed, want->resource, ins);
  Term *args = NEW_ARRAY(Term, resource_arity(model, want->resource));
  for (size_t i = 0; i < resource_arity(model, want->resource); i++)
    args[i] =
        i < model->resources[want->resource].ins && ins[i] ? ins[i] : term_fresh(TYPE_ANY, "v");
  Fix whole = {0};
  PUSH(&whole.atoms, (Atom){.resource = want->resource, .args = args});
  Fixes fixes = {0};
  PUSH(&fixes, whole);
  return fixes;
}

static bool abduce(const Want *want, Taking from, Fixes all, unsigned fixes) {
  Engine *engine = want->engine;
  if (fixes == FIXES_IN_A_ROW) {
    engine_cut(engine, from.rest, "a call misses too much memory in one place");
    return false;
  }
  if (from.rest->instances)
    engine_cut(engine, from.rest, "memory that a call needs may lie within a predicate");
  size_t first = want->out->count;
  bool served = true;
  EACH (fix, all) {
    fix->adverse |= resource_is_freed(engine->model, fix->atoms.items->resource);
    Taking start = {engine->driver.abduces(engine, from.rest, fix), from.whole, NULL};
    if (start.rest) served &= take_with(want, start, *fix, true, fixes + 1);
  }
  return served && want->out->count > first;
}

// What a predicate or a family holds is produced by itself first, so that its atoms can be added
// twice. `cases` own only that.
static bool take_unfolded(const Want *want, Taking from, States cases) {
  const SymbolicModel *symbolic = want->engine->model->symbolic;
  bool served = true;
  EACH (each, cases) {
    Taking start = {with_memory(*each, from.rest->memory), from.whole, NULL};
    served &=
        take_with(want, start, (Fix){.atoms = symbolic->inventory((*each)->memory)}, false, 0);
  }
  return served;
}

// A predicate that may own the address. A recursive one that merely names it would unfold for ever.
static const Instance *holder_of(const State *state, Term address) {
  const Instance *holder = instance_at(state, address);
  Map variables = term_variables(pc_simplify(state->pc, address), NULL);
  for (const Instances *each = state->instances; each && !holder; each = each->rest)
    if (!each->first->predicate->group->recursive &&
        instance_mentions(state->pc, each->first, variables))
      holder = each->first;
  return holder;
}

// False if no predicate and no member of a family may own the resource.
static bool unfold_holder(const Want *want, const State *state, States *cases) {
  const Model *model = want->engine->model;
  state = with_memory(state, model->symbolic->empty(model));
  const Instance *holder = holder_of(state, want->ins[0]);
  if (holder) *cases = unfold(want->engine, state, holder, 0);
  return holder || take_out_at(want->engine, state, want->ins, model->resources[want->resource].ins,
                               false, cases);
}

static bool take(const Want *want, Taking from, unsigned fixes) {
  Engine *engine = want->engine;
  const Model *model = engine->model;
  const State *state = from.rest;
  if (!engine_step(engine)) return false;
  States unfolded = {0};
  if (state->instances && unfold_holder(want, state, &unfolded))
    return take_unfolded(want, from, unfolded);
  Term *ins = NEW_ARRAY(Term, model->resources[want->resource].ins);
  for (size_t i = 0; i < model->resources[want->resource].ins; i++)
    ins[i] = want->ins[i] ? pc_simplify(state->pc, want->ins[i]) : NULL;
  Branches branches = {0};
  Step step = step_begin(model, MODE_UX, EFFORT_BRANCH, state->pc, &branches);
  step.undecided = &engine->undecided;
  model->symbolic->consume(&step, state->memory, want->resource, ins);
  step_end(&step, state->memory);

  bool served = true, open = may_be_new(branches);
  EACH (branch, branches) {
    const State *next =
        branch->aliased && open ? engine->driver.aliases(engine, state, branch) : state;
    served &= open || !branch->aliased;
    if (!next) continue;
    Taking after = {state_after(next, branch), from.whole, branch->conclusion.value->args};
    if (branch->conclusion.outcome == OUTCOME_OK)
      PUSH(want->out, after);
    else
      served &= branch->conclusion.outcome == OUTCOME_MISSING &&
                abduce(want, after, fixes_for(want, branch, ins), fixes);
  }
  return served;
}

bool take_or_abduce(Engine *engine, Taking from, size_t resource, const Term *ins, Takings *out) {
  return take(&(Want){engine, resource, ins, out}, from, 0);
}
