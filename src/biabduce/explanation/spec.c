#include "biabduce/explanation/spec.h"

#include "base/region.h"
#include "base/tuning.h"
#include "biabduce/classification/avoidable.h"
#include "biabduce/classification/blame.h"
#include "biabduce/explanation/describe.h"
#include "engine/witness.h"
#include "logic/pack.h"

#include <string.h>

Names program_names(const Decl *function, Terms parameters, const State *state) {
  Names names = {0};
  for (size_t i = 0; i < parameters.count; i++)
    names_bind(&names, parameters.items[i], function->slot_names.items[i]);
  const char *const marks[] = {MARK_KIND, MARK_REPORTED, MARK_ADVERSE};
  for (size_t i = 0; i < COUNT_OF(marks); i++)
    names_bind(&names, term_fresh(TYPE_ANY, marks[i]), marks[i]);
  MapEntries held = map_entries(history_of(state)->names);
  EACH (entry, held) {
    const Name *name = entry->value;
    if (!table_get(&names.by_id, entry->key))
      names_bind(&names, name->variable, term_show(&names, term_fresh(TYPE_ANY, name->local)));
  }
  return names;
}

void add_conjunct(Text *text, const char *conjunct) {
  if (text->length) text_add(text, " ** ");
  text_add(text, conjunct);
}

AtomText atom_text(const Model *model, Atom atom, const char *(*show)(Names *, Term),
                   Names *names) {
  size_t arity = resource_arity(model, atom.resource);
  const char **args = NEW_ARRAY(const char *, arity);
  for (size_t i = 0; i < arity; i++) {
    args[i] = show(names, atom.args[i]);
    if (atom.args[i]->kind == TERM_ITE) args[i] = format("(%s)", args[i]);
  }
  return (AtomText){atom.resource, args};
}

static const char *in_full(Names *names, Term term) {
  Text text = {0};
  term_print(&text, names, term, term->kind != TERM_ITE);
  return text_string(&text);
}

typedef struct {
  const Model *model;
  Names names;
  size_t budget;
  bool failed;
} Printer;

static void add_atoms(Printer *printer, Text *text, Conjuncts conjuncts) {
  EACH (each, conjuncts) {
    if (!(*each)->spatial) continue;
    Term args = conjunct_terms(*each);
    printer->failed |= !term_is_within(args, TERM_APPLY, &printer->budget);
    Atom atom = {.resource = (*each)->index, .args = args->args};
    if (printer->failed) continue;
    add_conjunct(text, "");
    resource_print(text, printer->model, atom.resource,
                   atom_text(printer->model, atom, in_full, &printer->names).args);
  }
}

// `prefix` is empty, or the left side of an equation.
static void add_term(Printer *printer, Text *text, const char *prefix, Term term) {
  printer->failed |= !term_is_within(term, TERM_APPLY, &printer->budget);
  if (printer->failed) return;
  bool loose = term->kind == TERM_ITE || term->kind == TERM_FORALL || term->kind == TERM_EVERY ||
               (*prefix && term->type == TYPE_BOOL && term->count) ||
               (term->kind == TERM_AS && term->args[0]->kind == TERM_ITE);
  Text shown = {0};
  term_print(&shown, &printer->names, term, !loose);
  add_conjunct(text, format(loose ? "%s(%s)" : "%s%s", prefix, text_string(&shown)));
}

// That an address is a Nat follows from its resource.
static bool is_implied(const Postcondition *post, Term fact) {
  EACH (each, post->conjuncts) {
    if (!(*each)->spatial) continue;
    Term first = (*each)->args[0]->term, address = first->kind == TERM_AS ? first->args[0] : first;
    if (fact == term_is(TYPE_INT, address) || fact == term_le(term_int(0), first)) return true;
  }
  return false;
}

static void add_fact(Printer *printer, Text *text, const Postcondition *post, Term fact) {
  if (fact->kind == TERM_AND)
    for (uint32_t i = 0; i < fact->count; i++) add_fact(printer, text, post, fact->args[i]);
  else if (!is_implied(post, fact))
    add_term(printer, text, "", fact);
}

