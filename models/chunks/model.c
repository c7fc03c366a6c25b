#include "models/chunks/chunks.h"
#include "models/parts/linear.h"

static const Action actions[] = {
    [CELL_NEW] = {.name = "new", .arity = 1, .sized = true},
    [CELL_LOOKUP] = {.name = "lookup", .arity = 1},
    [CELL_MUTATE] = {.name = "mutate", .arity = 2},
    [CELL_FREE] = {.name = "free", .arity = 1, .role = ACTION_ROLE_FREES},
};

static const Resource resources[] = {
    [CHUNK_CELL] = {.name = "Cell", .ins = 1, .outs = 1},
    [CHUNK_MALLOC] = {.name = "Malloc", .ins = 1, .outs = 1},
};

static const Records records = {.fields = FIELDS_FLAT,
                                .allocate = CELL_NEW,
                                .read = CELL_LOOKUP,
                                .write = CELL_MUTATE,
                                .cell = CHUNK_CELL,
                                .header = CHUNK_MALLOC,
                                .header_holds = HEADER_HOLDS_SIZE};

// `Malloc(l; n)` is owned as a cell is, in an address space of its own.
static const Model side = {LINEAR_MODEL(MATCH_UNIQUE, RESOURCE_CELL)};

const Model model_chunks = {
    .name = "chunks",
    .summary = "flat addresses and malloc-block chunks, as in VeriFast; unique match",
    .not_ux_because = "it keeps no record of freed chunks, so it breaks the UX frame property",
    .actions = actions,
    .action_count = COUNT_OF(actions),
    .resources = resources,
    .resource_count = COUNT_OF(resources),
    .concrete = &chunks_concrete,
    .symbolic = &chunks_symbolic,
    .parameters = &(const Product){{&side, &side}},
    .records = &records,
};
