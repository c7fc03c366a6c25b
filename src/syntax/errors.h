// How the front end refuses its input.
#pragma once

#include "syntax/source.h"

typedef struct {
  Diagnostics *diagnostics;
  size_t count; // that this load has added
} Errors;

// Adds an error, unless there is one at that very place or `errors_full`.
__attribute__((format(printf, 4, 5))) void refuse(Errors *errors, const char *kind, Span span,
                                                  const char *pattern, ...);
// Lengthens the message of the error at `span`, if it was added.
void add_to_error(Errors *errors, Span span, const char *more);
// The fix that writes `text` in the place of `span`.
const QuickFix *replacement(Span span, const char *text);
// Gives a fix to the error at `span`, if it was added and has none.
void offer_fix(Errors *errors, Span span, const QuickFix *fix);
// Whether further errors are dropped, so that the search for them may stop.
bool errors_full(const Errors *errors);

typedef VEC(const char *) Words;
// "; did you mean `x`?" for the candidate that `word` most likely misspells, or "".
const char *suggestion(const char *word, Words candidates);
// "a, b or c", with `conjunction` before the last.
const char *words_joined(Words words, const char *conjunction);
// "1 argument", "2 arguments".
const char *counted(size_t count, const char *noun);
// The span's text, cut short if it is long.
const char *excerpt(Span span);
// The message for passing LIMIT_TREE_HEIGHT.
const char *too_tall(void);
