// Orders the conjuncts of one assertion. Each step takes the conjunct of the best rank, the first
// in the source among equals. One that must wait is looked at again only when a variable of its
// own is learned. The conjuncts of a branch join those that are left, so that each may learn from
// the other, and branches that come to the same state share the rest of the plan.
#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "syntax/load.h"
#include "syntax/planning/conditions.h"
#include "syntax/planning/planner.h"

typedef enum {
  RANK_DISCRIMINATING, // pure, in a case
  RANK_READY,
  RANK_TEACHING_BRANCH, // after the others, which need not be planned for each branch
  RANK_YIELDING,        // an equation for a variable that an out may yet give
  RANK_LOOSE,
  RANK_TEACHING_EACH, // it teaches only what nothing else does
  RANK_OPEN,
  RANK_OPEN_YIELDING,
  RANK_WAITING_BRANCH, // it can only use its unknown variables, or find them open
  RANK_ANYHEAP,
  RANK_STUCK,
} Rank;

// A persistent leftist heap. An entry's rank is at least as good as its conjunct's.
typedef const struct QueueNode {
  Conjunct *conjunct;
  Rank rank;
  uint32_t spine;
  const struct QueueNode *left, *right;
} * Queue;

// The ordering of one assertion, while it is under way.
typedef struct {
  Planner *planner;
  size_t trail_start;
  int64_t first_order; // conjuncts that are added later come earlier
  Table tails;         // by fingerprint
  size_t depth;        // of branching
  const Expr *branch;  // the last one entered
  bool refused;
} Schedule;

static const Plan *plan_rest(Schedule *schedule, Queue queue);

static uint32_t spine(Queue queue) { return queue ? queue->spine : 0; }

static Queue merge(Planner *planner, Queue a, Queue b) {
  if (!a || !b) return a ? a : b;
  if (b->rank != a->rank ? b->rank < a->rank : b->conjunct->order < a->conjunct->order)
    return merge(planner, b, a);
  Queue merged = merge(planner, a->right, b);
  Queue left = spine(a->left) >= spine(merged) ? a->left : merged;
  Queue right = left == merged ? a->left : merged;
  planner->effort += QUEUE_EFFORT;
  return BOX(struct QueueNode, a->conjunct, a->rank, spine(right) + 1, left, right);
}

static Queue enqueue(Planner *planner, Queue queue, Conjunct *conjunct, Rank rank) {
  return merge(planner, BOX(struct QueueNode, conjunct, rank, 1, NULL, NULL), queue);
}

static Rank best_rank(const Conjunct *conjunct) {
  return conjunct->discriminates && !conjunct->expr->spatial ? RANK_DISCRIMINATING : RANK_READY;
}

// Adds the conjuncts of `expr`, last first, so that each goes to the front of the queue.
static Queue add_conjuncts(Schedule *schedule, Queue queue, const Expr *expr, bool discriminates,
                           bool in_and) {
  Planner *planner = schedule->planner;
  bool splits = expr->kind == EXPR_AND && (in_and || first_unknown(planner, expr));
  if (splits || expr->kind == EXPR_STAR || expr->kind == EXPR_EXISTS || expr->kind == EXPR_EMP) {
    for (size_t i = expr->count; i--;)
      queue = add_conjuncts(schedule, queue, expr->args[i], discriminates, splits);
    return queue;
  }
  Conjunct *conjunct = conjunct_add(planner, expr);
  conjunct->order = --schedule->first_order;
  conjunct->discriminates = discriminates;
  return enqueue(planner, queue, conjunct, best_rank(conjunct));
}

static bool has_unknown(Planner *planner, const Conjunct *conjunct, Role least) {
  for (size_t i = conjunct->end; i-- > conjunct->first; planner->effort++) {
    Occurrence occurrence = planner->occurrences.items[i];
    if (occurrence.role >= least && planner->variables.items[occurrence.variable->slot].unknown)
      return true;
  }
  return false;
}

// Whether the conjunct would bind, outside its own outs, a variable that stands in some out.
static bool should_yield(Planner *planner, const Conjunct *conjunct) {
  for (size_t i = conjunct->end; i-- > conjunct->first; planner->effort++) {
    Occurrence occurrence = planner->occurrences.items[i];
    const VariableState *variable = &planner->variables.items[occurrence.variable->slot];
    if (occurrence.role != ROLE_OUT && variable->unknown && variable->out_uses) return true;
  }
  return false;
}

