// What `name(…)` and `|->` mean, and whether they have the right arguments.
#include "base/limits.h"
#include "base/region.h"
#include "syntax/load.h"
#include "syntax/resolution/resolve.h"

#include <string.h>

static void list_use(Resolver *resolver, const Decl *used) {
  if (!resolver->uses || resolver->last_listed[used->index] == resolver->uses) return;
  resolver->last_listed[used->index] = resolver->uses;
  PUSH(resolver->uses, used);
}

static const char *shape(size_t ins, size_t outs) {
  if (!outs) return counted(ins, "argument");
  return format("%s before the `;` and %zu after it", counted(ins, "argument"), outs);
}

static bool has_shape(Resolver *resolver, const Expr *expr, size_t ins, size_t outs) {
  if (expr->index == ins && expr->count == ins + outs) return true;
  refuse(resolver->errors, "Arity", expr->span, "`%s` takes %s, but is given %s", expr->name,
         shape(ins, outs), shape(expr->index, expr->count - expr->index));
  MeaningKind kind = meaning_of(resolver->program, expr->name)->kind;
  if (kind == MEANS_ACTION || kind == MEANS_RESOURCE)
    suggest_model(resolver->program, expr, expr->span, resolver->errors);
  return false;
}

// Whether it is arithmetic on literals alone. `*has_int` is set if one of them is an Int.
static bool is_constant(const Expr *expr, size_t depth, bool *has_int) {
  if (expr->kind == EXPR_LITERAL) {
    *has_int |= expr->value.type == TYPE_INT;
    return true;
  }
  // The height of the tree is not yet checked.
  bool constant = depth < LIMIT_NESTING &&
                  (expr->kind == EXPR_NEG || (expr->kind >= EXPR_ADD && expr->kind <= EXPR_MOD));
  for (size_t i = 0; constant && i < expr->count; i++)
    constant = is_constant(expr->args[i], depth + 1, has_int);
  return constant;
}

static void check_permission(Resolver *resolver, const Expr *permission) {
  bool has_int = false;
  if (is_constant(permission, 0, &has_int) && has_int)
    refuse(
        resolver->errors, "Permission", permission->span,
        "a permission is a Rat, but `%s` is written with Ints; write `0.5`, `1.0` or `1.0 / 3.0`",
        excerpt(permission->span));
}

// A permission that is left out is all of it.
static void add_whole_permission(Expr *expr) {
  Expr **args = NEW_ARRAY(Expr *, expr->count + 1);
  for (size_t i = 0; i < expr->count; i++) args[i + (i >= expr->index)] = expr->args[i];
  Span nowhere = {expr->span.source, expr->span.begin, expr->span.begin};
  args[expr->index++] = expr_literal(nowhere, value_rat(1, 1));
  expr->args = args;
  expr->count++;
}

static void resolve_resource(Resolver *resolver, Expr *expr, size_t index) {
  const Resource *resource = &resolver->program->model->resources[index];
  if (resource->fractional && expr->index + 1 == resource->ins &&
      expr->count == expr->index + resource->outs)
    add_whole_permission(expr);
  if (!has_shape(resolver, expr, resource->ins, resource->outs)) return;
  if (resource->fractional) check_permission(resolver, expr->args[resource->ins - 1]);
  expr->kind = EXPR_RESOURCE;
  expr->index = index;
}

// Whether `|->` as it was written, an Expr, suits the model.
static bool has_such_cell(const Model *model, const void *written) {
  const Expr *cell = written;
  for (const Resource *r = model->resources; r < model->resources + model->resource_count; r++)
    if (strcmp(r->name, "Cell") == 0)
      return r->ins - r->fractional == cell->index && (r->fractional || !cell->natural);
  return false;
}

