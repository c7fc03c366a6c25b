// The function is rehearsed along one path, as if its bug were fixed: a command that must fail is
// skipped, and nothing is freed. What any other command needs to succeed is assumed. A second
// rehearsal takes both sides of every test, for the parameters that the first did not touch.
#include "engine/typical.h"

#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/produce.h"
#include "engine/expressions/eval.h"
#include "logic/pack.h"

typedef struct Call {
  const Decl *function;
  const struct Call *caller;
  Map store;
  Term result;      // NULL until it returns
  bool asserting;   // it is within the test of an `assert` or an `assume`
  const Stmt *jump; // that is leaving the body of a loop, or NULL
} Call;

typedef struct {
  Engine *engine;
  const State *state;
  bool may_abduce, both_sides;
  size_t steps; // that are left
  uint64_t max_fuel;
  Map unknowns;    // the variables that stand for the results of skipped commands
  Term parameters; // as a list
  Terms edges;     // of the comparisons that were evaluated
} Rehearsal;

static bool spend_step(Rehearsal *rehearsal) {
  if (fuel_used(rehearsal->engine) > rehearsal->max_fuel) rehearsal->steps = 0;
  return rehearsal->steps && rehearsal->steps--;
}

// Assumes the fact if the path allows it. A question too hard for the solver ends the rehearsal.
static bool prefer(Rehearsal *rehearsal, Term fact) {
  const Pc *pc = rehearsal->state->pc;
  fact = pc_simplify(pc, fact);
  if (fact->kind == TERM_CONSTANT || !spend_step(rehearsal)) return term_is_true(fact);
  Possibility answer = pc_admits(pc, fact, EFFORT_BRANCH);
  if (answer == UNDECIDED) rehearsal->steps = 0;
  const State *next = answer == POSSIBLE ? state_assume(rehearsal->state, fact) : NULL;
  if (next) rehearsal->state = next;
  return next != NULL;
}

// For each Int variable and each length in the term.
static void prefer_at_least(Rehearsal *rehearsal, int64_t least, Term term) {
  if (!spend_step(rehearsal)) return;
  if (term->kind == TERM_LEN || (term->kind == TERM_VARIABLE && term->type == TYPE_INT))
    prefer(rehearsal, term_le(term_int(least), term));
  else
    for (uint32_t i = 0; i < term->count; i++) prefer_at_least(rehearsal, least, term->args[i]);
}

static void prefer_natural(Rehearsal *rehearsal, Term term) {
  prefer_at_least(rehearsal, 0, pc_simplify(rehearsal->state->pc, term));
}

// Puts each comparison that helps to give `fact` the value `truth` at its edge, away from zero.
static void prefer_nearest(Rehearsal *rehearsal, Term fact, bool truth) {
  if (!spend_step(rehearsal)) return;
  if (fact->kind == TERM_NOT || fact->kind == TERM_AND || fact->kind == TERM_OR)
    for (uint32_t i = 0; i < fact->count; i++)
      prefer_nearest(rehearsal, fact->args[i], truth != (fact->kind == TERM_NOT));
  if (fact->kind == TERM_LE && fact->args[0]->type == TYPE_INT &&
      prefer(rehearsal, term_eq(fact->args[0], term_add(fact->args[1], term_int(!truth)))))
    prefer_at_least(rehearsal, 1, fact);
}

static Term unknown(Rehearsal *rehearsal) {
  Term variable = term_fresh(TYPE_ANY, "unknown");
  rehearsal->unknowns = map_put(rehearsal->unknowns, variable->id, variable);
  return variable;
}

static bool is_unknown(const Rehearsal *rehearsal, Term term) {
  MapEntries variables = map_entries(term_variables(term, NULL));
  EACH (variable, variables)
    if (map_get(rehearsal->unknowns, term_origin(variable->value)->id)) return true;
  return false;
}

// False, and no change, if the atoms do not compose with the memory.
static bool produce_all(Rehearsal *rehearsal, const State *state, Atoms atoms, bool initial) {
  EACH (atom, atoms) {
    if (state && !spend_step(rehearsal)) return false;
    States next = produce_atoms(rehearsal->engine, state, (Atoms){atom, 1, 1}, initial);
    state = next.count ? next.items[0] : NULL;
  }
  if (state) rehearsal->state = state;
  return state != NULL;
}

static bool abduce(Rehearsal *rehearsal, const Branch *missed, size_t action, const Term *args) {
  const Model *model = rehearsal->engine->model;
  Fixes fixes = model->symbolic->fix(model, missed, action, args);
  if (!fixes.count || fixes.items->adverse) return false;
  const State *state = state_with_pc(rehearsal->state, missed->pc);
  if (fixes.items->condition) state = state_assume(state, fixes.items->condition);
  return produce_all(rehearsal, state, fixes.items->atoms, true);
}

