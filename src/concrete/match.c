#include "concrete/match.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"

// An instance of a predicate whose body is being matched. The assertion itself is one too, with no
// `caller`.
typedef struct Instance {
  struct Instance *caller;
  const Plan *call; // in the caller's plan
  Value *slots;
  size_t taken; // by the match when the instance began
  bool cut;     // a repetition of it was not followed, which might have led to more solutions
  bool solved;
  const struct Members *members; // if it is one of an `each`, which is then its `call`
} Instance;

// How far an `each` has been matched.
typedef struct Members {
  Value domain;         // the set, or the first index
  size_t count, done;   // of its members
  const Instance *last; // the member before, whose slots hold its elements
} Members;

void fill_slots(Value *slots, const Decl *decl, const Value *args, size_t count) {
  INVARIANT(count <= decl->slot_names.count);
  for (size_t i = 0; i < decl->slot_names.count; i++)
    slots[i] = i < count ? args[i] : (Value){.type = TYPE_ANY};
}

Value *new_slots(const Decl *decl, const Value *args, size_t count) {
  Value *slots = NEW_ARRAY(Value, decl->slot_names.count);
  fill_slots(slots, decl, args, count);
  return slots;
}

void unbind(Value *slots, Slots which) {
  EACH (slot, which) slots[*slot].type = TYPE_ANY;
}

static bool give_up(Match *match, const char *reason) {
  if (!match->undecided) match->undecided = reason;
  return false;
}

static bool value_of(Match *match, const Expr *expr, Value *slots, Value *value) {
  if (evaluate(match->evaluator, expr, slots, value)) return true;
  return match->evaluator->over_limit && give_up(match, match->evaluator->reason);
}

static bool bind(Match *match, Value *slot, Value value) {
  INVARIANT(is_bound(value));
  if (is_bound(*slot)) return value_equal(*slot, value);
  *slot = value;
  PUSH(&match->trail, slot);
  return true;
}

static bool match_pattern(Match *match, const Pattern *pattern, Value *slots, Value value);

static bool match_patterns(Match *match, const Pattern *patterns, Value *slots, const Value *values,
                           size_t count) {
  for (size_t i = 0; i < count; i++)
    if (!match_pattern(match, &patterns[i], slots, values[i])) return false;
  return true;
}

// `P ++ E` and `E ++ P`, where `known` is the value of `E`.
static bool match_affix(Match *match, const Pattern *pattern, Value *slots, Value list,
                        Value known) {
  if (list.type != TYPE_LIST || known.type != TYPE_LIST || list_length(known) > list_length(list))
    return false;
  bool known_first = pattern->kind == PATTERN_AFTER;
  size_t split = known_first ? list_length(known) : list_length(list) - list_length(known);
  Value front = list_slice(list, 0, split);
  Value back = list_slice(list, split, list_length(list));
  return value_equal(known, known_first ? front : back) &&
         match_pattern(match, pattern->parts, slots, known_first ? back : front);
}

static bool match_with_known(Match *match, const Pattern *pattern, Value *slots, Value value) {
  Value known;
  if (!value_of(match, pattern->expr, slots, &known)) return false;
  if (pattern->kind == PATTERN_KNOWN) return value_equal(known, value);
  if (pattern->kind == PATTERN_BEFORE || pattern->kind == PATTERN_AFTER)
    return match_affix(match, pattern, slots, value, known);
  if (known.type != value.type || (value.type != TYPE_INT && value.type != TYPE_RAT)) return false;
  return match_pattern(match, pattern->parts, slots,
                       pattern->kind == PATTERN_PLUS ? value_sub(value, known)
                                                     : value_add(value, known));
}

static bool match_pattern(Match *match, const Pattern *pattern, Value *slots, Value value) {
  switch (pattern->kind) {
  case PATTERN_BIND: return bind(match, &slots[pattern->slot], value);
  case PATTERN_LIST:
    return value.type == TYPE_LIST && list_length(value) == pattern->count &&
           match_patterns(match, pattern->parts, slots, list_items(value), pattern->count);
  case PATTERN_CONS:
    return value.type == TYPE_LIST && list_length(value) > 0 &&
           match_pattern(match, &pattern->parts[0], slots, list_items(value)[0]) &&
           match_pattern(match, &pattern->parts[1], slots,
                         list_slice(value, 1, list_length(value)));
  default: return match_with_known(match, pattern, slots, value);
  }
}

static bool is_open(const Pattern *in, const Value *slots) {
  return in->kind == PATTERN_BIND && !is_bound(slots[in->slot]);
}

static bool evaluate_ins(Match *match, const Plan *plan, Value *slots, size_t count, Value *args) {
  for (size_t i = 0; i < count; i++) {
    const Pattern *in = &plan->patterns[i];
    if (is_open(in, slots))
      return give_up(match, format("the heap does not determine `%s`: give its value with --bind",
                                   span_text(plan->conjunct->args[i]->span)));
    if (in->kind == PATTERN_BIND)
      args[i] = slots[in->slot];
    else if (!value_of(match, in->expr, slots, &args[i]))
      return false;
  }
  return true;
}

