// Variables, binders, and the places where each form of expression may stand.
#include "base/region.h"
#include "syntax/load.h"
#include "syntax/parsing/habits.h"
#include "syntax/resolution/doubts.h"
#include "syntax/resolution/expand.h"

#include <string.h>

// What a name means as a variable, if `owner` is the declaration being resolved.
struct Variable {
  const Decl *owner;
  Slot slot;
};

static void resolve(Resolver *resolver, Expr *expr, bool asserted);

Slot decl_add_slot(Decl *decl, Symbol name) {
  PUSH(&decl->slot_names, name);
  return (Slot)(decl->slot_names.count - 1);
}

void decl_add_expr(Decl *decl, Expr *expr) {
  expr->owner = decl;
  expr->id = (uint32_t)decl->exprs.count;
  PUSH(&decl->exprs, expr);
}

static Variable *variable_named(Resolver *resolver, Symbol name) {
  Variable *variable = (Variable *)table_get(&resolver->variables, (uintptr_t)name);
  if (!variable) table_put(&resolver->variables, (uintptr_t)name, variable = NEW(Variable));
  return variable;
}

Slot declare_variable(Resolver *resolver, Symbol name) {
  Variable *variable = variable_named(resolver, name);
  if (variable->owner != resolver->decl)
    *variable = (Variable){resolver->decl, decl_add_slot(resolver->decl, name)};
  return variable->slot;
}

// Gives the name a new slot, and returns what it meant before.
static Variable shadow(Resolver *resolver, Symbol name) {
  Variable *variable = variable_named(resolver, name), before = *variable;
  *variable = (Variable){resolver->decl, decl_add_slot(resolver->decl, name)};
  return before;
}

void swap_binder(Resolver *resolver, const Expr *binder, Variable **other) {
  Variable *variable = variable_named(resolver, binder->name), before = *variable;
  *variable = *other ? **other : (Variable){resolver->decl, binder->slot};
  *other = duplicate(&before, sizeof before);
}

bool resolver_descend(Resolver *resolver, Span span) {
  if (resolver->height < LIMIT_TREE_HEIGHT) {
    resolver->height++;
    return true;
  }
  if (!resolver->too_tall) refuse(resolver->errors, "Limit", span, "%s", too_tall());
  resolver->too_tall = true;
  return false;
}

bool resolver_make(Resolver *resolver, size_t count, Span span) {
  if (resolver->made > LIMIT_TREE_NODES) return false;
  resolver->made += count;
  if (resolver->made <= LIMIT_TREE_NODES) return true;
  refuse(resolver->errors, "Limit", span,
         "the program is too large: its constants, its chains and its uses of `call` stand for "
         "more than %u expressions",
         LIMIT_TREE_NODES);
  return false;
}

// An option is read as if it stood in the first file, and a conjectured lemma in its predicate's.
const Source *resolver_file(const Resolver *resolver, Span span) {
  const Program *program = resolver->program;
  EACH (source, program->sources)
    if (*source == span.source) return span.source;
  Decls uses = resolver->decl->contract_uses;
  if (uses.count) return uses.items[0]->span.source;
  return program->sources.count ? program->sources.items[0] : span.source;
}

static bool in_specification(const Resolver *resolver) { return resolver->place >= PLACE_REQUIRES; }

// Refuses `what` outside annotations.
static bool in_annotation(Resolver *resolver, const Expr *expr, const char *what) {
  if (resolver->place > PLACE_INPUT) return true;
  refuse(resolver->errors, "Misplaced", expr->span,
         "%s `%s` may stand in annotations only, not in %s", what,
         expr->name ? expr->name : excerpt(expr->span),
         resolver->place == PLACE_CODE ? "code" : "an input");
  return false;
}

// The name that an unknown variable most likely stands for, or NULL.
static const char *variable_meant(Resolver *resolver, Symbol name) {
  const Decl *decl = resolver->decl;
  Symbol logical = intern(format("#%s", name));
  if (resolver->place != PLACE_CODE && variable_named(resolver, logical)->owner == decl)
    return logical;
  Words candidates = {0};
  for (Slot slot = 0; slot < decl->slot_names.count; slot++) {
    bool visible = slot == decl->result_slot ? resolver->place == PLACE_ENSURES
                                             : slot < decl->arity || !in_specification(resolver);
    if (visible && *decl->slot_names.items[slot] != '#')
      PUSH(&candidates, decl->slot_names.items[slot]);
  }
  EACH (constant, resolver->program->constants) PUSH(&candidates, (*constant)->name);
  static const char *const constants[] = {"null", "true", "false"};
  for (size_t i = 0; i < COUNT_OF(constants); i++) PUSH(&candidates, constants[i]);
  if (among(name, " NULL nullptr nil None ")) return "null";
  return nearest_word(name, candidates.items, candidates.count);
}