// Success comes first, then a miss, and only then aliasing. NULL if the action must fail.
static const Branch *best_branch(Branches branches) {
  for (int aliased = 0; aliased < 2; aliased++)
    for (int missing = 0; missing < 2; missing++)
      EACH (branch, branches)
        if (branch->conclusion.outcome == (missing ? OUTCOME_MISSING : OUTCOME_OK) &&
            branch->aliased == aliased && !branch->adverse)
          return branch;
  return NULL;
}

// An item of an unknown list gets a variable of its own, which can then be null or an address.
static Term name_item(Rehearsal *rehearsal, Term value) {
  int64_t index;
  value = pc_simplify(rehearsal->state->pc, value);
  if (value->kind != TERM_NTH || value->args[0]->kind != TERM_VARIABLE ||
      !term_to_small(value->args[1], &index) || index >= NAMED_ITEMS)
    return value;
  Term list = term_fresh(TYPE_LIST, "vs");
  for (; index >= 0; index--) list = term_cons(term_fresh(TYPE_ANY, "v"), list);
  prefer(rehearsal, term_eq(value->args[0], list));
  return value;
}

static Term rehearse_action(Rehearsal *rehearsal, const Expr *action, Term *args) {
  const Model *model = rehearsal->engine->model;
  if (model->actions[action->index].sized) {
    // The solver cannot steer what a call gives, such as a computed float, and is slow to give up.
    if (term_is_within(args[0], TERM_APPLY, &(size_t){STEERED_NODES}))
      prefer(rehearsal, term_and(term_is(TYPE_INT, args[0]), term_lt(term_int(0), args[0])));
  } else if (action->count && is_unknown(rehearsal, args[0])) {
    return unknown(rehearsal);
  }
  for (int round = 0; round < REHEARSED_ROUNDS && spend_step(rehearsal); round++) {
    const State *state = rehearsal->state;
    for (size_t i = 0; i < action->count; i++) args[i] = pc_simplify(state->pc, args[i]);
    Branches branches = {0};
    size_t undecided = 0;
    Step step = step_begin(model, MODE_UX, EFFORT_BRANCH, state->pc, &branches);
    step.undecided = &undecided;
    model->symbolic->act(&step, state->memory, action->index, args);
    if (undecided) rehearsal->steps = 0;
    const Branch *best = best_branch(branches);
    if (best && best->conclusion.outcome == OUTCOME_OK) {
      rehearsal->state = action_frees(model, action->index) ? state_with_pc(state, best->pc)
                                                            : state_after(state, best);
      return name_item(rehearsal, best->conclusion.value);
    }
    if (!best || !rehearsal->may_abduce || !abduce(rehearsal, best, action->index, args)) break;
  }
  return unknown(rehearsal);
}

// Makes the operands Ints, unless one is a Rat. False if one of them is neither.
static bool prefer_numbers(Rehearsal *rehearsal, const Term *args, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (pc_simplify(rehearsal->state->pc, args[i])->type == TYPE_RAT) return true;
  bool fit = true;
  for (size_t i = 0; i < count; i++) fit &= prefer(rehearsal, term_is(TYPE_INT, args[i]));
  return fit;
}

// A comparison with a constant is left out: small numbers serve better than its edge.
static void note_edges(Rehearsal *rehearsal, ExprKind kind, Term left, Term right) {
  if (left->type != TYPE_INT || left->kind == TERM_CONSTANT || right->kind == TERM_CONSTANT) return;
  Term gap = term_sub(right, left);
  PUSH(&rehearsal->edges, term_eq(gap, term_int(0)));
  PUSH(&rehearsal->edges, term_eq(gap, term_int(kind == EXPR_LT || kind == EXPR_GE ? 1 : -1)));
}

// What is compared with a value takes its type. So a link in memory that is compared with null is
// null, which keeps the memory small; but a parameter is left to its test.
static void prefer_alike(Rehearsal *rehearsal, Term open, Term other) {
  if (open->type != TYPE_ANY || other->type == TYPE_ANY) return;
  for (uint32_t i = 0; other->type == TYPE_NULL && i < rehearsal->parameters->count; i++)
    if (rehearsal->parameters->args[i] == open) return;
  prefer(rehearsal, term_is(other->type, open));
}