static bool fits(Planner *planner, const Conjunct *conjunct, Fit fit) {
  size_t before = planner->trail.count;
  bool matches = match_conjunct(planner, conjunct->expr, fit, NULL);
  undo_to(planner, before);
  return matches;
}

static Rank rank_of_match(Planner *planner, const Conjunct *conjunct, Rank turn) {
  bool yields = should_yield(planner, conjunct);
  if (yields && turn < RANK_YIELDING) return RANK_YIELDING;
  if (fits(planner, conjunct, FIT_EXACT)) return yields ? RANK_YIELDING : RANK_READY;
  if (fits(planner, conjunct, FIT_LOOSE)) return RANK_LOOSE;
  if (!planner->open_ins || !fits(planner, conjunct, FIT_OPEN)) return RANK_STUCK;
  return yields ? RANK_OPEN_YIELDING : RANK_OPEN;
}

// The conjunct's rank or, if that is worse than `turn`, perhaps only one between the two.
static Rank rank_of(Planner *planner, const Conjunct *conjunct, Rank turn) {
  const Expr *expr = conjunct->expr;
  if (expr->kind == EXPR_ANYHEAP) return RANK_ANYHEAP;
  if (!has_unknown(planner, conjunct, ROLE_USED)) return best_rank(conjunct);
  switch (expr->kind) {
  case EXPR_EQ:
  case EXPR_RESOURCE:
  case EXPR_PREDICATE: return rank_of_match(planner, conjunct, turn);
  case EXPR_EACH: return each_can_teach(planner, expr) ? RANK_TEACHING_EACH : RANK_STUCK;
  case EXPR_IMPLIES:
  case EXPR_CONDITIONAL:
  case EXPR_CASES:
    if (expr->kind != EXPR_CASES && first_unknown(planner, expr->args[0])) return RANK_STUCK;
    return has_unknown(planner, conjunct, ROLE_EQUATED) ? RANK_TEACHING_BRANCH
                                                        : RANK_WAITING_BRANCH;
  default: return RANK_STUCK;
  }
}

// Removes the conjunct to take next, and gives its rank; NULL if all that are left are stuck.
static Conjunct *choose(Planner *planner, Queue *queue, Rank *rank) {
  while (*queue) {
    Queue first = *queue;
    *queue = merge(planner, first->left, first->right);
    if (first->conjunct->taken) continue;
    *rank = rank_of(planner, first->conjunct, first->rank);
    first->conjunct->examined = true;
    if (*rank <= first->rank) return first->conjunct;
    if (*rank != RANK_STUCK) *queue = enqueue(planner, *queue, first->conjunct, *rank);
  }
  return NULL;
}

// Queues again the conjuncts that wait for a variable learned since the trail had this length.
static Queue wake(Planner *planner, Queue queue, size_t since) {
  const Conjunct *last = NULL;
  for (size_t i = since; i < planner->trail.count; i++) {
    const Watcher *watcher = planner->variables.items[planner->trail.items[i].slot].watchers;
    for (; watcher; watcher = watcher->next, planner->effort++) {
      Conjunct *conjunct = watcher->conjunct;
      if (conjunct->taken || !conjunct->examined || conjunct == last) continue;
      queue = enqueue(planner, queue, conjunct, best_rank(conjunct));
      last = conjunct;
    }
  }
  return queue;
}

static Queue plan_match(Schedule *schedule, Queue queue, const Conjunct *conjunct, Rank rank,
                        Plan *step) {
  Planner *planner = schedule->planner;
  size_t before = planner->trail.count;
  Fit fit = rank >= RANK_OPEN ? FIT_OPEN : rank == RANK_LOOSE ? FIT_LOOSE : FIT_EXACT;
  planner->residue.count = 0;
  if (conjunct->expr->kind == EXPR_EACH) {
    step->kind = PLAN_EACH;
    plan_each(planner, conjunct->expr);
  } else if (!match_conjunct(planner, conjunct->expr, fit, step)) {
    UNREACHABLE(); // it was ranked so
  }
  queue = wake(planner, queue, before);
  for (size_t i = planner->residue.count; i--;)
    queue =
        add_conjuncts(schedule, queue, planner->residue.items[i], conjunct->discriminates, false);
  return queue;
}

