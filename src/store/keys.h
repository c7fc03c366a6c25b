// Content addresses: a key is a hash of all that a result depends on, and of no position or path.
#pragma once

#include "report/report.h"

// The options that a result depends on.
typedef struct {
  Command command;
  size_t unroll;
  bool unroll_given, latent;
  const char *trace;   // the name of a function whose states are wanted, or NULL
  size_t fuel_percent; // 0 for the usual
} AnalysisOptions;

typedef struct {
  uint8_t bytes[32];
} Key;

Key key_of_bytes(const void *bytes, size_t length);
bool key_equal(const Key *a, const Key *b);

// The keys of one program under one set of options.
typedef struct Keys Keys;
Keys *keys_new(const Program *program, const AnalysisOptions *options);

// With `failed`, it also covers the code that the search for a witness runs.
Key proof_key(const Keys *keys, const Decl *decl, bool failed);
Key group_key(Keys *keys, const Group *group);

// For a result that also depends on Z3, whose version this names.
Key key_with_solver(const Key *key, const char *version);

// In hexadecimal: a hash of the version, the words and every source of the inputs. Stored shards
// hold it, so the way that it is computed must not change.
const char *inputs_digest(const char *version, Strings words, InputList inputs);
