#include "cli/c_inputs.h"

#include "base/paths.h"
#include "base/region_floor.h"
#include "cli/database.h"

#include <string.h>
#include <unistd.h>

static bool lies_within(const char *path, const char *named) {
  Symbol file = path_identity(path), place = path_identity(named);
  const char *folder = path_join(place, "");
  return file == place || !strncmp(file, folder, strlen(folder));
}

// It is an error to name a C file that is not in the program. A header may well have no code.
static void narrow(const Program *program, CUnits units, Strings files, Report *report) {
  EACH (source, program->sources) ((Source *)*source)->unreported = files.count > 0;
  EACH (named, files) {
    bool used = false;
    EACH (unit, units) used |= lies_within(unit->path, *named);
    EACH (source, program->sources) {
      if ((*source)->internal || !lies_within((*source)->path, *named)) continue;
      ((Source *)*source)->unreported = false;
      used = true;
    }
    if (used) continue;
    report_error(report, "Input", *named, "the compilation database's files use no code from here");
    if (!is_c_file(*named) && access(*named, F_OK) == 0)
      report->diagnostics.items[report->diagnostics.count - 1].severity = SEVERITY_WARNING;
  }
}

// Of several functions `main`, `run` takes the first.
static void put_first(CUnits units, const char *named) {
  EACH (unit, units) {
    if (!lies_within(unit->path, named)) continue;
    CUnit chosen = *unit;
    *unit = units.items[0];
    units.items[0] = chosen;
    return;
  }
}

static CUnits units_of(const Options *options, Strings files, Report *report) {
  CUnits units = options->database ? database_read(options->database, report) : (CUnits){0};
  for (size_t i = 0; !options->database && i < files.count; i++)
    PUSH(&units, (CUnit){.path = files.items[i]});
  EACH (unit, units)
    EACH (flag, options->compiler_flags) PUSH(&unit->flags, *flag);
  if (report->command == COMMAND_RUN && files.count) put_first(units, files.items[0]);
  return units;
}

// What follows the first file in a `csev run` of the same program.
static Strings load_words(const Options *options, Strings files) {
  Strings words = {0};
  if (options->database) {
    PUSH(&words, "-p");
    PUSH(&words, options->database);
  }
  for (size_t i = 1; !options->database && i < files.count; i++) PUSH(&words, files.items[i]);
  EACH (flag, options->compiler_flags) PUSH(&words, format("--cflag=%s", *flag));
  return words;
}

// The program goes by the name of its first file.
void add_c_program(const Options *options, Strings files, InputList *inputs, Report *report) {
  const char *refusal = report->command == COMMAND_VERIFY ? "`verify` does not take C; try `bugs`"
                        : options->model && options->model != c_model()
                            ? "C has the model `c`, and no other"
                            : NULL;
  if (refusal) {
    report_error(report, "Usage", options->database ? NULL : files.items[0], refusal);
    return;
  }
  CUnits units = units_of(options, files, report);
  report->files += units.count;
  if (!units.count) return;
  CRequest request = {units, .keeps_going = options->database && report->command != COMMAND_RUN,
                      .quiet_world = report->command == COMMAND_RUN && !options->witness.call};
  CProgram loaded = c_load(request, &report->diagnostics);
  if (!loaded.program) return;
  region_set_floor();
  if (options->database) narrow(loaded.program, units, files, report);
  PUSH(inputs,
       (Input){loaded.program, units.items[0].path, load_words(options, files), loaded.text});
}
