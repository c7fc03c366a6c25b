#include "induction/cases.h"

#include "base/region.h"
#include "base/tuning.h"
#include "syntax/load.h"

#include <ctype.h>
#include <string.h>

static Cases with_conjunct(Cases cases, Conjunct conjunct) {
  Cases longer = {0};
  EACH (each, cases) {
    Case copy = {0};
    EACH (old, each->conjuncts) PUSH(&copy.conjuncts, *old);
    PUSH(&copy.conjuncts, conjunct);
    PUSH(&longer, copy);
  }
  return longer;
}

static void add_cases(Cases *all, Cases more) {
  EACH (each, more) PUSH(all, *each);
}

// A record or a shorthand may stand for several conjuncts, which all have its text.
static bool has_same_text(const Expr *a, const Expr *b) {
  return a->span.begin == b->span.begin && a->span.end == b->span.end;
}

// Each of `cases` with each case of the assertion. It gives up once there are too many.
static Cases conjoin(Cases cases, const Expr *expr) {
  if (cases.count > SHAPE_CASES || expr->kind == EXPR_EMP) return cases;
  Cases all = {0};
  if (expr->kind == EXPR_STAR || expr->kind == EXPR_EXISTS ||
      (expr->kind == EXPR_AND && !has_same_text(expr, expr->args[0]))) {
    for (size_t i = 0; i < expr->count; i++)
      if (!i || !has_same_text(expr->args[i - 1], expr->args[i]))
        cases = conjoin(cases, expr->args[i]);
    return cases;
  }
  if (expr->kind == EXPR_CASES) {
    for (size_t i = 0; i < expr->count; i++) add_cases(&all, conjoin(cases, expr->args[i]));
    return all;
  }
  if (!expr->spatial || (expr->kind != EXPR_CONDITIONAL && expr->kind != EXPR_IMPLIES))
    return with_conjunct(cases, (Conjunct){expr, false});
  add_cases(&all, conjoin(conjoin(cases, expr->args[0]), expr->args[1]));
  Cases otherwise = with_conjunct(cases, (Conjunct){expr->args[0], true});
  add_cases(&all, expr->kind == EXPR_IMPLIES ? otherwise : conjoin(otherwise, expr->args[2]));
  return all;
}

Cases cases_of(const Decl *definition) {
  return conjoin((Cases){NEW(Case), 1, 1}, definition->definition.expr);
}

const char *unused_decl_name(const Program *program, const char *hint) {
  while (program_find(program, hint)) hint = format("%s_", hint);
  return hint;
}

const char **variable_names(const Decl *definition) {
  return duplicate(definition->slot_names.items, definition->slot_names.count * sizeof(Symbol));
}

const char *phrases_joined(Phrases phrases, const char *separator) {
  Text text = {0};
  EACH (each, phrases) text_printf(&text, "%s%s", each == phrases.items ? "" : separator, *each);
  return text_string(&text);
}

static const char *applied_text(const Decl *predicate, const char *const *args, size_t count) {
  Text text = {0};
  text_printf(&text, "%s(", predicate->name);
  for (size_t i = 0; i < count; i++)
    text_printf(&text, "%s%s", !i ? "" : i == predicate->ins ? "; " : ", ", args[i]);
  text_add(&text, ")");
  return text_string(&text);
}

const char *instance_text(const Decl *predicate, const char *const *args) {
  return applied_text(predicate, args, predicate->arity);
}

const char *instance_ins_text(const Decl *predicate, const char *const *args) {
  return applied_text(predicate, args, predicate->ins);
}

static bool is_word(char c) { return isalnum((unsigned char)c) || c == '_' || c == '#'; }

// The length of the word, the string or the other character at the start of the text.
static size_t token_length(const char *text) {
  size_t length = 1;
  if (*text == '"') {
    while (text[length] && text[length] != '"') length += text[length] == '\\' ? 2 : 1;
    return length + (text[length] != '\0');
  }
  while (is_word(*text) && is_word(text[length])) length++;
  return length;
}

