#include "models/parts/block_site.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "models/parts/block_items.h"

bool block_has_header(const Block *block) { return block->freed || block->bound; }

bool block_is_blank(const Block *block) { return !block_has_header(block) && !block->ranges.count; }

bool block_is_complete(const Block *block) {
  if (block->freed) return true;
  if (!block->bound || block->ranges.count != 1) return false;
  const Range *range = block->ranges.items;
  return range->length == block->bound && range->offset == term_int(0);
}

static void remove_entry(Blocks *blocks, const Block *block) {
  Map *map = block_has_header(block) ? &blocks->headed : &blocks->loose;
  if (!block_is_blank(block)) *map = map_remove(*map, block->key->id);
}

const Memory *site_update(Site site, Block block) {
  INVARIANT(!block.freed || (!block.bound && !block.ranges.count));
  Blocks *blocks = duplicate(site.memory, sizeof *blocks);
  if (block_is_blank(&block) || block.key != site.block.key ||
      block_has_header(&block) != block_has_header(&site.block))
    remove_entry(blocks, &site.block);
  Map *map = block_has_header(&block) ? &blocks->headed : &blocks->loose;
  if (!block_is_blank(&block)) *map = map_put(*map, block.key->id, duplicate(&block, sizeof block));
  return (const Memory *)blocks;
}

const Memory *site_with_ranges(Site site, Ranges ranges) {
  Block block = site.block;
  block.ranges = ranges;
  return site_update(site, block);
}

Site site_named(const Memory *memory, Term name) {
  const Block *block = map_get(as_blocks(memory)->headed, name->id);
  INVARIANT(!block || block_has_header(block));
  AUDIT(!block || !map_get(as_blocks(memory)->loose, name->id));
  if (!block) block = map_get(as_blocks(memory)->loose, name->id);
  INVARIANT(!block || (block->key == name && !block_is_blank(block)));
  return (Site){memory, name, block ? *block : (Block){.key = name}};
}

typedef VEC(const Block *) BlockList;

static void add_entries(BlockList *list, Map map, Term except) {
  if (!map) return;
  MapEntries entries = map_entries(map);
  EACH (entry, entries)
    if (entry->key != except->id) PUSH(list, entry->value);
}

// The other entries that may be the same block as `block`.
static BlockList possible_aliases(const Memory *memory, const Block *block) {
  BlockList list = {0};
  if (!block_has_header(block)) add_entries(&list, as_blocks(memory)->headed, block->key);
  add_entries(&list, as_blocks(memory)->loose, block->key);
  return list;
}

// Two parts of one block that are known to compose. A header keeps its key.
static Block unite(Block a, Block b) {
  INVARIANT(!block_has_header(&a) || !block_has_header(&b));
  Block both = block_has_header(&b) ? b : a;
  if (block_is_complete(&both)) return both; // so the other's ranges are empty
  both.ranges = a.ranges;
  for (size_t i = 0; i < b.ranges.count; i++)
    both.ranges = ranges_add(both.ranges, b.ranges.items[i]);
  return both;
}

static Site absorb(Site site, const Block *other) {
  Blocks *blocks = duplicate(site.memory, sizeof *blocks);
  remove_entry(blocks, other);
  site.memory = (const Memory *)blocks;
  Block both = unite(site.block, *other);
  return (Site){site_update(site, both), site.name, both};
}

// It does not look among many entries, nor compare two variables: the path condition would most
// likely have solved one. An equal entry that it overlooks is found as an alias, if it is needed.
static Site absorb_equal(const Pc *pc, Effort effort, Site site, BlockList others) {
  if (others.count > COMPARED_BLOCKS) return site;
  EACH (other, others) {
    Term key = pc_simplify(pc, (*other)->key);
    bool variables = key->kind == TERM_VARIABLE && site.name->kind == TERM_VARIABLE;
    if (!variables && proves(pc, term_eq(key, site.name), effort)) return absorb(site, *other);
  }
  return site;
}

Site site_find(const Pc *pc, Effort effort, const Memory *memory, Term name) {
  Site site = site_named(memory, name);
  bool apart = as_blocks(memory)->apart;
  if (apart ? !block_is_blank(&site.block) : block_is_complete(&site.block)) return site;
  BlockList others = possible_aliases(memory, &site.block);
  // A key goes stale when one of its variables is solved.
  EACH (other, others)
    if (!(block_has_header(*other) && block_has_header(&site.block)) &&
        pc_simplify(pc, (*other)->key) == name)
      site = absorb(site, *other);
  if (apart && !name->count) return site;
  if (block_is_blank(&site.block)) site = absorb_equal(pc, EFFORT_QUICK, site, others);
  if (block_is_blank(&site.block) && effort != EFFORT_QUICK)
    site = absorb_equal(pc, effort, site, others);
  return site;
}

static bool has_entry(const Memory *memory, Term name) {
  const Blocks *blocks = as_blocks(memory);
  return map_get(blocks->headed, name->id) || map_get(blocks->loose, name->id);
}

static void add_case(SiteCases *cases, Step *step, const Memory *memory, Term name) {
  if (step->pc) PUSH(cases, (SiteCase){*step, site_find(step->pc, step->effort, memory, name)});
  step->pc = NULL;
}

