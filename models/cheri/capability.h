// Symbolic capabilities. Each is a literal list whose fields have their types, so that reading a
// field costs nothing; the path condition knows its numbers to be Nats.
#pragma once

#include "models/cheri/cheri.h"
#include "models/parts/block_range.h"

Term cap_field(Term capability, size_t field);
Term cap_permits(Term capability, size_t permission);
Term cap_with(Term capability, size_t field, Term value);
// Whether `count` cells from its address on lie within its bounds.
Term cap_reaches(Term capability, Term count);

// At address 0, with every permission and the tag, or with none of them.
Term cap_make(Term block, Term length, bool valid);
Term cap_fresh(void); // nothing is known of it yet, not even that its numbers are Nats
// Learns that `term` is a capability, and gives it in the form above.
Term cap_learn(Step *step, Term term);

// What `load` reads from the range at `offset`.
Term cap_read_data(Range range, Term offset);

// What `load_cap` finds in 16 cells.
typedef struct {
  Term intact;     // they count as the fragments of one capability, in order. Then:
  Term capability; // it is tagged if all of them are
} Reading;
Reading cap_read(RangeParts parts, Term offset);
