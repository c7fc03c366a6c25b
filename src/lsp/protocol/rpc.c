#include "lsp/protocol/rpc.h"

#include "lsp/protocol/framing.h"
#include "report/tree.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <unistd.h>

// The message has `members`, and last the value of the member that those end by naming.
static void enqueue(Buffer *queue, const char *members, Text value) {
  Text start = string_text(format("{\"jsonrpc\":\"2.0\",%s:", members));
  buffer_add(queue, frame_header(start.length + value.length + 1));
  buffer_add(queue, start);
  buffer_add(queue, value);
  buffer_add(queue, string_text("}"));
}

void rpc_reply(Buffer *queue, const char *id, Text result) {
  enqueue(queue, format("\"id\":%s,\"result\"", id), result);
}

void rpc_refuse(Buffer *queue, const char *id, RpcError code, const char *message) {
  enqueue(queue, format("\"id\":%s,\"error\"", id),
          json_text(json_pack("{siso}", "code", code, "message", tree_string(message))));
}

void rpc_notify(Buffer *queue, const char *method, json_t *params) {
  enqueue(queue, format("\"method\":\"%s\",\"params\"", method), json_text(params));
}

void rpc_request(Buffer *queue, const char *id, const char *method, json_t *params) {
  enqueue(queue, format("\"id\":\"%s\",\"method\":\"%s\",\"params\"", id, method),
          json_text(params));
}

// A pipe that is ready takes PIPE_BUF bytes. O_NONBLOCK would also change it for its other users.
bool rpc_flush(Buffer *queue, int descriptor) {
  size_t sent = 0;
  while (sent < queue->length && poll(&(struct pollfd){descriptor, POLLOUT, 0}, 1, 0) > 0) {
    size_t left = queue->length - sent;
    ssize_t count = write(descriptor, queue->bytes + sent, left < PIPE_BUF ? left : PIPE_BUF);
    if (count < 0 && errno != EINTR && errno != EAGAIN) return false;
    if (count > 0) sent += (size_t)count;
  }
  if (sent) buffer_splice(queue, 0, sent, (Text){0});
  return true;
}
