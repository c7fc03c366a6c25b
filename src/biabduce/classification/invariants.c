#include "biabduce/classification/invariants.h"

#include "biabduce/abduction/route.h"
#include "biabduce/classification/chosen.h"
#include "biabduce/classification/demands.h"
#include "logic/variables.h"

#include <string.h>

bool needs_two_answers(const State *state) {
  Term all = term_bool(true);
  for (const Assumption *a = history_of(state)->assumptions; a; a = a->earlier)
    for (const Assumption *b = a->earlier; a->question && b; b = b->earlier)
      if (b->question && a->call != b->call && !strcmp(a->name, b->name) &&
          pc_simplify(state->pc, a->question) == pc_simplify(state->pc, b->question))
        all = term_and(all, term_eq(a->answer, b->answer));
  return !term_is_true(all) && pc_admits(state->pc, all, EFFORT_BRANCH) == IMPOSSIBLE;
}

// The last round is all back to a test that is met twice. A test of constants in it may be
// the program's own bound. A test of a variable only repeats those of a `&&` or a `||`.
bool outruns_by_memory(const Exit *fault) {
  const State *state = fault->state;
  const History *history = history_of(state);
  if (strcmp(fault->kind, "OutOfBounds") != 0 || !term_is_true(fault->guard)) return false;
  Table met = {0};
  for (const Turn *turn = history->turns; turn; turn = turn->earlier) {
    if (!is_active_test(turn, state) || turn->expr->kind == EXPR_VARIABLE) continue;
    if (table_get(&met, (uintptr_t)turn->expr) == turn->frame) return true;
    if (!depends_on_inputs(state, turn->about) || mentions_any(turn->about, history->parameters))
      return false;
    table_put(&met, (uintptr_t)turn->expr, turn->frame);
  }
  return false;
}

static bool is_about_memory(const State *state, Term fact) {
  return depends_on_inputs(state, fact) && !mentions_any(fact, history_of(state)->parameters);
}

size_t memory_tests(const State *state) {
  Map chosen = chosen_variables(state);
  size_t count = 0;
  for (const Decision *each = state->decisions; each; each = each->earlier)
    count += has_input(state, chosen, each->condition) &&
             !mentions_any(each->condition, history_of(state)->parameters);
  return count;
}

// Variables are numbered in the order in which a path first reads them.
static uint64_t latest_read(Term fact) {
  MapEntries variables = map_entries(origin_variables(fact, NULL));
  uint64_t latest = 0;
  EACH (each, variables)
    if (each->key > latest) latest = each->key;
  return latest;
}

// The outcomes that the merged tests have on a part of the path.
static Terms merged_outcomes(const State *state, Term part) {
  Terms facts = {0};
  const Pc *pc = pc_assume(state->pc, part);
  for (const Merge *each = history_of(state)->merges; pc && each; each = each->earlier) {
    if (!is_about_memory(state, each->test)) continue;
    if (pc_entails(pc, each->test, EFFORT_QUICK))
      PUSH(&facts, each->test);
    else if (pc_entails(pc, term_not(each->test), EFFORT_QUICK))
      PUSH(&facts, term_not(each->test));
  }
  return facts;
}

// The first read of those pointers in the input's memory that a test has found null; or UINT64_MAX.
static uint64_t first_null(const State *state, Terms merged) {
  Terms facts = {0};
  EACH (fact, merged) PUSH(&facts, *fact);
  for (const Decision *each = state->decisions; each; each = each->earlier)
    PUSH(&facts, each->taken ? each->condition : term_not(each->condition));
  uint64_t first = UINT64_MAX;
  EACH (fact, facts)
    if (says_null(*fact) && is_about_memory(state, *fact) && latest_read(*fact) < first)
      first = latest_read(*fact);
  return first;
}

static bool is_number_after(uint64_t read, const State *state, Term fact) {
  return !says_null(fact) && !says_null(term_not(fact)) && is_about_memory(state, fact) &&
         latest_read(fact) > read;
}

typedef struct {
  Asking asking;
  const State *path;
  uint64_t first_null; // on that path; another may have variables of its own
} BesideNull;

