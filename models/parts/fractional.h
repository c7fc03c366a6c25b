// Symbolic part: slots with fractional ownership. Parts of one slot agree on the value and add up
// to at most 1.0; the memory keeps their sum. Resources that are not fractional stay exclusive.
#pragma once

#include "models/parts/slots.h"

Term full_permission(void);

void fractional_consume(Step *step, const Memory *memory, size_t resource, const Term *ins);
void fractional_produce(Step *step, const Memory *memory, Atom atom);
Fixes fractional_fix_resource(const Model *model, const Branch *missed, size_t resource,
                              const Term *ins);
