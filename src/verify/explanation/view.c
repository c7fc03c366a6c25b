#include "verify/explanation/view.h"

#include "base/region.h"
#include "base/tuning.h"
#include "engine/commands/leftover.h"
#include "engine/commands/triple.h"
#include "engine/each/family.h"
#include "logic/store.h"
#include "syntax/memory_text.h"
#include "verify/explain.h"

#include <ctype.h>
#include <string.h>

// The front end makes such a variable for each `_`, and for a part of a pattern that it sets aside.
static bool is_blank(const char *name) {
  return !strncmp(name, "#_", 2) && isdigit((unsigned char)name[2]);
}

// No program can name these; the second kind holds the end of a `for`.
static bool is_hidden(const char *name) {
  return is_blank(name) || (*name != '(' && strchr(name, '.'));
}

static bool is_named(const View *view, Term variable) {
  return table_get(&view->names.by_id, term_origin(variable)->id) ||
         map_get(view->shifts, variable->id);
}

// After `i := i + 1`, the value that `i` had reads `i - 1`.
static void name_by_shift(View *view, Term value, const char *name) {
  if (value->kind != TERM_SUM || value->count != 2) return;
  Term variable = value->args[0], step = value->args[1];
  if (variable->kind != TERM_VARIABLE || !is_constant(step) || is_named(view, variable)) return;
  Term current = term_fresh(value->type, name);
  names_bind(&view->names, current, name);
  view->shifts = map_put(view->shifts, variable->id, term_sub(current, step));
}

static void name_variables(View *view, Map env, const char *pattern, size_t below) {
  MapEntries entries = map_entries(env);
  EACH (entry, entries) {
    Term term = pc_simplify(view->pc, entry->value);
    // A variable that was solved as `len(xs)` is still shown by its name.
    if (entry->key >= below || (term->kind != TERM_VARIABLE && term->kind != TERM_LEN)) continue;
    const char *name = view->function->slot_names.items[entry->key];
    if (is_hidden(name)) continue;
    names_bind(&view->names, term, pattern ? format("%s(%s)", pattern, name) : name);
  }
}

View view_of(const Model *model, const State *state, bool on_entry) {
  const Decl *function = state->frame->function;
  View view = {.model = model, .function = function, .pc = state->pc};
  Map store = state->store;
  for (Slot slot = 0; on_entry && slot < function->arity; slot++)
    store = map_put(store, slot, map_get(state->entry, slot));
  name_variables(&view, store, NULL, function->slot_names.count);
  name_variables(&view, state->entry, "old", function->arity);
  MapEntries entries = map_entries(store);
  EACH (entry, entries) {
    const char *name = function->slot_names.items[entry->key];
    if (!is_hidden(name)) name_by_shift(&view, pc_simplify(view.pc, entry->value), name);
  }
  return view;
}

// The value that a variable of the program had at the head of a loop has that variable's hint.
static void name_earlier_values(View *view, Term term) {
  MapEntries variables = map_entries(term_variables(term, NULL));
  EACH (entry, variables) {
    Term variable = entry->value;
    if (is_named(view, variable) || *variable->name == '#') continue;
    Symbol name = intern(format("earlier(%s)", variable->name));
    EACH (own, view->function->slot_names)
      if (!strcmp(*own, variable->name) && !table_get(&view->names.taken, (uintptr_t)name))
        names_bind(&view->names, variable, name);
  }
}

static void name_blanks(View *view, Term term) {
  MapEntries variables = map_entries(term_variables(term, NULL));
  EACH (entry, variables) {
    Term variable = entry->value;
    if (!is_blank(variable->name)) continue;
    if (!is_named(view, variable)) {
      const char *name = term_show(&view->names, term_fresh(TYPE_ANY, "any"));
      names_bind(&view->names, variable, name);
      PUSH(&view->blanks, name);
    }
    PUSH(&view->mentioned, term_show(&view->names, variable));
  }
}

// The one place where `word` stands in `text`; NULL if there are none or several.
static const char *only_use(const char *text, const char *word) {
  const char *found = NULL;
  for (const char *at = text; (at = strstr(at, word)); at++) {
    char next = at[strlen(word)];
    if (isalnum((unsigned char)next) || next == '_') continue;
    if (found) return NULL;
    found = at;
  }
  return found;
}

static const char *with_blanks(const View *view, const char *text) {
  EACH (name, view->blanks) {
    const char *at = only_use(text, *name);
    EACH (other, view->mentioned)
      if (!strcmp(*other, *name)) at = NULL;
    if (at) text = format("%.*s_%s", (int)(at - text), text, at + strlen(*name));
  }
  return text;
}

static const char *spelled(View *view, Term term, bool ascending) {
  if (view->shifts) term = term_substitute(term, view->shifts);
  name_earlier_values(view, term);
  name_blanks(view, term);
  view->names.ascending = ascending;
  return term_show(&view->names, term);
}

const char *view_term(View *view, Term term) {
  return spelled(view, pc_simplify(view->pc, term), false);
}

const char *view_fact(View *view, Term fact) { return spelled(view, fact, true); }

bool view_knows(const View *view, Term term) {
  MapEntries variables = map_entries(term_variables(term, NULL));
  EACH (entry, variables)
    if (!is_named(view, entry->value)) return false;
  return true;
}

bool view_has_stray_blank(const View *view, Term term) {
  MapEntries variables = map_entries(term_variables(term, NULL));
  EACH (entry, variables)
    if (is_blank(((Term)entry->value)->name) && !is_named(view, entry->value)) return true;
  return false;
}

