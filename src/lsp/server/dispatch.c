// From a message to what deals with it; and the start and the end of a session.
#include "lsp/protocol/framing.h"
#include "lsp/server/server.h"
#include "report/escape.h"
#include "report/tree.h"

#include <string.h>

enum { SYNC_INCREMENTAL = 2, MESSAGE_ERROR = 1 };

typedef enum { ABOUT_WORKSPACE, ABOUT_DOCUMENT, ABOUT_POINT } Scope;

static const struct {
  const char *method, *capability;
  Answer *answer;
  Scope scope;
} questions[] = {
    {"textDocument/hover", "hoverProvider", answer_hover, ABOUT_POINT},
    {"textDocument/definition", "definitionProvider", answer_definition, ABOUT_POINT},
    {"textDocument/references", "referencesProvider", answer_references, ABOUT_POINT},
    {"textDocument/completion", "completionProvider", answer_completion, ABOUT_POINT},
    {"textDocument/documentSymbol", "documentSymbolProvider", answer_outline, ABOUT_DOCUMENT},
    {"workspace/symbol", "workspaceSymbolProvider", answer_symbols, ABOUT_WORKSPACE},
};

// The member at a path such as "a.b", or NULL.
static const json_t *member(const json_t *value, const char *path) {
  for (size_t length; *path; path += length + (path[length] == '.')) {
    length = strcspn(path, ".");
    value = json_object_getn(value, path, length);
  }
  return value;
}

static bool lists(const json_t *array, const char *word) {
  for (size_t i = 0; i < json_array_size(array); i++)
    if (json_equal(json_array_get(array, i), json_string(word))) return true;
  return false;
}

static json_t *folders_of(const json_t *params) {
  json_t *uris = json_array();
  const json_t *folders = json_object_get(params, "workspaceFolders");
  for (size_t i = 0; i < json_array_size(folders); i++) {
    const char *uri = tree_get_string(json_array_get(folders, i), "uri");
    if (uri) tree_append(uris, tree_string(uri));
  }
  const char *root = tree_get_string(params, "rootUri"),
             *path = tree_get_string(params, "rootPath");
  if (!json_array_size(uris) && (root || path))
    tree_append(uris, tree_string(root ? root : uri_of_path(path)));
  return uris;
}

static json_t *initialize(Server *server, const json_t *params) {
  Workspace *workspace = &server->workspace;
  const json_t *can = member(params, "capabilities");
  workspace->markdown = lists(member(can, "textDocument.hover.contentFormat"), "markdown");
  workspace->related_information =
      json_is_true(member(can, "textDocument.publishDiagnostics.relatedInformation"));
  workspace->nested_symbols =
      json_is_true(member(can, "textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"));
  server->watches_files =
      json_is_true(member(can, "workspace.didChangeWatchedFiles.dynamicRegistration"));
  if (json_is_true(member(can, "window.workDoneProgress"))) server->progress = PROGRESS_IDLE;
  buffer_set(&workspace->folders, json_text(folders_of(params)));
  server->phase = PHASE_SERVING;

  json_t *ours =
      json_pack("{ss s{sbsisb} sb}", "positionEncoding", "utf-16", "textDocumentSync", "openClose",
                true, "change", SYNC_INCREMENTAL, "save", true, "codeActionProvider", true);
  for (size_t i = 0; i < COUNT_OF(questions); i++)
    tree_put(ours, questions[i].capability, json_true());
  tree_put(ours, "completionProvider", json_pack("{s[ss]}", "triggerCharacters", "#", "."));
  return json_pack("{so s{ssss}}", "capabilities", ours, "serverInfo", "name", "csev", "version",
                   CSEV_VERSION);
}

static bool on_initialized(Server *server, const json_t *params) {
  (void)params;
  if (server->watches_files)
    rpc_request(&server->output, "watch", "client/registerCapability",
                json_pack("{s[{ssss s{s[{ss}{ss}]}}]}", "registrations", "id", "watch", "method",
                          "workspace/didChangeWatchedFiles", "registerOptions", "watchers",
                          "globPattern", "**/*.{cse,c,h}", "globPattern",
                          "**/compile_commands.json"));
  server->watches_files = false;
  return true;
}

static void shut_down(Server *server, const char *id) {
  for (Document *open = server->workspace.documents; open; open = open->next)
    if (open->check) child_stop(&open->check->child);
  buffer_set(&server->shutdown_id, string_text(id));
  server->phase = PHASE_CLOSING;
  server->shut_down = true;
}

static bool on_cancel(Server *server, const json_t *params) {
  const json_t *id = json_object_get(params, "id");
  if (id) query_cancel(server, json_text(id).bytes);
  return id != NULL;
}

static const char *uri_in(const json_t *params) {
  return json_string_value(member(params, "textDocument.uri"));
}

