// The `cheri` model: capability registers over tagged block memory.
#pragma once

#include "model/model.h"
#include "models/parts/block.h"

enum {
  CHERI_ALLOC,
  CHERI_LOAD,
  CHERI_STORE,
  CHERI_LOAD_CAP,
  CHERI_STORE_CAP,
  CHERI_FREE,
  CHERI_GET_ADDR,
  CHERI_GET_BASE,
  CHERI_GET_LENGTH,
  CHERI_GET_OFFSET,
  CHERI_GET_PERMS,
  CHERI_GET_TAG,
  CHERI_ADDR_SET,
  CHERI_TAG_CLEAR,
  CHERI_PERMS_CLEAR,
  CHERI_BOUNDS_SET,
};

enum { CHERI_REG = BLOCK_RESOURCE_COUNT, CHERI_FRAG, CHERI_CAP_AT };

// A capability is a list with these fields, of which CAP_PERMS is a list of the permissions.
enum { CAP_BLOCK, CAP_ADDR, CAP_BASE, CAP_LENGTH, CAP_PERMS, CAP_TAG, CAP_FIELD_COUNT };
enum { PERM_LOAD, PERM_STORE, PERM_LOAD_CAP, PERM_STORE_CAP, PERM_COUNT };
enum { CAP_CELLS = 16 }; // that it takes in memory

extern const char *const cheri_permission_names[PERM_COUNT];
extern const ConcreteModel cheri_concrete;
extern const SymbolicModel cheri_symbolic;
