// A *run* is a resource `R(…, o, n; vs)` that stands for the `n` resources `C(…, o + i; vs[i])`, as
// an array stands for its cells. No model declares one. The steps of an induction on `n` are put to
// its `produce` and `consume`, and only if they all hold is a run traded for an `each`, or the
// reverse.
#include "engine/each/family.h"

#include "base/region.h"
#include "engine/assertions/consume.h"
#include "engine/assertions/produce.h"

typedef struct {
  Engine *engine;
  size_t cell, run; // resources
  size_t fixed;     // how many ins come before the offset
  const Term *ins;  // those
  Term offset, length;
} Run;

// `length` is NULL for a cell.
static Atom atom_of(const Run *run, Term offset, Term length, Term out) {
  Terms args = {0};
  for (size_t i = 0; i < run->fixed; i++) PUSH(&args, run->ins[i]);
  PUSH(&args, offset);
  if (length) PUSH(&args, length);
  PUSH(&args, out);
  return (Atom){.resource = length ? run->run : run->cell, .args = args.items};
}

// The state without the atom, whose out goes to `*out`; NULL unless that takes no split.
static const State *without_atom(const Model *model, const State *state, Atom atom, Term *out) {
  size_t count = model->resources[atom.resource].ins;
  Term *ins = NEW_ARRAY(Term, count);
  for (size_t i = 0; i < count; i++) ins[i] = pc_simplify(state->pc, atom.args[i]);
  Branches branches = {0};
  Step step = step_begin(model, MODE_OX, EFFORT_BRANCH, state->pc, &branches);
  model->symbolic->consume(&step, state->memory, atom.resource, ins);
  step_end(&step, state->memory);
  if (branches.count != 1 || branches.items->conclusion.outcome != OUTCOME_OK) return NULL;
  *out = branches.items->conclusion.value->args[count];
  return state_after(state, branches.items);
}

static bool is_exactly(const Model *model, const State *state, Atoms wanted) {
  EACH (atom, wanted) {
    Term out, expected = atom->args[model->resources[atom->resource].ins];
    state = without_atom(model, state, *atom, &out);
    if (!state || !pc_entails(state->pc, term_eq(out, expected), EFFORT_BRANCH)) return false;
  }
  Atoms left = model->symbolic->inventory(state->memory);
  EACH (atom, left)
    if (!atom->empty || !pc_entails(state->pc, atom->empty, EFFORT_BRANCH)) return false;
  return true;
}

// It has an engine of its own, so that a model which gives up leaves no mark on the proof.
static bool entails(const Model *model, const Pc *pc, Atoms given, Atoms wanted) {
  Engine engine = engine_new(model, MODE_OX, 0);
  State empty = {.pc = pc, .memory = model->symbolic->empty(model)};
  States cases = produce_atoms(&engine, &empty, given, false);
  EACH (each, cases)
    if (!is_exactly(model, *each, wanted)) return false;
  return !engine.cut;
}

static bool is_run(Run run) {
  const Model *model = run.engine->model;
  Term *ins = NEW_ARRAY(Term, run.fixed);
  for (size_t i = 0; i < run.fixed; i++) ins[i] = term_fresh(TYPE_ANY, NULL);
  run.ins = ins;
  Term offset = term_fresh(TYPE_INT, NULL), first = term_fresh(TYPE_ANY, NULL), one = term_int(1);
  Term rest = term_fresh(TYPE_LIST, NULL), length = term_len(rest);
  Atom parts[] = {atom_of(&run, offset, NULL, first),
                  atom_of(&run, term_add(offset, one), length, rest)};
  Atom wholes[] = {atom_of(&run, offset, term_int(0), term_list(NULL, 0)),
                   atom_of(&run, offset, one, LIST_OF(first)),
                   atom_of(&run, offset, term_add(length, one), term_cons(first, rest))};
  const Pc *pc = pc_assume(pc_true(), term_le(one, length));
  for (size_t count = 0; count < COUNT_OF(wholes); count++) {
    Atoms some = {parts, count, count}, whole = {&wholes[count], 1, 1};
    if (!entails(model, pc, whole, some) || (count && !entails(model, pc, some, whole)))
      return false;
  }
  return true;
}

// The run that the members of a family over a range have at a place, if the model has such runs.
static bool run_at(Engine *engine, const Pc *pc, const Family *family, const Place *place,
                   Run *run) {
  const Model *model = engine->model;
  const Domain *domain = &family->domain;
  if (!engine->proving || domain->set || place->expr->kind != EXPR_RESOURCE) return false;
  const Resource *cell = &model->resources[place->expr->index];
  if (cell->fractional || !cell->ins || cell->outs != 1) return false;
  Term position = pc_simplify(pc, place->args[cell->ins - 1]);
  Term shift = term_sub(term_as(TYPE_INT, position), domain->index);
  *run = (Run){engine,
               place->expr->index,
               0,
               cell->ins - 1,
               place->args,
               term_add(domain->from, shift),
               term_sub(domain->to, domain->from)};
  if (!is_older(term_cons(shift, term_list(run->ins, run->fixed)), domain->index)) return false;
  for (; run->run < model->resource_count; run->run++) {
    const Resource *other = &model->resources[run->run];
    if (other->ins == cell->ins + 1 && other->outs == 1 && !other->fractional && is_run(*run))
      return true;
  }
  return false;
}