// Only an open document in CSE has answers.
static void ask(Server *server, const char *id, const json_t *params, Answer *answer, Scope scope) {
  Question question = {&server->workspace, document_find(&server->workspace, uri_in(params)),
                       .params = params};
  if (scope != ABOUT_WORKSPACE && !uri_in(params))
    rpc_refuse(&server->output, id, RPC_INVALID_PARAMS, "`textDocument.uri` is missing");
  else if (scope == ABOUT_POINT && !point_read(member(params, "position"), &question.point))
    rpc_refuse(&server->output, id, RPC_INVALID_PARAMS, "`position` is no line and character");
  else if (scope == ABOUT_WORKSPACE ||
           (question.document && question.document->language == LANGUAGE_CSE))
    query_start(server, id, answer, question);
  else
    rpc_reply(&server->output, id, string_text("null"));
}

static void offer_actions(Server *server, const char *id, const json_t *params) {
  Point start, end;
  if (!uri_in(params) || !range_read(member(params, "range"), &start, &end)) {
    rpc_refuse(&server->output, id, RPC_INVALID_PARAMS, "`textDocument.uri` or `range` is amiss");
    return;
  }
  const json_t *only = member(params, "context.only");
  const Document *document = document_find(&server->workspace, uri_in(params));
  bool wanted = document && (!json_is_array(only) || lists(only, "quickfix") || lists(only, ""));
  rpc_reply(&server->output, id,
            json_text(wanted ? code_actions(document, start, end) : json_array()));
}

static void serve_request(Server *server, const char *id, const char *method,
                          const json_t *params) {
  for (size_t i = 0; i < COUNT_OF(questions); i++)
    if (strcmp(method, questions[i].method) == 0) {
      ask(server, id, params, questions[i].answer, questions[i].scope);
      return;
    }
  if (strcmp(method, "textDocument/codeAction") == 0)
    offer_actions(server, id, params);
  else if (strcmp(method, "shutdown") == 0)
    shut_down(server, id);
  else
    rpc_refuse(&server->output, id, RPC_METHOD_NOT_FOUND, format("unknown method `%s`", method));
}

static void on_request(Server *server, const char *id, const char *method, const json_t *params) {
  bool initializes = strcmp(method, "initialize") == 0;
  if (server->phase == PHASE_NEW && initializes)
    rpc_reply(&server->output, id, json_text(initialize(server, params)));
  else if (server->phase == PHASE_NEW)
    rpc_refuse(&server->output, id, RPC_NOT_INITIALIZED, "`initialize` comes first");
  else if (server->shut_down)
    rpc_refuse(&server->output, id, RPC_INVALID_REQUEST, "only `exit` may follow `shutdown`");
  else if (initializes)
    rpc_refuse(&server->output, id, RPC_INVALID_REQUEST, "`initialize` comes only once");
  else
    serve_request(server, id, method, params);
}

static const struct {
  const char *method;
  bool (*handle)(Server *server, const json_t *params);
} notifications[] = {
    {"initialized", on_initialized},
    {"$/cancelRequest", on_cancel},
    {"textDocument/didOpen", on_did_open},
    {"textDocument/didChange", on_did_change},
    {"textDocument/didSave", on_did_save},
    {"textDocument/didClose", on_did_close},
    {"workspace/didChangeWatchedFiles", on_files_changed},
};

// A notification has no reply, so what is wrong with one goes to the client's log.
static void on_notification(Server *server, const char *method, const json_t *params) {
  if (strcmp(method, "exit") == 0) server->phase = PHASE_EXITED;
  for (size_t i = 0; i < COUNT_OF(notifications) && server->phase == PHASE_SERVING; i++)
    if (strcmp(method, notifications[i].method) == 0 && !notifications[i].handle(server, params))
      rpc_notify(
          &server->output, "window/logMessage",
          json_pack("{siss}", "type", MESSAGE_ERROR, "message",
                    format("%s: the parameters are malformed, or name no open document", method)));
}

void dispatch_message(Server *server, Text content) {
  const char *problem = NULL;
  const json_t *message = frame_parse(content, &problem);
  const json_t *id = json_object_get(message, "id"), *params = json_object_get(message, "params");
  const char *method = tree_get_string(message, "method");
  bool has_id = json_is_string(id) || json_is_number(id);
  const char *id_text = has_id ? json_text(id).bytes : "null";
  if (!message)
    rpc_refuse(&server->output, "null", RPC_PARSE_ERROR, format("this is no JSON: %s", problem));
  else if (method && has_id)
    on_request(server, id_text, method, params);
  else if (method && !id)
    on_notification(server, method, params);
  else if (!method && (json_object_get(message, "result") || json_object_get(message, "error")))
    progress_answered(server, message);
  else
    rpc_refuse(&server->output, id_text, RPC_INVALID_REQUEST,
               "a message is an object with a `method`, and an `id` is a number or a string");
}
