#include "work/pool.h"

#include "base/files.h"
#include "base/region.h"
#include "base/tuning.h"
#include "report/report.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
  EXIT_EXHAUSTED = 77,
};
#define WORKER_GROWTH_BYTES (2ULL << 30) // resident, beyond the parent's; bounds the solver too
#define NO_JOB SIZE_MAX

// A job's state is one of these, or the process id of the worker that has it.
enum { STATE_FREE = 0, STATE_DONE = -1 };
typedef enum { LOSS_NONE, LOSS_TIME, LOSS_MEMORY, LOSS_CRASH } Loss;

// In shared memory. The other fields are written before `state` becomes STATE_DONE.
typedef struct {
  atomic_int state;
  Loss loss;
  int wait_status; // of LOSS_CRASH
  bool cached, transient, used_solver;
  uint64_t offset, length, microseconds;
} Record;

// In shared memory. The worker writes `job`, before it claims it; the rest is the parent's.
typedef struct {
  _Alignas(64) atomic_size_t job;
  pid_t pid; // 0 once it has ended
  size_t watched;
  uint64_t watched_for;
  Loss killed_for;
} Worker;

struct Pool {
  const Job *jobs;
  size_t count, wanted, worker_count;
  Work *work;
  void *context;
  Observer *observer; // or NULL
  size_t *order;      // the jobs, by falling urgency
  int store;          // the file of results
  atomic_uint_fast64_t *store_size;
  Record *records;
  Worker *workers;
  sigset_t awaited, former_mask;
  bool progress_shown;
};

uint64_t clock_microseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

// Workers die with their parent.
static _Noreturn void give_up(const char *action) {
  fprintf(stderr, "csev: error: cannot %s: %s\n", action, strerror(errno));
  _exit(EXIT_BROKEN);
}

void *shared_memory(size_t size) {
  void *memory = mmap(NULL, size + 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) give_up("share memory with the workers");
  return memory;
}

// Results.

void pool_deliver(Pool *pool, size_t job, Delivery delivery) {
  Record *record = &pool->records[job];
  record->length = delivery.bytes.length;
  record->offset = atomic_fetch_add(pool->store_size, record->length);
  record->microseconds = delivery.microseconds;
  record->cached = delivery.cached;
  record->transient = delivery.transient;
  record->used_solver = delivery.used_solver;
  if (!write_at(pool->store, delivery.bytes.bytes, record->length, record->offset))
    record->loss = LOSS_MEMORY;
  record->state = STATE_DONE;
  if (pool->worker_count && pool->observer && pool->jobs[job].urgency >= pool->observer->urgency)
    kill(getppid(), SIGCHLD); // which the parent is waiting for
}

bool pool_is_done(const Pool *pool, size_t job) { return pool->records[job].state == STATE_DONE; }

static const char *loss_reason(const Record *record, const Job *job) {
  if (record->loss == LOSS_TIME) return format("it timed out after %g s (--timeout)", job->seconds);
  if (record->loss == LOSS_MEMORY) return "it ran out of memory";
  int status = record->wait_status;
  if (!WIFSIGNALED(status)) return format("the worker crashed (exit code %d)", WEXITSTATUS(status));
  return format("the worker crashed (%s)", strsignal(WTERMSIG(status)));
}

static Delivery delivery_of(const Pool *pool, size_t job, char *bytes) {
  const Record *record = &pool->records[job];
  if (record->loss)
    return (Delivery){.lost = loss_reason(record, &pool->jobs[job]),
                      .microseconds = record->microseconds,
                      .transient = true};
  return (Delivery){{bytes, record->length, 0}, NULL,
                    record->microseconds,       record->cached,
                    record->transient,          record->used_solver};
}

Delivery pool_fetch(const Pool *pool, size_t job) {
  const Record *record = &pool->records[job];
  if (record->loss) return delivery_of(pool, job, NULL);
  char *bytes = allocate(record->length + 1);
  if (!read_at(pool->store, bytes, record->length, record->offset)) give_up("read a result");
  return delivery_of(pool, job, bytes);
}

static Delivery *fetch_all(const Pool *pool) {
  size_t size = (size_t)lseek(pool->store, 0, SEEK_END);
  char *bytes = allocate(size + 1);
  if (!read_at(pool->store, bytes, size, 0)) give_up("read the results");
  Delivery *deliveries = NEW_ARRAY(Delivery, pool->count + 1);
  for (size_t job = 0; job < pool->count; job++)
    deliveries[job] = delivery_of(pool, job, bytes + pool->records[job].offset);
  return deliveries;
}