static void refuse_cell(Resolver *resolver, const Expr *expr, const Meaning *cell) {
  const Model *model = resolver->program->model;
  const char *own = "has no `|->`";
  if (cell->kind == MEANS_RESOURCE) {
    size_t parts = cell->ins - model->resources[cell->index].fractional;
    own =
        parts == expr->index ? "has no permissions"
        : parts == 1
            ? "writes a cell `address |-> value`"
            : format("writes a cell with an address of %zu parts, as in `(a, b) |-> value`", parts);
  }
  refuse(resolver->errors, "Arity", expr->span,
         "this form of `|->` is not part of the `%s` model, which %s%s", model->name, own,
         models_hint(has_such_cell, expr));
}

static void resolve_cell(Resolver *resolver, Expr *expr) {
  expr->name = intern("Cell");
  const Meaning *cell = meaning_of(resolver->program, expr->name);
  if (!has_such_cell(resolver->program->model, expr)) {
    if (!errors_full(resolver->errors)) refuse_cell(resolver, expr, cell);
    return;
  }
  expr->index += expr->natural;
  expr->natural = false;
  resolve_resource(resolver, expr, cell->index);
}

static ExprKind kind_of_use(const Meaning *meaning) {
  if (meaning->kind == MEANS_BUILT_IN) return (ExprKind)meaning->index;
  if (meaning->kind == MEANS_ACTION) return EXPR_ACTION;
  if (meaning->decl->kind == DECL_PREDICATE) return EXPR_PREDICATE;
  return meaning->decl->kind == DECL_PURE ? EXPR_PURE_CALL : EXPR_CALL;
}

static bool is_of_sets(ExprKind kind) { return kind >= EXPR_SET && kind <= EXPR_KEYS; }

static void become(Resolver *resolver, Expr *expr, const Meaning *meaning) {
  expr->kind = kind_of_use(meaning);
  expr->index = meaning->kind == MEANS_ACTION ? meaning->index : 0;
  expr->decl = meaning->decl;
  if (is_of_sets(expr->kind)) source_note_sets(expr->span.source);
  if (meaning->decl) list_use(resolver, meaning->decl);
}

// Why this use may not stand here, or NULL.
static const char *misuse(const Resolver *resolver, const Meaning *meaning) {
  ExprKind kind = kind_of_use(meaning);
  if (meaning->decl && meaning->decl->kind == DECL_LEMMA) return "is used by `apply`";
  // A binding is checked with no program, so it has no sources.
  if (resolver->place == PLACE_INPUT && is_of_sets(kind) && resolver->program->sources.count &&
      !program_has_sets(resolver->program))
    return "a program has sets and maps only if it names `Set`, `Map` or one of their functions";
  if (resolver->place == PLACE_INPUT)
    return meaning->kind == MEANS_BUILT_IN && !is_effect(kind) ? NULL
                                                               : "an input is made of constants";
  if (resolver->place == PLACE_CODE)
    return kind == EXPR_PURE_CALL ? "may stand in annotations only, not in code" : NULL;
  if (!is_effect(kind)) return NULL;
  return format("code may not stand in an annotation%s%s",
                resolver->place == PLACE_GHOST ? " or a ghost statement" : "",
                kind == EXPR_CALL     ? "; a `pure` function may"
                : kind == EXPR_ACTION ? "; name the contents of memory with `|->`"
                                      : "");
}

// The call gets the built-in function, though the program has a declaration that would fit.
static void warn_of_namesake(Resolver *resolver, const Expr *call) {
  const Meaning *declared = meaning_of(resolver->program, call->name);
  const Decl *decl = declared->decl;
  if (!decl || declared->outs || declared->ins != call->count || misuse(resolver, declared) ||
      resolver->warnings.count >= LIMIT_ERRORS)
    return;
  const Source *home = decl->span.source;
  PUSH(&resolver->warnings,
       (Diagnostic){SEVERITY_WARNING, "BuiltInCalled", call->span,
                    format("this is the built-in `%s`, and not the one at %s:%u, which this file "
                           "does not import",
                           call->name, home->path,
                           source_position(home, decl->name_span.begin).line),
                    NULL});
}

