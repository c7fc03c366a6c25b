#include "biabduce/abduction/calls.h"

#include "base/region.h"
#include "base/tuning.h"
#include "biabduce/abduction/extern.h"
#include "biabduce/abduction/summary.h"

// Takes a precondition on trial. That drops no path of the caller's, so what the solver leaves
// open in it is not counted. False if memory stands in the way, or the solver gave up.
static bool try_triple(Engine *engine, const State *state, Demand demand, Matches *matches) {
  size_t undecided = engine->undecided;
  bool clear = consume(engine, state, demand, EFFORT_BRANCH, false, matches, &(Mismatch){0}) &&
               engine->undecided == undecided;
  engine->undecided = undecided;
  return clear;
}

// A triple that fails covers only the part of a match in which its check does.
static void add_passing(const Triple *triple, Matches matches, States *unmet) {
  EACH (match, matches)
    EACH (fact, triple->posts[0].check) {
      Term passes = term_not(term_substitute((*fact)->term, match->env));
      if (pc_admits(match->state->pc, passes, EFFORT_BRANCH) == IMPOSSIBLE) continue;
      State *whole = state_copy(match->state);
      whole->memory = match->whole;
      states_add(unmet, state_assume(whole, passes));
    }
}

// Whether every run of the callee from this state follows one of the triples. False too if finding
// that out would cost much more than executing the callee.
static bool covers(Engine *engine, const Call *call, const Summary *summary) {
  size_t last_step = engine->steps + 2 * summary->steps + SUMMARY_WORTH;
  States left = {0};
  PUSH(&left, call->state);
  EACH (triple, summary->triples) {
    States unmet = {0};
    Demand demand = triple_demand(engine, call, triple);
    demand.unmet = &unmet;
    EACH (each, left) {
      Matches matches = {0};
      if (!try_triple(engine, *each, demand, &matches) || engine->steps > last_step) return false;
      add_passing(triple, matches, &unmet);
    }
    left = unmet;
  }
  return !left.count;
}

// Whether some run that returns follows a triple, and the memory is as the triples expect it.
static bool fits(Engine *engine, const Call *call, const Summary *summary) {
  Matches matches = {0};
  EACH (triple, summary->triples)
    if (triple->posts[0].outcome == OUTCOME_OK &&
        !try_triple(engine, call->state, triple_demand(engine, call, triple), &matches))
      return false;
  return matches.count > 0;
}

// A summary speaks of memory that was abduced or allocated. What a specification gives may be
// folded or partial in ways that it does not foresee.
static bool will_do(Engine *engine, const Call *call, const Summary *summary) {
  const Abducer *abducer = abducer_of(engine);
  const History *history = history_of(call->state);
  if (route_step_at(abducer->route, call->state, call->expr)) return true;
  if (!summary->triples.count || abducer->adverse || history->external || history->spec ||
      route_enters_call(abducer->route, call->state))
    return false;
  if (!summary->partial && covers(engine, call, summary)) return true;
  const Frame *frame = call->state->frame;
  if (frame->depth < EXACT_DEPTH || frame->function->group == call->expr->decl->group ||
      !fits(engine, call, summary))
    return false;
  engine_cut(engine, call->state,
             format("a deep call of `%s` followed only some of its paths", call->expr->name));
  return true;
}

void choose_call(Engine *engine, const State *state, const Expr *expr, const Term *args,
                 Results *out) {
  Call call = {state, expr, args};
  if (expr->decl->kind == DECL_EXTERN) {
    call_extern(engine, call, out);
    return;
  }
  const Summary *summary = summary_of(abducer_of(engine)->analysis, expr->decl);
  if (!will_do(engine, &call, summary)) {
    call_in_place(engine, &call, out);
    return;
  }
  Abducer *abducer = abducer_of(engine);
  abducer->inquires |= summary->inquires;
  abducer->tests_adversity |= summary->inquires && (abducer->skipped_alias || abducer->skipped_fix);
  call_by_triples(engine, &call, summary->triples, out);
}

// Whether the function may report a bug that a caller has to be excused from.
static bool may_report(const Engine *engine, const Decl *function) {
  Analysis *analysis = abducer_of(engine)->analysis;
  return function->group == analysis->group || summary_of(analysis, function)->sites.count;
}

// A value that the callee's path has fixed is the callee's answer, and no longer an input. What it
// compared is the caller's own test only if it gives its verdict back.
static Result take_answer(const State *caller, Result result) {
  Term normal = pc_simplify(result.state->pc, result.value);
  if (normal->kind == TERM_CONSTANT) result.value = normal;
  const Comparison *comparisons = history_of(caller)->comparisons;
  if (normal->type != TYPE_BOOL && history_of(result.state)->comparisons != comparisons)
    history_edit(&result.state)->comparisons = comparisons;
  return result;
}

