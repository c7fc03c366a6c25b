// Symbolic part: the entries of a block memory, and how a term finds its block among them.
#pragma once

#include "models/parts/block_range.h"

// What one entry owns of the block `key`. Its header is its bound, or that it is freed.
typedef struct {
  Term key;
  bool freed;
  Term bound; // or NULL
  Ranges ranges;
} Block;

// Both maps take the id of a key to its Block. The path condition keeps the `headed` ones distinct.
// A `loose` one has no header and may be the same block as any other: the path condition knows
// that their contents would then compose.
typedef struct {
  Map headed, loose;
  const void *beside; // whatever else the model keeps; block memory only carries it along
  // For UX, which may leave cases out: each new entry is taken to be unlike all the others. That
  // spares a fact for each pair of them. It may be set only while there is no entry.
  bool apart;
} Blocks;

static inline const Blocks *as_blocks(const Memory *memory) { return (const Blocks *)memory; }

// The entry of `memory` for the block `name`. It owns nothing if there is none.
typedef struct {
  const Memory *memory;
  Term name;
  Block block;
} Site;

// One case of a search.
typedef struct {
  Step step;
  Site site;
} SiteCase;
typedef VEC(SiteCase) SiteCases;

bool block_has_header(const Block *block);
bool block_is_blank(const Block *block);
// Whether it plainly owns all of its block: it is freed, or one range reaches the bound.
bool block_is_complete(const Block *block);

// `name` is an Int in normal form. Looks no further than the entry with that very key.
Site site_named(const Memory *memory, Term name);
// Gathers into one entry those that are known to be that block. It never branches.
Site site_find(const Pc *pc, Effort effort, const Memory *memory, Term name);

// The same, with a case for each entry that the name selects, if it is a conditional. The cases
// cover the step.
SiteCases site_cases(Step *step, const Memory *memory, Term name);

// Moves out of `step` each case in which another entry is the same block and has what the site
// lacks: a header, if `header` is set, or the cell at `offset`, if that is not NULL. The two
// entries are one in that case's site.
SiteCases site_aliases(Step *step, Site site, bool header, Term offset);

// The memory in which the site's entry is `block`, which has the same key and owns no more.
const Memory *site_update(Site site, Block block);
const Memory *site_with_ranges(Site site, Ranges ranges);
// The memory in which the site also owns `part`. Learns that this composes with every entry.
const Memory *site_extend(Step *step, Site site, Block part);
