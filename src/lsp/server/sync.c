// Follows the client's documents, and decides which checks a change makes stale.
#include "base/paths.h"
#include "base/region.h"
#include "lsp/server/server.h"
#include "report/tree.h"

#include <stdlib.h>
#include <string.h>

static const char *last_segment(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

// A program with errors may be waiting for any file, and so may one that has not been read yet. A
// new file may hide an import of the same name from a folder that is searched later.
static bool may_read(const Checking *check, Symbol file) {
  const json_t *reads =
      check->current ? json_object_get(buffer_json(&check->report), "reads") : NULL;
  const char *name = last_segment(json_string_value(tree_string(file)));
  for (size_t i = 0; i < json_array_size(reads); i++)
    if (!strcmp(last_segment(json_string_value(json_array_get(reads, i))), name)) return true;
  return !reads;
}

static void check_readers_again(Server *server, const char *path) {
  Symbol file = path_identity(path);
  for (Document *open = server->workspace.documents; open; open = open->next)
    if (open->language == LANGUAGE_CSE && !open->check->due && may_read(open->check, file))
      check_again(open);
}

static void text_changed(Server *server, Document *document) {
  if (document->language != LANGUAGE_CSE) return;
  check_again(document);
  check_readers_again(server, document->path.bytes);
}

// Any file that is no CSE may be a part of any C program.
static void file_changed(Server *server, const char *uri) {
  const char *path = path_of_uri(uri), *ending = strrchr(path, '.');
  const Document *document = document_find(&server->workspace, uri);
  if (document && document->language == LANGUAGE_CSE) return;
  if (ending && strcasecmp(ending, ".cse") == 0) {
    check_readers_again(server, path);
    return;
  }
  for (Document *open = server->workspace.documents; open; open = open->next)
    if (open->language == LANGUAGE_C) check_again(open);
}

static const json_t *item_in(const json_t *params) {
  return json_object_get(params, "textDocument");
}

static Document *document_in(const Server *server, const json_t *params) {
  return document_find(&server->workspace, tree_get_string(item_in(params), "uri"));
}

static void take_version(Document *document, const json_t *params) {
  document->version = json_integer_value(json_object_get(item_in(params), "version"));
}

bool on_did_open(Server *server, const json_t *params) {
  const json_t *item = item_in(params);
  const char *uri = tree_get_string(item, "uri");
  json_t *text = json_object_get(item, "text");
  if (!uri || !json_is_string(text)) return false;
  Document *document = document_in(server, params);
  if (!document) {
    document = document_open(&server->workspace, uri, tree_get_string(item, "languageId"));
    if (document->language != LANGUAGE_OTHER && !(document->check = calloc(1, sizeof(Checking))))
      region_exhausted();
  }
  document_change(&server->workspace, document, json_pack("{so}", "text", text));
  document->edit_begin = document->edit_end = 0;
  take_version(document, params);
  if (document->language == LANGUAGE_C) check_again(document);
  text_changed(server, document);
  return true;
}

bool on_did_change(Server *server, const json_t *params) {
  Document *document = document_in(server, params);
  const json_t *changes = json_object_get(params, "contentChanges");
  if (!document || !json_is_array(changes)) return false;
  bool sound = true;
  for (size_t i = 0; i < json_array_size(changes); i++)
    sound &= document_change(&server->workspace, document, json_array_get(changes, i));
  take_version(document, params);
  text_changed(server, document);
  return sound;
}

// Saving also asks again, for a client that does not say when an import changes on the disk.
bool on_did_save(Server *server, const json_t *params) {
  Document *document = document_in(server, params);
  if (!document) return false;
  if (document->language == LANGUAGE_CSE && !document->check->child.pid) check_again(document);
  file_changed(server, document->uri.bytes);
  return true;
}

// Its importers go back to what is on the disk.
bool on_did_close(Server *server, const json_t *params) {
  Document *document = document_in(server, params);
  if (!document) return false;
  text_changed(server, document);
  if (document->check) check_discard(server, document);
  document_close(&server->workspace, document);
  return true;
}

bool on_files_changed(Server *server, const json_t *params) {
  const json_t *changes = json_object_get(params, "changes");
  for (size_t i = 0; i < json_array_size(changes); i++) {
    const char *uri = tree_get_string(json_array_get(changes, i), "uri");
    if (uri) file_changed(server, uri);
  }
  return json_is_array(changes);
}
