#include "verify/explain.h"

#include "base/tuning.h"
#include "concrete/wording.h"
#include "logic/store.h"
#include "verify/explanation/lack.h"
#include "verify/explanation/remedy.h"

#include <string.h>

static const char *operand_text(const Expr *expr, size_t index) {
  return span_text((index < expr->count ? expr->args[index] : expr)->span);
}

static const char *type_message(const Lack *lack) {
  const char *operand = span_text(lack->operand->span);
  Type type = lack->value->type;
  const char *fault =
      type == TYPE_ANY ? format("`%s` may not be %s", operand, lack->wanted)
                       : format("`%s` is %s, and not %s", operand, type_phrase(type), lack->wanted);
  return lack->expr ? format("%s, as `%s` needs", fault, span_text(lack->expr->span)) : fault;
}

static const char *fault_message(View *view, const Exit *fault, const Lack *lack) {
  const Expr *expr = fault->expr;
  const char *kind = fault->kind, *whole = span_text(expr->span);
  if (!strcmp(kind, "AssertionFailed")) return format("`%s` may be false", whole);
  if (lack->operand) return type_message(lack);
  if (fault->undefined) {
    if (expr->kind == EXPR_PURE_CALL) return format("`%s` may be undefined", whole);
    if (!strcmp(kind, "DivisionByZero")) return format("`%s` may be zero", operand_text(expr, 1));
    if (expr->kind == EXPR_SHIFT_LEFT || expr->kind == EXPR_SHIFT_RIGHT)
      return lack->fact ? format("the shift `%s` may be negative", operand_text(expr, 1))
                        : format("an operand of `%s` may be no Int, or the shift negative", whole);
    return !strcmp(kind, "IndexOutOfRange")
               ? format("`%s` may be out of range", whole)
               : format("an operand of `%s` may have the wrong type", whole);
  }
  if (!strcmp(kind, "NullDereference")) return format("`%s` may be null", operand_text(expr, 0));
  if (fault->outcome == OUTCOME_MISSING)
    return format("`%s` needs memory that may not be owned here: %s", whole,
                  view_term(view, fault->value));
  if (expr->kind == EXPR_DISPATCH)
    return format("`%s` may name no function that takes these arguments", operand_text(expr, 0));
  if (!strcmp(kind, "Type") && expr->kind != EXPR_CALL)
    return format(expr->kind == EXPR_ACTION ? "an argument of `%s` may have the wrong type"
                                            : "`%s` may have the wrong type",
                  whole);
  const FaultWording *wording = fault_wording(view->model, kind);
  return format("`%s` may end in the error %s%s", span_text(fault->span),
                view_term(view, fault->value),
                expr->kind == EXPR_ACTION && wording->kind ? format(": it %s", wording->says) : "");
}

static bool is_place(const Expr *expr) { return expr && expr->span.begin < expr->span.end; }

static bool lies_within(Span inner, Span outer) {
  return inner.source == outer.source && outer.begin <= inner.begin && inner.end <= outer.end;
}

static void note(Failure *failure, Span span, const char *message) {
  PUSH(&failure->notes, (Note){span, message});
}

typedef struct {
  View *view;
  Map env;
  bool speculative; // the search has unfolded more than the state that is shown
  Table seen;
  Text text;
} Legend;

// Says what each variable of `expr` is, unless that is its own name.
static void add_values(Legend *legend, const Expr *expr) {
  for (size_t i = 0; i < expr->count; i++) add_values(legend, expr->args[i]);
  if (expr->kind != EXPR_VARIABLE && expr->kind != EXPR_LOGICAL && expr->kind != EXPR_RESULT)
    return;
  Term value = map_get(legend->env, expr->slot);
  if (!value || legend->seen.count == SHOWN_ITEMS || table_get(&legend->seen, expr->slot + 1))
    return;
  table_put(&legend->seen, expr->slot + 1, expr);
  if (legend->speculative && !view_knows(legend->view, pc_simplify(legend->view->pc, value)))
    return;
  const char *name = span_text(expr->span), *shown = view_term(legend->view, value);
  if (strcmp(name, shown) != 0)
    text_printf(&legend->text, "%s %s is %s", legend->text.length ? " and" : ", where", name,
                shown);
}

