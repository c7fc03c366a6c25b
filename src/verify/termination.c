#include "verify/termination.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/search.h"

typedef VEC(const Descent *) Calls;

typedef struct {
  Engine *engine;
  const Group *group;
  Descents descents;
  Calls *due; // by member: the descents between it and the members up to it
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
  Decls members = decl->group->members;
  size_t low = 0, high = members.count - 1;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (members.items[middle]->index < decl->index)
      low = middle + 1;
    else
      high = middle;
  }
  INVARIANT(members.items[low] == decl);
  return low;
}

static void add_predicates(const Expr *expr, Measures *measures) {
  if (expr->kind == EXPR_PREDICATE) PUSH(measures, (Measure){.expr = expr});
  for (size_t i = 0; expr->spatial && expr->kind != EXPR_EACH && i < expr->count; i++)
    add_predicates(expr->args[i], measures);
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

static size_t count_parts(Measure measure) {
  return measure.expr ? measure_parts(measure.expr) : 1;
}

static Measure part_of(Measure measure, size_t index) {
  if (measure.expr) measure.expr = measure_part(measure.expr, index);
  return measure;
}

static bool is_predicate(Measure measure) {
  return measure.expr && measure.expr->kind == EXPR_PREDICATE;
}

static Denotation value_of(Engine *engine, const State *state, Map env, Measure measure) {
  INVARIANT(!is_predicate(measure));
  INVARIANT(measure.expr || map_get(env, measure.parameter));
  if (!measure.expr)
    return (Denotation){pc_simplify(state->pc, map_get(env, measure.parameter)), term_bool(true)};
  Eval eval = eval_in(engine, state, env);
  eval.entry = env;
  return denote(&eval, measure.expr);
}

// An instance that came out of unfolding has a shorter derivation than the one that it came from.
static Movement instance_movement(const Descent *descent, Measure caller, Measure callee) {
  INVARIANT(caller.expr->owner == descent->call->owner &&
            callee.expr->owner == descent->call->decl);
  const Taken *taken = descent->taken;
  while (taken && taken->conjunct != callee.expr) taken = taken->earlier;
  bool derived = taken && taken->instance && taken->instance->root == caller.expr;
  return (Movement){term_bool(derived && taken->instance->smaller), term_bool(derived)};
}

static Movement movement(Engine *engine, const Descent *descent, Measure caller, Measure callee) {
  if (is_predicate(caller) && is_predicate(callee))
    return instance_movement(descent, caller, callee);
  if (is_predicate(caller) || is_predicate(callee))
    return (Movement){term_bool(false), term_bool(false)};
  Denotation before = value_of(engine, descent->state, descent->before, caller);
  Denotation after = value_of(engine, descent->state, descent->after, callee);
  return value_movement(descent->state->pc, before, after, caller.counting);
}

Term measure_falls(Engine *engine, const Descent *descent, Measure caller, Measure callee) {
  INVARIANT(caller.counting == callee.counting);
  size_t count = count_parts(caller);
  if (count != count_parts(callee)) return term_bool(false);
  Movement *parts = NEW_ARRAY(Movement, count);
  for (size_t i = 0; i < count; i++)
    parts[i] = movement(engine, descent, part_of(caller, i), part_of(callee, i));
  return falls_lexicographically(parts, count);
}

static bool falls(Chooser *chooser, const Descent *descent, Measure caller, Measure callee) {
  Term goal = measure_falls(chooser->engine, descent, caller, callee);
  if (is_predicate(caller) || is_predicate(callee)) return term_is_true(goal);
  Mismatch why = {0};
  bool proved = prove(chooser->engine, descent->state, goal, &why);
  if (!proved && why.limit) chooser->limit = why.limit;
  return proved;
}

static bool falls_as_chosen(Chooser *chooser, const Descent *descent) {
  static const bool answers[] = {false, true};
  size_t from = member_index(descent->call->owner), to = member_index(descent->call->decl);
  size_t i = chooser->chosen[from], j = chooser->chosen[to];
  INVARIANT(i < chooser->candidates[from].count && j < chooser->candidates[to].count);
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
  EACH (each, chooser->due[member]) {
    const Descent *descent = *each;
    if (falls_as_chosen(chooser, descent)) continue;
    if (descent > chooser->blamed) chooser->blamed = descent;
    return false;
  }
  return true;
}

static bool choose(Chooser *chooser, size_t member) {
  if (member == chooser->group->members.count) return true;
  for (size_t i = 0; i < chooser->candidates[member].count; i++) {
    if (++chooser->tries > MEASURE_CHOICES) {
      chooser->limit = "there are too many measures to try; give each member a `decreases`";
      return false;
    }
    chooser->chosen[member] = i;
    if (is_consistent(chooser, member) && choose(chooser, member + 1)) return true;
  }
  return false;
}

Problem no_measure(const Ranking *ranking, const Decl *decl, Descents own) {
  const Expr *call = ranking->blamed;
  INVARIANT(call && call->owner->group == decl->group);
  Problem problem = {.kind = "Termination", .span = call->span};
  problem.mismatch = BOX(Mismatch, .limit = ranking->limit);
  size_t occurrence = 0;
  EACH (descent, own)
    if (descent->call == call && occurrence++ == ranking->occurrence)
      problem.state = descent->state;
  if (call->owner != decl) {
    problem.span = decl->name_span;
    problem.message = format("`%s` is mutually recursive with `%s`, where no measure falls at `%s`",
                             decl->name, call->owner->name, span_text(call->span));
  } else if (decl->decreases && call->decl->decreases &&
             measure_parts(decl->decreases) != measure_parts(call->decl->decreases)) {
    problem.message = format("the measures of `%s` and `%s` must have equally many parts",
                             decl->name, call->decl->name);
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

static Ranking blame(const Chooser *chooser) {
  Ranking ranking = {.blamed = chooser->blamed->call, .limit = chooser->limit};
  for (const Descent *earlier = chooser->descents.items; earlier < chooser->blamed; earlier++)
    ranking.occurrence += earlier->call == ranking.blamed;
  return ranking;
}

Ranking find_measures_by(Engine *engine, const Group *group, Descents descents, Counting counting) {
  if (!descents.count) return (Ranking){0};
  size_t count = group->members.count;
  Chooser chooser = {.engine = engine,
                     .group = group,
                     .descents = descents,
                     .due = NEW_ARRAY(Calls, count),
                     .candidates = NEW_ARRAY(Measures, count),
                     .chosen = NEW_ARRAY(size_t, count),
                     .blamed = descents.items};
  EACH (descent, descents) {
    INVARIANT(descent->call->owner->group == group && descent->call->decl->group == group);
    size_t from = member_index(descent->call->owner), to = member_index(descent->call->decl);
    PUSH(&chooser.due[from > to ? from : to], descent);
  }
  for (size_t i = 0; i < count; i++) {
    chooser.candidates[i] = measures_of(group->members.items[i]);
    EACH (candidate, chooser.candidates[i]) candidate->counting = counting;
  }
  if (!choose(&chooser, 0)) return blame(&chooser);
  Measure *measures = NEW_ARRAY(Measure, count);
  for (size_t i = 0; i < count; i++) measures[i] = chooser.candidates[i].items[chooser.chosen[i]];
  return (Ranking){.measures = measures};
}

Ranking find_measures(Engine *engine, const Group *group, Descents descents) {
  Ranking by_length = find_measures_by(engine, group, descents, COUNT_LENGTH);
  if (!by_length.blamed) return by_length;
  Ranking by_size = find_measures_by(engine, group, descents, COUNT_SIZE);
  return by_size.blamed ? by_length : by_size;
}
