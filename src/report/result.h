// What the analyses find. No message holds a line number or a path: places are spans, so that a
// cached result stays right when its declaration moves. Every span lies within a declaration.
#pragma once

#include "base/text.h"
#include "syntax/ast.h"

typedef VEC(const char *) Strings;

typedef struct {
  Span span; // may be no place
  const char *message;
} Note;
typedef VEC(Note) Notes;

// The arguments of `csev run`, in source syntax.
typedef struct {
  const char *call;
  const char *heap;
  Strings allocs;       // Nats, in decimal
  const char *bindings; // or NULL
  const char *inputs;   // the list of the values of `any()`, or NULL
} Witness;

typedef struct {
  uint64_t microseconds; // filled in by the caller of the analysis
  size_t paths, solver_calls;
  size_t failed_replays;
} Statistics;

typedef enum { STATUS_VERIFIED, STATUS_FAILED, STATUS_UNKNOWN } Status;

typedef struct {
  const char *kind;
  Span span;
  const char *message;
  Notes notes;
  const Witness *witness; // or NULL
  const QuickFix *fix;    // or NULL
} Failure;

// The verdict on a function with a specification, a lemma or a pure function.
typedef struct {
  const Decl *decl;
  Status status;
  const char *reason; // why it is unknown
  bool transient;     // it depends on the clock or the machine, and is not to be cached
  Strings assumes;
  VEC(Failure) failures;
  Diagnostics warnings;
  Notes trace; // the state after each command, if that was asked for
  Statistics statistics;
  Strings lemmas; // the source text of those that were found for it
} Proof;

typedef struct {
  const char *kind;
  bool definite;
  const Decl *function;
  Span span; // of the function's own command
  const char *message;
  const char *anti_heap, *condition;
  Notes trace;
  const Witness *witness;
  bool replayed;
  const char *fingerprint;
  Strings assumes; // the code outside the program that its path calls
} Bug;

// An ISL specification: `under requires anti_heap`, then `ensures post` or `fails post`.
typedef struct {
  bool ok;
  const char *anti_heap, *post;
} InferredSpec;

// What bi-abduction finds in one function.
typedef struct {
  const Decl *decl;
  VEC(Bug) bugs;
  VEC(InferredSpec) specs;
  bool bounded;          // a bound cut its search short
  Strings cut_by;        // a sentence for each such bound
  const char *undecided; // why the analysis did not finish, or NULL
  bool transient;
  Diagnostics warnings;
  Text summary; // for the analysis of its callers: opaque bytes, free of positions and addresses
  Statistics statistics;
} Findings;
