// Which conjectures may meet a need, and with what arguments.
#include "induction/library.h"

#include "base/invariant.h"
#include "base/region.h"
#include "engine/assertions/search.h"
#include "engine/expressions/eval.h"

// An instance that is held, beside one that is wanted.
typedef struct {
  Library *library;
  const Need *need;
  const Shape *subject, *target;
  const Term *held, *wanted; // a wanted argument is NULL if it is not known
  Advices *out;
} Pairing;
typedef VEC(Pairing) Pairings;

static Term excess(const Pairing *pair, Supply supply) {
  INVARIANT(pair->held != NULL);
  Term wanted = pair->wanted[supply.wanted], held = pair->held[supply.held];
  const Parameter *parameter = &pair->subject->parameters[supply.held];
  if (parameter->role == ROLE_PERMISSION)
    return term_sub(term_as(TYPE_RAT, wanted), term_as(TYPE_RAT, held));
  if (parameter->role == ROLE_COUNT) return term_sub(wanted, held);
  if (parameter->role == ROLE_MEMBERS) return term_minus(wanted, held);
  Term size = term_len(held), all = term_len(wanted);
  if (pair->target->parameters[supply.wanted].role == ROLE_COUNT) return term_sub(wanted, size);
  return parameter->reversed ? term_slice(wanted, term_int(0), term_sub(all, size))
                             : term_slice(wanted, size, all);
}

static Term supplied_by(const Pairing *pair, Supply supply) {
  if (supply.origin == FROM_NOTHING) return term_null();
  INVARIANT(supply.origin != FROM_HELD || pair->held);
  if (supply.origin == FROM_HELD) return pair->held[supply.held];
  Term wanted = pair->wanted[supply.wanted];
  if (!wanted || supply.origin == FROM_WANTED) return wanted;
  return supply.origin == FROM_LENGTH ? term_len(wanted) : excess(pair, supply);
}

static void suggest_topic(const Pairing *pair, Topic topic) {
  const Shelf *shelf = library_shelf(pair->library, topic);
  if (!shelf || !shelf->proved.count) return;
  Terms args = {0};
  EACH (supply, shelf->conjecture.supplies) {
    Term arg = supplied_by(pair, *supply);
    if (!arg) return;
    PUSH(&args, arg);
  }
  PUSH(pair->out, (Advice){shelf->proved, args.items, .subject_held = pair->held != NULL});
}

static void suggest(const Pairing *pair, Scheme scheme) {
  suggest_topic(pair, (Topic){scheme, pair->subject, pair->target, NULL});
}

static bool plainly(const Pairing *pair, Term fact) {
  return term_is_true(pc_simplify(pair->need->state->pc, fact));
}

// Whether the wanted argument is open, or is the subject's.
static bool agrees(const Pairing *pair, size_t wanted, size_t held) {
  return !pair->wanted[wanted] || plainly(pair, term_eq(pair->wanted[wanted], pair->held[held]));
}

static bool ins_agree_but_for(const Pairing *pair, size_t except) {
  for (size_t i = 0; i < pair->subject->predicate->ins; i++)
    if (i != except && !agrees(pair, i, i)) return false;
  return true;
}

// The number of nodes that the arguments give, or NULL.
static Term length_in(const Shape *shape, const Term *args) {
  size_t index = length_parameter(shape);
  if (index == NO_PARAMETER || !args[index]) return NULL;
  return shape->parameters[index].role == ROLE_COUNT ? term_as(TYPE_INT, args[index])
                                                     : term_len(args[index]);
}

static bool is_bound(const Expr *expr, Map env) {
  if (expr->kind == EXPR_LOGICAL && !map_get(env, expr->slot)) return false;
  for (size_t i = 0; i < expr->count; i++)
    if (!is_bound(expr->args[i], env)) return false;
  return true;
}

// Of the predicate that a step takes, in the scope of the need.
static Term *known_arguments(Engine *engine, const Need *need, const Plan *step) {
  Eval eval = eval_in(engine, need->state, need->env);
  Term *args = NEW_ARRAY(Term, step->conjunct->decl->arity);
  for (size_t i = 0; i < step->conjunct->decl->arity; i++) {
    const Pattern *pattern = &step->patterns[i];
    if (step == need->step && i < step->conjunct->decl->ins)
      args[i] = need->ins[i];
    else if (pattern->kind == PATTERN_KNOWN && is_bound(pattern->expr, need->env))
      args[i] = pc_simplify(need->state->pc, denote(&eval, pattern->expr).value);
  }
  return args;
}

