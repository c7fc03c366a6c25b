// The `block` model: C-like blocks and offsets.
#pragma once

#include "model/model.h"

enum { ACTION_NEW, ACTION_LOOKUP, ACTION_MUTATE, ACTION_FREE };

extern const ConcreteModel block_concrete;
extern const SymbolicModel block_symbolic;