// Takes the conjuncts whose test the premise decides, so that no path supposes both of its
// outcomes. Only those matter that unknown variables link to `branching`. Gives what they come down
// to.
static Exprs take_decided(Planner *planner, const Conjunct *branching, Premise premise) {
  Exprs rests = {0};
  VEC(const Conjunct *) linked = {0};
  PUSH(&linked, branching);
  while (linked.count) {
    const Conjunct *from = linked.items[--linked.count];
    for (size_t i = from->first; i < from->end; i++) {
      const VariableState *variable =
          &planner->variables.items[planner->occurrences.items[i].variable->slot];
      const Watcher *watcher = variable->unknown ? variable->watchers : NULL;
      for (; watcher; watcher = watcher->next, planner->effort++) {
        Conjunct *other = watcher->conjunct;
        const Expr *rest = NULL;
        if (other->taken || !premise_decides(premise, other->expr, &rest)) continue;
        conjunct_take(planner, other);
        PUSH(&linked, other);
        if (rest) PUSH(&rests, (Expr *)rest);
      }
    }
  }
  return rests;
}

static void plan_branches(Schedule *schedule, Queue queue, const Conjunct *conjunct, Plan *step) {
  const Expr *expr = conjunct->expr;
  bool cases = expr->kind == EXPR_CASES;
  size_t count = cases ? expr->count : 2, before = schedule->planner->trail.count;
  const Plan **branches = NEW_ARRAY(const Plan *, count);
  *step = (Plan){.kind = cases ? PLAN_CASES : PLAN_IF,
                 .known = cases ? NULL : expr->args[0],
                 .branches = branches,
                 .branch_count = count};
  schedule->depth++;
  for (size_t i = 0; i < count && !schedule->refused; i++) {
    size_t operand = cases ? i : i + 1; // `==>` has no second branch
    Exprs rests = take_decided(schedule->planner, conjunct, branch_premise(expr, i));
    Queue own = queue;
    EACH (rest, rests) own = add_conjuncts(schedule, own, *rest, conjunct->discriminates, false);
    if (operand < expr->count)
      own = add_conjuncts(schedule, own, expr->args[operand], cases || conjunct->discriminates,
                          false);
    schedule->branch = operand == expr->count ? expr : expr->args[operand];
    branches[i] = plan_rest(schedule, own);
    undo_to(schedule->planner, before);
  }
  schedule->depth--;
}

// The unknown variable to report: if there is one, a variable that stands in no out-position.
static Occurrence culprit(const Schedule *schedule, const Conjunct **holder) {
  const Planner *planner = schedule->planner;
  Occurrence best = {0};
  bool best_in_out = true;
  for (size_t i = schedule->trail_start; i < planner->trail.count; i++) {
    const Conjunct *conjunct = planner->trail.items[i].conjunct;
    if (planner->trail.items[i].kind != CHANGE_ADD || conjunct->taken) continue;
    for (size_t j = conjunct->first; j < conjunct->end; j++) {
      Occurrence next = planner->occurrences.items[j];
      const VariableState *variable = &planner->variables.items[next.variable->slot];
      bool in_out = variable->out_uses > 0;
      if (!variable->unknown) continue;
      if (best.variable &&
          (in_out != best_in_out ? in_out : next.variable->span.begin > best.variable->span.begin))
        continue;
      best = next;
      best_in_out = in_out;
      *holder = conjunct;
    }
  }
  return best;
}

static void refuse_stuck(const Schedule *schedule) {
  const Planner *planner = schedule->planner;
  const Conjunct *holder = NULL;
  Occurrence occurrence = culprit(schedule, &holder);
  if (!holder || errors_full(planner->errors)) return;
  const Expr *expr = holder->expr;
  Symbol name = occurrence.variable->name;
  const char *hint = *name == '#' ? known_variable_hint(planner, name) : "";
  if (expr->kind == EXPR_OR) hint = "; `||` teaches nothing, but each case of `\\/` can";
  if (expr->kind == EXPR_RESOURCE && expr->args[expr->count - 1]->kind == EXPR_AND)
    hint = "; `&&` binds tighter than `|->`, so write `**`";
  if (expr->kind == EXPR_EACH && occurrence.role == ROLE_OUT && !starts_at_zero(expr))
    hint = "; an `each` teaches a list only over a range that starts at `0`";
  refuse(planner->errors, "Unlearnable", occurrence.variable->span,
         "`%s` cannot be learned%s: it must stand, as a pattern, in an out-position whose ins are "
         "known, or on one side of an `==` whose other side is known%s",
         name, schedule->depth ? " in every case" : "", hint);
}