// With no subject yet, and no target unless an instance of some shape is wanted.
static Pairing pairing_for(Library *library, Engine *engine, const Need *need, Advices *out) {
  const Shape *target = need->step ? library_shape(library, need->step->conjunct->decl) : NULL;
  return (Pairing){library, need, .target = target,
                   .wanted = target ? known_arguments(engine, need, need->step) : NULL, .out = out};
}

// One for each instance that has a shape; with `rooted`, for those that start at the address,
// whichever way they are read.
static Pairings with_subjects(Pairing pair, bool rooted) {
  Pairings pairs = {0};
  for (const Instances *each = pair.need->state->instances; each; each = each->rest) {
    pair.held = each->first->args;
    const Shape *shape = library_shape(pair.library, each->first->predicate);
    for (pair.subject = shape; pair.subject; pair.subject = pair.subject->other) {
      if (rooted && !plainly(&pair, term_eq(pair.held[pair.subject->root], pair.need->address)))
        continue;
      PUSH(&pairs, pair);
      break;
    }
  }
  return pairs;
}

static bool has_other_permission(const Pairing *pair) {
  size_t wanted = parameter_with(pair->target, ROLE_PERMISSION, 0);
  size_t held = parameter_with(pair->subject, ROLE_PERMISSION, 0);
  return wanted != NO_PARAMETER && held != NO_PARAMETER && !agrees(pair, wanted, held);
}

static Atoms atoms_of(const Pairing *pair) {
  return pair->library->program->model->symbolic->inventory(pair->need->state->memory);
}

// Whether another instance starts where the subject ends, or with `cells` any memory.
static bool is_followed(const Pairing *pair, bool cells) {
  size_t index = pair->subject->parameters[pair->subject->root].end;
  if (index == NO_PARAMETER) return false;
  const Instance *next = instance_at(pair->need->state, pair->held[index]);
  if (next && next->args != pair->held) return true;
  Atoms atoms = cells ? atoms_of(pair) : (Atoms){0};
  EACH (atom, atoms)
    if (plainly(pair, term_eq(atom->args[0], pair->held[index]))) return true;
  return false;
}

// Whether what is wanted may go on past an instance of the same predicate.
static bool may_be_longer(const Pairing *pair) {
  const Shape *shape = pair->subject;
  size_t end = shape->parameters[0].end, length = length_parameter(shape);
  if (shape->stride) return !agrees(pair, length, length);
  if (end == NO_PARAMETER) return false;
  if (!pair->wanted[end]) return is_followed(pair, true);
  return !agrees(pair, end, end) || !ins_agree_but_for(pair, NO_PARAMETER) ||
         (length != NO_PARAMETER && !agrees(pair, length, length));
}

// A join that gives back such a node is a move of the search: `consume` keeps only a resource.
static bool has_compound_node(const Shape *shape) {
  return shape->node && shape->node->kind != EXPR_RESOURCE;
}

static void suggest_joins(const Pairing *pair) {
  const Shape *subject = pair->subject, *target = pair->target;
  Term held = length_in(subject, pair->held), wanted = length_in(target, pair->wanted);
  if (has_other_permission(pair) || (held && wanted && plainly(pair, term_lt(wanted, held))) ||
      (subject == target && !may_be_longer(pair)))
    return;
  pair->library->advisor.wants_nodes |= target->avoids_end && !has_compound_node(target);
  const Parameter *root = &subject->parameters[subject->root];
  bool endless = root->end == NO_PARAMETER && !root->last && !subject->stride;
  bool converts = subject != target && (subject->may_be_empty ? endless : !target->may_be_empty);
  if (converts) suggest(pair, SCHEME_CONVERT);
  if (converts && endless) return;
  EACH (back, target->predicate->group->members)
    suggest_topic(pair, (Topic){SCHEME_JOIN, subject, target, *back});
}

