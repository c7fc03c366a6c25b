// The input of a run, in C. The memory is statements, such as `list = malloc(16); list->n = 3;`,
// and the call may use what they name: `pop(list, NULL)`.
#pragma once

#include "c/wording/memory.h"

// As the options of `run` have it. In C, `allocs` starts with the blocks of the statements.
typedef struct {
  const char *call, *heap;
  Words allocs;
} CWitness;

typedef struct {
  bool trims;      // a block of no known size starts where it is first used
  bool exact_name; // the call has the lowered name, as only that tells two `static` ones apart
} WitnessStyle;

CWitness witness_to_c(const Catalogue *catalogue, const Decl *function, WitnessStyle style,
                      const Value *args, ConcreteAtoms heap, Words allocs);
// NULL, or why the input is not in C.
const char *witness_from_c(const Program *program, CWitness *witness);

// Statements that make one named block hold what it does. Pointers to others are spelt out.
Words block_statements(const Catalogue *catalogue, CMemory *memory, const CBlock *block);
// Names the blocks that have no name yet.
void name_the_rest(CMemory *memory, const char *stem);
// A scalar, of which the type may be NULL.
const char *scalar_in_c(const Catalogue *catalogue, CMemory *memory, Value value,
                        const Shape *shape);
// The statements for all of a named memory. Adds the blocks that they allocate to `allocs`.
const char *memory_in_c(const Catalogue *catalogue, CMemory *memory, bool trims, Words *allocs);