// A worker.

static bool claim(Pool *pool, Worker *self, pid_t pid, size_t job) {
  EACH (need, pool->jobs[job].needs)
    if (pool->records[*need].state != STATE_DONE) return false;
  int expected = STATE_FREE;
  self->job = job;
  return atomic_compare_exchange_strong(&pool->records[job].state, &expected, pid);
}

// Sweeps the table until no job is free, napping after a sweep in which all had to wait.
static void work_through(Pool *pool, Worker *self) {
  pid_t pid = getpid();
  useconds_t nap = 0;
  for (size_t first = 0; first < pool->count;) {
    size_t first_left = pool->count;
    nap = nap < LONGEST_NAP ? 2 * nap + 20 : nap;
    for (size_t rank = first; rank < pool->count; rank++) {
      size_t job = pool->order[rank];
      if (pool->records[job].state != STATE_FREE) continue;
      if (claim(pool, self, pid, job)) {
        pool->work(pool->context, pool, job);
        nap = 0;
      } else if (rank < first_left) {
        first_left = rank;
      }
    }
    first = first_left;
    if (nap && first < pool->count) usleep(nap);
  }
}

static void exit_exhausted(void) { _exit(EXIT_EXHAUSTED); }

static bool start_worker(Pool *pool, Worker *worker) {
  worker->job = worker->watched = NO_JOB;
  worker->killed_for = LOSS_NONE;
  pid_t parent = getpid(), pid = fork();
  if (pid != 0) {
    worker->pid = pid < 0 ? 0 : pid;
    return pid > 0;
  }
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(EXIT_BROKEN);
  dup2(STDERR_FILENO, STDOUT_FILENO); // nothing that the solver prints may enter the report
  pthread_sigmask(SIG_SETMASK, &pool->former_mask, NULL);
  region_on_exhaustion(exit_exhausted);
  work_through(pool, worker);
  _exit(0);
}

// The parent.

static size_t count_in_state(const Pool *pool, int state) {
  size_t count = 0;
  for (size_t job = 0; job < pool->count; job++)
    count += pool->jobs[job].wanted && pool->records[job].state == state;
  return count;
}

// Settles the job that a worker had when it ended.
static void account_for(Pool *pool, const Worker *worker, int status) {
  size_t job = worker->job;
  if (job >= pool->count || pool->records[job].state != worker->pid) return;
  Record *record = &pool->records[job];
  if (worker->killed_for && job != worker->watched) { // it had just moved on
    record->state = STATE_FREE;
    return;
  }
  bool exhausted = WIFEXITED(status) && WEXITSTATUS(status) == EXIT_EXHAUSTED;
  record->loss = worker->killed_for ? worker->killed_for : exhausted ? LOSS_MEMORY : LOSS_CRASH;
  record->wait_status = status;
  record->microseconds = job == worker->watched ? worker->watched_for : 0;
  record->state = STATE_DONE;
}

static uint64_t resident_bytes(pid_t pid) {
  char text[128];
  snprintf(text, sizeof text, "/proc/%d/statm", pid);
  FILE *file = fopen(text, "r");
  if (!file) return 0;
  const char *second = fgets(text, sizeof text, file) ? strchr(text, ' ') : NULL;
  fclose(file);
  return second ? strtoull(second, NULL, 10) * (uint64_t)sysconf(_SC_PAGESIZE) : 0;
}

static void watch(const Pool *pool, Worker *worker, uint64_t elapsed) {
  size_t job = worker->job;
  if (worker->killed_for || job >= pool->count || pool->records[job].state != worker->pid) return;
  if (job != worker->watched) {
    worker->watched = job;
    worker->watched_for = 0;
    return;
  }
  worker->watched_for += elapsed;
  if ((double)worker->watched_for >= pool->jobs[job].seconds * 1e6)
    worker->killed_for = LOSS_TIME;
  else if (resident_bytes(worker->pid) > WORKER_GROWTH_BYTES + region_bytes_in_use())
    worker->killed_for = LOSS_MEMORY;
  if (worker->killed_for) kill(worker->pid, SIGKILL);
}

// Looks at each worker, replacing those that died. Gives the number that are left.
static size_t tend_workers(Pool *pool, uint64_t elapsed) {
  size_t alive = 0;
  for (Worker *worker = pool->workers; worker < pool->workers + pool->worker_count; worker++) {
    int status;
    if (!worker->pid) continue;
    if (waitpid(worker->pid, &status, WNOHANG) == worker->pid) {
      account_for(pool, worker, status);
      worker->pid = 0;
      if (count_in_state(pool, STATE_FREE)) start_worker(pool, worker);
    } else {
      watch(pool, worker, elapsed);
    }
    alive += worker->pid != 0;
  }
  return alive;
}

