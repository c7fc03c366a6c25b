// Each question is answered by a child, so that neither a slow answer nor a crash holds up the
// rest.
#include "base/files.h"
#include "base/tuning.h"
#include "lsp/protocol/framing.h"
#include "lsp/server/server.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

size_t queries_running(const Server *server) {
  size_t count = 0;
  for (size_t i = 0; i < MOST_QUERIES; i++) count += server->queries[i].child.pid != 0;
  return count;
}

static _Noreturn void answer_and_exit(Answer *answer, const Question *question, int pipe) {
  signal(SIGALRM, SIG_DFL);
  alarm(QUERY_SECONDS);
  const json_t *result = answer(question);
  Text text = json_text(result ? result : json_null());
  _exit(write_all(pipe, frame_header(text.length)) && write_all(pipe, text) ? 0 : EXIT_BROKEN);
}

void query_start(Server *server, const char *id, Answer *answer, Question question) {
  Query *query = server->queries;
  while (query->child.pid) query++; // no message is taken unless one is free
  if (child_fork(&query->child)) answer_and_exit(answer, &question, query->child.pipe);
  buffer_set(&query->id, string_text(id));
  if (!query->child.pid) rpc_refuse(&server->output, id, RPC_FAILED, "the system gave no process");
}

void query_receive(Server *server, Query *query) {
  bool open = buffer_read(&query->child.received, query->child.pipe);
  Text result;
  if (frame_take(&query->child.received, &result) == FRAME_WHOLE)
    rpc_reply(&server->output, query->id.bytes, result);
  else if (open)
    return;
  else
    rpc_refuse(&server->output, query->id.bytes, RPC_FAILED,
               "csev crashed, or ran out of time or memory");
  child_stop(&query->child);
}

void query_cancel(Server *server, const char *id) {
  for (Query *query = server->queries; query < server->queries + MOST_QUERIES; query++) {
    if (!query->child.pid || strcmp(query->id.bytes, id) != 0) continue;
    rpc_refuse(&server->output, id, RPC_CANCELLED, "cancelled");
    child_stop(&query->child);
  }
}
