// Starts, hears and stops the child that checks each document.
#include "base/tuning.h"
#include "lsp/answers/check.h"
#include "lsp/protocol/framing.h"
#include "lsp/server/server.h"
#include "report/tree.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

void check_again(Document *document) {
  child_stop(&document->check->child);
  document->check->due = true;
  document->check->current = false;
}

static bool is_busy(const Document *document) {
  return document->check && (document->check->due || document->check->child.pid);
}

bool checks_are_busy(const Server *server) {
  for (const Document *open = server->workspace.documents; open; open = open->next)
    if (is_busy(open)) return server->phase == PHASE_SERVING;
  return false;
}

// A file that only the old report names is published too, which clears it.
static void take_report(Server *server, Document *document, Text text) {
  Checking *check = document->check;
  json_t *files = json_object_get(buffer_json(&check->report), "files");
  buffer_set(&check->report, text);
  check->current = true;
  json_t *named = json_object_get(buffer_json(&check->report), "files");
  json_object_update_missing(named, files);
  publish_files(server, document, named);
}

// Silence would look like success.
static void report_failure(Server *server, Document *document, const char *why) {
  json_t *report = document->check->current ? buffer_json(&document->check->report) : NULL;
  take_report(server, document, json_text(unfinished_report(report, document, why)));
}

static void start(Server *server, Document *document) {
  Checking *check = document->check;
  check->due = false;
  if (child_fork(&check->child)) {
    if (document != server->workspace.documents)
      setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + BACKGROUND_NICENESS);
    check_document(&server->workspace, document, buffer_text(&check->memo), check->child.pipe);
    _exit(0);
  }
  if (!check->child.pid) report_failure(server, document, "the system gave it no process");
}

void checks_start(Server *server) {
  size_t busy = 0;
  for (Document *open = server->workspace.documents; open; open = open->next) {
    if (!is_busy(open)) continue;
    if (++busy > MOST_CHECKS) {
      child_stop(&open->check->child);
      open->check->due = true;
    } else if (open->check->due) {
      start(server, open);
    }
  }
}

void check_receive(Server *server, Document *document) {
  Checking *check = document->check;
  bool open = buffer_read(&check->child.received, check->child.pipe), finished = false;
  for (Text frame; frame_take(&check->child.received, &frame) == FRAME_WHOLE;) {
    Text rest = {frame.bytes + 1, frame.length - 1, 0};
    if (*frame.bytes == SENDS_REPORT) take_report(server, document, rest);
    if (*frame.bytes == SENDS_MEMO) buffer_set(&check->memo, rest);
    finished |= *frame.bytes == SENDS_END;
  }
  if (!open && !finished) report_failure(server, document, "it crashed or ran out of memory");
  if (!open || finished) child_stop(&check->child);
}

void check_discard(Server *server, Document *document) {
  Checking *check = document->check;
  json_t *files = json_object_get(buffer_json(&check->report), "files");
  child_stop(&check->child);
  buffer_free(&check->report);
  buffer_free(&check->memo);
  free(check);
  document->check = NULL;
  if (!files) files = json_pack("{s[]}", document->uri.bytes);
  publish_files(server, document, files);
}