static Term rehearse_operator(Rehearsal *rehearsal, const Expr *expr, Term *args) {
  ExprKind kind = expr->kind;
  bool compares = kind >= EXPR_LT && kind <= EXPR_GE;
  bool numeric = compares || kind == EXPR_NEG || (kind >= EXPR_ADD && kind <= EXPR_MOD) ||
                 kind == EXPR_MIN || kind == EXPR_MAX;
  if (numeric && !prefer_numbers(rehearsal, args, expr->count)) return unknown(rehearsal);
  for (size_t i = 0; i < expr->count; i++) args[i] = pc_simplify(rehearsal->state->pc, args[i]);
  if (compares) note_edges(rehearsal, kind, args[0], args[1]);
  for (size_t i = 0; (kind == EXPR_EQ || kind == EXPR_NE) && i < 2; i++)
    prefer_alike(rehearsal, args[i], args[1 - i]);
  Eval eval = eval_in(rehearsal->engine, rehearsal->state, NULL);
  Term value = eval_operator(&eval, expr, args);
  EACH (check, eval.checks)
    if (!prefer(rehearsal, check->holds)) return unknown(rehearsal);
  return value;
}

static Term rehearse(Rehearsal *rehearsal, Call *call, const Expr *expr);
static void rehearse_block(Rehearsal *rehearsal, Call *call, Block block);

// Which sides of a test to take.
typedef struct {
  bool then, otherwise;
} Sides;

// Outside an assertion, false is preferred: it leaves a loop, and passes over a check for bad
// input.
static Sides decide(Rehearsal *rehearsal, Call *call, const Expr *test) {
  Term value = rehearse(rehearsal, call, test);
  prefer(rehearsal, term_is(TYPE_BOOL, value));
  if (rehearsal->both_sides) return (Sides){true, true};
  prefer_natural(rehearsal, value);
  if (call->asserting) prefer(rehearsal, value);
  bool taken = !prefer(rehearsal, term_not(value)) && prefer(rehearsal, value);
  return (Sides){taken, !taken};
}

static Term rehearse_lazy(Rehearsal *rehearsal, Call *call, const Expr *expr) {
  Sides sides = decide(rehearsal, call, expr->args[0]);
  Term value = term_bool(expr->kind != EXPR_AND);
  if (expr->kind == EXPR_OR ? sides.otherwise : sides.then)
    value = rehearse(rehearsal, call, expr->args[1]);
  if (expr->kind == EXPR_CONDITIONAL && sides.otherwise)
    value = rehearse(rehearsal, call, expr->args[2]);
  return value;
}

// A recursion is followed one level down.
static Term rehearse_call(Rehearsal *rehearsal, const Call *caller, const Decl *function,
                          const Term *args) {
  size_t active = 0;
  for (const Call *each = caller; each; each = each->caller) active += each->function == function;
  if (function->kind != DECL_FUNCTION || active > 1) return unknown(rehearsal);
  Call call = {function, caller, env_of_arguments(function, args), NULL, false, NULL};
  rehearse_block(rehearsal, &call, function->body);
  return call.result ? call.result : term_null();
}

static Term rehearse(Rehearsal *rehearsal, Call *call, const Expr *expr) {
  if (expr->kind == EXPR_LITERAL) return term_constant(expr->value);
  if (expr->kind == EXPR_VARIABLE || expr->kind == EXPR_TAKE) {
    Term value = map_get(call->store, expr->slot);
    return value ? value : term_null();
  }
  if (!spend_step(rehearsal)) return unknown(rehearsal);
  if (expr->kind >= EXPR_AND && expr->kind <= EXPR_CONDITIONAL)
    return rehearse_lazy(rehearsal, call, expr);
  Term *args = NEW_ARRAY(Term, expr->count);
  for (size_t i = 0; i < expr->count; i++) args[i] = rehearse(rehearsal, call, expr->args[i]);
  switch (expr->kind) {
  case EXPR_IS: return eval_type_test(expr, args[0]);
  case EXPR_CALL: return rehearse_call(rehearsal, call, expr->decl, args);
  case EXPR_ACTION: return rehearse_action(rehearsal, expr, args);
  case EXPR_DISPATCH:
    EACH (callee, expr->callees->all)
      if (pc_simplify(rehearsal->state->pc, args[0]) == term_constant(callee->name->value))
        return rehearse_call(rehearsal, call, callee->call->decl, args + 1);
    return unknown(rehearsal);
  case EXPR_ANY: return unknown(rehearsal);
  case EXPR_PRINT: return term_null();
  case EXPR_KEEP: call->store = map_put(call->store, expr->slot, args[0]); return args[0];
  case EXPR_SEQUENCE: return args[expr->count - 1];
  default: return rehearse_operator(rehearsal, expr, args);
  }
}

static void rehearse_assignment(Rehearsal *rehearsal, Call *call, const Stmt *stmt) {
  Term value = rehearse(rehearsal, call, stmt->expr);
  uint32_t count = (uint32_t)stmt->targets.count;
  if (count > 1)
    prefer(rehearsal,
           term_and(term_is(TYPE_LIST, value), term_eq(term_len(value), term_int(count))));
  for (uint32_t i = 0; i < count; i++)
    call->store = map_put(call->store, stmt->targets.items[i],
                          count > 1 ? term_nth(value, term_int(i)) : value);
}

