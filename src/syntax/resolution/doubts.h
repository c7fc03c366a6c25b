// Warnings of specifications that are legal, and do not say what they seem to.
#pragma once

#include "syntax/ast.h"

// The last place within the span, and outside comments and strings, that spells `sign`; or none.
Span last_sign(Span within, const char *sign);
// Where the operator of a binary expression is written; no place if a constant or a chain made it.
Span sign_of(const Expr *binary, const char *sign);

// Of the program's own file. An imported one gets them when it is checked itself.
void warn_of_doubts(const Program *program, Diagnostics *diagnostics);
