// A concrete memory of the `c` model, as blocks that hold scalars, and have the names of C.
#pragma once

#include "c/wording/lvalues.h"

typedef struct {
  int64_t offset;
  Value value; // as the model holds a byte
} CCell;
typedef VEC(CCell) CCells;

typedef struct CBlock {
  Value id;
  int64_t size; // negative if the memory does not say
  bool freed;
  const char *storage; // "" if the memory does not say
  CCells cells;        // by rising offset
  // The first pointer by which it was reached, and the offset at which that points.
  Handle handle;
  int64_t origin;
  struct CBlock *same_hash;
} CBlock;

typedef struct {
  VEC(CBlock *) blocks;
  Table by_id;
  VEC(const CBlock *) named; // in the order of their naming; a record that is passed has no `id`
} CMemory;

CMemory c_memory(ConcreteAtoms atoms);
CBlock *find_block(const CMemory *memory, Value id); // or NULL
CBlock *ensure_block(CMemory *memory, Value id);
// The global that it is, or NULL. An input may have the number of one that its path never uses.
const Named *global_of(const Catalogue *catalogue, const CBlock *block);

// The offsets that must lie within the block. The start is 0, unless nothing says where it is.
void block_extent(const CBlock *block, int64_t *start, int64_t *end);

// A pointer is the list of its block and its offset.
bool split_pointer(Value value, Value *block, int64_t *offset);
// The cells of a list, such as the value of a record.
CCells cells_of(Value list);

// Bytes that were written together. The value is an Int or a pointer.
typedef struct {
  int64_t offset, size;
  Value value;
} Piece;
typedef VEC(Piece) Pieces;

// Leaves out what was never written. Where the block's handle has a type, that decides the sizes.
Pieces pieces_of(const CBlock *block);

// The arguments of a lowered call as C has them: a pointer is one value. Those past the parameters
// follow, the variable ones too, less the floats, which have registers of their own.
Values c_arguments(Parts parameters, const Decl *callee, const Value *args, size_t first);

// Gives a handle to the block that the value points to, and to all that is reached from there.
void name_from(CMemory *memory, Value value, const char *text, const Shape *shape);
// The same from the globals, and from the arguments of a call of the function.
void name_inputs(CMemory *memory, const Catalogue *catalogue, const Named *function, Values args);
