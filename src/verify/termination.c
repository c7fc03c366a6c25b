#include "verify/termination.h"

#include "base/region.h"
#include "engine/command.h"
#include "engine/search.h"

enum { ASSIGNMENT_BUDGET = 100000 };

typedef struct {
  Engine *engine;
  const Group *group;
  Descents descents;
  Measures *candidates;
  size_t *chosen;
  Table known; // by descent and pair of candidates
  size_t tries;
  const Descent *blamed;
  const char *limit;
} Chooser;

bool needs_measure(const Group *group) {
  if (!group->recursive) return false;
  EACH (member, group->members)
    if ((*member)->kind != DECL_FUNCTION || (*member)->decreases) return true;
  return false;
}

size_t member_index(const Decl *decl) {
  size_t index = 0;
  while (decl->group->members.items[index] != decl) index++;
  return index;
}

static void add_predicates(const Expr *expr, Measures *measures) {
  if (expr->kind == EXPR_PREDICATE) PUSH(measures, (Measure){.expr = expr});
  for (size_t i = 0; expr->spatial && i < expr->count; i++) add_predicates(expr->args[i], measures);
}

Measures measures_of(const Decl *decl) {
  Measures measures = {0};
  if (decl->decreases) {
    PUSH(&measures, (Measure){.expr = decl->decreases});
    return measures;
  }
  if (decl->kind == DECL_LEMMA) add_predicates(decl->specs.items[0].requires.expr, &measures);
  for (Slot slot = 0; slot < decl->arity; slot++) PUSH(&measures, (Measure){.parameter = slot});
  return measures;
}

static bool is_predicate(Measure measure) {
  return measure.expr && measure.expr->kind == EXPR_PREDICATE;
}

static Denotation value_of(Engine *engine, const State *state, Map env, Measure measure) {
  if (!measure.expr)
    return (Denotation){pc_simplify(state->pc, map_get(env, measure.parameter)), term_bool(true)};
  Eval eval = eval_in(engine, state, env);
  eval.entry = env;
  return denote(&eval, measure.expr);
}

Term value_falls(Engine *engine, const Descent *descent, Measure caller, Measure callee) {
  Denotation before = value_of(engine, descent->state, descent->before, caller);
  Denotation after = value_of(engine, descent->state, descent->after, callee);
  return ALL_OF(before.defined, after.defined, measure_falls(before.value, after.value));
}

// An instance that came out of unfolding has a shorter derivation than the one that it came from.
static bool instance_falls(const Descent *descent, Measure caller, Measure callee) {
  for (const Taken *taken = descent->taken; taken; taken = taken->earlier)
    if (taken->conjunct == callee.expr)
      return taken->instance && taken->instance->smaller && taken->instance->root == caller.expr;
  return false;
}

static bool falls(Chooser *chooser, const Descent *descent, Measure caller, Measure callee) {
  if (is_predicate(caller) || is_predicate(callee))
    return is_predicate(caller) && is_predicate(callee) && instance_falls(descent, caller, callee);
  Mismatch why = {0};
  bool proved = prove(chooser->engine, descent->state,
                      value_falls(chooser->engine, descent, caller, callee), &why);
  if (!proved && why.limit) chooser->limit = why.limit;
  return proved;
}

static bool falls_as_chosen(Chooser *chooser, const Descent *descent, size_t from, size_t to) {
  static const bool answers[] = {false, true};
  size_t i = chooser->chosen[from], j = chooser->chosen[to];
  uint64_t key = (uint64_t)(descent - chooser->descents.items) << 40 | (uint64_t)i << 20 | j;
  const bool *answer = table_get(&chooser->known, key);
  if (!answer) {
    answer = &answers[falls(chooser, descent, chooser->candidates[from].items[i],
                            chooser->candidates[to].items[j])];
    table_put(&chooser->known, key, answer);
  }
  return *answer;
}

// Checks the calls between `member` and the members before it.
static bool is_consistent(Chooser *chooser, size_t member) {
  EACH (descent, chooser->descents) {
    size_t from = member_index(descent->call->owner), to = member_index(descent->call->decl);
    if ((from > to ? from : to) != member || falls_as_chosen(chooser, descent, from, to)) continue;
    if (descent > chooser->blamed) chooser->blamed = descent;
    return false;
  }
  return true;
}

static bool choose(Chooser *chooser, size_t member) {
  if (member == chooser->group->members.count) return true;
  for (size_t i = 0; i < chooser->candidates[member].count; i++) {
    if (++chooser->tries > ASSIGNMENT_BUDGET) {
      chooser->limit = "there are too many measures to try; give each member a `decreases`";
      return false;
    }
    chooser->chosen[member] = i;
    if (is_consistent(chooser, member) && choose(chooser, member + 1)) return true;
  }
  return false;
}

static Problem no_measure(const Chooser *chooser, const Decl *decl) {
  const Expr *call = chooser->blamed->call;
  Problem problem = {.kind = "Termination", .span = call->span, .state = chooser->blamed->state};
  problem.mismatch = BOX(Mismatch, .limit = chooser->limit);
  if (call->owner != decl) {
    problem.span = decl->name_span;
    problem.state = NULL;
    problem.message = format("`%s` is mutually recursive with `%s`, where no measure falls at `%s`",
                             decl->name, call->owner->name, span_text(call->span));
  } else if (decl->decreases) {
    problem.message =
        format("the measure `%s` may not fall at this call, or be no Nat, list or predicate",
               span_text(decl->decreases->span));
  } else {
    problem.message = "no one parameter or predicate falls at every recursive call; name a measure "
                      "with `decreases`";
  }
  return problem;
}

const Measure *find_measures(Engine *engine, const Decl *decl, Descents descents,
                             Problem *problem) {
  const Group *group = decl->group;
  size_t count = group->members.count;
  Measure *measures = NEW_ARRAY(Measure, count);
  if (!descents.count) return measures;
  Chooser chooser = {.engine = engine,
                     .group = group,
                     .descents = descents,
                     .candidates = NEW_ARRAY(Measures, count),
                     .chosen = NEW_ARRAY(size_t, count),
                     .blamed = descents.items};
  for (size_t i = 0; i < count; i++) chooser.candidates[i] = measures_of(group->members.items[i]);
  if (!choose(&chooser, 0)) {
    *problem = no_measure(&chooser, decl);
    return NULL;
  }
  for (size_t i = 0; i < count; i++) measures[i] = chooser.candidates[i].items[chooser.chosen[i]];
  return measures;
}
