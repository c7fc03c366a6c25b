// Terms as bytes that hold no address and no id: each shared subterm once, operands first.
#pragma once

#include "base/text.h"
#include "logic/term.h"

// Whether the term is free of quantifiers and pure functions, and has at most `*budget` nodes when
// it is written out in full. Takes those from the budget.
bool is_packable(Term term, size_t *budget);

Text pack_term(Term term);
// The same term over fresh variables.
Term unpack_term(Text bytes);
