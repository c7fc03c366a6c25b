// What a name in the text stands for.
#pragma once

#include "lsp/answers/view.h"

// Both are zero for a keyword, for a name of the language or of the model, and for an unknown one.
typedef struct {
  const Item *item; // NULL for a variable
  Span definition;  // the name, where it is declared, first assigned or first named
} Referent;

// The token is one of `view_tokens`.
Referent referent_of(View *view, const Token *token);
bool is_keyword(Symbol word);
