#include "logic/facts.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "logic/apart.h"
#include "logic/theory.h"

const Pc *pc_true(void) {
  const Pc *pc = memo_get(MEMO_EMPTY_PC, 0, 0);
  return pc ? pc : memo_put(MEMO_EMPTY_PC, 0, 0, BOX(Pc, .version = NEW(Version)));
}

bool is_rewritable(Term term) {
  switch (term->kind) {
  case TERM_VARIABLE:
  case TERM_AS:
  case TERM_APPLY: return is_closed(term);
  default: return has_trait(term->kind, OPERATOR_REWRITABLE) && is_closed(term);
  }
}

static bool find(Term part, Term whole, uint32_t visit) {
  if (whole->id <= part->id) return whole == part;
  Node *node = node_of(whole);
  if (node->youngest < node_of(part)->youngest || node->visit == visit) return false;
  node->visit = visit;
  for (uint32_t i = 0; i < whole->count; i++)
    if (find(part, whole->args[i], visit)) return true;
  return false;
}

bool may_rewrite(Term subject, Term value) {
  return is_rewritable(subject) && !find(without_coercion(subject), value, store_new_visit());
}

bool is_pivot(const Linear *form, const Monomial *pivot) {
  AUDIT(pivot >= form->monomials.items && pivot < form->monomials.items + form->monomials.count);
  if (!is_rewritable(pivot->atom) || (form->type == TYPE_INT && !is_unit(pivot->coefficient)))
    return false;
  EACH (other, form->monomials)
    if (other != pivot && !may_rewrite(pivot->atom, other->atom)) return false;
  return true;
}

Term entry_fact(const Entry *entry) {
  return entry->value ? term_eq(entry->subject, entry->value)
                      : interval_fact(entry->subject, entry->range);
}

Type tested_type(Term fact, Term term) {
  if (fact->kind == TERM_IS) return fact->args[0] == term ? fact->tested : TYPE_ANY;
  Type type = TYPE_ANY;
  for (uint32_t i = 0; fact->kind == TERM_AND && i < fact->count && type == TYPE_ANY; i++)
    type = tested_type(fact->args[i], term);
  return type;
}

Terms typed_lists(Term forall) {
  INVARIANT(forall->kind == TERM_FORALL);
  Terms lists = {0};
  Term body = forall->args[2];
  for (uint32_t i = 0; i < (body->kind == TERM_AND ? body->count : 1); i++) {
    Term test = body->kind == TERM_AND ? body->args[i] : body;
    Term element = test->kind == TERM_IS ? test->args[0] : test;
    if (element->kind == TERM_NTH && element->args[1] == store_bound(0) &&
        is_closed(element->args[0]))
      PUSH(&lists, element->args[0]);
  }
  return lists;
}

static void add_use(Map *index, uint32_t key, Term subject) {
  const Use *earlier = map_get(*index, key);
  if (!earlier || earlier->subject != subject)
    *index = map_put(*index, key, BOX(Use, subject, earlier));
}

typedef struct {
  Pc *pc;
  Term subject;
  bool watching;
  uint32_t visit;
} Indexer;

static void index_parts(const Indexer *indexer, Term term) {
  Node *node = node_of(term);
  if (is_ground(term) || node->visit == indexer->visit) return;
  node->visit = indexer->visit;
  if (term != indexer->subject && is_rewritable(term))
    add_use(&indexer->pc->uses, term->id, indexer->subject);
  if (indexer->watching && (term->kind == TERM_VARIABLE || !node->youngest))
    add_use(&indexer->pc->watchers, node->youngest, indexer->subject);
  for (uint32_t i = 0; i < term->count; i++) index_parts(indexer, term->args[i]);
}

static bool has_choice(Term term) { return node_of(term)->contains & CONTAINS_CHOICE; }

static void index_entry(Pc *pc, const Entry *entry) {
  Term subject = entry->subject, value = entry->value;
  bool watching = has_choice(subject) || (value && has_choice(value));
  Indexer indexer = {pc, subject, watching, store_new_visit()};
  index_parts(&indexer, subject);
  if (value && !is_typing(entry)) index_parts(&indexer, value);
  if (subject->kind == TERM_FORALL && term_is_true(value)) {
    Terms lists = typed_lists(subject);
    EACH (list, lists) add_use(&pc->universals, (*list)->id, subject);
  }
  if (!value && subject->kind == TERM_SUM)
    for (uint32_t i = 0; i < subject->count; i++)
      add_use(&pc->relations, monomial_of(subject->args[i]).atom->id, subject);
}

