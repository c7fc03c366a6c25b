// The symbolic side of `cheri`. Its memory is block memory, with the registers beside it.
#pragma once

#include "models/cheri/capability.h"
#include "models/parts/block_memory.h"
#include "models/parts/keyed.h"

Keyed cheri_registers(const Memory *memory); // each holds a capability
// Learns that the register is none of the others.
const Memory *cheri_add_register(Step *step, const Memory *memory, Term number, Term capability);

void cheri_act(Step *step, const Memory *memory, size_t action, const Term *args);
Fixes cheri_fix(const Model *model, const Branch *missed, size_t action, const Term *args);
Fixes cheri_fix_resource(const Model *model, const Branch *missed, size_t resource,
                         const Term *ins);