static const char *variable_hint(const Resolver *resolver, Symbol name) {
  const Meaning *meaning = meaning_of(resolver->program, name);
  if (meaning->kind != MEANS_NOTHING)
    return format("; `%s` is %s, and is written `%s(...)`", name, meaning_noun(meaning), name);
  if (resolver->place == PLACE_ENSURES && strcmp(name, "result") == 0)
    return "; the result is `ret`";
  return resolver->place > PLACE_INPUT ? format("; a logical variable is written `#%s`", name) : "";
}

static void refuse_variable(Resolver *resolver, const Expr *expr) {
  if (errors_full(resolver->errors)) return;
  const Decl *decl = resolver->decl;
  const char *why = resolver->place == PLACE_INPUT ? "an input is made of constants"
                    : decl->kind == DECL_FUNCTION && !in_specification(resolver)
                        ? format("`%s` has no such parameter, and never assigns it", decl->name)
                        : format("`%s` has no such parameter", decl->name);
  const char *meant = variable_meant(resolver, expr->name);
  refuse(resolver->errors, "UnknownName", expr->span, "unknown variable `%s`: %s%s", expr->name,
         why, meant ? format("; did you mean `%s`?", meant) : variable_hint(resolver, expr->name));
  if (meant) offer_fix(resolver->errors, expr->span, replacement(expr->span, meant));
}

// Whether it is a `_` that names no variable in scope.
static bool is_wildcard(Resolver *resolver, const Expr *expr) {
  if (!resolver->in_assertion || resolver->place == PLACE_INPUT || strcmp(expr->name, "_") != 0)
    return false;
  const Variable *variable = variable_named(resolver, expr->name);
  return variable->owner != resolver->decl ||
         (variable->slot >= resolver->decl->arity && in_specification(resolver));
}

// Each has a name of its own, by which a witness can bind it.
static void resolve_wildcard(Resolver *resolver, Expr *expr) {
  expr->kind = EXPR_LOGICAL;
  expr->slot =
      decl_add_slot(resolver->decl, intern(format("#_%zu", resolver->decl->slot_names.count)));
}

static void resolve_logical(Resolver *resolver, Expr *expr) {
  if (!in_annotation(resolver, expr, "the logical variable")) return;
  expr->slot = declare_variable(resolver, expr->name);
  if (strcmp(expr->name, "#_") != 0) return;
  if (!resolver->first_blank || resolver->first_blank->slot != expr->slot)
    resolver->first_blank = expr;
  else if (resolver->warnings.count < LIMIT_ERRORS)
    PUSH(&resolver->warnings,
         (Diagnostic){SEVERITY_WARNING, "RepeatedBlank", expr->span,
                      "this is the same variable as the `#_` before it; for any value, write `_`",
                      quick_fix(expr->span, "_", "Write `_`")});
}

static void resolve_variable(Resolver *resolver, Expr *expr) {
  const Variable *variable = variable_named(resolver, expr->name);
  if (variable->owner != resolver->decl)
    refuse_variable(resolver, expr);
  else if (variable->slot >= resolver->decl->arity && in_specification(resolver))
    refuse(resolver->errors, "Misplaced", expr->span,
           "`%s` is a local variable, and a specification sees only the parameters", expr->name);
  else
    expr->slot = variable->slot;
}

static void resolve_result(Resolver *resolver, Expr *expr) {
  bool is_error = *expr->name == 'e';
  expr->slot = resolver->decl->result_slot;
  if (resolver->place != (is_error ? PLACE_FAILS : PLACE_ENSURES))
    refuse(resolver->errors, "Misplaced", expr->span, "`%s` is the %s, and may stand only in `%s`",
           expr->name, is_error ? "error value" : "result", is_error ? "fails" : "ensures");
  else if (resolver->decl->kind == DECL_LEMMA && !is_error)
    refuse(resolver->errors, "Misplaced", expr->span, "a lemma has no result, so no `ret`");
}

