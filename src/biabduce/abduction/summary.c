// A summary is written as one term: a list of lists, whose items stand in the order of the members.
#include "biabduce/abduction/summary.h"

#include "base/region.h"
#include "base/tuning.h"
#include "logic/pack.h"

#include <string.h>

static Term list_of(Terms terms) { return term_list(terms.items, terms.count); }
static Terms terms_of(Term list) { return (Terms){(Term *)list->args, list->count, list->count}; }
static Term number(size_t value) { return term_int((int64_t)value); }
static size_t number_in(Term term) { return (size_t)term->value.small; }

// A fact is a Bool, and an atom is the list of its resource and its arguments.
static Term encode_conjuncts(Conjuncts conjuncts) {
  Terms items = {0};
  EACH (each, conjuncts)
    PUSH(&items,
         (*each)->spatial ? LIST_OF(number((*each)->index), conjunct_terms(*each)) : (*each)->term);
  return list_of(items);
}

static Conjuncts decode_conjuncts(Term list) {
  Conjuncts conjuncts = {0};
  EACH (each, terms_of(list)) {
    const Term *parts = (*each)->args;
    PUSH(&conjuncts, (*each)->kind == TERM_LIST
                         ? atom_conjunct(number_in(parts[0]), parts[1]->args, parts[1]->count)
                         : term_conjunct(*each));
  }
  return conjuncts;
}

static Term encode_notes(const PathNotes *notes) {
  Terms comparisons = {0};
  EACH (each, notes->comparisons)
    PUSH(&comparisons, LIST_OF(term_int(each->key), number(each->kind), each->left, each->right));
  return LIST_OF(list_of(notes->parameters), list_of(notes->leaked), list_of(comparisons),
                 notes->tested, notes->operands, term_bool(notes->no_round));
}

static PathNotes *decode_notes(const Term *items) {
  PathNotes *notes = BOX(PathNotes, terms_of(items[0]), terms_of(items[1]), .tested = items[3],
                         .operands = items[4], .no_round = term_is_true(items[5]));
  EACH (each, terms_of(items[2])) {
    const Term *parts = (*each)->args;
    PUSH(&notes->comparisons, (Comparison){parts[0]->value.small, (ExprKind)number_in(parts[1]),
                                           parts[2], parts[3], .where = term_bool(true)});
  }
  return notes;
}

static Term encode_triple(const Triple *triple) {
  const Postcondition *post = triple->posts;
  Term items[] = {encode_conjuncts(precondition_of(triple)),
                  encode_conjuncts(post->conjuncts),
                  post->kind ? term_str(post->kind) : term_null(),
                  encode_conjuncts(post->check),
                  term_bool(post->reported),
                  post->value,
                  list_of(post->allocations),
                  encode_notes(post->notes),
                  list_of(post->chosen)};
  return term_list(items, COUNT_OF(items));
}

static Triple decode_triple(const Model *model, const Term *items) {
  bool fails = items[2]->type == TYPE_STR;
  Postcondition post = {.outcome = fails ? OUTCOME_ERROR : OUTCOME_OK,
                        .conjuncts = decode_conjuncts(items[1]),
                        .kind = fails ? items[2]->value.string : NULL,
                        .check = decode_conjuncts(items[3]),
                        .reported = term_is_true(items[4]),
                        .value = items[5],
                        .allocations = terms_of(items[6]),
                        .chosen = terms_of(items[8]),
                        .notes = decode_notes(items[7]->args)};
  return path_triple(model, decode_conjuncts(items[0]), post);
}

Text summary_encode(const Summary *summary) {
  Terms triples = {0}, sites = {0};
  EACH (triple, summary->triples) {
    Term encoded = encode_triple(triple);
    if (term_is_within(encoded, TERM_FORALL, &(size_t){TRIPLE_NODES})) PUSH(&triples, encoded);
  }
  EACH (site, summary->sites) PUSH(&sites, LIST_OF(number(site->expr), term_str(site->kind)));
  Term items[] = {list_of(triples),
                  list_of(sites),
                  term_bool(summary->partial || triples.count < summary->triples.count),
                  number(summary->role),
                  term_bool(summary->inquires),
                  number(summary->steps),
                  term_bool(summary->reach.integral),
                  term_bool(summary->reach.memoryless),
                  term_bool(summary->reach.counts),
                  number(summary->reach.constant),
                  number(summary->reach.weight)};
  return pack_term(term_list(items, COUNT_OF(items)));
}

Summary *summary_of(Analysis *analysis, const Decl *function) {
  Summary *summary = (Summary *)table_get(&analysis->summaries, function->index);
  if (summary) return summary;
  summary = NEW(Summary);
  table_put(&analysis->summaries, function->index, summary);
  const Decl *alone = analysis->options.alone;
  if (alone ? function == alone : function->group == analysis->group) return summary;
  Term whole = unpack_term(analysis->encoded[function->index]);
  if (!whole) return summary;
  const Term *items = whole->args;
  *summary =
      (Summary){.partial = term_is_true(items[2]),
                .role = (Role)number_in(items[3]),
                .inquires = term_is_true(items[4]),
                .steps = number_in(items[5]),
                .reach = {term_is_true(items[6]), term_is_true(items[7]), term_is_true(items[8]),
                          number_in(items[9]), number_in(items[10])}};
  EACH (each, terms_of(items[0]))
    PUSH(&summary->triples, decode_triple(analysis->program->model, (*each)->args));
  EACH (each, terms_of(items[1]))
    PUSH(&summary->sites,
         (Site){(uint32_t)number_in((*each)->args[0]), (*each)->args[1]->value.string});
  return summary;
}

bool has_site(const Summary *summary, const Expr *expr, const char *kind) {
  EACH (site, summary->sites)
    if (site->expr == expr->id && !strcmp(site->kind, kind)) return true;
  return false;
}