void suggest_folds(Advisor *advisor, Engine *engine, const Need *need, Advices *out) {
  Pairing wanted = pairing_for((Library *)advisor, engine, need, out);
  const Shape *target = wanted.subject = wanted.target;
  if (!target) return;
  Pairings pairs = with_subjects(wanted, true);
  EACH (pair, pairs) suggest_joins(pair);
  if (target->backward && !instance_at(need->state, need->address) &&
      (need->state->instances || target->predicate->ins < target->predicate->arity))
    suggest(&wanted, SCHEME_PREPEND);
}

static void suggest_cut(Pairing pair, Term length) {
  size_t index = length_parameter(pair.target);
  Term *wanted = NEW_ARRAY(Term, pair.target->predicate->arity);
  bool counts = pair.target->parameters[index].role == ROLE_COUNT;
  wanted[index] = counts ? length : term_repeat(term_null(), length);
  pair.wanted = wanted;
  if (!plainly(&pair, term_le(length_in(pair.subject, pair.held), length)))
    suggest(&pair, SCHEME_CUT);
}

static void suggest_for_instance(const Pairing *pair) {
  if (has_other_permission(pair)) {
    if (pair->subject != pair->target ||
        !ins_agree_but_for(pair, parameter_with(pair->target, ROLE_PERMISSION, 0)))
      return;
    suggest(pair, SCHEME_SHARE);
    suggest(pair, SCHEME_GATHER);
    return;
  }
  Term length = length_in(pair->target, pair->wanted);
  size_t end = pair->target->parameters[0].end;
  bool stops_early =
      pair->target->stride ||
      (has_open_end(pair->target) &&
       (!pair->wanted[end] || pair->subject != pair->target || !agrees(pair, end, end)));
  if (stops_early && length && length_in(pair->subject, pair->held)) suggest_cut(*pair, length);
  if (pair->target->avoids_end && has_compound_node(pair->target)) suggest_joins(pair);
}

// The fewest nodes that the later conjuncts want at addresses which are not known yet.
static Term wanted_later(Library *library, Engine *engine, const Need *need) {
  Term total = term_int(0);
  for (const Plan *step = need->step->next; step; step = step->next) {
    if ((step->kind != PLAN_RESOURCE && step->kind != PLAN_PREDICATE) || !step->conjunct->count ||
        is_bound(step->conjunct->args[0], need->env))
      continue;
    const Shape *shape =
        step->kind == PLAN_PREDICATE ? library_shape(library, step->conjunct->decl) : NULL;
    Term length = shape ? length_in(shape, known_arguments(engine, need, step)) : NULL;
    total = term_add(total, length ? length : term_int(!shape || !shape->may_be_empty));
  }
  return total;
}

// A segment that may end anywhere leaves those nodes, which the last instance has to give up.
static void suggest_leaving(Pairing wanted, Engine *engine) {
  const Shape *target = wanted.target;
  if (!has_open_end(target) || wanted.wanted[target->parameters[0].end] ||
      length_in(target, wanted.wanted))
    return;
  Term later = wanted_later(wanted.library, engine, wanted.need);
  if (later == term_int(0)) return;
  bool few_cells = !plainly(&wanted, term_le(later, term_int((int64_t)atoms_of(&wanted).count)));
  Pairings pairs = with_subjects(wanted, false);
  EACH (pair, pairs) {
    if (is_followed(pair, !few_cells)) continue;
    Term held = length_in(pair->subject, pair->held);
    if (held && length_parameter(target) != NO_PARAMETER) {
      Term kept = pc_simplify(pair->need->state->pc, term_sub(held, later));
      if (!plainly(pair, term_le(kept, term_int(0)))) suggest_cut(*pair, kept);
    } else if (!pair->subject->backward) {
      if (has_open_end(pair->subject) || pair->subject->other) pair->target = pair->subject;
      suggest(pair, SCHEME_PEEL);
    }
  }
}