static bool is_later_number(const Asking *asking, const State *state, const Expr *test, Term fact) {
  (void)test;
  const BesideNull *self = (const BesideNull *)asking;
  return is_number_after(self->first_null, state, fact) ||
         (state != self->path && is_number_after(first_null(state, (Terms){0}), state, fact));
}

// Whether the path finds a pointer in the input's memory null, and needs a particular number that
// it reads there later. A count, a height or a flag mostly says whether such a pointer is set.
static bool needs_number_beside_null(const State *state, Term part, States others) {
  Terms merged = merged_outcomes(state, part);
  BesideNull self = {{.after_choices = true, is_later_number}, state, first_null(state, merged)};
  if (self.first_null == UINT64_MAX) return false;
  EACH (fact, merged)
    if (is_number_after(self.first_null, state, *fact)) return true;
  return some_input_avoids(&self.asking, state, others);
}

// The pointer is freed as it was given, and only a read before it says that it is no block's start.
static bool frees_as_given(const Exit *fault) {
  Term operands = fault->operands;
  return !strcmp(fault->kind, "InvalidFree") && operands->kind == TERM_LIST &&
         operands->count == 2 &&
         pc_simplify(fault->before, operands->args[1])->kind == TERM_VARIABLE;
}

// Whether a function of the program that has returned allocated the block that is overrun.
static bool overruns_given_block(const Model *model, const Exit *fault) {
  const State *state = fault->state;
  if (fault->operands->kind != TERM_LIST || !fault->operands->count) return false;
  const Origin *origin =
      map_get(history_of(state)->origins, pc_simplify(state->pc, fault->operands->args[0])->id);
  if (!origin) return false;
  const Frame *frame = origin->frame;
  while (frame->call && is_library(model, frame->function)) frame = frame->caller;
  return !is_active(frame, state);
}

// That a callee accepts some state of the input's memory does not show that its caller can meet it.
static bool is_accepted(const Asking *asking, const State *state, const Expr *test, Term fact) {
  (void)asking;
  for (const Frame *frame = state->frame; frame; frame = frame->call ? frame->caller : NULL)
    if (test->owner == frame->function) return false;
  return is_about_memory(state, fact);
}

typedef struct {
  Asking asking;
  Span assertion;
} Asserting;

// The `&&` and `||` of an assertion may have been lowered to tests that come before it.
static bool is_asserted(const Asking *asking, const State *state, const Expr *test, Term fact) {
  Span whole = ((const Asserting *)asking)->assertion, part = test->span;
  return is_about_memory(state, fact) ||
         (part.source == whole.source && whole.begin <= part.begin && part.end <= whole.end);
}

// Whether the part is an edge of one of the function's tests, and not of what it asserts.
static bool is_tested_edge(const Exit *fault, Term part) {
  const Comparison *each = history_of(fault->state)->comparisons;
  for (; each; each = each->earlier)
    for (int holds = 0; holds < 2 && !each->asserted; holds++)
      if (pc_simplify(fault->before, comparison_edge(each, holds)) == part) return true;
  return false;
}

// An assertion states what the inputs and the input's memory must be like, and `assert(0)` that
// none leads there. After an allocation it is how the program ends when it has no memory.
static bool is_precondition(const Exit *fault, Term part, States others) {
  const State *state = fault->state;
  bool always = fault->expr->kind == EXPR_LITERAL;
  Asserting self = {{.counts = always ? NULL : is_asserted}, fault->span};
  bool by_part = depends_on_inputs(state, part) &&
                 (always || is_about_memory(state, part) || !is_tested_edge(fault, part));
  return history_of(state)->refusals || by_part || some_input_avoids(&self.asking, state, others);
}

bool is_ruled_out(const Model *model, const Exit *fault, Term part, States others) {
  const State *state = fault->state;
  if (!strcmp(fault->kind, "NullDereference")) return needs_number_beside_null(state, part, others);
  if (!strcmp(fault->kind, "AssertionFailed")) return is_precondition(fault, part, others);
  if (!strcmp(fault->kind, "OutOfBounds"))
    return overruns_given_block(model, fault) &&
           some_input_avoids(&(Asking){.counts = is_accepted}, state, others);
  return frees_as_given(fault) &&
         (depends_on_inputs(state, part) || some_input_avoids(&(Asking){0}, state, others));
}