static void clear_progress(const Pool *pool) {
  if (pool->progress_shown) fputs("\r\033[K", stderr);
}

static void die_of(const Pool *pool, int signal_number) {
  for (size_t i = 0; i < pool->worker_count; i++) {
    if (!pool->workers[i].pid) continue;
    kill(pool->workers[i].pid, SIGKILL);
    waitpid(pool->workers[i].pid, NULL, 0);
  }
  clear_progress(pool);
  raise(signal_number);
  pthread_sigmask(SIG_UNBLOCK, &pool->awaited, NULL);
  _exit(128 + signal_number);
}

// The signals that end the run are taken in turn, so that the workers can be ended first.
static void await_signals(Pool *pool) {
  static const int fatal[] = {SIGINT, SIGTERM, SIGHUP};
  sigemptyset(&pool->awaited);
  sigaddset(&pool->awaited, SIGCHLD);
  signal(SIGCHLD, SIG_DFL);
  for (size_t i = 0; i < COUNT_OF(fatal); i++) {
    struct sigaction action;
    sigaction(fatal[i], NULL, &action);
    if (action.sa_handler != SIG_IGN) sigaddset(&pool->awaited, fatal[i]);
  }
  pthread_sigmask(SIG_BLOCK, &pool->awaited, &pool->former_mask);
}

static void supervise(Pool *pool, bool progress) {
  await_signals(pool);
  for (size_t i = 0; i < pool->worker_count; i++) start_worker(pool, &pool->workers[i]);
  uint64_t start = clock_microseconds(), then = start, elapsed;
  do {
    int received =
        sigtimedwait(&pool->awaited, NULL, &(struct timespec){.tv_nsec = WATCHDOG_TICK * 1000L});
    if (received > 0 && received != SIGCHLD) die_of(pool, received);
    if (pool->observer) pool->observer->look(pool->observer, pool);
    uint64_t now = clock_microseconds();
    elapsed = now - then < LONG_WAIT ? now - then : LONG_WAIT;
    then = now;
    if (progress && now - start > LONG_WAIT) {
      fprintf(stderr, "\r\033[K%zu of %zu done", count_in_state(pool, STATE_DONE), pool->wanted);
      pool->progress_shown = true;
    }
  } while (tend_workers(pool, elapsed));
  clear_progress(pool);
  if (count_in_state(pool, STATE_DONE) < pool->wanted) give_up("start a worker");
  pthread_sigmask(SIG_SETMASK, &pool->former_mask, NULL);
}

// Jobs of one urgency stay in their order.
static size_t *order_by_urgency(const Job *jobs, size_t count) {
  size_t *order = NEW_ARRAY(size_t, count + 1), placed = 0;
  int highest = 0;
  for (size_t job = 0; job < count; job++)
    if (jobs[job].urgency > highest) highest = jobs[job].urgency;
  for (int urgency = highest; urgency >= 0; urgency--)
    for (size_t job = 0; job < count; job++)
      if (jobs[job].urgency == urgency) order[placed++] = job;
  return order;
}

Delivery *pool_run(const Job *jobs, size_t count, size_t workers, bool progress, Work *work,
                   void *context) {
  return pool_run_observed(jobs, count, workers, progress, work, context, NULL);
}

Delivery *pool_run_observed(const Job *jobs, size_t count, size_t workers, bool progress,
                            Work *work, void *context, Observer *observer) {
  Pool pool = {
      .jobs = jobs, .count = count, .work = work, .context = context, .observer = observer};
  pool.order = order_by_urgency(jobs, count);
  pool.store = memfd_create("csev-results", MFD_CLOEXEC);
  if (pool.store < 0) give_up("make a file for the results");
  pool.store_size = shared_memory(sizeof *pool.store_size);
  pool.records = shared_memory(count * sizeof(Record));
  pool.workers = shared_memory(workers * sizeof(Worker));
  for (size_t job = 0; job < count; job++) {
    pool.records[job].state = jobs[job].wanted ? STATE_FREE : STATE_DONE;
    pool.wanted += jobs[job].wanted;
  }
  pool.worker_count = workers < pool.wanted ? workers : pool.wanted;
  if (pool.worker_count)
    supervise(&pool, progress && isatty(STDERR_FILENO));
  else
    work_through(&pool, &(Worker){0});
  Delivery *deliveries = fetch_all(&pool);
  close(pool.store);
  return deliveries;
}
