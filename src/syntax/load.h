// The front end: from a file, or from the text of an option, to checked syntax.
#pragma once

#include "syntax/ast.h"

// LIMIT_NESTING bounds brackets, blocks and imports. `**` and `\/` are flat, but each link of any
// other chain of operators, or of `else if`, is a level of the tree, which has these limits.
#define LIMIT_TREE_HEIGHT 30000U
#define LIMIT_TREE_NODES 3000000U // expressions and statements of a program
#define LIMIT_ERRORS 100U         // reported for one program

typedef struct {
  const Model *model;               // beats the file's own; or NULL
  VEC(const char *) import_folders; // searched in order, after the importing file's
} LoadOptions;

// Each of these gives NULL or false exactly when it has added an error to `diagnostics`.

// Reads `path`, or standard input for "-", with its imports.
const Program *program_load(const char *path, const LoadOptions *options, Diagnostics *diagnostics);
// The same from bytes in memory, as if they were the file `path`.
const Program *program_from_bytes(const char *path, const char *bytes, size_t length,
                                  const LoadOptions *options, Diagnostics *diagnostics);
// The same from a source that is `internal`, and so is held to no limit on its size.
const Program *program_from_source(const Source *source, Diagnostics *diagnostics);

// One lemma in the scope of a program, which stays as it is. It may apply no lemma but itself.
const Decl *lemma_from_text(const Program *program, const char *text, Diagnostics *diagnostics);
// Likewise a predicate that is only to be read: it has no group. NULL if it is refused.
const Decl *definition_from_text(const Program *program, const char *text);
// Another text for a function of the program, which takes its place in its own calls. It calls
// what the original calls.
const Decl *function_from_text(const Program *program, const Decl *original, const char *text,
                               Diagnostics *diagnostics);

const Decl *program_find(const Program *program, const char *name); // or NULL

// The inputs of a run. Their operands are call-free expressions with no variables.

// `f(1, [2])`, as an EXPR_CALL, also where `f` is a lemma or a pure function.
const Expr *parse_call(const Program *program, const char *text, Diagnostics *diagnostics);
// A list, for `any()`.
const Expr *parse_inputs(const Program *program, const char *text, Diagnostics *diagnostics);
// Resources, `emp` and `**`.
const Expr *parse_heap(const Program *program, const char *text, Diagnostics *diagnostics);

// `#lo=0, #hi=9`, for logical variables of `function`.
typedef struct {
  Slot slot;
  const Expr *value;
} Binding;
typedef VEC(Binding) Bindings;
bool parse_bindings(const Decl *function, const char *text, Bindings *bindings,
                    Diagnostics *diagnostics);