SiteCases site_cases(Step *step, const Memory *memory, Term name) {
  SiteCases cases = {0};
  if (name->kind == TERM_ITE && !has_entry(memory, name)) {
    Terms candidates = alternatives(name);
    Step inside;
    EACH (candidate, candidates)
      if (has_entry(memory, *candidate) && split(step, selects(name, *candidate), &inside))
        add_case(&cases, &inside, memory, pc_simplify(inside.pc, *candidate));
    name = pc_simplify(step->pc, name);
  }
  add_case(&cases, step, memory, name);
  return cases;
}

static Term supplies(const Block *block, bool header, Term offset) {
  if (header && block_has_header(block)) return term_bool(true);
  Term found = term_bool(false);
  for (size_t i = 0; offset && i < block->ranges.count; i++)
    found = term_or(found, range_contains(block->ranges.items[i], offset));
  return found;
}

SiteCases site_aliases(Step *step, Site site, bool header, Term offset) {
  SiteCases cases = {0};
  if (!step->pc) return cases;
  if (as_blocks(site.memory)->apart && (!site.name->count || !block_is_blank(&site.block))) {
    if (step->skipped_alias) *step->skipped_alias = true;
    return cases;
  }
  BlockList others = possible_aliases(site.memory, &site.block);
  Terms guards = {0};
  EACH (other, others) {
    Term useful = supplies(*other, header, offset);
    PUSH(&guards,
         term_is_false(useful) ? useful : term_and(term_eq((*other)->key, site.name), useful));
  }
  if (skip_aliases(step, site.name, guards)) return cases;
  for (size_t i = 0; i < guards.count; i++) {
    Step inside;
    if (!split(step, guards.items[i], &inside)) continue;
    inside.aliased |= step->pc || cases.count;
    PUSH(&cases, (SiteCase){inside, absorb(site, others.items[i])});
  }
  return cases;
}

static Term fits_header(const Block *block, Range range) {
  if (block_is_complete(block)) return range_is_empty(range);
  if (!block->bound) return term_bool(true);
  Term below = term_le(range.end, block->bound);
  return range.offset == term_int(0) ? below : term_or(below, range_is_empty(range));
}

static Term disjoint(Range a, Range b) {
  return term_or(range_is_empty(b), range_avoids(a, b.offset, b.end));
}

// When two entries compose as parts of one block. At most one has a header.
static Term compatible(const Block *a, const Block *b) {
  Term all = term_bool(true);
  for (size_t i = 0; i < a->ranges.count; i++)
    all = term_and(all, fits_header(b, a->ranges.items[i]));
  for (size_t j = 0; j < b->ranges.count; j++)
    all = term_and(all, fits_header(a, b->ranges.items[j]));
  if (block_is_complete(a) || block_is_complete(b)) return all;
  for (size_t i = 0; i < a->ranges.count; i++)
    for (size_t j = 0; j < b->ranges.count; j++)
      all = term_and(all, disjoint(a->ranges.items[i], b->ranges.items[j]));
  return all;
}

// Learns, of each entry, that it is another block or composes with `part`. Among many entries, all
// that cannot compose with it go into one `pc_assume_apart`. That call accepts only earlier keys,
// so each new name without a header is passed to it too.
static void learn_composes(Step *step, Site site, const Block *part, Map entries) {
  Map rivals = map_remove(entries, site.block.key->id);
  MapEntries others = map_entries(rivals);
  EACH (entry, others) {
    const Block *other = entry->value;
    Term composes = compatible(other, part);
    if (term_is_false(composes) && others.count > COMPARED_BLOCKS) continue;
    rivals = map_remove(rivals, entry->key);
    if (!term_is_true(composes)) learn(step, term_or(term_ne(other->key, site.name), composes));
  }
  if (rivals || (block_is_blank(&site.block) && !block_has_header(part)))
    step->pc = pc_assume_apart(step->pc, site.name, rivals);
}

static const Memory *extend_apart(Step *step, Site site, Block part) {
  const Blocks *blocks = as_blocks(site.memory);
  if (block_is_blank(&site.block))
    step->pc = pc_assume_apart(pc_assume_apart(step->pc, part.key, blocks->headed), part.key,
                               blocks->loose);
  else if (block_has_header(&part) && block_has_header(&site.block))
    step->pc = NULL;
  else
    learn(step, compatible(&site.block, &part));
  return step->pc ? site_update(site, unite(site.block, part)) : site.memory;
}

const Memory *site_extend(Step *step, Site site, Block part) {
  if (block_is_blank(&part)) return site.memory;
  part.key = site.name;
  if (as_blocks(site.memory)->apart) return extend_apart(step, site, part);
  if (block_has_header(&part)) {
    Map headed = as_blocks(site.memory)->headed;
    step->pc = block_has_header(&site.block) ? NULL : pc_assume_apart(step->pc, part.key, headed);
  }
  if (!step->pc) return site.memory;
  if (site.block.ranges.count || block_has_header(&site.block))
    learn(step, compatible(&site.block, &part));
  Block both = unite(site.block, part);
  if (!block_has_header(&both)) learn_composes(step, site, &part, as_blocks(site.memory)->headed);
  learn_composes(step, site, &part, as_blocks(site.memory)->loose);
  if (step->pc) both.ranges = ranges_restore(both.ranges, step->pc);
  return site_update(site, both);
}
