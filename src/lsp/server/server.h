// The state of the server, and its parts.
#pragma once

#include "lsp/answers/answers.h"
#include "lsp/protocol/rpc.h"
#include "lsp/server/child.h"
#include "lsp/workspace.h"

enum {
  MOST_CHECKS = 3,  // at once; those of the documents that were touched longest ago wait
  MOST_QUERIES = 8, // at once; further messages wait
};

typedef struct Checking {
  Child child;
  bool due;            // it has to be started
  bool current;        // `report` is of the texts as they are
  Buffer report, memo; // as answers/check.h describes them
} Checking;

typedef struct {
  Child child;
  Buffer id;
} Query;

typedef enum { PHASE_NEW, PHASE_SERVING, PHASE_CLOSING, PHASE_CLOSED, PHASE_EXITED } Phase;
typedef enum { PROGRESS_UNWANTED, PROGRESS_IDLE, PROGRESS_ASKED, PROGRESS_SHOWN } Progress;

typedef struct {
  Workspace workspace;
  Buffer input, output;
  Phase phase;
  bool shut_down, watches_files;
  Buffer shutdown_id; // in PHASE_CLOSING, the reply waits for the queries
  Query queries[MOST_QUERIES];
  Progress progress;
  size_t progress_count;
} Server;

// dispatch.c
void dispatch_message(Server *server, Text content);

// sync.c: the notifications about documents and files. False if the parameters make no sense.
bool on_did_open(Server *server, const json_t *params);
bool on_did_change(Server *server, const json_t *params);
bool on_did_save(Server *server, const json_t *params);
bool on_did_close(Server *server, const json_t *params);
bool on_files_changed(Server *server, const json_t *params);

// checks.c
void check_again(Document *document); // cancels the one that is running
void checks_start(Server *server);
void check_receive(Server *server, Document *document);
void check_discard(Server *server, Document *document); // with its diagnostics
bool checks_are_busy(const Server *server);

// publish.c
// After the check of `document` has changed: publishes each of its report's `files`.
void publish_files(Server *server, const Document *document, json_t *files);
json_t *code_actions(const Document *document, Point start, Point end);

// queries.c
void query_start(Server *server, const char *id, Answer *answer, Question question);
void query_receive(Server *server, Query *query);
void query_cancel(Server *server, const char *id);
size_t queries_running(const Server *server);

// progress.c: the client shows that checks are running.
void progress_update(Server *server);
void progress_answered(Server *server, const json_t *response);
