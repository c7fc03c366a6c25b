// Flat addresses: the product of cells (left) and of the sizes that were allocated (right). On
// each side the one resource has index 0. The actions are numbered as in cells.h.
#pragma once

#include "models/parts/cells.h"
#include "models/parts/product.h"

enum { CHUNK_CELL, CHUNK_MALLOC };

extern const ConcreteModel chunks_concrete;
extern const SymbolicModel chunks_symbolic;
