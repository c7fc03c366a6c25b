#include "induction/draft.h"

#include "base/region.h"

#include <string.h>

Draft draft_new(const Program *program, const Shape *shape) {
  Draft draft = {program, .shape = shape, .names = variable_names(shape->definition)};
  for (size_t i = 0; i < shape->predicate->arity; i++)
    PUSH(&draft.parameters, (Passed){draft.names[i], i, NULL});
  return draft;
}

// A parameter would hide a constant that the predicate's text may name.
static bool is_taken(const Draft *draft, const char *name) {
  EACH (constant, draft->program->constants)
    if (!strcmp((*constant)->name, name)) return true;
  EACH (other, draft->shape->definition->slot_names)
    if (!strcmp(*other, name)) return true;
  EACH (other, draft->taken)
    if (!strcmp(*other, name)) return true;
  return false;
}

static const char *unused_name(Draft *draft, const char *stem) {
  const char *name = stem;
  for (unsigned i = 2; is_taken(draft, name); i++) name = format("%s%u", stem, i);
  PUSH(&draft->taken, name);
  return name;
}

const char *draft_logical(Draft *draft, const char *hint) {
  return unused_name(draft, format("#%s", hint + (*hint == '#')));
}

const char **draft_logicals(Draft *draft, const Shape *shape) {
  const char **names = variable_names(shape->definition);
  for (size_t i = 0; i < shape->definition->slot_names.count; i++)
    names[i] = draft_logical(draft, names[i]);
  return names;
}

const char *draft_parameter(Draft *draft, const char *hint) {
  const char *name = unused_name(draft, hint);
  PUSH(&draft->parameters, (Passed){name, NO_PARAMETER, name});
  return name;
}

const char *combined(const Parameter *parameter, const char *front, const char *back) {
  if (parameter->role == ROLE_COUNT) return format("%s + %s", front, back);
  if (parameter->role == ROLE_MEMBERS) return format("union(%s, %s)", front, back);
  return format("%s ++ %s", parameter->reversed ? back : front, parameter->reversed ? front : back);
}

// A case that owns less may also fit the state of one that owns more, with a child that is folded
// and so no smaller. Among equals a base case goes first, unless it is empty.
static size_t precedence(const Shape *shape, const Case *one) {
  size_t owned = 0;
  EACH (conjunct, one->conjuncts)
    owned += conjunct->expr->spatial && !is_child(shape, conjunct->expr);
  return one->child ? 2 * owned + 1 : owned ? 2 * owned + 2 : 0;
}

// Each case sets `mark` to its number, so that the `if`s that follow can tell them apart.
static const char *cases_text(const Draft *draft, const char *mark) {
  const Shape *shape = draft->shape;
  Phrases cases = {0};
  size_t highest = 0;
  EACH (each, shape->cases)
    if (precedence(shape, each) > highest) highest = precedence(shape, each);
  for (size_t turn = highest + 1; turn--;)
    EACH (each, shape->cases) {
      if (precedence(shape, each) != turn) continue;
      Phrases parts = {0};
      EACH (conjunct, each->conjuncts) PUSH(&parts, conjunct_text(*conjunct, draft->names));
      PUSH(&parts, format("%s == %td", mark, each - shape->cases.items));
      PUSH(&cases, phrases_joined(parts, " ** "));
    }
  return phrases_joined(cases, " \\/ ");
}

static const char *passed_text(const Draft *draft, Passed passed, const Expr *child) {
  if (passed.slot == NO_PARAMETER) return passed.text;
  const char *own = renamed_text(child->args[passed.slot], draft->names);
  if (!passed.text) return own;
  return combined(&draft->shape->parameters[passed.slot], passed.text, format("(%s)", own));
}

static const char *hypotheses_text(const Draft *draft, const Case *one) {
  Phrases calls = {0};
  EACH (conjunct, one->conjuncts) {
    const Expr *child = conjunct->expr;
    if (!is_child(draft->shape, child) || (draft->first_child && child != one->child)) continue;
    Phrases args = {0};
    EACH (each, draft->parameters) PUSH(&args, passed_text(draft, *each, child));
    PUSH(&calls, format("apply %s(%s);", draft->name, phrases_joined(args, ", ")));
  }
  return phrases_joined(calls, " ");
}

static const char *body_text(Draft draft) {
  const Shape *shape = draft.shape;
  const char *mark = draft_logical(&draft, "case");
  Phrases lines = {0};
  PUSH(&lines, format("unfold %s;", instance_ins_text(shape->predicate, draft.names)));
  if (draft.twin) PUSH(&lines, format("unfold %s;", draft.twin));
  PUSH(&lines, format("check %s;", cases_text(&draft, mark)));
  EACH (each, shape->cases)
    if (each->child)
      PUSH(&lines, format("if (%s == %td) { %s }", mark, each - shape->cases.items,
                          hypotheses_text(&draft, each)));
  if (!draft.only_if) return phrases_joined(lines, "\n  ");
  return format("if (%s) {\n    %s\n  }", draft.only_if, phrases_joined(lines, "\n    "));
}

const char *draft_text(const Draft *draft) {
  const Decl *predicate = draft->shape->predicate;
  Phrases parameters = {0}, requires = {0};
  EACH (each, draft->parameters) PUSH(&parameters, each->name);
  EACH (each, draft->guards) PUSH(&requires, *each);
  PUSH(&requires, instance_text(predicate, draft->names));
  EACH (each, draft->requires) PUSH(&requires, *each);
  return format("lemma %s(%s)\n  requires %s\n  ensures %s\n  decreases %s\n{\n  %s\n}\n",
                draft->name, phrases_joined(parameters, ", "), phrases_joined(requires, " ** "),
                phrases_joined(draft->ensures, " ** "), instance_ins_text(predicate, draft->names),
                body_text(*draft));
}
