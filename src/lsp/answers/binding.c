#include "lsp/answers/binding.h"

#include "syntax/parsing/parse.h"

#include <string.h>

#define NO_SLOT UINT32_MAX

bool is_keyword(Symbol word) {
  Words keywords = grammar_keywords();
  EACH (keyword, keywords)
    if (strcmp(*keyword, word) == 0) return true;
  return false;
}

static Referent refers_to(const Item *item) {
  return item ? (Referent){item, item->name_span} : (Referent){0};
}

// A file's own declarations hide those that it imports. A field must be of the struct `of`, unless
// that is NULL.
static const Item *item_named(const View *view, const Token *token, ItemKind kind, Symbol of) {
  const Item *found = NULL;
  EACH (each, view->items) {
    const Item *item = *each;
    if (item->kind != kind || item->name != token->text || (of && item->record->name != of))
      continue;
    if (item->span.source == token->span.source) return item;
    if (!found) found = item;
  }
  return found;
}

// `p.next`, or either name of `p.Node.next`.
static const Item *member_named(const View *view, Tokens tokens, const Token *token) {
  const Item *item = NULL;
  if (token > tokens.items && token[-1].before == '.' && token[-1].after == '.')
    item = item_named(view, token, ITEM_FIELD, token[-1].text);
  if (!item && token->after == '.') item = item_named(view, token, ITEM_STRUCT, NULL);
  return item ? item : item_named(view, token, ITEM_FIELD, NULL);
}

// The resolved expression that starts with the token, and has its name; or NULL.
static const Expr *expr_at(const Decl *decl, const Token *token) {
  for (size_t i = 0; decl && i < decl->exprs.count; i++) {
    const Expr *expr = decl->exprs.items[i];
    if (expr->span.begin == token->span.begin && expr->name == token->text) return expr;
  }
  return NULL;
}

// A declaration does not hide a built-in function from the files that it imports.
static const Item *callee_named(const View *view, const Decl *caller, const Token *token) {
  const Expr *call = expr_at(caller, token);
  const Item *record = item_named(view, token, ITEM_STRUCT, NULL);
  if (call && call->kind != EXPR_NAMED && !call->decl) return record;
  const Item *item = item_named(view, token, ITEM_DECL, NULL);
  return item ? item : record;
}

// The tokens of the declaration after its name.
static Tokens tokens_of(const Decl *decl, Tokens all, const Token *inside) {
  const Token *begin = inside, *end = inside;
  while (begin > all.items && begin[-1].span.begin >= decl->name_span.end) begin--;
  while (end < all.items + all.count && end->span.end <= decl->span.end) end++;
  return (Tokens){(Token *)begin, (size_t)(end - begin), 0};
}

// A binder has no expression of its own, and is the variable that is named next.
static Slot logical_slot(const Decl *decl, Tokens tokens, const Token *token) {
  for (const Token *next = token; next < tokens.items + tokens.count; next++) {
    const Expr *expr = next->text == token->text ? expr_at(decl, next) : NULL;
    if (expr && expr->kind == EXPR_LOGICAL) return expr->slot;
  }
  return NO_SLOT;
}

static bool clause_holds(const Assertion *clause, const Token *token) {
  return clause->expr && span_holds(clause->expr->span, token->span);
}

// Each specification is a scope of its own, and only its `requires` reaches beyond itself.
static bool is_in_scope(const Decl *decl, const Token *first, const Token *use) {
  const Spec *own = NULL, *used = NULL;
  EACH (spec, decl->specs) {
    if (span_holds(spec->span, first->span)) own = spec;
    if (span_holds(spec->span, use->span)) used = spec;
  }
  if (!own || (used && used != own)) return !own;
  if (clause_holds(&own->requires, first)) return true;
  return used && !clause_holds(&own->requires, use) &&
         clause_holds(&own->ensures, first) == clause_holds(&own->ensures, use);
}

static Span logical_definition(const Decl *decl, Tokens tokens, const Token *use) {
  Slot slot = logical_slot(decl, tokens, use);
  EACH (token, tokens)
    if (token->text == use->text && is_in_scope(decl, token, use) &&
        logical_slot(decl, tokens, token) == slot)
      return token->span;
  return use->span;
}

static bool may_be_variable(const Token *token) {
  return token->before != '.' && token->after != '(';
}

static Span first_named(Tokens tokens, Symbol name, Span within) {
  EACH (token, tokens)
    if (token->text == name && may_be_variable(token) && span_holds(within, token->span))
      return token->span;
  return (Span){0};
}

// No place if the declaration has no such variable.
static Span variable_definition(const Decl *decl, Tokens tokens, Symbol name) {
  for (Slot slot = 0; slot < decl->arity; slot++)
    if (decl->slot_names.items[slot] == name) return first_named(tokens, name, decl->span);
  EACH (each, decl->stmts) {
    const Stmt *stmt = *each;
    if (stmt->kind == STMT_WHILE) continue; // its targets are its body's
    EACH (target, stmt->targets)
      if (decl->slot_names.items[*target] == name) return first_named(tokens, name, stmt->span);
  }
  return (Span){0};
}

static Referent plain_name(const View *view, const Decl *decl, Tokens tokens, const Token *token) {
  const Item *constant = item_named(view, token, ITEM_CONSTANT, NULL);
  bool resolved = decl && decl->slot_names.count;
  Span variable = {0};
  if (resolved)
    variable = variable_definition(decl, tokens, token->text);
  else if (decl && !constant && !is_keyword(token->text))
    variable = first_named(tokens, token->text, decl->span);
  return variable.source ? (Referent){NULL, variable} : refers_to(constant);
}

Referent referent_of(View *view, const Token *token) {
  EACH (item, view->items)
    if (span_holds((*item)->name_span, token->span)) return refers_to(*item);
  Tokens all = view_tokens(view, token->span.source);
  const Item *around = item_around(view, token->span);
  const Decl *decl = around ? around->decl : NULL;
  if (token->before == '.') return refers_to(member_named(view, all, token));
  if (token->after == '(' && *token->text != '#') return refers_to(callee_named(view, decl, token));
  if (!around || token->span.begin < around->name_span.begin) return (Referent){0};
  Tokens own = decl ? tokens_of(decl, all, token) : all;
  if (*token->text != '#') return plain_name(view, decl, own, token);
  return (Referent){NULL, decl ? logical_definition(decl, own, token) : (Span){0}};
}
