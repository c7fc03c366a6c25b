// What a syntax error most likely means, where it is a habit from another language.
#pragma once

#include "syntax/parsing/builder.h"

typedef struct {
  const char *text;    // to end the message with, from its `;` on; or NULL
  const QuickFix *fix; // or NULL
} Hint;

// `found` and `expected` are the grammar's names of tokens.
Hint habit_at(const Parser *parser, const char *found, Words expected);

// Whether `word` is one of `words`, each of which has a space on both sides.
bool among(const char *word, const char *words);
bool expects(Words expected, const char *token);
