#include "lsp/answers/view.h"

#include "base/region.h"
#include "syntax/parsing/decode.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static bool continues_name(char byte) { return isalnum((unsigned char)byte) || byte == '_'; }

// The first byte of a piece that is no blank and no comment; or 0.
static char mark_of(const char *at, const char *end, char last) {
  if (isspace((unsigned char)*at) || (*at == '/' && end - at > 1)) return 0;
  if (*at == '.' && (at[1] == '.' || last == '.')) return ':';
  return *at;
}

static Tokens tokens_between(const Source *source, uint32_t from, uint32_t to) {
  Tokens tokens = {0};
  char before = 0, last = 0;
  for (const char *at = source->text + from, *end; at < source->text + to; at = end) {
    end = skip_piece(at);
    char mark = mark_of(at, end, last);
    last = *at;
    if (!mark) continue;
    if (tokens.count && !tokens.items[tokens.count - 1].after)
      tokens.items[tokens.count - 1].after = mark;
    if (*at == '#' || continues_name(*at)) {
      while (continues_name(*end)) end++;
      Span span = {source, (uint32_t)(at - source->text), (uint32_t)(end - source->text)};
      if (!isdigit((unsigned char)*at))
        PUSH(&tokens, (Token){span, intern_bytes(at, (size_t)(end - at)), before, 0});
    }
    before = mark;
  }
  return tokens;
}

Tokens view_tokens(View *view, const Source *source) {
  const Tokens *known = table_get(&view->tokens, (uintptr_t)source);
  if (known) return *known;
  Tokens tokens = tokens_between(source, 0, source->length);
  table_put(&view->tokens, (uintptr_t)source, duplicate(&tokens, sizeof tokens));
  return tokens;
}

const Token *token_at(Tokens tokens, uint32_t offset) {
  EACH (token, tokens)
    if (token->span.begin <= offset && offset <= token->span.end) return token;
  return NULL;
}

bool span_holds(Span span, Span inner) {
  return span.source == inner.source && span.begin <= inner.begin && inner.end <= span.end;
}

static const Item *add_item(View *view, Item item) {
  const Item *added = duplicate(&item, sizeof item);
  PUSH(&view->items, added);
  return added;
}

static void add_struct(View *view, const Struct *record) {
  const Item *item = add_item(
      view, (Item){ITEM_STRUCT, record->name, record->span, .name_span = record->name_span});
  Tokens fields = tokens_between(record->span.source, record->name_span.end, record->span.end);
  EACH (field, fields)
    add_item(view, (Item){ITEM_FIELD, field->text, field->span, field->span, .record = item});
}

static int by_place(const void *a, const void *b) {
  Span first = (*(const Item *const *)a)->span, second = (*(const Item *const *)b)->span;
  if (first.source != second.source) return strcmp(first.source->path, second.source->path);
  return (first.begin > second.begin) - (first.begin < second.begin);
}

bool view_open(View *view, const Workspace *workspace, const char *path) {
  *view = (View){.draft = workspace_load(workspace, path, NEW(Diagnostics))};
  const Program *program = view->draft.program;
  if (!program->sources.count) return false;
  view->source = program->sources.items[0];
  EACH (each, program->decls) {
    const Decl *decl = *each;
    add_item(view, (Item){ITEM_DECL, decl->name, decl->span, decl->name_span, .decl = decl});
  }
  EACH (each, program->constants)
    add_item(view,
             (Item){ITEM_CONSTANT, (*each)->name, (*each)->span, .name_span = (*each)->name_span});
  EACH (record, program->structs) add_struct(view, *record);
  if (view->items.count)
    qsort((void *)view->items.items, view->items.count, sizeof(const Item *), by_place);
  return true;
}

const Item *item_around(const View *view, Span span) {
  EACH (item, view->items)
    if (span_holds((*item)->span, span)) return *item;
  return NULL;
}

Span item_header(const Item *item) {
  const Decl *decl = item->decl;
  Span span = item->record ? item->record->span : item->span;
  if (!decl || (decl->kind != DECL_FUNCTION && decl->kind != DECL_LEMMA)) return span;
  const char *text = span.source->text, *at = text + decl->name_span.end;
  while (at < text + span.end && *at != ')') at = skip_piece(at);
  uint32_t end = (uint32_t)(at - text) + 1;
  if (decl->specs.count && decl->specs.items[decl->specs.count - 1].span.end > end)
    end = decl->specs.items[decl->specs.count - 1].span.end;
  if (decl->decreases && decl->decreases->span.end > end) end = decl->decreases->span.end;
  if (end < span.end) span.end = end;
  return span;
}
