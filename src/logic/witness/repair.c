// Local search, which solves most path conditions in microseconds. A fact that fails is worked
// backwards to changes of one variable that might mend it, and the change that breaks least wins.
#include "logic/repair.h"

#include "base/tuning.h"
#include "logic/solve_problem.h"
#include "logic/theory.h"

typedef struct {
  Unknown *unknown;
  Value value;
} Move;

struct Repairer {
  Problem *problem;
  Move moves[REPAIR_MOVES];
  size_t count, steps;
  int64_t unused; // a number that no earlier repair gave out
  Table tried;    // values that an unknown has had, which it does not return to
};

Value repair_current(const Repairer *repairer, Term term) {
  Value value;
  return problem_evaluate(repairer->problem, term, &value) ? value : default_of(term->type);
}

static Value number_like(Value like, int64_t number) {
  return like.type == TYPE_RAT ? value_rat(number, 1) : value_int(number);
}

static Value shifted(Value number, int64_t by) {
  return value_add(number, number_like(number, by));
}

bool repair_allows_size(Value number) {
  return number.type == TYPE_INT && !number.big && number.small >= 0 &&
         number.small < REPAIRED_LENGTH;
}

void repair_want_size(Repairer *repairer, Term collection, Value size) {
  if (!repair_allows_size(size)) return;
  Value now = repair_current(repairer, collection);
  repair_want(repairer, collection, theory_of_type(now.type)->resized(now, (size_t)size.small));
}

// A set or a map loses an item, or a key gets another value.
static void want_other_items(Repairer *repairer, Term term, Value value) {
  for (size_t i = 0; i < collection_size(value) && i < SHORT_LIST; i++) {
    Value item = collection_item(value, i);
    repair_want(repairer, term, collection_without(value, item));
    if (value.type == TYPE_MAP)
      repair_want(repairer, term, mapping_put(value, item, value_int(repairer->unused)));
  }
}

void repair_want_other(Repairer *repairer, Term term, Value value) {
  switch (value.type) {
  case TYPE_BOOL: repair_want(repairer, term, value_bool(!value.boolean)); break;
  case TYPE_INT:
  case TYPE_RAT:
    repair_want(repairer, term, shifted(value, 1));
    repair_want(repairer, term, shifted(value, -1));
    break;
  case TYPE_STR:
    repair_want(repairer, term, value_str(format("s%d", (int)repairer->unused)));
    break;
  case TYPE_LIST:
  case TYPE_SET:
  case TYPE_MAP:
    repair_want(repairer, term,
                theory_of_type(value.type)->resized(value, collection_size(value) + 1));
    if (value.type != TYPE_LIST) want_other_items(repairer, term, value);
    break;
  default: repair_want(repairer, term, value_int(0)); break;
  }
  repair_want(repairer, term, number_like(value, repairer->unused));
}

static void want_comparison(Repairer *repairer, Term term, bool truth) {
  Term a = term->args[0], b = term->args[1];
  Value x = repair_current(repairer, a), y = repair_current(repairer, b);
  if (truth) {
    repair_want(repairer, a, y);
    repair_want(repairer, b, x);
  } else if (term->kind == TERM_EQ) {
    repair_want_other(repairer, a, x);
    repair_want_other(repairer, b, y);
  } else {
    repair_want(repairer, a, shifted(y, 1));
    repair_want(repairer, b, shifted(x, -1));
    if (x.type != TYPE_RAT) return;
    repair_want(repairer, a, value_add(y, value_rat(1, 2)));
    repair_want(repairer, b, value_sub(x, value_rat(1, 2)));
  }
}

static void want_arithmetic(Repairer *repairer, Term term, Value target) {
  Value gap = value_sub(target, repair_current(repairer, term));
  for (size_t i = 0; i < term->count && repairer->steps < PROPOSAL_STEPS; i++) {
    Term operand = term->args[i];
    if (term->kind == TERM_SUM) {
      repair_want(repairer, operand, value_add(repair_current(repairer, operand), gap));
      continue;
    }
    Value other = repair_current(repairer, term->args[1 - i]);
    if (term->kind == TERM_DIV && i == 0) {
      repair_want(repairer, operand, value_mul(target, other));
    } else if (term->kind == TERM_MUL && value_sign(other)) {
      repair_want(repairer, operand, value_div(target, other));
      repair_want(repairer, operand, shifted(value_div(target, other), 1));
    } else {
      repair_want(repairer, operand, shifted(repair_current(repairer, operand), 1));
    }
  }
}

