// Generators for the resources of block memory, for the kits of the models that are built on it.
#pragma once

#include "models/parts/block.h"
#include "tests/unit/models/kit.h"

enum { KIT_BLOCKS = 3 };

// Offsets and sizes are below `span`.
Values random_block_resource(Random *random, size_t resource, size_t span);

// Adds resources for the cells from `offset` on, at most `room` of them, and gives their number.
typedef size_t RandomCells(Random *random, ConcreteAtoms *atoms, Value block, size_t offset,
                           size_t room);
RandomCells random_data_cells;

// Adds a view of a block of `size` cells: freed, whole, or in pieces of which some may be lacking.
void random_block(Random *random, ConcreteAtoms *atoms, Value block, size_t size,
                  RandomCells *cells);
