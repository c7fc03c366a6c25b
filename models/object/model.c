#include "models/object/object.h"

static const Action actions[] = {
    [OBJECT_NEW] = {.name = "newObj"},
    [OBJECT_LOOKUP] = {.name = "lookup", .arity = 2},
    [OBJECT_HAS] = {.name = "hasField", .arity = 2},
    [OBJECT_MUTATE] = {.name = "mutate", .arity = 3},
    [OBJECT_DELETE] = {.name = "deleteField", .arity = 2},
};

static const Resource resources[] = {
    [OBJECT_FIELD] = {.name = "Cell", .ins = 2, .outs = 1, .droppable = true},
    [OBJECT_ABSENT] = {.name = "Absent", .ins = 2, .droppable = true},
    [OBJECT_DOMAIN] = {.name = "Domain", .ins = 1, .outs = 1, .droppable = true},
};

static const Records records = {.fields = FIELDS_BY_NAME,
                                .allocate = OBJECT_NEW,
                                .read = OBJECT_LOOKUP,
                                .write = OBJECT_MUTATE,
                                .cell = OBJECT_FIELD};

const Model model_object = {
    .name = "object",
    .summary = "JavaScript-like objects, garbage-collected",
    .collects_garbage = true,
    .actions = actions,
    .action_count = COUNT_OF(actions),
    .resources = resources,
    .resource_count = COUNT_OF(resources),
    .concrete = &object_concrete,
    .symbolic = &object_symbolic,
    .records = &records,
};
