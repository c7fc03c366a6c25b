// Quantifiers under a path condition: their bodies are simplified within their ranges, and
// universal facts give the types of a list's elements.
#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "logic/budget.h"
#include "logic/normalize.h"

// Records the bound as it is, and disturbs no other fact.
static void confine(Pc *pc, Term literal) {
  Term form;
  Interval range;
  if (!interval_of_literal(literal, &form, &range)) return;
  const Entry *entry = entry_of(pc, form);
  if (entry && entry->value) return;
  facts_put(pc,
            (Entry){.subject = form, .range = entry ? interval_meet(entry->range, range) : range});
}

// One variable serves each depth of nesting: it never outlives the simplification of its body.
static Term index_at(size_t depth) {
  Term index = memo_get(MEMO_INDEX, (uint32_t)depth, 0);
  return index ? index : memo_put(MEMO_INDEX, (uint32_t)depth, 0, term_fresh(TYPE_INT, "i"));
}

Term normalize_forall(Normalizer *normalizer, Term forall) {
  if (!is_closed(forall)) return NULL;
  if (normalizer->binders == NESTED_BINDERS) {
    budget_met("quantifiers are simplified only a few levels deep");
    return NULL;
  }
  Term from = normalize(normalizer, forall->args[0]), to = normalize(normalizer, forall->args[1]);
  if (quickly_holds(normalizer, term_le(to, from))) return term_bool(true);
  const Pc *outside = normalizer->pc;
  Pc *inside = duplicate(outside, sizeof *outside);
  Term index = index_at(normalizer->binders++);
  confine(inside, term_le(from, index));
  confine(inside, term_lt(index, to));
  normalizer->pc = inside;
  Term body = normalize(normalizer, term_open(forall, index));
  INVARIANT(normalizer->pc == inside);
  normalizer->pc = outside;
  normalizer->binders--;
  return term_forall(index, from, to, body);
}

static Type type_by_universals(Normalizer *normalizer, Term list, Term index) {
  const Use *use = map_get(normalizer->pc->universals, list->id);
  for (int scanned = 0; use && scanned < USES_SCANNED; use = use->earlier, scanned++) {
    Term forall = use->subject;
    INVARIANT(forall->kind == TERM_FORALL);
    const Entry *entry = entry_of(normalizer->pc, forall);
    if (!entry || !term_is_true(entry->value) || forall == normalizer->ignored) continue;
    Type type = tested_type(forall->args[2], MAKE(TERM_NTH, TYPE_ANY, list, store_bound(0)));
    if (type != TYPE_ANY && quickly_holds(normalizer, term_le(forall->args[0], index)) &&
        quickly_holds(normalizer, term_lt(index, forall->args[1])))
      return type;
  }
  return TYPE_ANY;
}

Type element_type(Normalizer *normalizer, Term element) {
  INVARIANT(element->kind == TERM_NTH && is_closed(element));
  Term list = element->args[0], index = element->args[1];
  if (!normalizer->pc->universals) return TYPE_ANY;
  Type type = type_by_universals(normalizer, list, index);
  if (type != TYPE_ANY || list->kind != TERM_UPDATE) return type;
  // It is either the new item or the old one.
  type = list->args[2]->type;
  return type != TYPE_ANY && normalize(normalizer, term_nth(list->args[0], index))->type == type
             ? type
             : TYPE_ANY;
}