enum { SLOT_INDEX, SLOT_ELEMENT, SLOT_VALUES, SLOT_LENGTH, SLOT_INS };

static Expr *node(Expr expr, Expr *const *args) {
  if (expr.count) expr.args = duplicate(args, expr.count * sizeof *args);
  return duplicate(&expr, sizeof expr);
}

static Expr *variable(Decl *owner, Slot slot) {
  while (owner->slot_names.count <= slot) PUSH(&owner->slot_names, "#v");
  return node((Expr){EXPR_LOGICAL, .owner = owner, .slot = slot, .name = "#v"}, NULL);
}

// The plan of `each (#i in 0..n) C(…, o + #i; #vs[#i])`. `*env` gives all but `#vs`.
static const Plan *cells_of(const Run *run, Map *env) {
  Decl *owner = BOX(Decl, .name = "each");
  VEC(Expr *) args = {0};
  *env = map_put(NULL, SLOT_LENGTH, run->length);
  for (size_t i = 0; i <= run->fixed; i++) {
    *env = map_put(*env, SLOT_INS + (Slot)i, i < run->fixed ? run->ins[i] : run->offset);
    PUSH(&args, variable(owner, SLOT_INS + (Slot)i));
  }
  Expr **offset = &args.items[run->fixed];
  *offset = node((Expr){EXPR_ADD, .count = 2}, (Expr *[]){*offset, variable(owner, SLOT_INDEX)});
  PUSH(&args, variable(owner, SLOT_ELEMENT));
  Pattern *patterns = NEW_ARRAY(Pattern, args.count);
  for (size_t i = 0; i < args.count; i++)
    patterns[i] = (Pattern){i > run->fixed ? PATTERN_BIND : PATTERN_KNOWN, SLOT_ELEMENT,
                            .expr = args.items[i]};
  Expr *cell = node((Expr){EXPR_RESOURCE, .spatial = true, .index = run->cell, .count = args.count},
                    args.items);
  Iteration *iteration =
      BOX(Iteration, .body = {cell, .plan = BOX(Plan, PLAN_RESOURCE, cell, .patterns = patterns)});
  PUSH(&iteration->body.binds, SLOT_ELEMENT);
  PUSH(&iteration->taught, (Taught){variable(owner, SLOT_VALUES), SLOT_ELEMENT});
  Expr *zero = node((Expr){EXPR_LITERAL, .value = value_int(0)}, NULL);
  Expr each = {EXPR_EACH,    .owner = owner, .spatial = true,       .slot = SLOT_INDEX,
               .name = "#i", .count = 3,     .iteration = iteration};
  return BOX(Plan, PLAN_EACH,
             .conjunct = node(each, (Expr *[]){zero, variable(owner, SLOT_LENGTH), cell}));
}

static const State *unroll(const Run *run, const State *state) {
  Term values;
  state = without_atom(run->engine->model, state, atom_of(run, run->offset, run->length, NULL),
                       &values);
  if (!state) return NULL;
  Term fits = term_and(term_is(TYPE_LIST, values), term_eq(term_len(values), run->length));
  if (!pc_entails(state->pc, fits, EFFORT_BRANCH)) return NULL;
  Map env;
  const Expr *each = cells_of(run, &env)->conjunct;
  States cases = {0};
  produce(run->engine, state, each, map_put(env, SLOT_VALUES, values), (Instance){0}, &cases);
  return cases.count ? cases.items[0] : NULL;
}

const State *unroll_runs(Engine *engine, const State *state, const Family *wanted) {
  EACH (place, wanted->places) {
    Run run;
    const State *unrolled =
        run_at(engine, state->pc, wanted, place, &run) ? unroll(&run, state) : NULL;
    if (unrolled) state = unrolled;
  }
  return state;
}

static bool roll(const Run *run, const State *state, const Instance *held, States *cases) {
  Term is_empty = term_le(run->length, term_int(0));
  const State *some = state_assume(state, term_not(is_empty));
  Demand demand = {0};
  demand.plan = cells_of(run, &demand.env);
  Matches matches = {0};
  if (some && !consume(run->engine, some, demand, EFFORT_BRANCH, false, &matches, &(Mismatch){0}))
    return false;
  EACH (match, matches)
    if (is_held(match->state, held)) return false; // other memory made the run
  states_add(cases, state_assume(family_narrow(state, held, NULL), is_empty));
  EACH (match, matches) {
    Atom whole = atom_of(run, run->offset, run->length, map_get(match->env, SLOT_VALUES));
    States rolled = produce_atoms(run->engine, match->state, (Atoms){&whole, 1, 1}, false);
    EACH (each, rolled) PUSH(cases, *each);
  }
  return true;
}

bool roll_run(Engine *engine, const State *state, const Instance *held, Term address,
              States *cases) {
  EACH (place, held->family->places) {
    Run run;
    if (place->ins > 1 && pc_entails(state->pc, term_eq(place->args[0], address), EFFORT_QUICK) &&
        run_at(engine, state->pc, held->family, place, &run) && roll(&run, state, held, cases))
      return true;
  }
  return false;
}
