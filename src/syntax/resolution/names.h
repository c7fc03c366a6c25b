// The name space that declarations share with the built-in functions and the model.
#pragma once

#include "syntax/parsing/parse.h"

typedef enum {
  MEANS_NOTHING,
  MEANS_BUILT_IN,
  MEANS_ACTION,
  MEANS_RESOURCE,
  MEANS_DECL
} MeaningKind;

typedef struct {
  MeaningKind kind;
  size_t index; // the ExprKind, the action or the resource
  const Decl *decl;
  size_t ins, outs;
  bool variadic; // it takes `ins` arguments or more
} Meaning;

// Makes the program's index from its model and its declarations, and refuses duplicates.
void index_program(Program *program, Errors *errors);
// A copy of the index that also knows one lemma, which is not of the program.
struct ProgramIndex *index_with(const Program *program, const Decl *lemma);

const Meaning *meaning_of(const Program *program, Symbol name); // never NULL
Words meaningful_names(const Program *program);                 // all that have a meaning
// What `call`, an EXPR_NAMED, means in `file`.
const Meaning *meaning_at(const Program *program, const Expr *call, const Source *file);
bool built_in_yields(Symbol name); // whether a declaration may take the name
Constant *constant_named(const Program *program, Symbol name); // or NULL
const char *meaning_noun(const Meaning *meaning);              // such as "a predicate"

// Reports that `call`, an EXPR_NAMED, names nothing.
// Adds to the error at `error` the model that `call` suits, if the program names none.
void suggest_model(const Program *program, const Expr *call, Span error, Errors *errors);
void refuse_unknown(const Program *program, const Expr *call, Errors *errors);
// Reports that `name` is no model of this build.
void refuse_model(Name name, Errors *errors);
// "; the `a` and `b` models have it", for the compiled-in models of which `has` holds, or "".
const char *models_hint(bool (*has)(const Model *, const void *), const void *what);
