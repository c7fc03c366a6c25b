// Queries: which encodings to try, and what a fault in the solver means.
#include "logic/smt.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/table.h"
#include "base/tuning.h"
#include "logic/budget.h"
#include "logic/estimate.h"
#include "logic/smt_query.h"

#include "logic/print.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const Strategy lean = STRATEGY_LEAN;
static const Strategy plain = STRATEGY_PLAIN;
static const Strategy eager = STRATEGY_EAGER;
static const Strategy inductive = STRATEGY_INDUCTIVE;
static const Strategy guessing = STRATEGY_GUESSING;

static SmtStatistics statistics;
static unsigned wasted[Z3_LEVELS];

static struct {
  bool (*is_hopeless)(void *context);
  void *context;
  uint64_t due; // the work at which it is asked next
  bool hopeless;
} watch;

static uint64_t last_work; // of a hurry; 0 if there is none

const char SMT_NOT_TRIED[] =
    "no proof was sought at length, since an input breaks the specification";

typedef struct {
  const Term *facts;
  size_t count;
  bool thorough;
  Terms variables;
  Value *values;
  Possibility answer;
  bool resumes; // `answer` is already that of the first attempt
  bool untried; // later attempts were left out
} Job;

static bool is_valid(Term claim);

static const Query *encode(const Term *facts, size_t count, Strategy strategy) {
  for (;;) {
    const Query *query = query_encode(facts, count, strategy);
    if (!query->untried_law) return query;
    INVARIANT(!query->untried_law->tried);
    law_prove(query->untried_law, is_valid);
  }
}

static bool is_valid(Term claim) {
  Term denial = term_not(claim);
  return z3_check(encode(&denial, 1, inductive)->root.axioms, 0, NULL) == IMPOSSIBLE;
}

// A failing proof asks many hopeless questions. An attempt that has run out of resources too often
// in a row is left out until a thorough query succeeds.
static Possibility last_resort(const Query *query, unsigned level) {
  INVARIANT(level > 0 && level < Z3_LEVELS);
  Possibility answer =
      wasted[level] < SOLVER_PATIENCE ? z3_check(query->root.axioms, level, NULL) : UNDECIDED;
  wasted[level] += answer == UNDECIDED;
  return answer;
}

// An encoding that says more is tried only after one that says less. The answer is UNDECIDED only
// if no encoding was searched to the end.
static void prove(void *argument) {
  Job *job = argument;
  Strategy cheapest = lean;
  cheapest.linear = true;
  const Query *first = encode(job->facts, job->count, cheapest), *query = first;
  if (!job->resumes) job->answer = z3_check(first->root.axioms, 0, NULL);
  Possibility best = job->answer;
  if (best == IMPOSSIBLE || !job->thorough) return;
  if (watch.hopeless) {
    job->untried = best == UNDECIDED || first->reduced || first->approximate;
    if (job->untried) job->answer = UNDECIDED;
    return;
  }
  if (first->reduced) {
    query = encode(job->facts, job->count, plain);
    best = z3_check(query->root.axioms, 1, NULL);
  }
  if (best == UNDECIDED)
    best = last_resort(job->answer == UNDECIDED ? first : query, 2);
  else if (best == POSSIBLE && query->approximate)
    best = last_resort(query = encode(job->facts, job->count, eager), 1);
  if (best == UNDECIDED && job->answer == POSSIBLE)
    budget_met("the solver reached its resource limit when it was given more axioms");
  if (best == POSSIBLE && query->bound) budget_met(query->bound);
  if (best != UNDECIDED) job->answer = best;
  if (best == IMPOSSIBLE) memset(wasted, 0, sizeof wasted);
}

static void guess(void *argument) {
  Job *job = argument;
  Z3_model model = NULL;
  const Query *query = encode(job->facts, job->count, job->thorough ? guessing : lean);
  job->answer = z3_check(query->root.axioms, job->thorough && !last_work, &model);
  for (size_t i = 0; i < job->variables.count && job->answer == POSSIBLE; i++)
    if (!model_value(model, job->variables.items[i], &job->values[i])) job->answer = UNDECIDED;
}

