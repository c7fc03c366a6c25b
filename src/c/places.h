// From places in C files to Spans, and from lowered text back to those.
//
// The lowering writes CSE as text, in which invisible brackets say where each piece came from. The
// ordinary loader reads that text, and the spans of its tree are then moved to the C files.
#pragma once

#include "base/table.h"
#include "c/clang.h"
#include "syntax/ast.h"

typedef struct {
  Table files;                 // by name
  VEC(const Source *) sources; // in the order in which they were met
  VEC(Span) marked;
} Places;

Span span_at(Places *places, CXTranslationUnit unit, CXSourceLocation location); // one word
// Of a macro's expansion, the span is the macro's use, or the argument that is written out there.
Span span_of(Places *places, CXCursor cursor);

const char *mark_place(Places *places, Span span, const char *text);

// Text without its brackets, and indented.
typedef struct {
  Text text;
  struct Bracket *brackets; // in the order in which they open
  size_t count;
} Listing;

Listing listing_of(const Places *places, const char *marked);
// Makes the function at that offset stop at once. False if it is not the program's own, or does so.
bool give_up_function(Listing *listing, uint32_t at, Span *place);
// Moves the spans within a declaration that was read from the listing.
void relocate_decl(const Listing *listing, Decl *decl);
