// Unfolding of recursive pure functions, where the facts decide which case applies.
#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/normalize.h"

static bool is_decided(Normalizer *normalizer, Term call, Term test) {
  return is_constant(normalize(normalizer, function_instance(call->function, test, call->args)));
}

// Whether the outermost tests that guard the calls in `body` are decided. Type tests do not count:
// they hold all the way down.
static bool guards_decided(Normalizer *normalizer, Term call, Term body) {
  if (!has_call(body) || body->kind == TERM_APPLY || body->kind == TERM_DEFINED) return true;
  if (is_quantifier(body) || node_of(body)->size == SIZE_CAP) return false;
  // Simplifying a test that makes calls would unfold them with no bound on the depth.
  if (body->kind == TERM_ITE)
    return (has_call(body->args[0]) ? guards_decided : is_decided)(normalizer, call, body->args[0]);
  if (body->kind == TERM_AND || body->kind == TERM_OR) {
    bool guarded = false;
    for (uint32_t i = 0; i < body->count; i++) {
      Term test = body->args[i];
      if (has_call(test) || test->kind == TERM_IS) continue;
      if (is_decided(normalizer, call, test)) return true;
      guarded = true;
    }
    if (guarded) return false;
  }
  for (uint32_t i = 0; i < body->count; i++)
    if (!guards_decided(normalizer, call, body->args[i])) return false;
  return true;
}

// How many steps of recursion the literal parts of an argument can account for.
static size_t literal_weight(Term arg) {
  int64_t number;
  if (term_to_small(arg, &number))
    return number > UNFOLDING_DEPTH || number < -UNFOLDING_DEPTH
               ? UNFOLDING_DEPTH
               : (size_t)(number < 0 ? -number : number);
  return arg->kind == TERM_LIST || arg->kind == TERM_CONCAT ? node_of(arg)->size : 0;
}

static size_t depth_limit(Term call) {
  size_t limit = SPARE_DEPTH;
  for (uint32_t i = 0; i < call->count; i++) limit += literal_weight(call->args[i]);
  return limit > UNFOLDING_DEPTH || !node_of(call)->youngest ? UNFOLDING_DEPTH : limit;
}

static bool meets_precondition(Normalizer *normalizer, Term call) {
  const Function *function = call->function;
  return function->requires && is_closed(call) &&
         quickly_holds(normalizer, function_instance(function, function->requires, call->args));
}

// Whether `term` calls the function on a slice that is no written-out part of the call's argument.
static bool cuts_argument(Term call, Term term, int *budget) {
  if (!has_call(term) || --*budget < 0) return false;
  bool recursive =
      (term->kind == TERM_APPLY || term->kind == TERM_DEFINED) && term->function == call->function;
  for (uint32_t i = 0; i < term->count; i++) {
    Term arg = term->args[i], front = arg->kind == TERM_CONCAT ? arg->args[0] : arg;
    if (recursive && front->kind == TERM_SLICE && arg != call->args[i] &&
        (call->args[i]->kind != TERM_CONCAT || call->args[i]->args[0]->kind != TERM_LIST))
      return true;
    if (cuts_argument(call, arg, budget)) return true;
  }
  return false;
}

static Term expand(Normalizer *normalizer, Term call, Term definition) {
  INVARIANT(is_closed(call) && definition != NULL);
  if (!normalizer->depth) normalizer->limit = depth_limit(call);
  Term result = call;
  if (normalizer->depth < normalizer->limit && normalizer->fuel) {
    normalizer->fuel--;
    normalizer->depth++;
    result = normalize(normalizer, function_instance(call->function, definition, call->args));
    normalizer->depth--;
  } else {
    normalizer->abandoned = true;
  }
  if (!normalizer->abandoned) return result;
  normalizer->abandoned = normalizer->depth > 0;
  return call;
}

bool has_quantified_specification(const Function *function) {
  return function->ensures && (node_of(function->ensures)->contains & CONTAINS_QUANTIFIER);
}

// A specification that gives each element says more than one unfolding, and in fewer terms.
static bool is_left_to_specification(Term call) {
  if (!has_quantified_specification(call->function)) return false;
  for (uint32_t i = 0; i < call->count; i++)
    if (is_constant(call->args[i]) || literal_weight(call->args[i])) return false;
  return true;
}

Term call_unfold(Normalizer *normalizer, Term call) {
  INVARIANT(call->kind == TERM_APPLY || call->kind == TERM_DEFINED);
  const Function *function = call->function;
  bool applied = call->kind == TERM_APPLY;
  INVARIANT(!function->requires == !function->ensures && !function->body == !function->domain);
  if (!applied && meets_precondition(normalizer, call)) return term_bool(true);
  if (!function->body || !is_closed(call)) return call;
  if (is_left_to_specification(call)) return call;
  Term definition = applied ? function->body : function->domain;
  if (has_call(definition) && !guards_decided(normalizer, call, function->body)) return call;
  if (applied && !quickly_holds(normalizer, term_defined(function, call->args))) return call;
  Term result = expand(normalizer, call, definition);
  // The solver's laws for joins, slices and updates need the call on the whole list.
  return cuts_argument(call, result, &(int){COPIED_NODES}) ? call : result;
}

Term call_ensures(Normalizer *normalizer, Term application) {
  INVARIANT(application->kind == TERM_APPLY);
  const Function *function = application->function;
  if (!function->ensures || !meets_precondition(normalizer, application)) return term_bool(true);
  return function_instance(function, function->ensures, application->args);
}
