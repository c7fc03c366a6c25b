// Definitions, references and symbols.
#include "base/paths.h"
#include "base/region.h"
#include "lsp/answers/answers.h"
#include "lsp/answers/binding.h"
#include "report/tree.h"

#include <ctype.h>
#include <string.h>

static json_t *location_of(const Workspace *workspace, Span span) {
  return shown_location(shown_source(workspace, span.source), span);
}

// The start of the file that the import at the offset names; or no place.
static Span imported_at(const View *view, uint32_t offset) {
  for (size_t i = 0; i < view->draft.import_spans.count; i++)
    if (span_holds(view->draft.import_spans.items[i], (Span){view->source, offset, offset}))
      return (Span){view->draft.program->imports.items[i].imported, 0, 0};
  return (Span){0};
}

// With no token there, the definition is that of an import.
static Referent referent_asked(const Question *question, View *view) {
  if (!view_open(view, question->workspace, question->document->path.bytes)) return (Referent){0};
  uint32_t offset = shown_offset(shown_source(question->workspace, view->source), question->point);
  const Token *token = token_at(view_tokens(view, view->source), offset);
  return token ? referent_of(view, token) : (Referent){NULL, imported_at(view, offset)};
}

json_t *answer_definition(const Question *question) {
  View view;
  Span definition = referent_asked(question, &view).definition;
  return definition.source ? location_of(question->workspace, definition) : NULL;
}

// The programs of a workspace are read one at a time, so what is found in them is kept as text.
static void keep(Buffer *found, const json_t *value) {
  buffer_add(found, string_text(found->length ? "," : "["));
  buffer_add(found, json_text(value));
}

static json_t *all_kept(Buffer *found) {
  buffer_add(found, string_text(found->length ? "]" : "[]"));
  json_t *array = buffer_json(found);
  buffer_free(found);
  return array;
}

typedef struct {
  const Workspace *workspace;
  Symbol name, file; // of the definition
  uint32_t offset;
  bool wants_definition;
  Buffer found;
} Search;

static void search_source(Search *search, View *view, const Source *source, Span within) {
  Shown shown = shown_source(search->workspace, source);
  Tokens tokens = view_tokens(view, source);
  EACH (token, tokens) {
    if (token->text != search->name || (within.source && !span_holds(within, token->span)))
      continue;
    Span definition = referent_of(view, token).definition;
    if (definition.source && definition.begin == search->offset &&
        path_identity(definition.source->path) == search->file &&
        (search->wants_definition || !span_holds(definition, token->span)))
      keep(&search->found, shown_location(shown, token->span));
  }
}

static bool is_part_of(const Program *program, const char *path) {
  Symbol file = path_identity(path);
  EACH (source, program->sources)
    if (path_identity((*source)->path) == file) return true;
  return false;
}

static void search_importers(Search *search, const Program *searched) {
  Strings files = workspace_files(search->workspace);
  EACH (path, files) {
    RegionMark mark = region_mark();
    View view;
    if (!is_part_of(searched, *path) && view_open(&view, search->workspace, *path))
      search_source(search, &view, view.source, (Span){0});
    region_release(mark);
  }
}

json_t *answer_references(const Question *question) {
  View view;
  Referent referent = referent_asked(question, &view);
  Span name = referent.definition;
  if (name.begin == name.end) return NULL;
  const json_t *context = json_object_get(question->params, "context");
  Search search = {
      question->workspace, intern(span_text(name)), path_identity(name.source->path), name.begin,
      .wants_definition = json_is_true(json_object_get(context, "includeDeclaration"))};
  if (referent.item) {
    EACH (source, view.draft.program->sources) search_source(&search, &view, *source, (Span){0});
    search_importers(&search, view.draft.program);
  } else {
    search_source(&search, &view, view.source, item_around(&view, name)->span);
  }
  return all_kept(&search.found);
}

static int symbol_kind(const Item *item) {
  enum { FIELD = 8, INTERFACE = 11, FUNCTION = 12, CONSTANT = 14, STRUCT = 23 };
  if (item->decl) return item->decl->kind == DECL_PREDICATE ? INTERFACE : FUNCTION;
  return item->kind == ITEM_CONSTANT ? CONSTANT : item->kind == ITEM_STRUCT ? STRUCT : FIELD;
}

static json_t *flat_symbol(Shown shown, const Item *item) {
  return json_pack("{sssisoss*}", "name", item->name, "kind", symbol_kind(item), "location",
                   shown_location(shown, item->span), "containerName",
                   item->record ? item->record->name : NULL);
}

static json_t *nested_symbol(Shown shown, const Item *item) {
  Span keyword = {item->span.source, item->span.begin, item->name_span.begin};
  return json_pack("{sssssisosos[]}", "name", item->name, "detail", span_text(keyword), "kind",
                   symbol_kind(item), "range", shown_range(shown, item->span), "selectionRange",
                   shown_range(shown, item->name_span), "children");
}

json_t *answer_outline(const Question *question) {
  View view;
  json_t *symbols = json_array(), *outer = NULL;
  if (!view_open(&view, question->workspace, question->document->path.bytes)) return symbols;
  Shown shown = shown_source(question->workspace, view.source);
  EACH (item, view.items) {
    if ((*item)->span.source != view.source) continue;
    if (!question->workspace->nested_symbols)
      tree_append(symbols, flat_symbol(shown, *item));
    else if ((*item)->record)
      tree_append(json_object_get(outer, "children"), nested_symbol(shown, *item));
    else
      outer = tree_append(symbols, nested_symbol(shown, *item));
  }
  return symbols;
}

// The client ranks them, so the query's letters need only come in order, in either case.
static bool fits_query(const char *name, const char *query) {
  for (; *name && *query; name++)
    query += tolower((unsigned char)*name) == tolower((unsigned char)*query);
  return !*query;
}

static void add_symbols(const Workspace *workspace, const char *path, const char *query,
                        Buffer *found) {
  View view;
  if (!view_open(&view, workspace, path)) return;
  Shown shown = shown_source(workspace, view.source);
  EACH (item, view.items)
    if ((*item)->span.source == view.source && fits_query((*item)->name, query))
      keep(found, flat_symbol(shown, *item));
}

json_t *answer_symbols(const Question *question) {
  const char *query = tree_get_string(question->params, "query");
  Buffer found = {0};
  Strings files = workspace_files(question->workspace);
  EACH (path, files) {
    RegionMark mark = region_mark();
    add_symbols(question->workspace, *path, query ? query : "", &found);
    region_release(mark);
  }
  return all_kept(&found);
}
