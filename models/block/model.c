#include "models/block/block.h"
#include "models/parts/block.h"
#include "models/parts/block_wording.h"

static const Action actions[] = {
    [ACTION_NEW] = {.name = "new", .arity = 1, .sized = true},
    [ACTION_LOOKUP] = {.name = "lookup", .arity = 2},
    [ACTION_MUTATE] = {.name = "mutate", .arity = 3},
    [ACTION_FREE] = {.name = "free", .arity = 1, .role = ACTION_ROLE_FREES},
};

static const Resource resources[] = {BLOCK_RESOURCES};

static const FaultWording wordings[] = {BLOCK_WORDING};

static const Records records = {.fields = FIELDS_BY_POSITION,
                                .allocate = ACTION_NEW,
                                .read = ACTION_LOOKUP,
                                .write = ACTION_MUTATE,
                                .cell = BLOCK_CELL,
                                .header = BLOCK_WHOLE,
                                .header_holds = HEADER_HOLDS_FIELDS};

const Model model_block = {
    .name = "block",
    .summary = "C-like blocks and offsets",
    .actions = actions,
    .action_count = COUNT_OF(actions),
    .resources = resources,
    .resource_count = COUNT_OF(resources),
    .concrete = &block_concrete,
    .symbolic = &block_symbolic,
    .wordings = wordings,
    .wording_count = COUNT_OF(wordings),
    .records = &records,
};
