#include "lsp/answers/check.h"

#include "base/files.h"
#include "base/paths.h"
#include "base/region.h"
#include "base/tuning.h"
#include "lsp/answers/memo.h"
#include "lsp/answers/survey.h"
#include "lsp/protocol/framing.h"
#include "report/tree.h"
#include "work/work.h"

#include <unistd.h>

typedef struct {
  Observer observer;
  const Workspace *workspace;
  const Document *document;
  int pipe;
  Report loaded; // what the front end said
  Draft draft;   // of CSE
  InputList inputs;
  VEC(Survey) surveys;
  Survey *running;
  bool awaits_edited, has_news;
  uint64_t quiet_until, last_hash;
} Checker;

static void send_frame(const Checker *checker, char tag, Text content) {
  Text frame = {0};
  text_printf(&frame, "%s%c", frame_header(content.length + 1).bytes, tag);
  if (content.length) text_add_bytes(&frame, content.bytes, content.length);
  if (!write_all(checker->pipe, frame)) _exit(EXIT_BROKEN);
}

// The import of the document through which a source was first reached; or no place.
static Span import_leading_to(const Draft *draft, const Source *source) {
  Span place = {0};
  for (size_t i = 0; i < draft->import_spans.count; i++) { // they are listed depth first
    const Import *import = &draft->program->imports.items[i];
    if (import->importer == draft->program->sources.items[0]) place = draft->import_spans.items[i];
    if (import->imported == source) return place;
  }
  return (Span){0};
}

static void publish_front_end(const Checker *checker, Publication *publication) {
  Table blamed = {0};
  EACH (diagnostic, checker->loaded.diagnostics) {
    const Source *source = diagnostic->span.source;
    add_diagnostic(publication, diagnostic);
    if (checker->inputs.count || diagnostic->severity != SEVERITY_ERROR || !source ||
        table_get(&blamed, (uintptr_t)source))
      continue;
    table_put(&blamed, (uintptr_t)source, source);
    add_obstacle(publication, import_leading_to(&checker->draft, source), diagnostic);
  }
}

static json_t *files_read(const Program *program) {
  json_t *files = json_array();
  EACH (source, program->sources) tree_append(files, tree_string(path_identity((*source)->path)));
  return files;
}

// A report that says nothing new is sent only `always`. While the text has errors the memo is
// left as it is, for when they are mended.
static void send_report(Checker *checker, bool always) {
  RegionMark mark = region_mark();
  uint64_t start = clock_microseconds();
  Publication publication = publication_new(checker->workspace, checker->document);
  Text memo = {0};
  publish_front_end(checker, &publication);
  EACH (survey, checker->surveys) survey_publish(survey, &publication, &memo);
  json_t *report = json_pack("{soso}", "files", publication.files, "actions", publication.actions);
  if (checker->draft.sound) tree_put(report, "reads", files_read(checker->draft.program));
  Text text = json_text(report);
  uint64_t hash = hash_bytes(text.bytes, text.length);
  // The memo goes first, since an edit that answers the report ends this process.
  if (checker->inputs.count) send_frame(checker, SENDS_MEMO, memo);
  if (always || hash != checker->last_hash) send_frame(checker, SENDS_REPORT, text);
  checker->last_hash = hash;
  checker->has_news = false;
  checker->quiet_until = start + REPORT_PAUSE * (clock_microseconds() - start);
  region_release(mark);
}

static bool awaits_edited(const Checker *checker) {
  EACH (survey, checker->surveys)
    if (survey_awaits(survey, URGENCY_EDITED)) return true;
  return false;
}

// The verdict on what was edited never waits.
static void send_news(Checker *checker, bool may_wait) {
  bool edited_done = checker->awaits_edited && !awaits_edited(checker);
  if (edited_done) checker->awaits_edited = false;
  if (edited_done || !may_wait) send_report(checker, edited_done);
}

static void look(Observer *observer, const Pool *pool) {
  Checker *checker = (Checker *)observer;
  checker->has_news |= survey_gather(checker->running, pool);
  send_news(checker, !checker->has_news || clock_microseconds() < checker->quiet_until);
}

static void run_survey(Checker *checker, Survey *survey) {
  if (!survey_awaits(survey, URGENCY_IMPORTED)) return;
  checker->running = survey;
  survey->plan.observer = &checker->observer;
  survey_finish(survey, work_on_plan(&survey->plan));
  send_news(checker, false);
}

static void load(Checker *checker) {
  const ServerOptions *options = checker->workspace->options;
  const char *path = checker->document->path.bytes;
  if (checker->document->language == LANGUAGE_C) {
    checker->inputs = options->load_c(options->context, path, &checker->loaded);
    return;
  }
  checker->draft = workspace_load(checker->workspace, path, &checker->loaded.diagnostics);
  if (checker->draft.sound)
    PUSH(&checker->inputs, (Input){.program = checker->draft.program,
                                   .path = path,
                                   .load_words = options->load_words});
}

// An analysis for which the model is not sound is left out, with a warning if it had work to do.
static void add_survey(Checker *checker, Command command, const Table *memo) {
  const Model *model = checker->inputs.items[0].program->model;
  const char *because = command == COMMAND_VERIFY ? model->not_ox_because : model->not_ux_because;
  if (command == COMMAND_VERIFY && checker->document->language == LANGUAGE_C) return;
  Survey survey =
      survey_plan(checker->workspace, checker->document, checker->inputs, command, memo);
  if (!because)
    PUSH(&checker->surveys, survey);
  else if (survey_awaits(&survey, URGENCY_IMPORTED))
    PUSH(
        &checker->loaded.diagnostics,
        (Diagnostic){.severity = SEVERITY_WARNING,
                     .kind = "UnsoundModel",
                     .message = format("`%s` is not run, as the model `%s` is not sound for it: %s",
                                       command_name(command), model->name, because)});
}

void check_document(const Workspace *workspace, const Document *document, Text memo, int pipe) {
  Checker checker = {
      {look, URGENCY_EDITED}, workspace, document, pipe, .loaded.command = COMMAND_BUGS};
  load(&checker);
  Table recalled = memo_read(memo);
  for (Command command = COMMAND_VERIFY; checker.inputs.count && command <= COMMAND_BUGS; command++)
    add_survey(&checker, command, &recalled);
  checker.awaits_edited = awaits_edited(&checker);
  send_report(&checker, true);
  EACH (survey, checker.surveys)
    if (survey_awaits(survey, URGENCY_EDITED)) run_survey(&checker, survey);
  EACH (survey, checker.surveys) run_survey(&checker, survey);
  send_frame(&checker, SENDS_END, (Text){0});
}
