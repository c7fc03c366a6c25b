#include "verify/failures.h"

#include "base/tuning.h"

#include <string.h>

typedef VEC(Explanation) Explanations;

static bool is_explained(Explanations all, const Problem *problem) {
  Span span = place_of_problem(problem);
  EACH (each, all)
    if (same_span(each->failure.span, span) && !strcmp(each->failure.kind, problem->kind))
      return true;
  return false;
}

static void add_consequence(Failure *cause, const Failure *later) {
  PUSH(&cause->notes, (Note){later->span, format("for the same reason: %s", later->message)});
}

// A failure becomes a note of an earlier one of its kind, if it has the same cause.
static void keep_causes(Explanations all, Proof *proof) {
  VEC(const Explanation *) causes = {0};
  EACH (each, all) {
    size_t i = 0;
    while (i < causes.count && (strcmp(causes.items[i]->failure.kind, each->failure.kind) != 0 ||
                                !follows_from(each, causes.items[i])))
      i++;
    if (i < causes.count) {
      add_consequence(&proof->failures.items[i], &each->failure);
    } else {
      PUSH(&causes, each);
      PUSH(&proof->failures, each->failure);
    }
  }
}

Failed add_failures(const Engine *prototype, const Attempt *attempt, Proof *proof) {
  Failed failed = {0};
  Explanations all = {0};
  size_t left_out = 0;
  EACH (problem, attempt->problems) {
    const char *limit = problem->mismatch ? problem->mismatch->limit : NULL;
    failed.definite |= !limit;
    if (all.count == SHOWN_FAILURES || problem - attempt->problems.items > EXPLAINED_FAILURES) {
      left_out++;
      continue;
    }
    if (is_explained(all, problem)) continue;
    Explanation one = explain(prototype, problem);
    if (limit) PUSH(&one.failure.notes, (Note){.message = limit});
    if (limit && !proof->reason) proof->reason = format("%s: %s", limit, one.failure.message);
    PUSH(&all, one);
  }
  keep_causes(all, proof);
  if (all.count) failed.remedy = all.items[0].remedy;
  if (left_out)
    PUSH(&proof->failures.items[proof->failures.count - 1].notes,
         (Note){.message =
                    format("obligations that also failed, and are not shown: %zu", left_out)});
  return failed;
}

// A failure with a witness of its own stays, since that shows a run that the first does not.
void add_suggestion(Proof *proof, Suggestion suggestion) {
  if (!suggestion.fix) return;
  Failure *first = proof->failures.items;
  size_t kept = 1;
  for (size_t i = 1; i < proof->failures.count; i++) {
    if (suggestion.facts == 1 && !first[i].witness)
      add_consequence(first, &first[i]);
    else
      first[kept++] = first[i];
  }
  proof->failures.count = kept;
  first->fix = suggestion.fix;
  PUSH(&first->notes, (Note){suggestion.fix->span,
                             format("the proof goes through if you %s", suggestion.fix->title)});
}