static bool follow(Match *match, const Plan *plan, Instance *instance);

static bool match_resource(Match *match, const Plan *plan, Instance *instance) {
  if (!match->heap) return false;
  size_t index = plan->conjunct->index;
  const Resource *resource = &match->model->resources[index];
  size_t arity = resource->ins + resource->outs;
  bool whole = resource->fractional && is_open(&plan->patterns[resource->ins - 1], instance->slots);
  size_t given = resource->ins - whole;
  Value *args = NEW_ARRAY(Value, arity);
  if (!evaluate_ins(match, plan, instance->slots, given, args) ||
      !match->model->concrete->take(match->heap, index, args, whole))
    return false;
  match->taken++;
  bool ended =
      match_patterns(match, plan->patterns + given, instance->slots, args + given, arity - given) &&
      follow(match, plan->next, instance);
  match->taken--;
  // What was taken composes with what is left.
  if (!match->model->concrete->add(match->heap, (ConcreteAtom){index, args})) UNREACHABLE();
  return ended;
}

static bool same_call(const Instance *a, const Instance *b) {
  const Decl *predicate = a->call->conjunct->decl;
  if (predicate != b->call->conjunct->decl) return false;
  for (size_t i = 0; i < predicate->ins; i++)
    if (!value_equal(a->slots[i], b->slots[i])) return false;
  return true;
}

// Whether to stop at an instance that repeats an enclosing one, with no memory taken between them.
// A repetition with no outs and nothing left to match after it adds no solution to a least fixed
// point. Any other may, but only if the enclosing instance has a solution without it.
static bool cut_repetition(Match *match, const Instance *instance) {
  const Decl *predicate = instance->call->conjunct->decl;
  bool passes_on = predicate->arity == predicate->ins;
  size_t repeats = 0;
  const Instance *inner = instance;
  for (size_t distance = 0; distance < CHECKED_CYCLE; distance++) {
    Instance *outer = inner->caller;
    if (!outer->caller || outer->taken != instance->taken) return false;
    match->evaluator->steps += distance % CALLERS_PER_STEP == CALLERS_PER_STEP - 1;
    passes_on = passes_on && !inner->call->next && !inner->members;
    if (same_call(outer, instance) && (passes_on || repeats++ == match->repeats_allowed)) {
      outer->cut |= !passes_on;
      return true;
    }
    inner = outer;
  }
  return false;
}

static bool match_predicate(Match *match, const Plan *plan, Instance *caller) {
  const Decl *predicate = plan->conjunct->decl;
  Instance instance = {caller, plan, new_slots(predicate, NULL, 0), match->taken, false,
                       false,  NULL};
  if (!evaluate_ins(match, plan, caller->slots, predicate->ins, instance.slots) ||
      cut_repetition(match, &instance))
    return false;
  bool ended = follow(match, predicate->definition.plan, &instance);
  match->repeats_matter |= instance.cut && instance.solved;
  return ended;
}

// The list or the map of the elements that the members have given. One that gave none gives null.
static Value taught_table(const Expr *each, Members members, Slot element) {
  size_t width = binds_a_range(each) ? 1 : 2;
  Value *parts = NEW_ARRAY(Value, width * members.count);
  for (const Instance *member = members.last; member; member = member->members->last) {
    Value *own = parts + width * member->members->done, value = member->slots[element];
    own[0] = member->slots[each->slot];
    own[width - 1] = is_bound(value) ? value : value_null();
  }
  return (binds_a_range(each) ? value_list : value_map)(parts, members.count);
}

// An element of a variable that is bound already must be that one.
static bool preset_elements(const Expr *each, Value *slots) {
  Value index = slots[each->slot];
  EACH (taught, each->iteration->taught) {
    Value table = slots[taught->variable->slot];
    if (!is_bound(table)) continue;
    if (table.type != (binds_a_range(each) ? TYPE_LIST : TYPE_MAP)) return false;
    if (table.type == TYPE_LIST && (size_t)index.small >= list_length(table)) return false;
    slots[taught->element] =
        table.type == TYPE_LIST ? list_items(table)[index.small] : mapping_get(table, index);
  }
  return true;
}

// Matches the members that are left, each with variables of its own, and then the rest of the plan.
static bool match_members(Match *match, const Plan *plan, Instance *owner, Members members) {
  const Expr *each = plan->conjunct;
  if (members.done == members.count) {
    EACH (taught, each->iteration->taught)
      if (!bind(match, &owner->slots[taught->variable->slot],
                taught_table(each, members, taught->element)))
        return false;
    return follow(match, plan->next, owner);
  }
  Value *slots = new_slots(each->owner, owner->slots, each->owner->slot_names.count);
  unbind(slots, each->iteration->body.binds);
  slots[each->slot] = binds_a_range(each)
                          ? value_add(members.domain, value_int((int64_t)members.done))
                          : collection_item(members.domain, members.done);
  Instance member = {owner, plan, slots, match->taken, .members = &members};
  return preset_elements(each, slots) && follow(match, each->iteration->body.plan, &member);
}

