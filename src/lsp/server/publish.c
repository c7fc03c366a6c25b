// From the reports of the checks to diagnostics and code actions.
#include "lsp/server/server.h"
#include "report/tree.h"

static json_t *diagnostics_in(const Document *document, const char *uri) {
  json_t *report = document->check ? buffer_json(&document->check->report) : NULL;
  return json_object_get(json_object_get(report, "files"), uri);
}

// Several documents may import the file, and say the same of it.
static json_t *diagnostics_of_importers(const Workspace *workspace, const char *uri) {
  json_t *all = json_array(), *seen = json_object();
  for (const Document *open = workspace->documents; open; open = open->next) {
    const json_t *some = diagnostics_in(open, uri);
    for (size_t i = 0; i < json_array_size(some); i++) {
      json_t *diagnostic = json_array_get(some, i);
      const char *key = format("%s %s", json_text(json_object_get(diagnostic, "range")).bytes,
                               json_text(json_object_get(diagnostic, "code")).bytes);
      const json_t *first = json_object_get(seen, key);
      if (first && first != some) continue;
      json_object_set(seen, key, (json_t *)some);
      json_array_append(all, diagnostic);
    }
  }
  return all;
}

// A document that has a check of its own shows that alone. That of a C file is of the saved text,
// and so has no version.
void publish_files(Server *server, const Document *document, json_t *files) {
  for (void *at = json_object_iter(files); at; at = json_object_iter_next(files, at)) {
    const char *uri = json_object_iter_key(at);
    const Document *open = document_find(&server->workspace, uri);
    bool own = open && open->check;
    if (own && open != document) continue;
    json_t *params = json_pack("{sssO}", "uri", uri, "diagnostics",
                               own ? json_object_iter_value(at)
                                   : diagnostics_of_importers(&server->workspace, uri));
    if (own && open->language == LANGUAGE_CSE)
      tree_put(params, "version", json_integer(open->version));
    rpc_notify(&server->output, "textDocument/publishDiagnostics", params);
  }
}

static bool shares_a_line(const json_t *range, Point start, Point end) {
  Point from, to;
  return range_read(range, &from, &to) && from.line <= end.line && start.line <= to.line;
}

// A fix is a change at fixed positions, so one from before an edit is never offered.
json_t *code_actions(const Document *document, Point start, Point end) {
  json_t *offered = json_array();
  if (document->language != LANGUAGE_CSE || !document->check->current) return offered;
  const json_t *actions = json_object_get(buffer_json(&document->check->report), "actions");
  for (size_t i = 0; i < json_array_size(actions); i++) {
    json_t *action = json_array_get(actions, i);
    const json_t *diagnostic = json_array_get(json_object_get(action, "diagnostics"), 0);
    if (shares_a_line(json_object_get(diagnostic, "range"), start, end))
      json_array_append(offered, action);
  }
  return offered;
}