// Gives up learning one variable, so that the other conjuncts can be planned.
static Queue suppose_known(const Schedule *schedule, Queue queue) {
  Planner *planner = schedule->planner;
  const Conjunct *holder = NULL;
  Occurrence occurrence = culprit(schedule, &holder);
  INVARIANT(holder != NULL); // a conjunct with no unknown variable is never stuck
  mark_known(planner, occurrence.variable->slot);
  return wake(planner, queue, planner->trail.count - 1);
}

// Every case of a predicate must give each out, and every case of an `each` the needed elements.
static bool outs_learned(const Schedule *schedule) {
  const Planner *planner = schedule->planner;
  const Decl *decl = planner->decl;
  EACH (slot, planner->needed) {
    if (!planner->variables.items[*slot].unknown || planner->lenient) continue;
    refuse(planner->errors, "Unlearnable", schedule->branch->span,
           "`%s` cannot be learned in every case, and the rest of the assertion needs it",
           decl->slot_names.items[*slot]);
    return false;
  }
  for (size_t slot = decl->ins; slot < decl->arity; slot++) {
    if (!planner->variables.items[slot].unknown) continue;
    refuse(planner->errors, "Unlearnable", schedule->branch->span,
           "the out-parameter `%s` cannot be learned in this case of `%s`: it must stand, as a "
           "pattern, in an out-position or on one side of an `==`",
           decl->slot_names.items[slot], decl->name);
    return false;
  }
  return true;
}

static bool within_limits(const Schedule *schedule) {
  const Planner *planner = schedule->planner;
  Span span = planner->assertion->expr->span;
  if (schedule->depth <= LIMIT_TREE_HEIGHT &&
      planner->effort <= PLAN_EFFORT + (uint64_t)EFFORT_PER_BYTE * (span.end - span.begin))
    return true;
  refuse(planner->errors, "Limit", span,
         "this assertion has too many cases to plan; move some of them into predicates");
  return false;
}

static const Plan *plan_rest(Schedule *schedule, Queue queue) {
  Planner *planner = schedule->planner;
  const Plan *first = NULL, **link = &first;
  while (planner->pending) {
    if (schedule->depth && (*link = table_get(&schedule->tails, planner->fingerprint)))
      return first;
    Rank rank = RANK_STUCK;
    bool affordable = within_limits(schedule);
    Conjunct *conjunct = affordable ? choose(planner, &queue, &rank) : NULL;
    if (!conjunct && affordable && planner->lenient) {
      queue = suppose_known(schedule, queue);
      continue;
    }
    if (!conjunct) {
      if (affordable) refuse_stuck(schedule);
      schedule->refused = true;
      return NULL;
    }
    const Expr *expr = conjunct->expr;
    Plan *step = NEW(Plan);
    *link = step;
    link = &step->next;
    if (schedule->depth) table_put(&schedule->tails, planner->fingerprint, step);
    conjunct_take(planner, conjunct);
    if (expr->kind == EXPR_ANYHEAP)
      step->kind = PLAN_ANYHEAP;
    else if (!expr->spatial && !has_unknown(planner, conjunct, ROLE_USED))
      step->kind = PLAN_PURE;
    else if (expr->kind == EXPR_CASES || expr->kind == EXPR_IMPLIES ||
             expr->kind == EXPR_CONDITIONAL)
      plan_branches(schedule, queue, conjunct, step);
    else
      queue = plan_match(schedule, queue, conjunct, rank, step);
    step->conjunct = expr;
    if (step->branches) return first;
  }
  schedule->refused |= !outs_learned(schedule);
  return first;
}

void plan_assertion(Planner *planner, Assertion *assertion, bool open_ins) {
  INVARIANT(!planner->pending);
  Schedule schedule = {
      .planner = planner, .trail_start = planner->trail.count, .branch = assertion->expr};
  planner->assertion = assertion;
  planner->open_ins = open_ins;
  planner->effort = 0;
  bool in_predicate = planner->decl->kind == DECL_PREDICATE;
  assertion->plan =
      plan_rest(&schedule, add_conjuncts(&schedule, NULL, assertion->expr, in_predicate, false));
  undo_to(planner, schedule.trail_start);
  INVARIANT(!planner->pending && !schedule.depth);
}
