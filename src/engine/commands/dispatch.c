// Calls by name. Each function that the name may be is an ordinary call, on a path of its own.
#include "engine/commands/call.h"

#include "base/region.h"
#include "engine/assertions/search.h"
#include "engine/commands/code.h"

// Adds that `name` equals each Str in the term.
static void add_spelt(Term name, Term term, Table *seen, Terms *cases) {
  if (table_get(seen, term->id)) return;
  table_put(seen, term->id, term);
  if (term->kind == TERM_CONSTANT && term->type == TYPE_STR) PUSH(cases, term_eq(name, term));
  for (uint32_t i = 0; i < term->count; i++) add_spelt(name, term->args[i], seen, cases);
}

// A Str is one of finitely many if it names a callee, or is among those that the path spells out.
static bool is_confined(Engine *engine, const State *state, const Expr *dispatch, Term name,
                        Term known) {
  Terms facts = pc_facts(state->pc), cases = {0};
  Table seen = {0};
  PUSH(&facts, pc_simplify(state->pc, name));
  EACH (fact, facts) add_spelt(name, *fact, &seen, &cases);
  Term confined =
      ANY_OF(known, term_not(term_is(TYPE_STR, name)), term_any(cases.items, cases.count));
  Mismatch why = {0};
  if (prove(engine, state, confined, &why)) return true;
  why.goal = NULL;
  record_problem(engine, state,
                 (Problem){.kind = "MissingSpec",
                           .span = dispatch->span,
                           .message = format("`%s` is not known to be one of finitely many names",
                                             span_text(dispatch->args[0]->span))},
                 &why);
  return false;
}

// The value of each side is the index of its callee. The one operand is the list of arguments.
static void call_sides(Engine *engine, const Continuation *self, Results sides, Results *out) {
  EACH (side, sides) {
    const Callee *callee = &self->expr->callees->all.items[side->value->value.small];
    if (!engine->stopped)
      execute_call(engine, side->state, callee->call, self->operands->value->args, out);
  }
}

void execute_dispatch(Engine *engine, const State *state, const Expr *dispatch, const Term *args,
                      Results *out) {
  Terms cases = {0};
  EACH (callee, dispatch->callees->all)
    PUSH(&cases, term_eq(args[0], term_constant(callee->name->value)));
  Term known = term_any(cases.items, cases.count);
  if (engine->proving && !is_confined(engine, state, dispatch, args[0], known)) return;
  state = engine_check(engine, state, known, language_error("Type", dispatch, dispatch->span));
  Results sides = {0};
  for (size_t i = 0; state && i < cases.count; i++) {
    const State *side = engine_narrow(engine, state, cases.items[i]);
    if (side && engine->driver.tested)
      side = engine->driver.tested(engine, side, dispatch->callees->all.items[i].name,
                                   cases.items[i], true);
    if (side) PUSH(&sides, (Result){side, term_int((int64_t)i)});
  }
  results_count_choice(&sides, 0);
  const Operand *arguments = BOX(Operand, term_list(args + 1, dispatch->count - 1), NULL);
  continue_with(engine, &(Continuation){call_sides, .expr = dispatch, .operands = arguments}, sides,
                out);
}
