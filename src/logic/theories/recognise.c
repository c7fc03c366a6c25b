#include "logic/recognise.h"

#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/pc.h"
#include "logic/store.h"

// The claim that a function counts `item` in its operand at `position`, and is defined just for
// lists. It is supposed of `shorter`.
typedef struct {
  const Function *function;
  Term domain, body;
  size_t position;
  Term item, shorter;
} Induction;

static Term by_hypothesis(const Induction *induction, Term term) {
  if (!has_call(term)) return term;
  SCRATCH(args);
  for (uint32_t i = 0; i < term->count; i++) PUSH(&args, by_hypothesis(induction, term->args[i]));
  bool is_call = term->kind == TERM_APPLY || term->kind == TERM_DEFINED;
  if (!is_call || term->function != induction->function ||
      args.items[induction->position] != induction->shorter)
    return term_rebuild(term, args.items);
  if (term->kind == TERM_DEFINED) return term_bool(true);
  return term_count(args.items[1 - induction->position], induction->shorter);
}

static bool plainly_holds(Term fact) { return pc_entails(pc_true(), fact, EFFORT_QUICK); }

static Term resolved(const Induction *induction, Term term, Term list) {
  Term args[2] = {induction->item, induction->item};
  args[induction->position] = list;
  Term instance = function_instance(induction->function, term, args);
  return by_hypothesis(induction, pc_simplify(pc_true(), instance));
}

static bool counts_in(const Induction *induction, Term list) {
  Term domain = resolved(induction, induction->domain, list);
  Term body = resolved(induction, induction->body, list);
  return !has_call(domain) && !has_call(body) &&
         plainly_holds(term_and(domain, term_eq(body, term_count(induction->item, list))));
}

static bool is_count(const Function *function, Term domain, Term body, size_t position) {
  Term is_list = term_is(TYPE_LIST, function->parameters[position]);
  bool needs_list = domain == is_list;
  for (uint32_t i = 0; domain->kind == TERM_AND && i < domain->count; i++)
    needs_list |= domain->args[i] == is_list;
  if (!needs_list) return false;
  Induction induction = {function, domain, body, position, term_fresh(TYPE_ANY, "item"), NULL};
  induction.shorter = term_fresh(TYPE_LIST, "rest");
  Term added = LIST_OF(term_fresh(TYPE_ANY, "element"));
  return counts_in(&induction, term_list(NULL, 0)) &&
         (counts_in(&induction, term_concat(added, induction.shorter)) ||
          counts_in(&induction, term_concat(induction.shorter, added)));
}

static Term elements_count_alike(Term a, Term b) {
  Term index = term_fresh(TYPE_INT, "i"), element = term_nth(a, index);
  Term own = term_count(element, a), same = term_eq(own, term_count(element, b));
  return term_forall(index, term_int(0), term_len(a), same);
}

static bool has_count(Term term) {
  bool found = term->kind == TERM_COUNT;
  for (uint32_t i = 0; !found && i < term->count; i++) found = has_count(term->args[i]);
  return found;
}

// Any two of the three conditions make a permutation.
static bool is_permutation(const Function *function, Term body) {
  if (!has_count(body)) return false;
  Term a = term_fresh(TYPE_LIST, "a"), b = term_fresh(TYPE_LIST, "b");
  body = function_instance(function, body, (const Term[]){a, b});
  Term length = term_len(a), conditions[3];
  conditions[0] = term_eq(length, term_len(b));
  conditions[1] = elements_count_alike(a, b);
  conditions[2] = elements_count_alike(b, a);
  size_t known = 0;
  for (uint32_t i = 0; body->kind == TERM_AND && i < body->count; i++)
    for (size_t k = 0; k < COUNT_OF(conditions); k++) known += body->args[i] == conditions[k];
  return known >= 2 && known == body->count;
}

bool recognise_function(const Function *function, Term *domain, Term *body) {
  INVARIANT(!function->body);
  if (function->arity != 2 || node_of(*body)->size > COPIED_NODES ||
      node_of(*domain)->size > COPIED_NODES)
    return false;
  const Term *parameters = function->parameters;
  if (!has_call(*body) && !has_call(*domain)) {
    if (!is_permutation(function, *body)) return false;
    Term lists = term_is(TYPE_LIST, parameters[0]), perm = term_perm(parameters[0], parameters[1]);
    lists = term_and(lists, term_is(TYPE_LIST, parameters[1]));
    bool only_lists = plainly_holds(term_implies(*domain, lists));
    *body = only_lists ? perm : term_ite(lists, perm, *body);
    return true;
  }
  for (size_t position = 0; position < 2; position++) {
    if (!is_count(function, *domain, *body, position)) continue;
    *domain = term_is(TYPE_LIST, parameters[position]);
    *body = term_count(parameters[1 - position], parameters[position]);
    return true;
  }
  return false;
}