static void explain_lack(View *view, const Lack *lack, bool speculative, Failure *failure) {
  if (lack->text) {
    Legend legend = {view, lack->env, .speculative = speculative};
    if (lack->env) add_values(&legend, lack->expr);
    note(failure, (Span){0}, format("not proved: %s%s", lack->text, text_string(&legend.text)));
  } else if (lack->fact && !is_constant(lack->fact) && !view_has_stray_blank(view, lack->fact)) {
    Term fact = lack->fact;
    bool defined = fact->kind == TERM_DEFINED;
    note(failure, (Span){0},
         format(defined ? "not proved: that %s is defined" : "not proved: %s",
                view_fact(view, defined ? term_apply(fact->function, fact->args) : fact)));
  }
}

static void explain_conjunct(const Problem *problem, Failure *failure) {
  const Mismatch *why = problem->mismatch;
  if (is_place(why->conjunct) && problem->at_conjunct) {
    note(failure, failure->span, problem->on_entry ? "on leaving here" : "in this loop");
    failure->span = why->conjunct->span;
  } else if (is_place(why->conjunct) && !lies_within(why->conjunct->span, problem->span)) {
    note(failure, why->conjunct->span,
         problem->fault ? "`fails` does not allow it: this may not hold" : "this may not hold");
  }
  if (is_place(why->conjunct) && !problem->fault)
    failure->message = format("%s: `%s`", failure->message, span_text(why->conjunct->span));
  if (is_place(why->inner) && why->inner != why->conjunct)
    note(failure, why->inner->span,
         why->conjunct && why->conjunct->kind == EXPR_EACH &&
                 lies_within(why->inner->span, why->conjunct->span)
             ? "for some member, this may not hold"
             : format("folding `%s` stops here", why->inner->owner->name));
  if (why->guessed && (why->guessed == why->conjunct || why->goal))
    note(failure, (Span){0},
         format("`%s` takes its later in-arguments from an instance that is held; without one, "
                "`fold` it first",
                span_text(why->guessed->span)));
}

static void explain_path(const State *state, Failure *failure) {
  VEC(const Decision *) path = {0};
  for (const Decision *each = state->decisions; each && path.count < SHOWN_ITEMS;
       each = each->earlier)
    PUSH(&path, each);
  for (size_t i = path.count; i-- > 0;)
    note(failure, path.items[i]->test->span,
         format("where `%s` is %s", span_text(path.items[i]->test->span),
                path.items[i]->taken ? "true" : "false"));
}

static const char *rule_of_loops(const Decl *function) {
  EACH (stmt, function->stmts)
    if ((*stmt)->ensures) return "a loop owns only what its own `requires` or its invariant names";
  return "a loop owns only what its invariant names";
}

Span place_of_problem(const Problem *problem) {
  const Mismatch *why = problem->mismatch;
  bool inner = why && !why->leak && is_place(why->conjunct) && problem->at_conjunct;
  Span span = inner ? why->conjunct->span : problem->span;
  return problem->state ? outermost_span(problem->state, span) : span;
}

// A fault is shown in the state before it, which does not yet suppose that the check fails.
static const State *shown_state(const Problem *problem) {
  const Exit *fault = problem->fault;
  if (fault && fault->before && fault->outcome == OUTCOME_ERROR)
    return state_with_pc(problem->state, fault->before);
  return problem->mismatch && problem->mismatch->leak ? problem->mismatch->origin : problem->state;
}