// Moves `k * x` by `gap`, give or take a multiple of `modulus`.
static void want_multiple(Repairer *repairer, Term term, Value gap, Value modulus) {
  if (term->kind != TERM_MUL || term->args[0]->kind != TERM_CONSTANT) return;
  for (int64_t by = 1; by <= RESIDUES && value_compare(value_int(by), modulus) < 0; by++) {
    Value excess = value_sub(value_mul(term->args[0]->value, value_int(by)), gap);
    if (value_sign(value_mod(excess, modulus))) continue;
    repair_want(repairer, term->args[1], shifted(repair_current(repairer, term->args[1]), by));
    return;
  }
}

static void want_remainder(Repairer *repairer, Term term, Value target) {
  Value divisor = repair_current(repairer, term->args[1]);
  Value gap = value_sub(target, repair_current(repairer, term));
  Term dividend = term->args[0];
  if (value_compare(target, divisor) >= 0) repair_want(repairer, term->args[1], shifted(target, 1));
  repair_want(repairer, dividend, value_add(repair_current(repairer, dividend), gap));
  for (uint32_t i = 0; dividend->kind == TERM_SUM && i < dividend->count; i++)
    want_multiple(repairer, dividend->args[i], gap, divisor);
  want_multiple(repairer, dividend, gap, divisor);
  repair_want(repairer, term->args[1], shifted(divisor, 1));
}

// An operand takes the bits of the target where the other has ones; or both get those bits.
static void want_bits(Repairer *repairer, Term term, Value target) {
  for (size_t i = 0; i < 2; i++) {
    Value own = repair_current(repairer, term->args[i]),
          other = repair_current(repairer, term->args[1 - i]);
    repair_want(repairer, term->args[i],
                value_bit_or(value_bit_and(own, value_bit_not(other)), target));
  }
}

static void want_instances(Repairer *repairer, Term forall, Value truth) {
  Value index = repair_current(repairer, forall->args[0]),
        to = repair_current(repairer, forall->args[1]);
  for (; value_compare(index, to) < 0 && ++repairer->steps < PROPOSAL_STEPS;
       index = shifted(index, 1))
    repair_want(repairer, term_open(forall, term_constant(index)), truth);
}

// A member that decides against `truth` changes or goes; for a quantifier to fail, one may come.
static void want_members(Repairer *repairer, Term every, Value truth) {
  Term set = every->args[0];
  Value members = repair_current(repairer, set);
  for (size_t i = 0; i < collection_size(members) && ++repairer->steps < PROPOSAL_STEPS; i++) {
    Value member = collection_item(members, i);
    Term instance = term_open(every, term_constant(member));
    if (value_equal(repair_current(repairer, instance), truth)) continue;
    repair_want(repairer, instance, truth);
    if (truth.boolean) repair_want(repairer, set, collection_without(members, member));
  }
  const int64_t newcomers[] = {0, -1, repairer->unused};
  for (size_t i = 0; !truth.boolean && i < COUNT_OF(newcomers); i++)
    repair_want(repairer, set, set_with(members, value_int(newcomers[i])));
}

static uint64_t move_key(Move move) {
  return hash_combine(value_hash(move.value), move.unknown->variable->id);
}

static void propose(Repairer *repairer, Term variable, Value value) {
  Move move = {problem_unknown(repairer->problem, variable), value};
  if (!table_get(&repairer->tried, move_key(move))) repairer->moves[repairer->count++] = move;
}

void repair_want(Repairer *repairer, Term term, Value target) {
  if (repairer->count == REPAIR_MOVES || term->kind == TERM_CONSTANT ||
      ++repairer->steps > PROPOSAL_STEPS)
    return;
  if (term->type != TYPE_ANY && term->type != target.type) return;
  if (value_equal(repair_current(repairer, term), target)) return;
  const Term *args = term->args;
  switch (term->kind) {
  case TERM_VARIABLE: propose(repairer, term, target); break;
  case TERM_IS:
    repair_want(repairer, args[0], default_of(target.boolean ? term->tested : TYPE_NULL));
    if (!target.boolean) repair_want(repairer, args[0], value_int(0));
    break;
  case TERM_AS: repair_want(repairer, args[0], target); break;
  case TERM_NOT: repair_want(repairer, args[0], value_bool(!target.boolean)); break;
  case TERM_AND:
  case TERM_OR:
    for (size_t i = 0; i < term->count; i++) repair_want(repairer, args[i], target);
    break;
  case TERM_ITE: {
    bool taken = repair_current(repairer, args[0]).boolean;
    repair_want(repairer, args[taken ? 1 : 2], target);
    repair_want(repairer, args[0], value_bool(!taken));
    break;
  }
  case TERM_EQ:
  case TERM_LE: want_comparison(repairer, term, target.boolean); break;
  case TERM_SUM:
  case TERM_MUL:
  case TERM_DIV: want_arithmetic(repairer, term, target); break;
  case TERM_MOD: want_remainder(repairer, term, target); break;
  case TERM_BIT_AND: want_bits(repairer, term, target); break;
  case TERM_POWER:
    if (value_sign(target) > 0)
      repair_want(repairer, args[0], value_int((int64_t)value_find_bit(target, true, 0)));
    break;
  case TERM_FORALL: want_instances(repairer, term, target); break;
  case TERM_EVERY: want_members(repairer, term, target); break;
  default:
    if (theory_of_kind(term->kind)) theory_of_kind(term->kind)->want(repairer, term, target);
  }
}