// The slot of the `_` at this offset of the source; past the last if there is none.
static size_t wildcard_slot(const Decl *owner, size_t offset) {
  EACH (each, owner->exprs)
    if ((*each)->kind == EXPR_LOGICAL && (*each)->span.begin == offset) return (*each)->slot;
  return owner->slot_names.count;
}

const char *renamed_text(const Expr *expr, const char *const *names) {
  const Decl *owner = expr->owner;
  Text text = {0};
  char before = ' ';
  const char *start = span_text(expr->span);
  for (const char *at = start; *at; before = at[-1]) {
    size_t length = token_length(at), slot = 0, slots = owner->slot_names.count;
    while (slot < slots && (strncmp(owner->slot_names.items[slot], at, length) != 0 ||
                            owner->slot_names.items[slot][length]))
      slot++;
    if (length == 1 && *at == '_' && slot == slots)
      slot = wildcard_slot(owner, expr->span.begin + (size_t)(at - start));
    bool member = before == '.' && text.length > 1 && text.bytes[text.length - 2] != '.';
    if (slot < slots && at[length] != '(' && !member)
      text_add(&text, names[slot]);
    else
      text_add_bytes(&text, at, length);
    at += length;
  }
  return text_string(&text);
}

const char *conjunct_text(Conjunct conjunct, const char *const *names) {
  const char *text = renamed_text(conjunct.expr, names);
  return conjunct.negated ? format("!(%s)", text) : text;
}

// The members of a group that are being written out, innermost first.
typedef struct Inlining {
  const Decl *member;
  const struct Inlining *outer;
  size_t *copies; // so far, which numbers their variables
} Inlining;

static bool is_inlined(const Inlining *inlining, const Expr *expr) {
  if (expr->kind != EXPR_PREDICATE || expr->decl->group != inlining->member->group ||
      *inlining->copies > SHAPE_CASES)
    return false;
  for (; inlining; inlining = inlining->outer)
    if (inlining->member == expr->decl) return false;
  return true;
}

static const char **names_at(const Expr *instance, const char *const *outer, size_t copy) {
  const char **names = variable_names(instance->decl);
  for (size_t i = instance->count; i < instance->decl->slot_names.count; i++)
    if (*names[i] == '#') names[i] = format("%s__%zu", names[i], copy);
  for (size_t i = 0; i < instance->count; i++)
    names[i] =
        format(instance->args[i]->count ? "(%s)" : "%s", renamed_text(instance->args[i], outer));
  return names;
}

static const char *inlined_text(const Inlining *inlining, const char *const *names) {
  Cases cases = cases_of(inlining->member);
  Phrases texts = {0};
  EACH (each, cases) {
    Phrases parts = {0};
    EACH (conjunct, each->conjuncts) {
      const Expr *expr = conjunct->expr;
      if (!is_inlined(inlining, expr)) {
        PUSH(&parts, conjunct_text(*conjunct, names));
        continue;
      }
      Inlining inner = {expr->decl, inlining, inlining->copies};
      const char **inner_names = names_at(expr, names, ++*inlining->copies);
      PUSH(&parts, format("(%s)", inlined_text(&inner, inner_names)));
    }
    PUSH(&texts, parts.count ? phrases_joined(parts, " ** ") : "emp");
  }
  return phrases_joined(texts, " \\/ ");
}

const Decl *direct_definition(const Program *program, const Decl *predicate) {
  if (predicate->group->members.count == 1) return predicate;
  const char **names = variable_names(predicate);
  Decl head = *predicate;
  head.name = intern(unused_decl_name(program, predicate->name));
  const char *body = inlined_text(&(Inlining){predicate, NULL, &(size_t){0}}, names);
  return definition_from_text(program, format("pred %s { %s }", instance_text(&head, names), body));
}
