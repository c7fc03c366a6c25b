#include "lsp/answers/inference.h"

#include "base/region.h"
#include "base/tuning.h"
#include "biabduce/biabduce.h"
#include "logic/term.h"
#include "report/write.h"
#include "store/codec.h"
#include "verify/explain.h"
#include "verify/verify.h"
#include "work/collect.h"
#include "work/work.h"

#include <string.h>

// The states of one specification.
typedef struct {
  const Frame *frame; // of the run that they are from
  Strings shown;
  bool more;
} Sightings;

typedef struct {
  Watch watch;
  const WorkOptions *options;
  const Program *program;
  const Decl *decl;
  bool proving;
  Sightings *by_spec;
} Watcher;

static double patience(const WorkOptions *options) {
  return options->timeout < HOVER_SECONDS ? options->timeout : HOVER_SECONDS;
}

// Each run of a function has a frame of its own. Of a proof the last run counts, which has all the
// lemmas; of a search for bugs the first, since the others only judge what that found.
static void sees(Watch *watch, const State *state) {
  Watcher *watcher = (Watcher *)watch;
  if (state->frame->caller) return;
  Sightings *seen = &watcher->by_spec[state->frame->spec];
  if (!seen->frame || (watcher->proving && seen->frame != state->frame))
    *seen = (Sightings){.frame = state->frame};
  if (seen->frame != state->frame || seen->more) return;
  const char *text = describe_state(watcher->program->model, state);
  if (strings_contain(seen->shown, text)) return;
  seen->more = seen->shown.count == HOVER_STATES;
  if (!seen->more) PUSH(&seen->shown, text);
}

// Gives why some path may have ended early, or NULL.
static const char *run_watched(Watcher *watcher) {
  const Program *program = watcher->program;
  const AnalysisOptions *analysis = &watcher->options->analysis;
  logic_reset();
  if (watcher->proving)
    return verify_watched(verifier_new(program, (VerifyOptions){.unroll = analysis->unroll}),
                          watcher->decl, &watcher->watch);
  BiabduceOptions options = {
      .unroll = analysis->unroll, .deepen = !analysis->unroll_given, .watch = &watcher->watch};
  const Group *group = watcher->decl->group;
  const Findings *all =
      biabduce_group(program, group, NEW_ARRAY(Text, program->decls.count), options);
  while (all->decl != watcher->decl) all++;
  return all->cut_by.count ? all->cut_by.items[0] : all->undecided;
}

static Section describe_sightings(const Watcher *watcher, const char *cut) {
  const char *analysis = watcher->proving ? "the proof" : "the search for bugs";
  size_t specs = watcher->decl->specs.count, count = 0;
  bool more = false;
  Strings parts = {0};
  for (size_t spec = 0; spec < specs || !spec; spec++) {
    const Sightings *seen = &watcher->by_spec[spec];
    EACH (text, seen->shown)
      PUSH(&parts, specs > 1 ? format("// specification %zu\n%s", spec + 1, *text) : *text);
    count += seen->shown.count;
    more |= seen->more;
  }
  if (!count)
    return (Section){.sentence = cut ? format("No path of %s came here: %s.", analysis, cut)
                                     : format("No path of %s comes here.", analysis)};
  const char *which = more ? "Some of the states" : count > 1 ? "The states" : "The state";
  return (Section){format("%s before this statement, in %s:", which, analysis),
                   strings_join(parts, "\n\n")};
}

static void code_section(Codec *codec, Section *section) {
  code_optional_string(codec, &section->sentence);
  code_optional_string(codec, &section->code);
}

static void watch_statement(void *context, Pool *pool, size_t job) {
  Watcher *watcher = context;
  Section section = describe_sightings(watcher, run_watched(watcher));
  Codec codec = codec_writer(watcher->program);
  code_section(&codec, &section);
  pool_deliver(pool, job, (Delivery){.bytes = codec.bytes});
}

Section states_before(const Workspace *workspace, const Program *program, const Decl *decl,
                      const Stmt *stmt) {
  bool proving = is_obligation(decl) && !program->model->not_ox_because;
  if (!proving && (decl->kind != DECL_FUNCTION || program->model->not_ux_because))
    return (Section){0};
  Watcher watcher = {
      {stmt, sees}, &workspace->options->work[proving ? COMMAND_VERIFY : COMMAND_BUGS],
      program,      decl,
      proving,      NEW_ARRAY(Sightings, decl->specs.count + 1)};
  Job job = {.wanted = true, .seconds = patience(watcher.options)};
  const Delivery *delivery = pool_run(&job, 1, 1, false, watch_statement, &watcher);
  if (delivery->lost)
    return (Section){.sentence = format("The state is not known: %s.", delivery->lost)};
  Codec codec = codec_reader(program, delivery->bytes);
  Section section = {0};
  code_section(&codec, &section);
  return section;
}

Section inferred_specification(const Workspace *workspace, const Program *program,
                               const Decl *function) {
  if (program->model->not_ux_because) return (Section){0};
  WorkOptions options = workspace->options->work[COMMAND_BIABDUCE];
  options.timeout = patience(&options);
  options.only = (Strings){(const char *[]){function->name}, 1, 0};
  Input input = {.program = program, .path = program->sources.items[0]->path};
  Report report = {.command = COMMAND_BIABDUCE};
  WorkPlan plan = plan_work(&options, (InputList){&input, 1, 1}, &report);
  collect_results(&plan, work_on_plan(&plan), &report);
  const Entry *entry = report.entries.items;
  if (!entry->findings->specs.count)
    return (Section){.sentence = format("No specification was inferred: %s.",
                                        entry_undecided(entry) ? entry_undecided(entry)
                                                               : "no run was found that ends")};
  Text text = {0}, aside = {0};
  report_write_text(&text, &aside, &report, (Style){0});
  return (Section){"Inferred, for some of its runs:", strstr(text_string(&text), "extern fun")};
}
