#include "work/plan.h"

#include "base/paths.h"
#include "base/region.h"
#include "base/table.h"
#include "verify/verify.h"

bool is_selected(const WorkOptions *options, const Decl *decl) {
  if (decl->span.source->internal || decl->span.source->unreported) return false;
  return !options->only.count || strings_contain(options->only, decl->name) ||
         strings_contain(options->only, decl_title(decl));
}

static void add_unit(WorkPlan *plan, const Subject *subject, Decls members) {
  EACH (member, members) subject->unit_of[(*member)->index] = plan->units.count;
  PUSH(&plan->units, (Unit){subject, members, plan->units.count, false});
}

static void add_subject(WorkPlan *plan, size_t index) {
  const Input *input = &plan->inputs.items[index];
  const Program *program = input->program;
  Subject *subject = &plan->subjects[index];
  *subject = (Subject){input, index, NEW_ARRAY(size_t, program->decls.count + 1),
                       keys_new(program, &plan->options->analysis)};
  for (size_t i = 0; i < program->decls.count; i++) subject->unit_of[i] = NO_UNIT;
  if (plan->options->analysis.command == COMMAND_VERIFY) {
    EACH (decl, program->decls)
      if (is_obligation(*decl)) add_unit(plan, subject, (Decls){decl, 1, 1});
  } else {
    EACH (group, program->groups)
      if ((*group)->members.items[0]->kind == DECL_FUNCTION)
        add_unit(plan, subject, (*group)->members);
  }
}

// Maps each source whose file is in several programs to that file's identity.
static Table shared_sources(InputList inputs) {
  Table first = {0}, shared = {0};
  EACH (input, inputs)
    EACH (source, input->program->sources) {
      Symbol file = path_identity((*source)->path);
      const Source *earlier = table_get(&first, (uintptr_t)file);
      table_put(&first, (uintptr_t)file, *source);
      if (!earlier) continue;
      table_put(&shared, (uintptr_t)earlier, file);
      table_put(&shared, (uintptr_t)*source, file);
    }
  return shared;
}

typedef struct {
  Symbol file;
  Key key;
  size_t unit;
} Original;

static void find_originals(WorkPlan *plan) {
  Table shared = shared_sources(plan->inputs), originals = {0};
  EACH (unit, plan->units) {
    const Decl *decl = unit->members.items[0];
    Original own = {.file = table_get(&shared, (uintptr_t)decl->span.source),
                    .unit = unit->original};
    if (!own.file) continue;
    RegionMark mark = region_mark();
    Keys *keys = unit->subject->keys;
    own.key = plan->options->analysis.command == COMMAND_VERIFY ? proof_key(keys, decl, true)
                                                                : group_key(keys, decl->group);
    region_release(mark);
    uint64_t hash = hash_combine(hash_bytes(&own.key, sizeof own.key), (uintptr_t)own.file);
    const Original *earlier = table_get(&originals, hash);
    if (earlier && earlier->file == own.file && key_equal(&earlier->key, &own.key))
      unit->original = earlier->unit;
    else
      table_put(&originals, hash, duplicate(&own, sizeof own));
  }
}

// Each `count` units in a row go to different shards, from a start that varies, so that a pattern
// in the program does not load one shard.
static bool is_in_shard(const Shard *shard, size_t ordinal) {
  if (!shard->count) return true;
  uint64_t start = hash_combine(ordinal / shard->count, 0) >> 32;
  return (ordinal + start) % shard->count == shard->index - 1;
}

// Every proof may rest on the pure functions, so they are always proved.
static void choose_units(WorkPlan *plan) {
  size_t ordinal = 0;
  for (size_t i = 0; i < plan->units.count; i++) {
    Unit *unit = &plan->units.items[i];
    if (unit->original != i) continue;
    bool pure = unit->members.items[0]->kind == DECL_PURE, needed = pure;
    EACH (member, unit->members) needed |= is_selected(plan->options, *member);
    unit->kept = needed && is_in_shard(&plan->options->shard, ordinal++);
    plan->jobs[i] = (Job){.wanted = unit->kept || pure,
                          .seconds = plan->options->timeout * (double)unit->members.count};
  }
}

// A group waits for the summaries of its callees, which are then wanted too.
static void add_needs(WorkPlan *plan) {
  for (size_t i = plan->units.count; i-- > 0;) {
    const Unit *unit = &plan->units.items[i];
    if (!plan->jobs[i].wanted) continue;
    EACH (member, unit->members)
      EACH (callee, (*member)->calls) {
        size_t need = unit->subject->unit_of[(*callee)->index];
        if (need == NO_UNIT || need == i) continue;
        need = plan->units.items[need].original;
        plan->jobs[need].wanted = true;
        PUSH(&plan->jobs[i].needs, need);
      }
  }
}

static void check_name_exists(const WorkPlan *plan, const char *option, const char *name,
                              Report *report) {
  Strings names = {0};
  EACH (unit, plan->units)
    EACH (member, unit->members) PUSH(&names, decl_title(*member));
  if (strings_contain(names, name)) return;
  const char *what = report->command == COMMAND_VERIFY ? "nothing to prove" : "no function";
  report_error(
      report, "Usage", NULL,
      format("%s: there is %s called `%s`%s", option, what, name, did_you_mean(name, names)));
}

static void check_selection(const WorkPlan *plan, Report *report) {
  const WorkOptions *options = plan->options;
  if (report_summary(report).errors) return;
  EACH (name, options->only) check_name_exists(plan, "--only", *name, report);
  if (options->analysis.trace) check_name_exists(plan, "--trace", options->analysis.trace, report);
  if (options->analysis.command == COMMAND_VERIFY && !plan->units.count && !options->only.count)
    report_error(
        report, "NothingToProve", plan->inputs.count == 1 ? plan->inputs.items[0].path : NULL,
        "there is nothing to prove: no function has a `requires`, an `ensures` or a `fails`\n"
        "`csev bugs` needs no annotation");
}

WorkPlan plan_work(const WorkOptions *options, InputList inputs, Report *report) {
  WorkPlan plan = {.options = options, .inputs = inputs};
  plan.subjects = NEW_ARRAY(Subject, plan.inputs.count + 1);
  for (size_t i = 0; i < plan.inputs.count; i++) add_subject(&plan, i);
  plan.jobs = NEW_ARRAY(Job, plan.units.count + 1);
  if (plan.inputs.count > 1) find_originals(&plan);
  choose_units(&plan);
  if (options->analysis.command != COMMAND_VERIFY) add_needs(&plan);
  check_selection(&plan, report);
  return plan;
}