static AtomText atom_text(View *view, Atom atom) {
  const Resource *resource = &view->model->resources[atom.resource];
  size_t count = resource->ins + resource->outs;
  const char **args = NEW_ARRAY(const char *, count);
  for (size_t i = 0; i < count; i++) args[i] = view_term(view, atom.args[i]);
  return (AtomText){atom.resource, args};
}

static const char *show_atom(View *view, Atom atom) {
  AtomText text = atom_text(view, atom);
  return memory_text(view->model, view->function, (AtomTexts){&text, 1, 1}).items[0];
}

static const char *show_predicate(View *view, const Decl *predicate, const Term *args) {
  Text text = {0};
  text_printf(&text, "%s(", predicate->name);
  for (size_t i = 0; i < predicate->arity; i++)
    text_printf(&text, "%s%s", i == predicate->ins ? "; " : (i ? ", " : ""),
                view_term(view, args[i]));
  text_add(&text, ")");
  return text_string(&text);
}

// A body with cases or an inner `each` is shown as it was written, and any other by its terms.
static const char *show_members(View *view, const Family *family) {
  Conjuncts conjuncts = conjuncts_of(family->body);
  EACH (each, conjuncts)
    if ((*each)->spatial && (*each)->kind != EXPR_RESOURCE && (*each)->kind != EXPR_PREDICATE)
      return format("(%s)", span_text(family->body->span));
  Text text = {0};
  size_t count = 0;
  EACH (place, family->places) {
    if (place->folded) continue;
    const Expr *atom = place->expr;
    text_printf(&text, "%s%s", count++ ? " ** " : "",
                atom->kind == EXPR_PREDICATE
                    ? show_predicate(view, atom->decl, place->args)
                    : show_atom(view, (Atom){.resource = atom->index, .args = place->args}));
  }
  return !count ? "emp" : count > 1 ? format("(%s)", text_string(&text)) : text_string(&text);
}

static const char *show_instance(View *view, const Instance *instance) {
  if (!instance->family) return show_predicate(view, instance->predicate, instance->args);
  const Domain *domain = &instance->family->domain;
  Text text = {0};
  text_printf(&text, "each (%s in ", view_term(view, domain->index));
  if (!domain->set) text_printf(&text, "%s..", view_term(view, domain->from));
  text_printf(&text, "%s) ", view_term(view, domain->set ? domain->set : domain->to));
  Term condition = domain_condition(domain);
  if (!term_is_true(condition)) text_printf(&text, "%s ==> ", view_term(view, condition));
  text_add(&text, show_members(view, instance->family));
  return text_string(&text);
}

// A list that is cut short after SHOWN_ITEMS.
typedef struct {
  const char *joint;
  Text text;
  size_t count;
} Listing;

static bool has_room(Listing *listing) {
  if (listing->count++ && listing->count <= SHOWN_ITEMS) text_add(&listing->text, listing->joint);
  return listing->count <= SHOWN_ITEMS;
}

static const char *listed(Listing *listing, const char *if_empty) {
  if (listing->count > SHOWN_ITEMS)
    text_printf(&listing->text, " and %zu more", listing->count - SHOWN_ITEMS);
  return listing->count ? text_string(&listing->text) : if_empty;
}

const char *view_owned(View *view, const State *state, bool leaks_only) {
  Listing owned = {.joint = " ** "};
  Atoms atoms = view->model->symbolic->inventory(state->memory);
  AtomTexts texts = {0};
  size_t unnamed = 0, mentioned = view->mentioned.count;
  EACH (atom, atoms) {
    if (leaks_only && !atom_may_leak(view->model, state->pc, *atom, EFFORT_QUICK)) continue;
    if (texts.count <= NAMED_ATOMS)
      PUSH(&texts, atom_text(view, *atom));
    else
      unnamed++;
  }
  ConjunctTexts conjuncts = memory_text(view->model, view->function, texts);
  EACH (conjunct, conjuncts)
    if (has_room(&owned)) text_add(&owned.text, *conjunct);
  owned.count += unnamed;
  for (const Instances *each = state->instances; each; each = each->rest)
    if (has_room(&owned)) text_add(&owned.text, show_instance(view, each->first));
  if (state->anyheap && has_room(&owned)) text_add(&owned.text, "anyheap");
  view->mentioned.count = mentioned;
  return with_blanks(view, listed(&owned, "emp"));
}

const char *describe_state(const Model *model, const State *state) {
  View view = view_of(model, state, false);
  Listing store = {.joint = ", "}, known = {.joint = " ** "};
  MapEntries entries = map_entries(state->store);
  EACH (entry, entries) {
    const char *name = state->frame->function->slot_names.items[entry->key];
    if (is_hidden(name)) continue;
    const char *value = view_term(&view, entry->value);
    if (strcmp(name, value) != 0 && has_room(&store))
      text_printf(&store.text, "%s == %s", name, value);
    Type type = pc_simplify(state->pc, entry->value)->type;
    if (!strcmp(name, value) && type != TYPE_ANY && has_room(&known))
      text_printf(&known.text, "%s is %s", name, type_name(type));
  }
  Terms facts = pc_facts(state->pc);
  EACH (fact, facts)
    if (has_room(&known)) text_add(&known.text, view_fact(&view, *fact));
  return format("store: %s\nowned: %s\nknown: %s", listed(&store, "nothing new"),
                view_owned(&view, state, false), listed(&known, "true"));
}