static void rehearse_loop(Rehearsal *rehearsal, Call *call, const Stmt *loop) {
  for (int rounds = rehearsal->both_sides ? 1 : REHEARSED_ROUNDS;
       rounds-- && (rehearsal->both_sides || !call->result) &&
       decide(rehearsal, call, loop->expr).then;) {
    rehearse_block(rehearsal, call, loop->body);
    bool broken = call->jump && call->jump->kind == STMT_BREAK;
    call->jump = NULL;
    if (broken) return;
    if (!loop->range) continue;
    Term counter = term_as(TYPE_INT, map_get(call->store, loop_counter(loop)));
    call->store = map_put(call->store, loop_counter(loop), term_add(counter, term_int(1)));
  }
}

static void rehearse_statement(Rehearsal *rehearsal, Call *call, const Stmt *stmt) {
  if (stmt->kind == STMT_ASSIGN || stmt->kind == STMT_RANGE) {
    rehearse_assignment(rehearsal, call, stmt);
  } else if (stmt->kind == STMT_IF) {
    Sides sides = decide(rehearsal, call, stmt->expr);
    if (sides.then) rehearse_block(rehearsal, call, stmt->body);
    if (sides.otherwise) rehearse_block(rehearsal, call, stmt->otherwise);
  } else if (stmt->kind == STMT_WHILE) {
    rehearse_loop(rehearsal, call, stmt);
  } else if (stmt->loop) {
    call->jump = rehearsal->both_sides ? NULL : stmt;
  } else if (stmt->kind == STMT_ASSERT || stmt->kind == STMT_ASSUME) {
    call->asserting = true;
    decide(rehearsal, call, stmt->expr);
    call->asserting = false;
  } else if (stmt->kind == STMT_RETURN || stmt->kind == STMT_FAIL) {
    call->result = stmt->expr ? rehearse(rehearsal, call, stmt->expr) : term_null();
  }
}

static void rehearse_block(Rehearsal *rehearsal, Call *call, Block block) {
  EACH (stmt, block)
    if ((rehearsal->both_sides || !call->result) && !call->jump && spend_step(rehearsal))
      rehearse_statement(rehearsal, call, *stmt);
}

// From the initial memory as it is now.
static void rehearse_function(Rehearsal *rehearsal, const Decl *function, const Term *args) {
  const Model *model = rehearsal->engine->model;
  State *start = state_copy(rehearsal->state);
  start->memory = model->symbolic->empty(model);
  Atoms atoms = {0};
  for (const InitialAtom *each = start->initial; each; each = each->earlier)
    PUSH(&atoms, each->atom);
  if (produce_all(rehearsal, start, atoms, false)) rehearse_call(rehearsal, NULL, function, args);
}

static void prefer_natural_inputs(Rehearsal *rehearsal) {
  prefer_natural(rehearsal, rehearsal->parameters);
  for (const InitialAtom *each = rehearsal->state->initial; each; each = each->earlier)
    prefer_natural(rehearsal, term_list(each->atom.args, resource_arity(rehearsal->engine->model,
                                                                        each->atom.resource)));
}

// Replaces each argument that has a type by now with an unknown. False if that is all of them.
static bool keep_untouched(Rehearsal *rehearsal, Term *args, size_t arity) {
  bool any = false;
  for (size_t i = 0; i < arity; i++) {
    if (pc_simplify(rehearsal->state->pc, args[i])->type == TYPE_ANY)
      any = true;
    else
      args[i] = unknown(rehearsal);
  }
  return any;
}

const State *typical_part(Engine *engine, const State *state, Map entry, Term guard,
                          bool may_abduce) {
  const Frame *root = state->frame;
  while (root->caller) root = root->caller;
  size_t arity = root->function->arity;
  Term *args = NEW_ARRAY(Term, arity);
  if (!arity && !state->initial) return state;
  for (Slot slot = 0; slot < arity; slot++) args[slot] = map_get(entry, slot);

  Rehearsal rehearsal = {engine,
                         state,
                         may_abduce,
                         .steps = ADVICE_STEPS,
                         .max_fuel = fuel_used(engine) + ADVICE_FUEL,
                         .parameters = term_list(args, arity)};
  prefer_natural_inputs(&rehearsal);
  prefer_nearest(&rehearsal, guard, true);
  rehearse_function(&rehearsal, root->function, args);
  prefer_natural_inputs(&rehearsal);
  EACH (edge, rehearsal.edges) prefer(&rehearsal, *edge);
  rehearsal.both_sides = true;
  if (keep_untouched(&rehearsal, args, arity)) rehearse_function(&rehearsal, root->function, args);

  State *typical = state_copy(rehearsal.state);
  typical->allocations = state->allocations;
  return typical;
}
