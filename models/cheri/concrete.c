#include "models/cheri/cheri.h"
#include "models/parts/block_heap.h"
#include "models/parts/results.h"

#include <string.h>

typedef struct {
  BlockHeap blocks;
  Store registers; // each holds a Value that is a capability
} Machine;

static Value field(Value capability, size_t index) { return list_items(capability)[index]; }
static bool is_tagged(Value capability) { return field(capability, CAP_TAG).boolean; }

static bool permits(Value capability, size_t permission) {
  return field(field(capability, CAP_PERMS), permission).boolean;
}

static Value with_tag(Value capability, bool tag) {
  return list_update(capability, CAP_TAG, value_bool(tag));
}

static bool is_list_of(Value value, size_t length) {
  return value.type == TYPE_LIST && list_length(value) == length;
}

static bool is_capability(Value value) {
  if (!is_list_of(value, CAP_FIELD_COUNT) || !is_list_of(field(value, CAP_PERMS), PERM_COUNT))
    return false;
  for (size_t i = 0; i < CAP_PERMS; i++)
    if (!value_is_nat(field(value, i))) return false;
  for (size_t i = 0; i < PERM_COUNT; i++)
    if (field(field(value, CAP_PERMS), i).type != TYPE_BOOL) return false;
  return field(value, CAP_TAG).type == TYPE_BOOL;
}

// With every permission and the tag, or with none of them.
static Value make_capability(Value block, Value length, bool valid) {
  Value zero = value_int(0), perms = list_repeat(value_bool(valid), PERM_COUNT);
  return VALUE_LIST(block, zero, zero, length, perms, value_bool(valid));
}

static Value advance(Value offset, size_t by) { return value_add(offset, value_int((int64_t)by)); }

static bool is_congruent(Value offset, size_t modulus, size_t remainder) {
  return value_equal(value_mod(offset, value_int((int64_t)modulus)), value_int((int64_t)remainder));
}

static bool reaches(Value capability, Value count) {
  Value addr = field(capability, CAP_ADDR), base = field(capability, CAP_BASE);
  return value_compare(base, addr) <= 0 &&
         value_compare(value_add(addr, count), value_add(base, field(capability, CAP_LENGTH))) <= 0;
}

static void set_register(Machine *machine, Value number, Value capability) {
  store_put(&machine->registers, number, duplicate(&capability, sizeof capability));
}

static ConcreteResult new_register(Machine *machine, Value capability, Allocator *allocator) {
  Value number;
  if (!store_fresh_key(&machine->registers, allocator, &number)) return result_address_in_use();
  set_register(machine, number, capability);
  return result_ok(number);
}

static ConcreteResult alloc(Machine *machine, Value size, Allocator *allocator) {
  ConcreteResult block = block_heap_new(&machine->blocks, size, allocator);
  if (block.outcome != OUTCOME_OK) return block;
  ConcreteResult result =
      new_register(machine, make_capability(block.value, size, true), allocator);
  if (result.outcome != OUTCOME_OK)
    block_heap_take(&machine->blocks, BLOCK_WHOLE, (Value[]){block.value, value_null()});
  return result;
}

static ConcreteResult check_access(const Machine *machine, Value r, Value capability, size_t count,
                                   bool permitted) {
  Value block = field(capability, CAP_BLOCK), addr = field(capability, CAP_ADDR);
  if (!is_tagged(capability)) return RESULT_ERROR("TagViolation", r);
  if (!permitted) return RESULT_ERROR("PermissionViolation", r);
  if (!reaches(capability, value_int((int64_t)count))) return RESULT_ERROR("LengthViolation", r);
  if (!is_congruent(addr, count, 0)) return RESULT_ERROR("AlignmentViolation", r);
  ConcreteResult result = result_ok(value_null());
  for (size_t i = 0; i < count && result.outcome == OUTCOME_OK; i++)
    result = block_heap_check(&machine->blocks, block, advance(addr, i));
  return result;
}

static Value read_data(HeapCell cell) {
  if (!cell.fragment) return cell.value;
  return VALUE_LIST(value_str("frag"), with_tag(cell.value, false), value_int(cell.index));
}

// Whether the cell counts as fragment `index`, and of which capability, with the fragment's tag.
static bool read_fragment(HeapCell cell, size_t index, Value *capability) {
  Value data = read_data(cell);
  if (!is_list_of(data, 3) || !value_equal(field(data, 0), value_str("frag")) ||
      !is_capability(field(data, 1)) || !value_equal(field(data, 2), value_int((int64_t)index)))
    return false;
  *capability = with_tag(field(data, 1), cell.fragment && is_tagged(cell.value));
  return true;
}

static HeapCell cell_through(const Machine *machine, Value capability, size_t index) {
  return *block_heap_get(&machine->blocks, field(capability, CAP_BLOCK),
                         advance(field(capability, CAP_ADDR), index));
}

