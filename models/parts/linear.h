// What the linear models have in common: exclusive cells, found by a strategy.
#pragma once

#include "models/parts/freeable.h"
#include "models/parts/slot_heap.h"

// Members of a Model. `last_resource` is RESOURCE_FREED, or RESOURCE_CELL to forget freed cells.
#define LINEAR_MODEL(strategy, last_resource)                                                      \
  CELL_ACTIONS, .resources = cell_resources, .resource_count = (last_resource) + 1,                \
                .concrete = &cell_heap, .symbolic = &freeable_cells,                               \
                .parameters = &(const SlotParameters) {                                            \
    strategy                                                                                       \
  }
