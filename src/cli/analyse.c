// An analysis, carried out here or put together from its shards.
#include "base/region.h"
#include "cli/commands.h"
#include "cli/dot.h"
#include "cli/inputs.h"
#include "cli/overwrite.h"
#include "cli/reproducers.h"
#include "report/baseline.h"
#include "report/ignore.h"
#include "work/collect.h"
#include "work/shard.h"
#include "work/shard_set.h"
#include "work/work.h"

#include <stdlib.h>
#include <string.h>

// Releases all else since the mark: the workers would inherit it, and it counts against their
// memory.
static void keep_only(Baseline *baseline, RegionMark mark) {
  size_t size = baseline->count * sizeof(KnownBug);
  KnownBug *kept = malloc(size + 1);
  if (!kept) region_exhausted();
  if (size) memcpy(kept, baseline->items, size);
  region_release(mark);
  baseline->items = duplicate(kept, size);
  baseline->capacity = baseline->count;
  free(kept);
}

static bool load_baseline(const char *path, Baseline *baseline, Report *report) {
  if (!path) return true;
  RegionMark mark = region_mark();
  const char *problem = NULL;
  if (baseline_read(path, baseline, &problem)) {
    keep_only(baseline, mark);
    return true;
  }
  report_error(report, "Input", path, format("cannot read the baseline: %s", problem));
  return false;
}

static Strings shaping_arguments(const Options *options) {
  Strings words = {0};
  PUSH(&words, command_name(options->command));
  EACH (word, options->shaping) PUSH(&words, *word);
  if (!options->database) PUSH(&words, "--"); // with one, compiler flags would follow
  EACH (word, options->operands) PUSH(&words, *word);
  return words;
}

WorkOptions work_options(const Options *options, Command analysis) {
  return (WorkOptions){.analysis = {analysis, options_unroll(options, analysis),
                                    options->unroll_given, options->latent, options->trace,
                                    options->fuel_percent},
                       .only = options->only,
                       .shard = options->shard,
                       .jobs = options->jobs,
                       .timeout = options->timeout,
                       .no_cache = options->no_cache,
                       .stats = options->stats,
                       .progress = !options->quiet,
                       .cache_dir = options->cache_dir};
}

// With no `shards`, it does the work itself.
static void analyse(const Options *options, const Shards *shards, Report *report) {
  Baseline baseline = {0};
  if (refuse_overwrite(options, report)) return;
  if (!load_baseline(options->baseline, &baseline, report)) return;
  InputList inputs = inputs_load(options, report);
  WorkOptions work = work_options(options, options->command);
  WorkPlan plan = plan_work(&work, inputs, report);
  const Delivery *deliveries = shards ? shards_unpack(*shards, &plan, report) : work_on_plan(&plan);
  if (!deliveries) return;
  collect_results(&plan, deliveries, report);
  report->shows_lemmas = options->show_lemmas;
  if (report->command == COMMAND_BUGS) ignore_bugs(options->ignore, inputs, report);
  if (options->baseline) baseline_apply(&baseline, report);
  if (options->shard.count)
    report->shard = shard_pack(&plan, shaping_arguments(options), deliveries);
  if (options->dot) draw_witnesses(options->dot, report);
  if (options->reproducers) write_reproducers(options->reproducers, report);
}

void command_analyse(const Options *options, Report *report) { analyse(options, NULL, report); }

// The arguments came from a file, so they may hold nothing that a shard does not write.
static const char *recover_options(Strings arguments, Options *whole) {
  const char *problem = options_parse(whole, arguments);
  if (problem) return format("the shards' arguments do not suit this csev: %s", problem);
  if (whole->command > COMMAND_BIABDUCE ||
      strcmp(strings_join(arguments, "\n"), strings_join(shaping_arguments(whole), "\n")) != 0)
    return "the shards' `arguments` are damaged";
  return strings_contain(whole->operands, "-") ? "shards of standard input cannot be merged" : NULL;
}

void command_merge(const Options *options, Report *report) {
  Shards shards = shard_set_read(options->operands, report);
  if (!shards.count) return;
  Options whole;
  const char *problem = recover_options(shards.items[0].arguments, &whole);
  if (problem) {
    report_error(report, "Merge", NULL, problem);
    return;
  }
  whole.dot = options->dot;
  whole.reproducers = options->reproducers;
  whole.reports = options->reports;
  report->command = whole.command;
  analyse(&whole, &shards, report);
}
