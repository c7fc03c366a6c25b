// The context and its solvers. Z3's own count of work bounds a check, so that verdicts repeat; it
// misses some non-linear arithmetic, so a watchdog stands behind it.
#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/solve.h"
#include "logic/z3_api.h"

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { WATCHDOG_STACK = 256 << 10 };
enum { HASTY = Z3_LEVELS }; // the first level, with less work

static const struct {
  unsigned work;      // Z3's `rlimit`
  double generations; // how long a chain of instances may grow
} levels[Z3_LEVELS] = SOLVER_LEVELS;

static struct {
  Z3_solver solvers[HASTY + 1];
  Z3_model model;
  unsigned counted; // the context's count of work after the last check
  uint64_t work;
  jmp_buf on_error;
} session;

// Z3's own timer wakes a thread for each check, and hangs in a child of a process that used it.
static struct {
  pid_t process; // in which the thread runs
  pthread_mutex_t lock;
  clockid_t clock;
  double deadline; // zero between jobs
  bool fired;
} watchdog;

static double seconds(clockid_t clock) {
  struct timespec now = {0};
  clock_gettime(clock, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void *watch(void *unused) {
  for (;;) {
    usleep(WATCHDOG_TICK);
    pthread_mutex_lock(&watchdog.lock);
    if (watchdog.deadline > 0 && seconds(watchdog.clock) > watchdog.deadline) {
      watchdog.fired = true;
      z3.interrupt(z3.context);
    }
    pthread_mutex_unlock(&watchdog.lock);
  }
  return unused;
}

// If the thread cannot start, the time limit of the whole analysis still holds.
static void start_watchdog(void) {
  watchdog.process = getpid();
  pthread_mutex_init(&watchdog.lock, NULL);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, WATCHDOG_STACK);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  pthread_t thread;
  pthread_create(&thread, &attributes, watch, NULL);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
}

static void arm_watchdog(void) {
  if (watchdog.process != getpid()) start_watchdog();
  pthread_mutex_lock(&watchdog.lock);
  pthread_getcpuclockid(pthread_self(), &watchdog.clock);
  watchdog.deadline = seconds(watchdog.clock) + SOLVER_SECONDS;
  watchdog.fired = false;
  pthread_mutex_unlock(&watchdog.lock);
}

// Whether it fired.
static bool disarm_watchdog(void) {
  if (watchdog.process != getpid()) return false;
  pthread_mutex_lock(&watchdog.lock);
  watchdog.deadline = 0;
  bool fired = watchdog.fired;
  pthread_mutex_unlock(&watchdog.lock);
  return fired;
}

static void leave_job(Z3_context context, Z3_error_code code) {
  (void)context, (void)code;
  longjmp(session.on_error, 1);
}

static bool make_context(void) {
  Z3_config config = z3.mk_config();
  z3.context = z3.mk_context(config);
  z3.del_config(config);
  if (z3.context) Z3(set_error_handler, leave_job);
  return z3.context;
}

static void drop_model(void) {
  if (session.model) Z3(model_dec_ref, session.model);
  session.model = NULL;
}

static void drop_solver(unsigned level) {
  if (session.solvers[level]) Z3(solver_dec_ref, session.solvers[level]);
  session.solvers[level] = NULL;
}

void z3_drop_context(void) {
  if (!z3.context) return;
  disarm_watchdog();
  Z3(set_error_handler, NULL);
  drop_model();
  for (unsigned level = 0; level <= HASTY; level++) drop_solver(level);
  z3.del_context(z3.context);
  z3.context = NULL;
  session.counted = 0;
}

static bool completes(void (*job)(void *), void *argument) {
  if (setjmp(session.on_error)) return false;
  job(argument);
  return true;
}

Z3Run z3_run(void (*job)(void *), void *argument) {
  if (!z3.context && !make_context()) return Z3_RUN_FAILED;
  arm_watchdog();
  bool completed = completes(job, argument);
  Z3Run run = disarm_watchdog() ? Z3_RUN_TIMED_OUT : completed ? Z3_RUN_DONE : Z3_RUN_FAILED;
  if (run != Z3_RUN_DONE) z3_drop_context();
  return run;
}

static Z3_solver make_solver(unsigned slot) {
  unsigned level = slot == HASTY ? 0 : slot;
  Z3_solver solver = z3.mk_simple_solver(z3.context);
  Z3(solver_inc_ref, solver);
  Z3_params params = z3.mk_params(z3.context);
  Z3(params_inc_ref, params);
#define SET(kind, name, value) Z3(params_set_##kind, params, Z3(mk_string_symbol, name), value)
  SET(bool, "ctrl_c", false);
  SET(bool, "auto_config", false);
  SET(bool, "mbqi", false);
  SET(uint, "arith.solver", 6);
  SET(bool, "arith.nl.nra", false);
  SET(uint, "random_seed", level);
  SET(uint, "rlimit", slot == HASTY ? HASTY_WORK : levels[level].work);
  SET(double, "qi.eager_threshold", levels[level].generations);
  SET(double, "qi.lazy_threshold", levels[level].generations);
#undef SET
  Z3(solver_set_params, solver, params);
  Z3(params_dec_ref, params);
  return solver;
}

static Possibility verdict(Z3_solver solver) {
  Z3_lbool answer = Z3(solver_check, solver);
  if (answer != Z3_L_UNDEF) return answer == Z3_L_FALSE ? IMPOSSIBLE : POSSIBLE;
  return strstr(Z3(solver_get_reason_unknown, solver), "incomplete") ? POSSIBLE : UNDECIDED;
}

// With CSEV_SOLVER_LOG set, each check goes to standard error as SMT-LIB, with its answer.
static Possibility logged_verdict(Z3_solver solver, unsigned level) {
  if (!getenv("CSEV_SOLVER_LOG")) return verdict(solver);
  static const char *const words[] = {"impossible", "possible", "undecided"};
  fprintf(stderr, "(reset)\n%s(check-sat)\n", Z3(solver_to_string, solver));
  double start = seconds(CLOCK_THREAD_CPUTIME_ID);
  Possibility answer = verdict(solver);
  fprintf(stderr, "; %s at level %u in %.1f ms\n", words[answer], level,
          1e3 * (seconds(CLOCK_THREAD_CPUTIME_ID) - start));
  return answer;
}

static void count_work(Z3_solver solver) {
  Z3_stats stats = Z3(solver_get_statistics, solver);
  Z3(stats_inc_ref, stats);
  for (unsigned i = Z3(stats_size, stats); i-- > 0;) {
    if (!Z3(stats_is_uint, stats, i) || strcmp(Z3(stats_get_key, stats, i), "rlimit count") != 0)
      continue;
    unsigned count = Z3(stats_get_uint_value, stats, i);
    session.work += count - session.counted;
    session.counted = count;
    break;
  }
  Z3(stats_dec_ref, stats);
}

uint64_t z3_take_work(void) {
  uint64_t work = session.work;
  session.work = 0;
  return work;
}

Possibility z3_check(Formulas formulas, unsigned level, Z3_model *model) {
  INVARIANT(level < Z3_LEVELS && z3.context);
  drop_model();
  unsigned slot = !level && !model && is_hasty() ? HASTY : level;
  if (!session.solvers[slot]) session.solvers[slot] = make_solver(slot);
  Z3_solver solver = session.solvers[slot];
  Z3(solver_push, solver);
  EACH (formula, formulas) Z3(solver_assert, solver, *formula);
  Possibility answer = logged_verdict(solver, level);
  count_work(solver);
  if (answer == POSSIBLE && model) {
    *model = session.model = Z3(solver_get_model, solver);
    Z3(model_inc_ref, session.model);
  }
  // A solver that ran out of resources may have lost assertions.
  if (answer == UNDECIDED)
    drop_solver(slot);
  else
    Z3(solver_pop, solver, 1);
  return answer;
}