void facts_index_key(Pc *pc, Term key) {
  index_parts(&(Indexer){pc, key, false, store_new_visit()}, key);
}

void facts_touch(Pc *pc, Term subject) {
  pc->version = BOX(Version, pc->version, pc->version->depth + 1, node_of(subject)->youngest);
}

static void check_entry(const Pc *pc, const Entry *entry) {
  Term subject = entry->subject, value = entry->value;
  INVARIANT(is_closed(subject));
  AUDIT(!entry_of(pc, subject) || !is_solution(entry_of(pc, subject)));
  if (!value) {
    INVARIANT(interval_has_type(entry->range, subject->type));
    return;
  }
  INVARIANT(is_closed(value) && (subject->type == TYPE_ANY || subject->type == value->type));
  INVARIANT(is_rewritable(subject) || (subject->type == TYPE_BOOL && is_constant(value)));
  AUDIT(!is_solution(entry) || may_rewrite(subject, value));
}

void facts_put(Pc *pc, Entry entry) {
  check_entry(pc, &entry);
  if (!is_solution(&entry) && (entry.value || !entry_of(pc, entry.subject)))
    index_entry(pc, &entry);
  node_of(entry.subject)->subject = true;
  pc->entries = map_put(pc->entries, entry.subject->id, duplicate(&entry, sizeof entry));
  facts_touch(pc, entry.subject);
}

void facts_remove(Pc *pc, Term subject) {
  AUDIT(entry_of(pc, subject) && !is_solution(entry_of(pc, subject)));
  pc->entries = map_remove(pc->entries, subject->id);
  facts_touch(pc, subject);
}

bool unaffected(Term term, const Version *a, const Version *b) {
  for (int steps = 0; a != b; steps++) {
    const Version **deeper = a->depth > b->depth ? &a : &b;
    if (steps == VERSIONS_SCANNED || (*deeper)->floor <= node_of(term)->youngest) return false;
    INVARIANT((*deeper)->parent != NULL);
    *deeper = (*deeper)->parent;
  }
  return true;
}

static void reach(Terms *pending, Term term, uint32_t visit) {
  if (node_of(term)->visit == visit) return;
  node_of(term)->visit = visit;
  PUSH(pending, term);
}

static bool is_key(const Pc *pc, Term term) {
  return node_of(term)->key && map_get(pc->apart, term->id);
}

Slice slice_around(const Pc *pc, Terms roots, size_t limit) {
  Slice slice = {0};
  SCRATCH(pending);
  uint32_t visit = store_new_visit();
  EACH (root, roots) reach(&pending, *root, visit);
  for (size_t next = 0; next < pending.count && !slice.cut_short; next++) {
    Term term = pending.items[next];
    const Entry *entry = entry_of(pc, term);
    if (entry && !is_solution(entry)) {
      PUSH(&slice.entries, entry);
      if (entry->value) reach(&pending, entry->value, visit);
    }
    if (is_key(pc, term)) PUSH(&slice.keys, term);
    for (uint32_t i = 0; i < term->count; i++) reach(&pending, term->args[i], visit);
    size_t found = slice.entries.count + slice.keys.count;
    const Use *use = is_rewritable(term) ? map_get(pc->uses, term->id) : NULL;
    for (; use && found <= limit; use = use->earlier) {
      if (node_of(use->subject)->visit == visit) continue;
      if (!entry_of(pc, use->subject) && !is_key(pc, use->subject)) continue;
      found++;
      reach(&pending, use->subject, visit);
    }
    slice.cut_short |= found > limit;
  }
  return slice;
}

Slice slice_of_all(const Pc *pc) {
  Slice slice = {0};
  MapEntries entries = map_entries(pc->entries), keys = map_entries(pc->apart);
  EACH (entry, entries)
    if (!is_solution(entry->value)) PUSH(&slice.entries, entry->value);
  EACH (key, keys) PUSH(&slice.keys, ((const Apart *)key->value)->normal);
  return slice;
}

Terms slice_facts(Slice slice) {
  Terms facts = {0};
  EACH (entry, slice.entries) {
    Term fact = entry_fact(*entry);
    if (!(*entry)->value && fact->kind == TERM_AND)
      for (uint32_t i = 0; i < fact->count; i++) PUSH(&facts, fact->args[i]);
    else if (!term_is_true(fact))
      PUSH(&facts, fact);
  }
  return facts;
}

Terms pc_facts(const Pc *pc) {
  if (pc) return slice_facts(slice_of_all(pc));
  Terms facts = {0};
  PUSH(&facts, term_bool(false));
  return facts;
}
