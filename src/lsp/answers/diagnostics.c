#include "lsp/answers/diagnostics.h"

#include "base/region.h"
#include "lsp/answers/check.h"
#include "report/tree.h"

#include <string.h>

enum { SHOWS_ERROR = 1, SHOWS_WARNING };

Publication publication_new(const Workspace *workspace, const Document *document) {
  return (Publication){workspace, document, json_pack("{s[]}", document->uri.bytes), json_array(),
                       .offers_fixes = true};
}

static bool is_place(Span span) { return span.source && !span.source->internal; }

static Shown shown_of(Publication *publication, Span span) {
  const Shown *shown = table_get(&publication->shown, (uintptr_t)span.source);
  if (shown) return *shown;
  Shown made = shown_source(publication->workspace, span.source);
  table_put(&publication->shown, (uintptr_t)span.source, duplicate(&made, sizeof made));
  return made;
}

static json_t *diagnostic_json(json_t *range, Severity severity, const char *kind,
                               const char *message) {
  return json_pack("{sosisossso}", "range", range ? range : range_json((Point){0}, (Point){0}),
                   "severity", severity == SEVERITY_ERROR ? SHOWS_ERROR : SHOWS_WARNING, "code",
                   tree_string(kind), "source", "csev", "message", tree_string(message));
}

static json_t *edit_json(Shown shown, const QuickFix *fix) {
  Text text = {0};
  for (const char *at = fix->text; *at; at++) {
    if (*at == '\n' && shown.uses_crlf) text_add(&text, "\r");
    text_add_bytes(&text, at, 1);
  }
  return json_pack("{s{s[{soso}]}}", "changes", shown.uri, "range", shown_range(shown, fix->span),
                   "newText", tree_string(text_string(&text)));
}

static void add_action(Publication *publication, json_t *diagnostic, const QuickFix *fix) {
  tree_append(publication->actions, json_pack("{sosss[O]so}", "title", tree_string(fix->title),
                                              "kind", "quickfix", "diagnostics", diagnostic, "edit",
                                              edit_json(shown_of(publication, fix->span), fix)));
}

// Gives the notes that have a place, if the client shows such. The others join the message.
static json_t *related_notes(Publication *publication, Span span, Notes notes, Text *message) {
  json_t *related = json_array();
  EACH (note, notes) {
    Place place = place_of(note->span);
    if (!is_place(note->span))
      text_printf(message, "\n%s", note->message);
    else if (publication->workspace->related_information)
      tree_append(related, json_pack("{soso}", "location",
                                     shown_location(shown_of(publication, note->span), note->span),
                                     "message", tree_string(note->message)));
    else if (note->span.source == span.source)
      text_printf(message, "\nline %u: %s", place.begin.line, note->message);
    else
      text_printf(message, "\n%s:%u: %s", place.file, place.begin.line, note->message);
  }
  return related;
}

// What has no place stands at the start of the document.
static void add(Publication *publication, Diagnostic said, Notes notes) {
  Text message = {0};
  text_add(&message, said.message);
  json_t *related = related_notes(publication, said.span, notes, &message), *range = NULL;
  const char *own = publication->document->uri.bytes, *uri = own;
  if (is_place(said.span)) {
    Shown shown = shown_of(publication, said.span);
    uri = shown.uri;
    range = shown_range(shown, said.span);
  }
  json_t *diagnostic = diagnostic_json(range, said.severity, said.kind, text_string(&message));
  if (json_array_size(related)) tree_put(diagnostic, "relatedInformation", related);
  json_t *list = json_object_get(publication->files, uri);
  tree_append(list ? list : tree_put(publication->files, uri, json_array()), diagnostic);
  if (said.fix && is_place(said.fix->span) && publication->offers_fixes && strcmp(uri, own) == 0)
    add_action(publication, diagnostic, said.fix);
}

void add_diagnostic(Publication *publication, const Diagnostic *diagnostic) {
  add(publication, *diagnostic, (Notes){0});
}

static void add_detail(Notes *notes, const char *label, const char *detail, const char *trivial) {
  if (detail && strcmp(detail, trivial) != 0)
    PUSH(notes, (Note){.message = format("%s: %s", label, detail)});
}

void add_failure(Publication *publication, const Input *input, const Failure *failure) {
  Notes notes = {0};
  EACH (note, failure->notes) PUSH(&notes, *note);
  if (failure->witness)
    add_detail(&notes, "reproduce", witness_command(input, failure->witness, true), "");
  add(publication,
      (Diagnostic){SEVERITY_ERROR, failure->kind, failure->span, failure->message, failure->fix},
      notes);
}

void add_bug(Publication *publication, const ReportedBug *reported) {
  const Bug *bug = reported->bug;
  Notes notes = {0};
  EACH (note, bug->trace) PUSH(&notes, *note);
  add_detail(&notes, "given", bug->anti_heap, "emp");
  add_detail(&notes, "when", bug->condition, "true");
  if (!bug->replayed)
    add_detail(&notes, "not replayed", "the path passes through an extern", "");
  else if (bug->witness)
    add_detail(&notes, "reproduce", witness_command(reported->input, bug->witness, false), "");
  add(publication,
      (Diagnostic){bug->definite ? SEVERITY_ERROR : SEVERITY_WARNING, bug->kind, bug->span,
                   format("%s%s", bug->definite ? "" : "latent: ", bug->message), NULL},
      notes);
}

void add_obstacle(Publication *publication, Span place, const Diagnostic *error) {
  if (!is_place(error->span) ||
      strcmp(shown_of(publication, error->span).uri, publication->document->uri.bytes) == 0)
    return;
  const char *message = format("nothing is analysed, as `%s` has an error: %s",
                               error->span.source->path, error->message);
  add(publication, (Diagnostic){SEVERITY_ERROR, "Import", place, message, NULL},
      (Notes){&(Note){error->span, "the error is here"}, 1, 1});
}

json_t *unfinished_report(json_t *report, const Document *document, const char *why) {
  if (!report) report = json_pack("{s{s[]}}", "files", document->uri.bytes);
  tree_append(json_object_get(json_object_get(report, "files"), document->uri.bytes),
              diagnostic_json(NULL, SEVERITY_WARNING, "Unknown",
                              format("the check of this file did not finish: %s", why)));
  return report;
}