// In a specification a parameter means its value at entry already.
static void resolve_old(Resolver *resolver, Expr *expr) {
  Expr *operand = expr->args[0];
  expr->count = 0;
  if (!in_annotation(resolver, expr, "the form")) return;
  if (resolver->place == PLACE_DEFINITION) {
    refuse(resolver->errors, "Misplaced", expr->span,
           "`old` has no meaning in the body of a predicate or a pure function");
    return;
  }
  if (operand->kind == EXPR_VARIABLE) resolve_variable(resolver, operand);
  if (operand->kind != EXPR_VARIABLE || operand->slot > resolver->decl->arity)
    refuse(resolver->errors, "Misplaced", operand->span,
           "`old` takes a parameter, and `%s` is none", excerpt(operand->span));
  expr->name = operand->name;
  expr->slot = operand->slot;
  if (in_specification(resolver)) expr->kind = EXPR_VARIABLE;
}

static void resolve_quantifier(Resolver *resolver, Expr *expr) {
  for (size_t i = 0; i + 1 < expr->count; i++) resolve(resolver, expr->args[i], false);
  Variable before = shadow(resolver, expr->name);
  expr->slot = declare_variable(resolver, expr->name);
  resolve(resolver, binder_body(expr), expr->kind == EXPR_EACH);
  *variable_named(resolver, expr->name) = before;
}

static void resolve_exists(Resolver *resolver, Expr *expr) {
  size_t count = expr->count - 1, first_slot = resolver->decl->slot_names.count;
  Expr **binders = expr->args;
  Variable *before = NEW_ARRAY(Variable, count);
  for (size_t i = 0; i < count; i++) {
    before[i] = shadow(resolver, binders[i]->name);
    if (before[i].owner == resolver->decl && before[i].slot >= first_slot)
      refuse(resolver->errors, "Duplicate", binders[i]->span, "duplicate variable `%s`",
             binders[i]->name);
  }
  expr->slot = (Slot)first_slot;
  expr->index = count;
  expr->args += count;
  expr->count = 1;
  resolve(resolver, expr->args[0], true);
  while (count--) *variable_named(resolver, binders[count]->name) = before[count];
}

static bool is_assertion_form(ExprKind kind) { return kind >= EXPR_EMP && kind < EXPR_NAMED; }

static void refuse_assertion(Resolver *resolver, const Expr *expr) {
  const char *hint = expr->kind == EXPR_STAR         ? "; between Booleans, write `&&`"
                     : expr->kind == EXPR_CASES      ? "; between Booleans, write `||`"
                     : resolver->place > PLACE_INPUT ? "; assertions are joined by `**` and `\\/`"
                                                     : "";
  const char *statement = resolver->place == PLACE_CODE ? "; `check` proves one there" : "";
  refuse(resolver->errors, "Misplaced", expr->span, "`%s` is an assertion, and %s%s",
         excerpt(expr->span),
         resolver->place == PLACE_CODE ? "may stand in annotations only, not in code"
                                       : "a value is needed here",
         *hint ? hint : statement);
}

// A record may stand for several conjuncts.
static void flatten_star(Expr *star) {
  Exprs conjuncts = {0};
  for (size_t i = 0; i < star->count; i++) {
    Expr *part = star->args[i];
    for (size_t j = 0; part->kind == EXPR_STAR && j < part->count; j++)
      PUSH(&conjuncts, part->args[j]);
    if (part->kind != EXPR_STAR) PUSH(&conjuncts, part);
  }
  star->args = conjuncts.items;
  star->count = conjuncts.count;
}

// Of an expression that is not yet resolved.
static bool is_written_assertion(const Resolver *resolver, const Expr *expr) {
  if (expr->kind != EXPR_NAMED) return is_assertion_form(expr->kind);
  if (!expr->name) return true;
  const Meaning *meaning = meaning_of(resolver->program, expr->name);
  return meaning->kind == MEANS_RESOURCE ||
         (meaning->decl && meaning->decl->kind == DECL_PREDICATE);
}

// Refuses an operator on values that stands for one on assertions. False if it is no such one.
static bool refuse_connective(Resolver *resolver, const Expr *expr) {
  const char *sign = expr->kind == EXPR_OR    ? "||"
                     : expr->kind == EXPR_AND ? "&&"
                     : expr->kind == EXPR_MUL ? "*"
                                              : NULL;
  Span at = sign ? sign_of(expr, sign) : (Span){0};
  if (!at.source || !(is_written_assertion(resolver, expr->args[0]) ||
                      is_written_assertion(resolver, expr->args[1])))
    return false;
  const char *meant = expr->kind == EXPR_OR ? "\\/" : "**";
  refuse(resolver->errors, "Misplaced", at, "`%s` takes values; between assertions, write `%s`",
         sign, meant);
  offer_fix(resolver->errors, at, replacement(at, meant));
  return true;
}

