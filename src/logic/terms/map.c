// Maps. Keys and values are read through every change, so only a map that nothing has built is
// left under TERM_KEYS or TERM_GET.
#include "base/invariant.h"
#include "base/tuning.h"
#include "logic/boolean.h"
#include "logic/set.h"

Term map_literal(const Term *parts, size_t count) {
  SCRATCH(pairs);
  for (size_t i = 0; i < count; i += 2) PUSH(&pairs, term_list(parts + i, 2));
  return MAKE(TERM_MAP, TYPE_MAP, term_list(pairs.items, pairs.count));
}

static Term key_of(Term pair) { return term_nth(pair, term_int(0)); }
static Term value_of(Term pair) { return term_nth(pair, term_int(1)); }

static bool is_change(Term map) { return map->kind == TERM_PUT || map->kind == TERM_REMOVE; }
static bool has_parts(Term map) {
  return is_change(map) || map->kind == TERM_ITE || written_out(map);
}

static Term keys_by_parts(Term map) {
  const Term *args = map->args;
  if (map->kind == TERM_ITE) {
    Term then = term_keys(args[1]);
    return term_ite(args[0], then, term_keys(args[2]));
  }
  if (is_change(map)) {
    Term before = term_keys(args[0]);
    return (map->kind == TERM_PUT ? term_union : term_minus)(before, set_literal(&args[1], 1));
  }
  SCRATCH(keys);
  for (uint32_t i = 0; i < args[0]->count; i++) PUSH(&keys, key_of(args[0]->args[i]));
  return set_literal(keys.items, keys.count);
}

static Term keys(Term map) {
  if (!has_parts(map)) return MAKE(TERM_KEYS, TYPE_SET, map);
  Term known = memo_get(MEMO_LEN, map->id, 0);
  return known ? known : memo_put(MEMO_LEN, map->id, 0, keys_by_parts(map));
}

static Term get_by_parts(Term map, Term key) {
  const Term *args = map->args;
  if (map->kind == TERM_ITE) {
    Term then = term_get(args[1], key);
    return term_ite(args[0], then, term_get(args[2], key));
  }
  if (is_change(map)) {
    Term same = term_eq(key, args[1]), changed = map->kind == TERM_PUT ? args[2] : term_null();
    return term_is_true(same) ? changed : term_ite(same, changed, term_get(args[0], key));
  }
  Term value = term_null();
  for (uint32_t i = 0; i < args[0]->count; i++) {
    Term pair = args[0]->args[i], same = term_eq(key, key_of(pair));
    value = term_ite(same, value_of(pair), value);
  }
  return value;
}

static Term get(Term map, Term key) {
  if (!has_parts(map)) return MAKE(TERM_GET, TYPE_ANY, map, key);
  Term known = memo_get(MEMO_MEMBER, key->id, map->id);
  return known ? known : memo_put(MEMO_MEMBER, key->id, map->id, get_by_parts(map, key));
}

static Term without_pairs_of(Term map, Term key) {
  Term pairs = written_out(map);
  SCRATCH(kept);
  for (uint32_t i = 0; i < pairs->count; i++)
    if (key_of(pairs->args[i]) != key) PUSH(&kept, pairs->args[i]);
  return kept.count == pairs->count ? map : term_map(term_list(kept.items, kept.count));
}

// A change of a key makes earlier ones of that key irrelevant. This looks `depth` changes back.
static Term before_changing(Term map, Term key, size_t depth) {
  if (written_out(map) && written_out(map)->count <= LITERAL_WIDTH)
    return without_pairs_of(map, key);
  if (!is_change(map) || !depth) return map;
  Term earlier = before_changing(map->args[0], key, depth - 1);
  if (map->args[1] == key) return earlier;
  if (earlier == map->args[0]) return map;
  const Term args[] = {earlier, map->args[1], map->args[map->count - 1]};
  return store_make(map->kind, TYPE_MAP, args, map->count);
}

static Term put(const Oracle *oracle, Term map, Term key, Term value) {
  map = before_changing(map, key, SPLICED_WIDTH);
  Term read = without_coercion(value);
  if (read->kind == TERM_GET && read->args[0] == map && read->args[1] == key &&
      oracle_holds(oracle, term_has(key, term_keys(map))) &&
      oracle_holds(oracle, term_is(value->type, read)))
    return map;
  return MAKE(TERM_PUT, TYPE_MAP, map, key, value);
}

static Term erase(const Oracle *oracle, Term map, Term key) {
  map = before_changing(map, key, SPLICED_WIDTH);
  if (oracle_holds(oracle, term_not(term_has(key, term_keys(map))))) return map;
  return MAKE(TERM_REMOVE, TYPE_MAP, map, key);
}

Term map_build(const Oracle *oracle, TermKind kind, const Term *args, size_t count) {
  Term folded = theory_fold(kind, args, count);
  if (folded) return folded;
  switch (kind) {
  case TERM_MAP: return MAKE(TERM_MAP, TYPE_MAP, args[0]);
  case TERM_PUT: return put(oracle, args[0], args[1], args[2]);
  case TERM_REMOVE: return erase(oracle, args[0], args[1]);
  case TERM_GET: return get(args[0], args[1]);
  case TERM_KEYS: return keys(args[0]);
  default: UNREACHABLE();
  }
}

Term map_eq(Term a, Term b) {
  INVARIANT(a->type == TYPE_MAP && b->type == TYPE_MAP && a != b);
  Term folded = theory_fold_equation(a, b);
  if (folded) return folded;
  if (a->kind == TERM_PUT && b->kind == TERM_PUT && a->args[0] == b->args[0] &&
      a->args[1] == b->args[1])
    return term_eq(a->args[2], b->args[2]);
  Term own = term_keys(a);
  return term_is_false(term_eq(own, term_keys(b))) ? term_bool(false) : plain_eq(a, b);
}

Term term_map(Term pairs) { return APPLY(TERM_MAP, pairs); }
Term term_put(Term map, Term key, Term value) { return APPLY(TERM_PUT, map, key, value); }
Term term_remove(Term map, Term key) { return APPLY(TERM_REMOVE, map, key); }
Term term_get(Term map, Term key) { return APPLY(TERM_GET, map, key); }
Term term_keys(Term map) { return APPLY(TERM_KEYS, map); }
