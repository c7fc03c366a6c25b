#include "biabduce/spec.h"

#include "base/region.h"
#include "biabduce/pack.h"

enum { MAX_SPEC_NODES = 20000 };

Names parameter_names(const Decl *function, Terms parameters) {
  Names names = {0};
  for (size_t i = 0; i < parameters.count; i++)
    names_bind(&names, parameters.items[i], function->slot_names.items[i]);
  return names;
}

void add_conjunct(Text *text, const char *conjunct) {
  if (text->length) text_add(text, " ** ");
  text_add(text, conjunct);
}

const char *show_atom(const Model *model, Atom atom, const char *(*show)(Names *, Term),
                      Names *names) {
  size_t arity = atom_arity(model, atom.resource);
  const char **args = NEW_ARRAY(const char *, arity);
  for (size_t i = 0; i < arity; i++) {
    args[i] = show(names, atom.args[i]);
    if (atom.args[i]->kind == TERM_ITE) args[i] = format("(%s)", args[i]);
  }
  Text text = {0};
  resource_print(&text, model, atom.resource, args);
  return text_string(&text);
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

static void add_atoms(Printer *printer, Text *text, Atoms atoms) {
  EACH (atom, atoms) {
    Term args = term_list(atom->args, atom_arity(printer->model, atom->resource));
    printer->failed |= !is_packable(args, &printer->budget);
    if (!printer->failed)
      add_conjunct(text, show_atom(printer->model, *atom, in_full, &printer->names));
  }
}

// `prefix` is empty, or the left side of an equation.
static void add_term(Printer *printer, Text *text, const char *prefix, Term term) {
  printer->failed |= !is_packable(term, &printer->budget);
  if (printer->failed) return;
  bool loose = term->kind == TERM_ITE || (*prefix && term->type == TYPE_BOOL && term->count) ||
               (term->kind == TERM_AS && term->args[0]->kind == TERM_ITE);
  Text shown = {0};
  term_print(&shown, &printer->names, term, !loose);
  add_conjunct(text, format(loose ? "%s(%s)" : "%s%s", prefix, text_string(&shown)));
}

// That the address of an allocation is a Nat follows from its resource.
static bool is_implied(const Path *path, Term fact) {
  EACH (atom, path->gives)
    if (atom->args[0]->kind == TERM_VARIABLE && fact == term_is_nat(atom->args[0])) return true;
  return false;
}

bool print_spec(const Model *model, const Decl *function, const Path *path, InferredSpec *spec) {
  Printer printer = {model, parameter_names(function, path->parameters), MAX_SPEC_NODES, false};
  const char *const marks[] = {MARK_KIND, MARK_REPORTED, MARK_ADVERSE};
  for (size_t i = 0; i < COUNT_OF(marks); i++)
    names_bind(&printer.names, term_fresh(TYPE_ANY, marks[i]), marks[i]);
  Text pre = {0}, post = {0};
  add_atoms(&printer, &pre, path->needs);
  EACH (stage, path->stages)
    EACH (fact, *stage)
      if (!is_implied(path, *fact)) add_term(&printer, &post, "", *fact);
  add_atoms(&printer, &post, path->gives);
  add_term(&printer, &post, path->kind ? "err == " : "ret == ", path->value);
  if (path->adverse) add_conjunct(&post, MARK_ADVERSE " == true");
  if (path->reported) add_conjunct(&post, MARK_REPORTED " == true");
  if (path->kind)
    add_conjunct(&post, format(MARK_KIND " == %s", value_show(value_str(path->kind))));
  if (!term_is_true(path->guard)) add_term(&printer, &post, "", path->guard);
  *spec = (InferredSpec){!path->kind, pre.length ? text_string(&pre) : "emp", text_string(&post)};
  return !printer.failed;
}