// A range of more than SIZE_MAX members uses up the steps before its end could matter.
static bool match_each(Match *match, const Plan *plan, Instance *owner) {
  const Expr *each = plan->conjunct;
  Members members = {0};
  Value end;
  if (!value_of(match, each->args[0], owner->slots, &members.domain)) return false;
  if (!binds_a_range(each)) {
    if (members.domain.type != TYPE_SET) return false;
    members.count = collection_size(members.domain);
    return match_members(match, plan, owner, members);
  }
  if (!value_of(match, each->args[1], owner->slots, &end) || members.domain.type != TYPE_INT ||
      end.type != TYPE_INT)
    return false;
  Value size = value_sub(end, members.domain);
  if (value_sign(size) > 0) members.count = size.big ? SIZE_MAX : (size_t)size.small;
  return match_members(match, plan, owner, members);
}

// The end of a plan: the caller's goes on, with the outs.
static bool finish(Match *match, Instance *instance) {
  if (!instance->caller) return match->accept(match);
  if (instance->members) {
    Members next = *instance->members;
    next.done++;
    next.last = instance;
    return match_members(match, instance->call, instance->caller, next);
  }
  instance->solved = true;
  const Decl *predicate = instance->call->conjunct->decl;
  size_t ins = predicate->ins;
  return match_patterns(match, instance->call->patterns + ins, instance->caller->slots,
                        instance->slots + ins, predicate->arity - ins) &&
         follow(match, instance->call->next, instance->caller);
}

static bool match_step(Match *match, const Plan *plan, Instance *instance) {
  Value value;
  bool ended = false;
  switch (plan->kind) {
  case PLAN_PURE:
    return value_of(match, plan->conjunct, instance->slots, &value) && value.type == TYPE_BOOL &&
           value.boolean && follow(match, plan->next, instance);
  case PLAN_EQUATION:
    return value_of(match, plan->known, instance->slots, &value) &&
           match_pattern(match, plan->patterns, instance->slots, value) &&
           follow(match, plan->next, instance);
  case PLAN_RESOURCE: return match_resource(match, plan, instance);
  case PLAN_PREDICATE: return match_predicate(match, plan, instance);
  case PLAN_EACH: return match_each(match, plan, instance);
  case PLAN_ANYHEAP:
    match->absorbers++;
    ended = follow(match, plan->next, instance);
    match->absorbers--;
    return ended;
  case PLAN_IF:
    return value_of(match, plan->known, instance->slots, &value) && value.type == TYPE_BOOL &&
           follow(match, plan->branches[!value.boolean], instance);
  default:
    for (size_t i = 0; i < plan->branch_count && !ended; i++)
      ended = follow(match, plan->branches[i], instance);
    return ended;
  }
}

// Matches `plan`, then what the callers of `instance` have left. True if the search has ended.
static bool follow(Match *match, const Plan *plan, Instance *instance) {
  Evaluator *evaluator = match->evaluator;
  if (!spend_steps(evaluator, 1) || !stack_is_left(evaluator) || !memory_is_left(evaluator))
    return give_up(match, evaluator->reason);
  size_t own = plan && !instance->caller;
  match->progress += own;
  if (own && match->progress > match->best_progress) {
    match->best_progress = match->progress;
    match->failed = plan->conjunct;
  }
  size_t bound = match->trail.count;
  if (plan ? match_step(match, plan, instance) : finish(match, instance)) return true;
  while (match->trail.count > bound) match->trail.items[--match->trail.count]->type = TYPE_ANY;
  match->progress -= own;
  return false;
}

Truth match_assertion(Match *match, const Assertion *assertion, Value *slots) {
  for (size_t repeats = 0; repeats <= CHECKED_REPEATS; repeats = repeats ? 2 * repeats : 1) {
    match->repeats_allowed = repeats;
    match->repeats_matter = false;
    if (follow(match, assertion->plan, &(Instance){.slots = slots})) return TRUTH_TRUE;
    if (match->undecided) return TRUTH_UNDECIDED;
    if (!match->repeats_matter) return TRUTH_FALSE;
  }
  give_up(match, "a predicate keeps calling itself with the same ins");
  return TRUTH_UNDECIDED;
}

static bool accept_any(Match *match) {
  (void)match;
  return true;
}

Truth holds_without_memory(Evaluator *evaluator, const Decl *function, Value *slots) {
  Match match = {.evaluator = evaluator, .accept = accept_any};
  Truth truth = match_assertion(&match, &function->specs.items[0].requires, slots);
  if (truth == TRUTH_UNDECIDED) pass_limit(evaluator, match.undecided);
  return truth;
}
