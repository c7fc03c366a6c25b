// The actions and resources of the models whose memory is single cells, for both of their sides.
#pragma once

#include "model/model.h"

enum { CELL_NEW, CELL_LOOKUP, CELL_MUTATE, CELL_FREE, CELL_ACTION_COUNT };
extern const Action cell_actions[CELL_ACTION_COUNT];

// A model whose table ends before RESOURCE_FREED keeps no record of freed cells.
enum { RESOURCE_CELL, RESOURCE_FREED, CELL_RESOURCE_COUNT };
extern const Resource cell_resources[CELL_RESOURCE_COUNT];

static inline bool records_freed(const Model *model) {
  return model->resource_count > RESOURCE_FREED;
}

#define CELL_ACTIONS .actions = cell_actions, .action_count = CELL_ACTION_COUNT
