#include "models/c/c.h"
#include "models/parts/block_wording.h"
#include "models/parts/slots.h"

#define ON_VALUES(word, count)                                                                     \
  { .name = (word), .arity = (count), .sized = true }

static const Action actions[] = {
    [C_ALLOC] = {.name = "alloc", .arity = 2, .sized = true},
    [C_FREE] = {.name = "free", .arity = 2, .role = ACTION_ROLE_FREES},
    [C_RELEASE] = {.name = "release",
                   .arity = 1,
                   .role = ACTION_ROLE_FREES,
                   .free_note = "its scope ends here"},
    [C_GLOBAL] = {.name = "global", .arity = 2},
    [C_SIZE] = {.name = "size", .arity = 1},
    [C_LOAD] = {.name = "load", .arity = 3},
    [C_STORE] = {.name = "store", .arity = 4},
    [C_READ] = {.name = "read", .arity = 3},
    [C_WRITE] = {.name = "write", .arity = 3},
    [C_FILL] = {.name = "fill", .arity = 4},
    [C_LENGTH] = {.name = "length", .arity = 3},
    [C_FIND] = {.name = "find", .arity = 4},
    [C_KNOWN] = ON_VALUES("known", 1),
    [C_NUMBER] = ON_VALUES("number", 1),
    [C_INPUT] = ON_VALUES("input", 2),
    [C_WRAP] = ON_VALUES("wrap", 2),
    [C_WITHIN] = ON_VALUES("within", 4),
    [C_QUOTIENT] = ON_VALUES("quotient", 2),
    [C_REMAINDER] = ON_VALUES("remainder", 2),
    [C_STOP] = ON_VALUES("stop", 1),
    [C_ADDRESS] = ON_VALUES("address", 2),
    [C_SAME] = ON_VALUES("same", 4),
    [C_DISTANCE] = ON_VALUES("distance", 4),
    [C_OUTLIVES] = ON_VALUES("outlives", 2),
    [C_REAL] = ON_VALUES("real", 4),
    [C_SPELL] = ON_VALUES("spell", 2),
    [C_CHOICE] = ON_VALUES("choice", 3),
    [C_PREFER] = ON_VALUES("prefer", 3),
    [C_GIVEN] = ON_VALUES("given", 2),
    [C_CHANGES] = ON_VALUES("changes", 3),
    [C_CALLEE] = {.name = "callee", .arity = 2},
    [C_ASSUMED] = {.name = "assumed", .arity = 2, .sized = true, .role = ACTION_ROLE_ASSUMES},
    [C_PRIVATE] = {.name = "private", .arity = 1, .sized = true, .role = ACTION_ROLE_PRIVATE},
};

static const Resource resources[] = {
    BLOCK_RESOURCES,
    [C_STORAGE] =
        {.name = "Storage", .ins = 1, .outs = 1, .droppable = true, .role = RESOURCE_ROLE_OTHER},
};

static const char *overrun_detail(const ActionFault *fault) {
  if (fault->args[0].type != TYPE_LIST) return block_overrun_detail(fault);
  return format("offset %s, size %zu", value_show(list_items(fault->error)[2]),
                list_length(list_items(fault->args[0])[1]));
}

static const FaultWording wordings[] = {
    {"OutOfBounds", "is outside its block", "accessed here", overrun_detail},
    {"NullDereference", "goes through a null pointer", "null is used here", NULL},
    {"UseAfterScope", "uses a local whose block has ended", "used here", NULL},
    {"Uninitialized", "uses a value that was never written", "used here", NULL},
    {"UncheckedAllocation", "uses the null that a failed allocation gives", "used here", NULL},
    {"InvalidFree", "frees what is not the start of a heap block", "freed here", NULL},
    {"ReadOnlyWrite", "writes to read-only memory", "written here", NULL},
    {"IntegerOverflow", "overflows its signed type", "computed here", NULL},
    {"InvalidShift", "shifts by a count that is negative or too wide", "shifted here", NULL},
    {"DivisionByZero", "divides by zero", "divided here", NULL},
};

static const char *refusal_kind(Term result) {
  bool refused = result->kind == TERM_LIST && result->count == 2 &&
                 result->args[0] == term_null() && result->args[1]->type == TYPE_INT &&
                 term_is_true(term_le(term_constant(failed_allocation_offset()), result->args[1]));
  return refused ? "UncheckedAllocation" : NULL;
}

const Model model_c = {
    .name = "c",
    .summary = "blocks of bytes on the heap, on the stack, global or read-only, as C has them",
    .actions = actions,
    .action_count = COUNT_OF(actions),
    .resources = resources,
    .resource_count = COUNT_OF(resources),
    .concrete = &c_concrete,
    .symbolic = &c_symbolic,
    .parameters = &(const SlotParameters){MATCH_ALL},
    .unguessable_addresses = true,
    .addresses_in_numbers = true,
    .compiled = true,
    .library_prefix = "libc_",
    .refusal_kind = refusal_kind,
    .wordings = wordings,
    .wording_count = COUNT_OF(wordings),
};
