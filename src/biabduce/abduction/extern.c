#include "biabduce/abduction/extern.h"

#include "base/region.h"
#include "biabduce/classification/leak.h"
#include "logic/variables.h"

#include <string.h>

static bool is_variable(const Expr *expr) {
  return expr->kind == EXPR_VARIABLE || expr->kind == EXPR_LOGICAL;
}

// Whether the expression is a fact all of whose variables have values.
static bool is_bound(const Expr *expr, Map env) {
  for (size_t i = 0; i < expr->count; i++)
    if (!is_bound(expr->args[i], env)) return false;
  return !expr->spatial && expr->kind != EXPR_RESULT &&
         (!is_variable(expr) || map_get(env, expr->slot));
}

// A conjunct as a fact about the variables that have values; true if it is not one.
static Term holds_if_bound(const Eval *eval, const Expr *conjunct) {
  return is_bound(conjunct, eval->env) ? holds(eval, conjunct) : term_bool(true);
}

// What is adverse of the callee's inputs is not so of the caller's, if the caller supplies it: the
// inputs are known to be equal, or else all the memory is there; and a name is known to be absent.
static bool is_supplied(Engine *engine, const Use *use) {
  const State *state = use->match->state;
  Eval eval = eval_in(engine, state, use->match->env);
  bool aliases = false;
  EACH (each, use->post->conjuncts) {
    const Expr *fact = *each;
    bool alias = fact->kind == EXPR_EQ && is_variable(fact->args[0]) && is_variable(fact->args[1]);
    bool absence = use->post->kind && fact->kind == EXPR_NOT && fact->args[0]->kind == EXPR_IN;
    if (!(alias || absence) || !is_bound(fact, eval.env)) continue;
    aliases |= alias;
    if (!pc_entails(state->pc, holds(&eval, fact), EFFORT_BRANCH)) return false;
  }
  return aliases || state->initial == use->call->state->initial;
}

const State *begin_extern(Engine *engine, const Use *use) {
  const State *state = use->match->state;
  if (!use->post->adverse || history_of(state)->adverse || is_supplied(engine, use)) return state;
  return suppose_adverse(engine, state, NULL);
}

// Memory at an address that the postcondition made up is allocated by the call. If the call itself
// loses that, the leak is not the caller's. If it took a predicate, the memory may have lain in
// that.
static const State *note_allocations(const Model *model, const Use *use, const State *state) {
  const Call *call = use->call;
  if (state->lent != call->state->lent) return state;
  Atoms atoms = model->symbolic->inventory(state->memory);
  EACH (atom, atoms) {
    Term address = pc_simplify(state->pc, atom->args[0]);
    if (address->kind == TERM_VARIABLE && term_origin(address)->id >= use->value->id)
      state = history_allocate(state, (Origin){address, state->frame, call->expr, false});
  }
  Origins lost = find_leaks(model, state, history_of(call->state)->origins, call->args,
                            call->expr->count, use->value);
  EACH (origin, lost) state = mark_reported(state, *origin);
  return state;
}

// What a specification says of the parameters alone, before the call and after it.
static Terms facts_of_parameters(const Eval *eval, const Spec *spec) {
  Terms facts = {0};
  const Expr *parts[] = {spec->requires.expr,
                         spec->has_fails ? spec->fails.expr : spec->ensures.expr};
  bool one_outcome = !spec->has_fails || term_is_false(holds_if_bound(eval, spec->ensures.expr));
  for (size_t i = 0; i < 1 + (size_t)one_outcome; i++) {
    Conjuncts conjuncts = conjuncts_of(parts[i]);
    EACH (each, conjuncts) PUSH(&facts, holds_if_bound(eval, *each));
  }
  return facts;
}

// What each of several specifications implies, a type say, is not what sets the error apart.
static Term shared_facts(Engine *engine, const Call *call) {
  const Decl *callee = call->expr->decl;
  const State *any = state_initial(engine->model, callee, 0);
  Eval eval = eval_in(engine, any, any->store);
  Terms facts = {0};
  VEC(const Pc *) specs = {0};
  EACH (spec, callee->specs) {
    Terms own = facts_of_parameters(&eval, spec);
    PUSH(&specs, pc_assume(any->pc, term_all(own.items, own.count)));
    EACH (fact, own) PUSH(&facts, *fact);
  }
  Term shared = term_bool(true);
  EACH (fact, facts) {
    bool in_all = specs.count > 1;
    EACH (pc, specs) in_all = in_all && pc_entails(*pc, *fact, EFFORT_QUICK);
    if (in_all) shared = term_and(shared, *fact);
  }
  Map arguments = NULL;
  for (Slot i = 0; i < callee->arity; i++)
    arguments = map_put(arguments, ((Term)map_get(any->store, i))->id, call->args[i]);
  return term_substitute(shared, arguments);
}

