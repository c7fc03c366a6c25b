// The limits that a concrete run or check is held to.
#include "base/limits.h"
#include "base/region.h"
#include "base/region_floor.h"
#include "concrete/evaluate.h"

#include <inttypes.h>

bool pass_limit(Evaluator *evaluator, const char *reason) {
  evaluator->over_limit = true;
  evaluator->reason = reason;
  return false;
}

// A search that backtracks asks again at every level, so the message is built only once.
bool out_of_steps(Evaluator *evaluator) {
  if (!evaluator->steps_message)
    evaluator->steps_message =
        format("it passed the limit of %" PRIu64 " steps", evaluator->max_steps);
  return pass_limit(evaluator, evaluator->steps_message);
}

bool memory_is_left(Evaluator *evaluator) {
  if (region_bytes_above_floor() + evaluator->outside_bytes <= LIMIT_RUN_BYTES) return true;
  return pass_limit(evaluator,
                    format("it passed the limit of %u MiB of memory", LIMIT_RUN_BYTES >> 20));
}

// A quarter of the stack is kept for the callers, and for walking expressions and values.
bool stack_is_left(Evaluator *evaluator) {
  uintptr_t depth = (uintptr_t)evaluator->stack_base - (uintptr_t)__builtin_frame_address(0);
  return (intptr_t)depth < (intptr_t)LIMIT_STACK_BYTES / 4 * 3 ||
         pass_limit(evaluator, "it passed the limit on the depth of predicates and pure functions");
}
