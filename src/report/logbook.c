#include "report/logbook.h"

#include "syntax/errors.h"

#include <string.h>

void logbook_add(Logbook *logbook, Note note) {
  size_t length = strlen(note.message) + 1;
  if (sizeof note.span + length > logbook->room - logbook->used) return;
  char *at = logbook->trace + logbook->used;
  memcpy(at, &note.span, sizeof note.span);
  memcpy(at + sizeof note.span, note.message, length);
  __atomic_store_n(&logbook->used, logbook->used + sizeof note.span + length, __ATOMIC_RELEASE);
}

static bool is_sound(Span span, const Decl *decl) {
  return span.source == decl->span.source && span.begin < span.end &&
         span.end <= span.source->length;
}

Proof logbook_verdict(const Logbook *logbook, const char *reason) {
  Proof proof = {
      .decl = logbook->decl, .status = STATUS_UNKNOWN, .reason = reason, .transient = true};
  if (is_sound(logbook->doing, proof.decl))
    proof.reason = format("%s, at `%s`", reason, excerpt(logbook->doing));
  for (size_t at = 0; at + sizeof(Span) < logbook->used;) {
    Note note = {.message = logbook->trace + at + sizeof(Span)};
    memcpy(&note.span, logbook->trace + at, sizeof(Span));
    if (is_sound(note.span, proof.decl)) PUSH(&proof.trace, note);
    at += sizeof(Span) + strlen(note.message) + 1;
  }
  return proof;
}