static Value read_capability(const Machine *machine, Value through) {
  Value first = value_null(), next;
  bool tag = permits(through, PERM_LOAD_CAP);
  for (size_t i = 0; i < CAP_CELLS; i++) {
    if (!read_fragment(cell_through(machine, through, i), i, &next) ||
        (i && !value_equal(first, with_tag(next, false))))
      return make_capability(value_int(0), value_int(0), false);
    first = with_tag(next, false);
    tag &= is_tagged(next);
  }
  return with_tag(first, tag);
}

static void write_fragments(Machine *machine, Value block, Value offset, Value capability,
                            size_t first, size_t count) {
  for (size_t i = 0; i < count; i++)
    block_heap_set(&machine->blocks, block, advance(offset, i),
                   (HeapCell){capability, true, (uint8_t)(first + i)});
}

// `operand` is the value or the capability that a store writes.
static ConcreteResult access(Machine *machine, size_t action, Value r, Value through, Value operand,
                             Allocator *allocator) {
  bool loads = action == CHERI_LOAD || action == CHERI_LOAD_CAP;
  bool permitted = permits(through, loads ? PERM_LOAD : PERM_STORE);
  if (action == CHERI_STORE_CAP && is_tagged(operand))
    permitted &= permits(through, PERM_STORE_CAP);
  size_t count = action == CHERI_LOAD || action == CHERI_STORE ? 1 : CAP_CELLS;
  ConcreteResult checked = check_access(machine, r, through, count, permitted);
  if (checked.outcome != OUTCOME_OK) return checked;
  Value block = field(through, CAP_BLOCK), addr = field(through, CAP_ADDR);
  switch (action) {
  case CHERI_LOAD: return result_ok(read_data(cell_through(machine, through, 0)));
  case CHERI_LOAD_CAP: return new_register(machine, read_capability(machine, through), allocator);
  case CHERI_STORE:
    block_heap_set(&machine->blocks, block, addr, (HeapCell){.value = operand});
    break;
  default: write_fragments(machine, block, addr, operand, 0, CAP_CELLS);
  }
  return result_ok(value_null());
}

// PERM_COUNT if it names none.
static size_t permission_named(Value name) {
  size_t i = name.type == TYPE_STR ? 0 : PERM_COUNT;
  while (i < PERM_COUNT && strcmp(name.string, cheri_permission_names[i]) != 0) i++;
  return i;
}

static bool is_well_typed(size_t action, const Value *args) {
  if (!value_is_nat(args[0])) return false;
  switch (action) {
  case CHERI_STORE_CAP:
  case CHERI_ADDR_SET:
  case CHERI_BOUNDS_SET: return value_is_nat(args[1]);
  case CHERI_PERMS_CLEAR: return permission_named(args[1]) < PERM_COUNT;
  default: return true;
  }
}

static ConcreteResult free_block(Machine *machine, Value r, Value capability) {
  if (!is_tagged(capability)) return RESULT_ERROR("TagViolation", r);
  if (value_sign(field(capability, CAP_ADDR))) return RESULT_ERROR("InvalidFree", r);
  return block_heap_free(&machine->blocks, field(capability, CAP_BLOCK));
}

static ConcreteResult set_bounds(Machine *machine, Value r, Value capability, Value length,
                                 Allocator *allocator) {
  if (!is_tagged(capability)) return RESULT_ERROR("TagViolation", r);
  if (!reaches(capability, length)) return RESULT_ERROR("LengthViolation", r);
  capability = list_update(capability, CAP_BASE, field(capability, CAP_ADDR));
  return new_register(machine, list_update(capability, CAP_LENGTH, length), allocator);
}

static Value without_permission(Value capability, size_t permission) {
  Value perms = list_update(field(capability, CAP_PERMS), permission, value_bool(false));
  return list_update(capability, CAP_PERMS, perms);
}

