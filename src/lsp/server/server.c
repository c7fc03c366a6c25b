// The loop: wait for the client and the children, and deal with what they say.
#include "lsp/server/server.h"

#include "base/region.h"
#include "base/tuning.h"
#include "logic/z3_library.h"
#include "lsp/protocol/framing.h"
#include "report/tree.h"

#include <poll.h>
#include <unistd.h>

// What is polled. A descriptor of -1 is passed over.
typedef struct {
  struct pollfd input, output, queries[MOST_QUERIES], checks[MOST_CHECKS];
} Waits;

static bool takes_messages(const Server *server) {
  return server->phase != PHASE_CLOSING && server->phase != PHASE_EXITED &&
         queries_running(server) < MOST_QUERIES;
}

static void take_messages(Server *server) {
  for (FrameStatus status = FRAME_WHOLE; status != FRAME_INCOMPLETE;) {
    if (server->phase == PHASE_CLOSING && !queries_running(server)) {
      rpc_reply(&server->output, server->shutdown_id.bytes, string_text("null"));
      server->phase = PHASE_CLOSED;
    }
    if (!takes_messages(server)) return;
    RegionMark mark = region_mark();
    Text content;
    status = frame_take(&server->input, &content);
    if (status == FRAME_WHOLE) dispatch_message(server, content);
    if (status == FRAME_MALFORMED)
      rpc_refuse(&server->output, "null", RPC_PARSE_ERROR, "the header gives no usable length");
    progress_update(server);
    region_release(mark);
  }
}

static struct pollfd wait_for(const Child *child) {
  return (struct pollfd){child->pid ? child->pipe : -1, POLLIN, 0};
}

// While the client does not read, neither are the checks heard, so the queue stays short.
static void wait_and_receive(Server *server, bool *input_ended) {
  Waits waits = {.input = {!*input_ended && takes_messages(server) ? STDIN_FILENO : -1, POLLIN, 0},
                 .output = {server->output.length ? STDOUT_FILENO : -1, POLLOUT, 0}};
  for (size_t i = 0; i < MOST_QUERIES; i++) waits.queries[i] = wait_for(&server->queries[i].child);
  Document *checked[MOST_CHECKS];
  size_t count = 0;
  for (Document *open = server->workspace.documents; open; open = open->next)
    if (open->check && open->check->child.pid && !server->output.length && count < MOST_CHECKS) {
      checked[count] = open;
      waits.checks[count++] = wait_for(&open->check->child);
    }
  if (poll((struct pollfd *)&waits, 2 + MOST_QUERIES + count,
           children_reap() ? REAP_MILLISECONDS : -1) <= 0)
    return;
  for (size_t i = 0; i < count; i++)
    if (waits.checks[i].revents) check_receive(server, checked[i]);
  for (size_t i = 0; i < MOST_QUERIES; i++)
    if (waits.queries[i].revents) query_receive(server, &server->queries[i]);
  if (waits.input.revents) *input_ended = !buffer_read(&server->input, STDIN_FILENO);
}

int lsp_serve(const ServerOptions *options) {
  Server server = {.workspace.options = options};
  tree_setup();
  children_adopt();
  z3_load(); // once, and not in each worker; a proof that needs it says if it is missing
  for (bool input_ended = false;;) {
    RegionMark mark = region_mark();
    take_messages(&server);
    bool leaving = server.phase == PHASE_EXITED || (input_ended && !queries_running(&server));
    if (!leaving && server.phase == PHASE_SERVING) checks_start(&server);
    progress_update(&server);
    if (!rpc_flush(&server.output, STDOUT_FILENO) || (leaving && !server.output.length)) break;
    wait_and_receive(&server, &input_ended);
    region_release(mark);
  }
  return server.shut_down ? 0 : 1;
}