// Whether this query is to be left undecided; the other faults do not return.
static bool inject_fault(const Job *job) {
  const char *fault = getenv("CSEV_SOLVER_FAULT");
  if (!fault) return false;
  if (strcmp(fault, "crash") == 0) raise(SIGSEGV);
  if (strcmp(fault, "memory") == 0) region_exhausted();
  if (strcmp(fault, "hang") == 0)
    for (;;) pause();
  if (strncmp(fault, "random:", strlen("random:")) != 0) return strcmp(fault, "unknown") == 0;
  uint64_t hash = hash_combine(hash_bytes(fault, strlen(fault)), statistics.queries);
  return hash_combine(hash, job->count ? job->facts[job->count - 1]->id : 0) >> 63;
}

// NULL if the job has an answer, or why it has none.
static const char *attempt(void (*work)(void *), Job *job) {
  if (inject_fault(job)) return "the solver answered unknown";
  if (last_work && statistics.work >= last_work) return "the solver reached its resource limit";
  const char *problem = z3_load();
  Z3Run run = problem ? Z3_RUN_FAILED : z3_run(work, job);
  if (run == Z3_RUN_DONE && job->untried) return SMT_NOT_TRIED;
  if (run == Z3_RUN_DONE)
    return job->answer == UNDECIDED ? "the solver reached its resource limit" : NULL;
  translations_reset();
  statistics.transient++;
  if (problem) return problem;
  return run == Z3_RUN_FAILED ? "the solver reported an error" : "the solver ran out of time";
}

static void log_facts(const Job *job) {
  Names names = {0};
  for (size_t i = 0; i < job->count; i++) {
    Text text = {0};
    term_print(&text, &names, job->facts[i], false);
    fprintf(stderr, ";; %s\n", text_string(&text));
  }
}

void smt_watch(bool (*is_hopeless)(void *context), void *context) {
  watch = (__typeof__(watch)){is_hopeless, context, SOLVER_FREE_WORK, false};
}

void smt_hurry(uint64_t work) { last_work = statistics.work + work + 1; }
void smt_end_hurry(void) { last_work = 0; }
bool smt_is_hurried(void) { return last_work; }

// The watcher may ask queries of its own.
static void consult_watcher(void) {
  if (!watch.is_hopeless || watch.hopeless || statistics.work < watch.due) return;
  watch.due = UINT64_MAX;
  watch.hopeless = watch.is_hopeless(watch.context);
  watch.due = statistics.work * SOLVER_WATCH_GROWTH;
}

static Possibility ask(void (*work)(void *), Job job) {
  if (job.thorough) consult_watcher();
  estimate_calls(job.facts, job.count);
  statistics.queries++;
  if (getenv("CSEV_SOLVER_LOG")) log_facts(&job);
  const char *reason = attempt(work, &job);
  statistics.work += z3_take_work();
  if (!reason) return job.answer;
  statistics.undecided++;
  statistics.reason = reason;
  return UNDECIDED;
}

Possibility smt_check(const Term *facts, size_t count, bool thorough) {
  return ask(prove, (Job){.facts = facts, .count = count, .thorough = thorough});
}

Possibility smt_check_further(const Term *facts, size_t count, Possibility earlier) {
  return ask(prove, (Job){facts, count, .thorough = true, .answer = earlier, .resumes = true});
}

Possibility smt_guess(Terms facts, Terms variables, bool closely, Value *values) {
  return ask(guess, (Job){facts.items, facts.count, closely, variables, .values = values});
}

void smt_reset(void) {
  z3_drop_context();
  translations_reset();
  statistics = (SmtStatistics){0};
  memset(wasted, 0, sizeof wasted);
  smt_watch(NULL, NULL);
  smt_end_hurry();
}

SmtStatistics smt_statistics(void) { return statistics; }

void smt_rewind_statistics(SmtStatistics earlier) { statistics = earlier; }
