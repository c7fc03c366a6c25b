// JSON-RPC messages to the client. They wait in a queue, so that the server goes on reading while
// the client is busy writing.
#pragma once

#include "lsp/protocol/buffer.h"

typedef enum {
  RPC_PARSE_ERROR = -32700,
  RPC_INVALID_REQUEST = -32600,
  RPC_METHOD_NOT_FOUND = -32601,
  RPC_INVALID_PARAMS = -32602,
  RPC_NOT_INITIALIZED = -32002,
  RPC_CANCELLED = -32800,
  RPC_FAILED = -32803,
} RpcError;

// `id` and `result` are the text of JSON values.
void rpc_reply(Buffer *queue, const char *id, Text result);
void rpc_refuse(Buffer *queue, const char *id, RpcError code, const char *message);

void rpc_notify(Buffer *queue, const char *method, json_t *params);
void rpc_request(Buffer *queue, const char *id, const char *method, json_t *params); // a plain id

// Writes as much as the descriptor takes without waiting. False if nobody reads it any more.
bool rpc_flush(Buffer *queue, int descriptor);