// Lower is better: facts broken less facts mended, then whether it disturbs an address.
static long cost(Problem *problem, Move move) {
  Unknown *unknown = move.unknown;
  Value before = unknown->value;
  long change = -problem_failures(problem, unknown->facts);
  problem_set(problem, unknown, move.value);
  change += problem_failures(problem, unknown->facts);
  problem_set(problem, unknown, before);
  return 2 * change + unknown->is_address;
}

static bool repair(Repairer *repairer, Term fact) {
  repairer->count = repairer->steps = 0;
  repairer->unused++;
  repair_want(repairer, fact, value_bool(true));
  if (!repairer->count) return false;
  Move best = repairer->moves[0];
  long least = repairer->count > 1 ? cost(repairer->problem, best) : 0;
  for (size_t i = 1; i < repairer->count; i++) {
    long next = cost(repairer->problem, repairer->moves[i]);
    if (next >= least) continue;
    least = next;
    best = repairer->moves[i];
  }
  table_put(&repairer->tried, move_key(best), best.unknown);
  problem_set(repairer->problem, best.unknown, best.value);
  return true;
}

static bool descend(Problem *problem, size_t work_limit) {
  Repairer repairer = {.problem = problem};
  for (unsigned round = 0; round < REPAIR_ROUNDS; round++) {
    bool solved = true, moved = false;
    EACH (fact, problem->facts) {
      if (problem_holds(problem, *fact)) continue;
      if (problem->evaluator.steps > work_limit) return false;
      solved = false;
      moved = repair(&repairer, *fact) || moved;
    }
    if (!moved) return solved;
  }
  return false;
}

static size_t full_work(const Problem *problem) {
  return REPAIR_STEPS + REPAIR_PER_FACT * problem->facts.count;
}

bool solve_by_repair_within(Problem *problem, size_t steps) {
  return descend(problem, problem->evaluator.steps + steps);
}

bool solve_by_repair(Problem *problem) {
  return solve_by_repair_within(problem, full_work(problem));
}

static int64_t draw(uint64_t *seed, int64_t limit) {
  *seed = hash_combine(*seed, 1);
  return (int64_t)(*seed >> 33) % limit;
}

static Value sample_keyed(uint64_t *seed, Type type, int64_t size) {
  Value sample = default_of(type);
  for (int64_t left = draw(seed, size + 1); left > 0; left--) {
    Value key = value_int(draw(seed, size + 1));
    sample = type == TYPE_SET ? set_with(sample, key)
                              : mapping_put(sample, key, value_int(draw(seed, size + 1)));
  }
  return sample;
}

// A value of the same type, with numbers and lengths up to `size`. Half of the lists rise.
static Value sample(uint64_t *seed, Value like, int64_t size) {
  if (like.type == TYPE_BOOL) return value_bool(draw(seed, 2));
  if (like.type == TYPE_STR) return like;
  if (like.type == TYPE_SET || like.type == TYPE_MAP) return sample_keyed(seed, like.type, size);
  if (like.type != TYPE_LIST) return number_like(like, draw(seed, size + 1));
  Value list = value_list(NULL, 0);
  int64_t item = 0, rises = draw(seed, 2);
  for (int64_t length = draw(seed, size + 1); length > 0; length--) {
    item = rises ? item + draw(seed, 3) : draw(seed, size + 2);
    list = list_concat(list, VALUE_LIST(value_int(item)));
  }
  return list;
}

bool solve_by_restarts_within(Problem *problem, size_t steps) {
  size_t limit = problem->evaluator.steps + steps;
  uint64_t seed = 1;
  for (int64_t i = 0; i < REPAIR_RESTARTS && problem->evaluator.steps < limit; i++) {
    EACH (entry, problem->unknowns)
      if (!(*entry)->is_address)
        problem_set(problem, *entry, sample(&seed, (*entry)->value, 2 + i / 12));
    if (descend(problem, limit)) return true;
  }
  return false;
}

bool solve_by_restarts(Problem *problem) {
  return solve_by_restarts_within(problem, full_work(problem)) ||
         solve_by_scanning(problem, full_work(problem) / 4);
}