static ConcreteResult act(Heap *heap, size_t action, const Value *args, Allocator *allocator) {
  Machine *machine = (Machine *)heap;
  if (!is_well_typed(action, args)) return result_type_error();
  if (action == CHERI_ALLOC) return alloc(machine, args[0], allocator);
  const Value *held = store_get(&machine->registers, args[0]);
  if (!held) return RESULT_MISSING("MissingRegister", args[0]);
  Value r = args[0], c = *held;
  switch (action) {
  case CHERI_LOAD:
  case CHERI_LOAD_CAP: return access(machine, action, r, c, value_null(), allocator);
  case CHERI_STORE: return access(machine, action, r, c, args[1], allocator);
  case CHERI_STORE_CAP:
    held = store_get(&machine->registers, args[1]);
    if (!held) return RESULT_MISSING("MissingRegister", args[1]);
    return access(machine, action, r, c, *held, allocator);
  case CHERI_FREE: return free_block(machine, r, c);
  case CHERI_GET_ADDR: return result_ok(field(c, CAP_ADDR));
  case CHERI_GET_BASE: return result_ok(field(c, CAP_BASE));
  case CHERI_GET_LENGTH: return result_ok(field(c, CAP_LENGTH));
  case CHERI_GET_OFFSET: return result_ok(value_sub(field(c, CAP_ADDR), field(c, CAP_BASE)));
  case CHERI_GET_PERMS: return result_ok(field(c, CAP_PERMS));
  case CHERI_GET_TAG: return result_ok(field(c, CAP_TAG));
  case CHERI_ADDR_SET: return new_register(machine, list_update(c, CAP_ADDR, args[1]), allocator);
  case CHERI_TAG_CLEAR: return new_register(machine, with_tag(c, false), allocator);
  case CHERI_PERMS_CLEAR:
    return new_register(machine, without_permission(c, permission_named(args[1])), allocator);
  default: return set_bounds(machine, r, c, args[1], allocator);
  }
}

static bool add_fragments(Machine *machine, const Value *args, size_t first, size_t count) {
  Value block = args[0], offset = args[1], capability = args[2];
  if (!value_is_nat(block) || !value_is_nat(offset) || !is_capability(capability)) return false;
  if (is_tagged(capability) && !is_congruent(offset, CAP_CELLS, first)) return false;
  if (!block_heap_has_room(&machine->blocks, block, offset, count)) return false;
  write_fragments(machine, block, offset, capability, first, count);
  return true;
}

static bool add(Heap *heap, ConcreteAtom atom) {
  Machine *machine = (Machine *)heap;
  const Value *args = atom.args;
  switch (atom.resource) {
  case CHERI_REG:
    if (!value_is_nat(args[0]) || !is_capability(args[1])) return false;
    if (store_get(&machine->registers, args[0])) return false;
    set_register(machine, args[0], args[1]);
    return true;
  case CHERI_FRAG:
    return value_is_nat(args[3]) && value_compare(args[3], value_int(CAP_CELLS)) < 0 &&
           add_fragments(machine, args, (size_t)args[3].small, 1);
  case CHERI_CAP_AT: return add_fragments(machine, args, 0, CAP_CELLS);
  default: return block_heap_add(&machine->blocks, atom);
  }
}

static bool take_fragments(Machine *machine, size_t resource, Value *args) {
  if (!value_is_nat(args[0]) || !value_is_nat(args[1])) return false;
  const HeapCell *first = block_heap_get(&machine->blocks, args[0], args[1]);
  size_t count = resource == CHERI_CAP_AT ? CAP_CELLS : 1;
  for (size_t i = 0; i < count; i++) {
    const HeapCell *cell = block_heap_get(&machine->blocks, args[0], advance(args[1], i));
    if (!cell || !cell->fragment || !value_equal(cell->value, first->value)) return false;
    if (resource == CHERI_CAP_AT && cell->index != i) return false;
  }
  args[2] = first->value;
  if (resource == CHERI_FRAG) args[3] = value_int(first->index);
  block_heap_remove(&machine->blocks, args[0], args[1], count);
  return true;
}

static bool take(Heap *heap, size_t resource, Value *args, bool whole) {
  (void)whole;
  Machine *machine = (Machine *)heap;
  if (resource < BLOCK_RESOURCE_COUNT) return block_heap_take(&machine->blocks, resource, args);
  if (resource != CHERI_REG) return take_fragments(machine, resource, args);
  const Value *held = store_get(&machine->registers, args[0]);
  if (!held) return false;
  args[1] = *held;
  store_remove(&machine->registers, args[0]);
  return true;
}

static void list_fragments(ConcreteAtoms *atoms, Value block, Value offset, HeapCell first,
                           size_t count) {
  if (count == CAP_CELLS) {
    PUSH(atoms, CONCRETE_ATOM(CHERI_CAP_AT, block, offset, first.value));
    return;
  }
  for (size_t i = 0; i < count; i++)
    PUSH(atoms, CONCRETE_ATOM(CHERI_FRAG, block, advance(offset, i), first.value,
                              value_int((int64_t)(first.index + i))));
}

static ConcreteAtoms inventory(const Heap *heap) {
  const Machine *machine = (const Machine *)heap;
  ConcreteAtoms atoms = block_heap_inventory(&machine->blocks, list_fragments);
  StoreEntries registers = store_entries(&machine->registers);
  EACH (entry, registers)
    PUSH(&atoms, CONCRETE_ATOM(CHERI_REG, entry->key, *(const Value *)entry->value));
  return atoms;
}

static Heap *empty(const Model *model) {
  (void)model;
  return (Heap *)NEW(Machine);
}

const ConcreteModel cheri_concrete = {empty, act, add, take, inventory};