// A function that only hands one back makes no new one.
static const State *note_refusal(const Model *model, const Frame *callee, Result result) {
  if (callee->call->count && callee->args[0] == result.value) return result.state;
  const char *kind = model->refusal_kind && is_library(model, callee->function) &&
                             !is_library(model, callee->caller->function)
                         ? model->refusal_kind(result.value)
                         : NULL;
  if (!kind) return result.state;
  History *history = history_edit(&result.state);
  history->refusals = BOX(Refusal, kind, callee, history->refusals);
  return result.state;
}

Result note_return(Engine *engine, const Frame *callee, Result result) {
  route_watch(abducer_of(engine)->route, result.state, callee, SIZE_MAX);
  result.state = note_refusal(engine->model, callee, result);
  if (history_of(result.state)->origins != history_of(callee->from)->origins &&
      may_report(engine, callee->function)) {
    const Return *returned = BOX(Return, callee, result, history_of(result.state)->returns);
    history_edit(&result.state)->returns = returned;
  }
  return take_answer(callee->from, result);
}

static uint32_t number_of(const Use *use) {
  return (uint32_t)(2 * use->match->alternative + (size_t)(use->post - use->triple->posts));
}

const State *begin_use(Engine *engine, const Use *use) {
  const RouteStep *step =
      route_step_at(abducer_of(engine)->route, use->call->state, use->call->expr);
  if (step && step->turn->outcome != number_of(use)) return NULL;
  return use->post->notes ? use->match->state : begin_extern(engine, use);
}

// What the callee's path would have written into the history, had it been executed in place.
static Term note_summary(const Use *use, Exit *end) {
  const PathNotes *notes = use->post->notes;
  const Call *call = use->call;
  EACH (old, use->post->allocations) {
    Origin origin = {map_get(use->env, (*old)->id), call->state->frame, call->expr, false};
    EACH (leaked, notes->leaked) origin.reported |= *leaked == *old;
    end->state = history_allocate(end->state, origin);
  }
  History *history = history_edit(&end->state);
  EACH (each, notes->comparisons) {
    Comparison comparison = *each;
    comparison.left = term_substitute(each->left, use->env);
    comparison.right = term_substitute(each->right, use->env);
    history_add_comparison(history, comparison);
  }
  end->operands = term_substitute(notes->operands, use->env);
  return term_substitute(notes->tested, use->env);
}

void end_use(Engine *engine, const Use *use, Exit *end) {
  const PathNotes *notes = use->post->notes;
  const Expr *call = use->call->expr;
  Term about = notes ? note_summary(use, end) : end_extern(engine, use, end);
  if (!end->state) return;
  uint32_t length = route_length(history_of(end->state)->turns);
  end->state = take_turn(abducer_of(engine)->route, end->state,
                         (Turn){TURN_TRIPLE, call, number_of(use), .about = about});
  if (!end->state) return;
  History *history = history_edit(&end->state);
  history->reported = end->outcome != OUTCOME_OK && use->post->reported;
  if (notes && notes->no_round)
    history_add_turn(history, end->state->frame,
                     (Turn){TURN_NO_ROUND, call, length, .chosen = true});
  if (end->outcome != OUTCOME_OK) return;
  Result result = take_answer(use->call->state, (Result){end->state, end->value});
  end->state = result.state;
  end->value = result.value;
}

// A local that has not been assigned has no term.
static bool is_computed(Term value) {
  return value && value->count && value->type != TYPE_LIST && value->kind != TERM_AS &&
         value->kind != TERM_NTH;
}

// Whether two values differ as a counter or a flag does. A choice between addresses would be split
// again by the memory model, which knows nothing of the test that made it.
static bool are_no_addresses(Term a, Term b) {
  return a == b || is_computed(a) || is_computed(b) ||
         ((!a || a->kind == TERM_CONSTANT) && (!b || b->kind == TERM_CONSTANT));
}

// A callee that reports a bug is asked about one route at a time, so no paths are merged within it.
const void *merge_histories(const Engine *engine, Term test, Result a, Result b) {
  for (const Frame *frame = a.state->frame; frame->call; frame = frame->caller)
    if (may_report(engine, frame->function)) return NULL;
  MapKeys slots = map_differences(a.state->store, b.state->store);
  EACH (slot, slots)
    if (!are_no_addresses(map_get(a.state->store, *slot), map_get(b.state->store, *slot)))
      return NULL;
  if (!are_no_addresses(a.value, b.value)) return NULL;
  return history_merge(test, history_of(a.state), history_of(b.state));
}
