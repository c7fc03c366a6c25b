#include "verify/discovery.h"

#include "base/region.h"
#include "base/tuning.h"
#include "induction/library.h"
#include "logic/smt.h"
#include "verify/counterexample.h"
#include "verify/termination.h"

typedef struct {
  Symbol text;
  bool proved, transient;
  size_t solver_calls;
} Verdict;

struct Verdicts {
  Verdict kept[KEPT_VERDICTS];
  size_t count;
};

typedef struct {
  Verdicts *verdicts;
  Engine *prototype;
  Discovery discovery;
  const Program *program;
  const Decl *decl;
  uint64_t tested; // the fuel of the longest search for a counterexample so far
  bool refuted;
} Discoverer;

Verdicts *verdicts_new(void) { return NEW(Verdicts); }

static void start_afresh(Engine *engine) {
  logic_reset();
  engine->functions = NEW(Table);
}

static Discovery discover(Discoverer discoverer, unsigned level, bool tracing);

static Verdict prove_conjecture(const Discoverer *outer, const Decl *lemma, unsigned level) {
  Engine engine = *outer->prototype;
  start_afresh(&engine);
  engine.max_steps = SEARCH_STEPS;
  Discoverer inner = {outer->verdicts, &engine, .program = outer->program, .decl = lemma};
  Discovery found = discover(inner, level, false);
  Attempt attempt = found.attempt;
  bool proved = !attempt.problems.count && !attempt.cut &&
                !find_measures(&engine, lemma->group, attempt.descents).blamed && !engine.cut;
  return (Verdict){NULL, proved, found.transient || smt_statistics().transient,
                   found.solver_calls + smt_statistics().queries};
}

static Verdict verdict_on(const Discoverer *discoverer, const Decl *lemma, unsigned level) {
  Verdicts *verdicts = discoverer->verdicts;
  Symbol text = intern(lemma->span.source->text);
  for (size_t i = 0; i < KEPT_VERDICTS; i++)
    if (verdicts->kept[i].text == text) return verdicts->kept[i];
  RegionMark mark = region_mark();
  Verdict verdict = prove_conjecture(discoverer, lemma, level);
  region_release(mark);
  logic_reset();
  verdict.text = text;
  if (!verdict.transient) verdicts->kept[verdicts->count++ % KEPT_VERDICTS] = verdict;
  return verdict;
}

static bool proves(void *context, const Decl *lemma, unsigned level) {
  Discoverer *discoverer = context;
  Verdict verdict = verdict_on(discoverer, lemma, level);
  discoverer->discovery.solver_calls += verdict.solver_calls;
  discoverer->discovery.transient |= verdict.transient;
  return verdict.proved;
}

static Strings texts_of(Decls lemmas) {
  Strings texts = {0};
  Table seen = {0};
  EACH (lemma, lemmas) {
    if (table_get(&seen, (uintptr_t)*lemma)) continue;
    table_put(&seen, (uintptr_t)*lemma, *lemma);
    PUSH(&texts, (*lemma)->span.source->text);
  }
  return texts;
}

// A search is repeated only with much more fuel.
static bool is_refuted_within(Discoverer *self, uint64_t fuel) {
  if (self->refuted || 2 * self->tested > fuel) return self->refuted;
  self->tested = fuel;
  return self->refuted = is_plainly_false(self->program, self->prototype, self->decl, fuel);
}

static bool is_refuted(void *context) { return is_refuted_within(context, REFUTING_FUEL); }

// The search gets a share of what the solver has spent, so it slows a proof that succeeds by no
// more.
static bool is_soon_refuted(void *context) {
  uint64_t share = smt_statistics().work * FUEL_PER_SOLVER_UNIT / REFUTING_SHARE;
  return is_refuted_within(context, share > PATIENCE ? share : PATIENCE);
}

// No induction proves a false lemma, and the solver is slowest on the conjectures about one. A
// function needs its lemmas all the same, for its other obligations.
static bool is_futile(void *context) {
  const Discoverer *self = context;
  return self->decl->kind == DECL_LEMMA && is_soon_refuted(context);
}

// Any obligation that failed may lack only a lemma for which no round was left.
static void leave_undecided(Attempt *attempt) {
  EACH (problem, attempt->problems) {
    if (!problem->mismatch || problem->mismatch->limit) continue;
    Mismatch *why = duplicate(problem->mismatch, sizeof *why);
    why->limit = "the search for lemmas ran out of rounds";
    problem->mismatch = why;
  }
}

static Discovery discover(Discoverer discoverer, unsigned level, bool tracing) {
  Engine *prototype = discoverer.prototype;
  const Decl *decl = discoverer.decl;
  Discovery *discovery = &discoverer.discovery;
  Library *library = library_new(discoverer.program, decl, level);
  if (level == TOP_LEVEL) library->advisor.is_futile = is_futile;
  if (level == TOP_LEVEL) library->advisor.is_refuted = is_refuted;
  library->advisor.context = &discoverer;
  for (size_t round = 0;; round++) {
    Engine engine = *prototype;
    engine.advisor = &library->advisor;
    library->advisor.applied.count = 0;
    library->closed = round == DISCOVERY_ROUNDS;
    if (level == TOP_LEVEL) smt_watch(is_soon_refuted, &discoverer);
    discovery->attempt = attempt_code(&engine, decl, tracing);
    smt_watch(NULL, NULL);
    bool proved = !discovery->attempt.problems.count && !discovery->attempt.cut;
    if (proved || !library->advisor.has_wishes) break;
    discovery->solver_calls += smt_statistics().queries;
    discovery->transient |= smt_statistics().transient > 0;
    library_settle(library, proves, &discoverer);
    start_afresh(prototype);
  }
  if (library->wanting) leave_undecided(&discovery->attempt);
  discovery->lemmas = texts_of(library->advisor.applied);
  return *discovery;
}

Discovery attempt_with_lemmas(const Program *program, Verdicts *verdicts, Engine *prototype,
                              const Decl *decl, bool tracing) {
  return discover((Discoverer){verdicts, prototype, .program = program, .decl = decl}, TOP_LEVEL,
                  tracing);
}
