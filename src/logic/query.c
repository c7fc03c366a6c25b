// Questions to a path condition: first by assuming and a few case splits, then by the solver.
#include "base/region.h"
#include "logic/apart.h"
#include "logic/boolean.h"
#include "logic/linear.h"
#include "logic/normalize.h"
#include "logic/smt.h"

enum {
  QUICK_SPLITS = 6,
  SPLITS = 24,
  PLAIN_ENTRIES = 64,  // looked at before the rest is taken to be like them
  PLAIN_RELATIONS = 6, // that elimination is trusted to have checked in full
  SOLVER_KEYS = 64,    // whose disequalities the solver is given
  CANDIDATES = 4       // values that `pc_fixes` tries
};

// The subjects and keys that `pc` has gained since `before`.
static Terms changes(const Pc *before, const Pc *pc) {
  Terms roots = {0};
  MapKeys entries = map_differences(before->entries, pc->entries);
  MapKeys keys = map_differences(before->apart, pc->apart);
  EACH (id, entries) {
    const Entry *entry = map_get(pc->entries, *id);
    if (entry && !is_solution(entry)) PUSH(&roots, entry->subject);
  }
  EACH (id, keys) {
    const Apart *record = map_get(pc->apart, *id);
    if (record) PUSH(&roots, record->normal);
  }
  return roots;
}

static bool is_free(Term atom) {
  return (atom->kind == TERM_LEN ? atom->args[0] : atom)->kind == TERM_VARIABLE;
}

// Whether the form is a free atom, or one of the few sums of those that `*relations` allows.
static bool is_plain_form(Term form, int *relations) {
  if (form->kind != TERM_SUM) return is_free(form);
  for (uint32_t i = 0; i < form->count; i++) {
    Monomial monomial = monomial_of(form->args[i]);
    bool unit = number_is(monomial.coefficient, 1) || number_is(monomial.coefficient, -1);
    if (!is_free(monomial.atom) || (!unit && form->type == TYPE_INT)) return false;
  }
  return --*relations >= 0;
}

// Entries of the plain kinds have a solution if assuming them found no contradiction: certainly if
// `strictly`, and otherwise almost always.
static bool is_plain(const Entry *entry, bool strictly, int *relations) {
  Term subject = entry->subject;
  if (!entry->value) return is_plain_form(subject, relations);
  if (subject->kind == TERM_IS) return is_free(subject->args[0]);
  if (subject->kind == TERM_EQ && term_is_false(entry->value)) {
    int unlimited = strictly ? 0 : 1;
    if (is_number(subject->args[0]->type)) return is_plain_form(subject->args[0], &unlimited);
    return is_free(subject->args[0]) && (is_free(subject->args[1]) || is_ground(subject->args[1]));
  }
  if (subject->kind == TERM_LEN) return is_free(subject) && is_constant(entry->value);
  if (strictly) return false;
  return subject->kind == TERM_DEFINED || (without_coercion(subject)->kind == TERM_APPLY &&
                                           (is_typing(entry) || subject->type == TYPE_LIST));
}

static bool all_plain(const Pc *pc, Slice slice, bool strictly) {
  int relations = strictly ? 0 : PLAIN_RELATIONS;
  EACH (entry, slice.entries)
    if (!is_plain(*entry, strictly, &relations)) return false;
  EACH (key, slice.keys) {
    if (!strictly || is_ground(*key)) continue;
    int sums = 1;
    Term base = (*key)->kind == TERM_SUM && (*key)->count == 2 && is_constant((*key)->args[1])
                    ? (*key)->args[0]
                    : *key;
    if (base->kind == TERM_SUM || !is_plain_form(base, &sums) || base->type == TYPE_BOOL ||
        (is_number(base->type) && bounds_by_arithmetic(pc, base).high.finite))
      return false;
  }
  return true;
}

typedef enum { REFUTED, PLAIN, OPEN } Finding;

typedef struct {
  const Pc *before;
  bool widely; // it looks at all the facts that are linked to the new ones
  int splits;
} Search;

static Finding explore(Search *search, const Pc *pc) {
  if (!pc) return REFUTED;
  Terms roots = changes(search->before, pc);
  Slice slice = {0};
  if (search->widely) {
    slice = slice_around(pc, roots, PLAIN_ENTRIES);
    if (all_plain(pc, slice, false)) return PLAIN;
  } else {
    EACH (root, roots)
      if (entry_of(pc, *root)) PUSH(&slice.entries, entry_of(pc, *root));
  }
  Term test = NULL;
  for (size_t i = 0; i < slice.entries.count && !test; i++)
    test = entry_test(pc, slice.entries.items[i], false);
  if (!test || --search->splits < 0) return OPEN;
  Finding finding = explore(search, pc_assume(pc, test));
  return finding == REFUTED ? explore(search, pc_assume(pc, term_not(test))) : finding;
}

static Possibility ask_solver(const Pc *pc, Slice slice, bool thorough) {
  static const Possibility answers[] = {IMPOSSIBLE, POSSIBLE, UNDECIDED};
  Terms facts = slice_facts(slice);
  if (slice.keys.count > SOLVER_KEYS) slice.keys.count = SOLVER_KEYS;
  apart_disequalities(pc, slice.keys, &facts);
  if (!facts.count) return POSSIBLE;
  sort_by_id(facts.items, facts.count);
  uint32_t query = term_list(facts.items, facts.count)->id;
  const Possibility *answer = memo_get(MEMO_ANSWER, query, thorough);
  if (!answer)
    answer = memo_put(MEMO_ANSWER, query, thorough,
                      &answers[smt_check(facts.items, facts.count, thorough)]);
  return *answer;
}

Possibility pc_admits(const Pc *pc, Term fact, Effort effort) {
  const Pc *after = pc_assume(pc, fact);
  if (!after) return IMPOSSIBLE;
  if (after == pc && effort != EFFORT_FULL) return POSSIBLE;
  bool quick = effort == EFFORT_QUICK;
  Finding finding = explore(&(Search){pc, !quick, quick ? QUICK_SPLITS : SPLITS}, after);
  if (finding == REFUTED) return IMPOSSIBLE;
  if (quick || (finding == PLAIN && effort == EFFORT_BRANCH)) return POSSIBLE;
  Slice near = slice_around(after, changes(pc, after), SIZE_MAX);
  Possibility answer = finding == PLAIN ? POSSIBLE : ask_solver(after, near, false);
  if (answer == IMPOSSIBLE || effort == EFFORT_BRANCH) return answer;
  Slice all = slice_of_all(after);
  if (all_plain(after, all, true)) return POSSIBLE;
  if (all.keys.count > SOLVER_KEYS) all.keys = near.keys;
  return ask_solver(after, all, true);
}

bool pc_entails(const Pc *pc, Term fact, Effort effort) {
  return pc_admits(pc, term_not(fact), effort) == IMPOSSIBLE;
}

bool pc_fixes(const Pc *pc, Term term, Effort effort, int64_t *number) {
  term = pc_simplify(pc, term);
  if (!pc || term->type != TYPE_INT || is_constant(term)) return term_to_small(term, number);
  Interval known = known_bounds(pc, term);
  if (!known.low.finite || !known.high.finite || known.low.value.big ||
      value_compare(value_sub(known.high.value, known.low.value), value_int(CANDIDATES)) >= 0)
    return false;
  for (Value candidate = known.low.value; value_compare(candidate, known.high.value) <= 0;
       candidate = value_add(candidate, value_int(1))) {
    Term value = term_constant(candidate);
    if (pc_entails(pc, term_eq(term, value), effort)) return term_to_small(value, number);
  }
  return false;
}