// With no kind, the check is all that the specification says of the inputs.
static void infer_check(Engine *engine, const Use *use, Exit *fault) {
  const Call *call = use->call;
  Eval eval = eval_in(engine, call->state, use->match->env);
  Term guard = use->match->assumed;
  EACH (fact, use->post->conjuncts) guard = term_and(guard, holds_if_bound(&eval, *fact));
  fault->guard = without_twins(guard);
  fault->before = pc_assume(call->state->pc, shared_facts(engine, call));
  if (!fault->before) fault->state = NULL;
  if (call->expr->count && fault->state && !strcmp(fault->kind, "Type") &&
      term_is_true(pc_simplify(fault->state->pc, term_is(TYPE_NULL, call->args[0]))))
    fault->kind = "NullDereference";
}

Term end_extern(Engine *engine, const Use *use, Exit *end) {
  const Call *call = use->call;
  Terms fixed = {0};
  for (size_t i = 0; i < call->expr->count; i++)
    if (pc_simplify(end->state->pc, call->args[i])->kind == TERM_CONSTANT)
      PUSH(&fixed, call->args[i]);
  end->operands = term_list(call->args, call->expr->count);
  if (end->outcome == OUTCOME_OK) {
    end->state = note_allocations(engine->model, use, end->state);
    return term_list(fixed.items, fixed.count);
  }
  if (!use->post->kind) infer_check(engine, use, end);
  if (end->state) history_edit(&end->state)->avoidable = !use->post->kind;
  return term_list(NULL, 0);
}

// An error with no kind is avoidable only if the call can also return from the same inputs.
static void weigh_error(Exit *fault, Results returned, size_t from) {
  if (!history_of(fault->state)->avoidable) return;
  for (size_t i = from; i < returned.count; i++) {
    const State *other = returned.items[i].state;
    if (!history_of(other)->adverse &&
        pc_admits(other->pc, fault->guard, EFFORT_BRANCH) != IMPOSSIBLE)
      return;
  }
  history_edit(&fault->state)->avoidable = false;
}

// The first part of an `under` or `exact` precondition that makes it unusable, or NULL.
static const Expr *first_hidden_state(const Decl *callee) {
  EACH (spec, callee->specs)
    if (spec->kind != SPEC_PLAIN && hidden_state(spec->requires.expr))
      return hidden_state(spec->requires.expr);
  return NULL;
}

static bool takes_memory(const Decl *callee) {
  EACH (spec, callee->specs)
    if (spec->kind != SPEC_PLAIN && spec->requires.expr->spatial) return true;
  return false;
}

void call_extern(Engine *engine, Call call, Results *out) {
  const Decl *callee = call.expr->decl;
  Triples triples = specified_triples(callee, MODE_UX);
  size_t first = out->count, first_exit = engine->exits.count;
  History *history = history_edit(&call.state);
  history->external = true;
  if (takes_memory(callee)) history->handovers = BOX(Handover, call.state, history->handovers);
  call_by_triples(engine, &call, triples, out);
  for (size_t i = first_exit; i < engine->exits.count; i++)
    weigh_error(&engine->exits.items[i], *out, first);
  if (first_hidden_state(callee))
    engine_cut(engine, call.state,
               format("a precondition of `%s` hides what the caller holds", callee->name));
  else if (triples.count && out->count == first && engine->exits.count == first_exit)
    engine_cut(engine, call.state, format("no specification of `%s` covers a call", callee->name));
}

static const char *why_unusable(const Decl *callee) {
  if (callee->kind != DECL_EXTERN) return NULL;
  const Expr *hidden = first_hidden_state(callee);
  if (hidden)
    return format("a precondition of `%s` has %s, which hides what the caller holds, so no bug "
                  "is looked for past that specification",
                  callee->name,
                  hidden->kind == EXPR_CASES    ? "`\\/`"
                  : hidden->kind == EXPR_EXISTS ? "`exists`"
                  : hidden->kind == EXPR_EACH   ? "a variable for each member of an `each`"
                                                : "`anyheap`");
  EACH (spec, callee->specs)
    if (spec->kind != SPEC_PLAIN) return NULL;
  return format("`%s` has no `under` or `exact` specification, so no bug is looked for after a "
                "call of it",
                callee->name);
}

void warn_of_externs(const Decl *function, Diagnostics *warnings) {
  EACH (callee, function->calls) {
    const char *why = why_unusable(*callee);
    const Expr *first = NULL;
    if (!why) continue;
    EACH (expr, function->exprs)
      if ((*expr)->kind == EXPR_CALL && (*expr)->decl == *callee &&
          (!first || (*expr)->span.begin < first->span.begin))
        first = *expr;
    if (first)
      PUSH(warnings, (Diagnostic){SEVERITY_WARNING, "MissingSpec", first->span, why, NULL});
  }
}