void resolve_named(Resolver *resolver, Expr *expr) {
  if (!expr->name) {
    resolve_cell(resolver, expr);
    return;
  }
  const Meaning *meaning = meaning_at(resolver->program, expr, resolver_file(resolver, expr->span));
  if (meaning->kind == MEANS_BUILT_IN) warn_of_namesake(resolver, expr);
  size_t ins = meaning->variadic && expr->index > meaning->ins ? expr->index : meaning->ins;
  if (meaning->kind == MEANS_NOTHING)
    refuse_unknown(resolver->program, expr, resolver->errors);
  else if (meaning->kind == MEANS_RESOURCE)
    resolve_resource(resolver, expr, meaning->index);
  else if (misuse(resolver, meaning))
    refuse(resolver->errors, "Misplaced", expr->span, "`%s` is %s, and %s", expr->name,
           meaning_noun(meaning), misuse(resolver, meaning));
  else if (meaning->variadic && expr->index < ins)
    refuse(resolver->errors, "Arity", expr->span, "`%s` takes at least %s", expr->name,
           counted(ins, "argument"));
  else if (has_shape(resolver, expr, ins, meaning->outs))
    become(resolver, expr, meaning);
}

void resolve_declared(Resolver *resolver, Expr *expr, DeclKind kind) {
  const Meaning *meaning = meaning_of(resolver->program, expr->name);
  const Decl *decl = meaning->decl;
  if (meaning->kind == MEANS_NOTHING) {
    refuse_unknown(resolver->program, expr, resolver->errors);
  } else if (!decl || (decl->kind == DECL_EXTERN ? DECL_FUNCTION : decl->kind) != kind) {
    Meaning wanted = {.kind = MEANS_DECL, .decl = &(Decl){.kind = kind}};
    refuse(resolver->errors, "Misplaced", expr->span, "`%s` is %s, but %s is needed here",
           expr->name, meaning_noun(meaning), meaning_noun(&wanted));
  } else if (meaning->outs && expr->count > expr->index) {
    refuse(resolver->errors, "Arity", expr->span,
           "here `%s` takes its in-arguments alone: leave out the `;` and what follows",
           expr->name);
  } else if (has_shape(resolver, expr, meaning->ins, 0)) {
    become(resolver, expr, meaning);
  }
}

// Whether the expression is a literal or a choice of literals. If so, `names` has the Strs.
static bool spells_names(const Expr *expr, Table *names) {
  if (expr->kind == EXPR_CONDITIONAL)
    return spells_names(expr->args[1], names) && spells_names(expr->args[2], names);
  if (expr->kind == EXPR_LITERAL && expr->value.type == TYPE_STR)
    table_put(names, (uintptr_t)expr->value.string, expr);
  return expr->kind == EXPR_LITERAL;
}

static Callee callee_of(const Expr *dispatch, const Decl *function) {
  Expr *name = expr_literal(dispatch->args[0]->span, value_str(function->name));
  name->owner = dispatch->owner;
  name->id = dispatch->id;
  return (Callee){name, BOX(Expr, EXPR_CALL, dispatch->id, dispatch->span, dispatch->owner,
                            .has_call = true, .name = function->name, .decl = function,
                            .args = dispatch->args + 1, .count = dispatch->count - 1)};
}

// A name that is not spelt out may come from outside, and so be that of any function.
void resolve_callees(Resolver *resolver, Expr *dispatch) {
  Table names = {0};
  bool spelt = spells_names(dispatch->args[0], &names);
  Callees *callees = NEW(Callees);
  dispatch->callees = callees;
  EACH (entry, resolver->program->decls) {
    const Decl *decl = *entry;
    if ((decl->kind != DECL_FUNCTION && decl->kind != DECL_EXTERN) ||
        decl->arity + 1 != dispatch->count || (spelt && !table_get(&names, (uintptr_t)decl->name)))
      continue;
    if (!resolver_make(resolver, 2, dispatch->span)) return;
    PUSH(&callees->all, callee_of(dispatch, decl));
    list_use(resolver, decl);
  }
}
