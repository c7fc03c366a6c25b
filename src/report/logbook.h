// How far a proof has come. It lies in memory that outlasts the worker, which may be killed at any
// instruction, so the reader trusts none of it.
#pragma once

#include "report/result.h"

typedef struct Logbook {
  const Decl *decl;
  Span doing;        // the command or the conjunct that is being proved, in the file of `decl`
  char *trace;       // each note as its span and then its message; NULL if none is wanted
  size_t room, used; // bytes of `trace`
} Logbook;

// Does nothing without a logbook, or for a span of another file.
static inline void logbook_enter(Logbook *logbook, Span span) {
  if (logbook && span.source == logbook->decl->span.source) logbook->doing = span;
}
void logbook_add(Logbook *logbook, Note note);
// The verdict on a proof that was ended from outside, for `reason`.
Proof logbook_verdict(const Logbook *logbook, const char *reason);
