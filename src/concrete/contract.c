#include "concrete/contract.h"

#include "base/region.h"
#include "base/tuning.h"
#include "concrete/match.h"
#include "syntax/memory_text.h"

// The part of the heap that a match leaves and does not account for.
static ConcreteAtoms leftovers(Match *match, bool may_drop) {
  ConcreteAtoms left = {0};
  if (match->absorbers || (may_drop && match->model->collects_garbage)) return left;
  ConcreteAtoms atoms = match->model->concrete->inventory(match->heap);
  match->evaluator->steps += atoms.count;
  EACH (atom, atoms) {
    if (left.count <= SHOWN_ITEMS &&
        !(may_drop && match->model->resources[atom->resource].droppable))
      PUSH(&left, *atom);
  }
  return left;
}

typedef struct {
  ContractCheck *check;
  Promise candidate;
  bool leaves_memory;
} Entry;

static bool accept_precondition(Match *match) {
  Entry *entry = match->context;
  ContractCheck *check = entry->check;
  if (leftovers(match, false).count) {
    entry->leaves_memory = true;
    return false;
  }
  Value *slots =
      duplicate(entry->candidate.slots, check->function->slot_names.count * sizeof(Value));
  PUSH(&check->promises, (Promise){entry->candidate.spec, slots});
  if (entry->candidate.spec->requires.binds.count == 0) return true;
  if (check->promises.count < CHECKED_PROMISES) return false;
  match->undecided = "the precondition holds in too many ways: choose one with --bind";
  return true;
}

void contract_enter(ContractCheck *check, const Value *args, const Value *bindings) {
  Evaluator evaluator = EVALUATOR(check->max_steps);
  const Decl *function = check->function;
  EACH (spec, function->specs) {
    if (spec->kind == SPEC_UNDER) continue;
    Entry entry = {check, {spec, new_slots(function, args, function->arity)}, false};
    EACH (slot, spec->requires.binds) entry.candidate.slots[*slot] = bindings[*slot];
    Match match = {&evaluator, check->model, check->heap, accept_precondition, .context = &entry};
    Truth truth = match_assertion(&match, &spec->requires, entry.candidate.slots);
    if (match.undecided && (truth != TRUTH_TRUE || spec->requires.binds.count))
      check->undecided = match.undecided;
    check->unmet = entry.leaves_memory ? NULL : match.failed;
  }
}

typedef struct {
  bool erred;
  ConcreteAtoms leaked; // by some match
} Exit;

static bool accept_postcondition(Match *match) {
  Exit *leaving = match->context;
  if (leaving->erred) return true;
  ConcreteAtoms left = leftovers(match, true);
  if (!leaving->leaked.count || left.count < leaving->leaked.count) leaving->leaked = left;
  return left.count == 0;
}

static void report_broken(Run *run, const char *kind, Span span, const char *message) {
  run->contract = CONTRACT_BROKEN;
  run->broken_kind = kind;
  run->broken_span = span;
  run->broken_message = message;
}

static void report_fault(Run *run, const char *why) {
  report_broken(run, run->kind, run->where.items[run->where.count - 1],
                format("%s, %s", run->message, why));
}

static const char *leaked_text(const ContractCheck *check, ConcreteAtoms leaked) {
  AtomTexts atoms = {0};
  EACH (atom, leaked) {
    size_t arity = resource_arity(check->model, atom->resource);
    const char **args = NEW_ARRAY(const char *, arity);
    for (size_t i = 0; i < arity; i++) args[i] = value_show(atom->args[i]);
    PUSH(&atoms, (AtomText){atom->resource, args});
  }
  ConjunctTexts conjuncts = memory_text(check->model, check->function, atoms);
  Text text = {0};
  EACH (conjunct, conjuncts) text_printf(&text, "%s%s", text.length ? " ** " : "", *conjunct);
  return text_string(&text);
}

static void report_leak(Run *run, const ContractCheck *check, Span span, ConcreteAtoms leaked) {
  bool more = leaked.count > SHOWN_ITEMS;
  leaked.count -= more;
  report_broken(run, "Leak", span,
                format("the postcondition does not account for `%s%s`", leaked_text(check, leaked),
                       more ? " ** ..." : ""));
}

static void check_promise(const ContractCheck *check, Evaluator *evaluator, Promise promise,
                          Run *run) {
  const Spec *spec = promise.spec;
  Exit leaving = {.erred = run->outcome == RUN_ERROR};
  const Assertion *post = leaving.erred ? &spec->fails : &spec->ensures;
  promise.slots[check->function->result_slot] = run->value;
  unbind(promise.slots, post->binds);
  Match match = {evaluator, check->model, check->heap, accept_postcondition, .context = &leaving};
  Truth truth = match_assertion(&match, post, promise.slots);
  if (truth == TRUTH_TRUE) return;
  Span span = match.failed && match.failed->span.source ? match.failed->span : spec->span;
  if (truth == TRUTH_UNDECIDED) {
    run->contract = CONTRACT_UNDECIDED;
    run->broken_message = match.undecided;
  } else if (leaving.erred) {
    report_fault(run, spec->has_fails ? "which does not satisfy `fails`"
                                      : "and the specification has no `fails`");
  } else if (leaving.leaked.count) {
    report_leak(run, check, spec->span, leaving.leaked);
  } else {
    report_broken(run, "Postcondition", span,
                  format("`%s` does not hold when it returns", span_text(span)));
  }
}

void contract_leave(const ContractCheck *check, Run *run) {
  run->contract = check->undecided ? CONTRACT_UNDECIDED : CONTRACT_KEPT;
  run->broken_message = check->undecided;
  if (check->promises.count == 0) {
    if (check->undecided) return;
    run->contract = CONTRACT_INAPPLICABLE;
    run->broken_message =
        check->unmet ? format("the input does not satisfy `%s`", span_text(check->unmet->span))
                     : "the precondition does not describe all of the heap";
  } else if (run->outcome == RUN_MISSING) {
    report_fault(run, "which no specification allows");
  } else if (run->outcome != RUN_OK && run->outcome != RUN_ERROR) {
    run->contract = CONTRACT_UNDECIDED;
    run->broken_message = run->message;
  } else {
    Evaluator evaluator = EVALUATOR(check->max_steps);
    for (size_t i = 0; i < check->promises.count && run->contract != CONTRACT_BROKEN; i++)
      check_promise(check, &evaluator, check->promises.items[i], run);
  }
}
