// The report as SARIF 2.1.0: a rule for each kind that occurs, a result for each finding that has a
// line, and a notification for all else.
#include "base/paths.h"
#include "base/table.h"
#include "report/escape.h"
#include "report/kinds.h"
#include "report/write.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#define SCHEMA                                                                                     \
  "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

#define ROOT_ID "%SRCROOT%" // stands for the working folder

typedef struct {
  bool has_baseline;
  json_t *invocation;
  json_t *rules, *results;
  json_t *rule_indices; // by kind
  json_t *occurrences;  // by the text that a fingerprint was made from
} Log;

// In a message, square brackets make links and braces make placeholders.
static void put_text(json_t *parent, const char *key, const char *message) {
  Text text = {0};
  bool has_link = strstr(message, "](");
  for (; *message; message++) {
    if (has_link && strchr("[]\\", *message)) text_add(&text, "\\");
    if (strchr("{}", *message)) text_add_bytes(&text, message, 1);
    text_add_bytes(&text, message, 1);
  }
  tree_put_string(tree_put(parent, key, json_object()), "text", text_string(&text));
}

// The text of an option such as --call is a source too, named after the option.
static bool is_in_file(Span span) {
  const char *path = place_of(span).file;
  return *path && (strncmp(path, "--", 2) != 0 || access(path, F_OK) == 0);
}

// A file below the working folder is named relative to that, and any other by its absolute URI.
static json_t *artifact(const char *path) {
  path = strcmp(path, STDIN_NAME) == 0 ? "/dev/stdin" : path_from_here(path_absolute(path));
  json_t *object = json_object();
  tree_put_string(object, "uri", uri_of_path(path));
  if (*path != '/') tree_put_string(object, "uriBaseId", ROOT_ID);
  return object;
}

static json_t *location(Span span) {
  Place place = place_of(span);
  json_t *object = json_object();
  if (!is_in_file(span)) return object;
  json_t *physical = tree_put(object, "physicalLocation", json_object());
  tree_put(physical, "artifactLocation", artifact(place.file));
  if (!place.begin.line) return object;
  json_t *region = tree_put(physical, "region", json_object());
  tree_put_count(region, "startLine", place.begin.line);
  tree_put_count(region, "startColumn", place.begin.column);
  tree_put_count(region, "endLine", place.end.line);
  tree_put_count(region, "endColumn", place.end.column);
  return object;
}

static json_t *rule_index(const Log *log, const char *name) {
  json_t *index = json_object_get(log->rule_indices, name);
  if (index) return json_incref(index);
  index = tree_put(log->rule_indices, name, tree_count(json_array_size(log->rules)));
  json_t *rule = tree_append(log->rules, json_object());
  const Kind *kind = kind_named(name);
  tree_put_string(rule, "id", name);
  const char *summary =
      kind ? kind->summary : "An error that the memory model or an extern raises.";
  const char *details =
      kind ? kind->details : "\nFix: see the description of the model or the extern.\n";
  const char *fix = strstr(details, "\nFix: ");
  put_text(rule, "shortDescription", summary);
  put_text(rule, "fullDescription", format("%s%s", summary, fix ? fix : ""));
  put_text(rule, "help", format("%s\n%s", summary, details));
  return json_incref(index);
}

// The notes that have a place lead up to the failure itself, unless they are the `whole` way.
static void put_code_flow(json_t *result, const Failure *failure, bool whole) {
  json_t *steps = json_array();
  Notes notes = {0};
  EACH (note, failure->notes)
    if (note->span.source) PUSH(&notes, *note);
  if (!notes.count) return;
  if (!whole) PUSH(&notes, (Note){failure->span, failure->message});
  EACH (note, notes)
    put_text(tree_put(tree_append(steps, json_object()), "location", location(note->span)),
             "message", note->message);
  json_t *flow = tree_append(tree_put(result, "codeFlows", json_array()), json_object());
  tree_put(tree_append(tree_put(flow, "threadFlows", json_array()), json_object()), "locations",
           steps);
}

