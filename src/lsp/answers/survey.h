// One analysis of a document's program, whose results come in over time.
#pragma once

#include "lsp/answers/diagnostics.h"
#include "work/plan.h"

typedef enum {
  URGENCY_IMPORTED,
  URGENCY_OWN,    // of the document; or a pure function, on which the rest may wait
  URGENCY_USER,   // it names an edited declaration
  URGENCY_EDITED, // or an edited function calls it, and needs its summary
} Urgency;

typedef enum { RESULT_NONE, RESULT_RECALLED, RESULT_FRESH } ResultAge;

typedef struct {
  WorkPlan plan;
  Delivery *results; // by unit
  ResultAge *ages;   // by unit
} Survey;

// Plans `verify`, or `bugs` for the functions that `verify` does not answer for.
Survey survey_plan(const Workspace *workspace, const Document *document, InputList inputs,
                   Command command, const Table *memo);
// Whether a job of that urgency, or more, has yet to be done.
bool survey_awaits(const Survey *survey, Urgency urgency);
// Takes the results that are new. Gives whether there are any.
bool survey_gather(Survey *survey, const Pool *pool);
void survey_finish(Survey *survey, const Delivery *deliveries);
// Adds what is known so far to the publication, and what it shows to the memo.
void survey_publish(const Survey *survey, Publication *publication, Text *memo);
