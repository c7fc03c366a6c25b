// Each guess is proved by induction on the evaluation of a call, with no solver. It is supposed of
// those calls in the body that are defined, and nothing else is known of them. So one that is not
// reached, and may be no smaller, could as well be undefined and adds nothing.
#include "logic/estimate.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/table.h"
#include "base/tuning.h"
#include "logic/pc.h"
#include "logic/store.h"

// A call in the body. Variables stand for its value, and for whether it is defined.
typedef struct {
  const Term *args;
  Term value, defined;
} Callee;

typedef struct {
  const Function *function;
  Term result; // a variable, which the guesses name
  Term domain, body;
  VEC(const Callee *) calls;
  Table abstracted, callees; // by the id of a term, and of an application
  Term proved;
} Estimator;

static const Callee *callee_at(Estimator *self, const Term *args) {
  Term call = term_apply(self->function, args);
  const Callee *callee = table_get(&self->callees, call->id);
  if (callee) return callee;
  callee = BOX(Callee, args, term_fresh(TYPE_ANY, "call"), term_fresh(TYPE_BOOL, "defined"));
  table_put(&self->callees, call->id, callee);
  PUSH(&self->calls, callee);
  return callee;
}

// NULL if a call stands under a quantifier.
static Term without_calls(Estimator *self, Term term) {
  if (!has_call(term)) return term;
  Term result = table_get(&self->abstracted, term->id);
  if (result || is_quantifier(term)) return result;
  Term *args = NEW_ARRAY(Term, term->count);
  for (uint32_t i = 0; i < term->count; i++)
    if (!(args[i] = without_calls(self, term->args[i]))) return NULL;
  bool own =
      (term->kind == TERM_APPLY || term->kind == TERM_DEFINED) && term->function == self->function;
  const Callee *callee = own ? callee_at(self, args) : NULL;
  result = !own                       ? term_rebuild(term, args)
           : term->kind == TERM_APPLY ? callee->value
                                      : callee->defined;
  table_put(&self->abstracted, term->id, result);
  return result;
}

static Term instance(const Estimator *self, Term guess, const Term *args, Term value) {
  Map values = map_put(NULL, self->result->id, value);
  for (size_t i = 0; i < self->function->arity; i++)
    values = map_put(values, self->function->parameters[i]->id, args[i]);
  return term_substitute(guess, values);
}

// Keeps the guess if it can be proved.
static bool confirm(Estimator *self, Term guess) {
  Term all = term_and(self->proved, guess), given = self->domain;
  EACH (call, self->calls)
    given = term_and(
        given, term_implies((*call)->defined, instance(self, all, (*call)->args, (*call)->value)));
  Term claim = instance(self, guess, self->function->parameters, self->body);
  if (!pc_entails(pc_true(), term_implies(given, claim), EFFORT_QUICK)) return false;
  self->proved = all;
  return true;
}

static bool has_part(Term term, Term a, Term b) {
  bool found = term == a || term == b;
  for (uint32_t i = 0; !found && i < term->count; i++) found = has_part(term->args[i], a, b);
  return found;
}

// The parameter, if the function takes it for a value of the type; or NULL.
static Term parameter_as(const Estimator *self, size_t position, Type type) {
  Term parameter = self->function->parameters[position];
  Term typed = term_as(type, parameter), test = term_is(type, parameter);
  return has_part(self->domain, typed, test) || has_part(self->body, typed, test) ? typed : NULL;
}

// The result is at least `least`, or is so where a parameter is.
static void guess_sign(Estimator *self, Term number, Term least) {
  if (confirm(self, term_le(least, number))) return;
  for (size_t i = 0; i < self->function->arity; i++) {
    Term other = parameter_as(self, i, TYPE_INT);
    if (other) confirm(self, term_implies(term_le(least, other), term_le(least, number)));
  }
}

static void guess_number(Estimator *self, Term number) {
  guess_sign(self, number, term_int(0));
  guess_sign(self, number, term_int(1));
  for (size_t i = 0; i < self->function->arity; i++) {
    Term list = parameter_as(self, i, TYPE_LIST);
    if (list && !confirm(self, term_eq(number, term_len(list))))
      confirm(self, term_le(number, term_len(list)));
  }
}

static void guess_list(Estimator *self, Term result) {
  Term length = term_len(result), joined = term_list(NULL, 0);
  for (size_t i = 0; i < self->function->arity; i++) {
    Term list = parameter_as(self, i, TYPE_LIST), number = parameter_as(self, i, TYPE_INT);
    if (number && confirm(self, term_eq(length, number))) return;
    if (!list) continue;
    if (confirm(self, term_eq(length, term_len(list)))) {
      self->function->estimate->same_length = self->function->parameters[i];
      return;
    }
    joined = term_concat(joined, list);
  }
  if (!confirm(self, term_eq(result, joined)) && !confirm(self, term_eq(length, term_len(joined))))
    confirm(self, term_le(length, term_len(joined)));
}

static void estimate_function(const Function *function) {
  Type type = function->estimate->type;
  function->estimate->made = true;
  if ((type != TYPE_INT && type != TYPE_LIST) || node_of(function->body)->size > COPIED_NODES ||
      node_of(function->domain)->size > COPIED_NODES)
    return;
  Estimator self = {function, term_fresh(TYPE_ANY, "result"), .proved = term_bool(true)};
  self.domain = without_calls(&self, function->domain);
  self.body = without_calls(&self, function->body);
  if (!self.domain || !self.body) return;
  if (type == TYPE_INT)
    guess_number(&self, term_as(TYPE_INT, self.result));
  else
    guess_list(&self, term_as(TYPE_LIST, self.result));
  if (term_is_true(self.proved)) return;
  function->estimate->claim = instance(&self, self.proved, function->parameters,
                                       term_apply(function, function->parameters));
  INVARIANT(is_over_parameters(function, function->estimate->claim));
}

static void estimate_within(Term term, Table *seen) {
  if (!term || !has_call(term) || table_get(seen, term->id)) return;
  table_put(seen, term->id, term);
  for (uint32_t i = 0; i < term->count; i++) estimate_within(term->args[i], seen);
  if (term->kind != TERM_APPLY && term->kind != TERM_DEFINED) return;
  const Function *function = term->function;
  if (function->estimate && !function->estimate->made) estimate_function(function);
  const Term parts[] = {function->domain, function->body, function->requires, function->ensures};
  for (size_t i = 0; i < COUNT_OF(parts); i++) estimate_within(parts[i], seen);
}

void estimate_calls(const Term *facts, size_t count) {
  Table seen = {0};
  for (size_t i = 0; i < count; i++) estimate_within(facts[i], &seen);
}
