#include "base/invariant.h"
#include "models/cheri/cheri.h"
#include "models/parts/block_wording.h"

const char *const cheri_permission_names[PERM_COUNT] = {"load", "store", "load_cap", "store_cap"};

static const Action actions[] = {
    [CHERI_ALLOC] = {.name = "alloc", .arity = 1, .sized = true},
    [CHERI_LOAD] = {.name = "load", .arity = 1},
    [CHERI_STORE] = {.name = "store", .arity = 2},
    [CHERI_LOAD_CAP] = {.name = "load_cap", .arity = 1, .allocation_note = "loaded here"},
    [CHERI_STORE_CAP] = {.name = "store_cap", .arity = 2},
    [CHERI_FREE] = {.name = "free", .arity = 1, .role = ACTION_ROLE_FREES},
    [CHERI_GET_ADDR] = {.name = "get_addr", .arity = 1},
    [CHERI_GET_BASE] = {.name = "get_base", .arity = 1},
    [CHERI_GET_LENGTH] = {.name = "get_length", .arity = 1},
    [CHERI_GET_OFFSET] = {.name = "get_offset", .arity = 1},
    [CHERI_GET_PERMS] = {.name = "get_perms", .arity = 1},
    [CHERI_GET_TAG] = {.name = "get_tag", .arity = 1},
    [CHERI_ADDR_SET] = {.name = "addr_set", .arity = 2, .allocation_note = "derived here"},
    [CHERI_TAG_CLEAR] = {.name = "tag_clear", .arity = 1, .allocation_note = "derived here"},
    [CHERI_PERMS_CLEAR] = {.name = "perms_clear", .arity = 2, .allocation_note = "derived here"},
    [CHERI_BOUNDS_SET] = {.name = "bounds_set", .arity = 2, .allocation_note = "derived here"},
};

static const Resource resources[] = {
    BLOCK_RESOURCES,
    [CHERI_REG] = {.name = "Reg", .ins = 1, .outs = 1, .droppable = true},
    [CHERI_FRAG] = {.name = "Frag", .ins = 2, .outs = 2},
    [CHERI_CAP_AT] = {.name = "CapAt", .ins = 2, .outs = 1},
};

// The fields of the capability in a register, or NULL if the heap has no such register.
static const Value *capability_in(const Model *model, Heap *heap, Value name) {
  Value args[] = {name, value_null()};
  return heap_holds(model, heap, CHERI_REG, args) ? list_items(args[1]) : NULL;
}

static Value block_of(const Model *model, Heap *heap, Value name) {
  const Value *capability = capability_in(model, heap, name);
  return capability ? capability[CAP_BLOCK] : value_null();
}

// An action finds a capability at fault only after it has read the register.
static const Value *capability_at_fault(const ActionFault *fault) {
  const Value *capability = capability_in(fault->model, fault->heap, fault->args[0]);
  INVARIANT(capability != NULL);
  return capability;
}

static const char *address_detail(const ActionFault *fault) {
  return format("address %s", value_show(capability_at_fault(fault)[CAP_ADDR]));
}

static const char *bounds_detail(const ActionFault *fault) {
  const Value *capability = capability_at_fault(fault);
  return format("%s, base %s, length %s", address_detail(fault), value_show(capability[CAP_BASE]),
                value_show(capability[CAP_LENGTH]));
}

static const FaultWording wordings[] = {
    BLOCK_WORDING,
    {"TagViolation", "uses a capability that has no tag", "used here", NULL},
    {"PermissionViolation", "uses a capability that lacks the permission", "used here", NULL},
    {"LengthViolation", "is outside the bounds of its capability", "used here", bounds_detail},
    {"AlignmentViolation", "is not aligned for a capability", "used here", address_detail},
    {"InvalidFree", "does not point to the start of its block", "freed here", address_detail},
};

const Model model_cheri = {
    .name = "cheri",
    .summary = "capability registers over tagged block memory",
    .actions = actions,
    .action_count = COUNT_OF(actions),
    .resources = resources,
    .resource_count = COUNT_OF(resources),
    .concrete = &cheri_concrete,
    .symbolic = &cheri_symbolic,
    .wordings = wordings,
    .wording_count = COUNT_OF(wordings),
    .allocation_of = block_of,
};
