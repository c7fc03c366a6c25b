// The lifetimes of blocks, and the resources: those of block memory, and Storage as a slot.
#include "models/c/symbolic.h"
#include "models/c/outside.h"
#include "models/parts/freed.h"
#include "models/parts/slots.h"

static const Memory *storages(const Memory *memory) {
  return slots_memory(as_blocks(memory)->beside);
}

static const Memory *with_storages(const Memory *memory, const Memory *slots) {
  Blocks *blocks = duplicate(memory, sizeof *blocks);
  blocks->beside = slots_map(slots);
  return (const Memory *)blocks;
}

#define EACH_STORAGE(match, step, memory, block)                                                   \
  EACH_MATCH(match, step, memory, as_blocks(memory)->beside, block, MATCH_ALL)

// Whether the block has that storage. NULL in the case that misses it, which it concludes.
static Term has_storage(Match *match, const char *storage) {
  if (match->entry) return term_eq(((const Slot *)match->entry->value)->value, term_str(storage));
  otherwise(&match->step, "C-Miss-Storage",
            MISSING(match->memory, "MissingStorage", match->sought));
  return NULL;
}

static void new_block(Step *step, const Memory *memory, Term size, Term storage) {
  Term name;
  memory = block_allocate(step, memory, size, &name);
  const Memory *slots = slots_add(step, storages(memory), name, (Slot){C_STORAGE, storage, NULL});
  otherwise(step, "C-Alloc", ok(with_storages(memory, slots), name));
}

static void free_block(Step *step, const Memory *memory, Term block, Term offset) {
  if (rule(step, "C-Free-Err-Null", term_is(TYPE_NULL, block), type_error(memory)) ||
      rule(step, "C-Free-Err-Block", term_not(term_is_nat(block)),
           named_error(memory, "InvalidFree")))
    return;
  block = typed(step, TYPE_INT, block);
  Conclusion invalid = FAULT(memory, "InvalidFree", block);
  if (rule(step, "C-Free-Err-Offset", term_ne(offset, term_int(0)), invalid)) return;
  EACH_STORAGE(match, step, memory, block) {
    Term on_heap = has_storage(&match, "heap");
    if (on_heap && !rule(&match.step, "C-Free-Err-Storage", term_not(on_heap), invalid))
      block_free(&match.step, memory, block);
  }
}

static void test_global(Step *step, Site site, Term size) {
  EACH_STORAGE(match, step, site.memory, site.name) {
    Term global = has_storage(&match, "global");
    if (global)
      otherwise(&match.step, "C-Global",
                ok(site.memory, term_and(global, term_eq(site.block.bound, size))));
  }
}

static void read_header(Step *step, const Memory *memory, size_t action, const Term *args) {
  SiteCases cases = search_header(step, block_site(step, memory, args[0]));
  EACH (found, cases) {
    Site site = found->site;
    if (site.block.freed)
      conclude_freed(&found->step, site.memory, site.name);
    else if (!site.block.bound)
      otherwise(&found->step, "C-Miss-Bound", MISSING(site.memory, "MissingBound", site.name));
    else if (action == C_SIZE)
      otherwise(&found->step, "C-Size", ok(site.memory, site.block.bound));
    else
      test_global(&found->step, site, args[1]);
  }
}

static void act_on_block(Step *step, const Memory *memory, size_t action, const Term *args) {
  if (action >= C_LOAD)
    access_memory(step, memory, action, args);
  else if (action == C_FREE)
    free_block(step, memory, args[0], args[1]);
  else if (rule(step, "C-Err-Type", term_not(term_is_nat(args[0])), type_error(memory)))
    return;
  else if (action == C_ALLOC)
    new_block(step, memory, args[0], args[1]);
  else if (action == C_RELEASE)
    block_free(step, memory, args[0]);
  else
    read_header(step, memory, action, args);
}

static bool finds_freed(const Branch *branch) {
  return branch->conclusion.outcome == OUTCOME_ERROR &&
         branch->conclusion.value->args[0] == term_str("UseAfterFree");
}

// Block memory knows only that a block has ended. Its storage says which fault that is.
static void name_ended(const Step *whole, const Branch *branch) {
  Step step = *whole;
  step.pc = branch->pc;
  step.aliased = branch->aliased;
  const Memory *memory = branch->conclusion.memory;
  Term block = branch->conclusion.value->args[1];
  EACH_STORAGE(match, &step, memory, block) {
    Term local = has_storage(&match, "stack");
    if (local && !rule(&match.step, "C-Err-Scope", local, FAULT(memory, "UseAfterScope", block)))
      conclude_freed(&match.step, memory, block);
  }
}

// A search that has no use for aliases takes all blocks to be apart.
static const Memory *without_aliases(const Step *step, const Memory *memory) {
  const Blocks *blocks = as_blocks(memory);
  if (!step->skipped_alias || blocks->headed || blocks->loose) return memory;
  return (const Memory *)BOX(Blocks, .beside = blocks->beside, .apart = true);
}

static void act(Step *step, const Memory *memory, size_t action, const Term *args) {
  if (action >= C_KNOWN) {
    (meets_outside(action) ? meet_outside : compute_value)(step, memory, action, args);
    return;
  }
  memory = without_aliases(step, memory);
  Branches *all = step->branches, raw = {0};
  step->branches = &raw;
  act_on_block(step, memory, action, args);
  step->branches = all;
  EACH (branch, raw) {
    if (finds_freed(branch))
      name_ended(step, branch);
    else
      PUSH(all, *branch);
  }
}

// The branches from `first` on speak of the storages alone.
static void restore_blocks(Step *step, const Memory *memory, size_t first) {
  for (size_t i = first; i < step->branches->count; i++) {
    Conclusion *conclusion = &step->branches->items[i].conclusion;
    conclusion->memory = with_storages(memory, conclusion->memory);
  }
}

static void consume(Step *step, const Memory *memory, size_t resource, const Term *ins) {
  if (resource != C_STORAGE) {
    block_consume(step, memory, resource, ins);
    return;
  }
  size_t first = step->branches->count;
  exclusive_consume(step, storages(memory), resource, ins);
  restore_blocks(step, memory, first);
}

static void produce(Step *step, const Memory *memory, Atom atom) {
  if (atom.resource != C_STORAGE) {
    block_produce(step, memory, atom);
    return;
  }
  size_t first = step->branches->count;
  exclusive_produce(step, storages(memory), atom);
  restore_blocks(step, memory, first);
}

static Atoms inventory(const Memory *memory) {
  Atoms atoms = block_inventory(memory, NULL), more = slots_inventory(storages(memory));
  EACH (atom, more) PUSH(&atoms, *atom);
  return atoms;
}

static const Memory *merge(Term test, const Memory *a, const Memory *b) {
  const Memory *slots = slots_merge(test, storages(a), storages(b));
  const Memory *blocks = slots ? block_merge(test, a, b) : NULL;
  return blocks ? with_storages(blocks, slots) : NULL;
}

const SymbolicModel c_symbolic = {
    .empty = block_empty,
    .act = act,
    .consume = consume,
    .produce = produce,
    .inventory = inventory,
    .merge = merge,
    .fix = c_fix,
    .fix_resource = c_fix_resource,
};
