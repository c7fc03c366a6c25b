// The paper's instance properties, as trials that look for a counterexample.
#pragma once

#include "tests/unit/models/kit.h"

typedef VEC(const char *) RuleNames;

enum { MOST_RULES = 512 };

// How often a rule was taken and checked, and how many rules have its name.
typedef struct {
  Symbol name;
  size_t fired, defined;
} Tally;

typedef struct {
  Tally rules[MOST_RULES];
  size_t count;
} Coverage;

Tally *tally_of(Coverage *coverage, const char *name);

// One run of a law on a model.
typedef struct {
  const Generators *generators;
  const Model *model;
  Mode mode;
  Random random;
  size_t checks;       // cases that met the law's premises
  Coverage *coverage;  // of the rules that they took; may be NULL
  const char *refuted; // the first counterexample
} Trial;

typedef void Law(Trial *trial);

Law law_pcm, law_frame, law_actions, law_consume, law_produce, law_merge, law_fix;

// Tries the law until it is refuted, or the model's trials are used up.
Trial kit_try(const Generators *generators, Law *law, Mode mode, Coverage *coverage);

const Generators *kit_models(void); // by name
const Generators *kit_model(const char *name);

__attribute__((format(printf, 2, 3))) void refute(Trial *trial, const char *pattern, ...);

// The rule names that the C files of a folder, tests aside, give to `rule` and `otherwise`. A
// name that is no string literal is listed as the text that stands there.
RuleNames rules_named_in(const char *folder);