// Why the error may happen, whatever `fails` says of it.
static Lack cause_of_fault(const Engine *prototype, const Problem *problem) {
  Engine engine = *prototype;
  const Mismatch *why = problem->mismatch;
  if ((why && why->limit) || problem->fault->outcome != OUTCOME_ERROR) return (Lack){0};
  return lack_of_fault(&engine, problem->fault);
}

static Lack lack_of(const Engine *prototype, const Problem *problem) {
  Engine engine = *prototype;
  const Mismatch *why = problem->mismatch;
  if (why && why->limit && problem->fault) return (Lack){0};
  if (problem->fault && problem->fault->outcome == OUTCOME_ERROR && !(why && why->conjunct))
    return cause_of_fault(prototype, problem);
  return why ? lack_of_mismatch(&engine, why) : (Lack){0};
}

static bool mentions(Term term, Term subject) {
  if (term_identity(term) == subject) return true;
  for (size_t i = 0; node_of(term)->size <= SMALL_TERM && i < term->count; i++)
    if (mentions(term->args[i], subject)) return true;
  return false;
}

// An element whose length `fact` speaks of, as a row of a matrix; or NULL.
static Term measured_element(Term fact) {
  if (fact->kind == TERM_LEN && term_identity(fact->args[0])->kind == TERM_NTH)
    return term_identity(fact->args[0]);
  Term found = NULL;
  for (size_t i = 0; !found && node_of(fact)->size <= SMALL_TERM && i < fact->count; i++)
    found = measured_element(fact->args[i]);
  return found;
}

static Term subject_of(const Lack *lack) {
  if (lack->operand) return lack->value->type == TYPE_ANY ? term_identity(lack->value) : NULL;
  return lack->fact ? measured_element(lack->fact) : NULL;
}

bool follows_from(const Explanation *later, const Explanation *first) {
  return first->subject && later->fact && mentions(later->fact, first->subject);
}

Explanation explain(const Engine *prototype, const Problem *problem) {
  Failure failure = {.kind = problem->kind, .span = problem->span, .message = problem->message};
  if (!problem->state) return (Explanation){.failure = failure};
  const Mismatch *why = problem->mismatch;
  const Exit *fault = problem->fault;
  const State *state = shown_state(problem);
  View view = view_of(prototype->model, state, problem->on_entry);
  bool in_loop = fault && fault->outcome == OUTCOME_MISSING && fault->in_loop;
  const State *owner = in_loop ? fault->in_loop : state;
  view_owned(&view, owner, false); // names what it holds, for the notes that come before it
  Lack lack = lack_of(prototype, problem);
  if (fault) {
    Lack own = why && why->conjunct ? cause_of_fault(prototype, problem) : lack;
    failure.message = fault_message(&view, fault, &own);
  }
  if (why && why->leak)
    failure.message = format("memory may be left over: %s", view_owned(&view, why->state, true));
  else if (why)
    explain_conjunct(problem, &failure);
  if (lack.expr && lack.expr->owner->kind == DECL_PURE && lack.expr->owner != view.function)
    note(&failure, lack.expr->span, format("in `%s`, this may not hold", lack.expr->owner->name));
  bool speculative = why && why->goal && why->origin->instances != state->instances;
  if (speculative && !lack.text) lack.fact = NULL; // it is about one case of the search's own
  if (!fault || !lack.operand) explain_lack(&view, &lack, speculative, &failure);
  if (state->frame->caller) {
    note(&failure, failure.span,
         format("in `%s`, executed in place", state->frame->function->name));
    failure.span = outermost_span(state, failure.span);
  }
  explain_path(state, &failure);
  if (in_loop) note(&failure, (Span){0}, rule_of_loops(view.function));
  const char *owned = view_owned(&view, owner, false);
  if (strcmp(owned, "emp") != 0 || (why && why->address) ||
      !strcmp(failure.kind, "MissingResource"))
    note(&failure, (Span){0}, format("owned there: %s", owned));
  return (Explanation){failure, remedy_for(prototype->model, problem, state, &lack), lack.fact,
                       subject_of(&lack)};
}