// For a finding with no fingerprint of its own: it too stays the same when lines move.
static const char *fingerprint_of(const Log *log, const Failure *failure, const Decl *decl) {
  const char *code = place_of(failure->span).begin.line ? span_text(failure->span) : "";
  const char *key = format("%s %s %s", decl ? decl->name : "", failure->kind, code);
  size_t occurrence = tree_get_count(log->occurrences, key) + 1;
  tree_put_count(log->occurrences, key, occurrence);
  return format("%016" PRIx64 "-%zu", hash_bytes(key, strlen(key)), occurrence);
}

typedef struct {
  const char *level;
  Failure failure;
  const Decl *decl;        // or NULL
  const char *command;     // that reproduces it, or NULL
  const char *fingerprint; // or NULL
  bool is_bug, known;
} Finding;

static void put_location(json_t *parent, const Finding *finding) {
  if (!is_in_file(finding->failure.span)) return;
  json_t *place =
      tree_append(tree_put(parent, "locations", json_array()), location(finding->failure.span));
  if (!finding->decl) return;
  json_t *logical = tree_append(tree_put(place, "logicalLocations", json_array()), json_object());
  tree_put_string(logical, "name", decl_title(finding->decl));
  tree_put_string(logical, "kind", "function");
}

static void put_finding(json_t *object, const Finding *finding) {
  const Failure *failure = &finding->failure;
  Text message = {0};
  if (failure->span.source && !is_in_file(failure->span))
    text_printf(&message, "%s: ", failure->span.source->path);
  text_add(&message, failure->message);
  EACH (note, failure->notes)
    if (!note->span.source) text_printf(&message, "\n%s", note->message);
  if (finding->command) text_printf(&message, "\nreproduce: %s", finding->command);
  tree_put_string(object, "level", finding->level);
  put_text(object, "message", text_string(&message));
  put_location(object, finding);
}

static void add_notification(const Log *log, Finding finding) {
  const char *kind = finding.failure.kind;
  const char *key =
      strcmp(kind, "Usage") == 0 ? "toolConfigurationNotifications" : "toolExecutionNotifications";
  json_t *list = json_object_get(log->invocation, key);
  if (!list) list = tree_put(log->invocation, key, json_array());
  json_t *notification = tree_append(list, json_object());
  tree_put_string(tree_put(notification, "descriptor", json_object()), "id", kind);
  put_finding(notification, &finding);
}

static void add_result(const Log *log, Finding finding) {
  const Failure *failure = &finding.failure;
  json_t *result = tree_append(log->results, json_object());
  tree_put_string(result, "ruleId", failure->kind);
  tree_put(result, "ruleIndex", rule_index(log, failure->kind));
  put_finding(result, &finding);
  put_code_flow(result, failure, finding.is_bug);
  tree_put_string(tree_put(result, "partialFingerprints", json_object()), "csev/v1",
                  finding.fingerprint ? finding.fingerprint
                                      : fingerprint_of(log, failure, finding.decl));
  // If one result has this, all must (section 3.27.24).
  if (log->has_baseline)
    tree_put_string(result, "baselineState", finding.known ? "unchanged" : "new");
}

static bool has_line(Span span) { return is_in_file(span) && place_of(span).begin.line; }

// What has no line of its own takes that of its declaration, if it has one.
static void add_finding(const Log *log, Finding finding) {
  if (finding.decl && !has_line(finding.failure.span))
    finding.failure.span = finding.decl->name_span;
  if (has_line(finding.failure.span))
    add_result(log, finding);
  else
    add_notification(log, finding);
}

static Finding about(const Entry *entry, const char *level, const char *kind, const char *message) {
  return (Finding){level, {kind, entry->decl->name_span, .message = message}, .decl = entry->decl};
}

