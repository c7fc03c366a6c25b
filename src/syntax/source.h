// Source text, places in it, and what is said about them.
#pragma once

#include "base/vec.h"

#include <stdbool.h>
#include <stdint.h>

#define STDIN_NAME "<stdin>"

// Decoded: valid UTF-8 with no byte-order mark, in which every line ends with `\n`.
typedef struct {
  const char *path; // as reports show it
  const char *text;
  uint32_t length;
  const uint32_t *line_starts;
  uint32_t line_count;
  VEC(uint32_t) ignores;      // rising offsets of what follows each `csev: ignore` in a comment
  VEC(bool) ignores_in_prose; // for each of those
  bool internal;   // a front end wrote it, so reports speak of the calls into it and not of it
  bool unreported; // its functions are analysed only for the sake of their callers
  bool names_sets; // it names `Set`, `Map` or one of their built-in functions
} Source;

// For the front end alone, which learns this after the text is decoded.
static inline void source_note_sets(const Source *source) { ((Source *)source)->names_sets = true; }

// Byte offsets into a source. One with no source is no place.
typedef struct {
  const Source *source;
  uint32_t begin, end;
} Span;

static inline bool same_span(Span a, Span b) {
  return a.source == b.source && a.begin == b.begin && a.end == b.end;
}

typedef struct {
  uint32_t line, column; // from 1; columns count code points
} Position;

Position source_position(const Source *source, uint32_t offset);
// The span's text on one line, with white space folded and comments left out.
const char *span_text(Span span);

// A `csev: ignore` in a comment. It is a directive only at the start of the comment, of a line of
// it, or after a further comment marker that is not in quotes.
typedef struct {
  Span place;      // just after `csev: ignore`
  VEC(Span) words; // the kinds, and any remark that follows them
  bool in_prose;   // it is no directive
} IgnoreComment;
typedef VEC(IgnoreComment) IgnoreComments;
IgnoreComment source_ignore_comment(const Source *source, size_t index); // into `ignores`
IgnoreComments source_ignores_on(const Source *source, uint32_t line);

// A change to the source that an editor can make for the user. An empty span inserts.
typedef struct {
  Span span;
  const char *text;
  const char *title;
} QuickFix;
const QuickFix *quick_fix(Span span, const char *text, const char *title);

typedef enum { SEVERITY_ERROR, SEVERITY_WARNING } Severity;

typedef struct {
  Severity severity;
  const char *kind;
  Span span;
  const char *message; // with the suggestion, if there is one
  const QuickFix *fix; // or NULL
} Diagnostic;
typedef VEC(Diagnostic) Diagnostics;
