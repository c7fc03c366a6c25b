// A program as an editor sees it: the names in its text, and what each of them stands for. It rests
// on what the parser and the resolver recorded, and on the text alone where they had to give up.
#pragma once

#include "base/table.h"
#include "lsp/workspace.h"

// A name or a keyword outside comments and strings. That of a logical variable has its `#`.
typedef struct {
  Span span;
  Symbol text;
  char before, after; // its neighbours, blanks and comments aside; a `.` is never one of `..`
} Token;
typedef VEC(Token) Tokens;

typedef enum { ITEM_DECL, ITEM_CONSTANT, ITEM_STRUCT, ITEM_FIELD } ItemKind;

// Something that is declared.
typedef struct Item {
  ItemKind kind;
  Symbol name;
  Span span, name_span;
  const Decl *decl;          // of ITEM_DECL
  const struct Item *record; // of ITEM_FIELD
} Item;

typedef struct {
  Draft draft;
  const Source *source;    // of the file itself
  VEC(const Item *) items; // by source and place; a field follows its struct
  Table tokens;            // by Source, once they are asked for
} View;

// False if the file cannot be read as text.
bool view_open(View *view, const Workspace *workspace, const char *path);

Tokens view_tokens(View *view, const Source *source);
// The token that holds the offset or ends at it; or NULL.
const Token *token_at(Tokens tokens, uint32_t offset);
bool span_holds(Span span, Span inner);
// The declaration, constant or struct that holds the span; or NULL.
const Item *item_around(const View *view, Span span);

// Its text up to its body, if it has one of statements; otherwise all of it.
Span item_header(const Item *item);