static void add_entry(const Log *log, const Entry *entry) {
  const char *name = decl_title(entry->decl), *reason = entry_undecided(entry);
  const char *assumptions = entry_assumptions(entry);
  Strings bounds = entry_bounds(entry);
  if (reason)
    add_finding(log,
                about(entry, "warning", "Unknown", format("`%s` is undecided: %s", name, reason)));
  if (bounds.count)
    add_notification(log, about(entry, "note", "Bounded",
                                format("the search of `%s` was cut short: %s", name,
                                       strings_join(bounds, "; "))));
  if (assumptions && entry->left_out.count)
    add_finding(log, about(entry, "warning", "Unproved", assumptions));
  else if (assumptions)
    add_notification(log, about(entry, "note", "Assumes", assumptions));
  if (!entry->proof) return;
  EACH (failure, entry->proof->failures)
    add_finding(log, (Finding){"error", *failure, entry->decl,
                               .command = failure->witness ? witness_command(entry->input,
                                                                             failure->witness, true)
                                                           : NULL});
}

static void add_bug(const Log *log, const ReportedBug *reported) {
  const Bug *bug = reported->bug;
  const char *command =
      bug->witness && bug->replayed ? witness_command(reported->input, bug->witness, false) : NULL;
  if (command && reported->reproducer)
    command = format("%s\nreproducer: %s", command, reported->reproducer);
  add_finding(log, (Finding){bug->definite ? "error" : "note",
                             {bug->kind, bug->span, bug->message, bug->trace, NULL, NULL},
                             bug->function,
                             command,
                             bug->fingerprint,
                             .is_bug = true,
                             .known = reported->known});
}

static void add_run(const Log *log, const RunReport *run) {
  Finding fault = {run->ending == ENDING_DROPPED ? "warning" : "error", .failure = run->fault};
  fault.failure.notes = (Notes){0}; // a flow starts at the outermost call
  for (size_t i = run->fault.notes.count; i-- > 0;)
    PUSH(&fault.failure.notes, run->fault.notes.items[i]);
  if (run->ending != ENDING_OK) add_finding(log, fault);
  if (run->check == CHECK_BROKEN) add_finding(log, (Finding){"error", .failure = run->breach});
}

static void put_root(json_t *run) {
  json_t *root =
      tree_put(tree_put(run, "originalUriBaseIds", json_object()), ROOT_ID, json_object());
  const char *folder = path_absolute(".");
  if (*folder == '/') tree_put_string(root, "uri", uri_of_path(path_join(folder, "")));
  put_text(root, "description", "The folder in which csev was run.");
}

json_t *report_sarif(const Report *report) {
  tree_setup();
  json_t *root = json_object();
  tree_put_string(root, "$schema", SCHEMA);
  tree_put_string(root, "version", "2.1.0");
  json_t *run = tree_append(tree_put(root, "runs", json_array()), json_object());
  json_t *driver = tree_put(tree_put(run, "tool", json_object()), "driver", json_object());
  tree_put_string(driver, "name", "csev");
  tree_put_string(driver, "semanticVersion", CSEV_VERSION);
  ExitCode code = report_exit_code(report);
  json_t *invocation = tree_append(tree_put(run, "invocations", json_array()), json_object());
  tree_put(invocation, "executionSuccessful", json_boolean(code != EXIT_USAGE));
  tree_put_count(invocation, "exitCode", code);
  put_root(run);
  tree_put_string(run, "columnKind", "unicodeCodePoints");
  Log log = {report->has_baseline, invocation,    tree_put(driver, "rules", json_array()),
             json_array(),         json_object(), json_object()};
  EACH (diagnostic, report->diagnostics)
    add_finding(&log, (Finding){severity_name(diagnostic->severity),
                                .failure = {diagnostic->kind, diagnostic->span,
                                            .message = diagnostic->message}});
  EACH (entry, report->entries) add_entry(&log, entry);
  EACH (reported, report->bugs) add_bug(&log, reported);
  if (report->run) add_run(&log, report->run);
  // An empty list would say that the analysis ran and found nothing (section 3.14.23).
  if (code != EXIT_USAGE || report->entries.count || json_array_size(log.results))
    tree_put(run, "results", log.results);
  return root;
}
