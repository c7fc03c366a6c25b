#include "lsp/workspace.h"

#include "base/paths.h"
#include "base/region.h"
#include "base/table.h"
#include "c/front.h"
#include "report/escape.h"
#include "report/tree.h"

#include <fts.h>
#include <stdlib.h>
#include <string.h>

Document *document_find(const Workspace *workspace, const char *uri) {
  Document *document = uri ? workspace->documents : NULL;
  while (document && strcmp(document->uri.bytes, uri) != 0) document = document->next;
  return document;
}

static bool has_ending(const char *path, const char *ending) {
  const char *dot = strrchr(path, '.');
  return dot && strcasecmp(dot, ending) == 0;
}

static Language language_of(const char *path, const char *language_id) {
  if (has_ending(path, ".cse")) return LANGUAGE_CSE;
  if (*path == '/' && is_c_file(path)) return LANGUAGE_C;
  return language_id && strcmp(language_id, "cse") == 0 ? LANGUAGE_CSE : LANGUAGE_OTHER;
}

Document *document_open(Workspace *workspace, const char *uri, const char *language_id) {
  Document *document = calloc(1, sizeof *document);
  if (!document) region_exhausted();
  buffer_set(&document->uri, string_text(uri));
  buffer_set(&document->path, string_text(path_of_uri(uri)));
  document->language = language_of(document->path.bytes, language_id);
  document->next = workspace->documents;
  return workspace->documents = document;
}

static void unlink_document(Workspace *workspace, const Document *document) {
  Document **link = &workspace->documents;
  while (*link != document) link = &(*link)->next;
  *link = document->next;
}

void document_close(Workspace *workspace, Document *document) {
  unlink_document(workspace, document);
  buffer_free(&document->uri);
  buffer_free(&document->path);
  buffer_free(&document->text);
  free(document);
}

// Only what differs counts as edited, since a client may send the whole text.
static void replace(Document *document, size_t begin, size_t end, Text text) {
  const char *old = buffer_text(&document->text).bytes;
  while (begin < end && text.length && old[begin] == *text.bytes)
    begin++, text.bytes++, text.length--;
  while (begin < end && text.length && old[end - 1] == text.bytes[text.length - 1])
    end--, text.length--;
  buffer_splice(&document->text, begin, end, text);
  document->edit_begin = line_of_offset(buffer_text(&document->text), begin);
  document->edit_end = document->edit_begin + line_of_offset(text, text.length) + 1;
}

bool document_change(Workspace *workspace, Document *document, const json_t *change) {
  const json_t *range = json_object_get(change, "range"), *text = json_object_get(change, "text");
  Point start = {0}, end = {SIZE_MAX, 0};
  if (!json_is_string(text) || (range && !json_is_null(range) && !range_read(range, &start, &end)))
    return false;
  Text old = buffer_text(&document->text);
  replace(document, offset_of_point(old, start), offset_of_point(old, end),
          (Text){(char *)json_string_value(text), json_string_length(text), 0});
  unlink_document(workspace, document);
  document->next = workspace->documents;
  workspace->documents = document;
  return true;
}

Draft workspace_load(const Workspace *workspace, const char *path, Diagnostics *diagnostics) {
  UnsavedFiles unsaved = {0};
  for (const Document *open = workspace->documents; open; open = open->next)
    if (open->language == LANGUAGE_CSE)
      PUSH(&unsaved, (UnsavedFile){path_identity(open->path.bytes), buffer_text(&open->text)});
  return program_draft(path, &workspace->options->load, unsaved, diagnostics);
}

static void add_file(Strings *files, Table *seen, const char *path) {
  Symbol file = path_identity(path);
  if (!table_get(seen, (uintptr_t)file)) PUSH(files, format("%s", path));
  table_put(seen, (uintptr_t)file, file);
}

// As on the command line, hidden names and links to folders are passed over.
static void add_folder(Strings *files, Table *seen, const char *folder) {
  FTS *walk =
      fts_open((char *[]){(char *)folder, NULL}, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, NULL);
  if (!walk) return;
  for (FTSENT *entry; (entry = fts_read(walk));) {
    if (entry->fts_level && entry->fts_name[0] == '.')
      fts_set(walk, entry, FTS_SKIP);
    else if (entry->fts_info == FTS_F && has_ending(entry->fts_name, ".cse"))
      add_file(files, seen, entry->fts_path);
  }
  fts_close(walk);
}

Strings workspace_files(const Workspace *workspace) {
  Strings files = {0};
  Table seen = {0};
  for (const Document *open = workspace->documents; open; open = open->next)
    if (open->language == LANGUAGE_CSE) add_file(&files, &seen, open->path.bytes);
  const json_t *folders = buffer_json(&workspace->folders);
  for (size_t i = 0; i < json_array_size(folders); i++)
    add_folder(&files, &seen, path_of_uri(json_string_value(json_array_get(folders, i))));
  return files;
}

// The document of that very name, or else any of the same file; or NULL.
static const Document *document_at(const Workspace *workspace, const char *path) {
  for (const Document *open = workspace->documents; open; open = open->next)
    if (strcmp(open->path.bytes, path) == 0) return open;
  Symbol file = path_identity(path);
  for (const Document *open = workspace->documents; open; open = open->next)
    if (path_identity(open->path.bytes) == file) return open;
  return NULL;
}

Shown shown_source(const Workspace *workspace, const Source *source) {
  const Document *document = document_at(workspace, source->path);
  if (!document) return (Shown){.source = source, .uri = uri_of_path(path_absolute(source->path))};
  Text text = buffer_text(&document->text);
  return (Shown){.source = source,
                 .uri = document->uri.bytes,
                 .marked = strncmp(text.bytes, "\xEF\xBB\xBF", 3) == 0,
                 .unterminated = !text.length || !strchr("\r\n", text.bytes[text.length - 1]),
                 .uses_crlf = strstr(text.bytes, "\r\n") != NULL};
}

uint32_t shown_offset(Shown shown, Point point) {
  if (shown.marked && !point.line && point.character) point.character--;
  Text text = {(char *)shown.source->text, shown.source->length, 0};
  return (uint32_t)offset_of_point(text, point);
}

static Point shown_point(Shown shown, uint32_t offset) {
  if (shown.unterminated && offset >= shown.source->length) offset = shown.source->length - 1;
  Point point = point_in_source(shown.source, offset);
  point.character += shown.marked && !point.line;
  return point;
}

json_t *shown_range(Shown shown, Span span) {
  return range_json(shown_point(shown, span.begin),
                    shown_point(shown, span.end < span.begin ? span.begin : span.end));
}

json_t *shown_location(Shown shown, Span span) {
  return json_pack("{soso}", "uri", tree_string(shown.uri), "range", shown_range(shown, span));
}