static void resolve_operands(Resolver *resolver, Expr *expr, bool asserted) {
  bool joins = expr->kind == EXPR_STAR || expr->kind == EXPR_CASES ||
               (asserted && refuse_connective(resolver, expr));
  bool selects = asserted && (expr->kind == EXPR_IMPLIES || expr->kind == EXPR_CONDITIONAL);
  for (size_t i = 0; i < expr->count; i++)
    resolve(resolver, expr->args[i], joins || (selects && i > 0));
  if (expr->kind == EXPR_STAR && resolver->program->structs.count) flatten_star(expr);
}

static void resolve_form(Resolver *resolver, Expr *expr, bool asserted) {
  switch (expr->kind) {
  case EXPR_VARIABLE:
    (is_wildcard(resolver, expr) ? resolve_wildcard : resolve_variable)(resolver, expr);
    break;
  case EXPR_CHAIN: expand_chain(resolver, expr); break;
  case EXPR_SUFFIX: expand_suffix(resolver, expr); break;
  case EXPR_FIELD: expand_field(resolver, expr); break;
  case EXPR_FIELD_WRITE: expand_field_write(resolver, expr); break;
  case EXPR_NEW: expand_new(resolver, expr); break;
  case EXPR_RESULT: resolve_result(resolver, expr); break;
  case EXPR_OLD: resolve_old(resolver, expr); break;
  case EXPR_EXISTS: resolve_exists(resolver, expr); break;
  case EXPR_LOGICAL: resolve_logical(resolver, expr); break;
  case EXPR_FORALL:
  case EXPR_EXISTS_IN:
  case EXPR_EACH:
    if (in_annotation(resolver, expr, "the quantifier over")) resolve_quantifier(resolver, expr);
    break;
  default: resolve_operands(resolver, expr, asserted);
  }
}

void summarise(Expr *expr) {
  expr->has_call = is_effect(expr->kind);
  expr->spatial =
      is_assertion_form(expr->kind) && expr->kind != EXPR_EMP && expr->kind != EXPR_STAR;
  for (size_t i = 0; i < expr->count; i++) {
    expr->has_call |= expr->args[i]->has_call;
    expr->spatial |= expr->args[i]->spatial;
  }
}

static void resolve_meaning(Resolver *resolver, Expr *expr, bool asserted) {
  if (expr->kind == EXPR_NAMED) resolve_named(resolver, expr);
  if (is_assertion_form(expr->kind) && !asserted)
    refuse_assertion(resolver, expr);
  else
    resolve_form(resolver, expr, asserted);
}

static void resolve(Resolver *resolver, Expr *expr, bool asserted) {
  if (!resolver_descend(resolver, expr->span)) return;
  const Constant *constant =
      expr->kind == EXPR_VARIABLE ? constant_named(resolver->program, expr->name) : NULL;
  if (constant && variable_named(resolver, expr->name)->owner != resolver->decl)
    expand_constant(resolver, expr, constant);
  decl_add_expr(resolver->decl, expr);
  if (expr->kind != EXPR_NAMED || !expand_record_assertion(resolver, expr, asserted))
    resolve_meaning(resolver, expr, asserted);
  summarise(expr);
  if (expr->kind == EXPR_DISPATCH && !resolver->too_tall) resolve_callees(resolver, expr);
  resolver->height--;
}

void resolve_operand(Resolver *resolver, Expr *expr) { resolve(resolver, expr, false); }

void resolve_expr(Resolver *resolver, const Expr *expr, Place place) {
  resolver->place = place;
  if (expr) resolve(resolver, (Expr *)expr, false);
}

void resolve_assertion(Resolver *resolver, const Expr *expr, Place place) {
  resolver->place = place;
  resolver->in_assertion = true;
  resolve(resolver, (Expr *)expr, true);
  resolver->in_assertion = false;
}

void resolve_reference(Resolver *resolver, const Expr *expr, DeclKind kind, Place place) {
  resolver->place = place;
  resolve_declared(resolver, (Expr *)expr, kind);
  if (expr->kind != EXPR_NAMED) resolve(resolver, (Expr *)expr, true);
}