// How far the address that is needed lies from a node; NULL unless it is computed from the node's.
// An address that a model misses may be in variables whose types only that branch knows.
static Term offset_from(const Need *need, Term node) {
  MapEntries variables = map_entries(term_variables(need->address, NULL));
  Map origins = NULL;
  EACH (each, variables) {
    Term variable = each->value, origin = term_origin(variable);
    if (origin != variable) origins = map_put(origins, each->key, term_as(variable->type, origin));
  }
  const Pc *pc = need->state->pc;
  Term offset = pc_simplify(pc, term_sub(term_substitute(need->address, origins), node));
  Map left = term_variables(offset, NULL);
  variables = map_entries(term_variables(pc_simplify(pc, node), NULL));
  EACH (each, variables)
    if (!map_get(left, each->key)) return offset;
  return NULL;
}

// The cells of a node may lie at fixed offsets from its address.
static void suggest_for_address(Pairing pair) {
  const Shape *subject =
      pair.subject->backward && pair.subject->other ? pair.subject->other : pair.subject;
  pair.subject = pair.target = subject;
  size_t far = subject->stride || subject->backward ? 0 : last_node_parameter(subject);
  Term offset = far == NO_PARAMETER ? NULL : offset_from(pair.need, pair.held[far]);
  if (!offset) return;
  if (!subject->stride) {
    if (offset->kind == TERM_CONSTANT && (far || !pair.need->of_predicate))
      suggest(&pair, SCHEME_PEEL);
    return;
  }
  Term index =
      pc_simplify(pair.need->state->pc, term_div(offset, term_constant(subject->stride->value)));
  if (index != term_int(0)) suggest_cut(pair, index);
}

// That the last node of an instance is not some other address shows once the node is owned. So does
// that the instance is empty, where a walk from its far end has come back to the node before it.
static void suggest_last_node(Pairing pair) {
  size_t last = last_node_parameter(pair.subject);
  if (last == NO_PARAMETER || pair.subject->backward) return;
  pair.target = pair.subject;
  Term node = pc_simplify(pair.need->state->pc, pair.held[last]);
  Term goal = pair.need->goal, before = pair.held[cursor_of(pair.subject, last)];
  bool differs = goal->kind == TERM_NOT && goal->args[0]->kind != TERM_LE &&
                 map_get(term_variables(goal, NULL), node->id);
  if (differs || plainly(&pair, term_eq(node, before))) suggest(&pair, SCHEME_PEEL);
}

static void suggest_for_fact(Library *library, const Need *need, Advices *out) {
  Pairings pairs = with_subjects((Pairing){library, need, .out = out}, false);
  EACH (pair, pairs) suggest_last_node(*pair);
  if (!library->inductions.count) return;
  const Shelf *shelf = library_shelf(library, (Topic){0});
  Term *args = NEW_ARRAY(Term, library->decl->arity);
  for (Slot i = 0; i < library->decl->arity; i++) args[i] = map_get(need->state->entry, i);
  if (shelf->proved.count) PUSH(out, (Advice){shelf->proved, args, false});
}

// Whether unfolding an instance gives the memory at the address.
static bool is_at_a_root(Library *library, const Need *need) {
  const Instance *instance = instance_at(need->state, need->address);
  const Shape *shape = instance ? library_shape(library, instance->predicate) : NULL;
  return instance && !(shape && shape->backward);
}

void suggest_moves(Advisor *advisor, Engine *engine, const Need *need, Advices *out) {
  Library *library = (Library *)advisor;
  if (!need->address) {
    suggest_for_fact(library, need, out);
    return;
  }
  Pairing wanted = pairing_for(library, engine, need, out);
  if (wanted.target && !need->in_fold) {
    // It goes first, since the later conjuncts lack their nodes for want of it.
    Advices others = *out;
    *out = (Advices){0};
    suggest_leaving(wanted, engine);
    EACH (other, others) PUSH(out, *other);
  }
  if (need->passed) return;
  Pairings rooted = wanted.target ? with_subjects(wanted, true) : (Pairings){0};
  EACH (pair, rooted) suggest_for_instance(pair);
  // The folds have been tried if they are proved, and are wished for otherwise.
  if (wanted.target) suggest_folds(advisor, engine, need, &(Advices){0});
  Pairings all = is_at_a_root(library, need) ? (Pairings){0} : with_subjects(wanted, false);
  EACH (pair, all) suggest_for_address(*pair);
}
