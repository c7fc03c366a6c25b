// Until the progress ends, a function with no diagnostic may only be waiting for its turn.
#include "lsp/server/server.h"
#include "report/tree.h"

// Each token is used once. It is also the id of the request that makes it.
static const char *token(const Server *server) {
  return format("checking-%zu", server->progress_count);
}

static void notify(Server *server, json_t *value) {
  rpc_notify(&server->output, "$/progress",
             json_pack("{ssso}", "token", token(server), "value", value));
}

void progress_update(Server *server) {
  bool busy = checks_are_busy(server);
  if (server->progress == PROGRESS_IDLE && busy) {
    server->progress_count++;
    rpc_request(&server->output, token(server), "window/workDoneProgress/create",
                json_pack("{ss}", "token", token(server)));
    server->progress = PROGRESS_ASKED;
  } else if (server->progress == PROGRESS_SHOWN && !busy) {
    notify(server, json_pack("{ss}", "kind", "end"));
    server->progress = PROGRESS_IDLE;
  }
}

void progress_answered(Server *server, const json_t *response) {
  if (server->progress != PROGRESS_ASKED ||
      !json_equal(json_object_get(response, "id"), tree_string(token(server))))
    return;
  bool refused = json_is_object(json_object_get(response, "error"));
  server->progress = refused ? PROGRESS_UNWANTED : PROGRESS_SHOWN;
  if (!refused) notify(server, json_pack("{ssss}", "kind", "begin", "title", "Checking"));
}
