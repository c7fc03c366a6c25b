// The one fact that a failed obligation lacks.
#pragma once

#include "verify/explanation/view.h"

typedef struct {
  const Pc *pc;     // which does not entail it
  Term fact;        // NULL if no one fact is to blame
  const char *text; // in the words of the source; NULL if only `fact` can say it
  const Expr *expr; // the innermost part of the source that may not hold or be defined; or NULL
  Map env;          // in which `expr` is read; NULL if its variables need no explaining
  bool quantified;  // it is about one instance of a quantifier
  Term for_all;     // then, the outermost such quantifier as a fact
  // Of an operand that may have the wrong type:
  const Expr *operand;
  const char *wanted; // such as "an Int or a Rat"
  Term value;
} Lack;

// These only ask questions of the path; `engine` is for the definitions of pure functions.
Lack lack_of_mismatch(Engine *engine, const Mismatch *why);
Lack lack_of_fault(Engine *engine, const Exit *fault);

// "an Int", "null".
const char *type_phrase(Type type);