static void add_facts(Printer *printer, Text *text, const Postcondition *post,
                      Conjuncts conjuncts) {
  EACH (each, conjuncts)
    if (!(*each)->spatial) add_fact(printer, text, post, (*each)->term);
}

// The facts of the precondition move to the postcondition, so that each of its states is reachable.
static bool print_spec(const Model *model, Names names, const Triple *triple, InferredSpec *spec) {
  Printer printer = {model, names, EXPORTED_NODES, false};
  const Postcondition *post = triple->posts;
  Conjuncts precondition = precondition_of(triple);
  Text pre = {0}, text = {0};
  add_atoms(&printer, &pre, precondition);
  add_facts(&printer, &text, post, precondition);
  add_facts(&printer, &text, post, post->conjuncts);
  add_atoms(&printer, &text, post->conjuncts);
  add_term(&printer, &text, post->kind ? "err == " : "ret == ", post->value);
  if (post->adverse) add_conjunct(&text, MARK_ADVERSE " == true");
  if (post->reported) add_conjunct(&text, MARK_REPORTED " == true");
  if (post->kind)
    add_conjunct(&text, format(MARK_KIND " == %s", value_show(value_str(post->kind))));
  EACH (fact, post->check) add_term(&printer, &text, "", (*fact)->term);
  *spec = (InferredSpec){!post->kind, pre.length ? text_string(&pre) : "emp", text_string(&text)};
  return !printer.failed;
}

// Where `before` is older than the state's predicates or its externs, the check is not set apart.
// A fault that other inputs avoid is adverse, so that a client is blamed only if it supplies these.
static bool spec_of(Analysis *analysis, const Decl *function, const Ending *ending,
                    InferredSpec *spec) {
  Engine engine = analysis_engine(analysis);
  if (function->title) {
    *spec = spec_in_c(&engine, analysis->program, function, ending);
    return true;
  }
  Exit exit = ending->exit;
  const History *history = history_of(exit.state);
  if (exit.state->instances || history->external) exit.before = NULL;
  States shapes = ground(&engine, exit.state, 1);
  exit.state = shapes.count ? shapes.items[0] : NULL;
  Triple triple;
  Terms parameters = parameters_of(function, ending->entry);
  if (!exit.state || exit.state->instances || exit.state->lent || exit.state->anyheap ||
      !triple_of_path(engine.model, &exit, parameters, &triple))
    return false;
  triple.posts->adverse = history->adverse || (exit.outcome != OUTCOME_OK && !history->reported &&
                                               is_avoidable(analysis, function, &ending->exit, 0));
  return print_spec(engine.model, program_names(function, parameters, exit.state), &triple, spec);
}

// Returns before faults, and adverse inputs last.
void export_specs(Analysis *analysis, const Exploration *found, Findings *findings) {
  Table printed = {0};
  for (int rank = 0; rank < 4; rank++)
    EACH (ending, found->endings) {
      InferredSpec spec;
      if (2 * history_of(ending->exit.state)->adverse + (ending->exit.outcome != OUTCOME_OK) !=
          rank)
        continue;
      if (found->function->title && rank >= 2)
        continue; // they would say only that pointers may be bad
      if (ending->exit.state->chosen && !found->function->title) {
        add_cut(findings, "a path has no specification, as none can say which values `any()` gave");
        continue;
      }
      if (!spec_of(analysis, found->function, ending, &spec)) {
        add_cut(findings, "a path has no specification, as it is too large or rests on a predicate "
                          "or a pure function");
        continue;
      }
      uint64_t key = hash_combine(hash_bytes(spec.anti_heap, strlen(spec.anti_heap)),
                                  hash_bytes(spec.post, strlen(spec.post)));
      if (!table_get(&printed, key)) PUSH(&findings->specs, spec);
      table_put(&printed, key, ending);
    }
}
