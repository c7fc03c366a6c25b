// Holds every model to the laws of each mode that it claims, and prints which rules fired.
#include "tests/unit/models/laws.h"

#include <criterion/criterion.h>
#include <glob.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void hold_to(const Generators *generators, const char *name, Law *law, Mode mode,
                    Coverage *coverage) {
  Trial trial = kit_try(generators, law, mode, coverage);
  const char *model = generators->model->name;
  cr_expect_null(trial.refuted, "%s, %s: %s", model, name, trial.refuted);
  cr_expect_gt(trial.checks, 0, "%s, %s: no trial met the premises", model, name);
  printf(" %s %zu,", name, trial.checks);
}

static void hold_to_all(const Generators *generators, Coverage *coverage) {
  static const struct {
    const char *name;
    Law *law;
  } in_each_mode[] = {{"frame", law_frame},
                      {"actions", law_actions},
                      {"consume", law_consume},
                      {"produce", law_produce}};
  const Model *model = generators->model;
  printf("%s:", model->name);
  hold_to(generators, "PCM", law_pcm, MODE_OX, coverage);
  for (Mode mode = MODE_OX; mode <= MODE_UX; mode++) {
    if (mode == MODE_OX ? model->not_ox_because : model->not_ux_because) continue;
    for (size_t i = 0; i < COUNT_OF(in_each_mode); i++)
      hold_to(generators, format("%s %s", mode == MODE_OX ? "OX" : "UX", in_each_mode[i].name),
              in_each_mode[i].law, mode, coverage);
  }
  if (model->symbolic->merge) hold_to(generators, "merge", law_merge, MODE_OX, coverage);
  if (!model->not_ux_because) hold_to(generators, "fix", law_fix, MODE_UX, coverage);
  printf(" cases\n");
}

// Prints a folder's part of the table. `all_fire` is false where the build leaves out their users.
static void report(Coverage *coverage, const char *folder, bool all_fire) {
  RuleNames names = rules_named_in(folder);
  EACH (name, names) {
    Tally *tally = tally_of(coverage, *name);
    printf("%-24s %-32s %7zu\n", folder, *name, tally->fired);
    cr_expect(tally->fired || !all_fire, "the rule %s of %s never fired", *name, folder);
    cr_expect_eq(++tally->defined, 1, "two rules are called %s", *name);
  }
}

static bool is_tested(const char *name) {
  const char *only = getenv("KIT_MODEL");
  return kit_model(name) && (!only || !strcmp(only, name));
}

// Reports the folders below models/ that no tested model has as its own. Their rules may fire too.
static void report_shared(Coverage *coverage) {
  glob_t folders;
  cr_assert_eq(glob("models/*", GLOB_ONLYDIR, NULL, &folders), 0, "run this in the project's root");
  bool complete = true;
  for (size_t i = 0; i < folders.gl_pathc; i++) {
    const char *name = strchr(folders.gl_pathv[i], '/') + 1;
    if (is_tested(name) || !strcmp(name, "parts")) continue;
    complete = false;
    RuleNames names = rules_named_in(folders.gl_pathv[i]);
    EACH (rule, names) tally_of(coverage, *rule)->defined++;
  }
  globfree(&folders);
  report(coverage, "models/parts", complete);
}

Test(laws, hold_for_every_model_and_every_rule_fires) {
  static Coverage coverage;
  for (const Model *const *model = compiled_models; *model; model++)
    cr_expect_not_null(kit_model((*model)->name), "%s has no generators", (*model)->name);
  for (const Generators *each = kit_models(); each; each = each->next)
    if (is_tested(each->model->name)) hold_to_all(each, &coverage);
  report_shared(&coverage);
  for (const Generators *each = kit_models(); each; each = each->next)
    if (is_tested(each->model->name))
      report(&coverage, dirname(duplicate(each->file, strlen(each->file) + 1)), true);
  for (size_t i = 0; i < coverage.count; i++)
    cr_expect(coverage.rules[i].defined, "the scan missed the rule %s", coverage.rules[i].name);
  fflush(stdout);
}
