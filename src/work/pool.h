// Worker processes under a watchdog. A crash, a hang or exhausted memory costs one job.
//
// Workers claim jobs from a table in shared memory and leave their results in a shared file, so
// the parent has no part in a job that goes well.
#pragma once

#include "base/text.h"
#include "base/vec.h"

#include <stdbool.h>
#include <stdint.h>

typedef VEC(size_t) Indices;

typedef struct {
  Indices needs;   // the jobs that must be done first
  double seconds;  // that it may take
  bool wanted;     // the rest count as done, with no result
  uint8_t urgency; // the higher are taken first
} Job;

typedef struct {
  Text bytes;
  const char *lost; // why there are no bytes, or NULL
  uint64_t microseconds;
  bool cached, transient;
  bool used_solver; // the result, or one that it was made from, depends on Z3
} Delivery;

typedef struct Pool Pool;

// Does one job, in a worker, and ends by delivering it.
typedef void Work(void *context, Pool *pool, size_t job);
void pool_deliver(Pool *pool, size_t job, Delivery delivery);
// The result of a job that is done, copied to the region.
Delivery pool_fetch(const Pool *pool, size_t job);

// Gives a delivery for each job. With no workers the jobs are done in this process, unguarded.
// On a terminal it shows `progress`, unless that is false.
Delivery *pool_run(const Job *jobs, size_t count, size_t workers, bool progress, Work *work,
                   void *context);

// Follows a run from the parent. It looks whenever the watchdog does, and as soon as a job of
// `urgency` or more is done.
typedef struct Observer {
  void (*look)(struct Observer *self, const Pool *pool);
  uint8_t urgency;
} Observer;
// As `pool_run`. The observer may be NULL, and has no part in a run with no workers.
Delivery *pool_run_observed(const Job *jobs, size_t count, size_t workers, bool progress,
                            Work *work, void *context, Observer *observer);
bool pool_is_done(const Pool *pool, size_t job);

// Zeroed memory, in which the parent sees what its workers write. It lasts as long as the process.
void *shared_memory(size_t size);

uint64_t clock_microseconds(void);
