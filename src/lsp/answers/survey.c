#include "lsp/answers/survey.h"

#include "base/region.h"
#include "lsp/answers/memo.h"
#include "report/ignore.h"
#include "work/collect.h"

static const Program *program_of(const WorkPlan *plan) { return plan->inputs.items[0].program; }

static bool is_for_bugs(const Program *program, const Decl *decl) {
  return !decl->specs.count || program->model->not_ox_because;
}

// The bytes of the lines of the last edit.
static Span edited_span(const Document *document, const Program *program) {
  const Source *source = program->sources.items[0];
  size_t begin = document->edit_begin, end = document->edit_end;
  if (document->language != LANGUAGE_CSE) return (Span){0};
  return (Span){source, begin < source->line_count ? source->line_starts[begin] : source->length,
                end < source->line_count ? source->line_starts[end] : source->length};
}

static bool is_edited(const Decl *decl, Span edit) {
  return decl->span.source == edit.source && decl->span.begin < edit.end &&
         edit.begin < decl->span.end;
}

static Urgency urgency_of(const Decl *decl, Span edit) {
  if (is_edited(decl, edit)) return URGENCY_EDITED;
  EACH (used, decl->contract_uses)
    if (is_edited(*used, edit)) return URGENCY_USER;
  EACH (used, decl->body_uses)
    if (is_edited(*used, edit)) return URGENCY_USER;
  return decl->span.source == edit.source || decl->kind == DECL_PURE ? URGENCY_OWN
                                                                     : URGENCY_IMPORTED;
}

// Callers come after their callees, so one pass backwards hands on what they need.
static void choose_jobs(WorkPlan *plan, Span edit) {
  bool proving = plan->options->analysis.command == COMMAND_VERIFY;
  bool *needed = NEW_ARRAY(bool, plan->units.count + 1);
  for (size_t i = plan->units.count; i-- > 0;) {
    Unit *unit = &plan->units.items[i];
    Job *job = &plan->jobs[i];
    bool ours = proving;
    EACH (member, unit->members) ours |= is_for_bugs(program_of(plan), *member);
    unit->kept &= ours;
    job->wanted &= proving || unit->kept || needed[i];
    if (!job->wanted) continue;
    EACH (member, unit->members) {
      Urgency urgency = urgency_of(*member, edit);
      if (urgency > job->urgency) job->urgency = (uint8_t)urgency;
    }
    EACH (need, job->needs) {
      needed[*need] = true;
      if (plan->jobs[*need].urgency < job->urgency) plan->jobs[*need].urgency = job->urgency;
    }
  }
}

Survey survey_plan(const Workspace *workspace, const Document *document, InputList inputs,
                   Command command, const Table *memo) {
  Report unheard = {.command = command}; // it is no error here to have nothing to prove
  Survey survey = {.plan = plan_work(&workspace->options->work[command], inputs, &unheard)};
  WorkPlan *plan = &survey.plan;
  choose_jobs(plan, edited_span(document, program_of(plan)));
  survey.results = NEW_ARRAY(Delivery, plan->units.count + 1);
  survey.ages = NEW_ARRAY(ResultAge, plan->units.count + 1);
  for (size_t i = 0; i < plan->units.count; i++)
    if (plan->jobs[i].wanted && memo_recall(memo, plan, &plan->units.items[i], &survey.results[i]))
      survey.ages[i] = RESULT_RECALLED;
  return survey;
}

static bool is_awaited(const Survey *survey, size_t unit) {
  return survey->plan.jobs[unit].wanted && survey->ages[unit] != RESULT_FRESH;
}

bool survey_awaits(const Survey *survey, Urgency urgency) {
  for (size_t i = 0; i < survey->plan.units.count; i++)
    if (is_awaited(survey, i) && survey->plan.jobs[i].urgency >= urgency) return true;
  return false;
}

bool survey_gather(Survey *survey, const Pool *pool) {
  bool any = false;
  for (size_t i = 0; i < survey->plan.units.count; i++) {
    if (!is_awaited(survey, i) || !pool_is_done(pool, i)) continue;
    survey->results[i] = pool_fetch(pool, i);
    survey->ages[i] = RESULT_FRESH;
    any = true;
  }
  return any;
}

void survey_finish(Survey *survey, const Delivery *deliveries) {
  for (size_t i = 0; i < survey->plan.units.count; i++) {
    survey->results[i] = deliveries[i];
    survey->ages[i] = RESULT_FRESH;
  }
}

// The report of a plan that asked only for the results that there are.
static Report report_so_far(const Survey *survey, Strings ignore) {
  WorkPlan plan = survey->plan;
  plan.units.items = duplicate(plan.units.items, plan.units.count * sizeof(Unit));
  plan.jobs = duplicate(plan.jobs, plan.units.count * sizeof(Job));
  for (size_t i = 0; i < plan.units.count; i++)
    if (survey->ages[i] == RESULT_NONE) plan.units.items[i].kept = plan.jobs[i].wanted = false;
  Report report = {.command = plan.options->analysis.command};
  collect_results(&plan, survey->results, &report);
  if (report.command == COMMAND_BUGS) ignore_bugs(ignore, plan.inputs, &report);
  report_drop_repeats(&report);
  return report;
}

// Until then, each proof that rests on one counts as undecided.
static bool awaits_pure(const Survey *survey) {
  for (size_t i = 0; i < survey->plan.units.count; i++)
    if (survey->plan.units.items[i].members.items[0]->kind == DECL_PURE &&
        survey->ages[i] == RESULT_NONE)
      return true;
  return false;
}

static bool is_worth_recalling(const Entry *entry) {
  if (entry->decl->kind == DECL_PURE || entry_undecided(entry)) return true;
  return entry->proof ? entry->proof->failures.count || entry->proof->warnings.count
                      : entry->findings->bugs.count || entry->findings->warnings.count;
}

static void publish_entry(const Entry *entry, bool settled, Publication *publication) {
  const Decl *decl = entry->decl;
  if (!entry->proof && !is_for_bugs(entry->input->program, decl)) return;
  if (entry->proof)
    EACH (failure, entry->proof->failures) add_failure(publication, entry->input, failure);
  const char *reason = settled ? entry_undecided(entry) : NULL;
  if (reason)
    add_diagnostic(publication,
                   &(Diagnostic){SEVERITY_WARNING, "Unknown", decl->name_span,
                                 format("`%s` is undecided: %s", decl->name, reason), NULL});
}

// The fix of a recalled result may lie in a declaration that has changed since.
void survey_publish(const Survey *survey, Publication *publication, Text *memo) {
  const WorkPlan *plan = &survey->plan;
  Report report = report_so_far(survey, publication->workspace->options->ignore);
  bool settled = !awaits_pure(survey);
  publication->offers_fixes = true;
  EACH (diagnostic, report.diagnostics) add_diagnostic(publication, diagnostic);
  EACH (entry, report.entries) {
    size_t unit = plan->subjects->unit_of[entry->decl->index];
    publication->offers_fixes = survey->ages[unit] == RESULT_FRESH;
    publish_entry(entry, settled, publication);
    if (is_worth_recalling(entry))
      memo_add(memo, plan, &plan->units.items[unit], survey->results[unit]);
  }
  EACH (reported, report.bugs)
    if (is_for_bugs(program_of(plan), reported->bug->function)) add_bug(publication, reported);
}
