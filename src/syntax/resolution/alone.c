// A declaration that is checked after its program, and is no part of it.
#include "base/region.h"
#include "syntax/load.h"
#include "syntax/parsing/decode.h"
#include "syntax/planning/planner.h"
#include "syntax/resolution/resolve.h"

#include <string.h>

static void make_group(const Program *program, Decl *lemma, Errors *errors) {
  Group *group = BOX(Group, .index = program->groups.count);
  PUSH(&group->members, lemma);
  lemma->group = group;
  EACH (used, lemma->body_uses) {
    group->recursive |= *used == lemma;
    if (*used != lemma && (*used)->kind == DECL_LEMMA)
      refuse(errors, "Misplaced", lemma->name_span, "this lemma may apply only itself");
  }
  if (group->recursive) PUSH(&lemma->calls, lemma);
}

static ParsedDecl *parse_alone(const char *text, DeclKind kind, Errors *errors) {
  const Source *source = source_decode("<lemma>", text, strlen(text), errors);
  Parsed parsed = source ? parse(source, GOAL_FILE, 0, errors) : (Parsed){0};
  if (errors->count) return NULL;
  if (parsed.decls.count == 1 && parsed.decls.items[0]->decl.kind == kind)
    return parsed.decls.items[0];
  refuse(errors, "Syntax", (Span){source, 0, 0}, "expected one declaration");
  return NULL;
}

static Decl *check_alone(const Program *program, ParsedDecl *parsed, size_t index, Errors *errors) {
  Decl *decl = &parsed->decl;
  decl->index = index;
  if (program_has_sets(program)) source_note_sets(decl->span.source);
  Program scope = *program;
  scope.index = index_with(program, decl);
  if (index < program->decls.count) { // `call` finds its callees in this list
    scope.decls.items = duplicate(scope.decls.items, scope.decls.count * sizeof(Decl *));
    scope.decls.items[index] = decl;
  }
  Resolver resolver = {.program = &scope,
                       .errors = errors,
                       .last_listed = NEW_ARRAY(const Decls *, program->decls.count + 1)};
  resolve_decl(&resolver, parsed);
  if (!errors->count) plan_decl(&(Planner){.model = program->model, .errors = errors}, decl);
  return decl;
}

const Decl *lemma_from_text(const Program *program, const char *text, Diagnostics *diagnostics) {
  Errors errors = {.diagnostics = diagnostics};
  ParsedDecl *parsed = parse_alone(text, DECL_LEMMA, &errors);
  if (!parsed) return NULL;
  Decl *lemma = check_alone(program, parsed, program->decls.count, &errors);
  make_group(program, lemma, &errors);
  return errors.count ? NULL : lemma;
}

const Decl *function_from_text(const Program *program, const Decl *original, const char *text,
                               Diagnostics *diagnostics) {
  Errors errors = {.diagnostics = diagnostics};
  ParsedDecl *parsed = parse_alone(text, DECL_FUNCTION, &errors);
  if (!parsed) return NULL;
  Decl *function = check_alone(program, parsed, original->index, &errors);
  function->calls = original->calls;
  function->group = original->group;
  return errors.count ? NULL : function;
}

const Decl *definition_from_text(const Program *program, const char *text) {
  Errors errors = {.diagnostics = &(Diagnostics){0}};
  ParsedDecl *parsed = parse_alone(text, DECL_PREDICATE, &errors);
  const Decl *decl = parsed ? check_alone(program, parsed, program->decls.count, &errors) : NULL;
  return errors.count ? NULL : decl;
}
