// What the files of the symbolic side share. Its memories are Blocks, with the Storages beside.
#pragma once

#include "models/c/c.h"
#include "models/parts/block_memory.h"

// An error with no details.
static inline Conclusion named_error(const Memory *memory, const char *name) {
  return conclude_fault(OUTCOME_ERROR, memory, name, NULL, 0);
}

// values.c

// The type that the term names. If it is not known to name one, concludes and gives NULL.
const Scalar *known_scalar(Step *step, const Memory *memory, Term name);
Term is_of_type(const Scalar *scalar, Term number);  // it lies in the type's range
Term is_input_of(const Scalar *scalar, Term number); // the same; of a pointer, for its offset
// The Int as a value of the type. It stays as it is where it is known to fit.
Term convert_scalar(const Pc *pc, const Scalar *scalar, Term number);
// Concludes the cases in which the value is no Int. True if none is left.
bool require_number(Step *step, const Memory *memory, Term value);
void compute_value(Step *step, const Memory *memory, size_t action, const Term *args);

// addresses.c

Term pointer_of_address(const Pc *pc, Term number); // of 64 bits, with no sign
void suppose_no_address(Step *step, Term word);
void make_pointer(Step *step, const Memory *memory, Term number);
// Unless it is `forced` to be a number, a pointer to a function or a read-only block stays one.
void take_address(Step *step, const Memory *memory, Term block, Term offset, bool forced);
void check_outliving(Step *step, const Memory *memory, Term block, Term locals);

// symbolic_reals.c

void compute_real(Step *step, const Memory *memory, const Term *args);
void spell_number(Step *step, const Memory *memory, const Term *args);

// bytes.c

Term encode_scalar(const Pc *pc, const Scalar *scalar, Term value, int64_t index);
// The value that the cells make up. Concludes the cases in which they are not known to make up one.
Term decode_scalar(Step *step, const Memory *memory, const Scalar *scalar, const Term *given);
// A new value of the type, as it may come from outside where `*range` holds.
Term input_value(const Scalar *scalar, Term *range);
bool holds_joined(Term list); // it is a concatenation, under some slices and updates
// The cell at `index`, which lies inside the list.
Term list_cell(Term list, Term index);

// access.c

// The cases in which `count` cells, at least one, are there to be used. It concludes all others.
Covers reach_cells(Step *step, const Memory *memory, Term block, Term offset, Term count,
                   bool writes);
// Whether each range of the site lies at a known distance from the cells, and clear of them.
bool is_plain_gap(Site site, Term offset, Term count);
bool is_read_only(Term block);
Term part_cell(RangePart part, Term offset);
void access_memory(Step *step, const Memory *memory, size_t action, const Term *args);

// strings.c

void measure_string(Step *step, const Memory *memory, Term block, Term offset, Term most,
                    Term byte);

// fix.c

Fixes c_fix(const Model *model, const Branch *missed, size_t action, const Term *args);
Fixes c_fix_resource(const Model *model, const Branch *missed, size_t resource, const Term *ins);
